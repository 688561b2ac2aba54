//! What gives each dialect away.

use super::agda;
use super::scan::{Class, Piece, Scanner};
use super::table::DIALECTS;
use crate::read::effort::Effort;
use crate::{Diagnostic, InputFormat, Source};

/// A text shows its language early, so no more than this is looked at.
const PIECES: usize = 20_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::read) enum Mark {
    /// The text is in the dialect, and the errors of that are the ones to show.
    Sure,
    /// It is in the dialect if that gives a closed term.
    Possible,
}

/// The dialects that the source may be in.
pub(in crate::read) fn marks(
    source: &Source,
    effort: &Effort,
) -> Result<Vec<(InputFormat, Mark)>, Diagnostic> {
    let mut found = Vec::new();
    for dialect in &DIALECTS {
        let mut scanner = Scanner::new(source, dialect);
        let next = || {
            scanner
                .piece()
                .ok()
                .filter(|piece| piece.class != Class::End)
        };
        let pieces: Vec<Piece> = std::iter::from_fn(next).take(PIECES).collect();
        effort.announce(size_of_val(&pieces[..]))?;
        let mark = match dialect.format {
            InputFormat::Python => python,
            InputFormat::JavaScript => javascript,
            InputFormat::Scheme => scheme,
            InputFormat::Sml => sml,
            InputFormat::OCaml => ocaml,
            _ => agda,
        };
        let strongest = (0..pieces.len())
            .filter_map(|at| {
                mark(&Place {
                    pieces: &pieces,
                    at,
                })
            })
            .min();
        let is_ours = dialect.format != InputFormat::Agda
            && (0..pieces.len()).any(|at| has_our_lambda(&pieces[at..]));
        found.extend(
            strongest.map(|mark| (dialect.format, if is_ours { Mark::Possible } else { mark })),
        );
    }
    Ok(found)
}

fn has_our_lambda(pieces: &[Piece]) -> bool {
    let first = pieces[0];
    let has_dot = pieces.iter().take(6).any(|piece| piece.text.contains('.'));
    first.class != Class::String
        && (first.text.starts_with('\\') || first.text.starts_with('λ') && has_dot)
}

struct Place<'p> {
    pieces: &'p [Piece<'p>],
    at: usize,
}

impl Place<'_> {
    fn get(&self, offset: isize) -> Option<&Piece<'_>> {
        self.pieces.get(self.at.checked_add_signed(offset)?)
    }

    fn text(&self, offset: isize) -> &str {
        self.get(offset).map_or("", |piece| piece.text)
    }

    fn is_name(&self, offset: isize) -> bool {
        self.get(offset)
            .is_some_and(|piece| piece.class == Class::Name)
    }

    fn starts_statement(&self) -> bool {
        self.pieces[self.at].indent.is_some() || self.text(-1).starts_with(';')
    }

    /// The offset of the first piece from `offset` on that is neither a name nor one of `others`.
    fn skip(&self, offset: isize, others: &[&str]) -> isize {
        const FAR: isize = 64;
        (offset..offset + FAR)
            .find(|&at| {
                !self.is_name(at)
                    && !others.contains(&self.text(at))
                    && !self.text(at).starts_with(|c: char| c.is_ascii_digit())
            })
            .unwrap_or(offset)
    }

    fn has(&self, text: &str) -> bool {
        (1..200).any(|at| self.text(at) == text)
    }
}

fn sure_if(is_sure: bool) -> Option<Mark> {
    is_sure.then_some(Mark::Sure)
}

fn python(here: &Place) -> Option<Mark> {
    match here.text(0) {
        "lambda" => {
            let colon = here.skip(1, &[",", "*", "**", "="]);
            // As in `lambda x: Bool. x`.
            let is_typed = colon == 2
                && (matches!(here.text(4), "." | "->")
                    || here.text(3).starts_with(char::is_uppercase) && here.text(3).contains('.'));
            sure_if(here.text(colon) == ":" && !is_typed)
        }
        "def" => sure_if(here.is_name(1) && here.text(2) == "(" && here.has(":")),
        // A later line of a session may be only a call.
        "(" if here.is_name(-1) || here.text(-1) == ")" => Some(Mark::Possible),
        _ => None,
    }
}

