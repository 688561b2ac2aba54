//! The commands of other tools and files of written steps: texts that are no program, for which a
//! message names what does the same here.

use super::semicolons;
use crate::chars::is_line_end;
use crate::diagnostic::quote;
use crate::text::Span;
use crate::{Diagnostic, Severity, Source};

const EQUIVALENTS: [(&str, &str); 10] = [
    (
        "import include load l require use open input consult using",
        "`import NAME` reads the file NAME.lam, or a module of the library such as `bool` or `church`",
    ),
    (
        "let def define d assign macro",
        "a definition is `name = term`",
    ),
    (
        "eval e run print p show reduce nf normalize normalise simplify hnf whnf",
        "the last bare term is the program, which `lamvm run` or `lamvm normalize` evaluates",
    ),
    (
        "trace step steps verbose v",
        "`lamvm trace` shows the steps",
    ),
    (
        "test assert eq equal equiv compare check",
        "`lamvm equal` compares two terms",
    ),
    (
        "set strategy mode order option limit",
        "settings are flags, such as `--strategy`, `--eta` and `--fuel`",
    ),
    (
        "env review list ls browse showall definitions",
        "`:definitions` lists the names in `lamvm repl`",
    ),
    (
        "ski compile debruijn blc",
        "`lamvm convert --to` changes the notation",
    ),
    ("type t types", "the calculus is untyped"),
    ("help h quit q exit", "`lamvm repl` has `:help` and `:quit`"),
];

const GRADE: &str =
    "`lamvm grade` checks a file of written steps, and `lamvm trace` writes the steps of a term";

/// What does here the work of the command `name`.
pub(super) fn equivalent(name: &str) -> Option<&'static str> {
    let is_among = |names: &str| {
        names
            .split(' ')
            .any(|known| known.eq_ignore_ascii_case(name))
    };
    let found = EQUIVALENTS.iter().find(|(names, _)| is_among(names));
    found.map(|(_, advice)| *advice)
}

/// Each line without its indentation, and where that starts.
fn lines(source: &Source) -> impl Iterator<Item = (usize, &str)> {
    let mut end = 0;
    source.text().split_inclusive(is_line_end).map(move |line| {
        end += line.len();
        let line = line.trim_start();
        (end - line.len(), line.trim_end())
    })
}

/// The word after `sign`, if `line` starts with the two.
fn word_after(sign: char, line: &str) -> Option<&str> {
    let mut words = line
        .strip_prefix(sign)?
        .split(|c: char| !c.is_ascii_alphabetic());
    words.next().filter(|word| !word.is_empty())
}

/// The length of the operator of Elsa, such as `=b>`, that `line` starts with.
fn step(line: &str) -> Option<usize> {
    let (kind, _) = line.strip_prefix('=')?.split_once('>')?;
    let is_kind = |c: char| c.is_ascii_lowercase() || "*~:".contains(c);
    ((1..=5).contains(&kind.len()) && kind.chars().all(is_kind)).then_some(kind.len() + 2)
}

fn is_heading(line: &str) -> bool {
    let named = line.strip_prefix("eval ").or(line.strip_prefix("conf "));
    let name = named.and_then(|rest| {
        rest.split_once(':')
            .filter(|(_, after)| !after.starts_with('='))
    });
    name.is_some_and(|(name, _)| name.split_whitespace().count() == 1)
}

/// Whether `line` opens or closes a block of code in Markdown.
pub(super) fn is_fence(line: &str) -> bool {
    let language = line.trim_end().strip_prefix("```");
    language.is_some_and(|word| {
        word.chars().all(|c| c.is_ascii_alphabetic())
            && (word.is_empty() || !word.chars().all(|c| "skiSKIvcdre".contains(c)))
    })
}

/// The error for the first line that is no part of any program.
fn foreign_line(source: &Source) -> Option<Diagnostic> {
    let first = lines(source).find(|(_, line)| !line.is_empty())?.0;
    lines(source).find_map(|(at, line)| {
        let error = |length, message: &str| source.error(Span::new(at, at + length), message);
        // The `:param x: …` of a docstring has a second colon.
        if let Some(name) =
            word_after(':', line).filter(|_| !line[1..].replace(":=", "").contains(':'))
        {
            let message = format!(
                "{} is a command, and no part of a program",
                quote(&line[..=name.len()])
            );
            let advice =
                equivalent(name).unwrap_or("`lamvm repl` takes commands, and `:help` lists them");
            return Some(error(name.len() + 1, &message).with_help(format!("here, {advice}")));
        }
        if at == first && is_fence(line) {
            let error = error(3, "this is a fence of Markdown");
            return Some(error.with_help("give only the code between the fences"));
        }
        let length = step(line).or(is_heading(line).then_some(4))?;
        Some(error(length, "this is a written reduction, not a program").with_help(GRADE))
    })
}

/// Replaces `error` if the text has a command or written steps, which are then the likelier cause.
pub(super) fn explain(error: Diagnostic, source: &Source) -> Diagnostic {
    const ARROWS: &str =
        r"= → ⟶ ⇒ ↠ ⇝ ↦ ≻ ▷ ≡ > ~ -> \to \rightarrow \Rightarrow \twoheadrightarrow";
    const SUBSTITUTES: &str = ":= / ↦ ← <- ≔";
    let place = error.place().filter(|place| place.file == source.name());
    let Some((before, rest)) =
        place.and_then(|place| source.text().split_at_checked(place.bytes.start))
    else {
        return error;
    };
    let is_at = |signs: &str| signs.split(' ').any(|sign| rest.starts_with(sign));
    if let Some(cause) = foreign_line(source) {
        cause
    } else if is_at(SUBSTITUTES) && before.rfind('[') > before.rfind([']', '\n']) {
        (error.without_help())
            .with_help("a substitution is no term; `(λx. t) s` makes it in one step")
    } else if is_at(ARROWS) && before.contains(['λ', '\\']) {
        error.with_help(format!(
            "if a step follows, give only the first term; {GRADE}"
        ))
    } else {
        error
    }
}

/// Adds to the `error` about a missing term what may have hidden it.
pub(crate) fn explain_missing(
    error: Diagnostic,
    source: &Source,
    notes: &[Diagnostic],
) -> Diagnostic {
    let is_command = |line: &str| {
        word_after('#', line).is_some_and(|name| name.len() > 2 && equivalent(name).is_some())
    };
    let is_prompt = |line: &str| line.starts_with("# ") && line.ends_with(";;");
    if lines(source).any(|(_, line)| is_command(line) || is_prompt(line)) {
        error.with_help("a line that starts with `#` is a comment")
    } else if notes.iter().any(|note| note.message() == semicolons::NOTE) {
        error.with_help(
            "what follows a `;` is read as a comment here, since it makes no sense as a statement",
        )
    } else if source.text().split_whitespace().any(|word| word == "where") {
        error.with_help("`where` is a name here; local names are bound by `let x = s in t`")
    } else {
        error
    }
}

/// A note on a line such as `#include "std"`, which is a comment here.
pub(super) fn commented_out(source: &Source) -> Option<Diagnostic> {
    lines(source).find_map(|(at, line)| {
        let name = word_after('#', line)?;
        let advice =
            equivalent(name).filter(|advice| name.len() > 2 && !advice.contains("lamvm"))?;
        let note = source.error(Span::new(at, at + 1 + name.len()), "this line is a comment");
        Some(
            note.with_help(format!("here, {advice}"))
                .with_severity(Severity::Note),
        )
    })
}
