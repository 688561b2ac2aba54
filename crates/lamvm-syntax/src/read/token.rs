//! Tokens, and the table of the words in them.

use super::cursor::Semicolons;
use super::effort::{self, Effort};
use crate::diagnostic::quote;
use crate::text::Span;
use crate::{Diagnostic, InputFormat, Source};
use lamvm_core::{Name, Term};
use rustc_hash::FxHashMap;

/// A word or a string, by its number in [`Symbols`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Symbol(u32);

impl Symbol {
    pub fn slot(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Default)]
pub(super) struct Symbols {
    names: Vec<Name>,
    numbers: FxHashMap<Name, Symbol>,
}

impl Symbols {
    pub fn intern(&mut self, text: &str) -> Symbol {
        self.find(text).unwrap_or_else(|| {
            let symbol = self.fresh(text);
            self.numbers.insert(self.name(symbol).clone(), symbol);
            symbol
        })
    }

    /// A symbol that prints as `text`, but that no word of the source is.
    pub fn fresh(&mut self, text: &str) -> Symbol {
        self.names.push(text.into());
        Symbol(self.names.len() as u32 - 1)
    }

    pub fn find(&self, text: &str) -> Option<Symbol> {
        self.numbers.get(text).copied()
    }

    pub fn name(&self, symbol: Symbol) -> &Name {
        &self.names[symbol.slot()]
    }

    /// About the memory that it takes, if names are short.
    pub fn bytes(&self) -> usize {
        self.names.len() * 96
    }

    /// A table with what `entry` makes of each name.
    pub fn map<T>(&self, entry: impl Fn(&str) -> T) -> Vec<T> {
        self.names.iter().map(|name| entry(name)).collect()
    }

    /// A table with an entry for each symbol.
    pub fn table<T: Clone>(&self, entry: T) -> Vec<T> {
        vec![entry; self.names.len()]
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    /// A name or a number.
    Word(Symbol),
    /// A string, without its quotes and escapes.
    Text(Symbol),
    /// What follows `import`.
    Path(Symbol),
    /// `@word`
    Directive(Symbol),
    /// `#3`
    Index(u32),
    /// A closed term in brackets, by its number in [`Folded::terms`].
    Folded(u32),
    Lambda,
    /// What ends the binders: a dot or an arrow.
    Dot,
    /// `·` or `@`: an application, unless it ends binders.
    Times,
    /// `$`: an application to all that follows.
    Dollar,
    /// The argument of a call that has none.
    Unit,
    /// `=` or another defining sign.
    Equals,
    /// A bracket, known by its opening character.
    Open(char),
    Close(char),
    Comma,
    Colon,
    Semicolon,
    /// The `/` of `x/;`, which declares a free variable.
    Slash,
    Let,
    /// Between bindings that do not see each other.
    And,
    In,
    Rec,
    Import,
    End,
}

impl Kind {
    pub fn starts_term(self) -> bool {
        self.is_atom() || matches!(self, Kind::Open(_) | Kind::Lambda | Kind::Let)
    }

    pub fn ends_term(self) -> bool {
        self.is_atom() || matches!(self, Kind::Close(_))
    }

