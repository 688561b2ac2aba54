//! Short views of large terms. What is left out or abbreviated becomes a free variable with a
//! label, and the small term that results is written like any other.

use super::Printer;
use super::walk::Walk;
use super::write::Writer;
use crate::OutputFormat;
use lamvm_core::l::Side;
use lamvm_core::{Index, Name, Term, View};
use std::collections::VecDeque;
use std::ops::Range;

/// Bounds the work, whatever the caller asks for.
const MAX_NODES: usize = 1_000_000;

/// The label of what is left out.
const GAP: usize = 0;

/// A short view of a term, for people to read.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Excerpt {
    /// One line, with `…` for what is left out.
    pub text: String,
    /// The bytes of the text that show the redex.
    pub redex: Option<Range<usize>>,
}

#[derive(Clone, Copy)]
struct Node<'a> {
    term: &'a Term,
    depth: u32,
    shown: Shown,
}

#[derive(Clone, Copy)]
enum Shown {
    Label(usize),
    /// The number of the first child; a second one follows it.
    Open(usize),
}

struct Outline<'a> {
    /// Each after its parent.
    nodes: Vec<Node<'a>>,
    labels: Vec<Name>,
}

impl Printer {
    /// One line that shows about `max_nodes` nodes of `term`, and where the subterm at the end of
    /// the path `redex` is in that line. The surroundings of the redex are shown first. The
    /// body of an abstraction counts as its [`Side::Function`].
    ///
    /// Bits, combinators and programming languages have no way to leave things out, so it gives
    /// de Bruijn indices for bits and names for the others.
    pub fn excerpt(&self, term: &Term, max_nodes: usize, redex: Option<&[Side]>) -> Excerpt {
        let max_nodes = max_nodes.clamp(3, MAX_NODES);
        let mut path = redex.filter(|path| descend(term, path).is_some());
        let mut root = term;
        if let Some(whole) = path.filter(|path| path.len() > max_nodes / 2) {
            // No binder is left out, since the names of variables depend on it.
            let mut sides = whole.iter();
            let above = std::iter::successors(Some(term), |s| descend(s, &[*sides.next()?]));
            let outside = above.take_while(|s| !s.is_abstraction()).count();
            let (outer, inner) = whole.split_at(outside.min(whole.len() - max_nodes / 4));
            (root, path) = (descend(term, outer).unwrap_or(term), Some(inner));
        }
        let mut outline = Outline {
            nodes: Vec::new(),
            labels: vec!["…".into()],
        };
        outline.grow(self, root, path, max_nodes);
        let small = outline.term(root.bound());

        let format = match self.format {
            OutputFormat::Blc | OutputFormat::Blc8 => OutputFormat::DeBruijn,
            OutputFormat::Ski
            | OutputFormat::Python
            | OutputFormat::JavaScript
            | OutputFormat::Scheme => OutputFormat::Named,
            format => format,
        };
        let mut writer = Writer::new(format, self.scope.free(), root.bound(), &outline.labels);
        let gap = if format == OutputFormat::Latex {
            "\\ldots"
        } else {
            "…"
        };
        let is_inner = !std::ptr::eq(root, term);
        if is_inner {
            writer.text.extend([gap, " ("]);
        }
        let is_whole = writer
            .write(
                Walk::new(&small),
                path.and_then(|path| descend(&small, path)),
            )
            .is_some();
        if is_inner || !is_whole {
            writer.text.extend([if is_whole { ") " } else { " " }, gap]);
        }
        Excerpt {
            text: writer.text,
            redex: writer.marked,
        }
    }
}

fn descend<'a>(term: &'a Term, path: &[Side]) -> Option<&'a Term> {
    path.iter()
        .try_fold(term, |term, side| match (term.view(), side) {
            (View::App(s, _) | View::Lam(s), Side::Function) => Some(s),
            (View::App(_, argument), Side::Argument) => Some(argument),
            _ => None,
        })
}

impl<'a> Outline<'a> {
    /// Opens nodes up to the budget: those on the path, then the others by how many arguments
    /// deep they are, so that what is shown of an application starts with its head.
    fn grow(&mut self, printer: &Printer, root: &'a Term, path: Option<&[Side]>, max_nodes: usize) {
        self.add(root, 0);
        let (mut focus, mut queue) = (0, VecDeque::new());
        for side in path.unwrap_or_default() {
            let function = self.open(focus);
            let is_argument = usize::from(*side == Side::Argument);
            if !self.nodes[focus].term.is_abstraction() {
                queue.push_front(function + 1 - is_argument);
            }
            focus = function + is_argument;
        }
        if path.is_some() && matches!(self.nodes[focus].term.view(), View::App(..)) {
            let function = self.open(focus);
            queue.push_front(function + 1);
            focus = function;
        }
        queue.push_front(focus);
        while let Some(at) = queue.pop_front() {
            let term = self.nodes[at].term;
            if printer.abbreviate
                && term.is_closed()
                && let Some(name) = printer.scope.label_of(term)
                && super::spelling::is_valid(name)
                && (at > 0 || term.is_abstraction())
            {
                self.nodes[at].shown = Shown::Label(self.label(name));
            } else if term.id().is_some() && self.nodes.len() < max_nodes {
                let first = self.open(at);
                queue.push_front(first);
                queue.extend(first + 1..self.nodes.len());
            }
        }
    }

    fn label(&mut self, name: &Name) -> usize {
        self.labels
            .iter()
            .position(|label| label == name)
            .unwrap_or_else(|| {
                self.labels.push(name.clone());
                self.labels.len() - 1
            })
    }

    fn add(&mut self, term: &'a Term, depth: u32) {
        self.nodes.push(Node {
            term,
            depth,
            shown: Shown::Label(GAP),
        });
    }

    /// Adds the children of a node, and returns the number of the first.
    fn open(&mut self, at: usize) -> usize {
        let (first, Node { term, depth, .. }) = (self.nodes.len(), self.nodes[at]);
        self.nodes[at].shown = Shown::Open(first);
        match term.view() {
            View::Var(_) => {}
            View::Lam(body) => self.add(body, depth + 1),
            View::App(function, argument) => {
                self.add(function, depth);
                self.add(argument, depth);
            }
        }
        first
    }

    fn term(&self, first_label: u32) -> Term {
        let mut terms = vec![Term::var(Index(0)); self.nodes.len()];
        for (at, node) in self.nodes.iter().enumerate().rev() {
            terms[at] = match (node.term.view(), node.shown) {
                (View::Var(n), _) => Term::var(n),
                (_, Shown::Label(label)) => {
                    Term::var(Index(node.depth + first_label + label as u32))
                }
                (View::Lam(_), Shown::Open(body)) => {
                    Term::named_lam(node.term.name().cloned(), terms[body].clone())
                }
                (View::App(..), Shown::Open(first)) => {
                    Term::app(terms[first].clone(), terms[first + 1].clone())
                }
            };
        }
        terms.swap_remove(0)
    }
}
