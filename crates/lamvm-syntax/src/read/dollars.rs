//! Tells the `$` that applies, as in Haskell, from the one that opens or closes LaTeX's math mode.

use super::token::{Kind, Token};
use crate::Source;

/// Whether the `$` at `at` has no function before it, so that it can only open a formula.
pub(super) fn opens(source: &Source, list: &[Token], at: usize) -> bool {
    let after = &source.text()[list[at].span.range().end..];
    let is_apart = after.starts_with(char::is_whitespace);
    match list[..at].last().map(|token| token.kind) {
        // Haskell's section `($ x)` is to be refused, not read as `x`.
        Some(Kind::Open(_)) => !is_apart && !after.starts_with(')'),
        Some(kind) if kind.ends_term() => list[at].indent == Some(0) && !is_apart,
        _ => true,
    }
}

/// Whether the dollars among `list` are those of LaTeX. The text `is_latex` if something else in
/// it says so.
pub(super) fn delimit(source: &Source, list: &[Token], is_latex: bool) -> bool {
    let dollars: Vec<usize> = (0..list.len())
        .filter(|&at| source.slice(list[at].span) == "$")
        .collect();
    let blanks = |at: usize| {
        let (before, after) = source.text().split_at(list[at].span.range().start);
        (
            before.ends_with(char::is_whitespace),
            after[1..].starts_with(char::is_whitespace),
        )
    };
    let has_no_argument =
        |&at: &usize| list.get(at + 1).is_none_or(|next| !next.kind.starts_term());
    // As in `f $x$ y`.
    let embraces =
        |pair: &[usize]| blanks(pair[0]) == (true, false) && blanks(pair[1]) == (false, true);
    let is_closer = |at: &usize| has_no_argument(at) && (is_latex || !blanks(*at).0);
    let are_paired = dollars.len().is_multiple_of(2);
    let any_closes = dollars.iter().any(is_closer) || dollars.windows(2).any(embraces);
    // In `\lambda f. f $ g $ x`, the markup is not between the dollars.
    let is_markup_outside = source
        .text()
        .split('$')
        .next()
        .is_some_and(|start| start.contains('\\'));
    dollars.iter().any(|&at| opens(source, list, at))
        || is_latex && are_paired && !is_markup_outside
        || (is_latex || are_paired) && any_closes
}
