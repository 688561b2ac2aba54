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
    fn contains(&self, word: usize) -> bool {
        self.bits[word / 64] >> (word % 64) & 1 == 1
    }

    fn insert(&mut self, mut word: usize, mut count: usize) {
        while count > 0 {
            let here = count.min(64 - word % 64);
            self.bits[word / 64] |= u64::MAX >> (64 - here) << (word % 64);
            word += here;
            count -= here;
        }
    }

    fn count(&mut self) {
        let mut total = 0;
        self.before.extend(self.bits.iter().map(|bits| {
            total += bits.count_ones();
            total - bits.count_ones()
        }));
    }

    /// The live words before `word`.
    fn rank(&self, word: usize) -> u32 {
        self.before[word / 64] + (self.bits[word / 64] & !(u64::MAX << (word % 64))).count_ones()
    }

    /// The first live word from `word` on.
    fn next(&self, mut word: usize) -> Option<usize> {
        loop {
            match self.bits.get(word / 64)? >> (word % 64) {
                0 => word = (word | 63) + 1,
                bits => return Some(word + bits.trailing_zeros() as usize),
            }
        }
    }
}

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

    /// Empties the nursery. The heap must have room for all of it after `old_end`.
    pub(crate) fn collect_nursery(&mut self, program: &Program) {
        let (heap, nursery, used) = (self.heap.raw(), self.nursery, self.hp - self.nursery);
        assert!(self.old_end + used <= self.heap.len());
        let promote = |value: u32, end: &mut usize| {
            let from = value as usize;
            if from.wrapping_sub(nursery) >= used {
                return value;
            }
            // SAFETY: `value` is a closure in the nursery, and there is room to copy each one once.
            unsafe {
                // A closure's descriptor is below `nursery`, and a forwarding address is above.
                let header = heap.get(from);
                if header as usize >= nursery {
                    return header;
                }
                let to = *end;
                heap.set(to, header);
                *end += 1 + fields(program, header);
                for i in 1..*end - to {
                    heap.set(to + i, std::hint::black_box(heap.get(from + i)));
                }
                heap.set(from, to as u32);
                to as u32
            }
        };
        let (mut scan, mut end) = (self.old_end, self.old_end);
        self.map_roots(program, true, |value| promote(value, &mut end));
        // SAFETY: the words from `scan` to `end` have just been written. Descriptors are below the
        // nursery, so they pass through `promote` as static closures do.
        unsafe {
            while scan < end {
                heap.set(scan, promote(heap.get(scan), &mut end));
                scan += 1;
            }
            if CHECKED {
                (nursery..self.hp).for_each(|dead| heap.set(dead, u32::MAX));
            }
        }
        self.old_end = end;
        self.hp = nursery;
        self.costs.allocated_words += used as u64;
        self.costs.minor_collections += 1;
    }

    /// Drops the unreachable old closures. The nursery must be empty.
    pub(crate) fn collect_all(&mut self, program: &Program) {
        assert_eq!(self.hp, self.nursery);
        let live = self.mark(program);
        let (heap, old) = (self.heap.raw(), self.old);
        let moved = |word: u32| match (word as usize).checked_sub(old) {
            Some(offset) => old as u32 + live.rank(offset),
            None => word,
        };
        self.map_roots(program, false, moved);
        let (mut from, mut to) = (0, old);
        // SAFETY: live words have been written, and each moves down or stays.
        unsafe {
            while let Some(word) = live.next(from) {
                heap.set(to, moved(heap.get(old + word)));
                (from, to) = (word + 1, to + 1);
            }
            if CHECKED {
                (to..self.old_end).for_each(|dead| heap.set(dead, u32::MAX));
            }
        }
        self.old_end = to;
        self.costs.major_collections += 1;
    }

    fn mark(&mut self, program: &Program) -> Live {
        let (heap, old) = (self.heap.raw(), self.old);
        let mut live = Live {
            bits: vec![0; (self.old_end - old).div_ceil(64)],
            before: Vec::new(),
        };
        let mut grey: Vec<u32> = Vec::new();
        self.map_roots(program, false, |root| {
            grey.push(root);
            while let Some(value) = grey.pop() {
                let at = value as usize;
                if at < old || live.contains(at - old) {
                    continue;
                }
                // SAFETY: `value` is reachable, so it is a closure.
                unsafe {
                    let fields = fields(program, heap.get(at));
                    live.insert(at - old, 1 + fields);
                    for field in (at + 1..=at + fields).map(|i| heap.get(i)) {
                        if field as usize >= old {
                            grey.push(field);
                        }
                    }
                }
            }
            root
        });
        live.count();
        live
    }
}
