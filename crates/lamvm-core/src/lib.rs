//! The call-by-value λ-calculus L, its abstract machines and their refinements, after Kunze,
//! Smolka and Forster, *Formal Small-step Verification of a Call-by-value Lambda Calculus Machine*
//! (APLAS 2018).
//!
//! Nothing here does I/O, reads a clock or recurses on the native stack.
#![forbid(unsafe_code)]

mod budget;
pub mod closure;
pub mod code;
mod deferred;
mod drive;
mod engine;
pub mod enumerate;
pub mod generate;
pub mod heap;
pub mod l;
mod link;
mod list;
pub mod machine;
mod memo;
pub mod memory;
pub mod program;
pub mod refinement;
pub mod snapshot;
mod subst;
mod term;

pub use budget::{Budget, DecompileError, Decompiled};
// For lamvm-vm alone.
#[doc(hidden)]
pub use deferred::Deferred;
pub use engine::{Engine, Halt, OutOfMemory, Stat};
pub use list::List;
pub use subst::Substitution;
pub use term::{Index, Name, NodeId, Term, View};
