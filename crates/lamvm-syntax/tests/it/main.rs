//! The crate as its users see it.

mod combinators;
mod dialects;
mod encodings;
mod errors;
mod excerpts;
mod files;
mod imports;
mod languages_written;
mod large;
mod layers;
mod library;
mod packed;
mod printing;
mod scopes;
mod sizes;
mod spellings;

use lamvm_core::l::L;
use lamvm_core::{Engine, Halt, Term};
use lamvm_syntax::{Diagnostic, InputFormat, OutputFormat, Program, Reader, Source};

/// The formats whose text reads back as the very same term.
const EXACT: [OutputFormat; 6] = [
    OutputFormat::Named,
    OutputFormat::DeBruijn,
    OutputFormat::DeBruijn1,
    OutputFormat::Blc,
    OutputFormat::Coq,
    OutputFormat::Latex,
];

/// Far more frames than fit in [a small stack](on_a_small_stack).
const DEEP: usize = 20_000;

fn on_a_small_stack(test: fn()) {
    let thread = std::thread::Builder::new().stack_size(256 << 10);
    thread.spawn(test).unwrap().join().unwrap();
}

fn nest(open: &str, middle: &str, close: &str) -> String {
    [&open.repeat(DEEP), middle, &close.repeat(DEEP)].concat()
}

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
