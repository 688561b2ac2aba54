//! The optimiser. It adds an edge to the graph the first time that a run needs it, so it sees only
//! the paths that the program takes, and each in its calling context.

mod capture;
mod drive;
mod freeze;
mod pack;
mod settle;

use crate::ir::{Block, BlockId, Edge, Op, Test};
use crate::policy::cost;
use crate::shape::{Part, Shape, Site};
use crate::tape::Tape;
use drive::{Driver, is_small};
use freeze::{Freezer, may_freeze};
use lamvm_vm::internals::{Desc, SLACK, Vm};
use pack::Packer;
use rustc_hash::{FxHashMap, FxHashSet};
use settle::Skeleton;

/// A generous estimate of the memory behind a block, an edge or a packed frame.
const BYTES_PER_ITEM: usize = 1500;

#[derive(Clone, Copy, Debug, Default)]
pub struct Effort {
    /// The cases that a block tells apart before the rest share a slower default edge.
    pub cases: usize,
    /// The words of virtual closures and frames that one edge may make, which bounds inlining.
    pub words: usize,
    /// The calls of one closure after which it is frozen.
    pub calls: u32,
}

#[derive(Debug, Default)]
pub struct Graph {
    pub blocks: Vec<Block>,
    pub edges: usize,
    /// An estimate of what making it has cost.
    pub cost: i64,
    effort: Effort,
    sites: Vec<Site>,
    by_shape: FxHashMap<(Site, Shape), BlockId>,
    versions: FxHashMap<Skeleton, Vec<BlockId>>,
    /// The blocks of a site, by the site that it is inlined into.
    counts: FxHashMap<(Site, Option<Site>), usize>,
    recursive: FxHashSet<Site>,
    packer: Packer,
    freezer: Freezer,
}

impl Graph {
    pub fn new(effort: Effort) -> Graph {
        let mut graph = Graph {
            effort,
            ..Graph::default()
        };
        graph.block(Site::UNKNOWN, Shape::generic(0));
        graph
    }

    pub fn bytes(&self) -> usize {
        BYTES_PER_ITEM * (self.blocks.len() + self.edges + self.packer.len())
    }

    /// How many different closures have been frozen.
    pub fn frozen(&self) -> usize {
        self.freezer.len()
    }

    fn block(&mut self, site: Site, shape: Shape) -> BlockId {
        *self
            .by_shape
            .entry((site, shape))
            .or_insert_with_key(|(_, shape)| {
                let test = match (shape.frames.last().map(|frame| frame.desc), shape.value) {
                    (None, _) => Test::Frame,
                    (Some(Desc::ARG), Some(Part::Parameter(_))) => Test::Callee,
                    _ => Test::None,
                };
                self.sites.push(site);
                self.blocks.push(Block {
                    shape: shape.clone(),
                    test,
                    edges: Vec::new(),
                });
                BlockId(self.blocks.len() as u32 - 1)
            })
    }

    /// Notes a call of a closure along an edge that is [watched](Edge::watched).
    ///
    /// # Safety
    /// `closure` is the address of one.
    #[inline]
    pub unsafe fn watch(&mut self, vm: &mut Vm, closure: u32) {
        if self.freezer.count(closure) == self.effort.calls {
            self.cost += cost::FREEZE;
            // SAFETY: the caller's promise.
            unsafe { self.freezer.freeze(vm, &mut self.packer, closure) };
        }
    }

    /// Gives a block an edge for `case`. Fails if the next step is one for the VM.
    pub fn extend(&mut self, vm: &mut Vm, id: BlockId, case: Desc) -> Option<()> {
        let (block, site) = (&self.blocks[id.index()], self.sites[id.index()]);
        // Cases that were met once or twice, say while a run was starting, count for less.
        let weight = block
            .edges
            .iter()
            .map(|edge| edge.taken.clamp(1, 4) as usize);
        let full = site != Site::UNKNOWN && weight.sum::<usize>() >= 4 * self.effort.cases;
        let layout = self.packer.layout(&vm.program, case);
        let handled =
            case != Desc::HALT && (layout.packed.is_some() || is_small(&vm.program, case));
        if block.test != Test::None && !handled {
            return None;
        }
        let callee = (block.test == Test::Callee && !full).then_some(layout);
        let watched = callee.is_some() && may_freeze(&vm.program, case);
        let mut driver = Driver::new(&block.shape, callee);
        self.cost += cost::of(cost::OPTIMISE, 0);
        let (parameters, mut pop) = (block.shape.parameters, 0);
        let (target, arguments) = if full {
            self.settle_generic(vm, &mut driver)
        } else {
            if block.test == Test::Frame {
                pop = 1 + layout.fields;
                driver.pop(layout);
            }
            driver.drive(&vm.program, self.effort.words)?;
            self.settle(vm, &mut driver)
        };
        let arguments = self.packer.realise(vm, &mut driver, &arguments).into_vec();
        let words = |op: &Op| match op {
            Op::Allocate(_, fields) | Op::Push(_, fields) => 1 + fields.len(),
            Op::Load(..) | Op::Popped(_) => 1,
        };
        if driver.ops.iter().map(words).sum::<usize>() > SLACK {
            return None;
        }
        let values = driver.values();
        let edge = Edge {
            case: (!full).then_some(case),
            tape: Tape::new(parameters, pop, &driver.ops, &arguments),
            pop,
            ops: driver.ops,
            beta: driver.beta,
            target,
            arguments,
            watched,
            taken: 0,
        };
        let edges = &mut self.blocks[id.index()].edges;
        edges.insert(edges.partition_point(|other| other.case < edge.case), edge);
        self.edges += 1;
        self.cost += cost::OPTIMISE.1 * values as i64;
        Some(())
    }
}
