//! Moves a run between the VM, the IR interpreter and native code.

use crate::Mode;
use crate::cursor::Cursor;
use crate::ir::BlockId;
use crate::native::{self, Entry, Region};
use crate::optimise::Graph;
use crate::policy::{Account, Thresholds, cost};
use lamvm_core::{Engine, Halt, OutOfMemory, Stat, Term};
use lamvm_vm::internals::{Desc, Program, Vm};

/// Compiling takes about a byte for this much of its cost, and slows down on larger regions than this.
const COST_PER_BYTE: i64 = 3;
const LARGE_REGION: i64 = 100_000_000;
/// The graph, and a compilation, may each take this fraction of the memory limit.
const MEMORY_SHARE: usize = 8;
/// What optimising and interpreting may cost between two pauses.
const BETWEEN_PAUSES: i64 = 500_000;
/// The β-steps that the VM takes when the graph is full.
const WHEN_FULL: u64 = 5_000;
/// How often an edge must have been taken to be compiled on [`Urge::LastChance`].
const LAST_CHANCE_TAKEN: u64 = 30;
/// What compiling costs at the least.
const SMALL_REGION: i64 = 200_000;

/// Why optimised code stopped.
enum Stop {
    Pause,
    /// The VM has to take the next steps: they are the last, or too large to optimise.
    Detour,
    /// The graph lacks an edge, and has no memory for another.
    Full,
    /// Interpreting has cost enough to think of compiling.
    Hot,
}

/// How much reason there is to compile.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Urge {
    IfDue,
    /// The account is empty, and the run goes back to the VM unless something is clearly hot.
    LastChance,
    /// For a listing.
    Everything,
}

pub struct Jit {
    pub vm: Vm,
    pub graph: Graph,
    /// By block.
    pub entries: Vec<Option<Entry>>,
    /// Whether to keep the assembly of compiled code.
    pub listings: bool,
    cursor: Cursor,
    thresholds: Thresholds,
    account: Account,
    /// The VM runs until the count reaches this.
    vm_until: u64,
    warming_up: bool,
    /// What interpreting has cost since the last compilation, and the cost at which to reconsider.
    friction: i64,
    reconsider_at: i64,
    /// What the last compilation cost.
    last_region: i64,
    native_beta: u64,
    compilations: u64,
    compiled_edges: u64,
}

impl Jit {
    pub fn new(program: Program, mode: Mode) -> Jit {
        let thresholds = Thresholds::of(mode);
        Jit {
            vm: Vm::new(program, matches!(mode, Mode::Stress | Mode::Interpreted)),
            graph: Graph::new(thresholds.effort),
            entries: vec![None],
            listings: false,
            cursor: Cursor::new(),
            thresholds,
            account: Account::new(mode),
            vm_until: thresholds.warm_up,
            warming_up: thresholds.warm_up > 0,
            friction: 0,
            reconsider_at: thresholds.due(SMALL_REGION, 0),
            last_region: 0,
            native_beta: 0,
            compilations: 0,
            compiled_edges: 0,
        }
    }

    /// Runs the graph from the cursor's block, within `fuel`, while the store has room.
    fn run_graph(&mut self, fuel: u64, max_memory: usize) -> Stop {
        let Jit {
            vm, graph, cursor, ..
        } = self;
        let pause_at = vm.beta.saturating_add(self.thresholds.slice);
        let max_cost = graph.cost + self.friction + BETWEEN_PAUSES;
        // Native code may return where it was entered, so one edge is interpreted after each visit.
        let mut returned = false;
        while vm.store.has_room() && vm.beta < pause_at && graph.cost + self.friction < max_cost {
            let left = fuel.saturating_sub(vm.beta);
            if let Some(entry) = &self.entries[cursor.block.index()]
                && let Some(safe) = left.checked_sub(entry.code.margin).filter(|_| !returned)
            {
                // SAFETY: the entry is the cursor's block's, and the store has room.
                let steps = unsafe {
                    entry.run(cursor, &mut vm.store, safe.min(pause_at - vm.beta) as u32)
                };
                vm.beta += steps;
                self.native_beta += steps;
                returned = true;
                self.friction += cost::NATIVE_VISIT;
                continue;
            }
            if self.friction >= self.reconsider_at {
                return Stop::Hot;
            }
            let block = &mut graph.blocks[cursor.block.index()];
            let case = cursor.case(block, &vm.store);
            let Some(edge) = block.edge(case).map(|i| &mut block.edges[i]) else {
                if graph.bytes() >= max_memory / MEMORY_SHARE {
                    return Stop::Full;
                }
                let added = graph.extend(vm, cursor.block, case).is_some();
                self.entries.resize(graph.blocks.len(), None);
                if added {
                    continue;
                }
                return Stop::Detour;
            };
            if u64::from(edge.beta) > left {
                return Stop::Detour;
            }
            let watched = edge.watched.then_some(cursor.registers[0]);
            // SAFETY: the edge is the block's for this case, and the store has room.
            unsafe { cursor.take(edge, &mut vm.store) };
            vm.beta += u64::from(edge.beta);
            edge.taken += 1;
            self.friction +=
                cost::of(cost::INTERPRET, edge.size()) + cost::cache_misses(graph.edges);
            returned = false;
            if let Some(closure) = watched {
                // SAFETY: it was a parameter, and nothing has been collected since.
                unsafe { graph.watch(vm, closure) };
            }
        }
        Stop::Pause
    }

