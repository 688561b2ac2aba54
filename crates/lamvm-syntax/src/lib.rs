//! Reading and printing λ-terms: the named language with its standard library, de Bruijn indices,
//! binary lambda calculus, combinators, Coq constructor terms, John Tromp's dialect, LaTeX, and the
//! pure fragments of some programming languages.
//!
//! ```
//! use lamvm_syntax::{OutputFormat, Printer};
//!
//! let program = lamvm_syntax::read("twice f x = f (f x); twice twice")?;
//! assert_eq!(program.printer().print(&program.term)?, "(λf x. f (f x)) (λf x. f (f x))");
//!
//! let de_bruijn = Printer::new(OutputFormat::DeBruijn, &program.scope);
//! assert_eq!(de_bruijn.print(&program.term)?, "(λ λ 1 (1 0)) (λ λ 1 (1 0))");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! Nothing here does I/O or reads a clock: files come in through [`Source`] and [`Imports`], and
//! limits through a [`Supervisor`]. No depth of nesting in a term costs native stack.
#![forbid(unsafe_code)]

mod chars;
mod diagnostic;
mod encoding;
mod format;
mod library;
mod literal;
mod print;
mod program;
mod read;
mod scope;
mod source;
mod supervisor;
mod text;

pub use diagnostic::{Diagnostic, Place, Severity};
pub use format::{Brackets, InputFormat, Numerals, OutputFormat, UnknownName};
pub use library::{Imports, LIBRARY};
pub use print::{Excerpt, Printer, TooLarge};
pub use program::{Program, read};
pub use read::{Entry, Reader};
pub use scope::Scope;
pub use source::Source;
pub use supervisor::{Stop, Supervisor};