fn javascript(here: &Place) -> Option<Mark> {
    let is_before_term = |offset| {
        matches!(
            here.text(offset),
            "" | "=" | "(" | "," | "=>" | ";" | "return"
        )
    };
    match here.text(0) {
        "=>" if here.is_name(-1) => {
            let starts_line = here.get(-1).is_some_and(|name| name.indent.is_some());
            sure_if(is_before_term(-2) || starts_line || here.text(-2) == "async")
        }
        "(" if is_before_term(-1) || here.starts_statement() => {
            let end = here.skip(1, &[",", "...", "=", "{", "}", "[", "]", ":"]);
            sure_if(here.text(end) == ")" && here.text(end + 1) == "=>")
        }
        "function" => sure_if(here.text(1 + isize::from(here.is_name(1))) == "(" && here.has("{")),
        "const" | "let" | "var" if here.starts_statement() => Some(Mark::Possible),
        _ => None,
    }
}

fn scheme(here: &Place) -> Option<Mark> {
    let is_list = |offset| matches!(here.text(offset), "(" | "[");
    match here.text(1) {
        _ if here.text(0) != "(" => None,
        "define" => Some(Mark::Sure),
        "lambda" | "λ" if is_list(2) => {
            let end = here.skip(3, &[]);
            let has_sign = (3..end + 2)
                .any(|at| here.text(at).contains(':') || matches!(here.text(at), "=>" | "->"));
            sure_if(!has_sign && !here.text(end + 1).starts_with('.'))
        }
        "lambda" => sure_if(
            !here.text(2).contains(['.', ':', ','])
                && (is_list(3) || here.text(4) == ")" && !here.text(3).contains(['.', ':'])),
        ),
        "let" | "let*" | "letrec" => sure_if(is_list(2) && is_list(3)),
        _ => Some(Mark::Possible),
    }
}

fn sml(here: &Place) -> Option<Mark> {
    match here.text(0) {
        "fn" => sure_if(
            here.text(here.skip(1, &["(", ")", ",", ":"])) == "=>"
                && here.text(1) != "=>"
                && !is_binder(here),
        ),
        "fun" => sure_if(here.is_name(1) && here.text(here.skip(2, &["(", ")", ",", ":"])) == "="),
        "val" if here.text(-1) == "let" => Some(Mark::Sure),
        "val" if here.starts_statement() => Some(Mark::Possible),
        _ => None,
    }
}

/// Whether the word is among the binders of a `fun`, as in `fun fn x => fn x`.
fn is_binder(here: &Place) -> bool {
    let before = (1..64).find(|&back| !here.is_name(-back));
    before.is_some_and(|back| here.text(-back) == "fun")
}

fn ocaml(here: &Place) -> Option<Mark> {
    match here.text(0) {
        "function" => sure_if(here.text(here.skip(1, &["|"])) == "->" && !is_binder(here)),
        "match" => sure_if(here.has("with") && here.has("->")),
        "let" if here.starts_statement() => {
            let is_unit = matches!(here.text(1), "_" | "(");
            // Our `let` has an `in`, and OCaml's has none at the top.
            let ends = (1..200).find(|&at| matches!(here.text(at), "in" | ";;" | "let" | ""));
            let is_top = ends.is_some_and(|at| here.text(at) != "in");
            let has_fun = (1..ends.unwrap_or(0)).any(|at| {
                here.text(at) == "fun"
                    && here.text(here.skip(at + 1, &["(", ")", ",", ":"])) == "->"
            });
            let is_sure =
                is_top && (is_unit || has_fun || ends.is_some_and(|at| here.text(at) == ";;"));
            Some(if is_sure { Mark::Sure } else { Mark::Possible })
        }
        "fun" => Some(Mark::Possible),
        _ => None,
    }
}

fn agda(here: &Place) -> Option<Mark> {
    let name = here.pieces[here.at];
    if name.indent.is_some()
        && here
            .get(1)
            .is_some_and(|next| agda::is_signature(name, *next))
    {
        // The definition follows, which tells this from a tool that defines with a colon.
        let is_head = |at: &isize| {
            here.get(*at)
                .is_some_and(|next| next.indent.is_some() && next.indent <= name.indent)
        };
        let is_defined = (2..200)
            .find(is_head)
            .is_some_and(|at| here.text(at) == name.text);
        return is_defined.then_some(Mark::Possible);
    }
    let is_agdas = here.text(1).starts_with('"')
        || matches!(here.text(1), "ƛ" | "#" | "(" | "`")
        || here.text(1).starts_with(|c: char| c.is_ascii_digit())
        || here.has("`");
    sure_if(name.text == "ƛ" && is_agdas)
}
