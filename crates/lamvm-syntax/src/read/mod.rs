//! From a source to a term.
//!
//! A named program passes through [`lexer`], [`statement`], [`resolve`] and [`build`], led by
//! [`named`]; a [`dialect`] takes the place of the lexer. Each nameless format has a parser of its
//! own, which builds the term directly. [`choose`] picks the format of a file, [`guess`] that of a
//! text, and [`formats`] calls its parser.

mod bits;
mod blc;
mod brackets;
mod build;
mod choose;
mod commands;
mod coq;
mod cursor;
mod de_bruijn;
mod delay;
mod dialect;
mod dollars;
mod effort;
mod elaborate;
mod entry;
mod fold;
mod formats;
mod guess;
mod hints;
mod import;
mod keywords;
mod lambda;
mod latex;
mod lazy_k;
mod letters;
mod lexer;
mod lines;
mod named;
mod nodes;
mod parser;
mod reader;
mod resolve;
mod runs;
mod semicolons;
mod spelling;
mod statement;
mod suspects;
mod syntax;
mod term;
mod token;
mod unexpected;

pub(crate) use commands::explain_missing;
pub use entry::Entry;
pub use reader::Reader;

use crate::{Diagnostic, Source};
use effort::Effort;

impl Reader {
    /// Reads definitions, a term, both or neither.
    pub fn read_entry(&self, source: &Source) -> Result<Entry, Diagnostic> {
        Source::check_length(source.name(), source.text().len())?;
        choose::read(
            self,
            source,
            &Effort::new(self.supervisor.as_deref(), source),
        )
    }
}
