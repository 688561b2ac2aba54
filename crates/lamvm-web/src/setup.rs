//! The program and the choices that the page has made about it.

use lamvm::{Diagnostic, OutputFormat, Printer, Program, Reader, Severity, Source, Substitution};
use serde::Deserialize;
use serde_json::{Value, json};

const FILE: &str = "the program";

#[derive(Deserialize)]
pub struct Setup {
    text: String,
    /// A format's name, `letters`, `words` or `auto`.
    from: String,
    pub machines: Vec<String>,
    notation: Notation,
    substitution: Choice,
}

#[derive(Clone, Copy, PartialEq, Deserialize)]
#[serde(rename_all = "lowercase")]
enum Notation {
    /// As the input, with definitions shown by name.
    Auto,
    Named,
    DeBruijn,
}

#[derive(Clone, Copy, Deserialize)]
#[serde(rename_all = "lowercase")]
enum Choice {
    Auto,
    Simple,
    Full,
}

/// A program that has been read.
pub struct Loaded {
    pub source: Source,
    pub program: Program,
    pub printer: Printer,
    pub substitution: Substitution,
}

impl Setup {
    pub fn from_json(text: &str) -> Result<Setup, Diagnostic> {
        serde_json::from_str(text).map_err(problem)
    }

    /// Whether Krivine's machine is shown, which makes call-by-name take the place of L.
    pub fn is_by_name(&self) -> bool {
        (self.machines.iter()).any(|name| name == lamvm::Machine::Krivine.name())
    }

    /// Whether terms show definitions by name.
    pub fn abbreviates(&self) -> bool {
        self.notation == Notation::Auto
    }

    /// Reads the text. A program that is to be run on an input must be closed.
    pub fn program(&self, for_exec: bool) -> Result<Program, Diagnostic> {
        let mut reader = Reader::default();
        (reader.from, reader.letters) = (self.from.parse().ok(), self.from == "letters");
        (reader.words, reader.for_exec) = (self.from == "words", for_exec);
        let program = reader.read(&source(&self.text))?;
        let Some(index) = program.term.bound().checked_sub(1).filter(|_| for_exec) else {
            return Ok(program);
        };
        let name = program.scope.free().get(index as usize);
        let name = name.map_or(format!("#{index}"), ToString::to_string);
        Err(problem(format!(
            "the variable `{name}` is free, and a program must be closed"
        )))
    }

    pub fn load(&self) -> Result<Loaded, Diagnostic> {
        let program = self.program(false)?;
        let format = match self.notation {
            Notation::Auto => program.format.output(),
            Notation::Named => OutputFormat::Named,
            Notation::DeBruijn => OutputFormat::DeBruijn,
        };
        Ok(Loaded {
            printer: Printer::new(format, &program.scope).abbreviate(self.abbreviates()),
            substitution: match self.substitution {
                Choice::Auto => program.format.substitution(),
                Choice::Simple => Substitution::Simple,
                Choice::Full => Substitution::Full,
            },
            source: source(&self.text),
            program,
        })
    }
}

/// The text of the editor.
pub fn source(text: &str) -> Source {
    Source::new(FILE, text)
}

/// An error that has no place in the text.
pub fn problem(error: impl ToString) -> Diagnostic {
    Diagnostic::error(error.to_string())
}

/// A diagnostic for the editor, which counts in UTF-16.
pub fn describe(diagnostic: &Diagnostic) -> Value {
    let place = diagnostic.place().filter(|place| place.file == FILE);
    json!({
        "severity": match diagnostic.severity() {
            Severity::Error => "error",
            Severity::Warning => "warning",
            _ => "info",
        },
        "message": diagnostic.message(),
        "help": diagnostic.help(),
        "place": place.map(|place| {
            json!({ "line": place.line, "from": place.utf16.start, "to": place.utf16.end })
        }),
    })
}
