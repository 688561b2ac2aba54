//! A resizable block of uninitialised 32-bit words.
//!
//! Unlike a `Vec`, it is never filled, so the pages that a run does not use cost nothing.

use crate::CHECKED;
use lamvm_core::OutOfMemory;
use std::alloc::{self, Layout};

/// A pointer to words. Accesses are bounds-checked in a checked build.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Raw {
    pub start: *mut u32,
    len: usize,
}

impl Raw {
    pub fn of(words: &mut [u32]) -> Raw {
        Raw {
            start: words.as_mut_ptr(),
            len: words.len(),
        }
    }

    /// # Safety
    /// The block is alive, and `i` is a word of it that has been written.
    #[inline(always)]
    pub unsafe fn get(self, i: usize) -> u32 {
        assert!(!CHECKED || i < self.len);
        // SAFETY: the caller's promise.
        unsafe { self.start.add(i).read() }
    }

    /// # Safety
    /// The block is alive, and `i` is within it.
    #[inline(always)]
    pub unsafe fn set(self, i: usize, word: u32) {
        assert!(!CHECKED || i < self.len);
        // SAFETY: the caller's promise.
        unsafe { self.start.add(i).write(word) }
    }
}

#[derive(Debug)]
pub(crate) struct Words(Raw);

// SAFETY: a `Words` is the only owner of its block.
unsafe impl Send for Words {}

fn layout(len: usize) -> Result<Layout, OutOfMemory> {
    Layout::array::<u32>(len.max(1)).map_err(|_| OutOfMemory)
}

impl Words {
    pub fn new(len: usize) -> Words {
        let layout = layout(len).expect("the first block is no larger than the term");
        // SAFETY: the layout is not empty.
        let start = unsafe { alloc::alloc(layout) }.cast::<u32>();
        if start.is_null() {
            alloc::handle_alloc_error(layout);
        }
        Words(Raw { start, len })
    }

    pub fn len(&self) -> usize {
        self.0.len
    }

    /// Valid until the next `resize`.
    pub fn raw(&self) -> Raw {
        self.0
    }

    /// Keeps the words that fit. On failure nothing changes.
    pub fn resize(&mut self, len: usize) -> Result<(), OutOfMemory> {
        // SAFETY: the block was allocated with this layout, and the new size is valid and not 0.
        let start = unsafe {
            alloc::realloc(
                self.0.start.cast(),
                layout(self.len())?,
                layout(len)?.size(),
            )
        };
        if start.is_null() {
            return Err(OutOfMemory);
        }
        self.0 = Raw {
            start: start.cast(),
            len,
        };
        Ok(())
    }
}

impl Drop for Words {
    fn drop(&mut self) {
        if let Ok(layout) = layout(self.len()) {
            // SAFETY: the block was allocated with this layout.
            unsafe { alloc::dealloc(self.0.start.cast(), layout) }
        }
    }
}
