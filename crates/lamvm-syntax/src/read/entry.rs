//! What reading yields.

use crate::{Diagnostic, InputFormat, Scope};
use lamvm_core::{Name, Term};

/// An input to an interactive session: a [`Program`](crate::Program) that need not have a term.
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
    pub(crate) input: Vec<u8>,
}

/// How much a bare term that follows a `;` on its line reads like a comment, at most.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Prose {
    None,
    /// It has no lambda, and has an undefined word, starts with an undefined letter or is only a number.
    Word,
    /// It is one such word or starts with the first of several, and a blank stands before the `;`.
    Sentence,
}

/// An entry, with what speaks against having read the text that way.
pub(super) struct Reading {
    pub entry: Entry,
    /// The names that are free without being declared.
    pub unbound: Vec<Name>,
    /// The warnings about free variables.
    pub warnings: Vec<Diagnostic>,
    /// The bare terms that are not the program, and the definitions that a later `let` hides.
    pub ignored: usize,
    pub prose: Prose,
    /// Whether definitions had another language's keyword before them.
    pub has_keywords: bool,
}

impl Reading {
    pub fn of(entry: Entry) -> Reading {
        Reading {
            entry,
            unbound: Vec::new(),
            warnings: Vec::new(),
            ignored: 0,
            prose: Prose::None,
            has_keywords: false,
        }
    }

    pub fn troubles(&self) -> usize {
        self.unbound.len() + self.ignored
    }

    pub fn finish(mut self) -> Entry {
        self.entry.notes.append(&mut self.warnings);
        self.entry
    }
}

impl Entry {
    pub(super) fn of(term: Option<Term>, format: InputFormat) -> Entry {
        Entry {
            term,
            defined: Vec::new(),
            format,
            scope: Scope::default(),
            notes: Vec::new(),
            input: Vec::new(),
        }
    }
}
