//! Decides which parts of a term become definitions: those that are repeated, and enough others
//! that no line is nested too deeply for an interpreter.
//!
//! A part that uses binders around it becomes a function of their variables, and is called where it
//! stood. So it is evaluated just when it would have been.

use crate::Scope;
use crate::print::census::{Census, Part};
use crate::print::walk::MAX_NODES;
use lamvm_core::{Term, View};
use rustc_hash::FxHashMap;

/// The greatest height of a line. CPython takes 200 brackets; and each cut may cost one of the 1,000
/// calls that it lets nest, so cuts are as far apart as they can be.
const DEEPEST: u8 = 180;

/// A part that needs no parameters is cut sooner, since it makes a better definition.
const DEEP: u8 = 150;

/// The nodes from which a repeated part is worth a definition with parameters.
const LONG: u32 = 1000;

pub(super) struct Definition {
    pub part: u32,
    /// The levels of the binders whose variables it takes, outermost first; or `None` if it is not
    /// called at all, and its name stands for its value.
    pub parameters: Option<Vec<u32>>,
    /// In `f (g (… s))`, where only variables come before it, the defined part `s`. Its value is
    /// passed as a last argument, so that a large numeral does not wait on the stack all at once.
    pub hole: Option<u32>,
}

/// What a subterm takes in the line that uses it.
#[derive(Clone, Copy)]
struct Extent {
    height: u8,
    nodes: u32,
    /// The defined part that it is, or that it applies variables to.
    end: Option<u32>,
}

impl Extent {
    const NAME: Extent = Extent {
        height: 0,
        nodes: 1,
        end: None,
    };

    fn over(self, child: Extent) -> Extent {
        Extent {
            height: self.height.max(child.height + 1),
            nodes: self.nodes.saturating_add(child.nodes),
            end: None,
        }
    }
}

/// A subterm, with the number of its part unless it is a variable.
pub(super) type Subterm<'a> = (&'a Term, u32);

pub(super) struct Plan<'a> {
    pub parts: Vec<Part<'a>>,
    /// Each after those that it uses.
    pub definitions: Vec<Definition>,
    /// The definition of each part that has one.
    pub cuts: FxHashMap<u32, usize>,
    pub root: Subterm<'a>,
}

impl<'a> Plan<'a> {
    /// Gives `None` if the text would have too many nodes.
    pub fn of(term: &'a Term, scope: &Scope) -> Option<Plan<'a>> {
        // Many small terms are equal by chance, as `false` and `zero` are, so the binder must agree.
        let has_name = |part: &Term| {
            let definition = scope.name_of(part).and_then(|name| scope.get(name));
            definition.is_some_and(|definition| definition.name() == part.name())
        };
        let parts = Census::of(term, has_name)?.parts;
        let mut plan = Plan {
            root: (term, parts.len().saturating_sub(1) as u32),
            parts,
            definitions: Vec::new(),
            cuts: FxHashMap::default(),
        };
        let (is_needed, mut room) = (plan.needed(), MAX_NODES);
        for (number, hole) in plan.choose() {
            let levels = plan.levels(number, hole, &mut room)?;
            let part = &plan.parts[number as usize];
            let is_value =
                levels.is_empty() && part.term.is_abstraction() || is_needed[number as usize];
            plan.cuts.insert(number, plan.definitions.len());
            plan.definitions.push(Definition {
                part: number,
                parameters: (!is_value).then_some(levels),
                hole,
            });
        }
        if !plan.parts.is_empty() {
            plan.levels(plan.root.1, None, &mut room)?;
        }
        Some(plan)
    }

    pub fn subterm(&self, part: u32) -> Subterm<'a> {
        (self.parts[part as usize].term, part)
    }

