//! Terms in a compact array: what the lazy machine runs, and what the normaliser writes.

use crate::heap::{Cell, EMPTY, Heap, Ref};
use lamvm_core::{Index, Name, OutOfMemory, Term, View};
use rustc_hash::FxHashMap;

/// The place of a node. A node's children lie before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Address(u32);

/// The place of a binder's name.
#[derive(Clone, Copy, Debug)]
pub struct Binder(u32);

#[derive(Clone, Copy, Debug)]
pub enum Node {
    Var(u32),
    App(Address, Address),
    Lam(Binder, Address),
    /// A closed term that occurs several times, and the one cell in which it is evaluated.
    Constant(Ref),
}

/// Variables below this index have one node each, whose address is the index.
const COMMON_VARIABLES: u32 = 64;

#[derive(Clone, Debug)]
pub struct Code {
    /// Each node with its [`Term::bound`].
    nodes: Vec<(Node, u32)>,
    names: Vec<Option<Name>>,
}

impl Code {
    /// Translates `term`, keeping its sharing.
    pub fn load(term: &Term, heap: &mut Heap) -> (Code, Address) {
        let mut code = Code {
            nodes: (0..COMMON_VARIABLES)
                .map(|n| (Node::Var(n), n + 1))
                .collect(),
            names: Vec::new(),
        };
        let mut done = FxHashMap::default();
        let mut results = Vec::new();
        let mut tasks = vec![(term, false)];
        while let Some((s, children_done)) = tasks.pop() {
            let shared = s.shared_id();
            if let Some(&known) = shared.and_then(|id| done.get(&id)) {
                results.push(known);
                continue;
            }
            let mut child = || results.pop().expect("children are translated first");
            let mut address = match (s.view(), children_done) {
                (View::Var(n), _) => code.var(n.0),
                (View::Lam(body), false) => {
                    tasks.extend([(s, true), (body, false)]);
                    continue;
                }
                (View::App(function, argument), false) => {
                    tasks.extend([(s, true), (function, false), (argument, false)]);
                    continue;
                }
                (View::Lam(_), true) => {
                    code.names.push(s.name().cloned());
                    code.lam(Binder(code.names.len() as u32 - 1), child())
                }
                (View::App(..), true) => code.app(child(), child()),
            };
            if let Some(id) = shared {
                if s.is_closed() {
                    let cell = heap.allocate(Cell::Thunk(address, EMPTY));
                    address = code.push(Node::Constant(cell), 0);
                }
                done.insert(id, address);
            }
            results.push(address);
        }
        (code, results[0])
    }

    pub fn bytes(&self) -> usize {
        size_of_val(self.nodes.as_slice()) + size_of_val(self.names.as_slice())
    }

    #[inline]
    pub fn node(&self, address: Address) -> Node {
        self.nodes[address.0 as usize].0
    }

    #[inline]
    fn bound(&self, address: Address) -> u32 {
        self.nodes[address.0 as usize].1
    }

    #[inline]
    pub fn is_closed(&self, address: Address) -> bool {
        self.bound(address) == 0
    }

    /// The number that the code at `address` spells, if it is `λf x. f (… (f x))` to the letter.
    pub fn church_literal(&self, address: Address) -> Option<u32> {
        let body = |address| match self.node(address) {
            Node::Lam(_, body) => Some(body),
            _ => None,
        };
        let (mut rest, mut count) = (body(body(address)?)?, 0);
        while let Node::App(Address(1), argument) = self.node(rest) {
            (rest, count) = (argument, count + 1);
        }
        (rest == Address(0)).then_some(count)
    }

    fn push(&mut self, node: Node, bound: u32) -> Address {
        self.nodes.push((node, bound));
        Address(self.nodes.len() as u32 - 1)
    }

    pub fn var(&mut self, index: u32) -> Address {
        match index {
            0..COMMON_VARIABLES => Address(index),
            _ => self.push(Node::Var(index), index.saturating_add(1)),
        }
    }

    pub fn app(&mut self, function: Address, argument: Address) -> Address {
        let bound = self.bound(function).max(self.bound(argument));
        self.push(Node::App(function, argument), bound)
    }

    pub fn lam(&mut self, binder: Binder, body: Address) -> Address {
        self.push(Node::Lam(binder, body), self.bound(body).saturating_sub(1))
    }

    /// The term at `root`, which was written after `input` and refers to no part of it.
    pub fn term(
        &self,
        input: Address,
        root: Address,
        max_memory: usize,
    ) -> Result<Term, OutOfMemory> {
        let first = input.0.max(COMMON_VARIABLES - 1) + 1;
        let count = (root.0 + 1).saturating_sub(first) as usize;
        if count.saturating_mul(Term::NODE_BYTES + size_of::<Term>()) > max_memory {
            return Err(OutOfMemory);
        }
        let at = |terms: &[Term], address: Address| match address.0 {
            0..COMMON_VARIABLES => Term::var(Index(address.0)),
            _ => terms[(address.0 - first) as usize].clone(),
        };
        let mut terms = Vec::with_capacity(count);
        for &(node, _) in &self.nodes[first as usize..][..count] {
            terms.push(match node {
                Node::Var(n) => Term::var(Index(n)),
                Node::App(s, t) => Term::app(at(&terms, s), at(&terms, t)),
                Node::Lam(binder, body) => {
                    Term::named_lam(self.names[binder.0 as usize].clone(), at(&terms, body))
                }
                Node::Constant(_) => unreachable!("only the input has constants"),
            });
        }
        Ok(at(&terms, root))
    }
}
