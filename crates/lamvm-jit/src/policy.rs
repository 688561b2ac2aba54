//! When to optimise and when to compile. Nothing here affects a result or a count.

use crate::Mode;
use crate::optimise::Effort;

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
    /// A region is compiled once interpreting has cost this many thousandths of what compiling will,
    /// so that compiling costs a bounded multiple of what it saves.
    pub patience: i64,
    /// The same for the first region.
    pub first_patience: i64,
    /// Edges that were taken less often are not compiled.
    pub min_taken: u64,
}

impl Thresholds {
    /// What interpreting must have cost before a compilation of this cost is due. Patience grows with
    /// each compilation, in case compiling does not help.
    pub fn due(&self, compiling: i64, compilations: u64) -> i64 {
        let patience = match compilations {
            0 => self.first_patience,
            n => self.patience.saturating_mul(3 + n as i64) / 4,
        };
        (compiling / 1000).saturating_mul(patience)
    }

    pub fn of(mode: Mode) -> Thresholds {
        let auto = Thresholds {
            warm_up: 100_000,
            detour: 5_000,
            slice: 1 << 21,
            effort: Effort {
                cases: 8,
                words: 600,
            },
            patience: 400,
            first_patience: 400,
            min_taken: 3,
        };
        let stress = Thresholds {
            warm_up: 0,
            detour: 3,
            slice: 97,
            effort: Effort {
                cases: 2,
                words: 40,
            },
            patience: 1,
            first_patience: 1,
            min_taken: 1,
        };
        match mode {
            Mode::Auto => auto,
            Mode::Forced => Thresholds {
                warm_up: 0,
                first_patience: 1,
                ..auto
            },
            Mode::Stress => stress,
            Mode::Interpreted => Thresholds {
                first_patience: i64::MAX,
                ..stress
            },
        }
    }
}

/// Rough costs in nanoseconds. Only their ratios matter, and those vary little between machines.
/// Unlike a clock, they make the same run take the same decisions, however busy the machine is.
pub mod cost {
    /// A β-step in the VM, at its fastest.
    pub const VM_STEP: i64 = 5;
    pub const NATIVE_STEP: i64 = 1;
    /// Entering and leaving native code.
    pub const NATIVE_VISIT: i64 = 30;
    /// An edge, and each of its operations and arguments, in the IR interpreter.
    pub const INTERPRET: (i64, i64) = (15, 2);
    /// The same in the optimiser, where the second is for each value of the state.
    pub const OPTIMISE: (i64, i64) = (8_000, 150);
    /// The same in Cranelift.
    pub const COMPILE: (i64, i64) = (20_000, 3_000);

    /// What each interpreted edge costs besides, once a graph of so many edges outgrows the caches.
    pub fn cache_misses(edges: usize) -> i64 {
        (edges / 64).min(200) as i64
    }

    pub fn of((base, each): (i64, i64), size: usize) -> i64 {
        base + each * size as i64
    }
}

/// Keeps `auto` from being much slower than the VM alone, whatever the program.
///
/// The balance is what the VM would have cost so far, less what the run has cost, plus a small
/// allowance. Optimising draws on it, and fast code pays into it.
#[derive(Clone, Copy, Debug)]
pub struct Account {
    balance: i64,
    /// What must be saved up before the next attempt, once one has run out of funds.
    stake: i64,
}

impl Account {
    const OPENING: i64 = 7_000_000;
    /// Compiling may overdraw by this much, so that what has been optimised is not wasted.
    const OVERDRAFT: i64 = 7_000_000;
    /// The allowance grows by this fraction of what the VM would have cost.
    const SHARE: i64 = 20;

    pub fn new(mode: Mode) -> Account {
        Account {
            balance: if mode == Mode::Auto {
                Account::OPENING
            } else {
                i64::MAX / 2
            },
            stake: Account::OPENING / 2,
        }
    }

    pub fn balance(&self) -> i64 {
        self.balance
    }

    /// What a compilation may cost.
    pub fn funds(&self) -> i64 {
        self.balance.saturating_add(Account::OVERDRAFT)
    }

    /// The β-steps that the VM must take to pay for another attempt, each larger than the last.
    pub fn save_up(&mut self) -> u64 {
        let needed = self.stake.saturating_sub(self.balance).max(0);
        self.stake = self.stake.saturating_add(self.stake / 2);
        (needed / cost::VM_STEP).saturating_mul(Account::SHARE) as u64
    }

    /// Records that `steps` β-steps were taken at this cost.
    pub fn record(&mut self, steps: u64, cost: i64) {
        let in_vm = steps as i64 * cost::VM_STEP;
        self.balance = self
            .balance
            .saturating_add(in_vm + in_vm / Account::SHARE - cost);
    }
}
