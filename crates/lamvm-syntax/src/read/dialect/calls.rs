//! Python and JavaScript, which write a call as `f(a, b)` and have blocks of statements.
//!
//! | Written | Respelled |
//! |---|---|
//! | `f(a, b)`, `f()` | `f (a) (b)`, `f` applied to the identity |
//! | `lambda a, b: t`, `(a, b) => t` | `\a b. t` |
//! | `def f(a): BLOCK`, `function f(a) BLOCK` | `rec f a = (BLOCK)` |
//! | A block: `x = s`, then `return t` | `let rec x = s in t` |

use super::arity::Arities;
use super::respell::{CLOSE, Done, OPEN, Respeller};
use super::scan::{Class, Piece};
use crate::InputFormat;
use crate::read::token::Kind;
use crate::text::Span;
use rustc_hash::FxHashSet;

/// What a block is the body of.
#[derive(Clone, Copy)]
enum Owner<'a> {
    File,
    /// A `def` or `function` that is a statement.
    Declaration,
    Arrow,
    /// A `function` that is an expression, with its name if it has one.
    Function(Option<Piece<'a>>),
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Statement {
    Definition,
    Return,
    Bare,
}

struct Block<'a> {
    owner: Owner<'a>,
    start: Span,
    /// In Python, the indentation of its statements, unless they follow the colon.
    indent: Option<u16>,
    /// The indentation of the line that the statement started in.
    line: u16,
    statement: Option<Statement>,
    /// The other names of `a = b = t`, and the last.
    aliases: Vec<Piece<'a>>,
    /// The open brackets, with the call that each belongs to.
    brackets: Vec<(Span, Option<Call<'a>>)>,
    has_returned: bool,
}

#[derive(Clone, Copy)]
struct Call<'a> {
    /// The function, if it is only a name.
    callee: Option<Piece<'a>>,
    arguments: usize,
}

/// What the expression so far ends with.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Last {
    Nothing,
    Term,
    /// The block of an arrow, which cannot be called without brackets around the arrow.
    ArrowBlock,
}

struct Calls<'r, 'a> {
    text: &'r mut Respeller<'a>,
    is_python: bool,
    block: Block<'a>,
    outer: Vec<Block<'a>>,
    last: Last,
    /// The name that the expression so far ends with.
    callee: Option<Piece<'a>>,
    arities: Arities<'a>,
    /// The names of the `function` statements at the top.
    hoisted: FxHashSet<&'a str>,
}

pub(super) fn respell(text: &mut Respeller) -> Done {
    let first = text.peek(0);
    let mut calls = Calls {
        is_python: text.format() == InputFormat::Python,
        text,
        block: Block::new(Owner::File, first.span, first.indent),
        outer: Vec::new(),
        last: Last::Nothing,
        callee: None,
        arities: Arities::default(),
        hoisted: FxHashSet::default(),
    };
    loop {
        calls.text.step()?;
        let next = calls.text.peek(0);
        match calls.block.statement {
            Some(_) if calls.ends_statement(next) => calls.end_statement(next)?,
            Some(_) => calls.expression(next)?,
            None if next.class == Class::End && calls.outer.is_empty() => break,
            None if calls.ends_block(next) => calls.end_block(next)?,
            None => calls.start_statement(next)?,
        }
    }
    let warning = calls.arities.warning(calls.text.source);
    text.notes.extend(warning);
    Ok(())
}

