//! The machines. Each has a module with its `State`, whose `step` has the paper's rules in the
//! paper's order, and whose `decompile` gives the state above it:
//!
//! ```text
//! L ◀── stack ◀── closure ◀── heap          L with full substitution
//! ▲       ▲          ▲                        ▲
//! tail   flat       secd ◀── modern_secd    full_closure ◀── full_heap
//! ```
//!
//! A stack is a `Vec` whose top is its last element. A step changes the state in place and copies
//! neither a stack nor an environment. [`Level`] picks a machine at run time.

pub mod closure;
pub mod flat;
pub mod full_closure;
pub mod full_heap;
pub mod heap;
pub mod modern_secd;
pub mod secd;
pub mod stack;
pub mod tail;

pub use crate::drive::{Level, LoadError, Stepper};

use std::fmt;

/// The kind of a transition.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Label {
    /// A silent step, which leaves the term as it is.
    Tau,
    /// A step of the calculus.
    Beta,
}

impl fmt::Display for Label {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(if *self == Label::Tau { "τ" } else { "β" })
    }
}

/// A rule of the paper's machines, named after the command that it executes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
#[cfg_attr(feature = "serde", serde(rename_all = "lowercase"))]
pub enum Rule {
    /// The return rule.
    Ret,
    /// The variable rule.
    Var,
    /// The lambda rule.
    Lam,
    /// The application rule, the only β-rule.
    App,
}

impl From<Rule> for Label {
    fn from(rule: Rule) -> Label {
        match rule {
            Rule::App => Label::Beta,
            Rule::Ret | Rule::Var | Rule::Lam => Label::Tau,
        }
    }
}

impl fmt::Display for Rule {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Rule::Ret => "ret",
            Rule::Var => "var",
            Rule::Lam => "lam",
            Rule::App => "app",
        })
    }
}

/// The states of a deterministic machine with τ- and β-steps.
pub trait Machine {
    /// What a step reports: a [`Label`], or anything finer.
    type Rule: Copy + Into<Label>;

    /// Takes a step. If no rule applies, it returns `None` and leaves the state as it is.
    fn step(&mut self) -> Option<Self::Rule>;
}

/// Pops `x :: y` off a stack, if it has two elements.
#[inline]
fn pop_two<T>(stack: &mut Vec<T>) -> Option<(T, T)> {
    stack.len().checked_sub(2)?;
    Some((stack.pop()?, stack.pop()?))
}
