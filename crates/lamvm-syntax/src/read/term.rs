//! The terms of a named program, parsed with an explicit stack of what is still open.

use super::lambda::UNTYPED;
use super::parser::{Head, Parser};
use super::syntax::{Op, Single};
use super::token::{Kind, Symbol, Token};
use crate::Diagnostic;
use crate::text::Span;

#[derive(Clone, Copy)]
enum Open {
    /// A bracket with its token, and the elements so far if it is that of a list.
    Bracket(char, u32, u32),
    /// The value of a binding, with the place of its `let`.
    Binding(Head, Span),
    /// A binding whose name comes into scope only with that of the next.
    Parallel(Symbol),
    /// The body of so many binders, which reaches as far as it can. What follows `$` has none.
    Lambda(u32),
    /// The body of so many bindings, which does too.
    LetBody(u32),
    /// What follows `·`, up to the next one.
    Factor,
}

#[derive(Default)]
struct Nesting {
    /// Each with whether it is an argument.
    stack: Vec<(Open, bool)>,
    /// How many of them wait for a closing token.
    brackets: usize,
    /// Whether the innermost has a term so far.
    has_term: bool,
}

impl Nesting {
    fn push(&mut self, open: Open) {
        self.brackets += usize::from(matches!(open, Open::Bracket(..) | Open::Binding(..)));
        self.stack.push((open, std::mem::take(&mut self.has_term)));
    }

    fn pop(&mut self) -> Option<Open> {
        let (open, has_term) = self.stack.pop()?;
        self.brackets -= usize::from(matches!(open, Open::Bracket(..) | Open::Binding(..)));
        self.has_term = has_term;
        Some(open)
    }
}

