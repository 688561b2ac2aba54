//! A bound on what compiling or decompiling may build.

use crate::OutOfMemory;
use crate::memory::Meter;
use std::fmt;

/// The memory that some work on the current thread may take, counted from the budget's creation.
#[derive(Clone, Copy, Debug)]
pub struct Budget {
    meter: Meter,
    bytes: usize,
}

impl Budget {
    /// Allows a further `bytes`.
    pub fn new(bytes: usize) -> Budget {
        let meter = Meter::starting_at(0);
        Budget { meter, bytes }
    }

    /// Allows whatever can be addressed.
    pub fn unlimited() -> Budget {
        Budget::new(isize::MAX as usize)
    }

    /// The bytes that are in use now and were not when the budget was made.
    pub fn spent(&self) -> usize {
        self.meter.bytes()
    }

    /// Fails unless there is room for `count` more things of `size` bytes each.
    pub(crate) fn afford(&self, count: u64, size: usize) -> Result<(), OutOfMemory> {
        let needed = u128::from(count) * size as u128 + self.spent() as u128;
        (needed <= self.bytes as u128)
            .then_some(())
            .ok_or(OutOfMemory)
    }

    /// Fails if the budget is overdrawn.
    pub fn check(&self) -> Result<(), OutOfMemory> {
        self.afford(0, 0)
    }
}

/// Why a decompilation has no result.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DecompileError {
    /// The input stands for nothing: where the paper's function yields `∅`, or no relation holds.
    Undefined,
    /// The result does not fit in the [`Budget`].
    OutOfMemory,
}

impl From<OutOfMemory> for DecompileError {
    fn from(_: OutOfMemory) -> Self {
        DecompileError::OutOfMemory
    }
}

impl fmt::Display for DecompileError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            DecompileError::Undefined => f.write_str("the decompilation is undefined"),
            DecompileError::OutOfMemory => OutOfMemory.fmt(f),
        }
    }
}

impl std::error::Error for DecompileError {}

/// The result of a decompilation.
pub type Decompiled<T> = Result<T, DecompileError>;
