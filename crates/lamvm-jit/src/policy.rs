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
    /// A region is compiled once interpreting has cost this many ten-thousandths of what compiling
    /// will, so that compiling costs a bounded multiple of what it saves.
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
        (compiling / 10_000).saturating_mul(patience)
    }

    pub fn of(mode: Mode) -> Thresholds {
        let auto = Thresholds {
            warm_up: 100_000,
            detour: 8,
            slice: 1 << 21,
            effort: Effort {
                cases: 8,
                words: 600,
                calls: 256,
            },
            patience: 2_000,
            first_patience: 2_000,
            min_taken: 20,
        };
        let stress = Thresholds {
            warm_up: 0,
            detour: 3,
            slice: 97,
            effort: Effort {
                cases: 2,
                words: 40,
                calls: 2,
            },
            patience: 4,
            first_patience: 4,
            min_taken: 1,
        };
        match mode {
            Mode::Auto => auto,
            Mode::Forced => Thresholds {
                warm_up: 0,
                first_patience: 10,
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
    /// A β-step in the VM, on a program that it runs well.
    pub const VM_STEP: i64 = 6;
    pub const NATIVE_STEP: i64 = 1;
    /// Entering and leaving native code.
    pub const NATIVE_VISIT: i64 = 30;
    /// Finding that a step is one for the VM, and handing the state over and back.
    pub const DETOUR: i64 = 1_000;
    /// Trying to freeze a closure.
    pub const FREEZE: i64 = 1_000;
    /// An edge, and each of its operations and arguments, in the IR interpreter.
    pub const INTERPRET: (i64, i64) = (9, 1);
    /// The same in the optimiser, where the second is for each value of the state.
    pub const OPTIMISE: (i64, i64) = (5_500, 110);
    /// The same in Cranelift.
    pub const COMPILE: (i64, i64) = (24_000, 3_400);

    /// What each interpreted edge costs besides, once a graph of so many edges outgrows the caches.
    pub fn cache_misses(edges: usize) -> i64 {
        (edges / 256).min(200) as i64
    }

    pub fn of((base, each): (i64, i64), size: usize) -> i64 {
        base + each * size as i64
    }
}

/// Keeps `auto` from being much slower than the VM alone, whatever the program.
///
/// A run may fall behind the VM by an allowance. Optimising uses it up, and fast code wins it back.
#[derive(Clone, Copy, Debug)]
pub struct Account {
    /// What the VM would have cost so far.
    in_vm: i64,
    /// The part of that for the steps that optimised code took.
    optimised: i64,
    /// What the run has cost beyond the VM's cost.
    behind: i64,
    /// The part of the allowance that optimising and interpreting must leave.
    reserve: i64,
    /// What must be saved up before the next attempt, once one has run out of funds.
    stake: i64,
}

impl Account {
    /// The allowance is this, or else a fraction of what the VM would have cost.
    const ALLOWANCE: i64 = 17_000_000;
    const FRACTION: i64 = 13;
    /// Only this much is given at once, and the rest as optimised code is used, so that little is
    /// lost on a large program in which nothing is hot.
    const ADVANCE: i64 = 12_000_000;
    /// Reserved for compiling what has been optimised, and of that, for trying the code out.
    const FOR_COMPILING: i64 = 4_000_000;
    const FOR_TRYING: i64 = 1_500_000;

    pub fn new(mode: Mode) -> Account {
        Account {
            in_vm: 0,
            optimised: 0,
            behind: if mode == Mode::Auto { 0 } else { i64::MIN / 2 },
            reserve: Account::FOR_COMPILING,
            stake: Account::FOR_COMPILING / 2,
        }
    }

    fn left(&self) -> i64 {
        let earned = self.optimised.saturating_mul(4);
        (Account::ALLOWANCE.min(earned.saturating_add(Account::ADVANCE)))
            .max(self.in_vm / Account::FRACTION)
            .saturating_sub(self.behind)
    }

    /// Whether optimised code may go on.
    pub fn is_solvent(&self) -> bool {
        self.left() >= self.reserve
    }

    /// What a compilation may cost.
    pub fn funds(&self) -> i64 {
        self.left() - Account::FOR_TRYING
    }

    /// Records that `steps` β-steps were taken at this cost.
    pub fn record(&mut self, steps: u64, cost: i64) {
        let in_vm = steps as i64 * cost::VM_STEP;
        self.in_vm = self.in_vm.saturating_add(in_vm);
        self.behind = self.behind.saturating_add(cost - in_vm);
        if self.left() > 2 * Account::FOR_COMPILING {
            self.reserve = Account::FOR_COMPILING;
        }
    }

    /// The same for steps in optimised code.
    pub fn record_optimised(&mut self, steps: u64, cost: i64) {
        self.optimised = self.optimised.saturating_add(steps as i64 * cost::VM_STEP);
        self.record(steps, cost);
    }

    pub fn record_compilation(&mut self, cost: i64) {
        self.behind += cost;
        self.reserve = self.reserve.min(self.funds()).max(0);
    }

    /// The β-steps that the VM must take to pay for another attempt, each larger than the last.
    pub fn save_up(&mut self) -> u64 {
        self.reserve = Account::FOR_COMPILING;
        let allowance = self.behind.saturating_add(self.reserve + self.stake);
        self.stake += (self.stake / 2).min(1 << 40);
        (allowance
            .saturating_mul(Account::FRACTION)
            .saturating_sub(self.in_vm)
            / cost::VM_STEP)
            .max(0) as u64
    }
}
