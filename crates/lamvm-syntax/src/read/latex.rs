//! The markup in a term that was pasted from LaTeX. It is read as it would look once typeset, so
//! spacing, fonts and braces mean nothing.

use super::cursor::Cursor;
use super::token::Kind;
use crate::chars::{GREEK, is_line_end};

pub(super) enum Markup {
    Nothing,
    Token(Kind),
    /// A Greek letter, which starts a name.
    Letter(char),
    /// `\#`, which starts an index.
    Hash,
}

const SIZES: [&str; 14] = [
    "left", "right", "big", "bigl", "bigr", "Big", "Bigl", "Bigr", "bigg", "biggl", "biggr",
    "Bigg", "Biggl", "Biggr",
];

const LOOKS: [&str; 24] = [
    "quad",
    "qquad",
    "enspace",
    "thinspace",
    "displaystyle",
    "ensuremath",
    "operatorname",
    "mbox",
    "text",
    "textit",
    "textbf",
    "textsf",
    "texttt",
    "textrm",
    "textsc",
    "mathit",
    "mathbf",
    "mathsf",
    "mathtt",
    "mathrm",
    "mathcal",
    "mathbb",
    "underline",
    "overline",
];

/// Splits off the letters that `text` starts with.
fn command(text: &str) -> (&str, &str) {
    text.split_at(
        text.find(|c: char| !c.is_ascii_alphabetic())
            .unwrap_or(text.len()),
    )
}

/// Whether `text` starts with something that only LaTeX would have.
pub(super) fn starts(text: &str) -> bool {
    if let Some(subscript) = text.strip_prefix("_{") {
        return subscript.starts_with(char::is_alphanumeric);
    }
    match text.strip_prefix('\\').map(command) {
        None => false,
        Some(("", after)) => after.starts_with([',', ';', ':', '!', '#']),
        Some(("lbrack", _)) => true,
        Some(("lambda", after)) => !after.starts_with(['_', '\'', '?', '-']),
        Some((name, after)) if SIZES.contains(&name) => after.starts_with(['(', '[']),
        Some((name, after)) if GREEK.iter().any(|(_, known)| *known == name) => {
            after.trim_start_matches('\'').trim_start().is_empty()
        }
        Some((name, after)) => {
            (matches!(name, "begin" | "end") || LOOKS.contains(&name)) && after.starts_with('{')
        }
    }
}

/// Moves past the markup at the cursor, if there is any.
pub(super) fn markup(cursor: &mut Cursor) -> Option<Markup> {
    let rest = cursor.rest();
    let Some((name, after)) = rest.strip_prefix('\\').map(command) else {
        match rest.chars().next()? {
            '~' | '&' | '{' | '}' => cursor.at += 1,
            '%' => _ = cursor.eat_while(|c| !is_line_end(c)),
            _ => return None,
        }
        return Some(Markup::Nothing);
    };
    let mut length = name.len();
    let markup = match name {
        "" => {
            let c = after.chars().next()?;
            // The end of a line stays, since it may end a definition.
            length = if is_line_end(c) { 0 } else { c.len_utf8() };
            match c {
                '#' => Markup::Hash,
                '{' => Markup::Token(Kind::Open('{')),
                '}' => Markup::Token(Kind::Close('{')),
                _ if c.is_whitespace() || ",;:!>\\()[]".contains(c) => Markup::Nothing,
                _ => return None,
            }
        }
        "lambda" | "uplambda" | "textlambda" => Markup::Token(Kind::Lambda),
        "to" | "mapsto" | "rightarrow" | "Rightarrow" | "ldotp" => Markup::Token(Kind::Dot),
        "cdot" => Markup::Token(Kind::Times),
        "lbrack" => Markup::Token(Kind::Open('[')),
        "rbrack" => Markup::Token(Kind::Close('[')),
        // The size stays in the token, since it tells a bracket that groups from that of a list.
        _ if SIZES.contains(&name) && after.starts_with('[') => {
            length += 1;
            Markup::Token(Kind::Open('['))
        }
        "equiv" | "triangleq" | "coloneqq" | "doteq" => Markup::Token(Kind::Equals),
        "begin" | "end" => {
            let (environment, _) = command(after.strip_prefix('{')?);
            length += 1 + environment.len();
            length += usize::from(rest[1 + length..].starts_with('*'));
            Markup::Nothing
        }
        _ if SIZES.contains(&name) || LOOKS.contains(&name) => Markup::Nothing,
        _ => Markup::Letter(GREEK.iter().find(|(_, known)| *known == name)?.0),
    };
    cursor.at += 1 + length;
    Some(markup)
}

/// Moves past markup that belongs to the `word` being read. `x_1`, `x_{1}` and `\mathit{x}_1` are
/// all `x1`, and `\_` is an underscore.
pub(super) fn continue_word(cursor: &mut Cursor, word: &mut String) -> bool {
    let rest = cursor.rest();
    let is_digit = |c: char| c.is_ascii_digit();
    if cursor.eat("\\_") {
        word.push('_');
    } else if rest.starts_with("}_") || rest.starts_with("}'") {
        cursor.at += 1;
    } else if !word.is_empty() && cursor.eat("_{") {
        let subscript = cursor.eat_while(|c| c.is_ascii_alphanumeric());
        word.extend((!subscript.starts_with(is_digit)).then_some('_'));
        word.push_str(subscript);
        cursor.eat("}");
    } else if !word.is_empty()
        && rest
            .strip_prefix('_')
            .is_some_and(|s| s.starts_with(is_digit))
    {
        cursor.at += 1;
    } else {
        return false;
    }
    true
}
