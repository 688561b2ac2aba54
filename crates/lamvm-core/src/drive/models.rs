//! Each machine as a [`Model`].

use super::run::Model;
use crate::code::{Code, Command, ListCode};
use crate::heap::ListHeap;
use crate::l::{self, Kind};
use crate::machine::{Machine, Rule, closure, flat, full_closure, full_heap, heap};
use crate::machine::{modern_secd, secd, stack, tail};
use crate::program::{Program, View};
use crate::{Budget, Decompiled, OutOfMemory, Substitution, Term};

fn rule_for(p: &Program) -> Rule {
    match p.view() {
        View::Ret => Rule::Ret,
        View::Var(..) => Rule::Var,
        View::Lam(..) => Rule::Lam,
        View::App(_) => Rule::App,
    }
}

fn bytes<T, V>(control: &[T], arguments: &[V]) -> usize {
    size_of_val(control) + size_of_val(arguments)
}

/// `load` and `to_term`, given the decompilations that lead from a state to a term.
macro_rules! common {
    ($($decompile:ident).+) => {
        fn load(s: &Term, budget: &Budget) -> Result<Self, OutOfMemory> {
            Self::start(s, budget)
        }

        fn to_term(&self, budget: &Budget) -> Decompiled<Term> {
            let state = self;
            $(let state = state.$decompile(budget)?;)+
            Ok(state)
        }
    };
}

/// `sizes` and `untallied` for a state with a control stack and an argument stack.
macro_rules! two_stacks {
    ($($field:tt)?) => {
        fn sizes(&self) -> [usize; 3] {
            [self$(.$field)?.control.len(), self$(.$field)?.arguments.len(), 0]
        }

        fn untallied(&self) -> usize {
            bytes(&self$(.$field)?.control, &self$(.$field)?.arguments)
        }
    };
}

/// L as a machine that has only β-steps, with full substitution or without.
#[derive(Clone)]
pub(super) struct Reference<const FULL: bool>(Term);

impl<const FULL: bool> Reference<FULL> {
    const SUBSTITUTION: Substitution = match FULL {
        true => Substitution::Full,
        false => Substitution::Simple,
    };
}

impl<const FULL: bool> Machine for Reference<FULL> {
    type Rule = Rule;

    fn step(&mut self) -> Option<Rule> {
        self.0 = l::step(&self.0, Self::SUBSTITUTION)?;
        Some(Rule::App)
    }
}

impl<const FULL: bool> Model for Reference<FULL> {
    const STATS: &[&str] = &[];
    const SLICE: u32 = 16;

    fn load(s: &Term, _: &Budget) -> Result<Self, OutOfMemory> {
        Ok(Reference(s.clone()))
    }

    fn next_rule(&self) -> Option<Rule> {
        (l::kind(&self.0, Self::SUBSTITUTION) == Kind::Reducible).then_some(Rule::App)
    }

    fn to_term(&self, _: &Budget) -> Decompiled<Term> {
        Ok(self.0.clone())
    }

    fn sizes(&self) -> [usize; 3] {
        [0; 3]
    }

    fn untallied(&self) -> usize {
        0
    }

    fn has_value(&self) -> bool {
        Self::SUBSTITUTION.is_value(&self.0)
    }
}

impl Model for stack::State {
    // One substitution can copy the whole program.
    const SLICE: u32 = 64;

    common!(decompile);
    two_stacks!();

    fn next_rule(&self) -> Option<Rule> {
        (self.control.last().map(rule_for)).filter(|&rule| rule != Rule::Var)
    }
}

impl Model for closure::State {
    common!(term);
    two_stacks!();

    fn next_rule(&self) -> Option<Rule> {
        Some(rule_for(&self.control.last()?.program))
    }
}

impl Model for tail::State {
    common!(decompile);
    two_stacks!(0);

    fn next_rule(&self) -> Option<Rule> {
        self.0.next_rule()
    }
}

impl Model for full_closure::State {
    common!(decompile);
    two_stacks!();

    fn next_rule(&self) -> Option<Rule> {
        match (rule_for(&self.control.last()?.0), self.arguments.as_slice()) {
            (Rule::App, [.., full_closure::Value::Free(_), _]) => None,
            (rule, _) => Some(rule),
        }
    }
}

impl Model for flat::State {
    common!(decompile.decompile);
    two_stacks!();

    fn next_rule(&self) -> Option<Rule> {
        Some(match self.control.last()?.program.view() {
            flat::Command::Ret => Rule::Ret,
            flat::Command::Var(..) => Rule::Var,
            flat::Command::Lam(..) => Rule::Lam,
            flat::Command::App(_) => Rule::App,
        })
    }
}

impl Model for secd::State {
    const STATS: &[&str] = &["max_frames"];

    common!(decompile.term);

    fn next_rule(&self) -> Option<Rule> {
        Some(rule_for(&self.frames().next_back()?.task.program))
    }

    fn sizes(&self) -> [usize; 3] {
        match self {
            secd::State::Run(_, dump) => [dump.len() + 1, 0, 0],
            secd::State::Done(_) => [0; 3],
        }
    }

    fn untallied(&self) -> usize {
        self.sizes()[0] * size_of::<secd::Frame>()
    }
}

impl Model for modern_secd::State {
    const STATS: &[&str] = &["max_stack"];

    common!(decompile.decompile.term);

    fn next_rule(&self) -> Option<Rule> {
        match self {
            Self::Run(task, _) => Some(rule_for(&task.program)),
            Self::Done(_) => None,
        }
    }

    fn sizes(&self) -> [usize; 3] {
        match self {
            Self::Run(_, stack) => [stack.len(), 0, 0],
            Self::Done(_) => [0; 3],
        }
    }

    fn untallied(&self) -> usize {
        self.sizes()[0] * size_of::<modern_secd::Item>()
    }
}

/// The methods of both heap machines.
macro_rules! with_heap {
    ($($field:tt)?) => {
        const STATS: &[&str] = &["max_control_stack", "max_argument_stack", "heap_cells"];

        fn sizes(&self) -> [usize; 3] {
            let state = &self$(.$field)?;
            [state.control.len(), state.arguments.len(), state.heap.cells().len()]
        }

        fn untallied(&self) -> usize {
            let state = &self$(.$field)?;
            bytes(&state.control, &state.arguments) + size_of_val(state.heap.cells())
        }

        fn list_code(&self) -> Option<&ListCode> {
            Some(&self$(.$field)?.code)
        }
    };
}

fn rule_at<G: Copy>(state: &heap::State<ListCode, ListHeap<G>>) -> Option<Rule> {
    Some(match state.code.fetch(state.control.last()?.0)? {
        Command::Ret => Rule::Ret,
        Command::Var(_) => Rule::Var,
        Command::Lam(_) => Rule::Lam,
        Command::App => Rule::App,
    })
}

impl Model for heap::State {
    common!(decompile.term);
    with_heap!();

    fn next_rule(&self) -> Option<Rule> {
        rule_at(self)
    }
}

impl Model for full_heap::State {
    common!(decompile.decompile);
    with_heap!(0);

    fn next_rule(&self) -> Option<Rule> {
        match (rule_at(&self.0)?, self.0.arguments.as_slice()) {
            (Rule::App, [.., full_heap::Value::Free(_), _]) => None,
            (rule, _) => Some(rule),
        }
    }
}
