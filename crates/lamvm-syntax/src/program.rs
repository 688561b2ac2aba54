//! A whole program: what has been read, and how to answer in its words.

use crate::diagnostic::quote;
use crate::read::explain_missing;
use crate::{Diagnostic, Entry, InputFormat, Printer, Reader, Scope, Source};
use lamvm_core::{Name, Term};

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
        let term = term.ok_or_else(|| {
            explain_missing(missing(source, format, defined.last()), source, &notes)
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

/// The error for a source without a term, whose `last` definition may be the one that was meant.
fn missing(source: &Source, format: InputFormat, last: Option<&Name>) -> Diagnostic {
    let (name, text) = (source.name(), source.text().trim());
    let line = match last {
        Some(last) if format == InputFormat::Named => format!("main = {last}"),
        Some(last) => last.to_string(),
        None if text.is_empty() => {
            return Diagnostic::error(format!("{name} is empty: there is no term"));
        }
        None => return Diagnostic::error(format!("{name} has no term")),
    };
    Diagnostic::error(format!(
        "{name} has definitions, but no `main` and no bare term"
    ))
    .with_help(format!("add a line such as {}", quote(&line)))
    // Its `in` may yet come.
    .incomplete_if(text.starts_with("let "))
}

/// Reads a program whose look tells its format. It may import the standard library.
pub fn read(text: &str) -> Result<Program, Diagnostic> {
    Reader::default().read(&Source::new("<input>", text))
}
