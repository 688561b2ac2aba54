//! Binary lambda calculus, a character a bit: `00` is λ, `01` an application, and `1…10` with
//! n + 1 ones the variable n.

use super::cursor::Cursor;
use super::lexer::MAX_TOKENS;
use crate::diagnostic::quote;
use crate::source::Span;
use crate::{Diagnostic, Source};
use lamvm_core::{Index, Term};

enum Open {
    Lam,
    Function,
    Argument(Term),
}

struct Bits<'a> {
    cursor: Cursor<'a>,
    /// The place of the last bit that was read.
    last: Span,
}

impl Bits<'_> {
    fn next(&mut self) -> Result<Option<bool>, Diagnostic> {
        self.cursor.skip_blanks()?;
        let start = self.cursor.at;
        let Some(c) = self.cursor.bump() else {
            return Ok(None);
        };
        self.last = self.cursor.span_from(start);
        match c {
            '0' | '1' => Ok(Some(c == '1')),
            _ => Err(self.error(format!(
                "expected `0` or `1`, found {}",
                quote(&c.to_string())
            ))),
        }
    }

    fn expect(&mut self) -> Result<bool, Diagnostic> {
        self.next()?.ok_or_else(|| {
            self.error("the bits end before the term does")
                .incomplete_if(true)
        })
    }

    fn error(&self, message: impl Into<String>) -> Diagnostic {
        self.cursor.source.error(self.last, message)
    }
}

/// The term, or `None` if there are no bits.
pub(super) fn read(source: &Source) -> Result<Option<Term>, Diagnostic> {
    let mut bits = Bits {
        cursor: Cursor::new(source),
        last: Span::default(),
    };
    bits.cursor.skip_blanks()?;
    if bits.cursor.rest().is_empty() {
        return Ok(None);
    }
    let mut open = Vec::new();
    for _ in 0..MAX_TOKENS {
        if !bits.expect()? {
            open.push(if bits.expect()? {
                Open::Function
            } else {
                Open::Lam
            });
            continue;
        }
        // The limit on the length of a source keeps this below `Index::MAX`.
        let mut index = 0;
        while bits.expect()? {
            index += 1;
        }
        if let Some(term) = close(&mut open, Term::var(Index(index))) {
            return match bits.next()? {
                None => Ok(Some(term)),
                Some(_) => Err((bits.error("the term is complete before this bit"))
                    .with_help("bits after the term are not taken as its input; `--each-line` reads a term a line")),
            };
        }
    }
    Err(bits.error(format!(
        "the term has more than the limit of {MAX_TOKENS} nodes"
    )))
}

/// Puts `term` in its place, and returns the whole term if that completes it.
fn close(open: &mut Vec<Open>, mut term: Term) -> Option<Term> {
    loop {
        term = match open.pop() {
            None => return Some(term),
            Some(Open::Lam) => Term::lam(term),
            Some(Open::Argument(function)) => Term::app(function, term),
            Some(Open::Function) => {
                open.push(Open::Argument(term));
                return None;
            }
        };
    }
}
