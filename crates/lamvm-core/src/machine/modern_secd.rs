//! The modern SECD machine: a running task, and one stack of values and return points `↩P/E`.
//!
//! ```text
//! ret/F,      e :: ↩P/E :: S    ≻τ   P/E, e :: S
//! ret/F,      [e]               ≻τ   done e
//! var n; P/E, S                 ≻τ   P/E, e :: S              if E[n] = e
//! lam Q; P/E, S                 ≻τ   P/E, (Q/E) :: S
//! app; P/E,   e :: (Q/F) :: S   ≻β   Q/e :: F, ↩P/E :: S
//! ```

use super::secd::{self, Frame};
use super::{Machine, Rule};
use crate::closure::Closure;
use crate::program::{Program, View};
use crate::{Budget, Decompiled, List, OutOfMemory, Term};

/// An element of the stack.
#[derive(Clone)]
pub enum Item {
    /// A value.
    Value(Closure),
    /// The task that goes on when the one above returns.
    Return(Closure),
}

/// A state.
#[derive(Clone)]
pub enum State {
    /// The running task `P/E` and the stack `S`.
    Run(Closure, Vec<Item>),
    /// The result, once the last task has returned.
    Done(Closure),
}

impl Machine for State {
    type Rule = Rule;

    fn step(&mut self) -> Option<Rule> {
        let State::Run(task, stack) = self else {
            return None;
        };
        match (task.program.view(), stack.as_slice()) {
            (View::Ret, [.., Item::Return(caller), Item::Value(_)]) => {
                *task = caller.clone();
                stack.swap_remove(stack.len() - 2);
                Some(Rule::Ret)
            }
            (View::Ret, [Item::Value(e)]) => {
                *self = State::Done(e.clone());
                Some(Rule::Ret)
            }
            (View::Var(n, p), _) => {
                stack.push(Item::Value(task.environment.get(n.0 as usize)?.clone()));
                task.program = p.clone();
                Some(Rule::Var)
            }
            (View::Lam(q, p), _) => {
                stack.push(Item::Value(Closure::new(
                    q.clone(),
                    task.environment.clone(),
                )));
                task.program = p.clone();
                Some(Rule::Lam)
            }
            (View::App(p), [.., Item::Value(function), Item::Value(e)]) => {
                let environment = List::cons(e.clone(), function.environment.clone());
                let callee = Closure::new(function.program.clone(), environment);
                task.program = p.clone();
                stack.truncate(stack.len() - 2);
                stack.push(Item::Return(std::mem::replace(task, callee)));
                Some(Rule::App)
            }
            (View::Ret | View::App(_), _) => None,
        }
    }
}

impl State {
    /// The state `γ s ret/[], []`, which refines `s` if that is closed.
    pub fn start(s: &Term, budget: &Budget) -> Result<State, OutOfMemory> {
        let task = Closure::new(Program::compile(s, budget)?, List::nil());
        Ok(State::Run(task, Vec::new()))
    }

    /// The state of the SECD machine that results from cutting the stack at its return points.
    pub fn decompile(&self, budget: &Budget) -> Decompiled<secd::State> {
        let (task, stack) = match self {
            State::Run(task, stack) => (task, stack),
            State::Done(e) => return Ok(secd::State::Done(e.clone())),
        };
        let (mut dump, mut values) = (Vec::new(), List::nil());
        for item in stack {
            budget.afford(dump.len() as u64, size_of::<Frame>())?;
            match item {
                Item::Value(e) => values = List::cons(e.clone(), values),
                Item::Return(task) => dump.push(Frame {
                    task: task.clone(),
                    values: std::mem::take(&mut values),
                }),
            }
        }
        let task = task.clone();
        Ok(secd::State::Run(Frame { task, values }, dump))
    }
}