    fn is_atom(self) -> bool {
        use Kind::{Folded, Index, Text, Unit, Word};
        matches!(self, Word(_) | Text(_) | Index(_) | Folded(_) | Unit)
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Token {
    pub kind: Kind,
    pub span: Span,
    /// The blanks before it, if it is the first of its line.
    pub indent: Option<u16>,
}

/// Removes the tokens that are not `wanted`. One that starts a line leaves that place to the next.
pub(super) fn retain(list: &mut Vec<Token>, mut wanted: impl FnMut(usize, &Token) -> bool) {
    let (mut at, mut indent) = (0, None);
    list.retain_mut(|token| {
        let is_kept = wanted(at, token);
        at += 1;
        if !is_kept {
            indent = token.indent.or(indent);
        } else if token.kind != Kind::End {
            token.indent = token.indent.or(indent.take());
        }
        is_kept
    });
}

/// The error for the bracket at `open`, which is still open at `found` or else at the end.
pub(super) fn unclosed(source: &Source, open: Span, found: Option<Span>) -> Diagnostic {
    let message = format!("this {} is never closed", quote(source.slice(open)));
    let error = source.error(open, message);
    match found {
        Some(span) => error.at(source, span, "still open here"),
        None => error.incomplete_if(true),
    }
}

/// What has been folded out of a text, and what the parser would have learnt from its tokens.
#[derive(Clone, Default)]
pub(super) struct Folded {
    pub terms: Vec<Term>,
    /// The least indentation of a line.
    pub margin: Option<u16>,
    /// Whether a name has several characters, so that reading by letters would cut it.
    pub has_long_names: bool,
}

/// What a name means when it is defined again.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Rebinding {
    /// That is an error, and definitions may come in any order.
    Never,
    /// The last definition above its use.
    Shadows,
    /// The last definition that has run when its use does. Where that might not be the last one
    /// above, the text is refused.
    Late,
}

impl Rebinding {
    fn of(format: InputFormat) -> Rebinding {
        match format {
            InputFormat::Sml | InputFormat::OCaml => Rebinding::Shadows,
            InputFormat::Python | InputFormat::JavaScript | InputFormat::Scheme => Rebinding::Late,
            _ => Rebinding::Never,
        }
    }
}

/// The tokens of a source. The last, and only the last, is [`Kind::End`].
#[derive(Clone)]
pub(super) struct Tokens<'a> {
    pub source: &'a Source,
    pub format: InputFormat,
    pub rebinding: Rebinding,
    pub semicolons: Semicolons,
    pub is_latex: bool,
    pub list: Vec<Token>,
    pub symbols: Symbols,
    pub folded: Folded,
    pub notes: Vec<Diagnostic>,
    pub effort: &'a Effort<'a>,
}

impl<'a> Tokens<'a> {
    /// Ends `list` and makes it the tokens of `source`.
    pub fn new(
        source: &'a Source,
        format: InputFormat,
        mut list: Vec<Token>,
        symbols: Symbols,
        effort: &'a Effort<'a>,
    ) -> Tokens<'a> {
        let end = list.last().map_or(0, |token| token.span.range().end);
        list.push(Token {
            kind: Kind::End,
            span: Span::new(end, end),
            indent: None,
        });
        Tokens {
            source,
            format,
            rebinding: Rebinding::of(format),
            semicolons: Semicolons::Separate,
            is_latex: false,
            list,
            symbols,
            folded: Folded::default(),
            notes: Vec::new(),
            effort,
        }
    }

    /// Counts one small piece of work on the tokens, by a stage that holds `scratch` bytes.
    #[inline]
    pub fn step(&self, scratch: impl FnOnce() -> usize) -> Result<(), Diagnostic> {
        (self.effort).step(|| effort::bytes(&self.list) + self.symbols.bytes() + scratch())
    }

    /// The error for finding `token` in place of what was `expected`.
    pub fn expected(&self, expected: &str, token: Token) -> Diagnostic {
        if let Some(span) = self.empty_brackets(token) {
            return (self.source.error(span, "these brackets are empty")).with_help(
                "every function takes an argument: pass `(\\x. x)`, and bind it with `\\_.`",
            );
        }
        let text = quote(self.source.slice(token.span));
        let found = match token.kind {
            Kind::End => "the end of the input".into(),
            Kind::Let | Kind::In | Kind::Rec | Kind::Import => format!("the reserved word {text}"),
            _ => text,
        };
        let error = self
            .source
            .error(token.span, format!("expected {expected}, found {found}"));
        error.incomplete_if(token.kind == Kind::End)
    }

    /// The pair of brackets with nothing between them that `token` is one of.
    fn empty_brackets(&self, token: Token) -> Option<Span> {
        let at = (self.list)
            .partition_point(|other| other.span.range().start < token.span.range().start);
        let first = match token.kind {
            Kind::Open(_) => at,
            Kind::Close(_) => at.checked_sub(1)?,
            _ => return None,
        };
        let [open, close] = *self.list.get(first..)?.first_chunk()?;
        matches!((open.kind, close.kind), (Kind::Open(a), Kind::Close(b)) if a == b && a != '[')
            .then(|| Span::new(open.span.range().start, close.span.range().end))
    }

    /// The error for the bracket at `open`, when `token` came in place of its partner.
    pub fn unclosed(&self, open: Span, token: Token) -> Diagnostic {
        unclosed(
            self.source,
            open,
            (token.kind != Kind::End).then_some(token.span),
        )
    }

    /// The error for a token that nothing was waiting for.
    pub fn stray(&self, token: Token) -> Diagnostic {
        let text = quote(self.source.slice(token.span));
        let message = match token.kind {
            Kind::Close(_) => format!("this {text} closes no bracket"),
            Kind::In => format!("this {text} has no `let`"),
            _ => format!("unexpected {text}"),
        };
        self.source.error(token.span, message)
    }
}
