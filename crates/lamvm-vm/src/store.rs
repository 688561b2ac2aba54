//! The heap and the stack, and the policy for collecting and growing them.
//!
//! The heap is one block, `statics | nursery | old objects`, and a value is the index of a word in
//! it. Running code checks the two limits once for each sequence, and may pass them by the
//! program's slack.

use crate::CHECKED;
use crate::bytecode::{Desc, Program};
use crate::words::Words;
use lamvm_core::OutOfMemory;

/// Set in a frame's descriptor once the collector has scanned it. Frames never change, so neither
/// that frame nor any below it can point into the nursery.
pub const SCANNED: u32 = 1 << 31;

/// In words: half of a common second-level cache.
const NURSERY: usize = 128 << 10;
/// In words: the old objects that may gather before the first full collection.
const FIRST_FULL_COLLECTION: usize = 1 << 20;
const FIRST_STACK: usize = 4 << 10;

/// The state of a run.
///
/// Invariant: `value` and the fields of the frames below `sp` are addresses of closures, whose
/// fields are too, and the lowest frame is [`Desc::HALT`].
#[derive(Debug)]
pub struct Store {
    pub(crate) heap: Words,
    pub(crate) stack: Words,
    /// What the top frame is about to receive.
    pub value: u32,
    /// The first free word of the nursery.
    pub hp: usize,
    /// The first free word of the stack.
    pub sp: usize,
    /// Past this, `hp` calls for [`Store::make_room`].
    pub heap_limit: usize,
    /// Past this, `sp` calls for [`Store::make_room`].
    pub stack_limit: usize,
    pub(crate) nursery: usize,
    pub(crate) old: usize,
    pub(crate) old_end: usize,
    next_full_collection: usize,
    /// Room for a sequence, and for the frame in which the JIT then saves its registers.
    margin: usize,
    stress: bool,
    pub(crate) costs: Costs,
}

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Costs {
    pub allocated_words: u64,
    pub minor_collections: u64,
    pub major_collections: u64,
    pub peak_bytes: usize,
}

impl Store {
    pub(crate) fn new(program: &Program, stress: bool) -> Store {
        let (nursery, margin) = (program.infos.len(), 2 * program.slack);
        let old = nursery + NURSERY + margin;
        let (heap, stack) = (Words::new(old), Words::new(FIRST_STACK + margin));
        // SAFETY: the heap has a word for each descriptor, and the stack has more than two.
        unsafe {
            (0..nursery).for_each(|desc| heap.raw().set(desc, desc as u32));
            stack.raw().set(0, Desc::HALT.0);
            stack.raw().set(1, program.main.0);
        }
        Store {
            heap,
            stack,
            value: Desc::HALT.0,
            hp: nursery,
            sp: 2,
            // The first collection comes early, and sizes the nursery to the memory limit.
            heap_limit: nursery + if stress { 0 } else { NURSERY / 16 },
            stack_limit: FIRST_STACK,
            nursery,
            old,
            old_end: old,
            next_full_collection: FIRST_FULL_COLLECTION,
            margin,
            stress,
            costs: Costs::default(),
        }
    }

    /// The first word of the heap. Valid until the next [`Store::make_room`].
    pub fn heap_start(&self) -> *mut u32 {
        self.heap.raw().start
    }

    /// The first word of the stack. Valid until the next [`Store::make_room`].
    pub fn stack_start(&self) -> *mut u32 {
        self.stack.raw().start
    }

    /// The descriptor of the top frame.
    #[inline]
    pub fn top(&self) -> Desc {
        // SAFETY: the stack is never empty.
        Desc(unsafe { self.stack.raw().get(self.sp - 1) } & !SCANNED)
    }

    /// A word of the heap.
    ///
    /// # Safety
    /// `address` is within a closure.
    #[inline]
    pub unsafe fn word(&self, address: u32) -> u32 {
        // SAFETY: the caller's promise.
        unsafe { self.heap.raw().get(address as usize) }
    }

