//! Tells what a text is in when no format is named.
//!
//! Our own reading comes first, and stands if nothing in it is doubtful. Otherwise another
//! notation is tried if the text has its marks.

use super::cursor::Cursor;
use super::dialect::{self, Mark};
use super::effort::{Effort, attempt};
use super::entry::Reading;
use super::{Entry, commands};
use crate::source::FileKind;
use crate::{Diagnostic, InputFormat, Source};

type Read = Result<Entry, Diagnostic>;

/// Chooses between `ours` and what `parse` makes of the source in another format.
pub(super) fn choose(
    source: &Source,
    ours: Result<Reading, Diagnostic>,
    effort: &Effort,
    parse: impl Fn(InputFormat) -> Read,
) -> Read {
    let is_settled = match &ours {
        Ok(reading) => reading.unbound.is_empty() && !reading.has_keywords,
        Err(error) => error.stop().is_some(),
    };
    if is_settled {
        return ours.map(Reading::finish);
    }
    let by_extension = match source.kind() {
        Some(FileKind::Code(format)) => Some((format, Mark::Sure)),
        _ => None,
    };
    let mut marked = dialect::marks(source, effort)?;
    marked.extend(by_extension.or_else(|| nameless(source)));
    marked.sort_by_key(|&(format, mark)| (by_extension != Some((format, Mark::Sure)), mark));

    let mut refusal: Option<(InputFormat, Diagnostic)> = None;
    for (format, mark) in marked {
        match mark {
            Mark::Sure => match parse(format) {
                Err(error) if error.stop().is_none() => {
                    // The dialect that gets further is the one that the text is in.
                    let is_further = |(_, other): &(_, Diagnostic)| error.offset() > other.offset();
                    if refusal.as_ref().is_none_or(is_further) {
                        refusal = Some((format, error));
                    }
                }
                read => return read,
            },
            Mark::Possible if ours.is_ok() => {}
            Mark::Possible => {
                if let Some(entry) = attempt(parse(format))?.filter(is_closed) {
                    return Ok(entry);
                }
            }
        }
    }
    // Our own lambdas show that the text is ours, whatever its file is called.
    let is_ours = ours.is_ok() && source.text().contains(['\\', 'λ']) && by_extension.is_some();
    match refusal.filter(|_| !is_ours) {
        Some((format, error)) if ours.is_ok() => Err(error.with_help(format!(
            "the text is read as `--from {format}`, by its look; `--from named` is the other reading"
        ))),
        Some((format, error)) => Err(error.with_help(format!("the text is read as `--from {format}`, by its look"))),
        None => ours.map(Reading::finish),
    }
}

/// Whether an entry has a term or definitions, and all of them are closed.
fn is_closed(entry: &Entry) -> bool {
    let defined = entry
        .defined
        .iter()
        .filter_map(|name| entry.scope.get(name));
    let mut terms = entry.term.iter().chain(defined).peekable();
    terms.peek().is_some() && terms.all(|term| term.is_closed())
}

/// The marks of the notations that have parsers of their own.
fn nameless(source: &Source) -> Option<(InputFormat, Mark)> {
    let mut cursor = Cursor::new(source);
    cursor.skip_blanks().ok()?;
    let text = cursor.rest();
    let is_vernacular = |line: &str| {
        let line = line.trim_start();
        line.starts_with("Definition ") && line.contains(":=")
            || ["Eval ", "Compute ", "Require ", "From "]
                .iter()
                .any(|word| line.starts_with(word))
                && line.trim_end().ends_with('.')
    };
    let is_combinator = |c: char| c.is_whitespace() || "`skiSKI()*01".contains(c);
    let has_only_combinators =
        |line: &str| line.chars().take_while(|c| *c != '#').all(is_combinator);
    // Markdown has a backquote before a lambda or a bracket, and three before a line end or a word.
    let after = text.trim_start_matches('`');
    let is_unlambda = after.len() < text.len()
        && !after.starts_with(['\\', 'λ', '('])
        && !commands::is_fence(text.lines().next()?);
    if is_unlambda || text.contains('`') && text.lines().all(has_only_combinators) {
        Some((InputFormat::LazyK, Mark::Sure))
    } else {
        text.lines()
            .any(is_vernacular)
            .then_some((InputFormat::Coq, Mark::Sure))
    }
}
