//! Finds the library's `if` with branches that are not delayed. It applies the branch that it
//! picks, so `if true 5 7` is `5 (λx. x)`: a wrong answer, and no error.

use super::resolve::{Meaning, Resolved};
use super::syntax::{Op, Syntax};
use super::token::Tokens;
use crate::text::Span;
use crate::{Diagnostic, Severity};
use lamvm_core::Term;

const LIBRARY_IF: &str = "λ λ λ 2 1 0 (λ 0)";

#[derive(Clone, Copy)]
enum Shape {
    /// The `if` at this place, with so many arguments.
    If(Span, u8),
    /// A function that ignores its argument.
    Delayed,
    Other,
}

pub(super) fn warning(tokens: &Tokens, syntax: &Syntax, resolved: &Resolved) -> Option<Diagnostic> {
    let name = tokens.symbols.find("if")?;
    match &resolved.meanings[name.slot()] {
        Some(Meaning::Term(term)) if term.size() < 16 && term.to_string() == LIBRARY_IF => {}
        _ => return None,
    }
    let mut is_used = vec![false; syntax.binders.len()];
    for op in &syntax.ops {
        if let Op::Local(binder) = *op {
            is_used[binder as usize] = true;
        }
    }
    let delayed_if = |delays: bool| if delays { Shape::Delayed } else { Shape::Other };
    let ignores = |term: &Term| term.name().is_some_and(|name| name.starts_with('_'));
    // For each binder of a `let`, the shape of its value.
    let mut bound = vec![None; syntax.binders.len()];
    for pair in syntax.ops.windows(2) {
        if let [Op::Lam(binder), Op::Let(1)] = *pair {
            bound[binder as usize] = Some(Shape::Other);
        }
    }
    let mut shapes = Vec::new();
    for (at, op) in syntax.ops.iter().enumerate() {
        let (taken, shape) = match *op {
            Op::Enter(binder) => {
                let is_let = bound[binder as usize].is_some();
                bound[binder as usize] = shapes.last().copied().filter(|_| is_let);
                continue;
            }
            Op::Skip => continue,
            Op::Local(binder) => (0, bound[binder as usize].unwrap_or(Shape::Other)),
            Op::Global(word, span) if word == name => (0, Shape::If(span, 0)),
            // Each statement leaves its shape on the stack.
            Op::Global(word, _)
                if let Some(Meaning::Statement(number)) = resolved.meanings[word.slot()]
                    && syntax.statements[number].ops.end <= at =>
            {
                (0, shapes[number])
            }
            Op::Global(word, _) => {
                let delays = match &resolved.meanings[word.slot()] {
                    Some(Meaning::Term(term)) => ignores(term),
                    Some(Meaning::Statement(number)) => {
                        let last = syntax.ops[syntax.statements[*number].ops.end - 1];
                        matches!(last, Op::Lam(binder) if !is_used[binder as usize])
                    }
                    _ => false,
                };
                (0, delayed_if(delays))
            }
            Op::Lam(binder) => (1, delayed_if(!is_used[binder as usize])),
            Op::App => match shapes[..] {
                [.., Shape::If(span, 1 | 2), Shape::If(..) | Shape::Other] => {
                    return Some(undelayed(tokens, span));
                }
                [.., Shape::If(span, count @ 0..2), _] => (2, Shape::If(span, count + 1)),
                _ => (2, Shape::Other),
            },
            Op::Fix(_) => (1, Shape::Other),
            Op::Let(count) => (count + 1, Shape::Other),
            Op::List(length) => (length, Shape::Other),
            _ => (0, Shape::Other),
        };
        shapes.truncate(shapes.len() - taken as usize);
        shapes.push(shape);
    }
    None
}

fn undelayed(tokens: &Tokens, span: Span) -> Diagnostic {
    let message =
        "this `if` calls the branch that it picks, and a branch is not seen to be delayed";
    (tokens.source.error(span, message))
        .with_help(
            "delay both: `if c (\\_. yes) (\\_. no)`; or pick between two values with `c yes no`",
        )
        .with_severity(Severity::Warning)
}
