//! The binders of a lambda, and the dots that end them or a sentence.

use super::parser::Parser;
use super::token::{Kind, Token};
use crate::Diagnostic;

pub(super) const UNTYPED: &str = "the calculus is untyped: leave the type out";

impl Parser<'_> {
    /// Parses what follows a lambda up to its body, and returns the number of binders.
    pub fn lambda(&mut self) -> Result<u32, Diagnostic> {
        let count = self.binders(if self.ait { 1 } else { u32::MAX }, 0);
        let next = self.peek();
        if count == 0 {
            return Err(self.bad_binders("a name to bind"));
        }
        if self.eat(Kind::Dot) || self.eat(Kind::Times) {
            return Ok(count + self.dotted_binders(next));
        }
        if self.ait || count == 1 && next.kind == Kind::Lambda {
            return Ok(count);
        }
        Err(self.bad_binders("`.` or `->` after the binders"))
    }

    /// Goes under the further binders of `\a.b.c.a`, each of which ends in the same `dot`. A name
    /// that is in scope starts the body instead, unless the text has shown this style before.
    fn dotted_binders(&mut self, dot: Token) -> u32 {
        let (source, mut count) = (self.tokens.source, 0);
        loop {
            let rest = &self.tokens.list[self.at..];
            let new_name = |token: &Token| match token.kind {
                Kind::Word(name) if !self.syntax.dotted.is_empty() || !self.is_bound(name) => {
                    Some((name, token.span))
                }
                _ => None,
            };
            let length = rest.iter().map_while(new_name).count();
            // The second dot of `\x. f . g` composes.
            let is_apart = |token: Token| source.text()[..token.span.range().start].ends_with(' ');
            let is_dot = |token: Token| {
                token.kind == dot.kind
                    && source.slice(token.span) == source.slice(dot.span)
                    && is_apart(token) == is_apart(dot)
            };
            if length == 0
                || !is_dot(rest[length])
                || !matches!(source.slice(dot.span), "." | "·" | "．")
                || rest[1..=length].iter().any(|token| token.indent.is_some())
                || self.ends_sentence(self.at + length)
            {
                return count;
            }
            let names: Vec<_> = rest.iter().map_while(new_name).collect();
            self.syntax.dotted.extend(names);
            count += self.binders(u32::MAX, 0);
            self.at += 1;
        }
    }

    /// Whether the token at `at` is a full stop after a whole statement.
    pub fn ends_sentence(&self, at: usize) -> bool {
        let [stop, next, ..] = self.tokens.list[at..] else {
            return false;
        };
        self.tokens.source.slice(stop.span) == "."
            && stop.indent.is_none()
            && (next.kind == Kind::End || next.indent.is_some_and(|indent| indent <= self.margin))
    }

    /// The error for binders that lack `wanted`. It looks into a bracket, as in `fun (x : A) => x`.
    fn bad_binders(&self, wanted: &str) -> Diagnostic {
        let error = self.tokens.expected(wanted, self.peek());
        let mut ahead = self.tokens.list[self.at..].iter().map(|token| token.kind);
        if self.peek().kind == Kind::Open('[') {
            return error.with_help("for `λx[t]`, write `λx.(t)`");
        }
        match ahead.find(|kind| !matches!(kind, Kind::Open(_) | Kind::Word(_))) {
            Some(Kind::Colon) => {
                error.with_help(format!("{UNTYPED}, and end the binders with a dot"))
            }
            Some(Kind::Comma) => error.with_help("binders are separated by spaces: `\\x y. x`"),
            _ => error,
        }
    }
}
