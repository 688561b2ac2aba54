//! The refinements of this crate's machines, ready to be checked.

use super::{Bounds, Outcome, Refinement, Verdict, check_silent, check_strict, check_top_down};
use crate::Substitution::{Full, Simple};
use crate::code::ListCode;
use crate::heap::InternedHeap;
use crate::machine::{Level, Machine, closure, flat, full_closure, full_heap, heap};
use crate::machine::{modern_secd, secd, stack, tail};
use crate::{Budget, OutOfMemory, Substitution, Term};

/// That one machine refines the one above it, and so can follow L.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Claim {
    /// The name of the machine.
    pub machine: &'static str,
    /// The name of what it refines.
    pub above: &'static str,
    /// The machine, or the one that it is a form of.
    pub level: Level,
    /// The calculus at the top.
    pub substitution: Substitution,
    check: fn(&Case<'_>) -> Result<Verdict, OutOfMemory>,
}

impl Claim {
    /// Whether the claim says anything about `term`.
    pub fn covers(&self, term: &Term) -> bool {
        term.is_closed() || self.level.takes_open_terms(self.substitution)
    }

    /// Tests every clause of the refinement at every step of the run on `term`, and then the
    /// top-down direction of its composition up to L.
    pub fn check(&self, term: &Term, bounds: &Bounds<'_>) -> Verdict {
        let case = Case {
            term,
            substitution: self.substitution,
            budget: Budget::new(bounds.max_memory),
            bounds,
        };
        (self.check)(&case).unwrap_or(Ok(Outcome::TOO_LARGE))
    }
}

struct Case<'a> {
    term: &'a Term,
    substitution: Substitution,
    budget: Budget,
    bounds: &'a Bounds<'a>,
}

type Start<A> = fn(&Term, &Budget) -> Result<A, OutOfMemory>;

impl Case<'_> {
    fn silent<A: Machine + Clone>(
        &self,
        start: Start<A>,
        to_term: impl Refinement<A, Above = Term>,
    ) -> Result<Verdict, OutOfMemory> {
        let (a, s) = (start(self.term, &self.budget)?, self.term.clone());
        let up = check_silent(a.clone(), s, &to_term, &self.substitution, self.bounds);
        Ok(up.and_then(|up| self.top_down(up, a, to_term)))
    }

    fn strict<A: Machine + Clone, B: Machine + PartialEq>(
        &self,
        (start, refinement): (Start<A>, impl Refinement<A, Above = B>),
        (start_above, to_term): (Start<B>, impl Refinement<B, Above = Term>),
    ) -> Result<Verdict, OutOfMemory> {
        let (a, b) = (
            start(self.term, &self.budget)?,
            start_above(self.term, &self.budget)?,
        );
        let up = check_strict(a.clone(), b, &refinement, self.bounds);
        Ok(up.and_then(|up| self.top_down(up, a, refinement.then(to_term))))
    }

    fn top_down<A: Machine>(
        &self,
        up: Outcome,
        a: A,
        to_term: impl Refinement<A, Above = Term>,
    ) -> Verdict {
        let down = check_top_down(
            a,
            self.term.clone(),
            &to_term,
            &self.substitution,
            self.bounds,
        )?;
        let cut = up.cut.max(down.cut);
        Ok(Outcome { cut, ..up })
    }
}

const fn claim(
    (machine, above): (&'static str, &'static str),
    (level, substitution): (Level, Substitution),
    check: fn(&Case<'_>) -> Result<Verdict, OutOfMemory>,
) -> Claim {
    Claim {
        machine,
        above,
        level,
        substitution,
        check,
    }
}

/// A machine's start, with its own decompilation or with the given one.
macro_rules! machine {
    ($state:ty) => {
        (<$state>::start as Start<$state>, <$state>::decompile)
    };
    ($state:ty, $to_term:expr) => {
        (<$state>::start as Start<$state>, $to_term)
    };
}

/// Every refinement between the machines of this crate.
pub const TOWER: &[Claim] = &[
    claim(("stack", "l"), (Level::Stack, Simple), |case| {
        case.silent(stack::State::start, stack::State::decompile)
    }),
    claim(("closure", "stack"), (Level::Closure, Simple), |case| {
        case.strict(machine!(closure::State), machine!(stack::State))
    }),
    claim(("heap", "closure"), (Level::Heap, Simple), |case| {
        case.strict(
            machine!(heap::State),
            machine!(closure::State, closure::State::term),
        )
    }),
    claim(
        ("heap (interned)", "closure"),
        (Level::Heap, Simple),
        |case| {
            let interned = machine!(heap::State<ListCode, InternedHeap>);
            case.strict(interned, machine!(closure::State, closure::State::term))
        },
    ),
    claim(("tail", "l"), (Level::Tail, Simple), |case| {
        case.silent(tail::State::start, tail::State::decompile)
    }),
    claim(("secd", "closure"), (Level::Secd, Simple), |case| {
        case.strict(
            machine!(secd::State),
            machine!(closure::State, closure::State::term),
        )
    }),
    claim(
        ("modern-secd", "secd"),
        (Level::ModernSecd, Simple),
        |case| {
            let above = machine!(
                secd::State,
                secd::State::decompile.then(closure::State::term)
            );
            case.strict(machine!(modern_secd::State), above)
        },
    ),
    claim(("flat", "stack"), (Level::Flat, Simple), |case| {
        case.strict(machine!(flat::State), machine!(stack::State))
    }),
    claim(
        ("closure (full)", "l (full)"),
        (Level::Closure, Full),
        |case| case.silent(full_closure::State::start, full_closure::State::decompile),
    ),
    claim(
        ("heap (full)", "closure (full)"),
        (Level::Heap, Full),
        |case| case.strict(machine!(full_heap::State), machine!(full_closure::State)),
    ),
];
