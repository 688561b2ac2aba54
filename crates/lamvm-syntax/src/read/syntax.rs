//! A parsed program. Its terms are postfix code, so that nothing about them is recursive.

use super::effort::bytes;
use super::token::Symbol;
use crate::literal::Fix;
use crate::text::Span;
use crate::{Brackets, Numerals};
use std::ops::Range;

/// A binder, by its number in [`Syntax::binders`].
pub(super) type BinderId = u32;

/// An operation on a stack of terms.
#[derive(Clone, Copy, Debug)]
pub(super) enum Op {
    /// Pushes a bound variable.
    Local(BinderId),
    /// Pushes what a word without a binder means: a definition, a numeral or a free variable.
    Global(Symbol, Span),
    /// Pushes the term of an earlier statement, where names may be defined again.
    Earlier(u32, Span),
    /// Pushes the identity, for a call without an argument.
    Unit,
    /// Pushes the free variable `#n`.
    Free(u32, Span),
    /// Pushes a string.
    Text(Symbol, Span),
    /// Pushes a closed term that the lexer has folded.
    Folded(u32),
    /// Goes under a binder.
    Enter(BinderId),
    /// Leaves the binder, and makes the top term its body.
    Lam(BinderId),
    /// Applies the term below the top to the top.
    App,
    /// Applies the top term to so many below it, the lowest first.
    Let(u32),
    /// Applies a fixed-point combinator to the top term.
    Fix(Fix),
    /// Makes a list of so many terms.
    List(u32),
    /// Stands for an operation that turned out not to be needed.
    Skip,
}

/// Square brackets around one term and no comma, which may be a list or only group.
pub(super) struct Single {
    /// The place of its [`Op::List`].
    pub op: usize,
    /// The opening bracket.
    pub span: Span,
    /// Whether the term is one token.
    pub is_atom: bool,
    /// Whether the brackets are all of a statement or of the value of a definition.
    pub is_whole: bool,
    pub is_applied: bool,
}

/// A definition or a bare term.
pub(super) struct Statement {
    pub name: Option<Symbol>,
    /// The name, or the first token of a bare term.
    pub span: Span,
    pub ops: Range<usize>,
    pub tokens: Range<usize>,
    /// Whether it sets a long name beside another in a list of binders, as in `\f xs.`, which one
    /// who writes single letters would not do.
    pub spaced: bool,
}

#[derive(Default)]
pub(super) struct Syntax {
    pub ops: Vec<Op>,
    /// The name of each binder.
    pub binders: Vec<Symbol>,
    pub statements: Vec<Statement>,
    pub imports: Vec<(Symbol, Span)>,
    /// From `@numerals`.
    pub numerals: Option<Numerals>,
    /// From `@brackets`.
    pub brackets: Option<Brackets>,
    pub singles: Vec<Single>,
    /// The names that are binders only because a dot follows them, as the `b` of `\a.b.a`.
    pub dotted: Vec<(Symbol, Span)>,
    /// From `@free` and `x/;`.
    pub declared: Vec<Symbol>,
    /// The names that `let` binds.
    pub let_names: Vec<Symbol>,
    /// Where the value of a `let` has its own name, with no binder for it.
    pub self_references: Vec<(Symbol, Span)>,
}

impl Syntax {
    /// The memory of the lists that grow with the text, and of a word for each binder beside them.
    pub fn bytes(&self) -> usize {
        bytes(&self.ops) + 2 * bytes(&self.binders) + bytes(&self.statements)
    }
}
