//! What the dialects share: a position in the pieces, the tokens so far, and their errors.

use super::scan::{Class, Piece, Scanner};
use super::table::Dialect;
use crate::diagnostic::quote;
use crate::read::effort::{self, Effort};
use crate::read::lexer::{MAX_TOKENS, too_many};
use crate::read::token::{self, Kind, Symbol, Symbols, Token, Tokens};
use crate::text::Span;
use crate::{Diagnostic, InputFormat, Source};

pub(super) type Done = Result<(), Diagnostic>;

pub(super) const OPEN: Kind = Kind::Open('(');
pub(super) const CLOSE: Kind = Kind::Close('(');

pub(super) struct Respeller<'a> {
    pub source: &'a Source,
    dialect: &'static Dialect,
    effort: &'a Effort<'a>,
    /// The last, and only the last, is [`Class::End`].
    pieces: Vec<Piece<'a>>,
    at: usize,
    pub list: Vec<Token>,
    pub symbols: Symbols,
    /// The binder of a function without parameters.
    pub nothing: Symbol,
    pub notes: Vec<Diagnostic>,
    /// The layout for the next token.
    pub indent: Option<u16>,
}

impl<'a> Respeller<'a> {
    pub fn new(
        source: &'a Source,
        dialect: &'static Dialect,
        effort: &'a Effort<'a>,
    ) -> Result<Respeller<'a>, Diagnostic> {
        let (mut scanner, mut pieces) = (Scanner::new(source, dialect), Vec::<Piece>::new());
        while pieces.last().is_none_or(|last| last.class != Class::End) {
            effort.step(|| effort::bytes(&pieces))?;
            let piece = scanner.piece()?;
            if pieces.len() > MAX_TOKENS {
                return Err(too_many(source, piece.span));
            }
            pieces.push(piece);
        }
        let mut symbols = Symbols::default();
        Ok(Respeller {
            source,
            dialect,
            effort,
            pieces,
            at: 0,
            list: Vec::new(),
            nothing: symbols.fresh("_"),
            symbols,
            notes: Vec::new(),
            indent: None,
        })
    }

    pub fn finish(self) -> Tokens<'a> {
        Tokens {
            notes: self.notes,
            ..Tokens::new(
                self.source,
                self.dialect.format,
                self.list,
                self.symbols,
                self.effort,
            )
        }
    }

    pub fn format(&self) -> InputFormat {
        self.dialect.format
    }

    /// Counts one small piece of work.
    pub fn step(&self) -> Result<(), Diagnostic> {
        (self.effort)
            .step(|| effort::bytes(&self.pieces) + effort::bytes(&self.list) + self.symbols.bytes())
    }

    /// The pieces from the next one to the end.
    pub fn rest(&self) -> &[Piece<'a>] {
        &self.pieces[self.at..]
    }

    pub fn peek(&self, ahead: usize) -> Piece<'a> {
        self.pieces[(self.at + ahead).min(self.pieces.len() - 1)]
    }

    pub fn take(&mut self) -> Piece<'a> {
        let piece = self.peek(0);
        self.at += usize::from(piece.class != Class::End);
        piece
    }

    pub fn eat(&mut self, text: &str) -> bool {
        let is_next = self.peek(0).text == text;
        self.at += usize::from(is_next);
        is_next
    }

    pub fn expect(&mut self, text: &str) -> Result<Piece<'a>, Diagnostic> {
        match self.take() {
            piece if piece.text == text => Ok(piece),
            piece => Err(self.unexpected(piece, &quote(text))),
        }
    }

    /// Adds tokens that stand for the text at `span`.
    pub fn emit(&mut self, span: Span, kinds: &[Kind]) {
        for &kind in kinds {
            let indent = self.indent.take();
            self.list.push(Token { kind, span, indent });
        }
    }

    pub fn emit_word(&mut self, piece: Piece) {
        let word = Kind::Word(self.symbols.intern(piece.text));
        self.emit(piece.span, &[word]);
    }

    /// Takes the name that must come next.
    pub fn name(&mut self) -> Result<Piece<'a>, Diagnostic> {
        match self.take() {
            piece if piece.class == Class::Name => Ok(piece),
            piece => Err(self.unexpected(piece, "a name")),
        }
    }

    /// Passes on the names up to `closer`, and gives them. For none, it passes on [`Self::nothing`].
    pub fn parameters(
        &mut self,
        separator: Option<&str>,
        closer: &str,
    ) -> Result<Vec<&'a str>, Diagnostic> {
        let mut names = Vec::new();
        if self.peek(0).text == closer {
            self.emit(self.peek(0).span, &[Kind::Word(self.nothing)]);
        }
        while !self.eat(closer) {
            self.step()?;
            let name = self.name()?;
            if name.text == "." {
                return Err(self.refuse(name.span, "a rest parameter (`.`)"));
            }
            self.emit_word(name);
            names.push(name.text);
            if let Some(separator) = separator.filter(|_| self.peek(0).text != closer)
                && !self.eat(separator)
            {
                return Err(self.unexpected(self.peek(0), &format!("`{separator}` or `{closer}`")));
            }
        }
        Ok(names)
    }

    pub fn refuse(&self, span: Span, what: &str) -> Diagnostic {
        self.dialect.refuse(self.source, span, what)
    }

    /// The error for `piece` in place of what was `expected`: a slip, or something impure.
    pub fn unexpected(&self, piece: Piece, expected: &str) -> Diagnostic {
        let is_slip = matches!(
            piece.text,
            "(" | ")" | "]" | "}" | "=>" | "return" | "lambda" | "def" | "in" | "end"
        );
        let found = match piece.class {
            Class::End => "the end of the input".into(),
            Class::Name => quote(piece.text),
            _ if is_slip => quote(piece.text),
            _ => return self.refuse(piece.span, &self.dialect.describe(piece.text)),
        };
        let error = self
            .source
            .error(piece.span, format!("expected {expected}, found {found}"));
        error.incomplete_if(piece.class == Class::End)
    }

    /// The error for the bracket at `open`, when `piece` came in place of its partner.
    pub fn unclosed(&self, open: Span, piece: Piece) -> Diagnostic {
        token::unclosed(
            self.source,
            open,
            (piece.class != Class::End).then_some(piece.span),
        )
    }
}
