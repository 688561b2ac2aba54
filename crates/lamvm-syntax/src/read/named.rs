//! Reads a named program: drops other tools' keywords, parses it, and brings in its imports.

use super::entry::Reading;
use super::spelling::Spelling;
use super::token::{Rebinding, Tokens};
use super::{Reader, brackets, keywords, lexer, statement};
use crate::text::Span;
use crate::{Diagnostic, InputFormat, Scope, Source};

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
    let without_strays = is_ours.then(|| keywords::without_strays(tokens)).flatten();
    let tokens = without_strays.as_ref().unwrap_or(tokens);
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
    reading.ignored += usize::from(is_ours && tokens.rebinding == Rebinding::Shadows);
    reading.has_keywords = without_strays.is_some() || !definers.is_empty();
    Ok(reading)
}
