//! A text to be read, and places in it.

use crate::read::Cursor;
use crate::{Diagnostic, chars, encoding};
use std::ops::Range;
use std::sync::Arc;

/// A range of bytes in a [`Source`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Span {
    start: u32,
    end: u32,
}

impl Span {
    /// Offsets fit, since readers refuse a text longer than [`Source::MAX_BYTES`].
    pub fn new(start: usize, end: usize) -> Span {
        Span {
            start: start as u32,
            end: end as u32,
        }
    }

    pub fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }
}

/// A text with a name to call it by in messages. Cloning is cheap.
#[derive(Clone, Debug)]
pub struct Source {
    name: Arc<str>,
    text: Arc<str>,
    line: usize,
    guessed_encoding: Option<&'static str>,
}

impl Source {
    /// The length of the longest text that is read or printed.
    pub const MAX_BYTES: usize = 256 << 20;

    /// A source that is already text. For a file, `name` is its path.
    pub fn new(name: &str, text: &str) -> Source {
        Source {
            name: name.into(),
            text: text.into(),
            line: 1,
            guessed_encoding: None,
        }
    }

    /// Decodes the bytes of a file.
    ///
    /// A byte-order mark decides, and then `encoding`, a label such as `iso-8859-7`. Otherwise
    /// UTF-8 and UTF-16 are recognised and a code page is guessed; a reader says so if the guess
    /// matters.
    pub fn decode(name: &str, bytes: &[u8], encoding: Option<&str>) -> Result<Source, Diagnostic> {
        Source::check_length(name, bytes.len())?;
        let (text, guessed_encoding) = encoding::decode(name, bytes, encoding)?;
        Ok(Source {
            guessed_encoding,
            ..Source::new(name, &text)
        })
    }

    pub(crate) fn check_length(name: &str, length: usize) -> Result<(), Diagnostic> {
        if length <= Source::MAX_BYTES {
            return Ok(());
        }
        let limit = Source::MAX_BYTES >> 20;
        Err(Diagnostic::error(format!(
            "{name} is longer than the limit of {limit} MiB"
        )))
    }

    /// The name that messages use.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The text.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// The number of the first line: 1, except in the results of [`Source::lines`].
    pub fn line(&self) -> usize {
        self.line
    }

    /// Each line as a source of its own, without those that are blank or only a comment.
    pub fn lines(&self) -> Vec<Source> {
        let text = self.text();
        let mut cursor = Cursor::new(self);
        let (mut lines, mut line, mut counted) = (Vec::new(), self.line, 0);
        loop {
            // A comment that is never closed is left in its line, to be reported there.
            let start = match cursor.skip_blanks() {
                Ok(Some(start)) => start,
                Ok(None) if counted == 0 => 0,
                _ => cursor.at,
            };
            let rest = cursor.rest();
            if rest.is_empty() {
                return lines;
            }
            cursor.at += rest.find(chars::is_line_end).unwrap_or(rest.len());
            line += chars::count_lines(&text[counted..start]);
            counted = start;
            lines.push(Source {
                text: text[start..cursor.at].into(),
                line,
                ..self.clone()
            });
        }
    }

    pub(crate) fn guessed_encoding(&self) -> Option<&'static str> {
        self.guessed_encoding
    }

    pub(crate) fn slice(&self, span: Span) -> &str {
        &self.text[span.range()]
    }

    pub(crate) fn error(&self, span: Span, message: impl Into<String>) -> Diagnostic {
        Diagnostic::error(message).at(self, span, "")
    }
}
