//! A `;` separates statements here, and starts a comment in Lisp. It is read as a comment only if
//! what follows it makes no sense as a statement.

use super::cursor::Semicolons;
use super::entry::{Prose, Reading};
use crate::chars::is_line_end;
use crate::text::Span;
use crate::{Diagnostic, Severity, Source};

pub(super) const NOTE: &str = "this `;` is read as the start of a comment";

type Read = Result<Reading, Diagnostic>;

/// The best of the readings that `read` gives.
pub(super) fn choose(source: &Source, mut read: impl FnMut(Semicolons) -> Read) -> Read {
    let mut best = read(Semicolons::Separate);
    let mut has_comments = false;
    for level in [Semicolons::Leading, Semicolons::All] {
        if is_settled(&best) {
            break;
        }
        let Some((at, remark)) = remarks(source, level).next() else {
            continue;
        };
        let apart = if source.text()[..at].ends_with(char::is_whitespace) {
            remark
        } else {
            ";"
        };
        let is_leading = level == Semicolons::Leading;
        match (read(level), &best) {
            (Err(error), _) if error.stop().is_some() => return Err(error),
            (Ok(other), _) if loses_definition(source, level, &other) => {}
            (Ok(mut other), _) if is_better(&other, &best, apart, is_leading || has_comments) => {
                let was_code = best.as_ref().is_ok_and(|best| best.prose == Prose::None);
                if was_code || !is_leading && !has_comments {
                    let note = source.error(Span::new(at, at + 1), NOTE);
                    other.entry.notes.push(note.with_severity(Severity::Note));
                }
                best = Ok(other);
            }
            (Err(error), Err(first))
                if (is_leading || has_comments) && is_in_remark(source, level, first) =>
            {
                best = Err(error);
            }
            // A bracket may stay open across a comment, and be closed by the next line of a session.
            (Err(error), Err(_))
                if error.is_incomplete() && is_in_brackets(&source.text()[..at]) =>
            {
                best = Err(error)
            }
            _ => {}
        }
        has_comments |= is_leading;
    }
    best
}

fn is_in_brackets(before: &str) -> bool {
    before.ends_with(' ') && before.matches('(').count() > before.matches(')').count()
}

fn is_settled(read: &Read) -> bool {
    match read {
        Ok(reading) => reading.troubles() == 0,
        Err(error) => error.stop().is_some(),
    }
}

/// What would be a comment at this level: the place of each `;`, and the rest of its line.
fn remarks(source: &Source, level: Semicolons) -> impl Iterator<Item = (usize, &str)> {
    let mut end = 0;
    let lines = source.text().split_inclusive(is_line_end);
    lines.filter_map(move |line| {
        let start = end;
        end += line.len();
        let at = match level {
            Semicolons::Leading if !line.trim_start().starts_with(';') => line.find(" ;;")? + 1,
            _ => line.find(';')?,
        };
        let has_text = !line[at..].trim_start_matches(';').trim().is_empty();
        (has_text || line.trim_start().starts_with(';')).then(|| (start + at, &line[at..]))
    })
}

fn is_in_remark(source: &Source, level: Semicolons, error: &Diagnostic) -> bool {
    let holds = |(at, text): (usize, &str), offset| (at..at + text.len()).contains(&offset);
    (error.offset())
        .is_some_and(|offset| remarks(source, level).any(|remark| holds(remark, offset)))
}

/// Whether a supposed comment defines a name that is then free. The trouble was a slip in that.
fn loses_definition(source: &Source, level: Semicolons, reading: &Reading) -> bool {
    let free: rustc_hash::FxHashSet<&str> = reading.unbound.iter().map(|name| &**name).collect();
    remarks(source, level)
        .flat_map(|(_, text)| text.split(';'))
        .any(|text| {
            let head = text
                .split_once('=')
                .map(|(head, _)| head.split_whitespace().next());
            head.flatten().is_some_and(|name| free.contains(name))
        })
}

/// Whether `other`, which takes `remark` and more for comments, beats `best`. With `is_lisp`, some
/// line starts with a semicolon.
fn is_better(other: &Reading, best: &Read, remark: &str, is_lisp: bool) -> bool {
    let has_term = other.entry.term.is_some();
    match best {
        Err(_) if has_term || is_lisp => true,
        // After a definition, `; k +` is a term with a slip, but `; k = the first` is a comment.
        Err(error) => {
            let first = remark[1..].split_whitespace().next().unwrap_or_default();
            let is_word =
                first.starts_with(char::is_alphabetic) && other.entry.scope.get(first).is_none();
            !error.is_incomplete()
                && remark.starts_with("; ")
                && (is_word && !remark.contains('=') || error.message().ends_with("defined twice"))
        }
        Ok(best) => {
            let needed = match (has_term, is_lisp) {
                (true, true) => Prose::None,
                (true, false) => Prose::Word,
                (false, _) => Prose::Sentence,
            };
            other.troubles() < best.troubles() && best.prose >= needed
        }
    }
}
