//! The machines behind one interface, for those who choose among them at run time.

mod draw;
mod models;
mod run;

use crate::Deferred;
use crate::code::ListCode;
use crate::machine::{Rule, closure, flat, full_closure, full_heap, heap};
use crate::machine::{modern_secd, secd, stack, tail};
use crate::snapshot::{Detail, Snapshot};
use crate::{Engine, OutOfMemory, Substitution, Term, l};
use models::Reference;
use run::{Run, Start};
use std::fmt;

/// L, or one of the machines that refine it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Level {
    /// The calculus itself.
    L,
    /// The naive stack machine.
    Stack,
    /// The closure machine.
    Closure,
    /// The heap machine.
    Heap,
    /// The closure machine with tail calls.
    Tail,
    /// One stack of explicit frames.
    Secd,
    /// One stack with implicit frames.
    ModernSecd,
    /// Flat closures.
    Flat,
}

/// Why a machine cannot start on a term.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum LoadError {
    /// The term is open, and the machine takes no open terms under this substitution.
    Open,
    /// The compiled term does not fit in the memory limit.
    OutOfMemory,
}

impl fmt::Display for LoadError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            LoadError::Open => "this machine cannot run a term with free variables",
            LoadError::OutOfMemory => "the compiled program would pass the memory limit",
        })
    }
}

impl std::error::Error for LoadError {}

/// An [`Engine`] that can also be watched one transition at a time.
pub trait Stepper: Engine {
    /// Takes one transition, unless the machine has halted. A step of L counts as [`Rule::App`].
    fn step(&mut self) -> Option<Rule>;

    /// The rule that [`step`](Self::step) would fire.
    fn next_rule(&self) -> Option<Rule>;

    /// The depths of the first and of the second stack, and the number of heap cells.
    fn sizes(&self) -> [usize; 3];

    /// A picture of the state.
    fn snapshot(&self, detail: &Detail<'_>) -> Snapshot;

    /// The code, on a machine that has one.
    fn code(&self) -> Option<&ListCode>;

    /// An independent copy, to come back to.
    fn fork(&self) -> Box<dyn Stepper>;
}

impl Level {
    /// All of them: the paper's tower from the top, then the variants.
    pub const ALL: &[Level] = &[
        Level::L,
        Level::Stack,
        Level::Closure,
        Level::Heap,
        Level::Tail,
        Level::Secd,
        Level::ModernSecd,
        Level::Flat,
    ];

    /// Its name on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Level::L => "l",
            Level::Stack => "stack",
            Level::Closure => "closure",
            Level::Heap => "heap",
            Level::Tail => "tail",
            Level::Secd => "secd",
            Level::ModernSecd => "modern-secd",
            Level::Flat => "flat",
        }
    }

    /// The one with this [name](Self::name).
    pub fn from_name(name: &str) -> Option<Level> {
        Level::ALL
            .iter()
            .copied()
            .find(|level| level.name() == name)
    }

    /// Whether it runs open terms under this substitution. All run closed terms.
    pub fn takes_open_terms(self, substitution: Substitution) -> bool {
        match substitution {
            Substitution::Simple => matches!(self, Level::L | Level::Stack),
            Substitution::Full => matches!(self, Level::L | Level::Closure | Level::Heap),
        }
    }

    /// An engine for `term`. It compiles when it first advances, within the limit that it gets
    /// then, so the only error is [`LoadError::Open`].
    pub fn engine(
        self,
        term: &Term,
        substitution: Substitution,
    ) -> Result<Box<dyn Engine>, LoadError> {
        Ok(match self {
            Level::L => Box::new(l::L::new(term.clone(), substitution)),
            _ => {
                let start = self.starter(term, substitution)?;
                Box::new(Deferred::new(term, true, move |term, max_memory| {
                    Ok(Some(start(term, max_memory)?))
                }))
            }
        })
    }

    /// The initial state for `term`, if it can be built in `max_memory` bytes.
    pub fn stepper(
        self,
        term: &Term,
        substitution: Substitution,
        max_memory: usize,
    ) -> Result<Box<dyn Stepper>, LoadError> {
        let start = self.starter(term, substitution)?;
        start(term, max_memory).map_err(|OutOfMemory| LoadError::OutOfMemory)
    }

    /// On closed terms the two substitutions agree, and the paper's own machines run.
    fn starter(self, term: &Term, substitution: Substitution) -> Result<Start, LoadError> {
        if !term.is_closed() && !self.takes_open_terms(substitution) {
            return Err(LoadError::Open);
        }
        let full = substitution == Substitution::Full && !term.is_closed();
        Ok(match self {
            Level::L if full => Run::<Reference<true>>::start,
            Level::L => Run::<Reference<false>>::start,
            Level::Stack => Run::<stack::State>::start,
            Level::Closure if full => Run::<full_closure::State>::start,
            Level::Closure => Run::<closure::State>::start,
            Level::Heap if full => Run::<full_heap::State>::start,
            Level::Heap => Run::<heap::State>::start,
            Level::Tail => Run::<tail::State>::start,
            Level::Secd => Run::<secd::State>::start,
            Level::ModernSecd => Run::<modern_secd::State>::start,
            Level::Flat => Run::<flat::State>::start,
        })
    }
}

impl fmt::Display for Level {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}