impl Parser<'_> {
    /// Parses a term up to the end of its statement.
    pub fn term(&mut self) -> Result<(), Diagnostic> {
        let (first, mut nesting) = (self.at, Nesting::default());
        loop {
            (self.tokens).step(|| self.syntax.bytes() + size_of_val(&nesting.stack[..]))?;
            let token = self.peek();
            let breaks = self.at > first && self.breaks_line(token, &nesting);
            if (breaks || !self.start_operand(token, &mut nesting)?)
                && self.finish_operand(token, breaks, &mut nesting)?
            {
                return Ok(());
            }
        }
    }

    /// Whether `token` starts a line that does not go on with the term before it.
    fn breaks_line(&self, token: Token, nesting: &Nesting) -> bool {
        let Some(indent) = token.indent.filter(|_| !self.ait) else {
            return false;
        };
        let continues = matches!(
            token.kind,
            Kind::Close(_) | Kind::In | Kind::Dot | Kind::Times | Kind::Dollar | Kind::Equals
        );
        self.at_head()
            || indent <= self.margin && nesting.brackets == 0 && nesting.has_term && !continues
    }

    /// Takes `token` if a term can start with it.
    fn start_operand(&mut self, token: Token, nesting: &mut Nesting) -> Result<bool, Diagnostic> {
        self.at += 1;
        let atom = match token.kind {
            Kind::Word(name) => self.variable(name, token.span),
            Kind::Index(n) => Op::Free(n, token.span),
            Kind::Unit => Op::Unit,
            Kind::Folded(number) => Op::Folded(number),
            Kind::Text(text) => Op::Text(text, token.span),
            Kind::Open('[') if self.eat(Kind::Close('[')) => Op::List(0),
            other => {
                match other {
                    Kind::Open(bracket) => {
                        nesting.push(Open::Bracket(bracket, self.at as u32 - 1, 0));
                    }
                    Kind::Dollar if nesting.has_term => nesting.push(Open::Lambda(0)),
                    Kind::Times if nesting.has_term => {
                        if let Some((Open::Factor, _)) = nesting.stack.last() {
                            nesting.pop();
                            self.operand(nesting);
                        }
                        nesting.push(Open::Factor);
                    }
                    Kind::Lambda => nesting.push(Open::Lambda(self.lambda()?)),
                    Kind::Let => nesting.push(self.binding(token.span)?),
                    _ => {
                        self.at -= 1;
                        return Ok(false);
                    }
                }
                return Ok(true);
            }
        };
        self.emit(atom);
        self.operand(nesting);
        Ok(true)
    }

    /// Applies the term so far, if there is one, to the operand that has just ended.
    fn operand(&mut self, nesting: &mut Nesting) {
        if std::mem::replace(&mut nesting.has_term, true) {
            self.emit(Op::App);
        }
    }

    fn binding(&mut self, keyword: Span) -> Result<Open, Diagnostic> {
        self.check_local(keyword)?;
        let head = self.head()?;
        self.being_bound[head.name.slot()] += 1;
        self.syntax.let_names.push(head.name);
        Ok(Open::Binding(head, keyword))
    }

    /// Closes what `token` ends, and returns whether that is the whole term.
    fn finish_operand(
        &mut self,
        token: Token,
        breaks: bool,
        nesting: &mut Nesting,
    ) -> Result<bool, Diagnostic> {
        if !nesting.has_term {
            return Err(self.missing_term(token, breaks, nesting));
        }
        loop {
            match nesting.pop() {
                None if breaks || matches!(token.kind, Kind::End | Kind::Semicolon) => {
                    return Ok(true);
                }
                None if self.ends_sentence(self.at) => return Ok(self.eat(Kind::Dot)),
                None => return Err(self.stray(token)),
                Some(Open::Factor | Open::Parallel(_)) => {}
                Some(Open::Lambda(count)) => self.leave(count),
                Some(Open::LetBody(count)) => {
                    self.leave(count);
                    self.emit(Op::Let(count));
                }
                Some(Open::Bracket(bracket, start, elements)) => {
                    self.close_bracket(bracket, start, elements + 1, nesting)?;
                    return Ok(false);
                }
                Some(Open::Binding(head, keyword)) => {
                    self.close_binding(head, keyword, breaks, nesting)?;
                    return Ok(false);
                }
            }
            self.operand(nesting);
        }
    }

    fn close_bracket(
        &mut self,
        bracket: char,
        start: u32,
        elements: u32,
        nesting: &mut Nesting,
    ) -> Result<(), Diagnostic> {
        let span = self.tokens.list[start as usize].span;
        let comma = bracket == '[' && self.eat(Kind::Comma);
        if self.eat(Kind::Close(bracket)) {
            if bracket == '[' && elements == 1 && !comma {
                let next = self.peek();
                let goes_on =
                    next.indent.is_none_or(|indent| indent > self.margin) || nesting.brackets > 0;
                let is_applied = !nesting.has_term && next.kind.starts_term() && goes_on;
                self.syntax.singles.push(Single {
                    op: self.syntax.ops.len(),
                    span,
                    is_atom: self.at == start as usize + 3,
                    is_whole: !nesting.has_term && !is_applied && nesting.stack.is_empty(),
                    is_applied,
                });
            }
            if bracket == '[' {
                self.emit(Op::List(elements));
            }
            self.operand(nesting);
        } else if comma {
            nesting.push(Open::Bracket(bracket, start, elements));
        } else {
            return Err(match self.peek() {
                token @ Token {
                    kind: Kind::Dot | Kind::Comma | Kind::Colon | Kind::Equals,
                    ..
                } => self.stray(token),
                token => self.tokens.unclosed(span, token),
            });
        }
        Ok(())
    }

    fn close_binding(
        &mut self,
        head: Head,
        keyword: Span,
        breaks: bool,
        nesting: &mut Nesting,
    ) -> Result<(), Diagnostic> {
        self.being_bound[head.name.slot()] -= 1;
        self.close(head);
        if self.eat(Kind::And) {
            nesting.push(Open::Parallel(head.name));
            nesting.push(self.binding(keyword)?);
            return Ok(());
        }
        let mut names = vec![head.name];
        while let Some(&(Open::Parallel(name), _)) = nesting.stack.last() {
            nesting.pop();
            names.push(name);
        }
        names.iter().rev().for_each(|name| self.enter(*name));
        nesting.push(Open::LetBody(names.len() as u32));
        let separated = self.eat(Kind::Semicolon) || breaks;
        if self.eat(Kind::In) {
            return Ok(());
        }
        if separated && (self.at_head() || self.ait && self.peek().kind != Kind::End) {
            nesting.push(self.binding(keyword)?);
            return Ok(());
        }
        let error = self.tokens.expected("`in`", self.peek());
        Err(error.at(self.tokens.source, keyword, "for this `let`"))
    }

    fn missing_term(&self, token: Token, breaks: bool, nesting: &Nesting) -> Diagnostic {
        match (token.kind, nesting.stack.last()) {
            (Kind::End, Some(&(Open::Bracket(_, start, _), _))) => {
                (self.tokens).unclosed(self.tokens.list[start as usize].span, token)
            }
            (Kind::Close(_), None) => self.tokens.stray(token),
            _ if breaks => {
                let end = self.tokens.list[self.at - 1].span.range().end;
                (self.tokens.source).error(
                    Span::new(end, end),
                    "expected a term before the next definition",
                )
            }
            _ => self.tokens.expected("a term", token),
        }
    }

    fn stray(&self, token: Token) -> Diagnostic {
        let error = self.tokens.stray(token);
        match token.kind {
            Kind::Equals => error.with_help(
                "a definition starts a line or follows a `;`, and has only names before its `=`: `f x y = t`",
            ),
            Kind::Dot if self.tokens.source.slice(token.span) == "." => error
                .with_help("a dot ends the binders of a lambda, and a further one needs its own: `\\x. \\x. x`")
                .with_help("to compose functions, `import combinators` and write `compose f g`"),
            Kind::Dot => error.with_help("an arrow ends the binders of a lambda: `\\x -> x`"),
            Kind::Colon => error.with_help(UNTYPED),
            Kind::Comma => error
                .with_help("arguments are separated by spaces, `f x y`, and a list is `[x, y]`"),
            _ => error,
        }
    }
}
