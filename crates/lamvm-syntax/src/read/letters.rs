//! The reading of lecture notes, in which `λfx.f(fx)` has two variables.

use super::syntax::{Op, Syntax};
use super::token::{Kind, Symbol, Token, Tokens};
use crate::chars::letters;
use crate::text::Span;
use crate::{Diagnostic, Scope};

/// For each symbol, whether the program defines it, declares it or binds it by `let`.
pub(super) fn named(tokens: &Tokens, syntax: &Syntax) -> Vec<bool> {
    let mut named = tokens.symbols.table(false);
    let defined = (syntax.statements.iter()).filter_map(|statement| statement.name);
    for name in defined.chain(syntax.let_names.iter().chain(&syntax.declared).copied()) {
        named[name.slot()] = true;
    }
    named
}

/// Cuts words into single letters, except for `words` and the names that are [`named`] or in
/// `scope`. Gives `None` if that changes nothing.
///
/// Unless it is `forced`, it spares the statements that are plainly written with long names and
/// need no cutting.
pub(super) fn split<'a>(
    tokens: &Tokens<'a>,
    syntax: &Syntax,
    scope: &Scope,
    forced: bool,
    words: &[Symbol],
) -> Result<Option<Tokens<'a>>, Diagnostic> {
    let mut whole = named(tokens, syntax);
    words.iter().for_each(|word| whole[word.slot()] = true);
    let may_cut = |symbol: Symbol| {
        let word = tokens.symbols.name(symbol);
        !whole[symbol.slot()] && scope.get(word).is_none()
    };
    let is_unbound = |op: &Op| matches!(*op, Op::Global(word, _) if may_cut(word) && !crate::chars::is_number(tokens.symbols.name(word)));

    let (mut list, mut symbols) = (
        Vec::<Token>::with_capacity(tokens.list.len()),
        tokens.symbols.clone(),
    );
    let mut copied = 0;
    for statement in &syntax.statements {
        if !forced && statement.spaced && !syntax.ops[statement.ops.clone()].iter().any(is_unbound)
        {
            continue;
        }
        list.extend(&tokens.list[copied..statement.tokens.start]);
        copied = statement.tokens.end;
        for &token in &tokens.list[statement.tokens.clone()] {
            tokens.step(|| syntax.bytes() + size_of_val(&list[..]))?;
            match token.kind {
                Kind::Word(word) if may_cut(word) => {
                    let word = tokens.symbols.name(word);
                    // A word that was written with markup has no place for each of its letters.
                    let is_verbatim = tokens.source.slice(token.span) == &**word;
                    let (mut at, mut indent) = (token.span.range().start, token.indent);
                    for letter in letters(word) {
                        let span = if is_verbatim {
                            Span::new(at, at + letter.len())
                        } else {
                            token.span
                        };
                        at += letter.len();
                        list.push(Token {
                            kind: Kind::Word(symbols.intern(letter)),
                            span,
                            indent: indent.take(),
                        });
                    }
                }
                _ => list.push(token),
            }
        }
    }
    list.extend(&tokens.list[copied..]);
    let is_usable = list.len() > tokens.list.len() && list.len() <= super::lexer::MAX_TOKENS;
    Ok(is_usable.then(|| Tokens {
        list,
        symbols,
        folded: tokens.folded.clone(),
        notes: Vec::new(),
        ..*tokens
    }))
}
