//! The crate as its users see it.

mod encodings;
mod errors;
mod excerpts;
mod imports;
mod library;
mod printing;
mod sizes;
mod spellings;

use lamvm_core::l::L;
use lamvm_core::{Engine, Halt, Term};
use lamvm_syntax::{Diagnostic, InputFormat, Program, Reader, Source};

/// Reads `text` in `format`.
fn read_as(format: InputFormat, text: &str) -> Result<Program, Diagnostic> {
    let mut reader = Reader::default();
    reader.from = Some(format);
    reader.read(&Source::new("<input>", text))
}

/// Reads a named or de Bruijn program that must be good.
#[track_caller]
fn program(text: &str) -> Program {
    lamvm_syntax::read(text).unwrap_or_else(|error| panic!("{error}"))
}

/// Runs a program on L, and gives why it stopped, its β-count and the term that it reached.
fn run(program: &Program, fuel: u64) -> (Halt, u64, Term) {
    let mut l = L::new(program.term.clone(), program.format.substitution());
    let halt = l.run(fuel, usize::MAX);
    (halt, l.beta(), l.term(usize::MAX).unwrap())
}

/// Asserts that a diagnostic says each of `phrases`.
#[track_caller]
fn assert_says(diagnostic: &Diagnostic, phrases: &[&str]) {
    let text = diagnostic.to_string();
    for phrase in phrases {
        assert!(text.contains(phrase), "no {phrase:?} in\n{text}");
    }
}
