//! A position in a source, and the blanks and comments between tokens.

use crate::chars::{is_invisible, is_line_end, plain};
use crate::text::Span;
use crate::{Diagnostic, Source};

/// Which semicolons start a comment, as in Lisp.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Semicolons {
    /// None: they separate statements.
    Separate,
    /// The first of a line, and two after a blank.
    Leading,
    All,
}

pub(crate) struct Cursor<'a> {
    pub source: &'a Source,
    pub at: usize,
    /// In Coq, `# 0` is a variable.
    pub hash_comments: bool,
    pub semicolons: Semicolons,
    /// Where the last `|#` of the text is, once that has been asked.
    last_closer: Option<usize>,
    /// The first dash after code that was taken for `--`.
    pub dash_comment: Option<Span>,
}

impl<'a> Cursor<'a> {
    pub fn new(source: &'a Source) -> Cursor<'a> {
        Cursor {
            source,
            at: 0,
            hash_comments: true,
            semicolons: Semicolons::Separate,
            last_closer: None,
            dash_comment: None,
        }
    }

    #[inline]
    pub fn rest(&self) -> &'a str {
        &self.source.text()[self.at..]
    }

    /// The character `ahead` places on, in its plain form; NUL past the end.
    #[inline]
    pub fn peek(&self, ahead: usize) -> char {
        self.rest().chars().nth(ahead).map_or('\0', plain)
    }

    /// Moves past one character, and returns it as it was written.
    #[inline]
    pub fn bump(&mut self) -> Option<char> {
        let c = self.rest().chars().next()?;
        self.at += c.len_utf8();
        Some(c)
    }

    /// Moves past `text` if that comes next, in any typographic variant.
    pub fn eat(&mut self, text: &str) -> bool {
        let mut rest = self.rest().chars();
        let found = text.chars().all(|c| rest.next().map(plain) == Some(c));
        if found {
            self.at = self.source.text().len() - rest.as_str().len();
        }
        found
    }

    pub fn eat_while(&mut self, mut wanted: impl FnMut(char) -> bool) -> &'a str {
        let rest = self.rest();
        let length = rest.find(|c| !wanted(c)).unwrap_or(rest.len());
        self.at += length;
        &rest[..length]
    }

    pub fn span_from(&self, start: usize) -> Span {
        Span::new(start, self.at)
    }

    /// The blanks that the line at `line_start` starts with.
    pub fn indent(&self, line_start: usize) -> u16 {
        let line = self.source.text()[line_start..].chars();
        let blanks = (line.filter(|c| !is_invisible(*c))).take_while(|c| c.is_whitespace());
        blanks.count().try_into().unwrap_or(u16::MAX)
    }

    /// Skips blanks and comments. If a line ended outside the comments, returns where the last
    /// such line starts. On an error, the cursor is at the start of the comment.
    pub fn skip_blanks(&mut self) -> Result<Option<usize>, Diagnostic> {
        let mut line_start = (self.at == 0).then_some(0);
        loop {
            let start = self.at;
            let Some(c) = self.bump() else {
                return Ok(line_start);
            };
            let line_comment = match plain(c) {
                ' ' => continue,
                c if is_line_end(c) => {
                    line_start = Some(self.at);
                    continue;
                }
                c if c.is_whitespace() || is_invisible(c) => continue,
                opener @ ('{' | '(' | '/') if self.eat(if opener == '{' { "-" } else { "*" }) => {
                    // Comments nest as they do in Haskell and Coq, and as they do not in C.
                    match opener {
                        '{' => self.skip_block(start, Some("{-"), "-}")?,
                        '(' => self.skip_block(start, Some("(*"), "*)")?,
                        _ => self.skip_block(start, None, "*/")?,
                    }
                    continue;
                }
                '#' if self.peek(0) == '|' && self.has_block_closer() => {
                    self.skip_block(start, None, "|#")?;
                    continue;
                }
                '/' => self.peek(0) == '/',
                '-' if self.peek(0) == '-' => true,
                '#' => self.hash_comments && !self.peek(0).is_ascii_digit(),
                ';' => match self.semicolons {
                    Semicolons::Separate => false,
                    Semicolons::Leading => {
                        let is_apart = self.source.text()[..start].ends_with(char::is_whitespace);
                        line_start.is_some() || is_apart && self.peek(0) == ';'
                    }
                    Semicolons::All => true,
                },
                // Word processors turn `--` into a dash.
                _ if matches!(c, '–' | '—' | '―') && self.peek(0) != '>' => {
                    if line_start.is_none() {
                        self.dash_comment.get_or_insert(Span::new(start, self.at));
                    }
                    true
                }
                _ => false,
            };
            if !line_comment {
                self.at = start;
                return Ok(line_start);
            }
            self.eat_while(|c| !is_line_end(c));
        }
    }

    /// Lisp's `#|` starts a block only if a `|#` follows, and otherwise a comment to the end of the line.
    fn has_block_closer(&mut self) -> bool {
        let text = self.source.text();
        *self
            .last_closer
            .get_or_insert_with(|| text.rfind("|#").unwrap_or(0))
            > self.at
    }

    /// Skips the rest of the comment that opened at `start`, and those `nested` in it.
    pub fn skip_block(
        &mut self,
        start: usize,
        nested: Option<&str>,
        closer: &str,
    ) -> Result<(), Diagnostic> {
        let opening = self.span_from(start);
        let mut depth = 1_usize;
        while depth > 0 {
            if self.eat(closer) {
                depth -= 1;
            } else if nested.is_some_and(|opener| self.eat(opener)) {
                depth += 1;
            } else if self.bump().is_none() {
                self.at = start;
                let message = format!("this comment is never closed by `{closer}`");
                return Err(self.source.error(opening, message).incomplete_if(true));
            }
        }
        Ok(())
    }
}
