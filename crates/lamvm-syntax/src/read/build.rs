//! Runs the postfix code of a program, to give a term for each statement.
//!
//! A closed definition is built once and shared. One with free variables has other indices under
//! each number of binders, and is built once for each number at which it is used; shifting its
//! term instead would lose the sharing between the definitions that it uses in turn.

use super::nodes::Nodes;
use super::resolve::{Meaning, Resolved, names_itself, oversized};
use super::syntax::{Op, Syntax};
use super::token::{Symbol, Tokens};
use crate::Diagnostic;
use crate::diagnostic::quote;
use crate::literal::{self, Fix};
use crate::text::Span;
use lamvm_core::{Index, Term};
use rustc_hash::FxHashMap;

/// Bounds the work on further copies of open definitions.
const MAX_COPIED: usize = 5_000_000;

pub(super) fn build(
    tokens: &Tokens,
    syntax: &Syntax,
    resolved: &mut Resolved,
) -> Result<Vec<Term>, Diagnostic> {
    let mut builder = Builder {
        tokens,
        syntax,
        resolved,
        built: vec![None; syntax.statements.len()],
        started: vec![false; syntax.statements.len()],
        deeper: FxHashMap::default(),
        copied: 0,
        levels: vec![0; syntax.binders.len()],
        terms: Vec::new(),
        fix: None,
        nodes: Nodes::for_length(tokens.source.text().len()),
    };
    for statement in 0..syntax.statements.len() {
        if builder.built[statement].is_none() {
            builder.statement(statement)?;
        }
    }
    Ok(builder.built.into_iter().flatten().collect())
}

struct Builder<'a> {
    tokens: &'a Tokens<'a>,
    syntax: &'a Syntax,
    resolved: &'a mut Resolved,
    /// Each statement's term under no binder.
    built: Vec<Option<Term>>,
    started: Vec<bool>,
    /// The open ones under more.
    deeper: FxHashMap<(usize, u32), Term>,
    copied: usize,
    /// For each binder, how many are around it.
    levels: Vec<u32>,
    terms: Vec<Term>,
    fix: Option<Term>,
    nodes: Nodes,
}

/// A statement that is being built under `depth` binders, and its next operation.
struct Job {
    statement: usize,
    depth: u32,
    next: usize,
}

