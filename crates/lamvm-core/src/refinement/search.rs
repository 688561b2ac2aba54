//! Finds small terms on which a check fails.

use super::{Verdict, Violation};
use crate::enumerate::ClosedTerms;
use crate::{Index, Substitution, Term, View, l};
use std::fmt;

/// A term, and the clause that fails on it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Counterexample {
    /// The term.
    pub term: Term,
    /// What goes wrong.
    pub violation: Violation,
}

impl fmt::Display for Counterexample {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "on {:?}, {}", self.term, self.violation)
    }
}

/// A smallest closed term on which `check` fails, among those with at most `max_size`
/// abstractions and applications.
pub fn counterexample(max_size: u32, check: impl Fn(&Term) -> Verdict) -> Option<Counterexample> {
    (ClosedTerms::up_to(max_size).iter()).find_map(|term| Counterexample::at(&term, &check))
}

impl Counterexample {
    /// The sizes that [`shrink`](Self::shrink) searches in full.
    pub const SEARCHED_SIZE: u32 = 6;

    /// The counterexample that `term` is, if `check` fails on it.
    pub fn at(term: &Term, check: impl Fn(&Term) -> Verdict) -> Option<Counterexample> {
        let (term, violation) = (term.clone(), check(term).err()?);
        Some(Counterexample { term, violation })
    }

    /// A smaller term on which the same clause fails. It is a smallest closed one if there is any
    /// up to [`SEARCHED_SIZE`](Self::SEARCHED_SIZE). Otherwise the term is simplified one place at
    /// a time, until that no longer works or 5,000 attempts are used up.
    pub fn shrink(mut self, check: impl Fn(&Term) -> Verdict) -> Counterexample {
        let (clause, bound) = (self.violation.clause, self.term.bound());
        let fails = |term: Term| {
            Counterexample::at(&term, &check).filter(|found| found.violation.clause == clause)
        };
        let small = ClosedTerms::up_to(Self::SEARCHED_SIZE);
        if let Some(found) = small.iter().find_map(fails) {
            return found;
        }
        let mut attempts = 0..5000;
        loop {
            let size = self.term.size();
            let found = simplifications(&self.term)
                .filter(|term| term.size() < size && term.bound() <= bound)
                .zip(&mut attempts)
                .find_map(|(term, _)| fails(term));
            match found {
                Some(found) => self = found,
                None => return self,
            }
        }
    }
}

/// `s` with a subterm replaced by something simpler or by its reduct, outermost first.
fn simplifications(s: &Term) -> impl Iterator<Item = Term> {
    const MAX_PLACES: usize = 2000;
    // Each place has its subterm, its parent, and whether it is the argument of that parent.
    let mut places = vec![(s.clone(), 0, false)];
    for parent in 0..MAX_PLACES {
        let Some((s, ..)) = places.get(parent).cloned() else {
            break;
        };
        match s.view() {
            View::Var(_) => {}
            View::Lam(body) => places.push((body.clone(), parent, false)),
            View::App(f, t) => {
                places.extend([(f.clone(), parent, false), (t.clone(), parent, true)])
            }
        }
    }
    (0..places.len()).flat_map(move |place| {
        let (s, zero) = (&places[place].0, Term::var(Index(0)));
        let mut simpler = vec![zero.clone(), Term::lam(zero)];
        match s.view() {
            View::Var(_) => simpler.clear(),
            View::Lam(body) => simpler.push(body.clone()),
            View::App(f, t) => simpler.extend([f.clone(), t.clone()]),
        }
        simpler.extend(l::step(s, Substitution::Full));
        let plugged = simpler.into_iter().map(|s| plug(&places, place, s));
        plugged.collect::<Vec<Term>>()
    })
}

fn plug(places: &[(Term, usize, bool)], mut place: usize, mut s: Term) -> Term {
    while place != 0 {
        let (_, parent, is_argument) = places[place];
        let around = &places[parent].0;
        s = match around.view() {
            View::App(f, _) if is_argument => Term::app(f.clone(), s),
            View::App(_, t) => Term::app(s, t.clone()),
            _ => Term::named_lam(around.name().cloned(), s),
        };
        place = parent;
    }
    s
}
