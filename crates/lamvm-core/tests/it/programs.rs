//! Programs and codes.

use crate::support::{always, any, compile, given, read, run};
use lamvm_core::code::{Code, CodeAddress, Command, ListCode};
use lamvm_core::program::{Program, gamma};
use lamvm_core::{DecompileError, Index, Term};

#[test]
fn fact_10_decompilation_inverts_compilation() {
    always(|random| {
        let (s, p, a) = (random.term(), random.program(3), random.terms());
        let compiled = gamma(&s, p.clone(), &any()).unwrap();
        assert_eq!(run(&compiled, &a), run(&p, &[a, vec![s]].concat()));
    });
}

#[test]
fn fact_11_the_stack_can_be_extended() {
    given(|random| {
        let (p, a, below) = (random.program(3), random.terms(), random.terms());
        let result = run(&p, &a)?;
        assert_eq!(
            run(&p, &[below.clone(), a].concat()),
            Some([below, result].concat())
        );
        Some(())
    });
}

#[test]
fn lemma_12_substitution() {
    given(|random| {
        let (q, a, t) = (random.program(3), random.terms(), random.term());
        let k = Index(random.below(3));
        let all = |a: &[Term]| Vec::from_iter(a.iter().map(|s| s.subst(k, &Term::lam(t.clone()))));
        let b = run(&q, &a)?;
        assert_eq!(run(&q.subst(k, &compile(&t)), &all(&a)), Some(all(&b)));
        Some(())
    });
}

#[test]
fn corollary_13_substitution() {
    always(|random| {
        let (s, t, k) = (random.term_below(3), random.term(), Index(random.below(3)));
        let substituted = compile(&s).subst(k, &compile(&t));
        assert_eq!(substituted.decompile(&any()), Ok(s.subst(k, &Term::lam(t))));
    });
}

#[test]
fn fact_14_compilation_keeps_bounds() {
    always(|random| {
        let k = random.below(4);
        let (s, p) = (random.term_below(k), random.program(k));
        let bound = gamma(&s, p.clone(), &any()).unwrap().bound();
        assert!(bound <= k && bound == s.bound().max(p.bound()));
    });
}

#[test]
fn a_body_cannot_reach_the_stack_outside_it() {
    let body = Program::var(Index(0), Program::app(Program::ret()));
    let p = Program::lam(body, Program::ret());
    assert_eq!(run(&p, &[read("λ 0")]), None);
    assert_eq!(
        Program::ret().decompile(&any()),
        Err(DecompileError::Undefined)
    );
}

#[test]
fn programs_display_in_the_papers_notation() {
    let p = compile(&read("(λ λ 1) (λ 0)"));
    assert_eq!(
        p.to_string(),
        "lam(lam(var 1; ret); ret); lam(var 0; ret); app; ret"
    );
    assert_eq!(format!("{p:.3}"), "lam(lam(var 1; …); …); …");
}

/// A code that has nothing but `φ` and `#`, with its addresses counting down.
struct Mirrored(ListCode);

impl Code for Mirrored {
    type Address = i64;

    fn fetch(&self, p: i64) -> Option<Command<i64>> {
        Some(match self.0.fetch(CodeAddress((-p).try_into().ok()?))? {
            Command::Lam(q) => Command::Lam(-i64::from(q.0)),
            Command::Var(n) => Command::Var(n),
            Command::App => Command::App,
            Command::Ret => Command::Ret,
        })
    }

    fn next(&self, p: i64) -> i64 {
        p - 1
    }
}

fn commands(random: &mut crate::support::Random) -> Vec<Command<u32>> {
    random.list(8, |random| match random.below(5) {
        0 => Command::Var(Index(random.below(3))),
        1 => Command::Lam(random.below(4)),
        2 => Command::App,
        _ => Command::Ret,
    })
}

#[test]
fn fact_37_an_address_has_one_program_however_it_is_found() {
    always(|random| {
        let code = Mirrored(commands(random).into());
        for p in 0..10 {
            let by_the_rules = code.program(-i64::from(p), &any());
            assert_eq!(by_the_rules, code.0.program(CodeAddress(p), &any()));
        }
    });
}

#[test]
fn fact_38_psi_is_correct_anywhere_in_a_code() {
    always(|random| {
        let (before, p, after) = (commands(random), random.program(3), commands(random));
        let psi = ListCode::psi(&p, &any()).unwrap();
        assert_eq!(psi.commands().len() as u64, p.size());
        let code = Mirrored([&before, psi.commands(), &after].concat().into());
        assert_eq!(code.program(-(before.len() as i64), &any()), Ok(p));
    });
}

#[test]
fn a_shared_code_holds_a_body_once_and_the_same_program() {
    always(|random| {
        let shared = Term::lam(random.term());
        let inner = Term::lam(Term::app(random.term(), shared.clone()));
        let p = compile(&Term::app(Term::app(shared, inner.clone()), inner));
        let code = ListCode::shared(&p, &any()).unwrap();
        assert!((code.commands().len() as u64) < p.size());
        assert_eq!(code.program(CodeAddress(0), &any()), Ok(p));

        let tree = compile(&read(&random.closed().to_string()));
        let [psi, shared] = [ListCode::psi, ListCode::shared].map(|f| f(&tree, &any()).unwrap());
        assert_eq!(psi.commands(), shared.commands());
    });
}
