//! The errors for text that is no token, with what its writer may have wanted.

use super::cursor::Cursor;
use crate::Diagnostic;
use crate::chars::{is_among, plain};
use crate::diagnostic::quote;

pub(super) fn character(cursor: &Cursor, start: usize, c: char) -> Diagnostic {
    let shown = match c {
        '`' => "(a backquote)".into(),
        '!'..='~' => format!("`{c}`"),
        _ if c.is_control() => format!("U+{:04X}", u32::from(c)),
        _ => format!("`{c}` (U+{:04X})", u32::from(c)),
    };
    let error = cursor.source.error(
        cursor.span_from(start),
        format!("unexpected character {shown}"),
    );
    match plain(c) {
        _ if ["!=", "<-", "~=", "←"]
            .iter()
            .any(|sign| cursor.source.text()[start..].starts_with(sign)) =>
        {
            error.with_help("a definition is `name = term`")
        }
        '+' | '-' | '*' | '/' | '<' | '>' => error.with_help(
            "there are no operators; `import church` defines `add`, `sub`, `mul`, `lt` and more",
        ),
        '∘' | '○' => error.with_help("`import combinators` defines `compose f g`"),
        '^' | '%' | '&' | '|' | '¦' => error.with_help("a lambda is written `\\x. x` or `λx. x`"),
        '`' => error.with_help("a backquote applies only in a text of nothing but combinators; leave out those of Markdown or of an infix name"),
        _ => error,
    }
}

/// For the text from `start` on, which [starts](is_vernacular) a sentence about anything but terms.
pub(super) fn vernacular(cursor: &Cursor, start: usize) -> Diagnostic {
    let what = quote(&cursor.source.text()[start..cursor.at]);
    (cursor.source.error(
        cursor.span_from(start),
        format!("{what} starts a part of Coq that is not read"),
    ))
    .with_help("give only terms of L, and the `Definition`s of such terms")
}

pub(super) fn is_vernacular(word: &str) -> bool {
    let words = "Class Coercion Context Corollary Fact Fixpoint Goal Hint Hypothesis Inductive Instance \
        Lemma Ltac Module Notation Proof Section Theorem Variable";
    word.starts_with(char::is_uppercase) && is_among(words, word)
}
