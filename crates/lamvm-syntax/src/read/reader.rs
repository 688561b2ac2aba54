//! The options of reading.

use crate::{Brackets, Imports, InputFormat, Numerals, Scope, Supervisor};
use std::sync::Arc;

/// How to read. Start from [`Reader::default`] and set the fields that differ.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Reader {
    /// The format. Without it, a text is told by its look, and the format of
    /// [a file](crate::Source::of_file) follows from its extension and its bytes.
    pub from: Option<InputFormat>,
    /// Whether each letter is a variable, as in `λfx.f(fx)`, and each digit an index.
    pub letters: bool,
    /// Whether a name is never cut into letters, whatever that leaves free. `letters` overrides it.
    pub words: bool,
    /// What square brackets around one term stand for, whatever the program chooses.
    pub brackets: Option<Brackets>,
    /// What numbers stand for, whatever the program chooses.
    pub numerals: Option<Numerals>,
    /// Where imported files come from. Without it, only the standard library can be imported.
    pub imports: Option<Arc<dyn Imports>>,
    /// Earlier definitions, which the text may use and replace.
    pub scope: Scope,
    /// Whether the program is to be run on an input, as by `lamvm exec`. Then BLC must be closed
    /// and may be followed by [input](crate::Program::input) even in characters, and a `.lam` file may be
    /// in Tromp's dialect.
    pub for_exec: bool,
    /// What bounds the time and memory of reading. At a limit, the error has a
    /// [stop](crate::Diagnostic::stop).
    pub supervisor: Option<Arc<dyn Supervisor>>,
}
