//! Finds the repeated parts of a term that can be printed once, as definitions.
//!
//! A definition stands outside all binders, so a part qualifies only if it uses none of those
//! around it. Sharing any other part would take a `let`, and that is another term.

use super::census::Census;
use super::walk::{Key, MAX_NODES, Walk};
use lamvm_core::Term;
use rustc_hash::FxHashMap;

/// A term of fewer nodes is printed as a tree.
const HUGE: u64 = 100_000;

pub(super) struct Shared<'a> {
    /// Each with the binders around it, and after the parts that it uses.
    pub parts: Vec<(&'a Term, u32)>,
    /// Part `i` stands as the free variable `i` places past those of the whole term.
    cuts: FxHashMap<Key, u32>,
}

impl Shared<'_> {
    pub fn walk<'a>(&'a self, term: &'a Term, depth: u32) -> Walk<'a> {
        Walk::with_cuts(term, depth, &self.cuts)
    }
}

/// The parts to define, if the term is huge and they make its text much shorter.
pub(super) fn find(term: &Term) -> Option<Shared<'_>> {
    if term.size() < HUGE {
        return None;
    }
    let Census { parts, copies, .. } = Census::of(term, |_| false)?;
    let mut shared = Shared {
        parts: Vec::new(),
        cuts: FxHashMap::default(),
    };
    for part in parts.iter().filter(|part| part.is_shared) {
        let free = term.bound() + shared.parts.len() as u32;
        shared.cuts.insert(part.key()?, free);
        shared.parts.push((part.term, part.depth));
    }
    if shared.parts.is_empty() {
        return None;
    }
    for (copy, number) in copies {
        if let Some(&free) = shared.cuts.get(&parts[number as usize].key()?) {
            shared.cuts.insert(copy, free);
        }
    }
    let allowed = if term.size() > MAX_NODES {
        MAX_NODES
    } else {
        term.size() / 4
    };
    let pieces = shared.parts.iter().copied().chain([(term, 0)]);
    let mut nodes = pieces
        .flat_map(|(part, depth)| shared.walk(part, depth))
        .filter(|visit| !visit.leaving);
    let is_short = nodes.nth(allowed as usize).is_none();
    drop(nodes);
    is_short.then_some(shared)
}
