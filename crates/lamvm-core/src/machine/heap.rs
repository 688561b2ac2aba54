//! The heap machine, over any code structure and any heap structure.
//!
//! ```text
//! (p,a) :: T, V, H                ≻τ   T, V, H                       if C[p] = ret
//! (p,a) :: T, V, H                ≻τ   (#p,a) :: T, g :: V, H        if C[p] = var n, H[a,n] = g
//! (p,a) :: T, V, H                ≻τ   (#p,a) :: T, (q,a) :: V, H    if C[p] = lam q
//! (p,a) :: T, g :: (q,b) :: V, H  ≻β   (q,c) :: (#p,a) :: T, V, H'   if C[p] = app,
//!                                                                       put H g b = (H',c)
//! ```

use super::{Machine, Rule, closure, pop_two};
use crate::closure::Closure;
use crate::code::{Code, CodeAddress, Command, ListCode};
use crate::heap::{Heap, ListHeap, Reader};
use crate::program::Program;
use crate::{Budget, Decompiled, OutOfMemory, Term};
use std::sync::Arc;

/// A state `(T, V, H)`, with the code that it runs.
pub struct State<C: Code = ListCode, H: Heap = ListHeap> {
    /// `C`, which never changes.
    pub code: Arc<C>,
    /// `T`: the tasks.
    pub control: Vec<(C::Address, H::Address)>,
    /// `V`: the values.
    pub arguments: Vec<H::Item>,
    /// `H`
    pub heap: H,
}

impl<C: Code, H: Heap<Item = (C::Address, <H as Heap>::Address)>> Machine for State<C, H> {
    type Rule = Rule;

    #[inline]
    fn step(&mut self) -> Option<Rule> {
        let task = self.control.last_mut()?;
        let (p, a) = *task;
        match self.code.fetch(p)? {
            Command::Ret => {
                self.control.pop();
                Some(Rule::Ret)
            }
            Command::Var(n) => {
                self.arguments.push(self.heap.lookup(a, n)?);
                *task = (self.code.next(p), a);
                Some(Rule::Var)
            }
            Command::Lam(q) => {
                self.arguments.push((q, a));
                *task = (self.code.next(p), a);
                Some(Rule::Lam)
            }
            Command::App => {
                let (g, (q, b)) = pop_two(&mut self.arguments)?;
                *task = (self.code.next(p), a);
                self.control.push((q, self.heap.put(g, b)));
                Some(Rule::App)
            }
        }
    }
}

impl<C: Code, H: Heap> State<C, H> {
    /// The state `([(p, a)], [], H)` with `a ≫ []`.
    pub fn new(code: Arc<C>, p: C::Address, heap: H) -> Self {
        State {
            code,
            control: vec![(p, heap.empty())],
            arguments: Vec::new(),
            heap,
        }
    }
}

impl<H: Heap + Default> State<ListCode, H> {
    /// The state that runs [the code](ListCode::new) of `γ s ret` in an empty heap.
    pub fn start(s: &Term, budget: &Budget) -> Result<Self, OutOfMemory> {
        let code = ListCode::new(&Program::compile(s, budget)?, budget)?;
        Ok(State::new(Arc::new(code), CodeAddress(0), H::default()))
    }
}

impl<C: Code, H: Heap<Item = (C::Address, <H as Heap>::Address)>> State<C, H> {
    /// The state of the closure machine that has `P/E` wherever this one has a `(p, a)` with
    /// `p ≫ P` and `a ≫ E`.
    pub fn decompile(&self, budget: &Budget) -> Decompiled<closure::State> {
        self.read(&self.control, &self.arguments, budget)
    }

    pub(crate) fn read(
        &self,
        control: &[H::Item],
        arguments: &[H::Item],
        budget: &Budget,
    ) -> Decompiled<closure::State> {
        budget.afford(
            (control.len() + arguments.len()) as u64,
            size_of::<Closure>(),
        )?;
        let mut reader = Reader::new(&self.heap, budget);
        let mut closure = |&(p, a): &H::Item| {
            let environment = reader.closure_environment(&*self.code, a)?;
            Ok(Closure::new(self.code.program(p, budget)?, environment))
        };
        Ok(closure::State {
            control: control
                .iter()
                .map(&mut closure)
                .collect::<Decompiled<_>>()?,
            arguments: arguments.iter().map(closure).collect::<Decompiled<_>>()?,
        })
    }
}

impl<C: Code, H: Heap + Clone> Clone for State<C, H> {
    fn clone(&self) -> Self {
        State {
            code: self.code.clone(),
            control: self.control.clone(),
            arguments: self.arguments.clone(),
            heap: self.heap.clone(),
        }
    }
}
