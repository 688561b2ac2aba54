//! From a term to a program in Python, JavaScript or Scheme.
//!
//! A program is a series of definitions, one a line, and then an expression. It has no local
//! definitions, so even Python's lines can be joined into one.

mod identifiers;
mod language;
mod plan;
mod tokens;
mod write;

pub(super) use language::Language;
pub(super) use write::write;
