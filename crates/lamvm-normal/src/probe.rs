//! Finds a value's constructor by applying it to fresh variables and seeing which one it calls.

use crate::DecodeError;
use crate::code::Code;
use crate::heap::{Cell, EMPTY, Heap, Ref};
use crate::machine::{Control, Machine, Outcome, SLICE};

/// The most cases of a type, and the most fields of a constructor.
const MOST: usize = 3;

/// A type as its values see it: the variables that they are given, with the arguments each takes.
#[derive(Clone, Copy, Debug)]
pub struct Cases {
    pub what: &'static str,
    pub constructors: &'static [(&'static str, usize)],
}

/// Fresh variables, one for each case.
#[derive(Clone, Copy, Debug)]
pub struct Markers([Ref; MOST]);

/// A variable applied to arguments.
#[derive(Clone, Copy, Debug)]
pub struct Call {
    /// Which of the markers is at the head, if any is.
    pub case: Option<usize>,
    pub arity: usize,
    /// The first of the arguments.
    pub fields: [Ref; MOST],
    is_abstraction: bool,
}

/// A machine under the limits of one decoding.
///
/// An error ends the decoding and drops the machine, so no reference is released on the way out.
pub struct Prober<'a> {
    code: &'a Code,
    pub machine: Machine,
    fuel: u64,
    max_memory: usize,
    keep_going: &'a mut dyn FnMut() -> bool,
    work: u32,
    /// The bytes held outside the machine, such as those of the decoded value so far.
    pub held: usize,
}

impl<'a> Prober<'a> {
    pub fn new(
        code: &'a Code,
        heap: Heap,
        fuel: u64,
        max_memory: usize,
        keep_going: &'a mut dyn FnMut() -> bool,
    ) -> Self {
        Prober {
            code,
            machine: Machine::new(heap),
            fuel,
            max_memory,
            keep_going,
            work: SLICE,
            held: 0,
        }
    }

    /// Makes the next [`Prober::call`] apply its value to `count` fresh variables.
    pub fn offer(&mut self, count: usize) -> Markers {
        let mut markers = [EMPTY; MOST];
        for marker in markers[..count].iter_mut().rev() {
            *marker = self.machine.heap.allocate(Cell::Level(0));
            self.machine.heap.share(*marker);
            self.machine.push_argument(*marker);
        }
        Markers(markers)
    }

    pub fn release(&mut self, markers: Markers) {
        for marker in markers.0 {
            self.machine.heap.release(marker);
        }
    }

    /// Evaluates `cell` and takes the result apart.
    #[inline]
    pub fn call(&mut self, cell: Ref, markers: Markers) -> Result<Call, DecodeError> {
        let value = self.evaluate(cell)?;
        let heap = &mut self.machine.heap;
        let (mut head, mut arity, mut fields) = (value, 0, [EMPTY; MOST]);
        while let Cell::Neutral(function, argument) = heap.get(head) {
            fields = [argument, fields[0], fields[1]];
            (head, arity) = (function, arity + 1);
        }
        let call = Call {
            case: markers.0.iter().position(|&marker| marker == head),
            arity,
            fields: fields.map(|field| heap.share(field)),
            is_abstraction: matches!(heap.get(head), Cell::Closure(..)),
        };
        heap.release(value);
        Ok(call)
    }

    fn evaluate(&mut self, cell: Ref) -> Result<Ref, DecodeError> {
        let mut control = Control::Force(cell);
        loop {
            control = match self
                .machine
                .evaluate(self.code, control, self.fuel, &mut self.work)
            {
                Outcome::Value(value) => return Ok(value),
                Outcome::OutOfFuel(_) => return Err(DecodeError::OutOfFuel(self.fuel)),
                Outcome::Paused(control) => control,
            };
            if self.machine.exceeds(self.held, self.max_memory) {
                return Err(DecodeError::OutOfMemory);
            }
            if !(self.keep_going)() {
                return Err(DecodeError::Stopped);
            }
            self.work = SLICE;
        }
    }

    /// Counts a Church numeral without evaluating it, if it is in normal form, and then releases it.
    pub fn church_literal(&mut self, cell: Ref) -> Option<u32> {
        let (Cell::Thunk(address, _) | Cell::Closure(address, _)) = self.machine.heap.get(cell)
        else {
            return None;
        };
        let count = self.code.church_literal(address)?;
        self.work = self.work.saturating_sub(count);
        self.machine.heap.release(cell);
        Some(count)
    }

    /// What `cell` does with `count` fresh variables.
    pub fn probe(&mut self, cell: Ref, count: usize) -> Result<Call, DecodeError> {
        let markers = self.offer(count);
        let call = self.call(cell, markers)?;
        self.release(markers);
        Ok(call)
    }

    /// The constructor of a Scott-encoded value, and its fields.
    pub fn case(&mut self, cell: Ref, cases: Cases) -> Result<(usize, [Ref; MOST]), DecodeError> {
        self.probe(cell, cases.constructors.len())?.among(cases)
    }
}

impl Call {
    /// The case and its fields, if it has as many as it should.
    pub fn among(self, cases: Cases) -> Result<(usize, [Ref; MOST]), DecodeError> {
        match self.case {
            Some(case) if cases.constructors[case].1 == self.arity => Ok((case, self.fields)),
            _ => Err(self.departure(cases)),
        }
    }

    #[cold]
    fn departure(self, Cases { what, constructors }: Cases) -> DecodeError {
        let show = |name: &str, arity: usize| match arity {
            0..=6 => format!("`{name}{}`", " _".repeat(arity)),
            _ => format!("`{name}` with {arity} arguments"),
        };
        let found = match self.case {
            Some(case) => show(constructors[case].0, self.arity),
            None if self.is_abstraction => "an abstraction".to_owned(),
            None => "a term with some other variable at its head".to_owned(),
        };
        let given: Vec<&str> = constructors.iter().map(|&(name, _)| name).collect();
        let wanted: Vec<String> = constructors.iter().map(|&(c, n)| show(c, n)).collect();
        DecodeError::Shape(format!(
            "{what} applied to `{}` gives {}, but this gives {found}",
            given.join(" "),
            wanted.join(" or ")
        ))
    }
}
