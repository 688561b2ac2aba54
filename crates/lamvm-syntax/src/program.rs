//! A whole program: what has been read, and how to answer in its words.

use crate::diagnostic::quote;
use crate::{Diagnostic, Entry, InputFormat, Printer, Reader, Scope, Source};
use lamvm_core::Term;

/// A term that has been read, with what is needed to answer in its author's words.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Program {
    /// The term, with definitions expanded and shared.
    pub term: Term,
    /// The format that it was in.
    pub format: InputFormat,
    /// Its definitions and the names of its free variables.
    pub scope: Scope,
    /// Warnings and notes for its author.
    pub notes: Vec<Diagnostic>,
    /// The bytes after a term in BLC, with which the program's input starts.
    pub input: Vec<u8>,
}

impl Program {
    /// A printer for the program's own format and names.
    pub fn printer(&self) -> Printer {
        Printer::new(self.format.output(), &self.scope)
    }
}

impl Reader {
    /// Reads a program, which must have a term.
    pub fn read(&self, source: &Source) -> Result<Program, Diagnostic> {
        let Entry {
            term,
            defined,
            format,
            scope,
            notes,
            input,
        } = self.read_entry(source)?;
        let name = source.name();
        let term = term.ok_or_else(|| match defined.last() {
            Some(last) => Diagnostic::error(format!(
                "{name} has definitions, but no `main` and no bare term"
            ))
            .with_help(format!(
                "add a line such as {}",
                quote(&if format == InputFormat::Named {
                    format!("main = {last}")
                } else {
                    last.to_string()
                })
            ))
            // Its `in` may yet come.
            .incomplete_if(source.text().trim_start().starts_with("let ")),
            None if source.text().trim().is_empty() => {
                Diagnostic::error(format!("{name} is empty: there is no term"))
            }
            None => Diagnostic::error(format!("{name} has no term")),
        })?;
        Ok(Program {
            term,
            format,
            scope,
            notes,
            input,
        })
    }
}

/// Reads a named or de Bruijn program, which may import the standard library.
pub fn read(text: &str) -> Result<Program, Diagnostic> {
    Reader::default().read(&Source::new("<input>", text))
}
