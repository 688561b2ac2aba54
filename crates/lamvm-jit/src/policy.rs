//! When to optimise and when to compile. Nothing here affects a result or a count.

use crate::Mode;
use crate::optimise::Effort;
use std::time::Duration;

/// The thresholds of a [`Mode`].
#[derive(Clone, Copy, Debug)]
pub struct Thresholds {
    /// The β-steps that the VM takes first.
    pub warm_up: u64,
    /// The β-steps that the VM takes when optimised code has met something too large.
    pub detour: u64,
    /// The β-steps between two pauses.
    pub slice: u64,
    pub effort: Effort,
    /// A region is compiled once this many edges have been interpreted for each of its own, so that
    /// compiling costs a bounded multiple of what not compiling has cost.
    pub patience: u64,
    /// Edges that were taken less often are not compiled.
    pub min_taken: u64,
}

impl Thresholds {
    pub fn of(mode: Mode) -> Thresholds {
        let auto = Thresholds {
            warm_up: 100_000,
            detour: 5_000,
            slice: 1 << 21,
            effort: Effort {
                cases: 8,
                words: 600,
            },
            patience: 600,
            min_taken: 3,
        };
        match mode {
            Mode::Auto => auto,
            Mode::Forced => Thresholds { warm_up: 0, ..auto },
            Mode::Stress | Mode::Interpreted => Thresholds {
                warm_up: 0,
                detour: 3,
                slice: 97,
                effort: Effort {
                    cases: 2,
                    words: 40,
                },
                patience: if mode == Mode::Stress { 2 } else { u64::MAX },
                min_taken: 1,
            },
        }
    }
}

/// Keeps `auto` from being much slower than the VM alone, whatever the program.
///
/// The balance is the time that the VM would have taken so far, less the time taken, plus a small
/// allowance. Optimising draws on it, and fast code pays into it.
#[derive(Clone, Copy, Debug)]
pub struct Account {
    seconds: f64,
    /// The change in the balance over the last stretch of optimised code.
    trend: f64,
    vm_steps: u64,
    vm_seconds: f64,
}

impl Account {
    const OPENING_SECONDS: f64 = 0.010;
    const SHARE: f64 = 0.03;

    pub fn new() -> Account {
        Account {
            seconds: Account::OPENING_SECONDS,
            trend: 0.0,
            vm_steps: 0,
            vm_seconds: 0.0,
        }
    }

    pub fn record_vm(&mut self, steps: u64, time: Duration) {
        self.vm_steps += steps;
        self.vm_seconds += time.as_secs_f64();
        self.seconds += Account::SHARE * time.as_secs_f64();
    }

    pub fn record_optimised(&mut self, steps: u64, time: Duration) {
        let in_vm = steps as f64 * self.vm_seconds / self.vm_steps.max(1) as f64;
        self.trend = (1.0 + Account::SHARE) * in_vm - time.as_secs_f64();
        self.seconds += self.trend;
    }

    /// Whether the account is overdrawn, and optimised code is making that worse.
    pub fn is_losing(&self) -> bool {
        self.seconds < 0.0 && self.trend < 0.0
    }

    pub fn balance(&self) -> Duration {
        Duration::try_from_secs_f64(self.seconds).unwrap_or_default()
    }
}