    /// Compiles the region around `seed`, or as much of it as the account can pay for, if that is due.
    pub fn consider_compiling(&mut self, seed: BlockId, max_memory: usize, urge: Urge) {
        let memory = i64::try_from(max_memory / MEMORY_SHARE).unwrap_or(i64::MAX);
        let funds = self.account.funds();
        let max_cost = LARGE_REGION
            .min(memory.saturating_mul(COST_PER_BYTE))
            .min(funds);
        let min_taken = match urge {
            Urge::IfDue => self.thresholds.min_taken,
            Urge::LastChance => LAST_CHANCE_TAKEN,
            Urge::Everything => 1,
        };
        let region = Region::select(&self.graph.blocks, seed, min_taken, max_cost);
        let due = if urge == Urge::IfDue {
            self.thresholds.due(region.cost, self.compilations)
        } else {
            0
        };
        // Part of a region is worth compiling only if it is clearly more than the code that it replaces.
        let too_poor = region.cost >= funds && funds < SMALL_REGION.max(self.last_region) * 3 / 2;
        if self.friction < due || too_poor || region.edges == 0 && urge != Urge::Everything {
            self.reconsider_at = due.max(self.friction + self.friction / 8 + 1);
            return;
        }
        self.account.record_compilation(region.cost);
        let Some(entries) = native::compile(&self.vm.program, &region, self.listings) else {
            self.reconsider_at = i64::MAX;
            return;
        };
        // Older code is entered no more where this code covers it, and is freed with its last entry.
        region
            .members
            .iter()
            .for_each(|member| self.entries[member.id.index()] = None);
        for (block, entry) in entries {
            self.entries[block.index()] = Some(entry);
        }
        self.last_region = region.cost;
        self.compilations += 1;
        self.compiled_edges += region.edges as u64;
        (self.friction, self.reconsider_at) =
            (0, self.thresholds.due(SMALL_REGION, self.compilations));
    }

    fn advance_optimised(&mut self, fuel: u64, max_memory: usize) -> Option<Halt> {
        if self
            .vm
            .make_room(max_memory.saturating_sub(self.graph.bytes()))
            .is_err()
        {
            return Some(Halt::OutOfMemory);
        }
        self.cursor.resume(&mut self.vm);
        let spent =
            |jit: &Jit| jit.graph.cost + jit.friction + jit.native_beta as i64 * cost::NATIVE_STEP;
        let (beta, before) = (self.vm.beta, spent(self));
        let stop = self.run_graph(fuel, max_memory);
        self.account
            .record_optimised(self.vm.beta - beta, spent(self) - before);
        let (here, compilations) = (self.cursor.block, self.compilations);
        self.cursor
            .park(&self.graph.blocks[here.index()], &mut self.vm);
        if !self.account.is_solvent() {
            self.consider_compiling(here, max_memory, Urge::LastChance);
            if self.compilations == compilations {
                self.vm_until = self.vm.beta.saturating_add(self.account.save_up());
            }
            return None;
        }
        match stop {
            Stop::Pause => {}
            Stop::Detour => {
                self.account.record(0, cost::DETOUR);
                self.vm_until = self.vm.beta.saturating_add(self.thresholds.detour);
            }
            Stop::Full => self.vm_until = self.vm.beta.saturating_add(WHEN_FULL),
            Stop::Hot => self.consider_compiling(here, max_memory, Urge::IfDue),
        }
        None
    }

    fn advance_once(&mut self, fuel: u64, max_memory: usize) -> Option<Halt> {
        let before = self.vm.beta;
        if before >= self.vm_until && before < fuel && self.vm.store.top() != Desc::HALT {
            return self.advance_optimised(fuel, max_memory);
        }
        let max_memory = max_memory.saturating_sub(self.graph.bytes());
        let halt = self
            .vm
            .advance_by(self.vm_until.saturating_sub(before), fuel, max_memory);
        let steps = self.vm.beta - before;
        self.account.record(steps, steps as i64 * cost::VM_STEP);
        halt
    }
}

impl Engine for Jit {
    fn advance(&mut self, fuel: u64, max_memory: usize) -> Option<Halt> {
        let reached = self.vm.beta;
        if self.warming_up && reached >= self.vm_until && reached < fuel {
            // The closures that a program builds first, such as the functions that it binds with
            // `let`, are known to the optimiser only if it has seen them built.
            self.vm.rewind(max_memory);
            self.account
                .record(0, (reached - self.vm.beta) as i64 * cost::VM_STEP);
            (self.warming_up, self.vm_until) = (false, 0);
        }
        loop {
            let halt = self.advance_once(fuel, max_memory);
            if halt.is_some() || self.vm.beta >= reached {
                return halt;
            }
        }
    }

    fn beta(&self) -> u64 {
        self.vm.beta
    }

    fn memory(&self) -> usize {
        self.vm.memory() + self.graph.bytes()
    }

    fn term(&self, max_memory: usize) -> Result<Term, OutOfMemory> {
        self.vm.term(max_memory)
    }

    fn stats(&self) -> Vec<Stat> {
        let own = [
            ("native_beta", self.native_beta),
            ("optimised_edges", self.graph.edges as u64),
            ("frozen_closures", self.graph.frozen() as u64),
            ("compiled_edges", self.compiled_edges),
            ("compilations", self.compilations),
        ];
        let mut stats = self.vm.stats();
        stats.extend(own.map(|(name, value)| Stat { name, value }));
        stats
    }
}
