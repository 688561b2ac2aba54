//! The optimiser and Cranelift back end of lamvm.
//!
//! The optimiser runs the VM's own rules on partly known states, and records what is left to do at
//! run time as a graph. An interpreter walks that graph and counts; hot regions of it become native
//! code. Every block of the graph stands for a VM state, so a run can stop at any block, go on in the
//! VM to the exact step, and read back there.
#![allow(unsafe_code)]

mod cursor;
mod engine;
mod ir;
mod native;
mod optimise;
mod policy;
mod shape;

use engine::{Jit, Urge};
use ir::BlockId;
use lamvm_core::{Engine, Term};
use lamvm_vm::OpenTerm;
use lamvm_vm::internals::Vm;
use std::sync::Arc;

/// How eagerly to optimise. Results and counts are the same in every mode.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Mode {
    /// Starts in the VM, and optimises only with time that it has earned.
    Auto,
    /// Optimises from the first step and compiles the first loop at once, whatever that costs.
    Forced,
    /// For checking: compiles almost at once, tells few cases apart, and collects at every allocation.
    Stress,
    /// For checking the optimiser alone: like `Stress`, but never compiles.
    Interpreted,
}

/// Whether native code can be generated for this machine. If not, [`load`] gives the VM.
pub fn is_supported() -> bool {
    native::is_supported()
}

fn jit(term: &Term, mode: Mode) -> Option<Jit> {
    let vm = Vm::new(term, matches!(mode, Mode::Stress | Mode::Interpreted))?;
    is_supported().then(|| Jit::new(vm, mode))
}

/// Loads a closed term, ready to run. A term that needs linked environments runs on the VM.
pub fn load(term: &Term, mode: Mode) -> Result<Box<dyn Engine>, OpenTerm> {
    match jit(term, mode) {
        Some(jit) => Ok(Box::new(jit)),
        None => lamvm_vm::load(term),
    }
}

/// What the JIT has made of a run.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Listing {
    /// The optimiser's graph.
    pub ir: String,
    /// The native code that is in use at the end.
    pub asm: String,
}

/// Runs a closed term within these limits, since only what runs is optimised, and lists the result.
pub fn listing(term: &Term, fuel: u64, max_memory: usize) -> Result<Listing, OpenTerm> {
    let Some(mut jit) = jit(term, Mode::Forced) else {
        lamvm_vm::load(term)?;
        let text = "; Nothing is optimised: this term or this machine is one for the VM alone.\n";
        return Ok(Listing {
            ir: text.into(),
            asm: text.into(),
        });
    };
    jit.listings = true;
    jit.run(fuel, max_memory);
    let mut listing = Listing::default();
    for (id, block) in (0..).map(BlockId).zip(&jit.graph.blocks) {
        block
            .list(id, &jit.vm.program, &mut listing.ir)
            .expect("a string takes any text");
    }
    if jit.entries.iter().all(Option::is_none) {
        jit.consider_compiling(BlockId::ROOT, max_memory, Urge::Everything);
    }
    let mut listed: Vec<&Arc<native::Code>> = Vec::new();
    for (id, entry) in (0..).map(BlockId).zip(&jit.entries) {
        if let Some(entry) = entry
            .as_ref()
            .filter(|entry| !listed.iter().any(|code| Arc::ptr_eq(code, &entry.code)))
        {
            listing.asm += &format!(
                "; the region of {id}\n{}",
                entry.code.listing.as_deref().unwrap_or("")
            );
            listed.push(&entry.code);
        }
    }
    Ok(listing)
}
