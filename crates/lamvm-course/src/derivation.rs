//! Reductions as a person writes them: names stay folded until a step needs their inside, and a binder is
//! renamed in a step of its own before it could capture.

use crate::contract::{Path, Places, along, as_redex, beta, child, eta, replace};
use crate::names::Names;
use crate::{Reducer, Strategy};
use lamvm_core::l::Side;
use lamvm_core::{Budget, Index, Name, OutOfMemory, Term, View};
use lamvm_syntax::{Excerpt, Numerals, OutputFormat, Printer, Program, Scope};
use std::ops::Range;

/// How a line follows from the one before.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Rule {
    /// It is the first.
    Start,
    /// By a β-step. Only these count.
    Beta,
    /// By an η-step.
    Eta,
    /// Binders are renamed, so that the next β-step captures nothing.
    Alpha,
    /// A name or a numeral is written out.
    Unfold,
    /// The result is given its name.
    Equals,
}

impl Rule {
    /// A word for it, such as `β` or `unfold`.
    pub fn label(self) -> &'static str {
        match self {
            Rule::Start => "start",
            Rule::Beta => "β",
            Rule::Eta => "η",
            Rule::Alpha => "α",
            Rule::Unfold => "unfold",
            Rule::Equals => "equals",
        }
    }
}

/// A line of a [`Derivation`], which can [show](Derivation::show) it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Line {
    /// How it follows from the one before.
    pub rule: Rule,
    /// The β-steps up to here.
    pub beta: u64,
    /// What was unfolded or renamed, as in `y ↦ y1`; or nothing.
    pub remark: String,
    pub(crate) term: Term,
    /// The redex that the next line has contracted.
    marked: Option<Path>,
    /// Whether it is the start, or a call of [`Derivation::contract`] began here.
    is_first: bool,
}

/// A step that the last line of a [`Derivation`] can take.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Redex {
    pub(crate) rule: Rule,
    pub(crate) path: Path,
}

impl Redex {
    /// [`Rule::Beta`], [`Rule::Eta`], or [`Rule::Unfold`] for a folded name.
    pub fn rule(&self) -> Rule {
        self.rule
    }
}

/// A reduction, line by line, by a strategy or by hand. Substitution never captures.
#[derive(Clone, Debug)]
pub struct Derivation {
    pub(crate) names: Names,
    scope: Scope,
    pub(crate) format: OutputFormat,
    printer: Printer,
    lines: Vec<Line>,
}

impl Derivation {
    /// Starts at a program, and shows terms with names.
    pub fn new(program: &Program) -> Derivation {
        Derivation::with(program, OutputFormat::Named, true, &Budget::unlimited())
            .expect("the budget is unlimited")
    }

    /// Starts at a program, within a budget. Names stay folded if `fold` is set and the format has names.
    #[doc(hidden)]
    pub fn with(
        program: &Program,
        format: OutputFormat,
        fold: bool,
        budget: &Budget,
    ) -> Result<Derivation, OutOfMemory> {
        let names = Names::of(program, fold && has_names(format));
        let term = names.fold(&program.term, true, budget)?;
        let scope = program.scope.clone();
        Ok(Derivation {
            scope,
            ..Derivation::at(names, term, format)
        })
    }

    pub(crate) fn at(names: Names, term: Term, format: OutputFormat) -> Derivation {
        Derivation {
            printer: names.printer(format),
            names,
            scope: Scope::default(),
            format,
            lines: vec![Line {
                rule: Rule::Start,
                beta: 0,
                remark: String::new(),
                term,
                marked: None,
                is_first: true,
            }],
        }
    }

    /// The lines so far. There is at least one.
    pub fn lines(&self) -> &[Line] {
        &self.lines
    }

    pub(crate) fn last(&self) -> &Line {
        self.lines.last().expect("there is a line")
    }

    /// Takes away all lines but the last, so that a long reduction can be written as it goes.
    pub fn drain(&mut self) -> Vec<Line> {
        self.lines.drain(..self.lines.len() - 1).collect()
    }

    /// The term of a line, with nothing folded.
    pub fn term(&self, line: &Line) -> Term {
        self.names.expand(&line.term)
    }

