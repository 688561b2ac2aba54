//! Scheme and Racket.
//!
//! | Written | Respelled |
//! |---|---|
//! | `(f a b)`, `(f)` | `(f a b)`, `f` applied to the identity |
//! | `(lambda (a b) BODY)` | `(\a b. BODY)` |
//! | `(define (f a) BODY)` | `rec f a = BODY`, and in a body `let rec f a = BODY in` |
//! | `(let ((a s) (b t)) BODY)` | `(let a = s and b = t in BODY)`; likewise `let*` and `letrec` |

use super::respell::{CLOSE, Done, OPEN, Respeller};
use super::scan::{Class, Piece};
use crate::read::token::Kind;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Form<'a> {
    Call,
    /// Definitions and then one expression, and the token that stands for the closing bracket.
    Body(Kind),
    /// The list of bindings after this keyword.
    Bindings(&'a str),
    Binding,
}

/// A list that is open.
struct List<'a> {
    form: Form<'a>,
    bracket: Piece<'a>,
    /// Its expressions or bindings so far.
    count: u32,
}

struct Lisp<'r, 'a> {
    text: &'r mut Respeller<'a>,
    open: Vec<List<'a>>,
}

pub(super) fn respell(text: &mut Respeller) -> Done {
    let mut lisp = Lisp {
        text,
        open: Vec::new(),
    };
    loop {
        lisp.text.step()?;
        let piece = lisp.text.take();
        match (piece.text, lisp.open.last()) {
            ("", None) => return Ok(()),
            ("", Some(list)) => return Err(lisp.text.unclosed(list.bracket.span, piece)),
            ("#;", _) => lisp.skip_datum(),
            (")" | "]", _) => lisp.close(piece)?,
            (
                _,
                Some(&List {
                    form: Form::Bindings(keyword),
                    ..
                }),
            ) => lisp.binding(piece, keyword)?,
            ("(" | "[", _) if lisp.text.eat("define") => lisp.define(piece)?,
            _ => lisp.expression(piece)?,
        }
        if lisp.open.is_empty() {
            lisp.text.emit(piece.span, &[Kind::Semicolon]);
        }
    }
}

fn closer(bracket: Piece) -> Option<&'static str> {
    match bracket.text {
        "(" => Some(")"),
        "[" => Some("]"),
        _ => None,
    }
}

