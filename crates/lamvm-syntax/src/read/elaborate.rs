//! From a parsed program to an entry, and to what speaks against that reading.

use super::dialect::Dialect;
use super::entry::{Prose, Reading};
use super::resolve::resolve;
use super::syntax::{Op, Statement, Syntax};
use super::token::{Kind, Symbol, Token, Tokens};
use super::{Entry, build, delay, suspects};
use crate::chars::{is_long, is_number};
use crate::text::Span;
use crate::{Diagnostic, InputFormat, Scope, Severity};

/// How the warning about a bare term starts. It does not apply to an imported file.
pub(super) const IGNORED: &str = "this term is ignored";

pub(super) fn elaborate(
    tokens: &Tokens,
    syntax: &Syntax,
    scope: &Scope,
) -> Result<Reading, Diagnostic> {
    let mut resolved = resolve(tokens, syntax, scope)?;
    let terms = build::build(tokens, syntax, &mut resolved)?;
    let (chosen, ignored) = choose(tokens, syntax);
    let undelayed = delay::warning(tokens, syntax, &resolved);
    let mut entry = Entry {
        term: chosen.map(|statement| terms[statement].clone()),
        defined: Vec::new(),
        format: tokens.format,
        scope: scope.clone(),
        notes: ignored.iter().cloned().chain(undelayed).collect(),
        input: Vec::new(),
    };
    entry.scope.free = resolved.free;
    // Agda reads a number as an index, so it must not be tried on what is ours.
    if Dialect::of(tokens.format).is_some() && tokens.format != InputFormat::Agda {
        entry.scope.dialect = Some(tokens.format);
    }
    for (digits, term) in &resolved.numerals {
        entry.scope.note_numeral(digits, term);
    }
    for (statement, term) in syntax.statements.iter().zip(terms) {
        if let Some(name) = statement.name.map(|name| tokens.symbols.name(name)) {
            entry.scope.define(name.clone(), term);
            entry.defined.push(name.clone());
        }
    }
    let name = |(symbol, _): &(Symbol, Span)| tokens.symbols.name(*symbol).clone();
    Ok(Reading {
        unbound: resolved.unbound.iter().map(name).collect(),
        warnings: suspects::warnings(tokens, syntax, &entry.scope, &resolved.unbound),
        ignored: (syntax
            .statements
            .iter()
            .filter(|s| s.name.is_none())
            .count()
            .saturating_sub(1))
        .max(usize::from(ignored.is_some())),
        prose: prose(tokens, syntax, &resolved.unbound),
        ..Reading::of(entry)
    })
}

fn prose(tokens: &Tokens, syntax: &Syntax, unbound: &[(Symbol, Span)]) -> Prose {
    let mut is_unbound = tokens.symbols.table(false);
    (unbound.iter()).for_each(|(symbol, _)| is_unbound[symbol.slot()] = true);
    let word = |token: &Token| match token.kind {
        Kind::Word(word) => Some((is_unbound[word.slot()], &**tokens.symbols.name(word))),
        _ => None,
    };
    let of = |statement: &Statement| {
        let (before, list) = tokens.list[..statement.tokens.end].split_at(statement.tokens.start);
        let semicolon = before
            .last()
            .filter(|token| token.kind == Kind::Semicolon)?;
        if list[0].indent.is_some()
            || statement.name.is_some()
            || list.iter().any(|token| token.kind == Kind::Lambda)
        {
            return None;
        }
        let (starts_unbound, first) = word(&list[0]).unwrap_or_default();
        let is_apart =
            tokens.source.text()[..semicolon.span.range().start].ends_with(char::is_whitespace);
        let words = list.iter().filter_map(word);
        match words
            .filter(|(is_unbound, name)| *is_unbound && is_long(name))
            .count()
        {
            0 if starts_unbound && is_apart => Some(Prose::Word),
            0 => (list.len() == 1 && !first.is_empty() && is_number(first)).then_some(Prose::Word),
            count if starts_unbound && is_apart && (count > 1 || list.len() == 1) => {
                Some(Prose::Sentence)
            }
            _ => Some(Prose::Word),
        }
    };
    syntax
        .statements
        .iter()
        .filter_map(of)
        .max()
        .unwrap_or(Prose::None)
}

/// The statement that is the program, and a warning if a bare term is passed over.
fn choose(tokens: &Tokens, syntax: &Syntax) -> (Option<usize>, Option<Diagnostic>) {
    let (statements, main) = (&syntax.statements, tokens.symbols.find("main"));
    let by_name = statements
        .iter()
        .rposition(|statement| main.is_some() && statement.name == main);
    let bare = (statements.iter()).rposition(|statement| statement.name.is_none());
    // In another language, `main` is a function like any other.
    let by_name = by_name.filter(|_| tokens.format == InputFormat::Named || bare.is_none());
    let chosen = by_name.or(bare);
    let is_main = |statement: &Statement| matches!(syntax.ops[statement.ops.clone()], [Op::Global(name, _)] if Some(name) == main);
    let ignored = (statements.iter().enumerate()).find(|(at, statement)| {
        statement.name.is_none() && Some(*at) != chosen && !is_main(statement)
    });
    let warning = ignored.map(|(_, statement)| {
        let program = if by_name.is_some() {
            "`main`"
        } else {
            "the last bare term"
        };
        let [end, next] = [0, 1].map(|n| tokens.list.get(statement.tokens.end + n));
        let is_followed = end.is_some_and(|end| end.kind == Kind::Semicolon)
            && next.is_some_and(|next| next.indent.is_none() && next.kind != Kind::End);
        let help = match is_followed {
            true => "the `;` after it starts another term, not a comment as in Lisp; `--` starts a comment",
            false => "indent a line to continue the one before; `--each-line` takes every line as a term",
        };
        (tokens.source.error(statement.span, format!("{IGNORED}: the program is {program}")))
            .with_help(help)
            .with_severity(Severity::Warning)
    });
    (chosen, warning)
}
