//! Runs pure λ-terms at native speed, with exact step counts.

mod files;
mod limits;
mod machine;
mod runner;

pub use files::Files;
pub use lamvm_core::{Index, OutOfMemory, Stat, Substitution, Term, View};
pub use lamvm_normal::{DecodeError, Decoded, Type, TypeError};
pub use limits::{Cancel, Limits, Watch};
pub use machine::{Machine, UnknownMachine, Unsupported};
pub use runner::{Runner, Status};