    /// About `max_nodes` nodes of a line, and the redex that the next line has contracted.
    pub fn show(&self, line: &Line, max_nodes: usize) -> Excerpt {
        self.show_by(&self.printer, line, max_nodes)
    }

    pub(crate) fn show_by(&self, printer: &Printer, line: &Line, max_nodes: usize) -> Excerpt {
        printer.excerpt(&line.term, max_nodes, line.marked.as_deref())
    }

    /// The redex that `strategy` contracts next. With `eta`, all η-redexes are contracted whenever it
    /// has none.
    ///
    /// # Errors
    /// If the search takes more than `max_memory` bytes.
    pub fn next(
        &self,
        strategy: Strategy,
        eta: bool,
        max_memory: usize,
    ) -> Result<Option<Redex>, OutOfMemory> {
        let (budget, term) = (Budget::new(max_memory), self.term(self.last()));
        let at = |rule| move |path| Redex { rule, path };
        let eta_redex = || {
            let is_redex = |s: &Term| crate::contract::eta(s).is_some();
            eta.then(|| Places::new(&term, true).find_path(is_redex))?
                .map(at(Rule::Eta))
        };
        if let Some(redex) = (self.last().rule == Rule::Eta).then(eta_redex).flatten() {
            return Ok(Some(redex));
        }
        Ok(Reducer::redex(&term, strategy, &budget)?
            .map(at(Rule::Beta))
            .or_else(eta_redex))
    }

    /// The β-redexes, the folded names and, with `eta`, the η-redexes of the last line, outermost first.
    /// Each has its bytes in what [`Derivation::show`] gives. If that leaves something out, there are none.
    pub fn redexes(&self, eta: bool, max_nodes: usize) -> Vec<(Redex, Range<usize>)> {
        let root = &self.last().term;
        if root.size() > max_nodes as u64 {
            return Vec::new();
        }
        let (mut places, mut found) = (Places::new(root, false), Vec::new());
        while let Some((s, depth)) = places.next() {
            let is_function = |f: &Term| match self.names.folded(f, depth) {
                Some(n) => self.names.definitions[&n].term.is_abstraction(),
                None => f.is_abstraction(),
            };
            let rule = match s.view() {
                View::App(function, _) if is_function(function) => Rule::Beta,
                _ if self.names.folded(s, depth).is_some() => Rule::Unfold,
                _ if eta && crate::contract::eta(s).is_some() => Rule::Eta,
                _ => continue,
            };
            let path = places.path.clone();
            let bytes = self.printer.excerpt(root, 2 * max_nodes, Some(&path)).redex;
            found.extend(bytes.map(|bytes| (Redex { rule, path }, bytes)));
        }
        found
    }

    fn push(&mut self, rule: Rule, term: Term, remark: String) {
        self.lines.push(Line {
            rule,
            beta: self.last().beta + u64::from(rule == Rule::Beta),
            remark,
            term,
            marked: None,
            is_first: false,
        });
    }

    /// Adds the line that contracts a redex of the last line, after those that unfold and rename what it
    /// needs. A redex of another line may do nothing.
    ///
    /// # Errors
    /// If that takes more than `max_memory` bytes. Then no line is added.
    pub fn contract(&mut self, redex: &Redex, max_memory: usize) -> Result<(), OutOfMemory> {
        let before = self.lines.len();
        let done = self.extend(redex, &Budget::new(max_memory));
        match (done, self.lines.get_mut(before)) {
            (Ok(true), Some(first)) => first.is_first = true,
            _ => self.lines.truncate(before),
        }
        done.map(drop)
    }

