//! Parallel substitution, closures and the closure machine.

use crate::support::{Random, always, any, given, states, stepped};
use lamvm_core::closure::Closure;
use lamvm_core::machine::closure::State;
use lamvm_core::machine::{Label, stack};
use lamvm_core::program::{Program, View};
use lamvm_core::{DecompileError, Index, List};

/// The inductive `P < k`.
fn is_bound(p: &Program, k: u32) -> bool {
    p.commands().all(|command| match command {
        View::Var(n, _) => n.0 < k,
        View::Lam(q, _) => is_bound(q, k + 1),
        View::App(_) | View::Ret => true,
    })
}

/// `P[k := δ₁@E]`, as the paper writes it.
fn delta(k: u32, e: &Closure) -> Program {
    let w: Vec<Program> = e.environment.iter().map(|e| delta(1, e)).collect();
    e.program.subst_all(Index(k), &w)
}

fn translate(a: &State) -> stack::State {
    stack::State {
        control: a.control.iter().map(|e| delta(0, e)).collect(),
        arguments: a.arguments.iter().map(|e| delta(1, e)).collect(),
    }
}

fn closed_states(random: &mut Random) -> Vec<State> {
    let arbitrary = State {
        control: random.list(2, |random| random.closure(0, 2)),
        arguments: random.list(3, |random| random.closure(1, 2)),
    };
    let start = State::start(&random.closed(), &any()).unwrap();
    states(arbitrary)
        .into_iter()
        .take(8)
        .chain(states(start).into_iter().take(30))
        .collect()
}

#[test]
fn fact_29_parallel_substitution() {
    always(|random| {
        let (k, q) = (random.below(3), random.program(3));
        let (p, w) = (
            random.program(5),
            random.list(3, |random| random.program(1)),
        );
        assert_eq!(p.subst_all(Index(k), &[]), p);

        let below = random.program(k);
        assert!((0..7).all(|k| is_bound(&p, k) == (p.bound() <= k)));
        assert!(is_bound(&below, k + random.below(3)));
        assert_eq!(below.subst(Index(k), &q), below);

        let all = [std::slice::from_ref(&q), &w].concat();
        let one_by_one = p.subst_all(Index(k + 1), &w).subst(Index(k), &q);
        assert_eq!(p.subst_all(Index(k), &all), one_by_one);

        let covered = random.program(w.len() as u32 + k);
        assert!(is_bound(&covered.subst_all(Index(k), &w), k));
    });
}

#[test]
fn fact_30_a_bound_closure_gives_a_bound_program() {
    always(|random| {
        let e = random.closure(1, 3);
        assert!(e.is_bound(1) && is_bound(&e.delta1(&any()).unwrap(), 1));
        assert_eq!(
            (e.delta0(&any()), e.delta1(&any())),
            (Ok(delta(0, &e)), Ok(delta(1, &e)))
        );
    });
}

#[test]
fn fact_31_the_decompiler_computes_the_refinement() {
    always(|random| {
        for a in closed_states(random) {
            assert_eq!(a.decompile(&any()), Ok(translate(&a)));
        }
    });
    given(|random| {
        let open = Some(random.closure(3, 0)).filter(|e| e.program.bound() > 1)?;
        let holder = Closure::new(Program::ret(), List::cons(open, List::nil()));
        let (control, arguments) = (vec![holder], Vec::new());
        assert_eq!(
            State { control, arguments }.decompile(&any()),
            Err(DecompileError::Undefined)
        );
        Some(())
    });
}

#[test]
fn fact_32_progress() {
    always(|random| {
        for a in closed_states(random) {
            assert_eq!(stepped(&a).is_some(), stepped(&translate(&a)).is_some());
        }
    });
}

#[test]
fn fact_33_steps_keep_states_closed() {
    always(|random| assert!(closed_states(random).iter().all(State::is_closed)));
}

#[test]
fn fact_34_tau_simulation_and_fact_35_beta_simulation() {
    always(|random| {
        for a in closed_states(random) {
            let below = stepped(&a).map(|(rule, a)| (Label::from(rule), translate(&a)));
            assert_eq!(
                below,
                stepped(&translate(&a)).map(|(rule, b)| (rule.into(), b))
            );
        }
    });
}
