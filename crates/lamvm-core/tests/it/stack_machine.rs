//! The naive stack machine.

use crate::calculus::is_stuck;
use crate::support::{Random, always, any, compile, given, run, states, stepped};
use lamvm_core::Substitution::Simple;
use lamvm_core::machine::stack::State;
use lamvm_core::machine::{Label, Rule};
use lamvm_core::program::{Program, View};
use lamvm_core::{Index, Term, l};

/// `δ T A`, with the tops last.
fn run_all(control: &[Program], stack: &[Term]) -> Option<Vec<Term>> {
    control
        .iter()
        .rev()
        .try_fold(stack.to_vec(), |a, p| run(p, &a))
}

/// `δ V`
fn values(arguments: &[Program]) -> Option<Vec<Term>> {
    let abstraction = |p: &Program| p.decompile(&any()).ok().map(Term::lam);
    arguments.iter().map(abstraction).collect()
}

fn on(below: &[Program], p: Program) -> Vec<Program> {
    [below, &[p]].concat()
}

fn tasks(random: &mut Random) -> Vec<Program> {
    random.list(2, |random| random.program(2))
}

/// States on a run, and some that no run reaches.
fn some_states(random: &mut Random) -> Vec<State> {
    let mut found = states(State::start(&random.term(), &any()).unwrap());
    found.extend((0..8).map(|_| State {
        control: tasks(random),
        arguments: random.list(3, |random| compile(&random.term_below(2))),
    }));
    found
}

fn for_refining_states(mut property: impl FnMut(&State, Term)) {
    always(|random| {
        for a in some_states(random) {
            a.decompile(&any())
                .into_iter()
                .for_each(|s| property(&a, s));
        }
    });
}

/// The position in a term list of the term that has only abstractions below it.
fn focus(a: &[Term]) -> Option<usize> {
    a.iter().position(|s| !s.is_abstraction())
}

/// `A ≻ A'`
fn reduce_list(a: &[Term]) -> Option<Vec<Term>> {
    let (mut a, i) = (a.to_vec(), focus(a)?);
    a[i] = l::step(&a[i], Simple)?;
    Some(a)
}

fn is_stuck_list(a: &[Term]) -> bool {
    focus(a).is_some_and(|i| is_stuck(&a[i]))
}

#[test]
fn fact_15_steps_are_functional_and_each_kind_terminates() {
    let commands = |a: &State| a.control.iter().map(Program::size).sum::<u64>();
    always(|random| {
        for a in some_states(random) {
            assert_eq!(stepped(&a), stepped(&a));
            match stepped(&a).map(|(rule, next)| (Label::from(rule), next)) {
                Some((Label::Tau, next)) => assert!(commands(&next) < commands(&a)),
                Some((Label::Beta, next)) => assert!(next.arguments.len() < a.arguments.len()),
                None => {}
            }
        }
    });
}

#[test]
fn fact_16_the_decompiler_computes_the_refinement() {
    always(|random| {
        for a in some_states(random) {
            let terms = values(&a.arguments).and_then(|stack| run_all(&a.control, &stack));
            let single = terms.filter(|terms| terms.len() == 1);
            assert_eq!(a.decompile(&any()).ok().map(|s| vec![s]), single);
        }
    });
}

#[test]
fn fact_17_tau_simulation_and_fact_23_beta_simulation() {
    for_refining_states(|a, s| match stepped(a) {
        Some((Rule::App, next)) => {
            assert_eq!(Some(next.decompile(&any()).unwrap()), l::step(&s, Simple));
        }
        Some((_, next)) => assert_eq!(next.decompile(&any()), Ok(s)),
        None => {}
    });
}

#[test]
fn fact_18_values_decompile_to_abstractions() {
    given(|random| {
        let (control, arguments) = (Vec::new(), vec![random.program(2)]);
        let s = State { control, arguments }.decompile(&any()).ok()?;
        assert!(s.is_abstraction());
        Some(())
    });
}

#[test]
fn fact_19_app_builds_an_application() {
    always(|random| {
        let (p, below, a) = (random.program(2), tasks(random), random.terms());
        let (s, t) = (random.term(), random.term());
        let applied = [a.clone(), vec![Term::app(s.clone(), t.clone())]].concat();
        let before = run_all(
            &on(&below, Program::app(p.clone())),
            &[a, vec![s, t]].concat(),
        );
        assert_eq!(before, run_all(&on(&below, p), &applied));
    });
}

#[test]
fn fact_20_a_task_pushes_its_term() {
    always(|random| {
        let (s, below, a) = (random.term(), tasks(random), random.terms());
        let before = run_all(&on(&below, compile(&s)), &a);
        assert_eq!(before, run_all(&below, &[a, vec![s]].concat()));
    });
}

#[test]
fn lemma_21_substitution() {
    always(|random| {
        let (s, t, below, a) = (
            random.term_below(2),
            random.term(),
            tasks(random),
            random.terms(),
        );
        let before = run_all(&on(&below, compile(&s).subst(Index(0), &compile(&t))), &a);
        let pushed = s.subst(Index(0), &Term::lam(t));
        assert_eq!(before, run_all(&below, &[a, vec![pushed]].concat()));
    });
}

#[test]
fn lemma_22_decompilation_keeps_reduction() {
    given(|random| {
        let (p, a) = (random.program(2), random.terms());
        let (next, b) = (reduce_list(&a)?, run(&p, &a)?);
        assert_eq!(run(&p, &next), Some(reduce_list(&b).unwrap()));
        Some(())
    });
}

#[test]
fn lemma_24_and_lemma_25_decompilation_keeps_stuck_lists() {
    given(|random| {
        let a = Some(random.terms()).filter(|a| is_stuck_list(a))?;
        assert!(is_stuck_list(&run(&random.program(2), &a)?));
        assert!(run_all(&tasks(random), &a).is_none_or(|b| is_stuck_list(&b)));
        Some(())
    });
}

#[test]
fn fact_26_trichotomy_and_corollary_27_progress() {
    let mut seen = [0; 3];
    for_refining_states(|a, s| {
        let reducible = stepped(a).is_some();
        let done = a.control.is_empty() && values(&a.arguments) == Some(vec![s.clone()]);
        let at_variable = matches!(a.control.last().map(Program::view), Some(View::Var(..)));
        let cases = [reducible, done, at_variable && is_stuck(&s)];
        assert_eq!(cases.iter().filter(|&&case| case).count(), 1, "{a:?}");
        assert!(reducible || l::step(&s, Simple).is_none());
        (0..3).for_each(|i| seen[i] += u32::from(cases[i]));
    });
    assert!(seen.iter().all(|&count| count > 20), "{seen:?}");
}
