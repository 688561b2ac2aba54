//! The checker can fail: each of these machines has one fault, and is caught with its clause.

use crate::support::{any, read};
use lamvm_core::Substitution::Simple;
use lamvm_core::closure::Closure;
use lamvm_core::generate::Generator;
use lamvm_core::machine::closure::State;
use lamvm_core::machine::{Label, Level, Machine, stack};
use lamvm_core::program::{Program, View};
use lamvm_core::refinement::{Bounds, Clause, Counterexample, Verdict, counterexample};
use lamvm_core::refinement::{check_engine, check_silent, check_strict, check_top_down};
use lamvm_core::{Budget, Index, List, Term, l};

#[derive(Clone, Copy, Debug, PartialEq)]
enum Fault {
    None,
    SwappedArguments,
    CallersEnvironment,
    IndexOffByOne,
    TauLoop,
    EarlyHalt,
    DroppedBetaLabel,
    SpuriousBetaLabel,
    WrongStart,
    /// It shows only in runs that are longer than those of small terms.
    DeepStackLosesAFrame,
}

/// The closure machine with a fault.
struct Wrong(State, Fault);

impl Wrong {
    fn start(s: &Term, fault: Fault) -> Wrong {
        let wrapped = Term::lam(s.clone());
        let s = if fault == Fault::WrongStart {
            &wrapped
        } else {
            s
        };
        Wrong(State::start(s, &any()).unwrap(), fault)
    }
}

impl Machine for Wrong {
    type Rule = Label;

    fn step(&mut self) -> Option<Label> {
        let Wrong(state, fault) = self;
        let (depth, height) = (state.control.len(), state.arguments.len());
        let task = state.control.last_mut()?;
        match (*fault, task.program.clone().view()) {
            (Fault::SwappedArguments, View::App(_)) => state.arguments.swap(height - 1, height - 2),
            (Fault::CallersEnvironment, View::App(_)) => {
                state.arguments[height - 2].environment = task.environment.clone();
            }
            (Fault::IndexOffByOne, View::Var(Index(n @ 1..), p)) => {
                task.program = Program::var(Index(n - 1), p.clone());
            }
            (Fault::TauLoop, View::Ret) => return Some(Label::Tau),
            (Fault::EarlyHalt, View::Ret) => return None,
            (Fault::DroppedBetaLabel, _) => return state.step().map(|_| Label::Tau),
            (Fault::SpuriousBetaLabel, View::Var(..)) => return state.step().map(|_| Label::Beta),
            (Fault::DeepStackLosesAFrame, View::App(_)) if depth > 3 && height > 4 => {
                state.control[0] = Closure::new(Program::ret(), List::nil());
            }
            _ => {}
        }
        state.step().map(Label::from)
    }
}

fn to_term(a: &Wrong, budget: &Budget) -> lamvm_core::Decompiled<Term> {
    a.0.term(budget)
}

fn bounds() -> Bounds<'static> {
    let mut bounds = Bounds::new(12);
    (bounds.patience, bounds.transitions) = (200, 100);
    bounds
}

fn silent(fault: Fault) -> impl Fn(&Term) -> Verdict {
    move |s| {
        check_silent(
            Wrong::start(s, fault),
            s.clone(),
            &to_term,
            &Simple,
            &bounds(),
        )
    }
}

fn strict(fault: Fault) -> impl Fn(&Term) -> Verdict {
    move |s| {
        let above = stack::State::start(s, &any()).unwrap();
        let refinement = |a: &Wrong, budget: &Budget| a.0.decompile(budget);
        check_strict(Wrong::start(s, fault), above, &refinement, &bounds())
    }
}

fn top_down(fault: Fault) -> impl Fn(&Term) -> Verdict {
    move |s| {
        check_top_down(
            Wrong::start(s, fault),
            s.clone(),
            &to_term,
            &Simple,
            &bounds(),
        )
    }
}

fn clause(check: impl Fn(&Term) -> Verdict) -> Option<Clause> {
    Some(counterexample(7, check)?.violation.clause)
}

#[test]
fn each_fault_is_caught_with_its_clause() {
    use Clause::*;
    for (fault, with_silent_steps, strictly) in [
        (Fault::SwappedArguments, SimulatedBeta, StrictBeta),
        (Fault::CallersEnvironment, SimulatedBeta, StrictBeta),
        (Fault::IndexOffByOne, SilentTau, StrictTau),
        (Fault::TauLoop, TauTermination, StrictTau),
        (Fault::EarlyHalt, Progress, Progress),
        (Fault::DroppedBetaLabel, SilentTau, StrictTau),
        (Fault::SpuriousBetaLabel, SimulatedBeta, StrictBeta),
        (Fault::WrongStart, Start, Start),
    ] {
        assert_eq!(clause(silent(fault)), Some(with_silent_steps), "{fault:?}");
        assert_eq!(clause(strict(fault)), Some(strictly), "{fault:?}");
        assert_eq!(clause(top_down(fault)), Some(TopDown), "{fault:?}");
    }
}

#[test]
fn the_same_machine_without_a_fault_passes() {
    let all = |s: &Term| {
        silent(Fault::None)(s)?;
        strict(Fault::None)(s)?;
        top_down(Fault::None)(s)
    };
    assert_eq!(counterexample(5, all), None);
}

#[test]
fn a_counterexample_shrinks_to_a_smallest_one() {
    let check = silent(Fault::SwappedArguments);
    let large = Counterexample::at(&Generator::new(1).long_running(), &check).unwrap();
    let small = large.shrink(&check);
    assert_eq!(small.term, read("(λ 0) (λ 0 0)"));
    let expected = "on (λ 0) (λ 0 0), beta-simulation fails at step 3: \
        the state stands for (λ 0) (λ 0), not λ 0 0";
    assert!(small.to_string().starts_with(expected), "{small}");
}

#[test]
fn a_fault_beyond_all_small_terms_still_shrinks() {
    let check = silent(Fault::DeepStackLosesAFrame);
    let mut terms = (0..2000).map(|seed| Generator::new(seed).arbitrary(150, 0));
    let large = terms.find_map(|s| Counterexample::at(&s, &check)).unwrap();
    let small = large.clone().shrink(&check);
    assert_eq!(small.violation.clause, large.violation.clause);
    assert!(small.term.size() < 40 && large.term.size() > 150, "{small}");
}

#[test]
fn an_engine_that_skips_a_step_is_caught() {
    let found = counterexample(4, |s| {
        let ahead = l::step(s, Simple).unwrap_or(s.clone());
        check_engine(
            || Level::Heap.engine(&ahead, Simple).unwrap(),
            s,
            Simple,
            &bounds(),
        )
    });
    assert_eq!(found.unwrap().violation.clause, Clause::Agreement);
}
