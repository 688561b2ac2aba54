//! L against its definitions, transcribed as plain recursive functions.

use crate::support::{Random, always, given, read, var};
use lamvm_core::Substitution::{Full, Simple};
use lamvm_core::enumerate::ClosedTerms;
use lamvm_core::l::{self, Kind, Side};
use lamvm_core::{Index, Substitution, Term, View};
use std::collections::HashSet;

fn subst(s: &Term, k: u32, u: &Term) -> Term {
    match s.view() {
        View::Var(n) if n.0 == k => u.clone(),
        View::Var(_) => s.clone(),
        View::App(s, t) => Term::app(subst(s, k, u), subst(t, k, u)),
        View::Lam(s) => Term::lam(subst(s, k + 1, u)),
    }
}

/// Replaces every free variable `n` with `f(n)`, without capture.
fn instantiate(s: &Term, f: &dyn Fn(u32) -> Term) -> Term {
    match s.view() {
        View::Var(n) => f(n.0),
        View::App(s, t) => Term::app(instantiate(s, f), instantiate(t, f)),
        View::Lam(s) => Term::lam(instantiate(s, &|n| match n {
            0 => var(0),
            _ => instantiate(&f(n - 1), &|m| var(m + 1)),
        })),
    }
}

/// Every `t` that some rule derives `s ≻ t` for.
pub fn reducts(s: &Term, calculus: Substitution) -> Vec<Term> {
    let View::App(s, t) = s.view() else {
        return Vec::new();
    };
    let mut found = Vec::new();
    if let (View::Lam(body), true) = (s.view(), calculus.is_value(t)) {
        found.push(match calculus {
            Simple => subst(body, 0, t),
            Full => instantiate(body, &|n| n.checked_sub(1).map_or(t.clone(), var)),
        });
    }
    found.extend(
        reducts(s, calculus)
            .into_iter()
            .map(|s| Term::app(s, t.clone())),
    );
    if calculus.is_value(s) {
        found.extend(
            reducts(t, calculus)
                .into_iter()
                .map(|t| Term::app(s.clone(), t)),
        );
    }
    found
}

pub fn is_stuck(s: &Term) -> bool {
    match s.view() {
        View::Var(_) => true,
        View::App(s, t) => is_stuck(s) || s.is_abstraction() && is_stuck(t),
        View::Lam(_) => false,
    }
}

fn is_bound(s: &Term, k: u32) -> bool {
    match s.view() {
        View::Var(n) => n.0 < k,
        View::App(s, t) => is_bound(s, k) && is_bound(t, k),
        View::Lam(s) => is_bound(s, k + 1),
    }
}

/// The normal form, if it is at most 30 steps away.
pub fn normal_form(s: &Term) -> Option<Term> {
    let run: Vec<Term> = std::iter::successors(Some(s.clone()), |s| l::step(s, Simple))
        .take(31)
        .collect();
    run.last().filter(|_| run.len() <= 30).cloned()
}

#[test]
fn fact_1_every_path_ends_in_the_one_normal_form() {
    given(|random| {
        let s = random.term();
        let normal = normal_form(&s)?;
        let (mut reached, mut ends) = (vec![s], Vec::new());
        for _ in 0..30 {
            ends.extend(
                reached
                    .iter()
                    .filter(|s| reducts(s, Simple).is_empty())
                    .cloned(),
            );
            reached = reached.iter().flat_map(|s| reducts(s, Simple)).collect();
        }
        assert_eq!((reached, ends), (vec![], vec![normal]));
        Some(())
    });
}

#[test]
fn fact_2_reduction_is_functional_and_computable() {
    always(|random| {
        let s = random.term();
        for calculus in [Simple, Full] {
            assert_eq!(
                Vec::from_iter(l::step(&s, calculus)),
                reducts(&s, calculus),
                "{s}"
            );
        }
    });
}

#[test]
fn fact_3_trichotomy() {
    let mut kinds = Vec::new();
    always(|random| {
        let s = random.term();
        let holds = [
            !reducts(&s, Simple).is_empty(),
            s.is_abstraction(),
            is_stuck(&s),
        ];
        let kind = l::kind(&s, Simple);
        assert_eq!(
            holds,
            [Kind::Reducible, Kind::Value, Kind::Stuck].map(|k| k == kind),
            "{s}"
        );
        kinds.push(kind);
    });
    assert!(
        [Kind::Reducible, Kind::Value, Kind::Stuck]
            .iter()
            .all(|k| kinds.contains(k))
    );
}

#[test]
fn substitution_and_bound_follow_their_equations() {
    always(|random| {
        let (s, k, u) = (random.term_below(4), random.below(4), random.term());
        assert_eq!(s.subst(Index(k), &u), subst(&s, k, &u));
        assert_eq!(s.bound() <= k, is_bound(&s, k));
        assert_eq!(s.shift(k), instantiate(&s, &|n| var(n + k)));
    });
}

#[test]
fn simple_substitution_captures_and_full_does_not() {
    let s = read("(λ λ 1) (λ 1) (λ 0)");
    assert_eq!(normal_form(&s), Some(read("λ λ 0")));
    let after_two = l::step(&l::step(&s, Full).unwrap(), Full);
    assert_eq!(after_two, Some(read("λ 1")));
}

#[test]
fn the_calculi_agree_on_closed_terms_which_stay_closed() {
    given(|random| {
        let s = random.closed();
        assert_eq!(l::step(&s, Simple), l::step(&s, Full));
        assert!(l::step(&s, Simple)?.is_closed());
        Some(())
    });
}

#[test]
fn full_reduction_is_substitutive_for_values() {
    given(|random| {
        let s = random.term();
        let value = |random: &mut Random| match random.below(2) {
            0 => var(random.below(4)),
            _ => Term::lam(random.term_below(3)),
        };
        let values = [value(random), value(random), value(random)];
        let f = |n: u32| values[n as usize].clone();
        let t = l::step(&s, Full)?;
        assert_eq!(
            l::step(&instantiate(&s, &f), Full),
            Some(instantiate(&t, &f))
        );
        Some(())
    });
}

#[test]
fn the_path_to_the_redex_leads_to_one() {
    given(|random| {
        let s = random.term();
        let redex = l::redex(&s, Simple)?
            .iter()
            .fold(&s, |s, side| match (s.view(), side) {
                (View::App(s, _), Side::Function) | (View::App(_, s), Side::Argument) => s,
                _ => panic!("the path leaves the applications of {s}"),
            });
        assert!(
            matches!(redex.view(), View::App(s, t) if s.is_abstraction() && t.is_abstraction())
        );
        Some(())
    });
}

#[test]
fn closed_terms_are_enumerated_once_each() {
    let totals = (0..=9).map(|size| ClosedTerms::up_to(size).count());
    let totals: Vec<u64> = totals.collect();
    let counts: Vec<u64> = totals.windows(2).map(|pair| pair[1] - pair[0]).collect();
    assert_eq!(counts, [1, 3, 14, 82, 579, 4741, 43977, 454283, 5159441]);
    let distinct: HashSet<Term> = ClosedTerms::up_to(6)
        .iter()
        .filter(Term::is_closed)
        .collect();
    assert_eq!(distinct.len(), 5420);
    let all = ClosedTerms::up_to(u32::MAX);
    assert!(all.get(all.count() - 1).is_some() && all.get(all.count()).is_none());
}
