//! Takes the [`Snapshot`] of each machine.

use super::models::Reference;
use super::run::Model;
use crate::closure::Closure;
use crate::code::{CodeAddress, ListCode};
use crate::heap::{Heap as _, HeapAddress, ListHeap};
use crate::machine::{closure, flat, full_closure, full_heap, heap};
use crate::machine::{modern_secd, secd, stack, tail};
use crate::program::Program;
use crate::snapshot::{Cell, Detail, Heap, Item, Items, Role, Snapshot, Stack};
use crate::{Budget, Decompiled, Index, List, Term};
use rustc_hash::FxHashSet;
use std::fmt::Display;

pub(super) trait Draw {
    fn draw(&self, detail: &Detail<'_>) -> Snapshot;
}

/// Draws one item of a stack, with as much of its inside as the detail allows.
struct Pen<'a> {
    detail: &'a Detail<'a>,
    room: usize,
    depth: usize,
}

impl Pen<'_> {
    /// Bounds the recursion of drawing, and of whatever renders the result.
    const MAX_DEPTH: usize = 12;

    /// The memory in which the term of one value must be built.
    const TERM_BYTES: usize = 1 << 20;

    fn program(&self, p: &impl Display) -> Item {
        Item {
            program: Some(format!("{p:.*}", self.detail.commands)),
            ..Item::default()
        }
    }

    fn inside<'v, V: Drawn + 'v>(
        &mut self,
        len: usize,
        values: impl Iterator<Item = &'v V>,
    ) -> Items {
        // Siblings come before descendants, so one deep value does not hide the others.
        let shown = if self.depth < Self::MAX_DEPTH {
            len.min(self.room)
        } else {
            0
        };
        self.room -= shown;
        self.depth += 1;
        let items = values.take(shown).map(|e| e.draw(self)).collect();
        self.depth -= 1;
        let hidden = len - shown;
        Items { items, hidden }
    }

    fn closure<V: Drawn>(&mut self, p: &Program, environment: &List<V>) -> Item {
        Item {
            environment: Some(self.inside(environment.len(), environment.iter())),
            ..self.program(p)
        }
    }

    fn task(&mut self, e: &Closure) -> Item {
        self.closure(&e.program, &e.environment)
    }

    fn flat(&mut self, p: &flat::Program, environment: &flat::Environment) -> Item {
        let values = environment.values();
        Item {
            environment: Some(self.inside(values.len(), values.iter())),
            ..self.program(p)
        }
    }

    fn value(&self, item: Item, term: impl FnOnce(&Budget) -> Decompiled<Term>) -> Item {
        let term = || term(&Budget::new(Self::TERM_BYTES)).ok();
        Item {
            role: Role::Value,
            term: (self.detail.print).and_then(|print| Some(print(&term()?))),
            ..item
        }
    }
}

