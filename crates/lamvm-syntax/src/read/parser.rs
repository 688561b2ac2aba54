//! A position in the tokens of a named program, and the binders that are in scope there.

use super::syntax::{BinderId, Op, Syntax};
use super::token::{Kind, Rebinding, Symbol, Token, Tokens};
use crate::chars::is_long;
use crate::diagnostic::quote;
use crate::literal::Fix;
use crate::text::Span;
use crate::{Diagnostic, InputFormat};

pub(super) struct Parser<'a> {
    pub tokens: &'a Tokens<'a>,
    pub ait: bool,
    pub at: usize,
    pub margin: u16,
    pub syntax: Syntax,
    /// For each symbol, the innermost binder of that name.
    visible: Vec<Option<BinderId>>,
    /// For each symbol, how many values of `let`s of that name the parser is inside.
    pub being_bound: Vec<u32>,
    /// The binders in scope, each with the one that it shadows.
    open: Vec<(BinderId, Option<BinderId>)>,
    /// For each binder, the token of its last use; 0 if it has none.
    last_use: Vec<u32>,
    /// For each symbol, the same outside its binders, and the last such use within a function.
    last_free: Vec<(u32, u32)>,
    /// For each symbol, the last statement so far that defines it, if names may be defined again.
    defined: Vec<Option<u32>>,
    /// The binder through which the innermost definition may name itself.
    itself: Option<BinderId>,
    pub spaced: bool,
}

/// The part of a definition or `let` binding before its value.
#[derive(Clone, Copy)]
pub(super) struct Head {
    pub name: Symbol,
    pub span: Span,
    parameters: u32,
    /// The combinator for a recursive binding, and the place of its binder's `Enter`.
    fix: Option<(Fix, u32)>,
    /// The [`Parser::itself`] of the definition around it.
    outer: Option<BinderId>,
}

