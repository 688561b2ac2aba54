//! The decompiler δ.

use super::{Program, SMALL, View};
use crate::DecompileError::Undefined;
use crate::{Budget, Decompiled, Term};
use rustc_hash::FxHashMap;
use std::marker::PhantomData;

/// Runs `p` over a stack of terms, whose top is its last element.
///
/// ```text
/// δ ret A                  = A
/// δ (var n; P) A           = δ P (n :: A)
/// δ (lam Q; P) A           = δ P (λs :: A)     if δ Q [] = [s]
/// δ (app; P) (t :: s :: A) = δ P (s t :: A)
/// ```
pub fn delta(p: &Program, mut stack: Vec<Term>, budget: &Budget) -> Decompiled<Vec<Term>> {
    Decompiler::new(budget).run(p, &mut stack, Ok)?;
    Ok(stack)
}

impl Program {
    /// The term `s` with `P ≫ s`, that is, with `δ P [] = [s]`.
    pub fn decompile(&self, budget: &Budget) -> Decompiled<Term> {
        Decompiler::single(delta(self, Vec::new(), budget)?)
    }
}

/// δ for several programs that share bodies.
pub(crate) struct Decompiler<'a> {
    budget: Budget,
    abstractions: FxHashMap<usize, Term>,
    /// The keys are addresses, so their programs must outlive the table.
    programs: PhantomData<&'a Program>,
}

impl<'a> Decompiler<'a> {
    pub(crate) fn new(budget: &Budget) -> Self {
        Decompiler {
            budget: *budget,
            abstractions: FxHashMap::default(),
            programs: PhantomData,
        }
    }

    /// The `s` of a stack `[s]`.
    pub(crate) fn single(mut stack: Vec<Term>) -> Decompiled<Term> {
        stack.pop().filter(|_| stack.is_empty()).ok_or(Undefined)
    }

    /// δ, with `map` applied to the variables and abstractions that `p` itself pushes.
    pub(crate) fn run(
        &mut self,
        p: &'a Program,
        stack: &mut Vec<Term>,
        mut map: impl FnMut(Term) -> Decompiled<Term>,
    ) -> Decompiled<()> {
        for command in p.commands() {
            self.budget.check()?;
            let term = match command {
                View::Ret => break,
                View::Var(n, _) => map(Term::var(n))?,
                View::Lam(q, _) => map(self.abstraction(q)?)?,
                View::App(_) => apply(stack, 0)?,
            };
            stack.push(term);
        }
        Ok(())
    }

    /// The term `λs` with `body ≫ s`.
    pub(crate) fn abstraction(&mut self, body: &'a Program) -> Decompiled<Term> {
        if let Some(known) = self.abstractions.get(&body.id()) {
            return Ok(known.clone());
        }
        // All bodies under way use one stack, and each owns the part above its `base`.
        let (mut stack, mut outer) = (Vec::new(), Vec::new());
        let (mut body, mut p, mut base) = (body, body, 0);
        loop {
            let term;
            (term, p) = match p.view() {
                View::Var(n, p) => (Term::var(n), p),
                View::App(p) => (apply(&mut stack, base)?, p),
                View::Lam(q, rest) => match self.abstractions.get(&q.id()) {
                    Some(known) => (known.clone(), rest),
                    None => {
                        outer.push((body, rest, base));
                        (body, p, base) = (q, q, stack.len());
                        continue;
                    }
                },
                View::Ret => {
                    self.budget.check()?;
                    let s = stack.pop().filter(|_| stack.len() == base);
                    let term = Term::named_lam(body.name().cloned(), s.ok_or(Undefined)?);
                    if body.size() > SMALL || body.0.is_shared() {
                        self.abstractions.insert(body.id(), term.clone());
                    }
                    let Some(resumed) = outer.pop() else {
                        return Ok(term);
                    };
                    (body, p, base) = resumed;
                    (term, p)
                }
            };
            stack.push(term);
        }
    }
}

fn apply(stack: &mut Vec<Term>, base: usize) -> Decompiled<Term> {
    match (stack.pop(), stack.pop()) {
        (Some(t), Some(s)) if stack.len() >= base => Ok(Term::app(s, t)),
        _ => Err(Undefined),
    }
}
