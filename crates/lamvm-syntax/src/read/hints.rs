//! Guesses at what was meant, for the messages that say so. None of them changes a term.

use super::dialect::Dialect;
use super::effort::attempt;
use super::nodes::LARGE;
use super::token::{Kind, Tokens};
use super::{Entry, commands, coq};
use crate::{Diagnostic, InputFormat, Scope, Severity, Source};

/// A note if the code page was guessed and the tokens depend on it. The spelling of names cannot
/// change a term, but that of a string can, so there the guess is an error.
pub(super) fn guessed_encoding(tokens: &Tokens) -> Result<Vec<Diagnostic>, Diagnostic> {
    let source = tokens.source;
    let Some(page) = source.guessed_encoding() else {
        return Ok(Vec::new());
    };
    let mut foreign = tokens
        .list
        .iter()
        .filter(|token| !source.slice(token.span).is_ascii());
    let is_foreign_string =
        |kind| matches!(kind, Kind::Text(text) if !tokens.symbols.name(text).is_ascii());
    if let Some(string) = foreign.clone().find(|token| is_foreign_string(token.kind)) {
        return Err(source.error(
            string.span,
            "the input is not UTF-8, so the characters of this string are unknown",
        ));
    }
    let note = foreign.next().map(|token| {
        (source.error(
            token.span,
            format!("the input is not UTF-8, and is read as {page}"),
        ))
        .with_help("`--encoding` names the code page")
        .with_severity(Severity::Note)
    });
    Ok(note.into_iter().collect())
}

/// Coq's constructors would pass for free variables.
pub(super) fn refuse_coq(tokens: &Tokens, scope: &Scope) -> Result<(), Diagnostic> {
    let is_undefined = |word| tokens.symbols.find(word).is_some() && scope.get(word).is_none();
    let is_ours = |kind| {
        matches!(
            kind,
            Kind::Lambda | Kind::Folded(_) | Kind::Let | Kind::Import | Kind::Directive(_)
        )
    };
    if (is_undefined("lam") || is_undefined("var") || is_undefined("app"))
        && !tokens.list.iter().any(|token| is_ours(token.kind))
        && attempt(coq::read(tokens, scope))?.is_some()
    {
        let message = "`app`, `lam` and `var` are not defined";
        return Err(tokens.source.error(tokens.list[0].span, message));
    }
    Ok(())
}

/// Adds to an error the other format or the encoding that would explain it.
/// The source was read `from` a format, and `parse` reads it in another.
pub(super) fn explain(
    mut error: Diagnostic,
    source: &Source,
    from: Option<InputFormat>,
    parse: impl Fn(InputFormat) -> Result<Entry, Diagnostic>,
) -> Diagnostic {
    if error.stop().is_some() || source.undecoded().is_some() || from == Some(InputFormat::Blc8) {
        return error;
    }
    if from.is_none_or(|format| format == InputFormat::Named) {
        error = commands::explain(error, source);
    }
    let text = source.text();
    if let Some(page) = source.guessed_encoding() {
        error = error.with_help(format!(
            "the input is not UTF-8, and was read as {page}; name its encoding with `--encoding`, or save it as UTF-8"
        ));
    } else if text.contains("Î»") {
        error =
            error.with_help("`Î»` is a λ that was saved in the wrong encoding; write `\\` or `λ`");
    } else if text.contains("(?") || text.contains("= ?") || text.starts_with('?') {
        error =
            error.with_help("a `?` may be a λ that the file's encoding could not hold; write `\\`");
    }
    let others = [
        (InputFormat::Blc, "binary lambda calculus"),
        (InputFormat::Coq, "a Coq term"),
        (InputFormat::DeBruijn, "de Bruijn indices"),
        (InputFormat::Named, "a named program"),
        (InputFormat::Ait, "John Tromp's dialect"),
        (InputFormat::LazyK, "Lazy K"),
        (InputFormat::Python, "Python"),
        (InputFormat::JavaScript, "JavaScript"),
        (InputFormat::Scheme, "Scheme"),
        (InputFormat::Sml, "Standard ML"),
    ];
    let fits = |format: InputFormat| {
        // A large text is not worth reading many more times. These two fail at once if they do.
        let is_cheap = matches!(format, InputFormat::Blc | InputFormat::LazyK);
        let is_dialect = Dialect::of(format).is_some();
        let is_plausible = |term: lamvm_core::Term| match format {
            InputFormat::Coq => {
                text.contains("lam") || text.contains("var") || text.contains("app")
            }
            InputFormat::Blc => true,
            InputFormat::Ait if text.contains('[') => false,
            InputFormat::LazyK => text.contains(['`', '*']) && term.size() > 2,
            _ if is_dialect => term.is_closed(),
            _ => term.is_closed() && text.contains(['\\', 'λ']),
        };
        // If no format was named, the dialects have had their turn.
        format != from.unwrap_or_default()
            && (from.is_some() || !is_dialect)
            && (is_cheap || text.len() < LARGE)
            && parse(format).is_ok_and(|entry| entry.term.is_some_and(is_plausible))
    };
    match others.into_iter().find(|(format, _)| fits(*format)) {
        Some((format, description)) => error.with_help(format!(
            "this looks like {description}: use `--from {format}`"
        )),
        None => error,
    }
}
