//! Cuts a source into lines that are each a program.

use super::cursor::{Cursor, Semicolons};
use crate::source::FileKind;
use crate::{Source, chars, encoding};

impl Source {
    /// Each line as a source of its own, without those that are blank or only a comment. A file
    /// that is no text has no lines, and is given whole.
    pub fn lines(&self) -> Vec<Source> {
        let has_controls = || !encoding::is_plain(self.text().as_bytes());
        let is_blc = matches!(self.kind(), Some(FileKind::Blc | FileKind::Blc8));
        if self.undecoded().is_some() || is_blc && has_controls() {
            return vec![self.clone()];
        }
        let text = self.text();
        let mut cursor = Cursor::new(self);
        cursor.semicolons = Semicolons::Leading;
        let (mut lines, mut line, mut counted) = (Vec::new(), self.line(), 0);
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
            lines.push(self.of_line(&text[start..cursor.at], line));
        }
    }
}
