//! A run that can be entered at any step.
//!
//! A scout goes ahead of the reader, draws the timeline and leaves checkpoints. Going back is a
//! replay from the checkpoint before, so its cost is bounded by their distance.

use crate::position::Position;
use crate::timeline::Timeline;
use lamvm_core::machine::{Level, LoadError, Rule};
use lamvm_core::{Halt, Substitution, Term};
use serde::{Deserialize, Serialize};

const MAX_CHECKPOINTS: usize = 32;

/// The least and the most that the scout adds to the known run at a time. A short timeline keeps
/// the start of an endless run easy to scrub.
const LOOK_AHEAD: (u64, u64) = (2_000, 16_000);

/// How far a run is followed.
#[derive(Clone, Copy, Debug)]
pub struct Bounds {
    /// Transitions of the clock.
    pub steps: u64,
    /// β-steps.
    pub fuel: u64,
    /// Bytes of all machines together.
    pub memory: usize,
}

/// A place in a run. One beyond the end stands for the end.
#[derive(Clone, Copy, Debug, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Target {
    /// After so many transitions.
    Step(u64),
    /// Right after so many β-steps.
    Beta(u64),
}

impl Target {
    fn is_ahead_of(self, position: &Position) -> bool {
        match self {
            Target::Step(step) => position.step < step,
            Target::Beta(beta) => position.clock().beta() < beta,
        }
    }
}

/// Why a run goes no further.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum End {
    /// The term is a value.
    Value,
    /// The term is no value and does not reduce.
    Stuck,
    /// [`Bounds::fuel`] is used up.
    OutOfFuel,
    /// [`Bounds::memory`] is used up.
    OutOfMemory,
    /// The run is cut off here, by [`Bounds::steps`] or because a page is full.
    Cut,
}

/// L and some machines, run side by side on one term.
pub struct Lockstep {
    pub(crate) substitution: Substitution,
    pub(crate) bounds: Bounds,
    /// The machines on show, each with its lane or with the reason that it has none.
    pub(crate) shown: Vec<(Level, Result<usize, LoadError>)>,
    pub(crate) here: Position,
    scout: Position,
    /// The positions at the multiples of `interval`, as far as the scout has come.
    checkpoints: Vec<Position>,
    interval: u64,
    timeline: Timeline,
}

impl Lockstep {
    /// Starts `machines` on `term`. Steps are those of `clock`, which no other machine may outdo
    /// in τ-steps.
    ///
    /// # Errors
    /// If the clock cannot run the term. Any other machine that cannot is shown with the reason.
    pub fn new(
        term: &Term,
        substitution: Substitution,
        clock: Level,
        machines: &[Level],
        bounds: Bounds,
    ) -> Result<Lockstep, LoadError> {
        let start = |level: Level| level.stepper(term, substitution, bounds.memory);
        let (mut levels, mut steppers) = (vec![clock], vec![start(clock)?]);
        let mut lane_of = |level| {
            if let Some(lane) = levels.iter().position(|&known| known == level) {
                return Ok(lane);
            }
            steppers.push(start(level)?);
            levels.push(level);
            Ok(levels.len() - 1)
        };
        let below_l = machines.iter().filter(|&&level| level != Level::L);
        let shown = below_l.map(|&level| (level, lane_of(level))).collect();
        let here = Position::start(term, substitution, steppers);
        Ok(Lockstep {
            substitution,
            bounds,
            shown,
            timeline: Timeline::new(&levels, &here),
            scout: here.clone(),
            checkpoints: vec![here.clone()],
            interval: 256,
            here,
        })
    }

    /// Moves to `target`, or to the end if that comes first, and gives the step reached.
    pub fn seek(&mut self, target: Target) -> u64 {
        while self.timeline.end.is_none() && target.is_ahead_of(&self.scout) {
            self.explore();
        }
        let before = (self.checkpoints).partition_point(|point| target.is_ahead_of(point));
        let checkpoint = &self.checkpoints[before.saturating_sub(1)];
        if !target.is_ahead_of(&self.here) || self.here.step < checkpoint.step {
            self.here = checkpoint.clone();
        }
        while self.here.step < self.scout.step && target.is_ahead_of(&self.here) {
            self.here.advance();
        }
        if self.here.step == self.scout.step && self.timeline.end.is_none() {
            self.explore();
        }
        self.here.step
    }

    /// The part of the run that is known so far.
    pub fn timeline(&self) -> &Timeline {
        &self.timeline
    }

    /// Why the run goes no further, if this is its last step.
    pub fn end(&self) -> Option<End> {
        (self.timeline.end).filter(|_| self.here.step == self.scout.step)
    }

    fn explore(&mut self) {
        for _ in 0..self.scout.step.clamp(LOOK_AHEAD.0, LOOK_AHEAD.1) {
            if self.obstacle().is_some() {
                break;
            }
            self.scout.advance();
            self.timeline.record(&self.scout);
            if self.scout.step.is_multiple_of(self.interval) {
                self.leave_checkpoint();
            }
        }
        self.timeline.end = self.obstacle();
    }

    fn obstacle(&self) -> Option<End> {
        let (clock, bounds) = (self.scout.clock(), self.bounds);
        match clock.next_rule() {
            None if clock.fork().run(u64::MAX, usize::MAX) == Halt::Value => Some(End::Value),
            None => Some(End::Stuck),
            Some(Rule::App) if clock.beta() >= bounds.fuel => Some(End::OutOfFuel),
            Some(_) if self.scout.memory() > bounds.memory => Some(End::OutOfMemory),
            Some(_) => (self.scout.step >= bounds.steps).then_some(End::Cut),
        }
    }

    fn leave_checkpoint(&mut self) {
        self.scout.catch_up(self.bounds.memory);
        self.checkpoints.push(self.scout.clone());
        if self.checkpoints.len() > MAX_CHECKPOINTS {
            self.interval *= 2;
            (self.checkpoints).retain(|point| point.step.is_multiple_of(self.interval));
        }
    }
}