impl<'a> Parser<'a> {
    pub fn new(tokens: &'a Tokens<'a>) -> Parser<'a> {
        // Definitions that are all indented, as in a quotation, are laid out from their own margin.
        let defines = tokens.list.iter().any(|token| token.kind == Kind::Equals);
        let indents = tokens.list.iter().filter_map(|token| token.indent);
        let margin = indents.chain(tokens.folded.margin).min();
        Parser {
            tokens,
            ait: tokens.format == InputFormat::Ait,
            at: 0,
            margin: margin.filter(|_| defines).unwrap_or(0),
            syntax: Syntax::default(),
            visible: tokens.symbols.table(None),
            being_bound: tokens.symbols.table(0),
            open: Vec::new(),
            last_use: Vec::new(),
            last_free: tokens.symbols.table((0, 0)),
            defined: tokens.symbols.table(None),
            itself: None,
            spaced: false,
        }
    }

    pub fn peek(&self) -> Token {
        self.tokens.list[self.at]
    }

    pub fn eat(&mut self, kind: Kind) -> bool {
        let found = self.peek().kind == kind;
        self.at += usize::from(found);
        found
    }

    pub fn emit(&mut self, op: Op) {
        self.syntax.ops.push(op);
    }

    /// Whether names and a defining sign come next, on one line.
    pub fn at_head(&self) -> bool {
        self.at_head_within(u16::MAX)
    }

    /// The same, where lines that are indented past `margin` count as the same line.
    pub fn at_head_within(&self, margin: u16) -> bool {
        let rest = &self.tokens.list[self.at..];
        let is_name = |token: &&Token| {
            matches!(token.kind, Kind::Word(_)) && token.indent.is_none_or(|indent| indent > margin)
        };
        match rest[0].kind {
            Kind::Rec => true,
            Kind::Word(_) => {
                rest[1 + rest[1..].iter().take_while(is_name).count()].kind == Kind::Equals
            }
            _ => false,
        }
    }

    /// Parses `rec name parameters =`, and goes under its binders.
    pub fn head(&mut self) -> Result<Head, Diagnostic> {
        let fix = if self.ait {
            Some(Fix::Y)
        } else {
            self.eat(Kind::Rec).then_some(Fix::Z)
        };
        let token = self.peek();
        let Kind::Word(name) = token.kind else {
            return Err(self.tokens.expected("a name to define", token));
        };
        self.at += 1;
        let fix = fix.map(|fix| (fix, self.syntax.ops.len() as u32));
        let outer = self.itself;
        if fix.is_some() {
            self.itself = Some(self.syntax.binders.len() as BinderId);
            self.enter(name);
        }
        let parameters = self.binders(u32::MAX, 1);
        if !self.eat(Kind::Equals) {
            return Err(self.tokens.expected("`=`", self.peek()));
        }
        Ok(Head {
            name,
            span: token.span,
            parameters,
            fix,
            outer,
        })
    }

    /// Leaves the binders of `head`, once its value has been parsed.
    pub fn close(&mut self, head: Head) {
        self.leave(head.parameters);
        self.itself = head.outer;
        let Some((fix, enter)) = head.fix else { return };
        let binder = self.pop_binder();
        // Only our own `rec` is tied whether or not the binding names itself.
        if self.tokens.format != InputFormat::Named && self.last_use[binder as usize] == 0 {
            self.syntax.ops[enter as usize] = Op::Skip;
        } else {
            self.syntax.ops.extend([Op::Lam(binder), Op::Fix(fix)]);
        }
    }

    /// Goes under the binders that come next, up to `most`. They stand after `beside` other names.
    pub fn binders(&mut self, most: u32, beside: u32) -> u32 {
        let (mut count, mut long) = (0, false);
        while let Kind::Word(name) = self.peek().kind
            && count < most
        {
            long = long || !self.spaced && is_long(self.tokens.symbols.name(name));
            self.enter(name);
            self.at += 1;
            count += 1;
        }
        self.spaced |= long && count + beside > 1;
        count
    }

    pub fn enter(&mut self, name: Symbol) {
        let binder = self.syntax.binders.len() as BinderId;
        self.syntax.binders.push(name);
        self.last_use.push(0);
        self.open
            .push((binder, self.visible[name.slot()].replace(binder)));
        self.emit(Op::Enter(binder));
    }

    pub fn leave(&mut self, count: u32) {
        for _ in 0..count {
            let binder = self.pop_binder();
            self.emit(Op::Lam(binder));
        }
    }

    fn pop_binder(&mut self) -> BinderId {
        let (binder, shadowed) = self.open.pop().expect("only an open binder is left");
        self.visible[self.syntax.binders[binder as usize].slot()] = shadowed;
        binder
    }

    pub fn is_bound(&self, name: Symbol) -> bool {
        self.visible[name.slot()].is_some()
    }

    /// The meaning of the word that has just been passed.
    pub fn variable(&mut self, name: Symbol, span: Span) -> Op {
        let mut binder = self.visible[name.slot()];
        let mut is_delayed = !self.open.is_empty();
        // Outside any function, the `x` of `x = f(x)` is still the old one.
        if self.tokens.rebinding == Rebinding::Late
            && let Some(&(innermost, shadowed)) = self.open.last()
            && Some(innermost) == self.itself
        {
            is_delayed = self.open.len() > 1;
            binder = if binder == self.itself {
                shadowed
            } else {
                binder
            };
        }
        if let Some(binder) = binder {
            self.last_use[binder as usize] = self.at as u32;
            return Op::Local(binder);
        }
        if self.being_bound[name.slot()] > 0 {
            self.syntax.self_references.push((name, span));
        }
        let (anywhere, delayed) = &mut self.last_free[name.slot()];
        *anywhere = self.at as u32;
        *delayed = if is_delayed { *anywhere } else { *delayed };
        match self.defined[name.slot()] {
            Some(statement) => Op::Earlier(statement, span),
            None => Op::Global(name, span),
        }
    }

    /// Takes note of the definition that is about to be the next statement.
    pub fn define(&mut self, head: Head) -> Result<(), Diagnostic> {
        if self.tokens.rebinding == Rebinding::Never {
            return Ok(());
        }
        let number = self.syntax.statements.len() as u32;
        let is_again = self.defined[head.name.slot()].replace(number).is_some();
        match self.last_free[head.name.slot()] {
            (_, used @ 1..) if is_again && self.tokens.rebinding == Rebinding::Late => {
                Err(self.changes(head.span, used))
            }
            _ => Ok(()),
        }
    }

    /// Refuses the local definition that comes next, if its name has been used since `block` began.
    pub fn check_local(&self, block: Span) -> Result<(), Diagnostic> {
        let [rec, token, ..] = self.tokens.list[self.at..] else {
            return Ok(());
        };
        let (Rebinding::Late, Kind::Rec, Kind::Word(name)) =
            (self.tokens.rebinding, rec.kind, token.kind)
        else {
            return Ok(());
        };
        let used = match self.visible[name.slot()] {
            Some(binder) => self.last_use[binder as usize],
            None => self.last_free[name.slot()].0,
        };
        if used > 0 && self.tokens.list[used as usize - 1].span.range().start > block.range().start
        {
            return Err(self.changes(token.span, used));
        }
        Ok(())
    }

    fn changes(&self, name: Span, used: u32) -> Diagnostic {
        let source = self.tokens.source;
        let message = format!(
            "this definition of {} may change what the name means above it",
            quote(source.slice(name))
        );
        (source.error(name, message))
            .at(
                source,
                self.tokens.list[used as usize - 1].span,
                "used here",
            )
            .with_help("give it a name of its own, or define it before its first use")
    }
}
