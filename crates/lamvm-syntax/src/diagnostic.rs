//! Errors, warnings and notes, with the places that they are about.

use crate::Stop;
use crate::chars::{count_lines, is_invisible, is_line_end};
use crate::text::{Span, Text};
use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};
use std::borrow::Cow;
use std::fmt;
use std::ops::Range;

/// How much a [`Diagnostic`] matters.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Severity {
    /// The input was refused.
    Error,
    /// The input was read, but may well not say what was meant.
    Warning,
    /// The input could be read in several ways, and this is the one that was chosen.
    Note,
}

/// Where a [`Diagnostic`] points.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Place {
    /// The [name](crate::Source::name) of the source, which may be an imported one.
    pub file: String,
    /// The line, from 1.
    pub line: usize,
    /// The character in the line, from 1.
    pub column: usize,
    /// The range in the source's text.
    pub bytes: Range<usize>,
    /// The same range in UTF-16 code units, as browsers count.
    pub utf16: Range<usize>,
}

/// A message about the input. It displays with the source line, a caret and any help.
#[derive(Clone)]
pub struct Diagnostic(Box<Parts>);

#[derive(Clone)]
struct Parts {
    severity: Severity,
    message: String,
    /// The first is the place of the cause.
    labels: Vec<Label>,
    help: Vec<String>,
    incomplete: bool,
    stop: Option<Stop>,
}

#[derive(Clone)]
struct Label {
    source: Text,
    span: Span,
    text: &'static str,
}

impl Diagnostic {
    /// An error that has no place in a text, such as a file that cannot be opened.
    pub fn error(message: impl Into<String>) -> Diagnostic {
        Diagnostic(Box::new(Parts {
            severity: Severity::Error,
            message: message.into(),
            labels: Vec::new(),
            help: Vec::new(),
            incomplete: false,
            stop: None,
        }))
    }

    /// The error for reaching a limit while reading the source called `name`.
    pub fn stopped(stop: Stop, name: &str) -> Diagnostic {
        let mut error = Diagnostic::error(format!("{stop} while reading {name}"));
        error.0.stop = Some(stop);
        error
    }

    /// Adds a line of advice.
    pub fn with_help(mut self, help: impl Into<String>) -> Diagnostic {
        self.0.help.push(help.into());
        self
    }

    pub(crate) fn without_help(mut self) -> Diagnostic {
        self.0.help.clear();
        self
    }

    pub(crate) fn labelled(mut self, source: &Text, span: Span, text: &'static str) -> Diagnostic {
        self.0.labels.push(Label {
            source: source.clone(),
            span,
            text,
        });
        self
    }

    pub(crate) fn with_severity(mut self, severity: Severity) -> Diagnostic {
        self.0.severity = severity;
        self
    }

    pub(crate) fn incomplete_if(mut self, incomplete: bool) -> Diagnostic {
        self.0.incomplete = incomplete;
        self
    }

    pub(crate) fn prefixed(mut self, prefix: &str) -> Diagnostic {
        self.0.message.insert_str(0, prefix);
        self
    }

    /// Where the cause starts. Unlike [`Diagnostic::place`], it counts no lines.
    pub(crate) fn offset(&self) -> Option<usize> {
        Some(self.0.labels.first()?.span.range().start)
    }

    /// The limit that ended the reading, if it is that and not the input which is at fault.
    pub fn stop(&self) -> Option<Stop> {
        self.0.stop
    }

    /// How much it matters.
    pub fn severity(&self) -> Severity {
        self.0.severity
    }

    /// The cause, in one line.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// Advice on what to do about it.
    pub fn help(&self) -> &[String] {
        &self.0.help
    }

    /// Whether the input only stopped too early, so that a further line could put it right.
    pub fn is_incomplete(&self) -> bool {
        self.0.incomplete
    }

    /// The place of the cause, if it has one.
    pub fn place(&self) -> Option<Place> {
        self.0.labels.first().map(Label::place)
    }

    /// The message with its source lines, carets and help, in ANSI colours if asked.
    pub fn render(&self, color: bool) -> String {
        let level = match self.severity() {
            Severity::Error => Level::ERROR,
            Severity::Warning => Level::WARNING,
            Severity::Note => Level::NOTE,
        };
        let mut group = Group::with_title(level.primary_title(self.message()));
        let mut columns = Vec::new();
        for (number, label) in self.0.labels.iter().enumerate() {
            let Place {
                file, line, column, ..
            } = label.place();
            let (shown, marked) = label.window();
            let shown_column = shown[..marked.start].chars().count() + 1;
            columns.push([shown_column, column].map(|column| format!(":{line}:{column}\n")));
            let kind = if number == 0 {
                AnnotationKind::Primary
            } else {
                AnnotationKind::Context
            };
            let mark = kind
                .span(marked)
                .label(Some(label.text).filter(|text| !text.is_empty()));
            group = group.element(
                Snippet::source(shown)
                    .path(file)
                    .line_start(line)
                    .annotation(mark),
            );
        }
        let help = self
            .help()
            .iter()
            .map(|help| Level::HELP.message(printable(help)));
        let renderer = if color {
            Renderer::styled()
        } else {
            Renderer::plain()
        };
        // `window` has already cut long lines, so the renderer counts their columns from the cut.
        let text = renderer.term_width(1000).render(&[group.elements(help)]);
        (columns.iter()).fold(text, |text, [shown, real]| text.replacen(shown, real, 1))
    }
}

impl Label {
    /// The text before the span, and the part of that on the span's line.
    fn before(&self) -> (&str, &str) {
        let before = &self.source.content[..self.span.range().start];
        (before, before.rsplit(is_line_end).next().unwrap_or(before))
    }

    fn place(&self) -> Place {
        let (before, on_line) = self.before();
        let start = before.encode_utf16().count();
        Place {
            file: self.source.name.to_string(),
            line: self.source.line + count_lines(before),
            column: on_line.chars().count() + 1,
            bytes: self.span.range(),
            utf16: start
                ..start
                    + self.source.content[self.span.range()]
                        .encode_utf16()
                        .count(),
        }
    }

    /// The part of the line around the span, and the span within that part.
    fn window(&self) -> (String, Range<usize>) {
        const SIDE: usize = 56;
        let (_, before) = self.before();
        let rest = &self.source.content[self.span.range().start..];
        let rest = rest.split(is_line_end).next().unwrap_or(rest);
        let (marked, after) = rest.split_at(self.span.range().len().min(rest.len()));
        let before = match before.char_indices().nth_back(SIDE) {
            Some((at @ 1.., _)) => format!("…{}", &before[at..]),
            _ => before.into(),
        };
        let (before, marked) = (printable(&before), printable(&clip(marked, SIDE)));
        let range = before.len()..before.len() + marked.len();
        (before + &marked + &printable(&clip(after, SIDE)), range)
    }
}

/// Keeps the user's text from steering the terminal.
fn printable(text: &str) -> String {
    let shown = |c| match c {
        '\t' => Some(' '),
        _ if is_invisible(c) => None,
        _ if char::is_control(c) => Some('\u{fffd}'),
        _ => Some(c),
    };
    text.chars().filter_map(shown).collect()
}

fn clip(text: &str, characters: usize) -> Cow<'_, str> {
    match text.char_indices().nth(characters) {
        Some((at, _)) => format!("{}…", &text[..at]).into(),
        None => text.into(),
    }
}

/// A piece of the input, as a message quotes it.
pub(crate) fn quote(text: &str) -> String {
    format!("`{}`", printable(&clip(text, 40)))
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.render(false))
    }
}

impl fmt::Debug for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl std::error::Error for Diagnostic {}
