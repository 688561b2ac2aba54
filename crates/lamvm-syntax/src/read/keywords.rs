//! The keywords that other tools put before a definition: `let k = …` with no `in`, `def k = …`.
//! They are dropped, which leaves a definition of ours.

use super::syntax::{Op, Statement, Syntax};
use super::token::{self, Kind, Rebinding, Symbol, Token, Tokens};
use rustc_hash::FxHashSet;

/// These are names too, so they count as keywords only where they could not be meant as names.
const DEFINERS: &str = "alias assign const decl def define definition defn defun fn func function let letrec macro set term val var";

fn is_definer(tokens: &Tokens, word: Symbol) -> bool {
    let name = tokens.symbols.name(word);
    DEFINERS
        .split(' ')
        .any(|definer| definer.eq_ignore_ascii_case(name))
}

/// The tokens without the keywords that would be syntax errors, if there are any: a `let` that has
/// no `in`, and the `def` of `def rec`.
pub(super) fn without_strays<'a>(tokens: &Tokens<'a>) -> Option<Tokens<'a>> {
    let list = &tokens.list;
    let lets = open_lets(list, false);
    let is_before_rec = |at: &usize| {
        list[at + 1].kind == Kind::Rec
            && list[at + 1].indent.is_none()
            && matches!(list[*at].kind, Kind::Word(word) if is_definer(tokens, word))
    };
    let mut places: Vec<usize> = (0..list.len() - 1)
        .filter(is_before_rec)
        .chain(lets.iter().copied())
        .collect();
    places.sort_unstable();
    let mut tokens = without(tokens, &places)?;
    // Wherever `let` defines, a second one hides the first.
    let mut names = FxHashSet::default();
    if (lets.iter()).any(|at| matches!(list[at + 1].kind, Kind::Word(name) if !names.insert(name)))
    {
        tokens.rebinding = Rebinding::Shadows;
    }
    Some(tokens)
}

/// The places of the `let`s that start a statement and have no `in`, in order. With `anywhere`, a
/// statement may start in the middle of a line.
pub(super) fn open_lets(list: &[Token], anywhere: bool) -> Vec<usize> {
    let mut open = Vec::new();
    for (at, token) in list.iter().enumerate() {
        match token.kind {
            Kind::Let => open.push(at),
            Kind::In => _ = open.pop(),
            _ => {}
        }
    }
    // One that starts a line may still be the value of the definition or the body before it.
    open.retain(|&at| match list[..at].last().map(|token| token.kind) {
        None | Some(Kind::Semicolon | Kind::Path(_)) => true,
        Some(kind) => (anywhere || list[at].indent.is_some()) && kind.ends_term(),
    });
    open
}

/// The tokens without those at `places`, if there are any.
pub(super) fn without<'a>(tokens: &Tokens<'a>, places: &[usize]) -> Option<Tokens<'a>> {
    (!places.is_empty()).then(|| {
        let mut tokens = tokens.clone();
        token::retain(&mut tokens.list, |at, _| places.binary_search(&at).is_err());
        tokens
    })
}

/// The places of the words such as `def` that were parsed as the name being defined, in order.
///
/// `const x y = x` does define `const`. A word is a keyword if nothing uses it, and it stands
/// before several definitions or before a name that looks more like a defined one than a parameter.
pub(super) fn definers(tokens: &Tokens, syntax: &Syntax) -> Vec<usize> {
    let headed: Vec<(&Statement, Symbol, Symbol)> = (syntax.statements.iter())
        .filter_map(|statement| match tokens.list[statement.tokens.clone()] {
            [
                Token {
                    kind: Kind::Word(first),
                    ..
                },
                Token {
                    kind: Kind::Word(second),
                    ..
                },
                ..,
            ] if statement.name == Some(first) && is_definer(tokens, first) => {
                Some((statement, first, second))
            }
            _ => None,
        })
        .collect();
    if headed.is_empty() {
        return Vec::new();
    }
    let (mut is_used, mut count) = (tokens.symbols.table(false), tokens.symbols.table(0_usize));
    for op in &syntax.ops {
        if let Op::Global(name, _) = *op {
            is_used[name.slot()] = true;
        }
    }
    headed
        .iter()
        .for_each(|(_, keyword, _)| count[keyword.slot()] += 1);
    let mut is_head = tokens.symbols.table(false);
    (syntax
        .statements
        .iter()
        .filter_map(|statement| statement.name))
    .for_each(|name| is_head[name.slot()] = true);
    let is_keyword = |&&(statement, keyword, name): &&(&Statement, Symbol, Symbol)| {
        let ops = &syntax.ops[statement.ops.clone()];
        let is_parameter = tokens.symbols.name(name).starts_with('_')
            || (ops.iter())
                .any(|op| matches!((*op, ops[0]), (Op::Local(a), Op::Enter(b)) if a == b));
        let is_def = tokens
            .symbols
            .name(keyword)
            .to_lowercase()
            .starts_with("def");
        let is_last = tokens.list[statement.tokens.start + 2].kind == Kind::Equals;
        let is_defined = match is_used[name.slot()] {
            // The other uses may be those of an imported name.
            true if syntax.imports.is_empty() => !is_parameter || is_def,
            true => is_def || !is_parameter && is_last,
            false => !is_parameter && (is_def || is_last),
        };
        let is_only_parameter = !is_defined || is_head[name.slot()];
        !is_used[keyword.slot()] && (count[keyword.slot()] > 1 || !is_only_parameter)
    };
    let found = headed.iter().filter(is_keyword);
    found
        .map(|(statement, ..)| statement.tokens.start)
        .collect()
}