    /// Allocates a closure.
    ///
    /// # Safety
    /// The fields are closures, as many as `desc` has, and it fits within the limit and the slack.
    #[inline]
    pub unsafe fn allocate(&mut self, desc: Desc, fields: impl Iterator<Item = u32>) -> u32 {
        let closure = self.hp as u32;
        for word in std::iter::once(desc.0).chain(fields) {
            assert!(!CHECKED || self.hp < self.old);
            // SAFETY: the caller's promise.
            unsafe { self.heap.raw().set(self.hp, word) };
            self.hp += 1;
        }
        closure
    }

    /// Pushes a frame.
    ///
    /// # Safety
    /// The fields are closures, as many as `desc` has, and it fits within the limit and twice the slack.
    #[inline]
    pub unsafe fn push(&mut self, desc: Desc, fields: impl Iterator<Item = u32>) {
        for word in fields.chain([desc.0]) {
            // SAFETY: the caller's promise.
            unsafe { self.stack.raw().set(self.sp, word) };
            self.sp += 1;
        }
    }

    /// Whether another sequence may run.
    #[inline]
    pub fn has_room(&self) -> bool {
        self.hp <= self.heap_limit && self.sp <= self.stack_limit
    }

    pub(crate) fn bytes(&self) -> usize {
        4 * (self.heap_limit.max(self.hp)
            + (self.old_end - self.old)
            + self.stack_limit.max(self.sp))
    }

    /// Collects and grows until another sequence may run, within `max_memory` bytes.
    pub(crate) fn make_room(
        &mut self,
        program: &Program,
        max_memory: usize,
    ) -> Result<(), OutOfMemory> {
        let allowed = max_memory.saturating_sub(program.bytes()) / 4;
        let nursery = if self.stress {
            0
        } else {
            NURSERY.min(allowed / 8)
        };
        let allowed = allowed.saturating_sub(self.nursery + nursery);
        let in_use = |store: &Store| store.old_end - store.old + store.sp;
        if self.hp > self.heap_limit || in_use(self) > allowed {
            self.reserve_heap(self.old_end + (self.hp - self.nursery))?;
            self.costs.peak_bytes = self.costs.peak_bytes.max(self.bytes());
            self.collect_nursery(program);
            let pressed = in_use(self) > allowed;
            if pressed || self.stress || self.old_end - self.old > self.next_full_collection {
                self.collect_all(program);
                self.next_full_collection = FIRST_FULL_COLLECTION.max(2 * in_use(self));
                self.release(pressed)?;
                // With less to spare than this, the run would do little but collect.
                if pressed && in_use(self) > allowed - allowed / 16 {
                    self.stack_limit = 0;
                    return Err(OutOfMemory);
                }
            }
            self.heap_limit = self.nursery + nursery;
        }
        if self.sp > self.stack_limit {
            let spare = allowed.saturating_sub(in_use(self));
            let limit = self.sp + (FIRST_STACK + self.sp / 2).min(spare);
            self.stack.resize(limit + self.margin)?;
            self.stack_limit = limit;
        }
        Ok(())
    }

    fn reserve_heap(&mut self, words: usize) -> Result<(), OutOfMemory> {
        const ADDRESSES: usize = u32::MAX as usize;
        if words > ADDRESSES {
            return Err(OutOfMemory);
        }
        if words > self.heap.len() {
            let roomy = words.saturating_add(words / 2).min(ADDRESSES);
            (self.heap.resize(roomy)).or_else(|_| self.heap.resize(words))?;
        }
        Ok(())
    }

    /// Gives back memory that the run is unlikely to use again, or all that is free if `pressed`.
    fn release(&mut self, pressed: bool) -> Result<(), OutOfMemory> {
        let heap = if pressed {
            self.old_end
        } else {
            self.old + 2 * self.next_full_collection
        };
        if heap < self.heap.len() {
            self.heap.resize(heap)?;
        }
        let stack = if pressed {
            self.sp
        } else {
            4 * self.sp + FIRST_FULL_COLLECTION
        };
        if stack < self.stack_limit {
            self.stack_limit = stack;
            self.stack.resize(stack + self.margin)?;
        }
        Ok(())
    }
}
