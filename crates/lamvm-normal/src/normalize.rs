//! Normalisation by evaluation: weak head normal forms, read back from the outside in.

use crate::Decoder;
use crate::code::{Address, Binder, Code, Node};
use crate::heap::{Cell, EMPTY, Heap, Ref};
use crate::machine::{Control, Machine, Outcome, SLICE};
use lamvm_core::{Engine, Halt, OutOfMemory, Stat, Term};
use rustc_hash::FxHashMap;

/// What to do with the next normal form.
#[derive(Clone, Copy, Debug)]
enum Task {
    /// It is the body of an abstraction.
    Abstract(Binder),
    /// It is a function, whose argument comes next.
    Argument(Ref),
    /// It is the argument of this function.
    Apply(Address),
    /// It belongs to this value, which may be met again.
    Remember(Ref),
}

#[derive(Clone, Copy, Debug)]
enum State {
    Evaluating(Control),
    Returning(Address),
}

/// Finds the β-normal form of a term whenever it has one.
///
/// Evaluation is by need, so the β-steps are not those of L and their count carries no promise.
/// [`Engine::term`] is the normal form after [`Halt::Value`], and the input before.
#[derive(Debug)]
pub struct Normalizer {
    input: (Term, Address),
    code: Code,
    machine: Machine,
    state: State,
    tasks: Vec<Task>,
    /// The binders that readback has gone under.
    depth: u32,
    /// The normal forms of shared values, so that the result is a graph too. An open one holds only
    /// at the depth where it was found. The keys are never released, so their cells are not reused.
    known: FxHashMap<(Ref, Option<u32>), Address>,
}

impl Normalizer {
    /// Starts to normalise `term`, which may be open. Substitution never captures.
    pub fn new(term: &Term) -> Normalizer {
        let mut heap = Heap::new();
        let (code, root) = Code::load(term, &mut heap);
        Normalizer {
            input: (term.clone(), root),
            code,
            machine: Machine::new(heap),
            state: State::Evaluating(Control::Evaluate(root, EMPTY)),
            tasks: Vec::new(),
            depth: 0,
            known: FxHashMap::default(),
        }
    }

    /// A decoder for [`Engine::term`], which spares building that term.
    pub fn decoder(&self) -> Decoder<'_> {
        match self.normal_form() {
            Some(root) => Decoder::at(&self.code, root),
            None => Decoder::new(&self.input.0),
        }
    }

    fn normal_form(&self) -> Option<Address> {
        match self.state {
            State::Returning(root) if self.tasks.is_empty() => Some(root),
            _ => None,
        }
    }

    /// Starts on the normal form of a value.
    #[inline]
    fn read_back(&mut self, value: Ref) -> State {
        let (heap, code) = (&mut self.machine.heap, &mut self.code);
        let cell = heap.get(value);
        if matches!(cell, Cell::Closure(..) | Cell::Neutral(..)) && heap.is_shared(value) {
            let known = |depth| self.known.get(&(value, depth));
            if let Some(&address) = known(None).or_else(|| known(Some(self.depth))) {
                heap.release(value);
                return State::Returning(address);
            }
            self.tasks.push(Task::Remember(heap.share(value)));
        }
        let state = match cell {
            Cell::Level(level) => State::Returning(code.var(self.depth - 1 - level)),
            Cell::Free(index) => State::Returning(code.var(index.saturating_add(self.depth))),
            Cell::Neutral(function, argument) => {
                let (task, next) = match heap.get(function) {
                    // The commonest function of all needs no trip through the machine.
                    Cell::Level(level) => (Task::Apply(code.var(self.depth - 1 - level)), argument),
                    _ => (Task::Argument(heap.share(argument)), function),
                };
                self.tasks.push(task);
                State::Evaluating(Control::Force(heap.share(next)))
            }
            Cell::Closure(address, environment) => {
                let Node::Lam(binder, body) = code.node(address) else {
                    unreachable!("a closure holds an abstraction")
                };
                let variable = heap.allocate(Cell::Level(self.depth));
                self.depth += 1;
                self.tasks.push(Task::Abstract(binder));
                heap.share(environment);
                State::Evaluating(Control::Evaluate(body, heap.bind(variable, environment)))
            }
            _ => unreachable!("evaluation ends in a value"),
        };
        heap.release(value);
        state
    }

    #[inline]
    fn resume(&mut self, task: Task, normal: Address) -> State {
        let code = &mut self.code;
        State::Returning(match task {
            Task::Abstract(binder) => {
                self.depth -= 1;
                code.lam(binder, normal)
            }
            Task::Argument(argument) => {
                self.tasks.push(Task::Apply(normal));
                return State::Evaluating(Control::Force(argument));
            }
            Task::Apply(function) => code.app(function, normal),
            Task::Remember(value) => {
                let depth = (!code.is_closed(normal)).then_some(self.depth);
                self.known.insert((value, depth), normal);
                normal
            }
        })
    }

    fn own_bytes(&self) -> usize {
        /// An entry with its share of the table, which is copied when it grows.
        const ENTRY: usize = 32;
        self.code.bytes() + size_of_val(self.tasks.as_slice()) + self.known.capacity() * ENTRY
    }
}

impl Engine for Normalizer {
    fn advance(&mut self, fuel: u64, max_memory: usize) -> Option<Halt> {
        let mut work = SLICE;
        while work > 0 {
            self.state = match self.state {
                State::Evaluating(control) => {
                    match self.machine.evaluate(&self.code, control, fuel, &mut work) {
                        Outcome::Value(value) => self.read_back(value),
                        Outcome::Paused(control) => State::Evaluating(control),
                        Outcome::OutOfFuel(control) => {
                            self.state = State::Evaluating(control);
                            return Some(Halt::OutOfFuel);
                        }
                    }
                }
                State::Returning(normal) => {
                    let Some(task) = self.tasks.pop() else {
                        return Some(Halt::Value);
                    };
                    work -= 1;
                    self.resume(task, normal)
                }
            };
        }
        (self.machine.exceeds(self.own_bytes(), max_memory)).then_some(Halt::OutOfMemory)
    }

    fn beta(&self) -> u64 {
        self.machine.beta
    }

    fn memory(&self) -> usize {
        self.machine.bytes() + self.own_bytes()
    }

    fn term(&self, max_memory: usize) -> Result<Term, OutOfMemory> {
        match self.normal_form() {
            Some(root) => self.code.term(self.input.1, root, max_memory),
            None => Ok(self.input.0.clone()),
        }
    }

    fn stats(&self) -> Vec<Stat> {
        vec![Stat {
            name: "heap_bytes",
            value: self.machine.heap.bytes() as u64,
        }]
    }
}
