//! Turns a state into the term that it stands for.
//!
//! A closure stands for its abstraction with the fields' terms put in for the free variables. Each
//! frame wraps the term so far in one application. Shared closures become shared terms.

use crate::bytecode::{Desc, Instr, Meaning, Operand, Program, Source};
use crate::store::{SCANNED, Store};
use lamvm_core::memory::Meter;
use lamvm_core::{Index, OutOfMemory, Term};
use rustc_hash::FxHashMap;

pub(crate) fn read_back(
    program: &Program,
    store: &Store,
    max_memory: usize,
) -> Result<Term, OutOfMemory> {
    let mut reader = Reader {
        program,
        store,
        known: FxHashMap::default(),
        meter: Meter::starting_at(0),
        max_memory,
    };
    // SAFETY: the words below `sp` have been written, and `store` is borrowed throughout.
    let mut stack = unsafe { std::slice::from_raw_parts(store.stack_start(), store.sp) };
    let mut term = reader.value(store.value)?;
    while let Some((&top, below)) = stack.split_last() {
        let desc = Desc(top & !SCANNED);
        let fields;
        (stack, fields) = below.split_at(below.len() - program.info(desc).fields as usize);
        let fields = fields.iter().map(|&field| reader.value(field));
        term = plug(program, desc, fields.collect::<Result<_, _>>()?, term);
        reader.check()?;
    }
    Ok(term)
}

struct Reader<'a> {
    program: &'a Program,
    store: &'a Store,
    known: FxHashMap<u32, Term>,
    meter: Meter,
    max_memory: usize,
}

impl Reader<'_> {
    fn check(&self) -> Result<(), OutOfMemory> {
        // The table holds its old and its new entries while it grows.
        let table = 2 * self.known.capacity() * size_of::<(u32, Term)>();
        (self.meter.bytes() + table <= self.max_memory)
            .then_some(())
            .ok_or(OutOfMemory)
    }

    fn value(&mut self, root: u32) -> Result<Term, OutOfMemory> {
        // SAFETY: by the store's invariant, every address met here is part of a closure.
        let word = |address: u32| unsafe { self.store.word(address) };
        let mut pending = vec![root];
        while let Some(&value) = pending.last() {
            if self.known.contains_key(&value) {
                pending.pop();
                continue;
            }
            let desc = Desc(word(value));
            let fields = (1..=self.program.info(desc).fields).map(|i| word(value + i));
            let waiting = pending.len();
            pending.extend(fields.filter(|field| !self.known.contains_key(field)));
            if pending.len() == waiting {
                let term = closure(self.program, desc, &|i| {
                    self.known[&word(value + 1 + i as u32)].clone()
                });
                self.known.insert(value, term);
                self.check()?;
            } else if size_of_val(pending.as_slice()) > self.max_memory / 8 {
                // Every waiting closure becomes a node, which is far larger than its address.
                return Err(OutOfMemory);
            }
        }
        Ok(self.known[&root].clone())
    }
}

fn capture(source: &Source, n: Index) -> usize {
    source.captures.partition_point(|&m| m < n)
}

fn closure(program: &Program, desc: Desc, field: &dyn Fn(usize) -> Term) -> Term {
    // What a frame receives and ignores.
    let placeholder = || Term::var(Index(0));
    let (source, level) = match &program.meanings[desc.0 as usize] {
        Meaning::Closure { source, level } => (source, level),
        Meaning::Packed => {
            let fields = (0..program.info(desc).fields as usize).map(field);
            return unpack(program, desc, fields.chain([placeholder()]).collect());
        }
        _ => return placeholder(),
    };
    source
        .term
        .map_free(0, |n, _| match n.0.checked_sub(*level) {
            Some(outer) => field(capture(source, Index(outer))),
            // The chain's binder `n` levels up put its argument after its own fields.
            None => field(program.info(Desc(desc.0 - 1 - n.0)).fields as usize),
        })
}

/// Fills the hole of a frame with `term`.
fn plug(program: &Program, desc: Desc, mut fields: Vec<Term>, term: Term) -> Term {
    let instance = |source: &Source| {
        source
            .term
            .map_free(0, |n, _| fields[capture(source, n)].clone())
    };
    match &program.meanings[desc.0 as usize] {
        Meaning::Later(source) => Term::app(term, instance(source)),
        Meaning::Eval(source) => instance(source),
        Meaning::Packed => {
            fields.push(term);
            unpack(program, desc, fields)
        }
        _ if desc == Desc::ARG => Term::app(term, fields.remove(0)),
        _ if desc == Desc::FUN => Term::app(fields.remove(0), term),
        _ => term,
    }
}

/// Runs the code of a packed frame or closure on terms. What it builds is not packed itself.
fn unpack(program: &Program, desc: Desc, mut registers: Vec<Term>) -> Term {
    let read = |registers: &[Term], word: u32| match Operand::decode(word) {
        Operand::Register(r) => registers[r as usize].clone(),
        Operand::Static(desc) => {
            closure(program, desc, &|_| unreachable!("a static has no fields"))
        }
    };
    let mut frames: Vec<(Desc, Vec<Term>)> = Vec::new();
    for (_, instr) in program.sequence(desc) {
        match instr {
            Instr::Close(desc, fields) => {
                registers.push(closure(program, desc, &|i| read(&registers, fields[i])));
            }
            Instr::Push(desc, fields) => {
                frames.push((
                    desc,
                    fields.iter().map(|&word| read(&registers, word)).collect(),
                ));
            }
            Instr::Call(value, arguments) => {
                frames.extend(
                    arguments
                        .iter()
                        .map(|&word| (Desc::ARG, vec![read(&registers, word)])),
                );
                let frames = frames.into_iter().rev();
                return frames.fold(read(&registers, value), |term, (desc, fields)| {
                    plug(program, desc, fields, term)
                });
            }
        }
    }
    unreachable!("a sequence ends in a call")
}
