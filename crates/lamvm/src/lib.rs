//! Runs pure λ-terms at native speed, with exact step counts.
//!
//! ```
//! use lamvm::{Limits, Runner, Status, Type};
//!
//! let program = lamvm::read("import scott; mul 6 7")?;
//! let mut runner = Runner::new(&program.term);
//!
//! // Stopped after 3 β-steps, the runner stands for the term that L reaches in 3 steps.
//! assert_eq!(runner.run(&Limits::default().with_fuel(3)), Status::OutOfFuel);
//! println!("{}", program.printer().print(&runner.term()?)?);
//!
//! // Running again resumes it.
//! assert_eq!(runner.run(&Limits::default()), Status::Value);
//! assert_eq!(runner.decode(&Type::Scott, &Limits::default())?.to_string(), "42");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! [`read`] and [`Reader`] turn text into a [`Term`], a [`Runner`] evaluates it on some [`Machine`]
//! within [`Limits`], and a [`Printer`] turns the result back into text. An [`Execution`] runs a lazy
//! program on streams. The library prints nothing, installs no signal handler and starts no thread.

#[cfg(doctest)]
#[doc = include_str!("../../../docs/library.md")]
mod guide {}

mod capture;
mod certificate;
pub mod check;
mod comparison;
mod decode;
mod divergence;
mod encode;
mod execution;
mod files;
mod function;
mod guess;
mod limits;
mod listing;
mod machine;
mod runner;
mod snapshot;
#[cfg(feature = "trace")]
pub mod trace;

/// Derivations as a person writes them, and the grading of written ones.
pub mod course {
    pub use lamvm_course::{DEFAULT_FUEL, Mark, Mistake, Verdict, grade};
    pub use lamvm_course::{Derivation, Line, Redex, Rule, has_redex};
}

pub use capture::explain_capture;
pub use certificate::{Certificate, OpenTerm};
pub use comparison::{Comparison, Difference};
pub use decode::Decode;
pub use divergence::explain_divergence;
pub use encode::{Encode, Encoder};
pub use execution::{Execution, ExecutionError};
pub use files::{Files, Packing};
pub use function::Function;
pub use guess::guess;
/// The paper's definitions and machines, and the checker of refinements.
pub use lamvm_core as paper;
pub use lamvm_core::machine::Level;
pub use lamvm_core::{Index, Name, NodeId, OutOfMemory, Stat, Substitution, Term, View};
pub use lamvm_course::{Strategy, UnknownStrategy};
pub use lamvm_normal::{Convention, DecodeError, Decoded, Equivalence, Type, TypeError};
pub use lamvm_syntax::{
    Brackets, Diagnostic, Entry, Excerpt, Imports, InputFormat, LIBRARY, Numerals, OutputFormat,
    Place, Printer, Program, Reader, Scope, Severity, Source, Stop, Supervisor, TooLarge,
    UnknownName, read,
};
#[cfg(target_os = "linux")]
pub use lamvm_vm::process;
pub use limits::{Cancel, Limits, Watch};
pub use listing::{Form, Listing, ListingError};
pub use machine::{Machine, UnknownMachine, Unsupported};
pub use runner::{Runner, Status};
pub use snapshot::SnapshotError;
