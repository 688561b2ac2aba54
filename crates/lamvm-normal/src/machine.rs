//! A lazy Krivine machine: call-by-need evaluation of open terms to weak head normal form.

use crate::code::{Address, Code, Node};
use crate::heap::{Cell, EMPTY, Heap, Ref};

/// What the machine does next. It owns the references in it.
#[derive(Clone, Copy, Debug)]
pub enum Control {
    /// Evaluates code in an environment.
    Evaluate(Address, Ref),
    /// Evaluates a cell, unless it is a value already.
    Force(Ref),
}

#[derive(Clone, Copy, Debug)]
enum Frame {
    /// Applies the value to this argument.
    Argument(Ref),
    /// Stores the value in this thunk.
    Update(Ref),
}

/// How a stretch of evaluation ended.
#[derive(Clone, Copy, Debug)]
pub enum Outcome {
    /// A closure, a variable or a neutral application.
    Value(Ref),
    /// The work allowed is used up.
    Paused(Control),
    /// The next step is a β-step, and the fuel is used up.
    OutOfFuel(Control),
}

/// The transitions between two looks at the memory limit. Each allocates a few dozen bytes at most.
pub const SLICE: u32 = 20_000;

#[derive(Debug)]
pub struct Machine {
    pub heap: Heap,
    pub beta: u64,
    stack: Vec<Frame>,
}

impl Machine {
    pub fn new(heap: Heap) -> Machine {
        Machine {
            heap,
            beta: 0,
            stack: Vec::new(),
        }
    }

    pub fn bytes(&self) -> usize {
        self.heap.bytes() + size_of_val(self.stack.as_slice())
    }

    /// Whether the machine, with `more` bytes that its user holds, has outgrown `max_memory`.
    pub fn exceeds(&self, more: usize, max_memory: usize) -> bool {
        /// Beyond this, addresses and reference counts might not fit in 32 bits.
        const ADDRESSABLE: u64 = 16 << 30;
        (self.bytes() + more) as u64 > ADDRESSABLE.min(max_memory as u64)
    }

    /// Makes the next evaluation apply its value to `argument`, before any that was pushed earlier.
    pub fn push_argument(&mut self, argument: Ref) {
        self.stack.push(Frame::Argument(argument));
    }

    /// Makes at most `work` transitions, and takes them off it.
    #[inline]
    pub fn evaluate(
        &mut self,
        code: &Code,
        mut control: Control,
        fuel: u64,
        work: &mut u32,
    ) -> Outcome {
        while *work > 0 {
            *work -= 1;
            control = match control {
                Control::Evaluate(address, environment) => match code.node(address) {
                    Node::App(function, argument) => {
                        let argument = self.delay(code, argument, environment);
                        self.push_argument(argument);
                        Control::Evaluate(function, environment)
                    }
                    Node::Lam(_, body) => match self.stack.last() {
                        Some(Frame::Argument(_)) if self.beta >= fuel => {
                            return Outcome::OutOfFuel(control);
                        }
                        Some(&Frame::Argument(argument)) => {
                            self.stack.pop();
                            self.beta += 1;
                            Control::Evaluate(body, self.heap.bind(argument, environment))
                        }
                        _ => {
                            Control::Force(self.heap.allocate(Cell::Closure(address, environment)))
                        }
                    },
                    Node::Var(_) | Node::Constant(_) => {
                        let cell = self.delay(code, address, environment);
                        self.heap.release(environment);
                        Control::Force(cell)
                    }
                },
                Control::Force(cell) => match self.force(cell) {
                    Some(control) => control,
                    None => return Outcome::Value(cell),
                },
            };
        }
        Outcome::Paused(control)
    }

    /// The cell for code that is not needed yet. The environment is only borrowed.
    #[inline(always)]
    fn delay(&mut self, code: &Code, address: Address, environment: Ref) -> Ref {
        let cell = match code.node(address) {
            Node::Var(index) => return self.heap.look_up(environment, index),
            Node::Constant(cell) => return self.heap.share(cell),
            Node::App(..) => Cell::Thunk,
            Node::Lam(..) => Cell::Closure,
        };
        let environment = match code.is_closed(address) {
            true => EMPTY,
            false => self.heap.share(environment),
        };
        self.heap.allocate(cell(address, environment))
    }

    /// One transition from [`Control::Force`], or `None` if the cell is the final value.
    #[inline(always)]
    fn force(&mut self, cell: Ref) -> Option<Control> {
        Some(match (self.heap.get(cell), self.stack.last().copied()) {
            (Cell::Thunk(address, environment), _) => {
                // Letting go of the environment now keeps a long evaluation from holding on to it.
                self.heap.set(cell, Cell::Hole);
                match self.heap.is_shared(cell) {
                    true => self.stack.push(Frame::Update(cell)),
                    false => self.heap.release(cell),
                }
                Control::Evaluate(address, environment)
            }
            (Cell::Forced(value), _) => {
                self.heap.share(value);
                self.heap.release(cell);
                Control::Force(value)
            }
            (_, None) => return None,
            (_, Some(Frame::Update(thunk))) => {
                self.stack.pop();
                self.heap.share(cell);
                self.heap.set(thunk, Cell::Forced(cell));
                self.heap.release(thunk);
                Control::Force(cell)
            }
            (Cell::Closure(address, environment), Some(Frame::Argument(_))) => {
                self.heap.share(environment);
                self.heap.release(cell);
                Control::Evaluate(address, environment)
            }
            (_, Some(Frame::Argument(argument))) => {
                self.stack.pop();
                Control::Force(self.heap.allocate(Cell::Neutral(cell, argument)))
            }
        })
    }
}
