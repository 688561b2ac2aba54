//! The distinct parts of a term, and how often each would be written.
//!
//! Parts are compared by content, so a text does not depend on which nodes an engine has shared.

use super::walk::{Key, MAX_NODES, relevant};
use lamvm_core::{Name, Term, View};
use rustc_hash::{FxBuildHasher, FxHashMap};
use std::hash::BuildHasher;

/// A part of fewer nodes is not worth a new name.
pub(super) const SMALL: u64 = 8;

/// Bounds the memory of the search, which meets an open node once for each depth.
const MAX_SHARED: usize = 4_000_000;

/// A child: the number of a part or, with this bit, the index of a variable.
const VARIABLE: u32 = 1 << 31;
/// The second child of an abstraction, and the level of the binders that a part does not use.
const NONE: u32 = u32::MAX;

/// The applications or abstractions that are written alike, names included.
pub(super) struct Part<'a> {
    pub term: &'a Term,
    pub depth: u32,
    /// The level of the outermost binder that it uses.
    outermost: u32,
    pub children: [u32; 2],
    /// How often it would be written, unless it is defined.
    pub uses: u8,
    /// Whether it is repeated, and can and should be a definition.
    pub is_shared: bool,
    /// The first part whose newest child this is. Most are found that way, without a table.
    parent: Option<u32>,
}

impl Part<'_> {
    pub fn key(&self) -> Option<Key> {
        Some((self.term.id()?, self.depth))
    }

    fn content(&self) -> (Option<&Name>, [u32; 2], u32) {
        (self.term.name(), self.children, self.depth)
    }

    /// Whether it uses none of the binders around it.
    pub fn stands_alone(&self) -> bool {
        self.outermost >= self.depth
    }

    fn qualifies(&self) -> bool {
        self.term.size() >= SMALL && self.stands_alone()
    }
}

#[derive(Default)]
pub(super) struct Census<'a> {
    /// Each after its children, so the whole term is last unless it is a variable.
    pub parts: Vec<Part<'a>>,
    /// The further nodes of the parts that qualify.
    pub copies: Vec<(Key, u32)>,
    by_hash: FxHashMap<u64, u32>,
}

impl<'a> Census<'a> {
    /// A [small](SMALL) part is shared only if it is closed and `has_name`.
    pub fn of(root: &'a Term, has_name: impl Fn(&Term) -> bool) -> Option<Census<'a>> {
        let mut census = Census::default();
        let mut numbers: FxHashMap<Key, u32> = FxHashMap::default();
        let (mut tasks, mut done) = (vec![(root, 0, false)], Vec::new());
        for _ in 0..2 * MAX_NODES {
            let Some((term, depth, leaving)) = tasks.pop() else {
                census.count_uses(has_name);
                return Some(census);
            };
            let depth = relevant(term, depth);
            let key = term.shared_id().map(|id| (id, depth));
            let key = key.filter(|_| term.size() >= SMALL);
            match term.view() {
                View::Var(n) => done.push(VARIABLE | n.0),
                view if leaving => {
                    let last = done.pop()?;
                    let children = match view {
                        View::App(..) => [done.pop()?, last],
                        _ => [last, NONE],
                    };
                    let number = census.add(term, depth, children);
                    numbers.extend(key.map(|key| (key, number)));
                    done.push(number);
                }
                _ if let Some(&number) = key.and_then(|key| numbers.get(&key)) => done.push(number),
                _ if numbers.len() > MAX_SHARED => return None,
                View::Lam(body) => tasks.extend([(term, depth, true), (body, depth + 1, false)]),
                View::App(function, argument) => tasks.extend([
                    (term, depth, true),
                    (argument, depth, false),
                    (function, depth, false),
                ]),
            }
        }
        None
    }

    /// The level of the outermost binder that a child at this depth uses.
    fn outermost(&self, child: u32, depth: u32) -> u32 {
        match self.parts.get(child as usize) {
            // Levels within a closed term count from that term, and are no concern of its parent.
            Some(part) if part.term.is_closed() => NONE,
            Some(part) => part.outermost,
            None => (depth.checked_sub((child & !VARIABLE) + 1)).unwrap_or(NONE),
        }
    }

    /// The number of a node's part.
    fn add(&mut self, term: &'a Term, depth: u32, children: [u32; 2]) -> u32 {
        let below = depth + u32::from(term.is_abstraction());
        let [left, right] = children.map(|child| self.outermost(child, below));
        let part = Part {
            term,
            depth,
            outermost: left.min(right),
            children,
            uses: 0,
            is_shared: false,
            parent: None,
        };
        let next = self.parts.len() as u32;
        let is_alike = |parts: &[Part], n: u32| parts[n as usize].content() == part.content();
        let newest = children.into_iter().filter(|&child| child < next).max();
        let parent = newest.map(|child| *self.parts[child as usize].parent.get_or_insert(next));
        let number = match parent {
            Some(parent) if parent == next || is_alike(&self.parts, parent) => parent,
            _ => {
                let hash = FxBuildHasher.hash_one(part.content());
                *self.by_hash.entry(hash).or_insert(next)
            }
        };
        if number == next || !is_alike(&self.parts, number) {
            self.parts.push(part);
            return next;
        }
        let copy = part.key().filter(|_| part.qualifies());
        self.copies.extend(copy.map(|key| (key, number)));
        number
    }

    fn count_uses(&mut self, has_name: impl Fn(&Term) -> bool) {
        for number in (0..self.parts.len()).rev() {
            let part = &mut self.parts[number];
            part.is_shared =
                part.uses > 1 && (part.qualifies() || part.term.is_closed() && has_name(part.term));
            // Only the root has no use.
            let written = if part.is_shared { 1 } else { part.uses.max(1) };
            for child in part.children {
                if let Some(child) = self.parts.get_mut(child as usize) {
                    child.uses = child.uses.saturating_add(written);
                }
            }
        }
    }
}
