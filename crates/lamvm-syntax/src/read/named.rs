//! Reads a named program: parses it, brings in its imports, and chooses between words and letters.

use super::effort::attempt;
use super::entry::Reading;
use super::resolve::resolve;
use super::runs::Survey;
use super::syntax::{Op, Statement, Syntax};
use super::token::{Kind, Symbol, Tokens};
use super::{
    Entry, Reader, brackets, build, delay, keywords, letters, lexer, runs, statement, suspects,
};
use crate::chars::is_number;
use crate::diagnostic::quote;
use crate::text::Span;
use crate::{Diagnostic, InputFormat, Scope, Severity, Source};

/// How the warning about a bare term starts. It does not apply to an imported file.
pub(super) const IGNORED: &str = "this term is ignored";

/// What carries out `import`. It reads named programs in turn.
pub(super) trait Import {
    /// Adds to `scope` what `path` defines, and returns any notes about it.
    fn import(
        &mut self,
        importer: &Source,
        path: &str,
        span: Span,
        scope: &mut Scope,
    ) -> Result<Vec<Diagnostic>, Diagnostic>;
}

pub(super) fn read(
    tokens: &Tokens,
    reader: &Reader,
    importer: &mut impl Import,
) -> Result<Reading, Diagnostic> {
    let is_ours = tokens.format == InputFormat::Named;
    let lets = if is_ours {
        keywords::open_lets(&tokens.list, false)
    } else {
        Vec::new()
    };
    let without_lets = keywords::without(tokens, &lets);
    let tokens = without_lets.as_ref().unwrap_or(tokens);
    let mut syntax = statement::parse(tokens)?;
    let definers = if is_ours {
        keywords::definers(tokens, &syntax)
    } else {
        Vec::new()
    };
    let without_definers = keywords::without(tokens, &definers);
    if let Some(tokens) = &without_definers {
        syntax = statement::parse(tokens)?;
    }
    let tokens = without_definers.as_ref().unwrap_or(tokens);

    let (mut scope, mut notes) = (reader.scope.clone(), Vec::new());
    for &(path, span) in &syntax.imports {
        notes.extend(importer.import(
            tokens.source,
            tokens.symbols.name(path),
            span,
            &mut scope,
        )?);
    }
    scope.numerals = reader.numerals.or(syntax.numerals).or(scope.numerals);
    notes.extend(brackets::settle(tokens, &mut syntax, reader.brackets));

    let spelling = Spelling {
        tokens,
        syntax: &syntax,
        scope: &scope,
        reader,
    };
    let Some(mut reading) = spelling.read()? else {
        let unfolded = lexer::tokenize(
            tokens.source,
            tokens.format,
            tokens.semicolons,
            false,
            tokens.effort,
        )?;
        return read(&unfolded, reader, importer);
    };
    reading.entry.notes.splice(0..0, notes);
    reading.has_keywords = !lets.is_empty() || !definers.is_empty();
    Ok(reading)
}

/// A program as it is written, which may yet be read letter by letter.
struct Spelling<'a> {
    tokens: &'a Tokens<'a>,
    syntax: &'a Syntax,
    scope: &'a Scope,
    reader: &'a Reader,
}

