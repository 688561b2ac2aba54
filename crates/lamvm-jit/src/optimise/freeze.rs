//! Makes constants of functions that a run has built from other functions and keeps calling.
//!
//! Point-free code builds its functions at run time, from a few combinators, and a test of the
//! descriptor reveals only the outermost of those. A frozen closure has a packed descriptor in place
//! of its own, whose shape is the whole function, so one test inlines all of it.

use super::capture::selects;
use super::pack::Packer;
use crate::shape::{Part, Shape};
use lamvm_vm::internals::{Desc, Program, Vm};
use rustc_hash::FxHashMap;

/// It bounds the depth of the recursion in this file.
const MAX_WORDS: usize = 80;
/// With fewer closures than this, there is little to gain.
const MIN_CLOSURES: usize = 3;
const WATCHED: usize = 256;

#[derive(Debug, Default)]
pub struct Freezer {
    /// Addresses, and how often each has been called. A collection may make a count wrong, which
    /// changes only what is frozen.
    calls: Vec<(u32, u32)>,
    /// The descriptors that frozen closures had. Their fields are as they were.
    originals: FxHashMap<Desc, Desc>,
}

/// Whether closures of this descriptor may be part of a frozen one. Data is not, as it varies.
pub fn may_freeze(program: &Program, desc: Desc) -> bool {
    let info = program.info(desc);
    info.arity > 0 && info.fields > 0 && !selects(program, desc)
}

impl Freezer {
    pub fn len(&self) -> usize {
        self.originals.len()
    }

    /// Counts a call of a closure, and returns how many that makes.
    #[inline]
    pub fn count(&mut self, closure: u32) -> u32 {
        self.calls.resize(WATCHED, (0, 0));
        let (address, calls) = &mut self.calls[closure as usize % WATCHED];
        if *address == closure {
            *calls = calls.saturating_add(1);
            return *calls;
        }
        // Closures that are called once must not push out one that is called again and again.
        *calls = calls.saturating_sub(1);
        if *calls == 0 {
            *address = closure;
        }
        0
    }

    /// Freezes a closure, if it is small and holds no data.
    ///
    /// # Safety
    /// `closure` is the address of one.
    pub unsafe fn freeze(&mut self, vm: &mut Vm, packer: &mut Packer, closure: u32) -> Option<()> {
        let mut reader = Reader {
            vm,
            originals: &self.originals,
            parts: FxHashMap::default(),
            shape: Shape::default(),
            words: 0,
        };
        // SAFETY: the caller's promise.
        let value = unsafe { reader.part(closure) }?;
        let mut shape = reader.shape;
        let (original, fields) = shape.closures.get(MIN_CLOSURES - 1..)?.last()?;
        let original = *original;
        (shape.parameters, shape.value) = (fields.len() as u32, Some(value));
        let frozen = packer.constant(vm, shape)?;
        self.originals.insert(frozen, original);
        // SAFETY: `frozen` has as many fields as `original`, and stands for the same term.
        unsafe { vm.store.relabel(closure, frozen) };
        Some(())
    }
}

struct Reader<'a> {
    vm: &'a Vm,
    originals: &'a FxHashMap<Desc, Desc>,
    parts: FxHashMap<u32, Part>,
    shape: Shape,
    words: usize,
}

impl Reader<'_> {
    /// # Safety
    /// `closure` is the address of one.
    unsafe fn part(&mut self, closure: u32) -> Option<Part> {
        if let Some(&part) = self.parts.get(&closure) {
            return Some(part);
        }
        let Vm { program, store, .. } = self.vm;
        // SAFETY: the caller's promise.
        let desc = Desc(unsafe { store.word(closure) });
        let desc = self.originals.get(&desc).copied().unwrap_or(desc);
        let info = program.info(desc);
        if info.fields == 0 && info.arity > 0 {
            return Some(Part::Static(desc));
        }
        self.words += 1 + info.fields as usize;
        if !may_freeze(program, desc) || self.words > MAX_WORDS {
            return None;
        }
        // SAFETY: these words are its fields, and by the store's invariant they are closures.
        let fields = (1..=info.fields).map(|i| unsafe { self.part(store.word(closure + i)) });
        let fields = fields.collect::<Option<_>>()?;
        let part = Part::Closure(self.shape.closures.len() as u32);
        self.shape.closures.push((desc, fields));
        self.parts.insert(closure, part);
        Some(part)
    }
}
