//! λ-terms as they are written in Agda's textbooks. They keep the layout of the named language.
//!
//! | Written | Respelled |
//! |---|---|
//! | ``ƛ "x" ⇒ ` "x"``, `λ x → x` | `\x. x` |
//! | `ƛ ƛ # 1`, ``ƛ ƛ ` S Z`` | `\a. \b. a` |
//! | `name : Type` | Nothing |

use super::respell::{CLOSE, OPEN, Respeller};
use super::scan::{Class, Piece};
use crate::Diagnostic;
use crate::chars::is_number;
use crate::print::by_level;
use crate::read::lexer;
use crate::read::token::{Kind, Symbol};

pub(super) fn respell(text: &mut Respeller) -> Result<(), Diagnostic> {
    let margin = text.peek(0).indent;
    // The binders in scope, and how many of them there were at each open bracket.
    let (mut binders, mut brackets) = (Vec::<Symbol>::new(), Vec::new());
    loop {
        text.step()?;
        let piece = text.take();
        let span = piece.span;
        let starts_statement =
            piece.indent.is_some() && piece.indent <= margin && brackets.is_empty();
        if starts_statement && is_signature(piece, text.peek(0)) {
            while text.peek(0).class != Class::End
                && text
                    .peek(0)
                    .indent
                    .is_none_or(|indent| Some(indent) > margin)
            {
                text.take();
            }
            continue;
        }
        if starts_statement && text.list.last().is_some_and(|token| token.kind.ends_term()) {
            binders.clear();
        }
        text.indent = piece.indent.or(text.indent);
        match piece.text {
            "" => return Ok(()),
            _ if is_variable(piece) => text.emit_word(unquoted(piece)),
            "`" if text.peek(0).span.range().start == span.range().end
                && text.peek(0).class == Class::Name =>
            {
                let constructor = text.take();
                return Err(text.refuse(
                    constructor.span,
                    &format!("the constructor `{:.40}`", constructor.text),
                ));
            }
            "`" => {
                if let Some((index, length)) = successors(text.rest()) {
                    (0..length).for_each(|_| _ = text.take());
                    text.emit(span, &[variable(&binders, index)]);
                }
            }
            "ƛ" | "λ" | "\\" => {
                text.emit(span, &[Kind::Lambda]);
                let names = text
                    .rest()
                    .iter()
                    .take_while(|piece| is_variable(**piece))
                    .count();
                if !matches!(text.peek(names).text, "=>" | "->" | ".") {
                    binders.push(text.symbols.fresh(&by_level(binders.len())));
                    text.emit(span, &[Kind::Word(binders[binders.len() - 1]), Kind::Dot]);
                    continue;
                }
                for _ in 0..names {
                    let name = unquoted(text.take());
                    binders.push(text.symbols.intern(name.text));
                    text.emit_word(name);
                }
                let arrow = text.take();
                text.emit(arrow.span, &[Kind::Dot]);
            }
            "#" => {}
            digits if is_number(digits) => {
                let index = lexer::index(text.source, span, digits, 0)?.0;
                text.emit(span, &[variable(&binders, index)]);
            }
            "(" => {
                brackets.push(binders.len());
                text.emit(span, &[OPEN]);
            }
            ")" => {
                binders.truncate(brackets.pop().unwrap_or(0));
                text.emit(span, &[CLOSE]);
            }
            "·" | "∙" => text.emit(span, &[Kind::Times]),
            "$" => text.emit(span, &[Kind::Dollar]),
            "=" => text.emit(span, &[Kind::Equals]),
            _ => return Err(text.unexpected(piece, "a term")),
        }
    }
}

fn variable(binders: &[Symbol], index: u32) -> Kind {
    let bound = binders.iter().rev().nth(index as usize).copied();
    bound.map_or_else(|| Kind::Index(index - binders.len() as u32), Kind::Word)
}

/// The index that `pieces` start with, written as `S (S Z)`, and the number of its pieces.
fn successors(pieces: &[Piece]) -> Option<(u32, usize)> {
    let zero = pieces
        .iter()
        .position(|piece| !matches!(piece.text, "S" | "("))?;
    let index = pieces[..zero]
        .iter()
        .filter(|piece| piece.text == "S")
        .count();
    let length = 2 * zero + 1 - index;
    let is_closed = pieces
        .get(zero + 1..length)?
        .iter()
        .all(|piece| piece.text == ")");
    (pieces[zero].text == "Z" && is_closed).then_some((index as u32, length))
}

pub(super) fn is_signature(name: Piece, next: Piece) -> bool {
    name.class == Class::Name && matches!(next.text, ":" | "::")
}

fn is_variable(piece: Piece) -> bool {
    matches!(piece.class, Class::Name | Class::String)
}

fn unquoted(piece: Piece) -> Piece {
    Piece {
        text: piece.text.trim_matches('"'),
        ..piece
    }
}
