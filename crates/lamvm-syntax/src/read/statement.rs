//! The statements of a named program: imports, directives, definitions and bare terms.

use super::parser::Parser;
use super::syntax::{Statement, Syntax};
use super::token::{Kind, Symbol, Token, Tokens};
use crate::Diagnostic;
use crate::diagnostic::quote;

/// Parses a program in the named language or one of its dialects.
pub(super) fn parse(tokens: &Tokens) -> Result<Syntax, Diagnostic> {
    let mut parser = Parser::new(tokens);
    loop {
        match parser.peek().kind {
            Kind::End => return Ok(parser.syntax),
            Kind::Semicolon => parser.at += 1,
            Kind::Import => parser.import()?,
            Kind::Directive(name) => parser.directive(name)?,
            Kind::Word(name) if tokens.list[parser.at + 1].kind == Kind::Slash => {
                parser.syntax.declared.push(name);
                parser.at += 2;
            }
            _ => parser.statement()?,
        }
    }
}

impl Parser<'_> {
    fn import(&mut self) -> Result<(), Diagnostic> {
        loop {
            self.at += 1;
            let token = self.peek();
            let Kind::Path(path) = token.kind else {
                return Err(self
                    .tokens
                    .expected("the name of a module or a file", token));
            };
            self.syntax.imports.push((path, token.span));
            self.at += 1;
            if self.peek().kind != Kind::Comma {
                return self.end_of_line();
            }
        }
    }

    fn directive(&mut self, name: Symbol) -> Result<(), Diagnostic> {
        let (source, symbols) = (self.tokens.source, &self.tokens.symbols);
        let span = self.peek().span;
        let mut words = Vec::new();
        self.at += 1;
        while let Token {
            kind: Kind::Word(word),
            indent: None,
            ..
        } = self.peek()
        {
            words.push(word);
            self.at += 1;
        }
        match (&**symbols.name(name), &words[..]) {
            ("free", _) => self.syntax.declared.extend(words),
            ("numerals", [word]) if let Ok(numerals) = symbols.name(*word).parse() => {
                self.syntax.numerals = Some(numerals);
            }
            ("numerals", _) => {
                return Err(source.error(span, "`@numerals` takes `church`, `scott` or `binary`"));
            }
            ("brackets", [word]) if let Ok(brackets) = symbols.name(*word).parse() => {
                self.syntax.brackets = Some(brackets);
            }
            ("brackets", _) => {
                return Err(source.error(span, "`@brackets` takes `list` or `group`"));
            }
            _ => {
                let error = source.error(
                    span,
                    format!("unknown directive {}", quote(source.slice(span))),
                );
                return Err(
                    error.with_help("the directives are `@numerals`, `@brackets` and `@free`")
                );
            }
        }
        self.end_of_line()
    }

    fn end_of_line(&self) -> Result<(), Diagnostic> {
        match self.peek() {
            Token {
                kind: Kind::End | Kind::Semicolon,
                ..
            }
            | Token {
                indent: Some(_), ..
            } => Ok(()),
            token => Err(self.tokens.expected("`;` or the end of the line", token)),
        }
    }

    fn statement(&mut self) -> Result<(), Diagnostic> {
        let (first_token, first_op, span) = (self.at, self.syntax.ops.len(), self.peek().span);
        self.spaced = false;
        let head = if !self.ait && self.at_head_within(self.margin) {
            Some(self.head()?)
        } else {
            None
        };
        self.term()?;
        if let Some(head) = head {
            self.close(head);
            self.define(head)?;
        }
        self.syntax.statements.push(Statement {
            name: head.map(|head| head.name),
            span: head.map_or(span, |head| head.span),
            ops: first_op..self.syntax.ops.len(),
            tokens: first_token..self.at,
            spaced: self.spaced,
        });
        Ok(())
    }
}
