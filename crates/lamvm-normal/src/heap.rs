//! The reference-counted cells of the lazy machine.
//!
//! The λ-calculus has no recursive binding, so cells never form a cycle. The counts also tell the
//! machine which thunks are worth updating, and the normaliser which results are worth keeping.

use crate::code::Address;

/// A counted reference to a cell. Whoever is given one must pass it on or release it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Ref(u32);

/// The empty environment. It is not counted.
pub const EMPTY: Ref = Ref(0);

#[derive(Clone, Copy, Debug)]
pub enum Cell {
    /// Code that has not been evaluated yet, in its environment.
    Thunk(Address, Ref),
    /// A thunk that has been evaluated, and its value.
    Forced(Ref),
    /// An abstraction in its environment.
    Closure(Address, Ref),
    /// The variable of a binder that evaluation has gone under, counted from the outermost one.
    Level(u32),
    /// A free variable of the whole term.
    Free(u32),
    /// A variable or another such cell, applied to an argument.
    Neutral(Ref, Ref),
    /// An environment, as one of Myers's random-access stacks: `jump` is an uncounted short cut
    /// past `2^rank - 1` bindings, which makes a look-up logarithmic.
    Binding {
        value: Ref,
        next: Ref,
        jump: Ref,
        rank: u8,
    },
    /// A thunk under evaluation, or a cell that is not in use.
    Hole,
}

#[derive(Debug)]
struct Slot {
    /// The number of references or, in an unused slot, the next unused one.
    count: u32,
    cell: Cell,
}

#[derive(Debug)]
pub struct Heap {
    slots: Vec<Slot>,
    unused: Ref,
    dying: Vec<Ref>,
}

impl Heap {
    pub fn new() -> Heap {
        let cell = Cell::Hole;
        Heap {
            slots: vec![Slot { count: 0, cell }],
            unused: EMPTY,
            dying: Vec::new(),
        }
    }

    pub fn bytes(&self) -> usize {
        size_of_val(self.slots.as_slice())
    }

    #[inline]
    pub fn get(&self, r: Ref) -> Cell {
        self.slots[r.0 as usize].cell
    }

    /// Overwrites a cell. The references that it held pass to the caller.
    #[inline]
    pub fn set(&mut self, r: Ref, cell: Cell) {
        self.slots[r.0 as usize].cell = cell;
    }

    #[inline]
    pub fn is_shared(&self, r: Ref) -> bool {
        self.slots[r.0 as usize].count > 1
    }

    #[inline]
    pub fn allocate(&mut self, cell: Cell) -> Ref {
        let (r, slot) = (self.unused, Slot { count: 1, cell });
        if r == EMPTY {
            self.slots.push(slot);
            return Ref(self.slots.len() as u32 - 1);
        }
        self.unused = Ref(std::mem::replace(&mut self.slots[r.0 as usize], slot).count);
        r
    }

    #[inline]
    pub fn share(&mut self, r: Ref) -> Ref {
        self.slots[r.0 as usize].count += u32::from(r != EMPTY);
        r
    }

    #[inline]
    pub fn release(&mut self, r: Ref) {
        if self.was_last(r) {
            self.free(r);
        }
    }

    #[inline]
    fn was_last(&mut self, r: Ref) -> bool {
        r != EMPTY && {
            let count = &mut self.slots[r.0 as usize].count;
            *count -= 1;
            *count == 0
        }
    }

    fn free(&mut self, mut r: Ref) {
        loop {
            let count = std::mem::replace(&mut self.unused, r).0;
            let cell = Cell::Hole;
            let old = std::mem::replace(&mut self.slots[r.0 as usize], Slot { count, cell });
            let (first, second) = match old.cell {
                Cell::Thunk(_, r) | Cell::Forced(r) | Cell::Closure(_, r) => (r, EMPTY),
                Cell::Neutral(function, argument) => (function, argument),
                Cell::Binding { value, next, .. } => (value, next),
                Cell::Level(_) | Cell::Free(_) | Cell::Hole => (EMPTY, EMPTY),
            };
            r = match (self.was_last(first), self.was_last(second)) {
                (true, true) => {
                    self.dying.push(second);
                    first
                }
                (true, false) => first,
                (false, true) => second,
                (false, false) => match self.dying.pop() {
                    Some(r) => r,
                    None => return,
                },
            };
        }
    }

    #[inline]
    fn short_cut(&self, environment: Ref) -> (Ref, u8) {
        match self.get(environment) {
            Cell::Binding { jump, rank, .. } => (jump, rank),
            _ => (EMPTY, 0),
        }
    }

    /// The environment `next`, extended by `value`.
    #[inline]
    pub fn bind(&mut self, value: Ref, next: Ref) -> Ref {
        let (near, near_rank) = self.short_cut(next);
        let (jump, rank) = match self.short_cut(near) {
            (far, far_rank) if far_rank == near_rank => (far, far_rank + 1),
            _ => (next, 1),
        };
        self.allocate(Cell::Binding {
            value,
            next,
            jump,
            rank,
        })
    }

    /// A new reference to the value of a variable. The environment is only borrowed.
    #[inline]
    pub fn look_up(&mut self, mut environment: Ref, mut index: u32) -> Ref {
        while let Cell::Binding {
            value,
            next,
            jump,
            rank,
        } = self.get(environment)
        {
            let skipped = (1 << rank) - 1;
            (environment, index) = match index {
                0 => return self.share(value),
                _ if skipped <= index => (jump, index - skipped),
                _ => (next, index - 1),
            };
        }
        self.allocate(Cell::Free(index))
    }
}