    /// The children of a part, each with the binders around it.
    pub fn children(
        &self,
        number: u32,
    ) -> impl DoubleEndedIterator<Item = (Subterm<'a>, u32)> + use<'a> {
        let part = &self.parts[number as usize];
        let ([first, second], depth) = (part.children, part.depth);
        let children = match part.term.view() {
            View::App(s, t) => [Some(((s, first), depth)), Some(((t, second), depth))],
            View::Lam(body) => [Some(((body, first), depth + 1)), None],
            View::Var(_) => [None, None],
        };
        children.into_iter().flatten()
    }

    /// Which parts can be evaluated ahead, and once: those outside all binders of a closed term.
    /// If one of them has no value then the term has none, and without free variables nothing can
    /// see the order.
    fn needed(&self) -> Vec<bool> {
        let mut is_needed = vec![false; self.parts.len()];
        if let Some(root) = is_needed.last_mut() {
            *root = self.root.0.is_closed();
        }
        for (number, part) in self.parts.iter().enumerate().rev() {
            if is_needed[number] && !part.term.is_abstraction() {
                (part.children.iter()).for_each(|&child| is_needed[child as usize] = true);
            }
        }
        is_needed
    }

    /// The parts to define, in order, each with its [hole](Definition::hole).
    fn choose(&self) -> Vec<(u32, Option<u32>)> {
        let mut chosen = Vec::new();
        let mut extents: Vec<Extent> = Vec::with_capacity(self.parts.len());
        for (number, part) in (0..self.root.1).zip(&self.parts) {
            let of = |child: u32| extents.get(child as usize).copied().unwrap_or(Extent::NAME);
            let mut extent = (self.children(number))
                .fold(Extent::NAME, |extent, ((_, child), _)| {
                    extent.over(of(child))
                });
            if matches!(part.term.view(), View::App(function, _) if function.id().is_none()) {
                extent.end = of(part.children[1]).end;
            }
            let is_deep = extent.height >= if part.stands_alone() { DEEP } else { DEEPEST };
            if part.is_shared || is_deep || part.uses > 1 && extent.nodes >= LONG {
                // Calls that nest through their holes need a cut of their own in the end.
                let hole =
                    (extent.end).filter(|&end| !part.is_shared && of(end).height < DEEPEST / 2);
                chosen.push((number, hole));
                extent = Extent::NAME.over(hole.map_or(Extent::NAME, of));
                extent.end = Some(number);
            }
            extents.push(extent);
        }
        chosen
    }

    /// The levels of the binders around a part that it uses outside its `hole`. The nodes of its
    /// line are taken from `room`.
    fn levels(&self, number: u32, hole: Option<u32>, room: &mut u64) -> Option<Vec<u32>> {
        let mut levels = Vec::new();
        // Levels within a closed term count from that term, so none of them is around the part.
        let around = self.parts[number as usize].depth;
        let mut rest: Vec<_> = self.children(number).map(|child| (child, around)).collect();
        while let Some((((term, number), depth), around)) = rest.pop() {
            let around = if term.is_closed() { 0 } else { around };
            let is_around = |level: &u32| *level < around;
            *room = room.checked_sub(1)?;
            if let View::Var(n) = term.view() {
                levels.extend(level_of(n.0, depth).filter(is_around));
            } else if Some(number) == hole {
                continue;
            } else if let Some(&cut) = self.cuts.get(&number) {
                let callee = &self.definitions[cut];
                if let Some(last) = callee.hole {
                    rest.push(((self.subterm(last), depth), around));
                }
                let arguments = callee.parameters.as_deref().unwrap_or_default();
                // Each is written as a parameter too.
                *room = room.checked_sub(2 * arguments.len() as u64)?;
                levels.extend(arguments.iter().copied().filter(is_around));
            } else {
                rest.extend(self.children(number).map(|child| (child, around)));
            }
        }
        levels.sort();
        levels.dedup();
        Some(levels)
    }
}

/// The level of the binder of the index `n` under `depth` binders, unless the variable is free.
pub(super) fn level_of(n: u32, depth: u32) -> Option<u32> {
    depth.checked_sub(n)?.checked_sub(1)
}
