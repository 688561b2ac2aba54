//! Terms as Coq writes them: `app (lam (var 0)) (lam #0)`.
//!
//! The usual coercions hold: a number is a variable, and a term may be applied to a term. A text
//! may be a bare term, the answer of `Compute`, or a series of `Definition`s.
//!
//! The Coq Library of Undecidability Proofs has had two notations for an abstraction, and both are
//! read: `(λ s)` for `lam s`, and `λ x y, s` with names.

use super::nodes::Nodes;
use super::token::{Kind, Symbol, Token, Tokens};
use super::{Entry, lexer};
use crate::chars::is_number;
use crate::diagnostic::quote;
use crate::{Diagnostic, InputFormat, Scope};
use lamvm_core::{Index, Term};

pub(super) fn read(tokens: &Tokens, earlier: &Scope) -> Result<Entry, Diagnostic> {
    let mut parser = Parser {
        tokens,
        earlier,
        at: 0,
        levels: tokens.symbols.table(Vec::new()),
        binders: Vec::new(),
        last_name: 0,
        entry: Entry::of(None, InputFormat::Coq),
        nodes: Nodes::for_length(tokens.source.text().len()),
    };
    let (mut bare, mut defined) = (None, None);
    while parser.peek().kind != Kind::End {
        match parser.word() {
            Some("From" | "Require" | "Import" | "Export" | "Open" | "Set") => {
                while !matches!(parser.peek().kind, Kind::Dot | Kind::End) {
                    parser.at += 1;
                }
            }
            Some("Definition" | "Example") => defined = Some(parser.definition()?),
            word => {
                let has_prefix =
                    matches!(word, Some("Compute" | "Check")) || parser.peek().kind == Kind::Equals;
                parser.at += usize::from(has_prefix);
                bare = Some(parser.term()?);
            }
        }
        match parser.peek() {
            Token {
                kind: Kind::End, ..
            } => {}
            Token {
                kind: Kind::Dot | Kind::Semicolon,
                ..
            } => parser.at += 1,
            token => return Err(tokens.stray(token)),
        }
    }
    let term = parser.entry.scope.get("main").cloned().or(bare).or(defined);
    Ok(Entry {
        term,
        ..parser.entry
    })
}

#[derive(Clone, Copy)]
enum Constructor {
    Var,
    App,
    Lam,
    Successor,
    /// What makes a term of the notation with names.
    Convert,
}

enum Value {
    Number(Index),
    Term(Term),
    Constructor(Constructor),
}

enum Open {
    Bracket(Token),
    /// So many binders, whose body reaches as far as it can.
    Lambda(Token, usize),
}

struct Parser<'a> {
    tokens: &'a Tokens<'a>,
    earlier: &'a Scope,
    /// For each symbol, the levels of the binders of that name.
    levels: Vec<Vec<usize>>,
    /// The binders in scope that a λ opened.
    binders: Vec<Option<Symbol>>,
    /// Where the last bound name was used.
    last_name: usize,
    at: usize,
    entry: Entry,
    nodes: Nodes,
}

impl<'a> Parser<'a> {
    fn peek(&self) -> Token {
        self.tokens.list[self.at]
    }

