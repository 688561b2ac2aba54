//! The call-by-value λ-calculus L, its abstract machines and their refinements, after Kunze,
//! Smolka and Forster, *Formal Small-step Verification of a Call-by-value Lambda Calculus Machine*
//! (APLAS 2018).
//!
//! Nothing here does I/O, reads a clock or recurses on the native stack.
#![forbid(unsafe_code)]

mod engine;
pub mod generate;
pub mod l;
pub mod memory;
mod subst;
mod term;

pub use engine::{Engine, Halt, OutOfMemory, Stat};
pub use subst::Substitution;
pub use term::{Index, Name, NodeId, Term, View};