impl<'a> Block<'a> {
    fn new(owner: Owner<'a>, start: Span, indent: Option<u16>) -> Block<'a> {
        Block {
            owner,
            start,
            indent,
            line: 0,
            statement: None,
            aliases: Vec::new(),
            brackets: Vec::new(),
            has_returned: false,
        }
    }
}

impl<'a> Calls<'_, 'a> {
    fn start_statement(&mut self, next: Piece<'a>) -> Done {
        self.block.line = next.indent.unwrap_or(self.block.line);
        if self.is_python && next.indent > self.block.indent {
            return Err(self
                .text
                .source
                .error(next.span, "this line is indented for no reason"));
        }
        // A string on its own is a comment: a docstring, or "use strict".
        let after = self.text.peek(1);
        let is_remark = next.class == Class::String
            && (after.indent.is_some() || matches!(after.text, ";" | ""));
        if is_remark || next.text.starts_with(';') || next.text == "export" && !self.is_python {
            self.text.take();
            return Ok(());
        }
        if self.block.has_returned {
            return Err(self.text.refuse(next.span, "a statement after `return`"));
        }
        let is_top = self.outer.is_empty();
        match (next.text, self.is_python) {
            ("def", true) | ("function", false) if after.text != "(" => {
                self.text.take();
                if is_top && !self.is_python && !self.hoisted.insert(after.text) {
                    return Err(self.text.refuse(after.span, "a second `function` of one name, which replaces the first even above itself,"));
                }
                self.head()?;
                self.text.expect("(")?;
                self.parameters(Some(after), ")")?;
                self.text.emit(next.span, &[Kind::Equals]);
                self.start_block(Owner::Declaration)
            }
            ("const" | "let" | "var", false) => {
                self.text.take();
                self.assignment()
            }
            ("return", _) if !is_top => {
                self.text.take();
                if after.indent.is_some() || matches!(after.text, ";" | "}") {
                    return Err(self
                        .text
                        .refuse(next.span, "a `return` without a value on its line"));
                }
                self.block.statement = Some(Statement::Return);
                Ok(())
            }
            // Without a keyword, JavaScript assigns to a variable of some other function.
            _ if self.at_assignment() && (is_top || self.is_python) => self.assignment(),
            _ if is_top => {
                self.block.statement = Some(Statement::Bare);
                Ok(())
            }
            _ if self.at_assignment() => Err(self.text.refuse(after.span, "an assignment (`=`)")),
            _ if next.class == Class::Name => {
                let what = format!(
                    "the statement `{:.40}…`, whose value is dropped,",
                    next.text
                );
                Err(self.text.refuse(next.span, &what))
            }
            _ => Err(self.text.unexpected(next, "a definition or `return`")),
        }
    }

    fn at_assignment(&self) -> bool {
        self.text.peek(0).class == Class::Name && self.text.peek(1).text == "="
    }

    /// Starts the definition of the name that comes next.
    fn head(&mut self) -> Done {
        let name = self.text.name()?;
        if !self.outer.is_empty() {
            self.text.emit(self.block.start, &[Kind::Let]);
        }
        self.text.emit(name.span, &[Kind::Rec]);
        self.text.emit_word(name);
        self.block.statement = Some(Statement::Definition);
        Ok(())
    }

    fn assignment(&mut self) -> Done {
        let is_chained = |text: &Respeller| {
            (0..4).all(|at| {
                if at % 2 == 0 {
                    text.peek(at).class == Class::Name
                } else {
                    text.peek(at).text == "="
                }
            })
        };
        while self.outer.is_empty() && is_chained(self.text) {
            self.block.aliases.push(self.text.take());
            self.text.take();
        }
        let name = self.text.peek(0);
        self.block.aliases.push(name);
        self.head()?;
        let equals = self.text.expect("=")?;
        self.text.emit(equals.span, &[Kind::Equals]);
        if !self.at_arrow() && !matches!(self.text.peek(0).text, "lambda" | "function") {
            self.arities.bind(name.text, None);
        }
        Ok(())
    }

    /// Passes on the parameters up to `closer`, of a function that may have a `name`.
    fn parameters(&mut self, name: Option<Piece<'a>>, closer: &str) -> Done {
        let parameters = self.text.parameters(Some(","), closer)?;
        self.bind(name, &parameters);
        Ok(())
    }