    fn word(&self) -> Option<&'a str> {
        match self.peek().kind {
            Kind::Word(word) => Some(self.tokens.symbols.name(word)),
            _ => None,
        }
    }

    fn definition(&mut self) -> Result<Term, Diagnostic> {
        self.at += 1;
        let name = self
            .word()
            .ok_or_else(|| self.tokens.expected("a name to define", self.peek()))?;
        self.at += 1;
        self.skip_type();
        if self.peek().kind != Kind::Equals {
            let error = self.tokens.expected("`:=`", self.peek());
            return Err(
                error.with_help("only definitions of terms are read, which have no parameters")
            );
        }
        self.at += 1;
        let term = self.term()?;
        self.entry.scope.define(name.into(), term.clone());
        self.entry.defined.push(name.into());
        Ok(term)
    }

    fn skip_type(&mut self) {
        if self.peek().kind == Kind::Colon {
            self.at += 1;
            self.at += usize::from(self.word().is_some());
        }
    }

    /// Skips `Eval cbv in` and its like, which change no term.
    fn skip_eval(&mut self) {
        if self.word() == Some("Eval") && self.entry.scope.get("Eval").is_none() {
            let rest = &self.tokens.list[self.at..];
            let end = rest
                .iter()
                .position(|token| matches!(token.kind, Kind::In | Kind::Dot));
            self.at += end
                .filter(|&end| rest[end].kind == Kind::In)
                .map_or(0, |end| end + 1);
        }
    }

    /// Goes under the binders after a λ, and gives their number.
    fn enter(&mut self) -> usize {
        let rest = &self.tokens.list[self.at + 1..];
        let name = |token: &Token| match token.kind {
            Kind::Word(name) => Some(name),
            _ => None,
        };
        let mut names: Vec<_> = rest.iter().map_while(name).map(Some).collect();
        let end = rest[names.len()];
        let is_arrow = end.kind == Kind::Dot && self.tokens.source.slice(end.span) != ".";
        if !names.is_empty() && (end.kind == Kind::Comma || is_arrow) {
            self.at += names.len() + 1;
        } else {
            names = vec![None];
        }
        for &name in &names {
            name.inspect(|name| self.levels[name.slot()].push(self.binders.len()));
            self.binders.push(name);
        }
        names.len()
    }

    fn leave(&mut self, count: usize, mut body: Term) -> Term {
        for name in self
            .binders
            .split_off(self.binders.len() - count)
            .into_iter()
            .rev()
        {
            name.and_then(|name| self.levels[name.slot()].pop());
            body = (self.nodes).lam(name.map(|name| self.tokens.symbols.name(name)), body);
        }
        body
    }

    fn term(&mut self) -> Result<Term, Diagnostic> {
        self.skip_eval();
        let first = self.peek();
        // The values so far, and all that is open with the number of values before it.
        let mut values: Vec<(Value, Token)> = Vec::new();
        let mut open: Vec<(Open, usize)> = Vec::new();
        loop {
            let lists = size_of_val(&values[..]) + size_of_val(&open[..]);
            self.tokens.step(|| lists + self.nodes.bytes())?;
            self.skip_type();
            let token = self.peek();
            match (token.kind, self.word(), open.last()) {
                (Kind::Lambda, ..) | (_, Some("fun"), _) => {
                    open.push((Open::Lambda(token, self.enter()), values.len()))
                }
                (Kind::Word(name), ..) if let Some(level) = self.levels[name.slot()].last() => {
                    let index = Index((self.binders.len() - 1 - level) as u32);
                    self.last_name = token.span.range().start;
                    values.push((Value::Term(Term::var(index)), token));
                }
                (_, Some(word), _) => values.push((self.atom(word, token)?, token)),
                (Kind::Index(n), ..) => values.push((Value::Term(Term::var(Index(n))), token)),
                (Kind::Open(_), ..) => open.push((Open::Bracket(token), values.len())),
                (.., Some(&(Open::Lambda(lambda, count), start))) => {
                    open.pop();
                    let body = self.apply(values.drain(start..))?;
                    let body = self.to_term((body, lambda))?;
                    values.push((Value::Term(self.leave(count, body)), lambda));
                    continue;
                }
                (Kind::Close(kind), _, Some(&(Open::Bracket(bracket), start)))
                    if bracket.kind == Kind::Open(kind) =>
                {
                    open.pop();
                    let value = self.apply(values.drain(start..))?;
                    values.push((value, bracket));
                }
                (.., Some((Open::Bracket(bracket), _))) => {
                    return Err(self.tokens.unclosed(bracket.span, token));
                }
                (Kind::Close(_), ..) => return Err(self.tokens.stray(token)),
                _ => {
                    let value = self.apply(values.drain(..))?;
                    return self.to_term((value, first));
                }
            }
            self.at += 1;
        }
    }

    fn atom(&self, word: &str, token: Token) -> Result<Value, Diagnostic> {
        let source = self.tokens.source;
        Ok(match word {
            _ if let Some(term) = self.entry.scope.get(word) => Value::Term(term.clone()),
            "var" | "Var" => Value::Constructor(Constructor::Var),
            "app" | "App" => Value::Constructor(Constructor::App),
            "lam" | "Lam" | "lambda" => Value::Constructor(Constructor::Lam),
            "convert" | "L_HOAS" => Value::Constructor(Constructor::Convert),
            "S" => Value::Constructor(Constructor::Successor),
            "O" => Value::Number(Index(0)),
            _ if is_number(word) => Value::Number(lexer::index(source, token.span, word, 0)?),
            _ if let Some(term) = self.earlier.get(word).filter(|term| term.is_closed()) => {
                Value::Term(term.clone())
            }
            _ => {
                return Err(self
                    .tokens
                    .expected("`app`, `lam`, `var` or a defined name", token));
            }
        })
    }

    /// Applies the first of `values` to the others.
    fn apply(
        &mut self,
        mut values: impl ExactSizeIterator<Item = (Value, Token)>,
    ) -> Result<Value, Diagnostic> {
        let (mut head, token) = values
            .next()
            .ok_or_else(|| self.tokens.expected("a term", self.peek()))?;
        if let Value::Constructor(constructor) = head {
            let mut argument = || {
                values
                    .next()
                    .ok_or_else(|| self.too_few(constructor, token))
            };
            head = match constructor {
                Constructor::Var => Value::Term(Term::var(self.to_number(argument()?, 0)?)),
                Constructor::Successor => Value::Number(self.to_number(argument()?, 1)?),
                Constructor::Convert => argument()?.0,
                Constructor::Lam
                    if self.last_name > token.span.range().start && !self.binders.is_empty() =>
                {
                    let message =
                        "a name is used under this `lam`, which does not count its binder";
                    return Err(self.tokens.source.error(token.span, message));
                }
                Constructor::Lam => {
                    let body = self.to_term(argument()?)?;
                    Value::Term(self.nodes.lam(None, body))
                }
                Constructor::App => {
                    let (s, t) = (self.to_term(argument()?)?, self.to_term(argument()?)?);
                    Value::Term(self.nodes.app(s, t))
                }
            };
        }
        values.try_fold(head, |function, argument| {
            let (s, t) = (self.to_term((function, token))?, self.to_term(argument)?);
            Ok(Value::Term(self.nodes.app(s, t)))
        })
    }

    fn to_term(&self, (value, token): (Value, Token)) -> Result<Term, Diagnostic> {
        match value {
            Value::Term(term) => Ok(term),
            Value::Number(n) => Ok(Term::var(n)),
            Value::Constructor(constructor) => {
                Err((self.too_few(constructor, token).incomplete_if(false))
                    .with_help("an argument that has arguments needs brackets: `lam (var 0)`"))
            }
        }
    }

    fn to_number(&self, (value, token): (Value, Token), plus: u32) -> Result<Index, Diagnostic> {
        match value {
            Value::Number(n) if Index(n.0 + plus) <= Index::MAX => Ok(Index(n.0 + plus)),
            _ => Err(self
                .tokens
                .expected(&format!("a number up to {}", Index::MAX), token)),
        }
    }

    fn too_few(&self, constructor: Constructor, token: Token) -> Diagnostic {
        let needs = match constructor {
            Constructor::Var | Constructor::Successor => "a number",
            Constructor::Lam | Constructor::Convert => "a term",
            Constructor::App => "two terms",
        };
        let message = format!(
            "{} takes {needs}",
            quote(self.tokens.source.slice(token.span))
        );
        self.tokens
            .source
            .error(token.span, message)
            .incomplete_if(self.peek().kind == Kind::End)
    }
}
