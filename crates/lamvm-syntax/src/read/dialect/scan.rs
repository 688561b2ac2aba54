//! Cuts the text of a dialect into pieces. Any character is part of some piece, so that what is
//! refused can be called by its name.

use super::table::Dialect;
use crate::chars::{is_invisible, is_line_end};
use crate::read::cursor::Cursor;
use crate::text::Span;
use crate::{Diagnostic, InputFormat, Source};
use unicode_normalization::char::is_combining_mark;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Class {
    /// A word that is not reserved.
    Name,
    String,
    /// A keyword, a number, a bracket or an operator.
    Other,
    End,
}

#[derive(Clone, Copy)]
pub(super) struct Piece<'a> {
    pub class: Class,
    pub text: &'a str,
    pub span: Span,
    /// The blanks before it, if it is the first of its line.
    pub indent: Option<u16>,
}

pub(super) struct Scanner<'a> {
    cursor: Cursor<'a>,
    dialect: &'static Dialect,
    /// Where the last piece ended.
    end: usize,
}

impl<'a> Scanner<'a> {
    pub fn new(source: &'a Source, dialect: &'static Dialect) -> Scanner<'a> {
        Scanner {
            cursor: Cursor::new(source),
            dialect,
            end: 0,
        }
    }

    /// The next piece, and at the end of the text one of [`Class::End`].
    pub fn piece(&mut self) -> Result<Piece<'a>, Diagnostic> {
        let indent = self.skip_blanks()?.map(|start| self.cursor.indent(start));
        let start = self.cursor.at;
        let Some(c) = self.cursor.bump() else {
            return Ok(Piece {
                class: Class::End,
                text: "",
                span: Span::new(self.end, self.end),
                indent: None,
            });
        };
        let class = self.rest_of_piece(start, c)?;
        let span = self.cursor.span_from(start);
        self.end = self.cursor.at;
        // The arrows of typeset code.
        let text = match self.cursor.source.slice(span) {
            "⇒" => "=>",
            "→" => "->",
            text => text,
        };
        Ok(Piece {
            class,
            text,
            span,
            indent,
        })
    }

    fn rest_of_piece(&mut self, start: usize, c: char) -> Result<Class, Diagnostic> {
        let dialect = self.dialect;
        let (is_lisp, is_agda) = (
            dialect.format == InputFormat::Scheme,
            dialect.format == InputFormat::Agda,
        );
        let is_name = |c: char| {
            (c.is_alphanumeric()
                || c == '_'
                || is_combining_mark(c)
                || dialect.in_names.contains(c))
                || is_lisp && !c.is_ascii() && !c.is_whitespace() && !is_invisible(c)
        };
        if dialect.quotes.contains(c) {
            self.string(start, c)?;
            return Ok(Class::String);
        }
        if is_lisp && c == '#' && self.cursor.eat(";") || is_agda && matches!(c, 'ƛ' | 'λ') {
            return Ok(Class::Other);
        }
        if !is_name(c) || c == '\'' || c == '-' && is_agda {
            let is_operator = |c: char| "!%&*+-./:<=>?@^|~".contains(c);
            if c == ';' {
                self.cursor.eat_while(|c| c == ';');
            } else if is_operator(c) && !(c == ':' && dialect.format == InputFormat::Python) {
                while is_operator(self.cursor.peek(0)) && !self.at_comment() {
                    self.cursor.bump();
                }
            }
            return Ok(Class::Other);
        }
        self.cursor.eat_while(is_name);
        // A qualified name is one piece, so that `console.log` is refused as such.
        let mut is_qualified = false;
        while self.cursor.peek(0) == '.' && self.cursor.peek(1).is_alphanumeric() && !is_agda {
            self.cursor.bump();
            self.cursor.eat_while(is_name);
            is_qualified = true;
        }
        let word = self.cursor.source.slice(self.cursor.span_from(start));
        let is_other = is_qualified || c.is_ascii_digit() && !is_lisp || dialect.is_keyword(word);
        Ok(if is_other { Class::Other } else { Class::Name })
    }

    fn string(&mut self, start: usize, quote: char) -> Result<(), Diagnostic> {
        let opening = self.cursor.span_from(start);
        let is_triple = self.dialect.format == InputFormat::Python
            && self.cursor.eat(&String::from(quote).repeat(2));
        let closer = String::from(quote).repeat(if is_triple { 3 } else { 1 });
        while !self.cursor.eat(&closer) {
            match self.cursor.bump() {
                Some('\\') => _ = self.cursor.bump(),
                Some(_) => {}
                None => {
                    let error = self
                        .cursor
                        .source
                        .error(opening, "this string is never closed");
                    return Err(error.incomplete_if(is_triple));
                }
            }
        }
        Ok(())
    }

    fn at_comment(&self) -> bool {
        let block = self.dialect.block_comment.map(|(opener, ..)| opener);
        let mut openers = self.dialect.line_comments.iter().copied().chain(block);
        openers.any(|opener| self.cursor.rest().starts_with(opener))
    }

    /// If a line ends among the blanks and comments, gives where the last such line starts.
    fn skip_blanks(&mut self) -> Result<Option<usize>, Diagnostic> {
        let mut line_start = (self.cursor.at == 0).then_some(0);
        loop {
            let (start, rest) = (self.cursor.at, self.cursor.rest());
            match (self.dialect.block_comment, rest.chars().next()) {
                (Some((opener, closer, nests)), _) if rest.starts_with(opener) => {
                    self.cursor.at += opener.len();
                    self.cursor
                        .skip_block(start, nests.then_some(opener), closer)?;
                }
                _ if self.at_comment() => _ = self.cursor.eat_while(|c| !is_line_end(c)),
                (_, Some('\\'))
                    if self.dialect.format == InputFormat::Python
                        && rest[1..].starts_with(is_line_end) =>
                {
                    self.cursor.at += 1;
                    _ = self.cursor.eat("\r\n") || self.cursor.bump().is_some();
                }
                _ if self.dialect.format == InputFormat::Python && rest == "\\" => {
                    let error = self
                        .cursor
                        .source
                        .error(Span::new(start, start + 1), "no line follows this `\\`");
                    return Err(error.incomplete_if(true));
                }
                (_, Some(c)) if c.is_whitespace() || is_invisible(c) => {
                    self.cursor.bump();
                    line_start = is_line_end(c).then_some(self.cursor.at).or(line_start);
                }
                _ => return Ok(line_start),
            }
        }
    }
}
