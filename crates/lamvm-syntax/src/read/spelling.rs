//! Chooses between whole words and single letters, and says so where both are plausible.

use super::effort::attempt;
use super::elaborate::elaborate;
use super::entry::Reading;
use super::runs::Survey;
use super::syntax::{Op, Syntax};
use super::token::{Kind, Symbol, Tokens};
use super::{Reader, brackets, letters, statement};
use crate::chars::{is_long, is_number, spaced_out};
use crate::diagnostic::quote;
use crate::{Diagnostic, InputFormat, Scope, Severity};
use std::cell::LazyCell;

/// A program as it is written, which may yet be read letter by letter.
pub(super) struct Spelling<'a> {
    pub tokens: &'a Tokens<'a>,
    pub syntax: &'a Syntax,
    pub scope: &'a Scope,
    pub reader: &'a Reader,
}

impl Spelling<'_> {
    /// Gives `None` if the words in the folded parts have to be cut as well.
    pub fn read(&self) -> Result<Option<Reading>, Diagnostic> {
        let is_ours = self.tokens.format == InputFormat::Named;
        if is_ours
            && self.reader.letters
            && let Some(reading) = self.by_letters(true, &[])?
        {
            return Ok(Some(reading));
        }
        let written = elaborate(self.tokens, self.syntax, self.scope);
        let is_stopped = written.as_ref().is_err_and(|error| error.stop().is_some());
        if !is_ours || self.reader.letters || self.reader.words || is_stopped {
            return written.map(Some);
        }
        let survey = LazyCell::new(|| self.survey());
        if !written.as_ref().is_ok_and(is_closed)
            && let Some(mut cut) = self.better_by_letters(|| &survey)?
        {
            let note = self.letters_note(written.ok(), &cut);
            cut.entry.notes.insert(0, note);
            return Ok((!self.tokens.folded.has_long_names).then_some(cut));
        }
        let mut written = written?;
        written.entry.notes.extend(self.binder_note(|| &survey));
        Ok(Some(written))
    }

    fn survey(&self) -> Survey {
        let (mut named, symbols) = (
            letters::named(self.tokens, self.syntax),
            &self.tokens.symbols,
        );
        // A long name that an earlier entry left free is the same variable in this one.
        let earlier = (self.scope.free().iter())
            .filter_map(|name| symbols.find(name).filter(|_| is_long(name)));
        let earlier: Vec<Symbol> = earlier.collect();
        earlier.iter().for_each(|name| named[name.slot()] = true);
        let mut survey = Survey::of(self.tokens, self.syntax, |name| {
            is_number(name)
                || self.scope.get(name).is_some()
                || symbols.find(name).is_some_and(|s| named[s.slot()])
        });
        survey.words.extend(earlier);
        survey
    }

    /// The reading by letters, if it closes the program or the program's look speaks for it.
    fn better_by_letters<'s>(
        &self,
        survey: impl FnOnce() -> &'s Survey,
    ) -> Result<Option<Reading>, Diagnostic> {
        let closed = attempt(self.by_letters(false, &[]))?
            .flatten()
            .filter(is_closed);
        match closed.is_none().then(survey) {
            Some(survey) if survey.favours_letters() => {
                Ok(attempt(self.by_letters(false, &survey.words))?.flatten())
            }
            _ => Ok(closed),
        }
    }

    /// Gives `None` if there is nothing to cut.
    fn by_letters(&self, forced: bool, words: &[Symbol]) -> Result<Option<Reading>, Diagnostic> {
        let Some(tokens) = letters::split(self.tokens, self.syntax, self.scope, forced, words)?
        else {
            return Ok(None);
        };
        let mut syntax = statement::parse(&tokens)?;
        brackets::settle(&tokens, &mut syntax, self.reader.brackets);
        elaborate(&tokens, &syntax, self.scope).map(Some)
    }

    fn letters_note(&self, written: Option<Reading>, cut: &Reading) -> Diagnostic {
        let message = "reading each letter as a variable of its own";
        let unbound = written.into_iter().flat_map(|written| written.unbound);
        let place = unbound
            .take(100)
            .find(|name| !cut.unbound.contains(name))
            .and_then(|name| {
                let symbol = self.tokens.symbols.find(&name)?;
                self.syntax.ops.iter().find_map(|op| match *op {
                    Op::Global(word, span) if word == symbol => Some((quote(&name), span)),
                    _ => None,
                })
            });
        match place {
            Some((name, span)) => (self.tokens.source).error(
                span,
                format!("{message}, since {name} would be unbound otherwise"),
            ),
            None => Diagnostic::error(message),
        }
        .with_help("`--letters` asks for this reading, and `--words` for whole words")
        .with_severity(Severity::Note)
    }

    /// A note on a binder such as that of `λxy.xy`, which is read whole but may be several.
    fn binder_note<'s>(&self, survey: impl FnOnce() -> &'s Survey) -> Option<Diagnostic> {
        let Spelling { tokens, syntax, .. } = self;
        let may_be_run = |binder: &Symbol| is_long(tokens.symbols.name(*binder));
        let is_plain =
            tokens.folded.terms.is_empty() && !syntax.statements.iter().any(|s| s.spaced);
        if !is_plain || !syntax.binders.iter().any(may_be_run) {
            return None;
        }
        let binder = survey().doubtful_binder()?;
        let name = self.tokens.symbols.name(binder);
        let token = self
            .tokens
            .list
            .iter()
            .find(|token| token.kind == Kind::Word(binder))?;
        let apart = spaced_out(name);
        let message = format!(
            "{} is read as one variable, not as the letters {}",
            quote(name),
            quote(&apart)
        );
        let note = (self.tokens.source.error(token.span, message)).with_help(
            "`--letters` reads each letter as a variable, and `--words` asks for this reading",
        );
        Some(note.with_severity(Severity::Note))
    }
}

fn is_closed(reading: &Reading) -> bool {
    reading.unbound.is_empty()
}
