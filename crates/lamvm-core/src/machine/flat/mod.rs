//! Flat closures: a closure holds the values of its free variables, and no others.
//!
//! The command `lam[xs] Q` builds an environment from the places `xs`, and `var x` reads one place:
//! the argument `a`, or an element of the environment `F`. So the lambda rule allocates, where in
//! the heap machine the application rule does. The VM represents its values in this way.
//!
//! ```text
//!          (ret, a, F) :: T, V                  ≻τ   T, V
//!     (var x; P, a, F) :: T, V                  ≻τ   (P, a, F) :: T, x(a, F) :: V
//! (lam[xs] Q; P, a, F) :: T, V                  ≻τ   (P, a, F) :: T, (Q, xs(a, F)) :: V
//!       (app; P, a, F) :: T, e :: (Q, G) :: V   ≻β   (Q, e, G) :: (P, a, F) :: T, V
//! ```

mod decompile;
mod program;

pub use program::{Access, Command, Program};

use super::{Machine, Rule, pop_two};
use crate::link::{Block, Link};
use crate::{Budget, OutOfMemory, Term};

/// The values that a closure has captured.
#[derive(Clone, Default)]
pub struct Environment(Link<Block<Value>>);

impl Environment {
    /// The values, in the order of their capture.
    pub fn values(&self) -> &[Value] {
        self.0.get().map_or(&[], |block| block)
    }
}

/// A flat closure `(Q, F)`.
#[derive(Clone)]
pub struct Value {
    /// `Q`
    pub body: Program,
    /// `F`
    pub environment: Environment,
}

/// A task `(P, a, F)`.
#[derive(Clone)]
pub struct Task {
    /// `P`
    pub program: Program,
    /// `a`. Only the main program has none.
    pub argument: Option<Value>,
    /// `F`
    pub environment: Environment,
}

/// A state `(T, V)`.
#[derive(Clone)]
pub struct State {
    /// `T`: the tasks.
    pub control: Vec<Task>,
    /// `V`: the values.
    pub arguments: Vec<Value>,
}

impl Task {
    fn fetch(&self, x: Access) -> Option<Value> {
        match x {
            Access::Argument => self.argument.clone(),
            Access::Captured(i) => self.environment.values().get(i as usize).cloned(),
        }
    }

    fn capture(&self, xs: &[Access]) -> Option<Environment> {
        if xs.is_empty() {
            return Some(Environment::default());
        }
        let values: Option<Block<Value>> = xs.iter().map(|&x| self.fetch(x)).collect();
        Some(Environment(Link::new(values?)))
    }
}

impl Machine for State {
    type Rule = Rule;

    fn step(&mut self) -> Option<Rule> {
        let task = self.control.last_mut()?;
        match task.program.view() {
            Command::Ret => {
                self.control.pop();
                Some(Rule::Ret)
            }
            Command::Var(x, p) => {
                self.arguments.push(task.fetch(x)?);
                task.program = p.clone();
                Some(Rule::Var)
            }
            Command::Lam(xs, q, p) => {
                let (body, environment) = (q.clone(), task.capture(xs)?);
                self.arguments.push(Value { body, environment });
                task.program = p.clone();
                Some(Rule::Lam)
            }
            Command::App(p) => {
                let (e, function) = pop_two(&mut self.arguments)?;
                task.program = p.clone();
                self.control.push(Task {
                    program: function.body,
                    argument: Some(e),
                    environment: function.environment,
                });
                Some(Rule::App)
            }
        }
    }
}

impl State {
    /// The state that runs the flat form of `γ s ret`. It refines `s` if that is closed.
    pub fn start(s: &Term, budget: &Budget) -> Result<State, OutOfMemory> {
        let program = crate::program::Program::compile(s, budget)?;
        let main = Task {
            program: Program::flatten(&program, budget)?,
            argument: None,
            environment: Environment::default(),
        };
        Ok(State {
            control: vec![main],
            arguments: Vec::new(),
        })
    }
}