impl Spelling<'_> {
    /// Gives `None` if the words in the folded parts have to be cut as well.
    fn read(&self) -> Result<Option<Reading>, Diagnostic> {
        let Spelling {
            tokens,
            syntax,
            scope,
            reader,
        } = *self;
        let is_ours = tokens.format == InputFormat::Named;
        if is_ours
            && reader.letters
            && let Some(reading) = self.by_letters(true, &[])?
        {
            return Ok(Some(reading));
        }
        let written = elaborate(tokens, syntax, scope);
        let is_stopped = written.as_ref().is_err_and(|error| error.stop().is_some());
        if !is_ours || reader.letters || reader.words || is_stopped {
            return written.map(Some);
        }
        let named = letters::named(tokens, syntax);
        let survey = || {
            Survey::of(tokens, syntax, |name| {
                is_number(name)
                    || scope.get(name).is_some()
                    || tokens.symbols.find(name).is_some_and(|s| named[s.slot()])
            })
        };
        if !written
            .as_ref()
            .is_ok_and(|reading| reading.unbound.is_empty())
        {
            let mut cut = attempt(self.by_letters(false, &[]))?
                .flatten()
                .filter(|reading| reading.unbound.is_empty());
            if cut.is_none()
                && let Some(survey) = Some(survey()).filter(Survey::favours_letters)
            {
                cut = attempt(self.by_letters(false, &survey.words))?.flatten();
            }
            if let Some(mut cut) = cut {
                cut.entry
                    .notes
                    .insert(0, self.letters_note(written.ok(), &cut));
                return Ok((!tokens.folded.has_long_names).then_some(cut));
            }
        }
        let mut written = written?;
        let may_be_run = |binder: &Symbol| runs::is_long(tokens.symbols.name(*binder));
        if written.entry.term.is_some() || !written.entry.defined.is_empty() {
            let is_plain =
                tokens.folded.terms.is_empty() && !syntax.statements.iter().any(|s| s.spaced);
            if is_plain && syntax.binders.iter().any(may_be_run) {
                written.entry.notes.extend(
                    survey()
                        .doubtful_binder()
                        .and_then(|binder| self.binder_note(binder)),
                );
            }
        }
        Ok(Some(written))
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

    fn binder_note(&self, binder: Symbol) -> Option<Diagnostic> {
        let name = self.tokens.symbols.name(binder);
        let token = self
            .tokens
            .list
            .iter()
            .find(|token| token.kind == Kind::Word(binder))?;
        let apart = crate::chars::letters(name).collect::<Vec<_>>().join(" ");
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

fn elaborate(tokens: &Tokens, syntax: &Syntax, scope: &Scope) -> Result<Reading, Diagnostic> {
    let mut resolved = resolve(tokens, syntax, scope)?;
    let terms = build::build(tokens, syntax, &mut resolved)?;
    let (chosen, ignored) = choose(tokens, syntax);
    let undelayed = delay::warning(tokens, syntax, &resolved);
    let mut entry = Entry {
        term: chosen.map(|statement| terms[statement].clone()),
        defined: Vec::new(),
        format: tokens.format,
        scope: scope.clone(),
        notes: ignored.iter().cloned().chain(undelayed).collect(),
        input: Vec::new(),
    };
    entry.scope.free = resolved.free;
    for (digits, term) in &resolved.numerals {
        entry.scope.note_numeral(digits, term);
    }
    for (statement, term) in syntax.statements.iter().zip(terms) {
        if let Some(name) = statement.name.map(|name| tokens.symbols.name(name)) {
            entry.scope.define(name.clone(), term);
            entry.defined.push(name.clone());
        }
    }
    let name = |(symbol, _): &(Symbol, Span)| tokens.symbols.name(*symbol).clone();
    Ok(Reading {
        unbound: resolved.unbound.iter().map(name).collect(),
        warnings: suspects::warnings(tokens, syntax, &entry.scope, &resolved.unbound),
        ignored: (syntax
            .statements
            .iter()
            .filter(|s| s.name.is_none())
            .count()
            .saturating_sub(1))
        .max(usize::from(ignored.is_some())),
        prose: prose(tokens, syntax, &resolved.unbound),
        ..Reading::of(entry)
    })
}

/// Counts the words after a `;` that read like those of a comment.
fn prose(tokens: &Tokens, syntax: &Syntax, unbound: &[(Symbol, Span)]) -> usize {
    let mut is_unbound = tokens.symbols.table(false);
    unbound
        .iter()
        .for_each(|(symbol, _)| is_unbound[symbol.slot()] = true);
    let count = |statement: &Statement| {
        let (before, list) = tokens.list[..statement.tokens.end].split_at(statement.tokens.start);
        let follows = before
            .last()
            .is_some_and(|token| token.kind == Kind::Semicolon)
            && list[0].indent.is_none();
        if !follows
            || statement.name.is_some()
            || list.iter().any(|token| token.kind == Kind::Lambda)
        {
            return 0;
        }
        let is_prose = |(at, token): &(usize, &super::token::Token)| match token.kind {
            Kind::Word(word) if is_unbound[word.slot()] => runs::is_long(tokens.symbols.name(word)),
            Kind::Word(word) => *at == 0 && list.len() == 1 && is_number(tokens.symbols.name(word)),
            _ => false,
        };
        list.iter().enumerate().filter(is_prose).count()
    };
    syntax.statements.iter().map(count).sum()
}

/// The statement that is the program, and a warning if a bare term is passed over.
fn choose(tokens: &Tokens, syntax: &Syntax) -> (Option<usize>, Option<Diagnostic>) {
    let (statements, main) = (&syntax.statements, tokens.symbols.find("main"));
    let by_name = statements
        .iter()
        .rposition(|statement| main.is_some() && statement.name == main);
    let bare = (statements.iter()).rposition(|statement| statement.name.is_none());
    // In another language, `main` is a function like any other.
    let by_name = by_name.filter(|_| tokens.format == InputFormat::Named || bare.is_none());
    let chosen = by_name.or(bare);
    let is_main = |statement: &Statement| matches!(syntax.ops[statement.ops.clone()], [Op::Global(name, _)] if Some(name) == main);
    let ignored = (statements.iter().enumerate()).find(|(at, statement)| {
        statement.name.is_none() && Some(*at) != chosen && !is_main(statement)
    });
    let warning = ignored.map(|(_, statement)| {
        let program = if by_name.is_some() {
            "`main`"
        } else {
            "the last bare term"
        };
        (tokens.source.error(
            statement.span,
            format!("{IGNORED}: the program is {program}"),
        ))
        .with_help(
            "indent a line to continue the one before; `--each-line` takes every line as a term",
        )
        .with_severity(Severity::Warning)
    });
    (chosen, warning)
}
