//! Square brackets around one term: a list here, but in books another kind of parenthesis.

use super::syntax::{Op, Single, Syntax};
use super::token::Tokens;
use crate::{Brackets, Diagnostic, Severity, library};

/// Makes those brackets group that are meant to. Gives a warning if one that stays a list may be.
pub(super) fn settle(
    tokens: &Tokens,
    syntax: &mut Syntax,
    asked: Option<Brackets>,
) -> Option<Diagnostic> {
    let singles = std::mem::take(&mut syntax.singles);
    if singles.is_empty() {
        return None;
    }
    let chosen = asked.or(syntax.brackets);
    let has_lists = has_lists(tokens, syntax, &singles);
    let mut doubtful = None;
    for single in &singles {
        let is_sized = tokens.source.slice(single.span).starts_with('\\');
        let is_odd = single.is_applied || !single.is_atom && !has_lists;
        match chosen {
            Some(Brackets::List) => {}
            Some(Brackets::Group) => syntax.ops[single.op] = Op::Skip,
            None if tokens.is_latex && (is_sized || !has_lists) => syntax.ops[single.op] = Op::Skip,
            None => doubtful = doubtful.or(is_odd.then_some(single.span)),
        }
    }
    let message = "these brackets are read as a list of one element, not as grouping";
    let warning = (tokens.source.error(doubtful?, message))
        .with_help("`--brackets group` makes them group; for a list, write `[t,]`");
    Some(warning.with_severity(Severity::Warning))
}

/// Whether the program shows in any other way that it works with lists.
fn has_lists(tokens: &Tokens, syntax: &Syntax, singles: &[Single]) -> bool {
    let is_list = |op: &&Op| matches!(op, Op::List(_) | Op::Text(..));
    syntax.ops.iter().filter(is_list).count() > singles.len()
        || library::names("list").any(|name| tokens.symbols.find(name).is_some())
}