/// A value of some machine. Its term is that of the state that holds nothing else.
trait Drawn {
    fn draw(&self, pen: &mut Pen<'_>) -> Item;
}

impl Drawn for Program {
    fn draw(&self, pen: &mut Pen<'_>) -> Item {
        let (control, arguments) = (Vec::new(), vec![self.clone()]);
        let alone = stack::State { control, arguments };
        pen.value(pen.program(self), |budget| alone.to_term(budget))
    }
}

impl Drawn for Closure {
    fn draw(&self, pen: &mut Pen<'_>) -> Item {
        let (item, control, arguments) = (pen.task(self), Vec::new(), vec![self.clone()]);
        pen.value(item, |budget| {
            closure::State { control, arguments }.to_term(budget)
        })
    }
}

impl Drawn for full_closure::Value {
    fn draw(&self, pen: &mut Pen<'_>) -> Item {
        let item = match self {
            Self::Free(n) => free(*n),
            Self::Closure((q, f)) => pen.closure(q, f),
        };
        let (control, arguments) = (Vec::new(), vec![self.clone()]);
        pen.value(item, |budget| {
            full_closure::State { control, arguments }.to_term(budget)
        })
    }
}

impl Drawn for flat::Value {
    fn draw(&self, pen: &mut Pen<'_>) -> Item {
        let item = pen.flat(&self.body, &self.environment);
        let (control, arguments) = (Vec::new(), vec![self.clone()]);
        pen.value(item, |budget| {
            flat::State { control, arguments }.to_term(budget)
        })
    }
}

fn free(n: Index) -> Item {
    Item {
        free: Some(n.0),
        ..Item::default()
    }
}

fn addresses(&(p, a): &(CodeAddress, HeapAddress)) -> Item {
    Item {
        address: Some((p.0, a.0)),
        ..Item::default()
    }
}

impl<'a> Detail<'a> {
    fn pen(&'a self) -> Pen<'a> {
        Pen {
            detail: self,
            room: self.nested,
            depth: 0,
        }
    }

    /// `contents` has its top last.
    fn stack<'t, T: 't>(
        &'a self,
        (name, title): (&'static str, &'static str),
        contents: impl IntoIterator<Item = &'t T, IntoIter: DoubleEndedIterator>,
        draw: impl Fn(&T, &mut Pen<'_>) -> Item,
    ) -> Stack {
        let mut rest = contents.into_iter().rev();
        let shown = rest.by_ref().take(self.items);
        let items = shown.map(|item| draw(item, &mut self.pen())).collect();
        let hidden = rest.size_hint().0;
        Stack {
            name,
            title,
            contents: Items { items, hidden },
        }
    }

    fn two_stacks<T, V: Drawn>(
        &'a self,
        control: &[T],
        arguments: &[V],
        task: impl Fn(&T, &mut Pen<'_>) -> Item,
    ) -> Snapshot {
        let control = self.stack(CONTROL, control, task);
        of_stacks(vec![control, self.stack(ARGUMENTS, arguments, V::draw)])
    }

    fn heap<G: Copy>(
        &'a self,
        state: &heap::State<ListCode, ListHeap<G>>,
        environment: impl Fn(&G) -> Option<HeapAddress>,
        value: impl Fn(&G, &mut Pen<'_>) -> Item,
    ) -> Snapshot {
        let cells = state.heap.cells();
        let first = cells.len().saturating_sub(self.cells);
        // Cells only point to older ones, so those that are not shown need no visit.
        let is_shown = |a: &HeapAddress| a.0 as usize > first;
        let roots = (state.control.iter().map(|task| task.1))
            .chain(state.arguments.iter().filter_map(&environment));
        let mut rest: Vec<HeapAddress> = roots.filter(is_shown).collect();
        let mut live = FxHashSet::default();
        while let Some(a) = rest.pop() {
            if let (true, Some(Some((g, c)))) = (live.insert(a.0), state.heap.get(a)) {
                rest.extend(environment(&g).into_iter().chain([c]).filter(is_shown));
            }
        }
        let shown = cells[first..].iter().zip(first as u32 + 1..);
        let shown = shown.map(|((g, c), address)| Cell {
            address,
            value: value(g, &mut self.pen()),
            rest: c.0,
            live: live.contains(&address),
        });
        Snapshot {
            pc: state.control.last().map(|task| task.0.0),
            heap: Some(Heap {
                size: cells.len(),
                cells: shown.collect(),
            }),
            ..of_stacks(vec![
                self.stack(CONTROL, &state.control, |task, _| addresses(task)),
                self.stack(ARGUMENTS, &state.arguments, &value),
            ])
        }
    }
}

const CONTROL: (&str, &str) = ("T", "control stack");
const ARGUMENTS: (&str, &str) = ("V", "argument stack");

fn of_stacks(stacks: Vec<Stack>) -> Snapshot {
    Snapshot {
        stacks,
        ..Snapshot::default()
    }
}

impl<const FULL: bool> Draw for Reference<FULL> {
    fn draw(&self, _: &Detail<'_>) -> Snapshot {
        Snapshot::default()
    }
}

impl Draw for stack::State {
    fn draw(&self, detail: &Detail<'_>) -> Snapshot {
        detail.two_stacks(&self.control, &self.arguments, |p, pen| pen.program(p))
    }
}

impl Draw for closure::State {
    fn draw(&self, detail: &Detail<'_>) -> Snapshot {
        detail.two_stacks(&self.control, &self.arguments, |e, pen| pen.task(e))
    }
}

impl Draw for tail::State {
    fn draw(&self, detail: &Detail<'_>) -> Snapshot {
        self.0.draw(detail)
    }
}

impl Draw for full_closure::State {
    fn draw(&self, detail: &Detail<'_>) -> Snapshot {
        detail.two_stacks(&self.control, &self.arguments, |(p, e), pen| {
            pen.closure(p, e)
        })
    }
}

impl Draw for flat::State {
    fn draw(&self, detail: &Detail<'_>) -> Snapshot {
        detail.two_stacks(&self.control, &self.arguments, |task, pen| Item {
            argument: Some(pen.inside(task.argument.iter().len(), task.argument.iter())),
            ..pen.flat(&task.program, &task.environment)
        })
    }
}

impl Draw for secd::State {
    fn draw(&self, detail: &Detail<'_>) -> Snapshot {
        const FRAMES: (&str, &str) = ("D", "frames");
        of_stacks(vec![match self {
            Self::Done(e) => detail.stack(FRAMES, [e], Closure::draw),
            Self::Run(..) => detail.stack(FRAMES, self.frames(), |frame, pen| Item {
                values: Some(pen.inside(frame.values.len(), frame.values.iter())),
                ..pen.task(&frame.task)
            }),
        }])
    }
}

impl Draw for modern_secd::State {
    fn draw(&self, detail: &Detail<'_>) -> Snapshot {
        let (task, stack) = match self {
            Self::Run(task, stack) => (Some(task), stack.as_slice()),
            Self::Done(e) => (None, &[modern_secd::Item::Value(e.clone())][..]),
        };
        of_stacks(vec![
            detail.stack(("C", "running task"), task, |e, pen| pen.task(e)),
            detail.stack(("S", "stack"), stack, |item, pen| match item {
                modern_secd::Item::Value(e) => e.draw(pen),
                modern_secd::Item::Return(e) => Item {
                    role: Role::Return,
                    ..pen.task(e)
                },
            }),
        ])
    }
}

impl Draw for heap::State {
    fn draw(&self, detail: &Detail<'_>) -> Snapshot {
        let term = |g, budget: &Budget| self.read(&[], &[g], budget)?.to_term(budget);
        let value = |g: &_, pen: &mut Pen<'_>| pen.value(addresses(g), |budget| term(*g, budget));
        detail.heap(self, |g| Some(g.1), value)
    }
}

impl Draw for full_heap::State {
    fn draw(&self, detail: &Detail<'_>) -> Snapshot {
        let item = |g: &full_heap::Value| match *g {
            full_heap::Value::Free(n) => free(n),
            full_heap::Value::Closure(q, b) => addresses(&(q, b)),
        };
        let environment = |g: &_| Some(HeapAddress(item(g).address?.1));
        detail.heap(&self.0, environment, |g, pen| {
            pen.value(item(g), |budget| {
                self.read(&[], &[*g], budget)?.to_term(budget)
            })
        })
    }
}
