//! From a source to a term.
//!
//! A named program passes through [`lexer`], [`parser`], [`resolve`] and [`build`], led by
//! [`named`]. Each nameless format has a parser of its own, which builds the term directly.

mod blc;
mod build;
mod coq;
mod cursor;
mod de_bruijn;
mod hints;
mod import;
mod latex;
mod letters;
mod lexer;
mod named;
mod parser;
mod resolve;
mod syntax;
mod term;
mod token;

pub(crate) use cursor::Cursor;

use crate::{Diagnostic, Imports, InputFormat, Numerals, Printer, Scope, Source};
use lamvm_core::{Name, Term};
use std::sync::Arc;

/// How to read. Start from [`Reader::default`] and set the fields that differ.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Reader {
    /// The format. Without it, a text is named or de Bruijn, by its look.
    pub from: Option<InputFormat>,
    /// Whether each letter is a variable, as in `λfx.f(fx)`, and each digit an index.
    pub letters: bool,
    /// What numbers stand for, whatever the program chooses.
    pub numerals: Option<Numerals>,
    /// Where imported files come from. Without it, only the standard library can be imported.
    pub imports: Option<Arc<dyn Imports>>,
    /// Earlier definitions, which the text may use and replace.
    pub scope: Scope,
}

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
}

impl Program {
    /// A printer for the program's own format and names.
    pub fn printer(&self) -> Printer {
        Printer::new(self.format.output(), &self.scope)
    }
}

/// An input to an interactive session: a [`Program`] that need not have a term.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Entry {
    /// `main`, or else the last bare term.
    pub term: Option<Term>,
    /// The names that the text itself defines, in order.
    pub defined: Vec<Name>,
    /// The format that it was in.
    pub format: InputFormat,
    /// The reader's scope, with what the text adds to it.
    pub scope: Scope,
    /// Warnings and notes for its author.
    pub notes: Vec<Diagnostic>,
}

impl Entry {
    fn of(term: Option<Term>, format: InputFormat) -> Entry {
        Entry {
            term,
            defined: Vec::new(),
            format,
            scope: Scope::default(),
            notes: Vec::new(),
        }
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
        } = self.read_entry(source)?;
        let name = source.name();
        let term = term.ok_or_else(|| match defined.last() {
            Some(last) => Diagnostic::error(format!(
                "{name} has definitions, but no `main` and no bare term"
            ))
            .with_help(format!(
                "add a line such as {}",
                crate::diagnostic::quote(&format!("main = {last}"))
            )),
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
        })
    }

    /// Reads definitions, a term, both or neither.
    pub fn read_entry(&self, source: &Source) -> Result<Entry, Diagnostic> {
        Source::check_length(source.name(), source.text().len())?;
        self.parse(source)
            .map_err(|error| hints::explain(error, source, self))
    }

    fn parse(&self, source: &Source) -> Result<Entry, Diagnostic> {
        if self.from == Some(InputFormat::Blc) {
            return Ok(self.in_scope(Entry::of(blc::read(source)?, InputFormat::Blc)));
        }
        let mut tokens = lexer::tokenize(source, self.from.unwrap_or_default())?;
        let mut notes = hints::guessed_encoding(&tokens)?;
        notes.append(&mut tokens.notes);
        let format = match self.from {
            Some(format) => format,
            None if de_bruijn::is_recognised(&tokens) => InputFormat::DeBruijn,
            None => {
                hints::refuse_coq(&tokens, &self.scope)?;
                InputFormat::Named
            }
        };
        let mut entry = match format {
            _ if tokens.list.len() == 1 => self.in_scope(Entry::of(None, format)),
            InputFormat::Coq => self.in_scope(coq::read(&tokens)?),
            InputFormat::DeBruijn | InputFormat::DeBruijn1 => {
                let base = u32::from(format == InputFormat::DeBruijn1);
                let (term, doubts) = de_bruijn::read(&tokens, base, self.letters)?;
                notes.extend(doubts);
                self.in_scope(Entry::of(Some(term), format))
            }
            _ => {
                let (entry, unbound) =
                    named::read(&tokens, format, self, &mut import::Importer::new(self))?;
                notes.extend(unbound);
                entry
            }
        };
        entry.notes.append(&mut notes);
        Ok(entry)
    }

    /// Puts a nameless entry's definitions on top of the earlier ones.
    fn in_scope(&self, entry: Entry) -> Entry {
        let mut scope = self.scope.clone();
        scope.numerals = self.numerals.or(scope.numerals);
        for (name, term) in entry.scope.iter() {
            scope.define(name.clone(), term.clone());
        }
        Entry { scope, ..entry }
    }
}
