//! L, the VM and the JIT agree on status, count and term, wherever they are stopped.
#![no_main]

use lamvm_core::generate::Generator;
use lamvm_core::l::L;
use lamvm_core::{Engine, Index, Substitution, Term};
use lamvm_jit::Mode;
use lamvm_vm::Options;

const ANY: usize = usize::MAX;

macro_rules! workloads {
    ($($name:literal),*) => {
        [$(include_str!(concat!("../../benches/workloads/", $name, ".lam"))),*]
    };
}

const WORKLOADS: [&str; 12] = workloads!(
    "ackermann",
    "church",
    "combinators",
    "continuations",
    "factorial",
    "fib",
    "fixpoints",
    "folds",
    "interpreter",
    "mergesort",
    "queens",
    "trees"
);

/// Operations on a stack of terms. Whatever stays free is bound to a generated term.
fn arbitrary(operations: &[u8], generator: &mut Generator) -> Term {
    let mut stack: Vec<Term> = Vec::new();
    for byte in operations {
        let mut pop = || stack.pop().unwrap_or(Term::var(Index(0)));
        let term = match byte & 7 {
            0..=2 => Term::var(Index(u32::from(byte >> 3) % 6)),
            3 | 4 => Term::lam(pop()),
            5 | 6 => Term::app(pop(), pop()),
            _ => stack.last().cloned().unwrap_or_else(|| generator.closed()),
        };
        stack.push(term);
    }
    let term = stack
        .into_iter()
        .reduce(Term::app)
        .unwrap_or_else(|| generator.long_running());
    (0..term.bound()).fold(term, |s, _| {
        Term::app(Term::lam(s), Term::lam(generator.arbitrary(8, 1)))
    })
}

/// A workload in which some names are replaced by names near them. It is still a realistic program.
fn mutant(workload: &str, swaps: &[u8]) -> Option<Term> {
    let spaced = workload
        .replace('(', "( ")
        .replace(')', " )")
        .replace(';', " ;");
    let mut words: Vec<&str> = spaced.split(' ').collect();
    let names: Vec<usize> = (0..words.len())
        .filter(|&i| words[i].bytes().all(|b| b.is_ascii_alphanumeric()))
        .collect();
    for swap in swaps.chunks_exact(3).take(4) {
        let at = usize::from(u16::from_le_bytes([swap[0], swap[1]])) % names.len();
        words[names[at]] = words[names[at.saturating_sub(usize::from(swap[2] % 16))]];
    }
    Some(lamvm_syntax::read(&words.join(" ")).ok()?.term).filter(Term::is_closed)
}

fn compare(mut reference: Box<dyn Engine>, mut engines: Vec<Box<dyn Engine>>, fuels: &[u64]) {
    for &fuel in fuels {
        let outcome =
            |engine: &mut dyn Engine| (engine.run(fuel, ANY), engine.beta(), engine.term(ANY));
        let expected = outcome(&mut *reference);
        for (number, engine) in engines.iter_mut().enumerate() {
            assert_eq!(
                outcome(&mut **engine),
                expected,
                "engine {number} at fuel {fuel}"
            );
        }
    }
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Some((&[kind, a, b, c], rest)) = bytes.split_first_chunk() else {
        return;
    };
    let mut generator = Generator::new(u32::from_le_bytes([kind, a, b, c]).into());
    let term = match WORKLOADS.get(usize::from(kind % 32)) {
        Some(workload) => mutant(workload, rest),
        None => Some(arbitrary(&rest[..rest.len().min(60)], &mut generator)),
    };
    // L walks a shared open subterm once for each depth, so keep its trees modest.
    let Some(term) = term.filter(|term| term.size() < 100_000) else {
        return;
    };
    let vm = |stress, linked| lamvm_vm::load_with(&term, Options { stress, linked }).unwrap();
    let jit = |mode| lamvm_jit::load(&term, mode).unwrap();
    let mut fuels = |most| {
        let first = generator.below(most);
        [
            first,
            first + generator.below(4),
            first + 4 + generator.below(most),
        ]
    };
    let l = Box::new(L::new(term.clone(), Substitution::Simple));
    compare(
        l,
        vec![
            vm(true, false),
            vm(false, true),
            jit(Mode::Stress),
            jit(Mode::Interpreted),
        ],
        &fuels(600),
    );
    if kind >= 224 {
        compare(
            vm(false, false),
            vec![jit(Mode::Forced), jit(Mode::Auto)],
            &fuels(300_000),
        );
    }
});
