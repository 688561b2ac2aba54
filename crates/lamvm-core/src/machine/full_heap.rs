//! The heap machine under full substitution, which takes open terms.
//!
//! It differs from the [heap machine](super::heap) as [`full_closure`] does from the closure
//! machine: a lookup that runs off its environment yields a free variable.

use super::{Machine, Rule, full_closure, heap, pop_two};
use crate::code::{Code, CodeAddress, Command, ListCode};
use crate::heap::{Heap, HeapAddress, ListHeap, Reader};
use crate::{Budget, Decompiled, Index, List, OutOfMemory, Term};

/// A value, over program addresses `P` and heap addresses `A`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Value<P = CodeAddress, A = HeapAddress> {
    /// A free variable of the whole term.
    Free(Index),
    /// The heap closure `(q, b)`.
    Closure(P, A),
}

/// A state `(T, V, H)` in which `V` and `H` hold [`Value`]s.
pub struct State<C: Code = ListCode, H: Heap = ListHeap<Value>>(pub heap::State<C, H>);

impl<C: Code, H: Heap<Item = Value<C::Address, <H as Heap>::Address>>> Machine for State<C, H> {
    type Rule = Rule;

    #[inline]
    fn step(&mut self) -> Option<Rule> {
        let heap::State {
            code,
            control,
            arguments,
            heap,
        } = &mut self.0;
        let task = control.last_mut()?;
        let (p, a) = *task;
        match code.fetch(p)? {
            Command::Ret => {
                control.pop();
                Some(Rule::Ret)
            }
            Command::Var(n) => {
                arguments.push(Self::lookup(heap, a, n)?);
                *task = (code.next(p), a);
                Some(Rule::Var)
            }
            Command::Lam(q) => {
                arguments.push(Value::Closure(q, a));
                *task = (code.next(p), a);
                Some(Rule::Lam)
            }
            Command::App => {
                let [.., Value::Closure(q, b), g] = *arguments.as_slice() else {
                    return None;
                };
                pop_two(arguments);
                *task = (code.next(p), a);
                control.push((q, heap.put(g, b)));
                Some(Rule::App)
            }
        }
    }
}

impl<H: Heap + Default> State<ListCode, H> {
    /// The state that runs the code of `γ s ret` in an empty heap. `s` may be open.
    pub fn start(s: &Term, budget: &Budget) -> Result<Self, OutOfMemory> {
        heap::State::start(s, budget).map(State)
    }
}

impl<C: Code, H: Heap<Item = Value<C::Address, <H as Heap>::Address>>> State<C, H> {
    fn lookup(heap: &H, mut a: H::Address, mut n: Index) -> Option<H::Item> {
        loop {
            match heap.get(a)? {
                None => return Some(Value::Free(n)),
                Some((g, _)) if n.0 == 0 => return Some(g),
                Some((_, c)) => (a, n) = (c, Index(n.0 - 1)),
            }
        }
    }

    /// The state of [`full_closure`] that has programs and environments in place of addresses.
    pub fn decompile(&self, budget: &Budget) -> Decompiled<full_closure::State> {
        self.read(&self.0.control, &self.0.arguments, budget)
    }

    pub(crate) fn read(
        &self,
        tasks: &[(C::Address, H::Address)],
        values: &[H::Item],
        budget: &Budget,
    ) -> Decompiled<full_closure::State> {
        use full_closure::Value::{Closure, Free};
        budget.afford(
            (tasks.len() + values.len()) as u64,
            size_of::<full_closure::Value>(),
        )?;
        let program = |p| self.0.code.program(p, budget);
        let item = |g, at: &mut dyn FnMut(H::Address) -> List<_>| match g {
            Value::Free(n) => Ok(Free(n)),
            Value::Closure(q, b) => Ok(Closure((program(q)?, at(b)))),
        };
        let mut reader = Reader::new(&self.0.heap, budget);
        let mut closure = |p, a| Ok((program(p)?, reader.environment(a, item)?));
        let tasks = tasks.iter().map(|&(p, a)| closure(p, a));
        let control = tasks.collect::<Decompiled<_>>()?;
        let values = values.iter().map(|g| match *g {
            Value::Free(n) => Ok(Free(n)),
            Value::Closure(q, b) => closure(q, b).map(Closure),
        });
        let arguments = values.collect::<Decompiled<_>>()?;
        Ok(full_closure::State { control, arguments })
    }
}

impl<C: Code, H: Heap + Clone> Clone for State<C, H> {
    fn clone(&self) -> Self {
        State(self.0.clone())
    }
}
