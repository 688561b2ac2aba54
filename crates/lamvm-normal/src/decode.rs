//! Reads data out of a term by its behaviour, since a value is rarely a literal numeral or list.

use crate::code::{Address, Code};
use crate::heap::{Cell, EMPTY, Heap, Ref};
use crate::probe::{Cases, Prober};
use crate::{DecodeError, Decoded, Type};
use lamvm_core::{Index, Term};
use num_bigint::BigUint;
use std::borrow::Cow;

const fn cases(what: &'static str, constructors: &'static [(&'static str, usize)]) -> Cases {
    Cases { what, constructors }
}

const BOOL: Cases = cases("a boolean", &[("true", 0), ("false", 0)]);
const CHURCH: Cases = cases("a Church numeral", &[("f", 1), ("x", 0)]);
const SCOTT: Cases = cases("a Scott numeral", &[("zero", 0), ("succ", 1)]);
const LIST: Cases = cases("a list", &[("nil", 0), ("cons", 2)]);
const OPTION: Cases = cases("an option", &[("some", 1), ("none", 0)]);
const PAIR: Cases = cases("a pair", &[("pair", 2)]);
const TERM: Cases = cases("a quoted term", &[("var", 1), ("app", 2), ("lam", 1)]);

/// Writing a number in decimal takes more than linear time and cannot be interrupted.
const MAX_BITS: usize = 1 << 22;

/// A term that is about to be decoded.
#[derive(Debug)]
pub struct Decoder<'a> {
    code: Cow<'a, Code>,
    heap: Heap,
    root: Address,
}

impl<'a> Decoder<'a> {
    /// A bound on β-steps that takes seconds to reach, and admits numerals in the tens of millions.
    pub const DEFAULT_FUEL: u64 = 200_000_000;

    /// Prepares to decode `term`, which need not be a value.
    pub fn new(term: &Term) -> Self {
        let mut heap = Heap::new();
        let (code, root) = Code::load(term, &mut heap);
        let code = Cow::Owned(code);
        Decoder { code, heap, root }
    }

    /// Prepares to decode a normal form, which has no constants and so needs no cells.
    pub(crate) fn at(code: &'a Code, root: Address) -> Self {
        let (code, heap) = (Cow::Borrowed(code), Heap::new());
        Decoder { code, heap, root }
    }

    /// Decodes in at most `fuel` β-steps and `max_memory` bytes, for as long as `keep_going`, which
    /// is asked every millisecond or so, agrees.
    ///
    /// # Errors
    /// If the term does not behave as one of the type, or a limit is reached.
    pub fn decode(
        mut self,
        ty: &Type,
        fuel: u64,
        max_memory: usize,
        keep_going: &mut dyn FnMut() -> bool,
    ) -> Result<Decoded, DecodeError> {
        let cell = self.heap.allocate(Cell::Thunk(self.root, EMPTY));
        let mut prober = Prober::new(&self.code, self.heap, fuel, max_memory, keep_going);
        if let Cow::Owned(code) = &self.code {
            prober.held += code.bytes();
        }
        prober.decode(cell, ty)
    }
}

impl Prober<'_> {
    fn decode(&mut self, cell: Ref, ty: &Type) -> Result<Decoded, DecodeError> {
        // Once for the value, and once for its allocation or its text.
        self.held += 2 * size_of::<Decoded>();
        Ok(match ty {
            Type::Bool => Decoded::Bool(self.boolean(cell)?),
            Type::Church => Decoded::Number(self.church(cell)?),
            Type::Scott => Decoded::Number(self.scott(cell)?),
            Type::Binary => self.binary(cell)?,
            Type::String => Decoded::String(String::from_iter(self.list(
                cell,
                "character",
                Self::char,
            )?)),
            Type::Term => Decoded::Term(self.term(cell)?),
            Type::List(ty) => Decoded::List(self.list(cell, "element", |p, x| p.decode(x, ty))?),
            Type::Option(ty) => Decoded::Option(match self.case(cell, OPTION)? {
                (0, [content, ..]) => Some(self.field(content, ty, "the option's content")?),
                _ => None,
            }),
            Type::Pair(first_type, second_type) => {
                let (_, [first, second, _]) = self.case(cell, PAIR)?;
                Decoded::Pair(
                    self.field(first, first_type, "the first component")?,
                    self.field(second, second_type, "the second component")?,
                )
            }
        })
    }

    fn field(&mut self, cell: Ref, ty: &Type, place: &str) -> Result<Box<Decoded>, DecodeError> {
        (self.decode(cell, ty).map(Box::new)).map_err(|error| error.within(place))
    }

    fn boolean(&mut self, cell: Ref) -> Result<bool, DecodeError> {
        Ok(self.case(cell, BOOL)?.0 == 0)
    }

    fn church(&mut self, mut cell: Ref) -> Result<u64, DecodeError> {
        if let Some(count) = self.church_literal(cell) {
            return Ok(count.into());
        }
        let markers = self.offer(2);
        let mut count = 0;
        loop {
            match self.call(cell, markers)?.among(CHURCH) {
                Ok((0, [argument, ..])) => (cell, count) = (argument, count + 1),
                Ok(_) => break,
                Err(error) => return Err(deeper(error, count, "the argument of `f`")),
            }
        }
        self.release(markers);
        Ok(count)
    }

    fn scott(&mut self, mut cell: Ref) -> Result<u64, DecodeError> {
        let mut count = 0;
        loop {
            match self.case(cell, SCOTT) {
                Ok((1, [predecessor, ..])) => (cell, count) = (predecessor, count + 1),
                Ok(_) => return Ok(count),
                Err(error) => return Err(deeper(error, count, "the argument of `succ`")),
            }
        }
    }

    fn list<T>(
        &mut self,
        mut cell: Ref,
        noun: &str,
        mut element: impl FnMut(&mut Self, Ref) -> Result<T, DecodeError>,
    ) -> Result<Vec<T>, DecodeError> {
        let mut elements = Vec::new();
        loop {
            let count = elements.len() as u64;
            let (head, tail) = match self.case(cell, LIST) {
                Ok((1, [head, tail, _])) => (head, tail),
                Ok(_) => return Ok(elements),
                Err(error) => return Err(deeper(error, count, "the tail of `cons`")),
            };
            let place = |error: DecodeError| error.within(format_args!("{noun} {}", count + 1));
            elements.push(element(self, head).map_err(place)?);
            self.held += size_of::<T>();
            cell = tail;
        }
    }

    fn binary(&mut self, cell: Ref) -> Result<Decoded, DecodeError> {
        let bits = self.list(cell, "bit", |p, bit| p.boolean(bit).map(u8::from))?;
        if bits.len() > MAX_BITS {
            return Err(DecodeError::Shape(format!(
                "a binary number has {MAX_BITS} bits at most; this one reads as list<bool>"
            )));
        }
        let number = BigUint::from_radix_le(&bits, 2).expect("bits are digits of base 2");
        Ok(match u64::try_from(&number) {
            Ok(small) => Decoded::Number(small),
            Err(_) => Decoded::BigNumber(number.to_string()),
        })
    }

    /// Given two variables, the three encodings of numbers call them in different ways.
    fn char(&mut self, cell: Ref) -> Result<char, DecodeError> {
        self.machine.heap.share(cell);
        let call = self.probe(cell, 2)?;
        for field in call.fields {
            self.machine.heap.release(field);
        }
        let encoding = match (call.case, call.arity) {
            (Some(0), 0) | (Some(1), 1) => Type::Scott,
            (Some(1), 2) => Type::Binary,
            _ => Type::Church,
        };
        let number = self.decode(cell, &encoding)?;
        let char = match number {
            Decoded::Number(code) => u32::try_from(code).ok().and_then(char::from_u32),
            _ => None,
        };
        char.ok_or_else(|| DecodeError::Shape(format!("{number} is no Unicode character")))
    }

    fn term(&mut self, cell: Ref) -> Result<Term, DecodeError> {
        enum Task {
            Decode(Ref),
            App,
            Lam,
        }
        let (mut tasks, mut terms, mut nodes) = (vec![Task::Decode(cell)], Vec::new(), 0u64);
        while let Some(task) = tasks.pop() {
            let mut child = || terms.pop().expect("children are decoded first");
            let term = match task {
                Task::Lam => Term::lam(child()),
                Task::App => {
                    let argument = child();
                    Term::app(child(), argument)
                }
                Task::Decode(cell) => {
                    nodes += 1;
                    self.held += Term::NODE_BYTES;
                    let place = |e: DecodeError| e.within(format_args!("node {nodes} of the term"));
                    match self.case(cell, TERM).map_err(place)? {
                        (0, [index, ..]) => Term::var(self.index(index).map_err(place)?),
                        (1, [function, argument, _]) => {
                            tasks.push(Task::App);
                            tasks.extend([argument, function].map(Task::Decode));
                            continue;
                        }
                        (_, [body, ..]) => {
                            tasks.extend([Task::Lam, Task::Decode(body)]);
                            continue;
                        }
                    }
                }
            };
            terms.push(term);
        }
        Ok(terms.swap_remove(0))
    }

    fn index(&mut self, cell: Ref) -> Result<Index, DecodeError> {
        let n = self.scott(cell)?;
        (u32::try_from(n)
            .ok()
            .map(Index)
            .filter(|&n| n <= Index::MAX))
        .ok_or_else(|| DecodeError::Shape(format!("the index {n} is too large")))
    }
}

/// Places an error that was met after `count` constructors of a chain.
fn deeper(error: DecodeError, count: u64, link: &str) -> DecodeError {
    match count {
        0 => error,
        _ => error.within(format_args!("{link} number {count}")),
    }
}
