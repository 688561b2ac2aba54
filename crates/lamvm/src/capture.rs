//! Finds the step at which L's own substitution captures a free variable.

use crate::{Index, Substitution, Term, View};
use lamvm_core::l::{self, Side};

/// The nodes that the search visits at most, so that it never holds up the exit.
const BUDGET: u64 = 2_000_000;

/// A sentence for the user, if [simple substitution](Substitution::Simple) captures a free variable
/// within the first `beta` steps of `term`. Of a run that is too long to repeat, it says that it may.
pub fn explain_capture(term: &Term, beta: u64) -> Option<String> {
    const DEFINITION: &str = "that is the paper's definition; `--substitution full` avoids capture";
    let (mut term, mut work) = (term.clone(), 0_u64);
    for step in 1..=beta {
        if term.is_closed() {
            return None;
        }
        let path = l::redex(&term, Substitution::Simple)?;
        let redex = path
            .iter()
            .try_fold(&term, |s, side| Some(child(sides(s)?, *side)))?;
        let (function, argument) = sides(redex)?;
        let open_size = if argument.is_closed() {
            0
        } else {
            argument.size()
        };
        work = [path.len() as u64, function.size(), open_size]
            .into_iter()
            .fold(work, u64::saturating_add);
        if work > BUDGET {
            return Some(format!(
                "the term is open, so L's substitution may capture a free variable: {DEFINITION}"
            ));
        }
        if let Some(index) = captured(function, argument) {
            return Some(format!(
                "β-step {step} captures the free index {index} under a λ: {DEFINITION}"
            ));
        }
        term = l::step(&term, Substitution::Simple)?;
    }
    None
}

fn sides(term: &Term) -> Option<(&Term, &Term)> {
    match term.view() {
        View::App(function, argument) => Some((function, argument)),
        _ => None,
    }
}

fn child<'a>((function, argument): (&'a Term, &'a Term), side: Side) -> &'a Term {
    match side {
        Side::Function => function,
        Side::Argument => argument,
    }
}

/// The least free variable of `argument`, if `function` has its parameter under more binders than that.
fn captured(function: &Term, argument: &Term) -> Option<Index> {
    let View::Lam(body) = function.view() else {
        return None;
    };
    let least = *argument.free_variables().first()?;
    let mut is_captured = false;
    body.map_free(0, |n, depth| {
        is_captured |= n == Index(0) && depth > least.0;
        Term::var(Index(n.0 + depth))
    });
    is_captured.then_some(least)
}
