//! Picks the part of the graph that becomes one native function.

use crate::ir::{Block, BlockId, Edge};
use crate::policy::cost;
use rustc_hash::FxHashMap;
use std::collections::BinaryHeap;

/// An edge that is compiled.
pub struct Arm<'a> {
    pub edge: &'a Edge,
    /// Whether it closes a cycle, and so has to check the fuel.
    pub loops: bool,
}

pub struct Member<'a> {
    pub id: BlockId,
    pub block: &'a Block,
    /// The most often taken first.
    pub arms: Vec<Arm<'a>>,
    /// Whether a run may enter the native code here.
    pub is_entry: bool,
}

pub struct Region<'a> {
    pub members: Vec<Member<'a>>,
    pub positions: FxHashMap<BlockId, usize>,
    /// No path takes more β-steps between two checks of the fuel.
    pub margin: u64,
    pub edges: usize,
    /// An estimate of what compiling it costs.
    pub cost: i64,
}

impl<'a> Region<'a> {
    /// Grows from `seed` along the edges taken `min_taken` times or more, the most often taken first.
    pub fn select(blocks: &'a [Block], seed: BlockId, min_taken: u64, max_cost: i64) -> Region<'a> {
        let mut region = Region {
            members: Vec::new(),
            positions: FxHashMap::default(),
            margin: 0,
            edges: 0,
            cost: cost::of(cost::COMPILE, 50),
        };
        let mut frontier = BinaryHeap::new();
        let mut id = seed;
        loop {
            region.positions.entry(id).or_insert_with(|| {
                let (block, position) = (&blocks[id.index()], region.members.len());
                let hot = block
                    .edges
                    .iter()
                    .enumerate()
                    .filter(|(_, edge)| edge.taken >= min_taken);
                frontier.extend(hot.map(|(i, edge)| (edge.taken, position, i)));
                region.members.push(Member {
                    id,
                    block,
                    arms: Vec::new(),
                    is_entry: id == seed,
                });
                position
            });
            let Some((_, position, i)) = frontier.pop().filter(|_| region.cost < max_cost) else {
                break;
            };
            let member = &mut region.members[position];
            let edge = &member.block.edges[i];
            member.arms.push(Arm { edge, loops: false });
            region.edges += 1;
            region.cost += cost::of(cost::COMPILE, edge.size());
            id = edge.target;
        }
        region.find_loops();
        region
    }

    /// Marks the back edges of a depth-first search, makes their targets entries, and sets the margin.
    fn find_loops(&mut self) {
        #[derive(Clone, Copy)]
        enum Visit {
            New,
            Open,
            /// With the most β-steps on a path from here that takes no back edge.
            Done(u64),
        }
        let mut visits = vec![Visit::New; self.members.len()];
        let (mut longest_path, mut longest_back_edge) = (0, 0);
        // A member, its next arm, and the longest path through the arms before.
        let mut path = vec![(0, 0, 0)];
        while let Some((position, next, longest)) = path.last_mut() {
            visits[*position] = Visit::Open;
            let Some(arm) = self.members[*position].arms.get_mut(*next) else {
                visits[*position] = Visit::Done(*longest);
                longest_path = longest_path.max(*longest);
                path.pop();
                continue;
            };
            let (target, beta) = (self.positions[&arm.edge.target], u64::from(arm.edge.beta));
            match visits[target] {
                Visit::New => {
                    path.push((target, 0, 0));
                    continue;
                }
                Visit::Open => {
                    arm.loops = true;
                    longest_back_edge = longest_back_edge.max(beta);
                    self.members[target].is_entry = true;
                }
                Visit::Done(rest) => *longest = (*longest).max(beta + rest),
            }
            *next += 1;
        }
        self.margin = longest_back_edge + longest_path;
    }
}
