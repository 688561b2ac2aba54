//! Hands a source to the parser of its format.

use super::cursor::Semicolons;
use super::dialect::{self, Dialect};
use super::effort::Effort;
use super::entry::Reading;
use super::import::Importer;
use super::{Entry, Reader, bits, coq, de_bruijn, guess, hints, lazy_k, lexer, named, semicolons};
use crate::{Diagnostic, InputFormat, Source};

impl Reader {
    /// Reads in one format, or without one in that which the text looks like.
    pub(super) fn parse(
        &self,
        from: Option<InputFormat>,
        source: &Source,
        effort: &Effort,
    ) -> Result<Entry, Diagnostic> {
        // Input that follows the characters of BLC need not be text.
        let may_be_binary = from == Some(InputFormat::Blc8)
            || from == Some(InputFormat::Blc) && self.for_exec && source.text().starts_with('0');
        if !may_be_binary {
            source.check_text()?;
        }
        Ok(self.in_scope(match from {
            Some(InputFormat::Blc) => bits::characters(source, self, effort)?,
            Some(InputFormat::Blc8) => bits::packed(source, false, self, effort)?,
            Some(format @ InputFormat::LazyK) => {
                Entry::of(Some(lazy_k::read(source, effort)?), format)
            }
            _ => return self.parse_text(from, source, effort),
        }))
    }

    fn parse_text(
        &self,
        from: Option<InputFormat>,
        source: &Source,
        effort: &Effort,
    ) -> Result<Entry, Diagnostic> {
        let read = |semicolons| self.parse_tokens(from, source, semicolons, effort);
        match from {
            None => {
                let parse = |format| self.parse(Some(format), source, effort);
                guess::as_before(&self.scope, parse).unwrap_or_else(|| {
                    guess::choose(source, semicolons::choose(source, read), effort, parse)
                })
            }
            Some(InputFormat::Named | InputFormat::DeBruijn | InputFormat::DeBruijn1) => {
                semicolons::choose(source, read).map(Reading::finish)
            }
            Some(_) => read(Semicolons::Separate).map(Reading::finish),
        }
    }

    fn parse_tokens(
        &self,
        from: Option<InputFormat>,
        source: &Source,
        semicolons: Semicolons,
        effort: &Effort,
    ) -> Result<Reading, Diagnostic> {
        let mut tokens = match from.and_then(Dialect::of) {
            Some(dialect) => dialect::tokenize(source, dialect, effort)?,
            None => lexer::tokenize(
                source,
                from.unwrap_or_default(),
                semicolons,
                !self.letters,
                effort,
            )?,
        };
        let mut notes = hints::guessed_encoding(&tokens)?;
        notes.append(&mut tokens.notes);
        let format = match from {
            Some(format) => format,
            None if de_bruijn::is_recognised(&tokens) => InputFormat::DeBruijn,
            None => {
                hints::refuse_coq(&tokens, &self.scope)?;
                InputFormat::Named
            }
        };
        let nameless = |entry| Reading::of(self.in_scope(entry));
        let mut reading = match format {
            _ if tokens.list.len() == 1 => nameless(Entry::of(None, format)),
            InputFormat::Coq => nameless(coq::read(&tokens, &self.scope)?),
            InputFormat::DeBruijn | InputFormat::DeBruijn1 => {
                let base = u32::from(format == InputFormat::DeBruijn1);
                let (term, doubts) = de_bruijn::read(&tokens, base, self.letters)?;
                notes.extend(doubts);
                nameless(Entry::of(Some(term), format))
            }
            _ => named::read(&tokens, self, &mut Importer::new(self, effort))?,
        };
        reading.entry.notes.append(&mut notes);
        Ok(reading)
    }

    /// Puts a nameless entry's definitions on top of the earlier ones.
    pub(super) fn in_scope(&self, entry: Entry) -> Entry {
        let mut scope = self.scope.clone();
        scope.numerals = self.numerals.or(scope.numerals);
        for (name, term) in entry.scope.iter() {
            scope.define(name.clone(), term.clone());
        }
        Entry { scope, ..entry }
    }
}
