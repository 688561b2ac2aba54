//! The optimiser's output: a graph of blocks that grows as the program runs.
//!
//! A block stands for every VM state of one [`Shape`], and its parameters are the parts of that
//! state that are unknown. It makes one test. Each outcome seen so far has an edge: straight code
//! that does the work of a constant number of β-steps and jumps to another block.

use crate::shape::Shape;
use crate::tape::Tape;
use lamvm_vm::internals::{Desc, Operand, Program};
use smallvec::SmallVec;
use std::fmt::{self, Write};

/// No block has more parameters.
pub const MAX_PARAMETERS: usize = 48;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct BlockId(pub u32);

impl BlockId {
    /// The block that stands for every state: an unknown value, returned to an unknown stack.
    pub const ROOT: BlockId = BlockId(0);

    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// Which descriptor selects a block's edge.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Test {
    /// That of the closure about to be called, which is the first parameter.
    Callee,
    /// That of the top frame of the stack.
    Frame,
    /// None: the block only cuts a long stretch of known steps.
    None,
}

pub type Operands = SmallVec<[Operand; 4]>;

/// Registers hold the block's parameters, and then the result of each operation that has one.
#[derive(Clone, Debug)]
pub enum Op {
    /// Reads a field of a closure.
    Load(Operand, u32),
    /// Reads a field of the frame that the edge has popped.
    Popped(u32),
    Allocate(Desc, Operands),
    Push(Desc, Operands),
}

#[derive(Clone, Debug)]
pub struct Edge {
    /// The outcome of the test, or `None` for every outcome that has no edge of its own.
    pub case: Option<Desc>,
    /// The words that leave the stack first.
    pub pop: u32,
    pub ops: Vec<Op>,
    pub beta: u32,
    pub target: BlockId,
    pub arguments: Vec<Operand>,
    /// `pop`, `ops` and `arguments`, for the IR interpreter.
    pub tape: Tape,
    /// Whether the closures that it calls might be worth freezing.
    pub watched: bool,
    /// How often the IR interpreter has taken it.
    pub taken: u64,
}

impl Edge {
    /// A measure of the work of interpreting or compiling it.
    pub fn size(&self) -> usize {
        2 * self.ops.len() + self.arguments.len()
    }
}

#[derive(Clone, Debug)]
pub struct Block {
    pub shape: Shape,
    pub test: Test,
    /// Sorted by case, so a default edge is the first.
    pub edges: Vec<Edge>,
}

impl Block {
    /// The position of the edge for `case`, or of the default edge.
    #[inline]
    pub fn edge(&self, case: Desc) -> Option<usize> {
        let found = match self.edges.len() {
            ..=8 => self.edges.iter().position(|edge| edge.case == Some(case)),
            _ => self
                .edges
                .binary_search_by_key(&Some(case), |edge| edge.case)
                .ok(),
        };
        found.or_else(|| self.edges.first()?.case.is_none().then_some(0))
    }

    /// The block as text. Closures are shown with the names of their binders.
    pub fn list(&self, id: BlockId, program: &Program, out: &mut String) -> fmt::Result {
        let named = |desc: Desc| match program.binder(desc) {
            Some(name) => format!("{desc}:λ{name}"),
            None => desc.to_string(),
        };
        let parameters: Vec<Operand> = (0..self.shape.parameters).map(Operand::Register).collect();
        writeln!(out, "{id}({}):  ; {}", list(&parameters), self.shape)?;
        for edge in &self.edges {
            match (self.test, edge.case) {
                (Test::Callee, Some(desc)) => write!(out, "  if r0 is {}", named(desc))?,
                (Test::Frame, Some(desc)) => write!(out, "  if the top frame is {desc}")?,
                (Test::None, _) => write!(out, "  always")?,
                (_, None) => write!(out, "  by default")?,
            }
            writeln!(out, ":  ; taken {} times", edge.taken)?;
            if edge.pop > 0 {
                writeln!(out, "    pop {}", edge.pop)?;
            }
            let mut results = self.shape.parameters..;
            for op in &edge.ops {
                let text = match op {
                    Op::Load(closure, i) => format!("{closure}.{i}"),
                    Op::Popped(i) => format!("popped.{i}"),
                    Op::Allocate(desc, fields) => format!("new {}({})", named(*desc), list(fields)),
                    Op::Push(desc, fields) => {
                        writeln!(out, "    push {desc}({})", list(fields))?;
                        continue;
                    }
                };
                writeln!(out, "    r{} = {text}", results.next().unwrap_or(0))?;
            }
            writeln!(out, "    β += {}", edge.beta)?;
            writeln!(out, "    goto {}({})", edge.target, list(&edge.arguments))?;
        }
        Ok(())
    }
}

fn list(operands: &[Operand]) -> String {
    let operands: Vec<String> = operands.iter().map(Operand::to_string).collect();
    operands.join(", ")
}

impl fmt::Display for BlockId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "b{}", self.0)
    }
}
