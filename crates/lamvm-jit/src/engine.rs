//! Moves a run between the VM, the IR interpreter and native code.

use crate::Mode;
use crate::cursor::Cursor;
use crate::native::{self, Entry, Region};
use crate::optimise::Graph;
use crate::policy::{Account, Thresholds};
use lamvm_core::{Engine, Halt, OutOfMemory, Stat, Term};
use lamvm_vm::internals::{Desc, Vm};
use std::time::{Duration, Instant};

/// What compiling one edge takes, roughly, and the most edges in one region.
const COMPILE_TIME: Duration = Duration::from_micros(60);
const COMPILE_BYTES: usize = 16 << 10;
const MAX_REGION: usize = 2000;
/// The graph, and a compilation, may each take this fraction of the memory limit.
const MEMORY_SHARE: usize = 8;
/// The edges that are added, and that are interpreted, between two pauses.
const NEW_EDGES: usize = 64;
const INTERPRETED_EDGES: u64 = 1 << 15;

/// Why optimised code stopped.
enum Stop {
    Pause,
    /// The VM has to take the next steps: they are the last, or too large to optimise.
    Detour,
    /// Interpreting has cost enough to think of compiling.
    Hot,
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
    account: Option<Account>,
    /// The VM runs until the count reaches this.
    vm_until: u64,
    /// The edges interpreted since the last compilation, and the number at which to reconsider.
    friction: u64,
    reconsider_at: u64,
    native_beta: u64,
    compilations: u64,
    compiled_edges: u64,
    compile_time: Duration,
}

impl Jit {
    pub fn new(vm: Vm, mode: Mode) -> Jit {
        let thresholds = Thresholds::of(mode);
        Jit {
            vm,
            graph: Graph::new(thresholds.effort),
            entries: vec![None],
            listings: false,
            cursor: Cursor::new(),
            thresholds,
            account: (mode == Mode::Auto).then(Account::new),
            vm_until: thresholds.warm_up,
            friction: 0,
            reconsider_at: thresholds.patience.saturating_mul(4),
            native_beta: 0,
            compilations: 0,
            compiled_edges: 0,
            compile_time: Duration::ZERO,
        }
    }

    /// Runs the graph from the cursor's block, within `fuel`, while the store has room.
    fn run_graph(&mut self, fuel: u64, max_memory: usize) -> Stop {
        let Jit {
            vm, graph, cursor, ..
        } = self;
        let pause_at = vm.beta.saturating_add(self.thresholds.slice);
        let (max_edges, max_friction) =
            (graph.edges + NEW_EDGES, self.friction + INTERPRETED_EDGES);
        // Native code may return where it was entered, so one edge is interpreted after each visit.
        let mut returned = false;
        while vm.store.has_room() && vm.beta < pause_at && self.friction < max_friction {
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
                continue;
            }
            if self.friction >= self.reconsider_at {
                return Stop::Hot;
            }
            let block = &mut graph.blocks[cursor.block.index()];
            let case = cursor.case(block, &vm.store);
            let Some(edge) = block.edge(case).map(|i| &mut block.edges[i]) else {
                if graph.edges >= max_edges {
                    break;
                }
                let fits = graph.bytes() < max_memory / MEMORY_SHARE;
                let added = fits && graph.extend(&mut vm.program, cursor.block, case).is_some();
                self.entries.resize(graph.blocks.len(), None);
                if added {
                    continue;
                }
                return Stop::Detour;
            };
            if u64::from(edge.beta) > left {
                return Stop::Detour;
            }
            // SAFETY: the edge is the block's for this case, and the store has room.
            unsafe { cursor.take(edge, block.shape.parameters, &mut vm.store) };
            vm.beta += u64::from(edge.beta);
            edge.taken += 1;
            self.friction += 1;
            returned = false;
        }
        Stop::Pause
    }

    /// Compiles all that a run has reached from `seed`, hot or not.
    pub fn compile_from(&mut self, seed: crate::ir::BlockId, max_memory: usize) {
        self.cursor.block = seed;
        self.consider_compiling(max_memory, true);
    }

    /// Compiles the region around the cursor if that is due and affordable, or if `now`.
    pub fn consider_compiling(&mut self, max_memory: usize, now: bool) {
        let max_edges = MAX_REGION.min(max_memory / MEMORY_SHARE / COMPILE_BYTES);
        let min_taken = if now { 1 } else { self.thresholds.min_taken };
        let region = Region::select(&self.graph.blocks, self.cursor.block, min_taken, max_edges);
        let due = self.thresholds.patience.saturating_mul(region.edges as u64);
        let affordable = self
            .account
            .is_none_or(|account| account.balance() >= COMPILE_TIME * region.edges as u32);
        if !now && (region.edges == 0 || self.friction < due || !affordable) {
            self.reconsider_at = due.max(self.friction + self.friction / 8 + 1);
            return;
        }
        let start = Instant::now();
        let Some(entries) = native::compile(&self.vm.program, &region, self.listings) else {
            self.reconsider_at = u64::MAX;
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
        self.compilations += 1;
        self.compiled_edges += region.edges as u64;
        self.compile_time += start.elapsed();
        (self.friction, self.reconsider_at) = (0, self.thresholds.patience.saturating_mul(4));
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
        let stop = self.run_graph(fuel, max_memory);
        self.cursor
            .park(&self.graph.blocks[self.cursor.block.index()], &mut self.vm);
        match stop {
            Stop::Pause => {}
            Stop::Detour => self.vm_until = self.vm.beta.saturating_add(self.thresholds.detour),
            Stop::Hot => self.consider_compiling(max_memory, false),
        }
        None
    }
}

impl Engine for Jit {
    fn advance(&mut self, fuel: u64, max_memory: usize) -> Option<Halt> {
        let (start, before, compilations) = (Instant::now(), self.vm.beta, self.compilations);
        let in_vm = before < self.vm_until || before >= fuel || self.vm.store.top() == Desc::HALT;
        let halt = if in_vm {
            let steps = self.vm_until.saturating_sub(before);
            self.vm
                .advance_by(steps, fuel, max_memory.saturating_sub(self.graph.bytes()))
        } else {
            self.advance_optimised(fuel, max_memory)
        };
        if let Some(account) = &mut self.account {
            let record = if in_vm {
                Account::record_vm
            } else {
                Account::record_optimised
            };
            record(account, self.vm.beta - before, start.elapsed());
            // Code that has just been paid for gets its chance.
            if account.is_losing()
                && self.compilations == compilations
                && self.vm.beta >= self.vm_until
            {
                self.vm_until = self.vm.beta.saturating_add(self.thresholds.slice);
            }
        }
        halt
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
            ("compiled_edges", self.compiled_edges),
            ("compilations", self.compilations),
            ("compile_microseconds", self.compile_time.as_micros() as u64),
        ];
        let mut stats = self.vm.stats();
        stats.extend(own.map(|(name, value)| Stat { name, value }));
        stats
    }
}
