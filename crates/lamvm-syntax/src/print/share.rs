//! Finds the repeated parts of a term that can be printed once, as definitions.
//!
//! A definition stands outside all binders, so a part qualifies only if it uses none of those
//! around it. Sharing any other part would take a `let`, and that is another term.

use super::MAX_NODES;
use super::walk::{Key, Walk, relevant};
use lamvm_core::{Term, View};
use rustc_hash::FxHashMap;

/// A term of fewer nodes is printed as a tree.
const HUGE: u64 = 100_000;

/// A part of fewer nodes is not worth a name.
const SMALL: u64 = 8;

/// Bounds the memory of the search, which meets an open node once for each depth.
const MAX_PARTS: usize = 4_000_000;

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

struct Part<'a> {
    term: &'a Term,
    depth: u32,
    /// The level of the outermost binder that it uses.
    outermost: u32,
    repeated: bool,
}

/// The parts to define, if the term is huge and they make its text much shorter.
pub(super) fn find(term: &Term) -> Option<Shared<'_>> {
    if term.size() < HUGE {
        return None;
    }
    let mut shared = Shared {
        parts: Vec::new(),
        cuts: FxHashMap::default(),
    };
    for part in parts(term)?
        .into_iter()
        .filter(|part| part.repeated && part.outermost >= part.depth)
    {
        let free = term.bound() + shared.parts.len() as u32;
        shared.cuts.insert((part.term.id()?, part.depth), free);
        shared.parts.push((part.term, part.depth));
    }
    if shared.parts.is_empty() {
        return None;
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

/// The subterms that have several owners, each after its own.
fn parts(root: &Term) -> Option<Vec<Part<'_>>> {
    const NONE: u32 = u32::MAX;
    let mut parts: Vec<Part> = Vec::new();
    let mut numbers: FxHashMap<Key, usize> = FxHashMap::default();
    let mut tasks = vec![(root, 0, false)];
    let mut outermost: Vec<u32> = Vec::new();
    for _ in 0..2 * MAX_NODES {
        let Some((term, depth, leaving)) = tasks.pop() else {
            return Some(parts);
        };
        let depth = relevant(term, depth);
        let key = term
            .shared_id()
            .filter(|_| term.size() >= SMALL)
            .map(|id| (id, depth));
        let level = match term.view() {
            View::Var(n) => (depth.checked_sub(n.0))
                .and_then(|above| above.checked_sub(1))
                .unwrap_or(NONE),
            view if leaving => {
                let mut level = outermost.pop()?;
                if let View::App(..) = view {
                    level = level.min(outermost.pop()?);
                }
                if let Some(key) = key {
                    numbers.insert(key, parts.len());
                    parts.push(Part {
                        term,
                        depth,
                        outermost: level,
                        repeated: false,
                    });
                }
                level
            }
            _ if let Some(&number) = key.and_then(|key| numbers.get(&key)) => {
                parts[number].repeated = true;
                parts[number].outermost
            }
            _ if parts.len() > MAX_PARTS => return None,
            View::Lam(body) => {
                tasks.extend([(term, depth, true), (body, depth + 1, false)]);
                continue;
            }
            View::App(function, argument) => {
                tasks.extend([
                    (term, depth, true),
                    (argument, depth, false),
                    (function, depth, false),
                ]);
                continue;
            }
        };
        // Levels within a closed term count from that term, and are no concern of its parent.
        outermost.push(if term.is_closed() { NONE } else { level });
    }
    None
}