impl<'a> Lisp<'_, 'a> {
    fn push(&mut self, form: Form<'a>, bracket: Piece<'a>) {
        self.open.push(List {
            form,
            bracket,
            count: 0,
        });
    }

    fn skip_datum(&mut self) {
        let mut depth = 0_usize;
        loop {
            match self.text.take().text {
                "" => return,
                "(" | "[" => depth += 1,
                ")" | "]" => depth = depth.saturating_sub(1),
                "'" | "`" | "," => continue,
                _ => {}
            }
            if depth == 0 {
                return;
            }
        }
    }

    fn expression(&mut self, piece: Piece<'a>) -> Done {
        if let Some(list) = self.open.last_mut() {
            list.count += 1;
            if list.count > 1 && list.form != Form::Call {
                return Err(self.text.refuse(piece.span, "a sequence of expressions"));
            }
        }
        let (span, head) = (piece.span, self.text.peek(0));
        match (closer(piece), head.text) {
            // Numbers and built-in names are refused once it is known that nothing defines them.
            (None, _) if piece.class == Class::Name => self.text.emit_word(piece),
            (None, _) => return Err(self.text.unexpected(piece, "an expression")),
            (_, ")" | "]") => return Err(self.text.source.error(span, "these brackets are empty")),
            (_, "lambda" | "λ") => {
                self.text.take();
                let list = self.text.take();
                let Some(end) = closer(list) else {
                    let error = match list.class {
                        Class::Name => self
                            .text
                            .refuse(list.span, "a function of any number of arguments"),
                        _ => self.text.unexpected(list, "`(`"),
                    };
                    return Err(error.with_help("a function of one is `(lambda (x) …)`"));
                };
                self.text.emit(span, &[OPEN, Kind::Lambda]);
                self.text.parameters(None, end)?;
                self.text.emit(span, &[Kind::Dot]);
                self.push(Form::Body(CLOSE), piece);
            }
            (_, "let" | "let*" | "letrec" | "letrec*") => {
                self.text.take();
                let list = self.text.take();
                match closer(list) {
                    None if list.class == Class::Name => {
                        return Err(self.text.refuse(head.span, "a named `let`"));
                    }
                    None => return Err(self.text.unexpected(list, "`(`")),
                    Some(_) => self.text.emit(span, &[OPEN]),
                }
                self.push(Form::Body(CLOSE), piece);
                self.push(Form::Bindings(head.text), list);
            }
            // What follows these is no expression.
            (
                _,
                "quote" | "define-syntax" | "define-syntax-rule" | "set!" | "require" | "import"
                | "provide",
            ) => {
                return Err(self.text.refuse(head.span, &format!("`{}`", head.text)));
            }
            _ => {
                self.text.emit(span, &[OPEN]);
                self.push(Form::Call, piece);
            }
        }
        Ok(())
    }

    fn define(&mut self, bracket: Piece<'a>) -> Done {
        let end = match self.open.last() {
            None => Kind::Semicolon,
            Some(
                body @ List {
                    form: Form::Body(_),
                    count: 0,
                    ..
                },
            ) => {
                self.text.emit(body.bracket.span, &[Kind::Let]);
                Kind::In
            }
            Some(_) => {
                return Err(self
                    .text
                    .refuse(bracket.span, "a `define` that does not start a body"));
            }
        };
        // `(define ((f a) b) …)` has a list of parameters for each bracket.
        let mut closers = Vec::new();
        while let Some(end) = closer(self.text.peek(0)) {
            self.text.take();
            closers.push(end);
        }
        let name = self.text.name()?;
        self.text.emit(name.span, &[Kind::Rec]);
        self.text.emit_word(name);
        for end in closers.into_iter().rev() {
            self.text.parameters(None, end)?;
        }
        self.text.emit(name.span, &[Kind::Equals]);
        self.push(Form::Body(end), bracket);
        Ok(())
    }

    fn binding(&mut self, bracket: Piece<'a>, keyword: &str) -> Done {
        if closer(bracket).is_none() {
            return Err(self.text.unexpected(bracket, "a binding such as `(x t)`"));
        }
        let list = self.open.last_mut().expect("a binding is in a list");
        let before: &[Kind] = match (keyword, list.count) {
            ("let" | "let*", 0) => &[Kind::Let],
            ("let", _) => &[Kind::And],
            ("let*", _) => &[Kind::In, Kind::Let],
            (_, 0) => &[Kind::Let, Kind::Rec],
            _ => &[Kind::In, Kind::Let, Kind::Rec],
        };
        list.count += 1;
        self.text.emit(list.bracket.span, before);
        let name = self.text.name()?;
        self.text.emit_word(name);
        self.text.emit(name.span, &[Kind::Equals]);
        self.push(Form::Binding, bracket);
        Ok(())
    }

    fn close(&mut self, piece: Piece<'a>) -> Done {
        let Some(List {
            form,
            bracket,
            count,
        }) = self.open.pop()
        else {
            return Err(self.text.source.error(
                piece.span,
                format!("this `{}` closes no bracket", piece.text),
            ));
        };
        let after: &[Kind] = match (form, count) {
            _ if closer(bracket) != Some(piece.text) => {
                return Err(self.text.unclosed(bracket.span, piece));
            }
            (Form::Bindings(_), 0) | (Form::Binding, 1) => &[],
            (_, 0) => return Err(self.text.unexpected(piece, "an expression")),
            (Form::Bindings(_), _) => &[Kind::In],
            (Form::Body(end), _) => &[end],
            (_, 1) => &[Kind::Unit, CLOSE],
            _ => &[CLOSE],
        };
        self.text.emit(piece.span, after);
        Ok(())
    }
}
