//! Tests a machine of your own against L: `cargo run --example own_machine`.
//!
//! The machine keeps a term in focus and a stack of what is around it. It comes in two versions,
//! and the checker finds out which one is right.

use lamvm_core::machine::{Label, Machine};
use lamvm_core::refinement::{Bounds, Counterexample, check_silent, counterexample};
use lamvm_core::{Budget, Decompiled, Index, Substitution, Term, View};

enum Frame {
    /// The focus is applied to this argument.
    Argument(Term),
    /// The function with this body waits for the value of the focus.
    Function(Term),
}

struct Ck {
    focus: Term,
    stack: Vec<Frame>,
    /// The mistake: it calls a function before it has evaluated the argument.
    hasty: bool,
}

impl Machine for Ck {
    type Rule = Label;

    fn step(&mut self) -> Option<Label> {
        let (focus, label) = match self.focus.view() {
            View::Var(_) => return None,
            View::App(s, t) => {
                self.stack.push(Frame::Argument(t.clone()));
                (s.clone(), Label::Tau)
            }
            View::Lam(body) => match self.stack.pop()? {
                Frame::Argument(t) if self.hasty => (body.subst(Index(0), &t), Label::Beta),
                Frame::Argument(t) => {
                    self.stack.push(Frame::Function(body.clone()));
                    (t, Label::Tau)
                }
                Frame::Function(s) => (s.subst(Index(0), &self.focus), Label::Beta),
            },
        };
        self.focus = focus;
        Some(label)
    }
}

/// The refinement: the term that a state stands for.
fn plug(state: &Ck, _: &Budget) -> Decompiled<Term> {
    let frames = state.stack.iter().rev();
    Ok(frames.fold(state.focus.clone(), |s, frame| match frame {
        Frame::Argument(t) => Term::app(s, t.clone()),
        Frame::Function(body) => Term::app(Term::lam(body.clone()), s),
    }))
}

/// Follows the machine for 50 β-steps on every closed term up to size 6.
fn search(hasty: bool) -> Option<Counterexample> {
    counterexample(6, |s| {
        let (focus, stack) = (s.clone(), Vec::new());
        let start = Ck {
            focus,
            stack,
            hasty,
        };
        check_silent(
            start,
            s.clone(),
            &plug,
            &Substitution::Simple,
            &Bounds::new(50),
        )
    })
}

fn main() {
    for (name, hasty) in [("careful", false), ("hasty", true)] {
        match search(hasty) {
            None => println!("{name}: no violation"),
            Some(found) => println!("{name}: {found}"),
        }
    }
}

#[test]
fn only_the_hasty_machine_is_caught() {
    use lamvm_core::refinement::Clause;
    assert_eq!(search(false), None);
    assert_eq!(
        search(true).unwrap().violation.clause,
        Clause::SimulatedBeta
    );
}