    /// Returns whether there is such a redex.
    fn extend(
        &mut self,
        Redex { rule, path }: &Redex,
        budget: &Budget,
    ) -> Result<bool, OutOfMemory> {
        let needed = [
            &path[..],
            &[Side::Function][..usize::from(*rule == Rule::Beta)],
        ]
        .concat();
        loop {
            let root = self.last().term.clone();
            let mut terms = along(&root, &needed);
            let end = terms.pop().expect("the root is among them");
            let depth = terms.iter().filter(|s| s.is_abstraction()).count() as u32;
            let Some(n) = self.names.folded(end, depth) else {
                break;
            };
            let body = self.names.body(n, budget)?.shift(depth);
            let name = self.names.names[n as usize].to_string();
            self.push(
                Rule::Unfold,
                replace(&root, &needed[..terms.len()], body),
                name,
            );
            if *rule == Rule::Unfold {
                return Ok(true);
            }
        }
        let is_redex = |s: &&Term| *rule != Rule::Beta || as_redex(s).is_some();
        if *rule == Rule::Unfold
            || !along(&self.last().term, path)
                .get(path.len())
                .is_some_and(is_redex)
        {
            return Ok(false);
        }
        if *rule == Rule::Beta && has_names(self.format) {
            let (term, renamed) = self.names.avoid_capture(&self.last().term, path, budget)?;
            let renamed: Vec<_> = renamed
                .iter()
                .map(|(old, new)| format!("{old} ↦ {new}"))
                .collect();
            if !renamed.is_empty() {
                self.push(Rule::Alpha, term, renamed.join(", "));
            }
        }
        let (at, root) = (self.lines.len() - 1, self.last().term.clone());
        let redex = along(&root, path)[path.len()];
        let contractum = match rule {
            Rule::Beta => Some(beta(redex, budget)?),
            _ => eta(redex),
        };
        let Some(contractum) = contractum else {
            return Ok(false);
        };
        self.push(*rule, replace(&root, path, contractum), String::new());
        budget.check()?;
        self.lines[at].marked = Some(path.clone());
        Ok(true)
    }

    /// Takes back the last call of [`Derivation::contract`], with the line that names its result.
    /// Returns whether there was one.
    pub fn undo(&mut self) -> bool {
        let is_start = |line: &Line| line.is_first;
        let Some(first) = self.lines.iter().rposition(is_start).filter(|&at| at > 0) else {
            return false;
        };
        self.lines.truncate(first);
        self.lines[first - 1].marked = None;
        true
    }

    /// Adds a line with the name or the numeral that the last one equals, if it is not that already.
    pub fn conclude(&mut self) {
        let last = self.last();
        let term = self.term(last);
        if self.names.definitions.is_empty() || last.term.id().is_none() || !term.is_closed() {
            return;
        }
        let binder = |s: &Term| s.name() == term.name();
        let defined = self
            .scope
            .name_of(&term)
            .filter(|name| !matches!(&***name, "main" | "it"));
        let defined = defined.and_then(|name| Some((name.clone(), self.scope.get(name)?.clone())));
        let numeral = self.numeral(&term);
        // Zero and false are the same term, and differ only in what they call their binders.
        let mut known: Vec<(Name, Term)> = numeral.into_iter().chain(defined).collect();
        known.sort_by_key(|(_, s)| !binder(s));
        if let Some((name, meaning)) = known.into_iter().next() {
            let existing = self.names.names.iter().position(|other| *other == name);
            let n = existing.map_or_else(|| self.names.define(name, meaning, None), |n| n as u32);
            self.printer = self.names.printer(self.format);
            self.push(Rule::Equals, Term::var(Index(n)), String::new());
        }
    }

    /// The numeral that `term` is, in a program that has numerals.
    fn numeral(&self, term: &Term) -> Option<(Name, Term)> {
        self.scope.numerals_written().first()?;
        let body = |s| child(child(s, Side::Function)?, Side::Function);
        let n = match self.scope.numerals() {
            Numerals::Church => term.size().checked_sub(3)? / 2,
            Numerals::Scott => term.size().checked_sub(3)? / 4,
            _ => {
                let cells = std::iter::successors(body(term), |s| body(child(s, Side::Argument)?));
                let bit = |s| body(child(child(s, Side::Function)?, Side::Argument)?);
                let bits = cells.map_while(bit).take(64).zip(0..);
                bits.map(|(bit, at)| u64::from(bit.bound() == 2) << at)
                    .sum()
            }
        };
        let numeral = (n <= 100_000 || self.scope.numerals() == Numerals::Binary)
            .then(|| self.scope.numerals().encode(n))??;
        let name = Name::from(n.to_string());
        (numeral == *term && self.scope.get(&name).is_none()).then_some((name, numeral))
    }
}

pub(crate) fn has_names(format: OutputFormat) -> bool {
    matches!(
        format,
        OutputFormat::Named
            | OutputFormat::Latex
            | OutputFormat::Ski
            | OutputFormat::Python
            | OutputFormat::JavaScript
            | OutputFormat::Scheme
    )
}
