//! Several machines on one term, kept at the same β-step.

use crate::cli::exit::Failure;
use crate::cli::input;
use lamvm::{Limits, Machine, Runner, Status, Substitution, Term, Watch};
use lamvm_core::code::ListCode;
use lamvm_core::l::{self, Kind, Side};
use lamvm_core::machine::{Label, Rule, Stepper};
use lamvm_core::snapshot::{Detail, Snapshot};
use lamvm_core::{Budget, OutOfMemory};
use lamvm_syntax::{Excerpt, Program};
use std::cell::OnceCell;

/// One of the machines.
pub struct Track {
    pub machine: Machine,
    /// The rule that led to this state. It is `None` at the start, and while the machine waits.
    pub fired: Option<Rule>,
    state: State,
}

enum State {
    Open(Box<dyn Stepper>),
    /// An engine that shows only its β-steps, with why it last stopped.
    Opaque(Runner, Status),
}

/// The term that the machines stand for.
pub struct Current {
    pub term: Term,
    pub redex: Option<Vec<Side>>,
    /// A writer's view of the term, which is good for as long as the term is.
    pub excerpt: OnceCell<Excerpt>,
}

pub struct Lockstep {
    pub tracks: Vec<Track>,
    /// The number of this state, from 0.
    pub step: u64,
    /// The number of the last state that is wanted.
    pub max_steps: u64,
    substitution: Substitution,
    limits: Limits,
    watch: Watch,
    current: Option<Current>,
    /// Whether the term is so large that it is decompiled only where it can change.
    is_large: bool,
}

impl Track {
    fn next_rule(&self) -> Option<Rule> {
        match &self.state {
            State::Open(stepper) => stepper.next_rule(),
            State::Opaque(_, status) => (*status == Status::OutOfFuel).then_some(Rule::App),
        }
    }

    fn step(&mut self, limits: &Limits) {
        self.fired = match &mut self.state {
            State::Open(stepper) => stepper.step(),
            State::Opaque(runner, status) => {
                *status = runner.run(&limits.clone().with_fuel(runner.beta() + 1));
                Some(Rule::App)
            }
        }
    }

    /// A limit that this machine has reached.
    fn limit(&self, max_memory: usize) -> Option<Status> {
        match &self.state {
            State::Open(stepper) => (stepper.memory() > max_memory).then_some(Status::OutOfMemory),
            State::Opaque(_, Status::OutOfFuel | Status::Value | Status::Stuck) => None,
            State::Opaque(_, status) => Some(*status),
        }
    }

    pub fn snapshot(&self, detail: &Detail<'_>) -> Snapshot {
        if let State::Open(stepper) = &self.state {
            return stepper.snapshot(detail);
        }
        let mut snapshot = Snapshot::default();
        snapshot.next = self.next_rule();
        snapshot
    }

    pub fn has_stacks(&self) -> bool {
        self.machine != Machine::L && matches!(self.state, State::Open(_))
    }

    pub fn code(&self) -> Option<&ListCode> {
        match &self.state {
            State::Open(stepper) => stepper.code(),
            State::Opaque(..) => None,
        }
    }
}

impl Lockstep {
    pub fn new(
        machines: &[Machine],
        program: &Program,
        substitution: Substitution,
        mut limits: Limits,
    ) -> Result<Lockstep, Failure> {
        limits.max_memory /= machines.len();
        let track = |&machine: &Machine| {
            let mut runner = Runner::on(machine, &program.term, substitution)
                .map_err(|unsupported| input::unsupported(&unsupported, &program.scope))?;
            let state = match machine.level() {
                Some(level) => State::Open(
                    (level.stepper(&program.term, substitution, limits.max_memory))
                        .map_err(|_| Failure::too_large("the compiled program"))?,
                ),
                None => {
                    let status = runner.run(&limits.clone().with_fuel(0));
                    State::Opaque(runner, status)
                }
            };
            let fired = None;
            Ok(Track {
                machine,
                fired,
                state,
            })
        };
        Ok(Lockstep {
            tracks: machines.iter().map(track).collect::<Result<_, Failure>>()?,
            step: 0,
            max_steps: u64::MAX,
            substitution,
            watch: limits.start(),
            limits,
            current: None,
            is_large: false,
        })
    }

    pub fn beta(&self) -> u64 {
        match &self.tracks[0].state {
            State::Open(stepper) => stepper.beta(),
            State::Opaque(runner, _) => runner.beta(),
        }
    }

    /// The rule that led here. Where the machines differ, it is that of the last that moved.
    pub fn rule(&self) -> Option<Rule> {
        self.tracks.iter().rev().find_map(|track| track.fired)
    }

    /// Whether the next step is a β-step.
    pub fn is_at_redex(&self) -> bool {
        self.tracks
            .iter()
            .all(|track| track.next_rule() == Some(Rule::App))
    }

    /// The decompilation of the first machine's state.
    pub fn current(&mut self) -> Result<&Current, Failure> {
        const LARGE: usize = 1 << 20;
        let current = match self.current.take() {
            Some(current) => current,
            None => {
                let (budget, max_memory) = (Budget::unlimited(), self.limits.max_memory);
                let term = match &self.tracks[0].state {
                    State::Open(stepper) => stepper.term(max_memory),
                    State::Opaque(runner, _) => runner.term_within(max_memory),
                };
                let term = term.map_err(|OutOfMemory| Failure::too_large("the term"))?;
                self.is_large = budget.spent() > LARGE;
                let redex = l::redex(&term, self.substitution);
                let excerpt = OnceCell::new();
                Current {
                    term,
                    redex,
                    excerpt,
                }
            }
        };
        Ok(self.current.insert(current))
    }

    /// Moves on to the next state, or tells why there is none.
    ///
    /// Returns come first, because some machines have fewer; then the other τ-steps, which all
    /// machines with stacks share; and the β-step once every machine has reached it.
    pub fn advance(&mut self) -> Option<Status> {
        let urgency = |rule| (Label::from(rule) == Label::Tau, rule == Rule::Ret);
        let rules = self.tracks.iter().filter_map(Track::next_rule);
        let limit = |track: &Track| track.limit(self.limits.max_memory);
        let limit = self.tracks.iter().find_map(limit);
        let Some(rule) = rules.max_by_key(|&rule| urgency(rule)) else {
            return limit.or(Some(self.halt()));
        };
        let is_dry = self.limits.fuel.is_some_and(|fuel| self.beta() >= fuel);
        if rule == Rule::App && is_dry || self.step >= self.max_steps {
            return Some(Status::OutOfFuel);
        }
        if let Some(status) = limit.or(self.watch.check()) {
            return Some(status);
        }
        for track in &mut self.tracks {
            track.fired = None;
            if track.next_rule().map(urgency) == Some(urgency(rule)) {
                track.step(&self.limits);
            }
        }
        self.step += 1;
        self.current
            .take_if(|_| rule == Rule::App || !self.is_large);
        None
    }

    fn halt(&mut self) -> Status {
        let substitution = self.substitution;
        match self
            .current()
            .map(|current| l::kind(&current.term, substitution))
        {
            Ok(Kind::Value) => Status::Value,
            Ok(_) => Status::Stuck,
            Err(_) => Status::OutOfMemory,
        }
    }
}
