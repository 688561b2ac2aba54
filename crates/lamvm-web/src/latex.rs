//! The trace that `lamvm trace --format latex` writes, for the program in the editor.

use crate::MAX_MEMORY;
use crate::setup::{Loaded, Setup, problem};
use lamvm_core::l;
use lamvm_core::machine::Level;
use lamvm_syntax::Diagnostic;
use lamvm_view::Latex;
use wasm_bindgen::prelude::wasm_bindgen;

/// The β-steps that a document covers before the one on show, and in all.
const BEFORE: u32 = 100;
const SPAN: u64 = 200;

/// The states of `machine` on the program of a `Setup`, around the β-step `beta`. Of a short run,
/// that is all.
///
/// # Errors
/// The message about a program that cannot be read, or that the machine cannot run.
#[wasm_bindgen]
pub fn latex(setup: &str, machine: &str, beta: u32) -> Result<String, String> {
    let first = beta.saturating_sub(BEFORE).into();
    document(setup, machine, first).map_err(|error| error.message().to_owned())
}

fn document(setup: &str, machine: &str, first: u64) -> Result<String, Diagnostic> {
    let setup = Setup::from_json(setup)?;
    let Loaded {
        program,
        printer,
        substitution,
    } = setup.load()?;
    let level = Level::from_name(machine).ok_or_else(|| problem("there is no such machine"))?;
    let mut machine = (level.stepper(&program.term, substitution, MAX_MEMORY)).map_err(problem)?;
    let latex = Latex::new(printer, &program.scope, setup.abbreviates(), None);

    let mut text = Latex::begin(machine.code());
    let mut rule = None;
    for step in 0.. {
        if machine.beta() >= first {
            let term = machine.term(MAX_MEMORY).map_err(problem)?;
            text += &latex.step(step, rule, &term, l::redex(&term, substitution).as_deref());
            text += &latex.state(None, |detail| machine.snapshot(detail));
        }
        rule = machine.step();
        if rule.is_none() || machine.beta() > first + SPAN {
            break;
        }
    }
    Ok(text + Latex::END)
}
