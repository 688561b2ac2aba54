//! What is checked: the refinements of the tower, and the engines below it.

use lamvm::{Substitution, Term};
use lamvm_core::Engine;
use lamvm_core::refinement::{Bounds, Claim, Outcome, TOWER, Verdict, check_engine};

/// Starts an engine on a closed term.
type Load = fn(&Term) -> Box<dyn Engine>;

const CLOSED: &str = "the term is closed";

const ENGINES: &[(&str, Load)] = &[
    ("vm", |term| lamvm_vm::load(term).expect(CLOSED)),
    // Left to itself, the JIT would not compile a run as short as those that can be checked.
    #[cfg(feature = "jit")]
    ("jit", |term| {
        lamvm_jit::load(term, lamvm_jit::Mode::Stress).expect(CLOSED)
    }),
];

pub enum Subject {
    Machine(&'static Claim),
    /// It shows only its β-steps, and is compared with L after each.
    Engine(&'static str, Load),
}

impl Subject {
    pub fn all() -> Vec<Subject> {
        let engines = ENGINES
            .iter()
            .map(|&(name, load)| Subject::Engine(name, load));
        TOWER.iter().map(Subject::Machine).chain(engines).collect()
    }

    /// Its name, and that of what it is compared with.
    pub fn names(&self) -> (&'static str, &'static str) {
        match self {
            Subject::Machine(claim) => (claim.machine, claim.above),
            Subject::Engine(name, _) => (name, "l"),
        }
    }

    /// `None` if the term is open and the subject does not take such terms.
    pub fn check(&self, term: &Term, bounds: &Bounds<'_>) -> Option<Verdict> {
        match self {
            // Even to start can take long.
            _ if bounds.stop.is_some_and(|stop| stop()) => Some(Ok(Outcome::STOPPED)),
            Subject::Machine(claim) => claim.covers(term).then(|| claim.check(term, bounds)),
            Subject::Engine(_, load) => (term.is_closed())
                .then(|| check_engine(|| load(term), term, Substitution::Simple, bounds)),
        }
    }
}