    fn bind(&mut self, name: Option<Piece<'a>>, parameters: &[&'a str]) {
        name.inspect(|name| self.arities.bind(name.text, Some(parameters.len())));
        parameters
            .iter()
            .for_each(|parameter| self.arities.bind(parameter, None));
    }

    fn ends_statement(&self, next: Piece) -> bool {
        let is_definition = self.block.statement == Some(Statement::Definition);
        // JavaScript goes on in the next line if it can.
        let goes_on = !self.is_python
            && (self.last == Last::Nothing || self.last == Last::Term && next.text == "(");
        self.block.brackets.is_empty()
            && (next.class == Class::End
                || next.text.starts_with(';')
                || !self.is_python
                    && (next.text == "}" && !self.outer.is_empty()
                        || next.text == "," && is_definition)
                || next.indent.is_some() && !goes_on && self.has_begun())
    }

    /// Whether the next piece is not itself the first piece of its statement.
    fn has_begun(&self) -> bool {
        self.last != Last::Nothing
            || self
                .text
                .list
                .last()
                .is_some_and(|token| token.kind != Kind::Semicolon)
    }

    fn end_statement(&mut self, next: Piece<'a>) -> Done {
        if std::mem::replace(&mut self.last, Last::Nothing) == Last::Nothing {
            let error = self
                .text
                .source
                .error(next.span, "expected an expression before this");
            return Err(error.incomplete_if(next.class == Class::End));
        }
        let statement = self.close_statement(next.span);
        if statement == Some(Statement::Definition) && !self.is_python && self.text.eat(",") {
            self.assignment()?;
        }
        Ok(())
    }

    fn close_statement(&mut self, span: Span) -> Option<Statement> {
        let statement = self.block.statement.take();
        match statement {
            Some(Statement::Return) => self.block.has_returned = true,
            _ if self.outer.is_empty() => self.text.emit(span, &[Kind::Semicolon]),
            _ => self.text.emit(span, &[Kind::In]),
        }
        if let Some(name) = self.block.aliases.pop() {
            for alias in std::mem::take(&mut self.block.aliases) {
                self.text.emit_word(alias);
                self.text.emit(alias.span, &[Kind::Equals]);
                self.text.emit_word(name);
                self.text.emit(span, &[Kind::Semicolon]);
            }
        }
        statement
    }

    fn start_block(&mut self, owner: Owner<'a>) -> Done {
        let start = self
            .text
            .expect(if self.is_python { ":" } else { "{" })?
            .span;
        let first = self.text.peek(0);
        if self.is_python && first.indent.is_some_and(|indent| indent <= self.block.line) {
            return Err(self
                .text
                .source
                .error(first.span, "expected an indented block"));
        }
        self.text.emit(start, &[OPEN]);
        let block = Block::new(owner, start, first.indent);
        self.outer.push(std::mem::replace(&mut self.block, block));
        Ok(())
    }

    fn ends_block(&self, next: Piece) -> bool {
        let is_outdented = next.indent.is_some()
            && (self.block.indent.is_none() || next.indent < self.block.indent);
        !self.outer.is_empty()
            && (next.class == Class::End
                || if self.is_python {
                    is_outdented
                } else {
                    next.text == "}"
                })
    }

    fn end_block(&mut self, next: Piece<'a>) -> Done {
        let start = self.block.start;
        if !self.is_python && !self.text.eat("}") {
            return Err(self.text.unclosed(start, next));
        }
        if !self.block.has_returned {
            let error = self
                .text
                .refuse(start, "a function that ends without `return`");
            return Err(error.incomplete_if(next.class == Class::End));
        }
        let owner = self.block.owner;
        self.block = self.outer.pop().expect("only a function's block ends");
        self.text.emit(next.span, &[CLOSE]);
        match owner {
            Owner::File | Owner::Declaration => _ = self.close_statement(next.span),
            Owner::Arrow => self.last = Last::ArrowBlock,
            Owner::Function(name) => {
                if let Some(name) = name {
                    self.text.emit(name.span, &[Kind::In]);
                    self.text.emit_word(name);
                }
                self.text.emit(next.span, &[CLOSE]);
                self.last = Last::Term;
            }
        }
        Ok(())
    }

    fn expression(&mut self, next: Piece<'a>) -> Done {
        let (span, bracket) = (next.span, self.block.brackets.last().copied());
        if self.last == Last::Nothing {
            return self.operand(next);
        }
        self.text.take();
        let callee = self.callee.take();
        match (next.text, bracket) {
            ("(", _) if self.last == Last::Term && self.text.eat(")") => {
                self.text.emit(span, &[Kind::Unit])
            }
            ("(", _) if self.last == Last::Term => self.open(
                span,
                Some(Call {
                    callee,
                    arguments: 1,
                }),
            ),
            (",", Some((_, Some(_)))) if self.text.peek(0).text == ")" => {}
            (",", Some((open, Some(mut call)))) => {
                call.arguments += 1;
                self.block.brackets.pop();
                self.block.brackets.push((open, Some(call)));
                self.text.emit(span, &[CLOSE, OPEN]);
                self.last = Last::Nothing;
            }
            (")", Some((_, call))) => {
                if let Some(Call {
                    callee: Some(callee),
                    arguments,
                }) = call
                {
                    self.arities.call(callee, arguments);
                }
                self.block.brackets.pop();
                self.text.emit(span, &[CLOSE]);
                self.last = Last::Term;
            }
            (")", None) => return Err(self.text.source.error(span, "this `)` closes no bracket")),
            ("" | ";" | "}", Some((open, _))) => return Err(self.text.unclosed(open, next)),
            (_, Some((open, _))) if next.indent.is_some() && next.class == Class::Name => {
                return Err(self.text.unclosed(open, next));
            }
            _ => return Err(self.text.unexpected(next, "`(` before an argument")),
        }
        Ok(())
    }

    fn open(&mut self, span: Span, call: Option<Call<'a>>) {
        self.block.brackets.push((span, call));
        self.text.emit(span, &[OPEN]);
        self.last = Last::Nothing;
    }

    /// Whether the parameters of an arrow come next.
    fn at_arrow(&self) -> bool {
        let rest = self.text.rest();
        let is_listed = |piece: &&Piece| piece.class == Class::Name || piece.text == ",";
        let length = match rest[0].text {
            "(" => 2 + rest[1..].iter().take_while(is_listed).count(),
            _ => 1,
        };
        !self.is_python
            && self.text.peek(length).text == "=>"
            && (length == 1 || rest[length - 1].text == ")")
    }

    fn operand(&mut self, next: Piece<'a>) -> Done {
        let span = next.span;
        self.callee = None;
        let is_value = self
            .text
            .list
            .last()
            .is_some_and(|token| token.kind == Kind::Equals);
        let name = self.block.aliases.last().copied().filter(|_| is_value);
        if self.at_arrow() {
            self.text.emit(span, &[Kind::Lambda]);
            match self.text.eat("(") {
                true => self.parameters(name, ")")?,
                false => {
                    let parameter = self.text.name()?;
                    self.text.emit_word(parameter);
                    self.bind(name, &[parameter.text]);
                }
            }
            let arrow = self.text.take();
            self.text.emit(arrow.span, &[Kind::Dot]);
            return match self.text.peek(0).text {
                "{" => self.start_block(Owner::Arrow),
                _ => Ok(()),
            };
        }
        self.text.take();
        match (next.text, self.is_python) {
            ("lambda", true) => {
                self.text.emit(span, &[Kind::Lambda]);
                self.parameters(name, ":")?;
                self.text.emit(span, &[Kind::Dot]);
            }
            ("function", false) => return self.function(span, name),
            ("(", _) if self.text.peek(0).text == ")" => {
                return Err(self.text.source.error(span, "these brackets are empty"));
            }
            ("(", _) => self.open(span, None),
            _ if next.class == Class::Name => {
                self.text.emit_word(next);
                self.callee = Some(next);
                self.last = Last::Term;
            }
            _ => return Err(self.text.unexpected(next, "an expression")),
        }
        Ok(())
    }

    /// A function that has a name may call itself by it: `(let rec f a = BLOCK in f)`.
    fn function(&mut self, span: Span, assigned: Option<Piece<'a>>) -> Done {
        let name = (self.text.peek(0).class == Class::Name).then(|| self.text.take());
        match name {
            Some(name) => {
                self.text.emit(span, &[OPEN, Kind::Let, Kind::Rec]);
                self.text.emit_word(name);
            }
            None => self.text.emit(span, &[OPEN, Kind::Lambda]),
        }
        self.text.expect("(")?;
        self.parameters(assigned, ")")?;
        self.text.emit(
            span,
            &[if name.is_some() {
                Kind::Equals
            } else {
                Kind::Dot
            }],
        );
        self.start_block(Owner::Function(name))
    }
}
