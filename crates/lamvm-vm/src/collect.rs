//! The generational, moving collector.
//!
//! Closures never change, so an old one cannot point to a young one, and no write barrier is needed.
//! The nursery's survivors are copied to the old generation. That is marked and slid together in
//! place, so a full collection needs no second heap.

use crate::CHECKED;
use crate::bytecode::{Desc, Program};
use crate::store::{SCANNED, Store};

/// One bit for each word of the old generation.
struct Live {
    bits: Vec<u64>,
    /// The live words before each element of `bits`.
    before: Vec<u32>,
}

impl Live {
    /// Marks an object, and returns whether it was unmarked.
    #[inline(always)]
    fn insert(&mut self, word: usize, size: impl FnOnce() -> usize) -> bool {
        let (bits, shift) = (&mut self.bits[word / 64], word % 64);
        if *bits >> shift & 1 == 1 {
            return false;
        }
        let size = size();
        if shift + size < 64 {
            *bits |= ((1 << size) - 1) << shift;
        } else {
            (word..word + size).for_each(|word| self.bits[word / 64] |= 1 << (word % 64));
        }
        true
    }

    /// The live words before `word`.
    #[inline(always)]
    fn rank(&self, word: usize) -> u32 {
        self.before[word / 64] + (self.bits[word / 64] & !(u64::MAX << (word % 64))).count_ones()
    }
}

#[inline(always)]
fn fields(program: &Program, desc: u32) -> usize {
    program.info(Desc(desc)).fields as usize
}

impl Store {
    /// Replaces each root by its image. With `fresh`, only those of the frames not yet scanned.
    #[inline(always)]
    fn map_roots(&mut self, program: &Program, fresh: bool, mut image: impl FnMut(u32) -> u32) {
        self.value = image(self.value);
        let (stack, mut top) = (self.stack.raw(), self.sp);
        // SAFETY: the words below `sp` are whole frames.
        unsafe {
            while top > 0 && !(fresh && stack.get(top - 1) & SCANNED != 0) {
                let desc = stack.get(top - 1) & !SCANNED;
                stack.set(top - 1, desc | SCANNED);
                let bottom = top - 1 - fields(program, desc);
                for slot in bottom..top - 1 {
                    stack.set(slot, image(stack.get(slot)));
                }
                top = bottom;
            }
        }
    }

    /// Copies the nursery's survivors to the end of the old generation, which must stay below the
    /// nursery. Each object is followed by its last field, so lists come out in order.
    pub(crate) fn collect_nursery(&mut self, program: &Program) {
        let (heap, old, nursery) = (self.heap.raw(), self.old as u32, self.nursery as u32);
        assert!(self.old_end + (self.hp - self.nursery) <= self.nursery);
        let mut end = self.old_end;
        // The fields of copies that still point into the nursery.
        let mut waiting: Vec<u32> = Vec::new();
        self.map_roots(program, true, |root| {
            if root < nursery {
                return root;
            }
            // SAFETY: `from` is a closure in the nursery, and there is room to copy each one once.
            // The word before the old generation is spare, and serves as the root's slot.
            unsafe {
                let (mut slot, mut from) = (old as usize - 1, root as usize);
                loop {
                    // Descriptors are below `old`, and forwarding addresses are not.
                    let header = heap.get(from);
                    if header >= old {
                        heap.set(slot, header);
                    } else {
                        heap.set(slot, end as u32);
                        heap.set(from, end as u32);
                        heap.set(end, header);
                        let last = from + fields(program, header);
                        (from, end) = (from + 1, end + 1);
                        while from < last {
                            heap.set(end, heap.get(from));
                            if heap.get(from) >= nursery {
                                waiting.push(end as u32);
                            }
                            (from, end) = (from + 1, end + 1);
                        }
                        // Every closure outside the statics has a field.
                        (slot, from, end) = (end, heap.get(from) as usize, end + 1);
                        if from >= nursery as usize {
                            continue;
                        }
                        heap.set(slot, from as u32);
                    }
                    let Some(next) = waiting.pop() else {
                        return heap.get(old as usize - 1);
                    };
                    (slot, from) = (next as usize, heap.get(next as usize) as usize);
                }
            }
        });
        self.old_end = end;
        self.poison(self.nursery..self.hp);
    }

    /// In a checked build, makes any later use of these words fail.
    fn poison(&mut self, dead: std::ops::Range<usize>) {
        if CHECKED {
            // SAFETY: the words held closures.
            dead.for_each(|word| unsafe { self.heap.raw().set(word, u32::MAX) });
        }
    }

    /// Drops the unreachable old closures. The nursery must be empty.
    pub(crate) fn collect_all(&mut self, program: &Program) {
        #[cfg(target_arch = "x86_64")]
        if is_x86_feature_detected!("popcnt") {
            #[target_feature(enable = "popcnt")]
            fn collect(store: &mut Store, program: &Program) {
                store.mark_and_slide(program);
            }
            // SAFETY: the processor has the instruction.
            return unsafe { collect(self, program) };
        }
        self.mark_and_slide(program);
    }

    #[inline(always)]
    fn mark_and_slide(&mut self, program: &Program) {
        let mut live = self.mark(program);
        let mut total = 0;
        for bits in &live.bits {
            live.before.push(total);
            total += bits.count_ones();
        }
        let (heap, old) = (self.heap.raw(), self.old);
        let solid = live
            .bits
            .iter()
            .take_while(|&&bits| bits == u64::MAX)
            .count();
        // Descriptors are below `old`, so they pass through as static closures do.
        let moved = |word: u32| {
            if (word as usize) < old + 64 * solid {
                word
            } else {
                old as u32 + live.rank(word as usize - old)
            }
        };
        self.map_roots(program, false, moved);
        // Of the words that stay in place, only the last few can point to one that moves.
        let first = solid.saturating_sub(self.forward_reach().div_ceil(64));
        let mut to = old + 64 * first;
        for (i, mut bits) in live.bits.iter().copied().enumerate().skip(first) {
            while bits != 0 {
                let from = old + 64 * i + bits.trailing_zeros() as usize;
                // SAFETY: live words have been written, and each moves down or stays.
                unsafe { heap.set(to, moved(heap.get(from))) };
                (to, bits) = (to + 1, bits & (bits - 1));
            }
        }
        self.poison(to..self.old_end);
        self.old_end = to;
    }

    fn mark(&mut self, program: &Program) -> Live {
        let (heap, old) = (self.heap.raw(), self.old);
        let chunks = (self.old_end - old).div_ceil(64);
        let mut live = Live {
            bits: vec![0; chunks],
            before: Vec::with_capacity(chunks),
        };
        let mut waiting: Vec<u32> = Vec::new();
        self.map_roots(program, false, |root| {
            let mut at = root as usize;
            loop {
                let mut last = at;
                // SAFETY: `at` is reachable, so it is a closure; outside the statics it has a field.
                unsafe {
                    let size = || {
                        last += fields(program, heap.get(at));
                        1 + last - at
                    };
                    if at >= old && live.insert(at - old, size) {
                        for field in (at + 1..last).map(|i| heap.get(i)) {
                            if field as usize >= old {
                                waiting.push(field);
                            }
                        }
                        at = heap.get(last) as usize;
                        continue;
                    }
                }
                let Some(next) = waiting.pop() else {
                    return root;
                };
                at = next as usize;
            }
        });
        live
    }
}
