//! Square brackets around one term: a list here, but in books another kind of parenthesis.

use super::syntax::{Op, Single, Syntax};
use super::token::{Symbol, Tokens};
use crate::{Brackets, Diagnostic, Severity, library};

/// Makes those brackets group that are meant to. Gives a message if that is in doubt.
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
    let (mut listed, mut grouped) = (None, None);
    for single in &singles {
        let is_sized = tokens.source.slice(single.span).starts_with('\\');
        let is_plain = has_lists || single.is_atom && single.is_whole;
        let is_odd = single.is_applied || !is_plain;
        let groups = match chosen {
            Some(brackets) => brackets == Brackets::Group,
            None if is_sized => true,
            None if tokens.is_latex && !has_lists && !single.is_atom => {
                grouped.get_or_insert(single.span);
                true
            }
            None => {
                listed = listed.or(is_odd.then_some(single.span));
                false
            }
        };
        if groups {
            syntax.ops[single.op] = Op::Skip;
        }
    }
    let (span, severity, message) = match (listed, grouped) {
        (Some(span), _) => (
            span,
            Severity::Warning,
            "as a list of one element, not as grouping",
        ),
        (_, span) => (
            span?,
            Severity::Note,
            "as grouping, not as a list of one element",
        ),
    };
    let remark = (tokens
        .source
        .error(span, format!("these brackets are read {message}")))
    .with_help("`--brackets group` or `--brackets list` chooses; `[t,]` is always a list");
    Some(remark.with_severity(severity))
}

/// Whether the program shows in any other way that it works with lists.
fn has_lists(tokens: &Tokens, syntax: &Syntax, singles: &[Single]) -> bool {
    let is_list = |op: &&Op| matches!(op, Op::List(_) | Op::Text(..));
    // A book defines its own `nil` and `cons`, and has no lists in brackets.
    let is_imported = |name: Symbol| {
        syntax
            .statements
            .iter()
            .all(|statement| statement.name != Some(name))
    };
    syntax.ops.iter().filter(is_list).count() > singles.len()
        || library::names("list").any(|name| tokens.symbols.find(name).is_some_and(is_imported))
}
