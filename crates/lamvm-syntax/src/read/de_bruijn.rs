//! Terms with de Bruijn indices: `λ λ 1 (λ 0)`.

use super::lexer;
use super::nodes::Nodes;
use super::token::{Kind, Token, Tokens};
use crate::chars::is_number;
use crate::diagnostic::quote;
use crate::text::Span;
use crate::{Diagnostic, Severity};
use lamvm_core::{Index, Term};

/// Whether the tokens have a lambda, and neither a name nor a dot.
pub(super) fn is_recognised(tokens: &Tokens) -> bool {
    let fits = |token: &Token| match token.kind {
        Kind::Word(word) => is_number(tokens.symbols.name(word)),
        Kind::Lambda
        | Kind::Dollar
        | Kind::Index(_)
        | Kind::Open(_)
        | Kind::Close(_)
        | Kind::Semicolon
        | Kind::End => true,
        _ => false,
    };
    tokens.list.iter().all(fits) && tokens.list.iter().any(|token| token.kind == Kind::Lambda)
}

/// Reads indices that count from `base`. With `digits`, each digit is an index of its own.
pub(super) fn read(
    tokens: &Tokens,
    base: u32,
    digits: bool,
) -> Result<(Term, Vec<Diagnostic>), Diagnostic> {
    let mut parser = Parser {
        tokens,
        open: Vec::new(),
        term: None,
        depth: 0,
        has_zero: false,
        first_free: None,
        nodes: Nodes::for_length(tokens.source.text().len()),
    };
    let mut previous = Kind::End;
    for (at, &token) in tokens.list.iter().enumerate() {
        parser.step()?;
        match token.kind {
            Kind::Word(word) if is_number(tokens.symbols.name(word)) => {
                let word = tokens.symbols.name(word);
                let width = if digits { 1 } else { word.len() };
                if width > 1 && word.starts_with('0') {
                    let error = tokens.source.error(token.span, "no index starts with 0");
                    return Err(error.with_help(DIGITS));
                }
                for start in (0..word.len()).step_by(width) {
                    parser.step()?;
                    parser.variable(&word[start..start + width], base, token.span)?;
                }
            }
            Kind::Index(n) => parser.variable(&n.to_string(), base, token.span)?,
            Kind::Lambda => {
                parser.depth += 1;
                parser.open.push((None, parser.term.take()));
            }
            // As in `λ.λ.1 0`.
            Kind::Dot | Kind::Times if previous == Kind::Lambda => {}
            Kind::Dollar if parser.term.is_some() => {
                parser.open.push((Some(token), parser.term.take()))
            }
            Kind::Open(_) => parser.open.push((Some(token), parser.term.take())),
            Kind::Close(_) => parser.close(token)?,
            Kind::Semicolon if tokens.list[at + 1].kind == Kind::End => {}
            Kind::End => parser.close(token)?,
            _ => return Err(tokens.expected("an index, a lambda or a bracket", token)),
        }
        previous = token.kind;
    }
    let note = parser
        .first_free
        .and_then(|span| parser.doubt(span, base, digits));
    let notes = note.into_iter().chain(second_line(tokens)).collect();
    Ok((parser.term.expect("the end closes a term"), notes))
}

/// A note, if a line looks like a term of its own.
fn second_line(tokens: &Tokens) -> Option<Diagnostic> {
    let mut brackets = 0_isize;
    let pair = tokens.list.windows(2).find(|pair| {
        match pair[0].kind {
            Kind::Open(_) => brackets += 1,
            Kind::Close(_) => brackets -= 1,
            _ => {}
        }
        brackets == 0 && pair[0].kind != Kind::Lambda && pair[1].indent == Some(0)
    })?;
    let note = tokens
        .source
        .error(pair[1].span, "this line goes on with the term before it");
    Some(
        note.with_help("`--each-line` takes every line as a term")
            .with_severity(Severity::Note),
    )
}

const DIGITS: &str = "put spaces between indices, or use `--letters` to read each digit as one";

struct Parser<'a> {
    tokens: &'a Tokens<'a>,
    /// Each open bracket, `$` or lambda (`None`), and the function that it is the argument of.
    open: Vec<(Option<Token>, Option<Term>)>,
    term: Option<Term>,
    depth: u32,
    has_zero: bool,
    first_free: Option<Span>,
    nodes: Nodes,
}

impl Parser<'_> {
    fn step(&self) -> Result<(), Diagnostic> {
        (self.tokens).step(|| size_of_val(&self.open[..]) + self.nodes.bytes())
    }

    fn variable(&mut self, digits: &str, base: u32, span: Span) -> Result<(), Diagnostic> {
        let index = lexer::index(self.tokens.source, span, digits, base)?;
        self.has_zero |= index == Index(0);
        if index.0 >= self.depth {
            self.first_free.get_or_insert(span);
        }
        self.term = Some(self.nodes.apply(self.term.take(), Term::var(index)));
        Ok(())
    }

    /// Ends the lambdas up to the bracket that `token` closes, or up to the start.
    fn close(&mut self, token: Token) -> Result<(), Diagnostic> {
        let mut term = self
            .term
            .take()
            .ok_or_else(|| match (self.open.last(), token.kind) {
                (Some((Some(open), _)), Kind::End) if open.kind != Kind::Dollar => {
                    self.tokens.unclosed(open.span, token)
                }
                _ => self.tokens.expected("a term", token),
            })?;
        self.term = Some(loop {
            self.step()?;
            match (self.open.pop(), token.kind) {
                (Some((None, function)), _) => {
                    self.depth -= 1;
                    let abstraction = self.nodes.lam(None, term);
                    term = self.nodes.apply(function, abstraction);
                }
                (Some((Some(open), function)), _) if open.kind == Kind::Dollar => {
                    term = self.nodes.apply(function, term)
                }
                (Some((Some(open), function)), Kind::Close(bracket))
                    if open.kind == Kind::Open(bracket) =>
                {
                    break self.nodes.apply(function, term);
                }
                (Some((Some(open), _)), _) => return Err(self.tokens.unclosed(open.span, token)),
                (None, Kind::End) => break term,
                (None, _) => return Err(self.tokens.stray(token)),
            }
        });
        Ok(())
    }

    /// A note, if the free index at `span` suggests that another reading was meant.
    fn doubt(&self, span: Span, base: u32, digits: bool) -> Option<Diagnostic> {
        let text = self.tokens.source.slice(span);
        let term = self.term.as_ref()?;
        let help = if text.len() > 1 && is_number(text) && !digits {
            DIGITS
        } else if base == 0 && !self.has_zero && term.bound() == 1 {
            "indices count from 0 here; if yours count from 1, use `--from debruijn1`"
        } else {
            return None;
        };
        let note = self
            .tokens
            .source
            .error(span, format!("the index {} is free", quote(text)));
        Some(note.with_help(help).with_severity(Severity::Note))
    }
}
