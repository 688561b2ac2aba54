//! Several machines at the same point of one run.

use lamvm_core::l::L;
use lamvm_core::machine::{Rule, Stepper};
use lamvm_core::{Engine, Halt, Substitution, Term, l};

/// One machine of a [`Position`].
pub(crate) struct Lane {
    pub machine: Box<dyn Stepper>,
    /// The rule that it fired in the last step, unless it waited.
    pub fired: Option<Rule>,
}

/// All machines after `step` transitions of the first, which is the clock.
pub(crate) struct Position {
    pub step: u64,
    pub lanes: Vec<Lane>,
    /// L, at least one β-step behind, so that it can give the last term as well as this one.
    calculus: L,
    substitution: Substitution,
}

impl Position {
    pub fn start(term: &Term, substitution: Substitution, machines: Vec<Box<dyn Stepper>>) -> Self {
        let lane = |machine| Lane {
            machine,
            fired: None,
        };
        Position {
            step: 0,
            lanes: machines.into_iter().map(lane).collect(),
            calculus: L::new(term.clone(), substitution),
            substitution,
        }
    }

    pub fn clock(&self) -> &dyn Stepper {
        self.lanes[0].machine.as_ref()
    }

    pub fn memory(&self) -> usize {
        self.lanes.iter().map(|lane| lane.machine.memory()).sum()
    }

    /// Takes a step of the clock, and the matching step of each machine that has one.
    pub fn advance(&mut self) {
        let tick = self.clock().next_rule();
        for Lane { machine, fired } in &mut self.lanes {
            let moves = matches(tick, machine.next_rule());
            *fired = moves.then(|| machine.step()).flatten();
        }
        self.step += 1;
    }

    /// Brings L up to the β-step before the last, if that fits in `max_memory`.
    pub fn catch_up(&mut self, max_memory: usize) -> bool {
        let before = self.clock().beta().saturating_sub(1);
        self.calculus.run(before, max_memory) != Halt::OutOfMemory
    }

    /// The term of L before the last β-step, if there was one, and the term now.
    pub fn terms(&mut self, max_memory: usize) -> Option<(Option<Term>, Term)> {
        self.catch_up(max_memory).then_some(())?;
        let before = self.calculus.term(max_memory).ok()?;
        if self.clock().beta() == 0 {
            return Some((None, before));
        }
        let now = l::step(&before, self.substitution)?;
        Some((Some(before), now))
    }
}

/// Whether a machine whose next rule is `next` moves when the clock fires `tick`.
///
/// The naive stack machine fires `lam` for `var`, having substituted the variable away. A machine
/// with tail calls has fewer `ret`s, and waits out the others.
pub(crate) fn matches(tick: Option<Rule>, next: Option<Rule>) -> bool {
    match (tick, next) {
        (Some(Rule::Var | Rule::Lam), Some(Rule::Var | Rule::Lam)) => true,
        _ => tick.is_some() && tick == next,
    }
}

impl Clone for Position {
    fn clone(&self) -> Self {
        let fork = |lane: &Lane| Lane {
            machine: lane.machine.fork(),
            fired: lane.fired,
        };
        Position {
            lanes: self.lanes.iter().map(fork).collect(),
            calculus: self.calculus.clone(),
            ..*self
        }
    }
}
