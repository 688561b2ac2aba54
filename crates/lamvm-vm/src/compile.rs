//! Compiles a term to bytecode.
//!
//! The units of compilation are chains of abstractions, arguments that must wait for their function,
//! and applications with several parents. A unit's code depends on nothing outside it, so a shared
//! subterm is compiled once. The code follows the path to the first subterm that is evaluated, and
//! pushes a frame for each application on the way.

use crate::bytecode::{Desc, Meaning, Operand, Program, Source};
use lamvm_core::{Index, Name, NodeId, Term, View};
use rustc_hash::{FxHashMap, FxHashSet};
use std::sync::Arc;

/// Flat closures may capture this many variables in all, and as many again for each node. Beyond
/// that they are growing with the square of the term.
const CAPTURES: usize = 1 << 21;
const CAPTURES_PER_NODE: usize = 8;

/// How a unit uses a subterm.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Role {
    /// Pushes `□ v`.
    Arg,
    /// Pushes `v □`.
    Fun,
    /// Pushes `□ t`, where `t` is no value yet.
    Later,
    /// Ends in a value.
    Return,
    /// Ends in a shared application.
    Eval,
}

/// A subterm, once it is compiled: a variable, or the position of a unit.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Part {
    Var(Index),
    Unit(usize),
}

/// A unit whose parts are still to be compiled.
struct Outline<'a> {
    term: &'a Term,
    chain: Vec<&'a Term>,
    path: Vec<(Role, &'a Term)>,
}

struct Unit {
    /// The first closure of a chain, or the `Later` frame of an application, which its `Eval` frame
    /// follows.
    desc: Desc,
    captures: Arc<[Index]>,
}

/// Units that agree in this are the same, names included.
type Key = (Vec<Option<Name>>, Vec<(Role, Part)>);

struct Compiler {
    program: Program,
    shared: FxHashSet<NodeId>,
    units: Vec<Unit>,
    by_node: FxHashMap<NodeId, usize>,
    by_content: FxHashMap<Key, usize>,
    captures_left: usize,
}

