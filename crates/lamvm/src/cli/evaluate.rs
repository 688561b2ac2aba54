//! One evaluation from a term to its report, as `run`, `normalize` and the REPL need it.

use super::progress::Progress;
use super::readback::{self, Request};
use super::refusal;
use super::report::Report;
use lamvm::course::has_redex;
use lamvm::{
    Diagnostic, Limits, Machine, OutputFormat, Runner, Scope, Status, Strategy, Substitution, Term,
    Type, Unsupported,
};
use std::sync::Mutex;
use std::time::{Duration, Instant};

/// How to evaluate.
#[derive(Clone, Copy, Debug, Default)]
pub struct Method {
    /// Without one, it is by need to the full normal form.
    pub strategy: Option<Strategy>,
    /// One that takes the strategy's steps. `l` and `auto` take those of any.
    pub machine: Machine,
    pub eta: bool,
}

impl Method {
    fn start(self, term: &Term, substitution: Substitution) -> Result<Runner, Unsupported> {
        let plain = move |term: &Term| match self.strategy {
            None => Ok(Runner::normalizing(term)),
            Some(Strategy::Value) => Runner::on(self.machine, term, substitution),
            Some(strategy) if self.machine == Machine::L => {
                Ok(Runner::substituting(strategy, term))
            }
            Some(strategy) => Ok(Runner::by(strategy, term)),
        };
        let again = move |term: &Term| plain(term).expect("reduction frees no variable");
        plain(term).map(|runner| match self.eta {
            true => Runner::with_eta(term, again),
            false => runner,
        })
    }
}

/// A term with all that is needed to evaluate it and to word the result.
pub struct Job<'a> {
    pub term: &'a Term,
    pub scope: &'a Scope,
    pub method: Method,
    pub substitution: Substitution,
    pub format: OutputFormat,
    pub decode_as: Option<&'a Type>,
    /// Whether the term is wanted even if it is decoded.
    pub needs_term: bool,
    /// Whether to look for other readings of the result.
    pub hints: bool,
    /// How to go on from a value that has a redex, if that is to be said.
    pub way_on: Option<&'static str>,
    pub limits: &'a Limits,
    /// Set if other jobs run at the same time.
    pub crowd: Option<&'a Crowd>,
}

/// Keeps jobs that run together within one memory limit, without changing the result of any: each
/// has a small allowance, and those that outgrow it take turns.
pub struct Crowd {
    allowance: usize,
    turn: Mutex<()>,
}

impl Crowd {
    pub fn new(threads: usize, max_memory: usize) -> Crowd {
        Crowd {
            allowance: max_memory / (4 * threads),
            turn: Mutex::new(()),
        }
    }
}

impl Job<'_> {
    pub fn run(&self) -> Result<Report, Diagnostic> {
        let mut started = Instant::now();
        let mut runner = (self.method.start(self.term, self.substitution))
            .map_err(|unsupported| super::input::unsupported(&unsupported, self.scope))?;
        let mut progress = Progress::new(self.crowd.is_none());
        let mut observe = |runner: &Runner| {
            progress.update(runner);
            if self.crowd.is_none() {
                refusal::note(runner.beta(), runner.tau(), 0);
            }
        };
        let mut run = |limits: Limits| runner.run_observed(&limits, &mut observe);

        let allowance = self.crowd.map_or(self.limits.max_memory, |c| c.allowance);
        let mut status = run(self.limits.clone().with_max_memory(allowance));
        let mut _turn = None;
        if let (Status::OutOfMemory, Some(crowd)) = (status, self.crowd) {
            let waiting = Instant::now();
            _turn = Some(crowd.turn.lock());
            started += waiting.elapsed();
            status = run(self.left_after(started.elapsed()));
        }
        observe(&runner);
        drop(progress);

        let elapsed = started.elapsed();
        let mut report = Report::new(status, &runner, elapsed);
        report.notes = self.notes(&report);
        // An unfinished normalisation stands for no term in particular.
        if status == Status::Value || self.method.strategy.is_some() {
            let decode_as = self.decode_as.filter(|_| status == Status::Value);
            let request = Request {
                format: (self.needs_term || decode_as.is_none()).then_some(self.format),
                decode_as: decode_as.cloned(),
                hints: self.hints && decode_as.is_none() && status == Status::Value,
                scope: self.scope.clone(),
            };
            report.result = readback::read_back(runner, status, request, self.left_after(elapsed));
            let by_value = self.method.strategy == Some(Strategy::Value);
            if let (Some(way), Some(term), None) = (self.way_on, &report.result.term, decode_as)
                && (by_value && status == Status::Value && has_redex(term))
            {
                let note = "note: this value has a redex under its λ, where L does not look";
                report.notes.push(format!("{note}; `{way}` goes on"));
            }
        }
        Ok(report)
    }

    fn left_after(&self, spent: Duration) -> Limits {
        let mut limits = self.limits.clone();
        limits.timeout = limits.timeout.map(|timeout| timeout.saturating_sub(spent));
        limits
    }

    /// Why the run stopped short of a value, what may be behind that, and whether it captured.
    fn notes(&self, report: &Report) -> Vec<String> {
        let shortfall = (report.costs).shortfall(report.status, self.limits.max_memory);
        let mut notes = Vec::from_iter(shortfall);
        if !report.status.is_final() && self.method.strategy == Some(Strategy::Value) {
            let causes = lamvm::explain_divergence(self.term).into_iter();
            notes.extend(causes.map(|cause| format!("help: {cause}")));
        }
        if self.method.strategy == Some(Strategy::Value)
            && self.substitution == Substitution::Simple
        {
            let capture = lamvm::explain_capture(self.term, report.costs.beta);
            notes.extend(capture.map(|capture| format!("warning: {capture}")));
        }
        notes
    }
}
