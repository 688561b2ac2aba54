//! Runs a machine as an engine: counts its steps and costs, and keeps it within its limits.

use super::Stepper;
use super::draw::Draw;
use crate::code::ListCode;
use crate::machine::{Machine, Rule};
use crate::memory::Meter;
use crate::snapshot::{Detail, Snapshot};
use crate::{Budget, DecompileError, Decompiled, Engine, Halt, OutOfMemory, Stat, Term};

/// What a [`Run`] needs to know of a machine, besides its rules. The states that it asks about
/// are all reachable from a start.
pub(super) trait Model: Machine<Rule = Rule> + Draw + Clone + Send + 'static {
    /// The names under which the peaks of [`sizes`](Self::sizes) are reported.
    const STATS: &[&str] = &["max_control_stack", "max_argument_stack"];

    /// The transitions between two pauses.
    const SLICE: u32 = 4096;

    fn load(s: &Term, budget: &Budget) -> Result<Self, OutOfMemory>;

    fn next_rule(&self) -> Option<Rule>;

    fn to_term(&self, budget: &Budget) -> Decompiled<Term>;

    fn sizes(&self) -> [usize; 3];

    /// The memory that no tally counts: that of the stacks and the heap.
    fn untallied(&self) -> usize;

    /// Whether a halted state stands for a value.
    fn has_value(&self) -> bool {
        self.sizes()[0] == 0
    }

    fn list_code(&self) -> Option<&ListCode> {
        None
    }
}

pub(super) type Start = fn(&Term, usize) -> Result<Box<dyn Stepper>, OutOfMemory>;

#[derive(Clone)]
pub(super) struct Run<M> {
    state: M,
    beta: u64,
    tau: u64,
    peaks: [usize; 3],
    tallied: usize,
}

impl<M: Model> Run<M> {
    pub(super) fn start(s: &Term, max_memory: usize) -> Result<Box<dyn Stepper>, OutOfMemory> {
        let budget = Budget::new(max_memory);
        let state = M::load(s, &budget)?;
        Ok(Box::new(Run {
            peaks: state.sizes(),
            tallied: budget.spent() + state.list_code().map_or(0, ListCode::bytes),
            state,
            beta: 0,
            tau: 0,
        }))
    }

    #[inline]
    fn fire(&mut self) -> Option<Rule> {
        let rule = self.state.step()?;
        self.beta += u64::from(rule == Rule::App);
        self.tau += u64::from(rule != Rule::App);
        for (peak, size) in self.peaks.iter_mut().zip(self.state.sizes()) {
            *peak = size.max(*peak);
        }
        Some(rule)
    }

    fn slice(&mut self, fuel: u64, max_memory: usize, meter: Meter) -> Option<Halt> {
        /// Heap addresses have 32 bits.
        const MAX_CELLS: usize = u32::MAX as usize - 1;
        for _ in 0..M::SLICE {
            let spent = self.beta >= fuel;
            let full = meter.bytes() + self.state.untallied() > max_memory;
            if spent || full || self.peaks[2] >= MAX_CELLS {
                match self.state.next_rule() {
                    Some(Rule::App) if spent => return Some(Halt::OutOfFuel),
                    Some(_) if full || !spent => return Some(Halt::OutOfMemory),
                    _ => {}
                }
            }
            if self.fire().is_none() {
                let has_value = self.state.has_value();
                return Some(if has_value { Halt::Value } else { Halt::Stuck });
            }
        }
        None
    }
}

impl<M: Model> Engine for Run<M> {
    fn advance(&mut self, fuel: u64, max_memory: usize) -> Option<Halt> {
        let meter = Meter::starting_at(self.tallied);
        let halt = self.slice(fuel, max_memory, meter);
        self.tallied = meter.bytes();
        halt
    }

    fn beta(&self) -> u64 {
        self.beta
    }

    fn tau(&self) -> Option<u64> {
        Some(self.tau)
    }

    fn memory(&self) -> usize {
        self.tallied + self.state.untallied()
    }

    fn term(&self, max_memory: usize) -> Result<Term, OutOfMemory> {
        (self.state.to_term(&Budget::new(max_memory))).map_err(|error| match error {
            DecompileError::OutOfMemory => OutOfMemory,
            DecompileError::Undefined => unreachable!("every reachable state refines a term"),
        })
    }

    fn stats(&self) -> Vec<Stat> {
        let peaks = M::STATS.iter().zip(self.peaks.map(|peak| peak as u64));
        peaks.map(|(name, value)| Stat { name, value }).collect()
    }
}

impl<M: Model> Stepper for Run<M> {
    fn step(&mut self) -> Option<Rule> {
        let meter = Meter::starting_at(self.tallied);
        let rule = self.fire();
        self.tallied = meter.bytes();
        rule
    }

    fn next_rule(&self) -> Option<Rule> {
        self.state.next_rule()
    }

    fn sizes(&self) -> [usize; 3] {
        self.state.sizes()
    }

    fn snapshot(&self, detail: &Detail<'_>) -> Snapshot {
        Snapshot {
            next: self.state.next_rule(),
            ..self.state.draw(detail)
        }
    }

    fn code(&self) -> Option<&ListCode> {
        self.state.list_code()
    }

    fn fork(&self) -> Box<dyn Stepper> {
        Box::new(self.clone())
    }
}
