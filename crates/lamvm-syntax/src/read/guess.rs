//! Tells what a text is in when no format is named.
//!
//! Our own reading comes first, and stands if nothing in it is doubtful. Otherwise another
//! notation is tried if the text has its marks.

use super::cursor::Cursor;
use super::dialect::{self, Mark};
use super::effort::{Effort, attempt};
use super::entry::Reading;
use super::{Entry, commands};
use crate::chars::is_among;
use crate::source::FileKind;
use crate::{Diagnostic, InputFormat, Place, Scope, Severity, Source};
use lamvm_core::Name;

type Read = Result<Entry, Diagnostic>;

/// The reading in the language of a session's earlier entries, unless it is at all doubtful.
pub(super) fn as_before(scope: &Scope, parse: impl Fn(InputFormat) -> Read) -> Option<Read> {
    match parse(scope.dialect?) {
        Ok(entry) if !entry.notes.is_empty() => None,
        Err(error)
            if error.stop().is_none() && !error.message().contains("comment is never closed") =>
        {
            None
        }
        read => Some(read),
    }
}

/// Chooses between `ours` and what `parse` makes of the source in another format.
pub(super) fn choose(
    source: &Source,
    ours: Result<Reading, Diagnostic>,
    effort: &Effort,
    parse: impl Fn(InputFormat) -> Read,
) -> Read {
    let is_settled = match &ours {
        Ok(reading) => {
            !(InputFormat::ALL.iter()).any(|format| leaves_room(reading, source, *format))
        }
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
    if let Ok(reading) = &ours {
        marked.retain(|&(format, mark)| mark == Mark::Sure && leaves_room(reading, source, format));
    }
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
            Mark::Possible => {
                if let Some(entry) = attempt(parse(format))?.filter(is_closed) {
                    return Ok(entry);
                }
            }
        }
    }
    let Some((format, error)) = refusal else {
        return ours.map(Reading::finish);
    };
    let looks = format!("the text is read as `--from {format}`, by its look");
    let Ok(mut ours) = ours else {
        return Err(error.with_help(looks));
    };
    let text = source.text();
    let is_defined = |place: Place| {
        ours.entry
            .defined
            .iter()
            .any(|name| text.get(place.bytes.clone()) == Some(name))
    };
    // Our own lambdas show that the text is ours, whatever its file is called. So does a definition
    // of the other language's keyword.
    if by_extension.is_some() && text.contains(['\\', 'λ']) || error.place().is_some_and(is_defined)
    {
        return Ok(ours.finish());
    }
    if ours.unbound.is_empty() && by_extension.is_none() && !text.contains(";;") {
        let note = error.prefixed("the text is read in our language, since ");
        ours.entry
            .notes
            .push(note.without_help().with_severity(Severity::Note));
        return Ok(ours.finish());
    }
    Err(error.with_help(format!("{looks}; `--from named` is the other reading")))
}

/// Whether a reading of ours that worked may still be that of a text in `format`.
fn leaves_room(reading: &Reading, source: &Source, format: InputFormat) -> bool {
    let keywords = match format {
        InputFormat::JavaScript => "function return",
        InputFormat::Scheme => "define",
        InputFormat::Sml => "end fn val",
        InputFormat::OCaml => "begin function match",
        InputFormat::Coq => "Check Compute From Require",
        _ => "",
    };
    let is_named = source.kind() == Some(FileKind::Code(format));
    let is_telling = |name: &Name| is_named || is_among(keywords, name);
    reading.has_keywords || reading.unbound.iter().any(is_telling)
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
            || ["Eval ", "Compute ", "Check ", "Require ", "From "]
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
    } else if text.lines().any(is_vernacular) || text.contains("L_HOAS") {
        Some((InputFormat::Coq, Mark::Sure))
    } else {
        // Coq's `λ x, t` and its final dot. Any other dot would be read as that of a qualified name.
        let sentence = text.trim_end().trim_end_matches('.');
        (text.contains('λ') && !sentence.contains('.'))
            .then_some((InputFormat::Coq, Mark::Possible))
    }
}
