//! The bytecode interpreter and collected heap of lamvm.
//!
//! Between any two steps the whole state is one value and a stack of frames, which is an evaluation
//! context of L. That state is what the collector traces, what reads back as a term, and what the
//! JIT takes over and hands back.
#![allow(unsafe_code)]

mod bytecode;
mod collect;
mod compile;
mod interpret;
mod linked;
mod machine;
mod readback;
mod sizing;
mod store;
mod words;

use lamvm_core::{Engine, Index, Term};
use std::fmt;

/// The VM's insides, for `lamvm-jit` alone. They may change in any release.
#[doc(hidden)]
pub mod internals {
    pub use crate::bytecode::{Desc, Info, Instr, Operand, Program, SLACK};
    pub use crate::machine::Vm;
    pub use crate::store::{SCANNED, Store};
}

/// Whether what the VM assumes is asserted.
const CHECKED: bool = cfg!(any(debug_assertions, feature = "checked"));

/// How to run the VM.
#[derive(Clone, Copy, Debug, Default)]
pub struct Options {
    /// Collects the whole heap after every instruction sequence that allocates, to flush out bugs.
    pub stress: bool,
    /// Uses linked environments, as the VM does by itself when flat closures would grow too large.
    pub linked: bool,
}

/// The VM runs closed terms only.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct OpenTerm {
    /// One of the free variables.
    pub variable: Index,
}

impl fmt::Display for OpenTerm {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "the variable {} is free", self.variable)
    }
}

impl std::error::Error for OpenTerm {}

fn closed(term: &Term) -> Result<(), OpenTerm> {
    match term.bound().checked_sub(1) {
        None => Ok(()),
        Some(n) => Err(OpenTerm { variable: Index(n) }),
    }
}

/// Compiles a closed term, ready to run.
pub fn load(term: &Term) -> Result<Box<dyn Engine>, OpenTerm> {
    load_with(term, Options::default())
}

/// Compiles a closed term, ready to run with `options`.
pub fn load_with(term: &Term, options: Options) -> Result<Box<dyn Engine>, OpenTerm> {
    closed(term)?;
    let flat = (!options.linked).then(|| machine::Vm::new(term, options.stress));
    Ok(match flat.flatten() {
        Some(vm) => Box::new(vm),
        None => Box::new(linked::Linked::new(term)),
    })
}

/// The bytecode of a closed term, as text.
pub fn listing(term: &Term) -> Result<String, OpenTerm> {
    closed(term)?;
    Ok(match compile::compile(term) {
        Some(program) => program.to_string(),
        None => {
            "; No bytecode: flat closures would be too large, so environments are linked.\n".into()
        }
    })
}