impl Builder<'_> {
    fn job(&mut self, statement: usize, depth: u32) -> Job {
        self.started[statement] = true;
        Job {
            statement,
            depth,
            next: self.syntax.statements[statement].ops.start,
        }
    }

    fn statement(&mut self, statement: usize) -> Result<(), Diagnostic> {
        let mut jobs = vec![self.job(statement, 0)];
        while let Some(mut job) = jobs.pop() {
            if let Some(needed) = self.resume(&mut job)? {
                jobs.extend([job, needed]);
                continue;
            }
            let term = self.pop();
            match job.depth {
                0 => self.built[job.statement] = Some(term),
                depth => _ = self.deeper.insert((job.statement, depth), term),
            }
        }
        Ok(())
    }

    fn pop(&mut self) -> Term {
        self.terms
            .pop()
            .expect("operands come before their operation")
    }

    /// Runs `job` to its end, or to a definition that must be built first.
    fn resume(&mut self, job: &mut Job) -> Result<Option<Job>, Diagnostic> {
        let syntax = self.syntax;
        for op in &syntax.ops[job.next..syntax.statements[job.statement].ops.end] {
            self.tokens.step(|| syntax.bytes() + self.nodes.bytes())?;
            let term = match *op {
                Op::Skip => None,
                Op::Enter(binder) => {
                    self.levels[binder as usize] = job.depth;
                    job.depth += 1;
                    None
                }
                Op::Lam(binder) => {
                    job.depth -= 1;
                    let name = self.tokens.symbols.name(syntax.binders[binder as usize]);
                    let body = self.pop();
                    Some(self.nodes.lam(Some(name), body))
                }
                Op::Local(binder) => Some(Term::var(Index(
                    job.depth - 1 - self.levels[binder as usize],
                ))),
                Op::Folded(number) => Some(self.tokens.folded.terms[number as usize].clone()),
                Op::Free(n, _) => Some(Term::var(Index(n + job.depth))),
                Op::Global(symbol, span) => match self.global(symbol, job.depth) {
                    Ok(term) => Some(term),
                    Err(statement) => return self.need(statement, job, span).map(Some),
                },
                Op::Earlier(statement, span) => match self.defined(statement as usize, job.depth) {
                    Ok(term) => Some(term),
                    Err(statement) => return self.need(statement, job, span).map(Some),
                },
                Op::Unit => Some(literal::unit()),
                Op::Text(symbol, span) => {
                    let literals = &mut self.resolved.literals;
                    let text = self.tokens.symbols.name(symbol);
                    self.tokens
                        .effort
                        .announce(literals.bytes_of_string(text))?;
                    let string = literals.string(text);
                    Some(
                        string.map_err(|limit| {
                            oversized(self.tokens, span, literals.numerals, limit)
                        })?,
                    )
                }
                Op::App => {
                    let (argument, function) = (self.pop(), self.pop());
                    Some(self.nodes.app(function, argument))
                }
                Op::Let(count) => {
                    let function = self.pop();
                    let values = self.terms.drain(self.terms.len() - count as usize..);
                    Some(values.fold(function, |s, value| self.nodes.app(s, value)))
                }
                Op::Fix(fix) => Some(Term::app(self.combinator(fix), self.pop())),
                Op::List(length) => {
                    let elements = self.terms.drain(self.terms.len() - length as usize..);
                    Some(self.resolved.literals.list(elements))
                }
            };
            self.terms.extend(term);
            job.next += 1;
        }
        Ok(None)
    }

    /// A program is in one dialect, so it has one combinator.
    fn combinator(&mut self, fix: Fix) -> Term {
        self.fix.get_or_insert_with(|| fix.term()).clone()
    }

    /// The term for a word under `depth` binders, or the statement that is needed for it.
    fn global(&self, symbol: Symbol, depth: u32) -> Result<Term, usize> {
        match self.resolved.meanings[symbol.slot()]
            .as_ref()
            .expect("every word was resolved")
        {
            Meaning::Free(n) => Ok(Term::var(Index(n.0 + depth))),
            Meaning::Term(term) => Ok(term.shift(depth)),
            &Meaning::Statement(statement) => self.defined(statement, depth),
        }
    }

    fn defined(&self, statement: usize, depth: u32) -> Result<Term, usize> {
        match &self.built[statement] {
            Some(term) if term.is_closed() || depth == 0 => Ok(term.clone()),
            _ => (self.deeper.get(&(statement, depth)).cloned()).ok_or(statement),
        }
    }

    fn need(&mut self, statement: usize, user: &Job, span: Span) -> Result<Job, Diagnostic> {
        let symbol = (self.syntax.statements[statement].name).expect("it was found by its name");
        let (source, name) = (self.tokens.source, || {
            quote(self.tokens.symbols.name(symbol))
        });
        if self.built[statement].is_some() {
            self.copied += self.syntax.statements[statement].ops.len();
            if self.copied > MAX_COPIED {
                let message = format!(
                    "{} has free variables, and the copies of such definitions pass the limit of {MAX_COPIED} nodes",
                    name()
                );
                return Err(source.error(span, message));
            }
            Ok(self.job(statement, user.depth))
        } else if !self.started[statement] {
            Ok(self.job(statement, 0))
        } else if statement == user.statement {
            Err(names_itself(self.tokens, symbol, span, ""))
        } else {
            let message = format!(
                "{} is defined in terms of itself, by way of other definitions",
                name()
            );
            Err((source.error(span, message))
                .at(
                    source,
                    self.syntax.statements[statement].span,
                    "the circle starts here",
                )
                .with_help(
                    "recursion is tied for one function only: pass it to the others as an argument",
                ))
        }
    }
}
