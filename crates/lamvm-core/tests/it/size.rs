//! Deep and heavily shared terms, on a small native stack.

use crate::support::{ANY, read, var};
use lamvm_core::Substitution::Full;
use lamvm_core::machine::Level;
use lamvm_core::refinement::{Bounds, Cut, TOWER};
use lamvm_core::snapshot::Detail;
use lamvm_core::{Halt, OutOfMemory, Term};

const DEPTH: u32 = 10_000;

fn on_a_small_stack(test: impl FnOnce() + Send + 'static) {
    let thread = std::thread::Builder::new().stack_size(192 << 10);
    thread.spawn(test).unwrap().join().unwrap();
}

fn iterate(times: u32, start: Term, f: impl Fn(Term) -> Term) -> Term {
    (0..times).fold(start, |s, _| f(s))
}

/// Every machine that takes the term ends where L does, and so does its picture.
fn all_agree(s: Term, fuel: u64) {
    on_a_small_stack(move || {
        let mut expected = None;
        for &level in Level::ALL {
            let Ok(mut engine) = level.engine(&s, Full) else {
                continue;
            };
            let found = (
                engine.run(fuel, ANY),
                engine.beta(),
                engine.term(ANY).unwrap(),
            );
            assert_eq!(&found, expected.get_or_insert(found.clone()), "{level}");
            if level != Level::L {
                let mut machine = level.stepper(&s, Full, ANY).unwrap();
                machine.run(fuel, ANY);
                assert!(format!("{:?}", machine.snapshot(&Detail::default())).len() < 1 << 20);
            }
        }
    });
}

#[test]
fn nested_arguments_and_long_spines() {
    let id = read("λ 0");
    all_agree(
        iterate(DEPTH, id.clone(), |s| Term::app(id.clone(), s)),
        u64::from(DEPTH) / 2,
    );
    all_agree(
        iterate(DEPTH, id.clone(), |s| Term::app(s, id.clone())),
        u64::from(DEPTH) / 2,
    );
}

#[test]
fn nested_binders() {
    let binders = iterate(DEPTH + 1, var(DEPTH), Term::lam);
    all_agree(Term::app(binders.clone(), read("λ 0")), 9);
    all_agree(Term::app(binders, var(0)), 9);
}

#[test]
fn closures_nested_through_environments() {
    let successor = read("λ λ λ 0 2");
    all_agree(
        iterate(DEPTH, read("λ 0"), |s| Term::app(successor.clone(), s)),
        u64::MAX,
    );
}

#[test]
fn a_value_of_2_to_the_60_nodes() {
    for seed in [read("λ 0"), var(1)] {
        let body = iterate(60, seed, |s| Term::app(var(0), s));
        let s = Term::app(Term::lam(body), read("λ λ 0 1 1"));
        all_agree(s.clone(), 61);
        for claim in TOWER
            .iter()
            .filter(|claim| s.is_closed() && claim.covers(&s))
        {
            assert_eq!(claim.check(&s, &Bounds::new(61)).unwrap().cut, None);
        }
    }
}

#[test]
fn eighty_definitions_that_double() {
    let twice = |f: Term| Term::lam(Term::app(f.clone(), Term::app(f, var(0))));
    all_agree(Term::app(iterate(80, read("λ 0"), twice), read("λ 0")), 200);
}

#[test]
fn a_program_that_cannot_be_shared_is_refused_at_once() {
    let s = iterate(80, read("λ 0"), |s| Term::app(s.clone(), s));
    for level in &Level::ALL[1..] {
        let mut engine = level.engine(&s, Full).unwrap();
        assert_eq!(
            (engine.run(9, ANY), engine.term(0)),
            (Halt::OutOfMemory, Ok(s.clone()))
        );
    }
    let is_cut = |cut| cut == Some(Cut::Size);
    assert!(
        TOWER
            .iter()
            .all(|claim| is_cut(claim.check(&s, &Bounds::new(9)).unwrap().cut))
    );
}

#[test]
fn growth_stops_at_the_limit_and_resumes_under_a_higher_one() {
    const LIMIT: usize = 200_000;
    for text in ["(λ 0 0 0) (λ 0 0 0)", "(λ 0 0) (λ λ 1 1 (λ 1)) (λ 0)"] {
        for level in Level::ALL {
            let mut engine = level.engine(&read(text), Full).unwrap();
            for limit in [LIMIT, 2 * LIMIT] {
                assert_eq!(engine.run(u64::MAX, limit), Halt::OutOfMemory, "{level}");
                assert!((limit..limit + 1000).contains(&engine.memory()), "{level}");
            }
            if *level != Level::L {
                assert_eq!(engine.term(1000), Err(OutOfMemory), "{level}");
            }
        }
    }
}
