//! Standard ML and OCaml, which are nearly the named language.
//!
//! | Written | Respelled |
//! |---|---|
//! | `fn a => t`, `fun a b -> t`, `function a -> t` | `\a. t` |
//! | `val x = t`, `fun f a = t`, a `let` without `in` | `x = t`, `rec f a = t` |
//! | `let val x = s in t end`, `begin t end` | `(let x = s in t)`, `(t)` |
//! | `()` | The identity, or as a parameter `_` |

use super::respell::{CLOSE, Done, OPEN, Respeller};
use super::scan::{Class, Piece};
use crate::InputFormat;
use crate::read::keywords;
use crate::read::token::{self, Kind, Token};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Open {
    Bracket,
    /// Standard ML's `let`, with whether it has a declaration yet.
    Declarations(bool),
    /// What ends with `end`.
    Block,
}

pub(super) fn respell(text: &mut Respeller) -> Done {
    let is_sml = text.format() == InputFormat::Sml;
    let mut open: Vec<(Open, Piece)> = Vec::new();
    loop {
        text.step()?;
        let piece = text.take();
        let (span, innermost) = (piece.span, open.last().map(|(open, _)| *open));
        text.indent = piece.indent.or(text.indent);
        match (piece.text, is_sml, innermost) {
            _ if piece.class == Class::Name => text.emit_word(piece),
            ("", _, None) => break,
            ("fn", true, _) | ("fun" | "function", false, _) => {
                _ = piece.text == "function" && text.eat("|");
                text.emit(span, &[Kind::Lambda]);
                patterns(text, if is_sml { "=>" } else { "->" }, Kind::Dot)?;
            }
            ("val" | "fun", true, None | Some(Open::Declarations(_))) => {
                let before: &[Kind] = match open.last_mut() {
                    None => &[Kind::Semicolon],
                    Some((Open::Declarations(true), _)) => &[Kind::In, Kind::Let],
                    Some((first, _)) => {
                        *first = Open::Declarations(true);
                        &[Kind::Let]
                    }
                };
                text.emit(span, before);
                head(text, piece)?;
            }
            ("let", false, _) => {
                text.emit(span, &[Kind::Let]);
                head(text, piece)?;
            }
            ("in", false, _) => text.emit(span, &[Kind::In]),
            ("in", true, Some(Open::Declarations(any))) => {
                text.emit(span, if any { &[Kind::In] } else { &[] });
                open.last_mut().expect("it is the innermost").0 = Open::Block;
            }
            ("(", ..) if text.eat(")") => text.emit(span, &[Kind::Unit]),
            ("(", ..) | ("begin", false, _) | ("let", true, _) => {
                text.emit(span, &[OPEN]);
                let what = match piece.text {
                    "(" => Open::Bracket,
                    "let" => Open::Declarations(false),
                    _ => Open::Block,
                };
                open.push((what, piece));
            }
            (")", _, Some(Open::Bracket)) | ("end", _, Some(Open::Block)) => {
                open.pop();
                text.emit(span, &[CLOSE]);
            }
            (")", _, None) => text.emit(span, &[CLOSE]),
            ("" | ")" | "end" | ";;" | "val" | "fun", _, Some(_)) => {
                return Err(text.unclosed(open[open.len() - 1].1.span, piece));
            }
            ("@@", false, _) => text.emit(span, &[Kind::Dollar]),
            (";", true, Some(Open::Declarations(_))) => {}
            (";" | ";;", true, None) | (";;", false, None) => text.emit(span, &[Kind::Semicolon]),
            _ => return Err(text.unexpected(piece, "an expression")),
        }
    }
    for at in keywords::open_lets(&text.list, true) {
        text.list[at].kind = Kind::Semicolon;
    }
    drop_unnamed(text);
    drop_layout(&mut text.list);
    Ok(())
}

/// The name and the parameters of a declaration.
fn head(text: &mut Respeller, keyword: Piece) -> Done {
    if text.eat("rec") || keyword.text == "fun" {
        text.emit(keyword.span, &[Kind::Rec]);
    }
    patterns(text, "=", Kind::Equals)
}

/// Passes on at least one name, and `end` as `kind`.
fn patterns(text: &mut Respeller, end: &str, kind: Kind) -> Done {
    loop {
        text.step()?;
        let brackets = text
            .rest()
            .iter()
            .take_while(|piece| piece.text == "(")
            .count();
        (0..brackets).for_each(|_| _ = text.take());
        let piece = text.peek(0);
        let is_defined = kind == Kind::Equals
            && !matches!(
                text.list.last().map(|token| token.kind),
                Some(Kind::Word(_))
            );
        match piece.text {
            ")" if brackets > 0 => text.emit(piece.span, &[Kind::Word(text.nothing)]),
            "nil" | "true" | "false" | "NONE"
                if text.format() == InputFormat::Sml && !is_defined =>
            {
                return Err(text.refuse(piece.span, &format!("the constructor `{}`", piece.text)));
            }
            "_" => {
                text.take();
                text.emit(piece.span, &[Kind::Word(text.nothing)]);
            }
            _ => text.name().map(|name| text.emit_word(name))?,
        }
        if brackets > 0 && text.peek(0).class == Class::Name {
            return Err(text.refuse(piece.span, "a pattern with a constructor"));
        }
        (0..brackets).try_for_each(|_| text.expect(")").map(drop))?;
        let next = text.peek(0);
        if text.eat(end) {
            text.emit(next.span, &[kind]);
            return Ok(());
        }
    }
}

/// `let _ = t`, `let () = t` and `val it = t` are how these languages write a bare term.
fn drop_unnamed(text: &mut Respeller) {
    let unnamed = [Some(text.nothing), text.symbols.find("it")];
    let uses_of_it = text
        .list
        .iter()
        .filter(|token| unnamed[1].map(Kind::Word) == Some(token.kind));
    let unnamed = &unnamed[..if uses_of_it.count() == 1 { 2 } else { 1 }];
    let mut is_dropped = vec![false; text.list.len()];
    for (at, three) in text.list.windows(3).enumerate() {
        if let [Kind::Semicolon, Kind::Word(name), Kind::Equals] = [0, 1, 2].map(|i| three[i].kind)
            && unnamed.contains(&Some(name))
        {
            is_dropped[at + 1..at + 3].fill(true);
        }
    }
    token::retain(&mut text.list, |at, _| !is_dropped[at]);
}

/// Lines mean nothing in ML. But a term that was pasted below the last declaration often lacks the
/// `;` before it, so the layout stays there if the text would have no term otherwise.
fn drop_layout(list: &mut [Token]) {
    let value = |statement: &[Token]| {
        let head = statement
            .iter()
            .position(|token| !matches!(token.kind, Kind::Rec | Kind::Word(_)))?;
        (statement[head].kind == Kind::Equals).then_some(head + 1)
    };
    let statements = || {
        list.split(|token| token.kind == Kind::Semicolon)
            .filter(|statement| !statement.is_empty())
    };
    let lacks_term = statements().all(|statement| value(statement).is_some());
    let last = statements().next_back().filter(|last| {
        let first = value(last).and_then(|at| last.get(at));
        lacks_term && first.is_some_and(|first| first.indent != Some(0))
    });
    let kept = last.and_then(|last| {
        let start = list
            .iter()
            .rposition(|token| token.span == last[0].span && token.kind == last[0].kind)?;
        Some(start.saturating_sub(1))
    });
    let end = kept.unwrap_or(list.len());
    list[..end].iter_mut().for_each(|token| token.indent = None);
}