/// The bytecode of a closed term, unless its flat closures would be too large.
pub(crate) fn compile(term: &Term) -> Option<Program> {
    enum Task<'a> {
        Enter(&'a Term),
        Finish(Outline<'a>),
    }
    let (shared, nodes) = survey(term);
    let mut compiler = Compiler {
        program: Program::new(),
        shared,
        units: Vec::new(),
        by_node: FxHashMap::default(),
        by_content: FxHashMap::default(),
        captures_left: CAPTURES + CAPTURES_PER_NODE * nodes,
    };
    let mut tasks = vec![Task::Enter(term)];
    while let Some(task) = tasks.pop() {
        match task {
            Task::Enter(s) if s.id().is_none_or(|id| compiler.by_node.contains_key(&id)) => {}
            Task::Enter(s) => {
                let outline = compiler.outline(s);
                let parts: Vec<&Term> = outline.path.iter().map(|&(_, part)| part).collect();
                tasks.push(Task::Finish(outline));
                tasks.extend(parts.into_iter().map(Task::Enter));
            }
            Task::Finish(outline) => compiler.finish(outline)?,
        }
    }
    let root = compiler.units[compiler.by_node[&term.id()?]].desc;
    let mut program = compiler.program;
    program.main = Desc(root.0 + 1);
    if term.is_abstraction() {
        let source = Source {
            term: term.clone(),
            captures: Arc::new([]),
        };
        program.main = program.describe_frame(0, Meaning::Eval(source));
        program.call(Operand::Static(root), &[]);
    }
    // Addresses are 32 bits wide, and a frame's descriptor leaves one of them to the collector.
    (program.code.len() < 1 << 30).then_some(program)
}

/// The nodes that have several parents and are too large to copy, and the number of all nodes.
fn survey(term: &Term) -> (FxHashSet<NodeId>, usize) {
    const SMALL: u64 = 8;
    let (mut seen, mut shared) = (FxHashSet::default(), FxHashSet::default());
    let (mut rest, mut nodes) = (vec![term], 0);
    while let Some(s) = rest.pop() {
        match (s.shared_id().filter(|&id| !seen.insert(id)), s.view()) {
            (Some(id), _) => shared.extend((s.size() > SMALL).then_some(id)),
            (None, View::Var(_)) => {}
            (None, View::Lam(body)) => rest.push(body),
            (None, View::App(f, a)) => rest.extend([f, a]),
        }
        nodes += 1;
    }
    (shared, nodes)
}

impl Compiler {
    fn outline<'a>(&self, term: &'a Term) -> Outline<'a> {
        let is_value = |s: &Term| !matches!(s.view(), View::App(..));
        let apart =
            |s: &Term| s.id() != term.id() && s.id().is_some_and(|id| self.shared.contains(&id));
        let (mut chain, mut path, mut s) = (Vec::new(), Vec::new(), term);
        while let (View::Lam(body), false) = (s.view(), apart(s)) {
            chain.push(s);
            s = body;
        }
        while let (View::App(f, a), false) = (s.view(), apart(s)) {
            let (frame, next) = match (is_value(f), is_value(a)) {
                (_, true) => ((Role::Arg, a), f),
                (true, false) => ((Role::Fun, f), a),
                (false, false) => ((Role::Later, a), f),
            };
            path.push(frame);
            s = next;
        }
        path.push((
            if is_value(s) {
                Role::Return
            } else {
                Role::Eval
            },
            s,
        ));
        Outline { term, chain, path }
    }

    fn finish(&mut self, outline: Outline<'_>) -> Option<()> {
        let part = |s: &Term| match s.view() {
            View::Var(n) => Some(Part::Var(n)),
            _ => Some(Part::Unit(self.by_node[&s.id()?])),
        };
        let path = outline.path.iter().map(|&(role, s)| Some((role, part(s)?)));
        let names = outline.chain.iter().map(|s| s.name().cloned()).collect();
        let key: Key = (names, path.collect::<Option<_>>()?);
        // Merging copies keeps call sites from seeing one function under many descriptors.
        let unit = match self.by_content.get(&key) {
            Some(&unit) => unit,
            None => {
                let unit = self.emit(&outline, &key.1)?;
                self.units.push(unit);
                self.by_content.insert(key, self.units.len() - 1);
                self.units.len() - 1
            }
        };
        self.by_node.insert(outline.term.id()?, unit);
        Some(())
    }

    fn emit(&mut self, outline: &Outline<'_>, path: &[(Role, Part)]) -> Option<Unit> {
        let mut used = Vec::new();
        for (_, part) in path {
            match *part {
                Part::Var(n) => used.push(n),
                Part::Unit(unit) => {
                    let captures = &self.units[unit].captures;
                    self.captures_left = self.captures_left.checked_sub(captures.len())?;
                    used.extend(captures.iter());
                }
            }
        }
        // Each variable is copied once at most; each part adds a descriptor, and perhaps a frame.
        let words = 2 * used.len() + 3 * path.len() + 4;
        self.program.slack = self.program.slack.max(words);
        used.sort();
        used.dedup();
        let binders = outline.chain.len() as u32;
        let (parameters, outer) = used.split_at(used.partition_point(|n| n.0 < binders));
        let captures: Arc<[Index]> = outer.iter().map(|n| Index(n.0 - binders)).collect();
        let (desc, inputs) = self.describe(outline, &captures, parameters);
        // The captures come first, then the parameters from the outermost, whose index is largest.
        let register = |n: Index| match outer.binary_search(&n) {
            Ok(position) => position as u32,
            Err(_) => (used.len() - 1 - parameters.partition_point(|&m| m < n)) as u32,
        };
        self.emit_path(path, inputs, |n| Operand::Register(register(n)));
        Some(Unit { desc, captures })
    }

    /// Adds a unit's descriptors. Returns the first, and the registers that are in use on entry.
    fn describe(
        &mut self,
        outline: &Outline<'_>,
        captures: &Arc<[Index]>,
        parameters: &[Index],
    ) -> (Desc, u32) {
        let source = |term: &Term| Source {
            term: term.clone(),
            captures: captures.clone(),
        };
        let first = Desc(self.program.infos.len() as u32);
        let mut fields = captures.len() as u32;
        if outline.chain.is_empty() {
            self.program
                .describe_frame(fields, Meaning::Later(source(outline.term)));
            self.program.push(Desc::FUN, &[Operand::Register(fields)]);
            self.program
                .describe_frame(fields, Meaning::Eval(source(outline.term)));
            return (first, fields + 1);
        }
        for (level, term) in (0..).zip(&outline.chain) {
            let arity = outline.chain.len() as u32 - level;
            let keeps = parameters.binary_search(&Index(arity - 1)).is_ok();
            let source = source(term);
            self.program
                .describe(fields, arity, keeps, Meaning::Closure { source, level });
            fields += u32::from(keeps);
        }
        (first, fields)
    }

    fn emit_path(
        &mut self,
        path: &[(Role, Part)],
        mut registers: u32,
        variable: impl Fn(Index) -> Operand,
    ) {
        let mut frames: Vec<(Desc, Vec<Operand>)> = Vec::new();
        let mut arguments = Vec::new();
        for &(role, part) in path {
            let (desc, mut operands) = match part {
                Part::Var(n) => (None, vec![variable(n)]),
                Part::Unit(unit) => {
                    let Unit { desc, captures } = &self.units[unit];
                    (Some(*desc), captures.iter().map(|&n| variable(n)).collect())
                }
            };
            match desc {
                Some(_) if matches!(role, Role::Later | Role::Eval) => {}
                Some(desc) if operands.is_empty() => operands.push(Operand::Static(desc)),
                Some(desc) => {
                    self.program.close(desc, &operands);
                    operands = vec![Operand::Register(registers)];
                    registers += 1;
                }
                None => {}
            }
            if !matches!(role, Role::Arg | Role::Return) {
                frames.extend(arguments.drain(..).map(|a| (Desc::ARG, vec![a])));
            }
            match (role, desc) {
                (Role::Arg | Role::Return, _) => arguments.push(operands[0]),
                (Role::Later, Some(desc)) => frames.push((desc, operands)),
                (Role::Eval, Some(desc)) => {
                    frames.push((Desc(desc.0 + 1), operands));
                    arguments.push(Operand::Static(Desc::HALT));
                }
                _ => frames.push((Desc::FUN, operands)),
            }
        }
        for (desc, fields) in &frames {
            self.program.push(*desc, fields);
        }
        let value = arguments
            .pop()
            .expect("a path ends in a value or in a frame that ignores one");
        self.program.call(value, &arguments);
    }
}
