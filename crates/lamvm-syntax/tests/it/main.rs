//! The crate as its users see it.

mod spellings;

use lamvm_core::l::L;
use lamvm_core::{Engine, Halt, Term};
use lamvm_syntax::Program;

/// Runs a program on L, and gives the term that it reaches and its β-count.
fn run(program: &Program, fuel: u64) -> (Halt, u64, Term) {
    let mut l = L::new(program.term.clone(), program.format.substitution());
    let halt = l.run(fuel, usize::MAX);
    (halt, l.beta(), l.term(usize::MAX).unwrap())
}
