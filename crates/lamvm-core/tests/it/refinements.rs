//! The theorems, and the general facts about refinements on the whole tower.

use crate::calculus::normal_form;
use crate::support::{always, any, given, read};
use lamvm_core::Substitution::Simple;
use lamvm_core::enumerate::ClosedTerms;
use lamvm_core::machine::{Machine, closure, heap, stack};
use lamvm_core::refinement::{Bounds, Cut, Refinement, TOWER, check_silent, check_top_down};
use lamvm_core::{Term, l};

fn holds(machine: &str) {
    let claim = TOWER.iter().find(|claim| claim.machine == machine).unwrap();
    let mut beta = 0;
    let mut check = |s: Term, fuel| {
        if claim.covers(&s) {
            let outcome = claim.check(&s, &Bounds::new(fuel));
            beta += outcome
                .unwrap_or_else(|violation| panic!("{s}: {violation}"))
                .beta;
        }
    };
    ClosedTerms::up_to(5).iter().for_each(|s| check(s, 10));
    always(|random| match random.below(50) {
        0 => check(random.0.long_running(), 40),
        _ => check(random.term(), 15),
    });
    assert!(beta > 700, "only {beta} β-steps were checked");
}

#[test]
fn theorem_28_the_stack_machine_refines_l() {
    holds("stack");
}

#[test]
fn theorem_36_the_closure_machine_refines_the_stack_machine() {
    holds("closure");
}

#[test]
fn theorem_43_the_heap_machine_refines_the_closure_machine() {
    holds("heap");
    holds("heap (interned)");
}

#[test]
fn tail_calls_refine_l() {
    holds("tail");
}

#[test]
fn both_secd_machines_refine() {
    holds("secd");
    holds("modern-secd");
}

#[test]
fn flat_closures_refine_the_stack_machine() {
    holds("flat");
}

#[test]
fn full_substitution_needs_no_closedness() {
    holds("closure (full)");
    holds("heap (full)");
}

fn start(s: &Term) -> heap::State {
    heap::State::start(s, &any()).unwrap()
}

fn composed() -> impl Refinement<heap::State, Above = Term> {
    let to_stack = <heap::State>::decompile.then(closure::State::decompile);
    to_stack.then(stack::State::decompile)
}

#[test]
fn fact_6_correctness() {
    given(|random| {
        let s = random.closed();
        let mut a = start(&s);
        let halts = (0..4 * 29 + 3).any(|_| a.step().is_none());
        let result = halts.then(|| composed().decompile(&a, &any()).unwrap());
        assert_eq!(result, normal_form(&s));
        result.map(drop)
    });
}

#[test]
fn fact_7_top_down_simulation() {
    always(|random| {
        let s = random.closed();
        let outcome = check_top_down(start(&s), s.clone(), &composed(), &Simple, &Bounds::new(29));
        assert_eq!(outcome.unwrap().cut.is_none(), normal_form(&s).is_some());
    });
}

#[test]
fn fact_9_composition() {
    always(|random| {
        let s = random.closed();
        let outcome = check_silent(start(&s), s.clone(), &composed(), &Simple, &Bounds::new(20));
        let steps = std::iter::successors(l::step(&s, Simple), |s| l::step(s, Simple));
        assert_eq!(outcome.unwrap().beta, steps.take(20).count() as u64);
    });
}

#[test]
fn each_bound_cuts_a_diverging_run() {
    let omega = read("(λ 0 0 0) (λ 0 0 0)");
    let bound = |change: fn(&mut Bounds<'_>)| {
        let mut bounds = Bounds::new(40);
        change(&mut bounds);
        bounds
    };
    for (bounds, cut) in [
        (Bounds::new(5), Cut::Fuel),
        (bound(|bounds| bounds.transitions = 30), Cut::Size),
        (bound(|bounds| bounds.work = 0), Cut::Size),
        (bound(|bounds| bounds.max_memory = 100), Cut::Size),
        (bound(|bounds| bounds.stop = Some(&|| true)), Cut::Stopped),
    ] {
        for claim in TOWER {
            assert_eq!(
                claim.check(&omega, &bounds).unwrap().cut,
                Some(cut),
                "{}",
                claim.machine
            );
        }
    }
}
