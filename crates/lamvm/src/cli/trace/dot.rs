//! The last state of the heap machine as a Graphviz graph.

use super::Writer;
use super::lockstep::Lockstep;
use crate::cli::exit::Failure;
use lamvm::{Machine, Term};
use lamvm_core::snapshot::{Detail, Heap, Item, Stack};
use lamvm_syntax::Printer;
use lamvm_view::notation;
use std::io::{self, Write};

const HEAD: &str = r#"digraph heap {
  rankdir=LR; labelloc=b; fontname="Helvetica"; fontsize=10;
  label="solid: the rest of an environment    dashed: a closure's environment    grey: garbage";
  node [shape=box, fontname="Helvetica", fontsize=11];
  cell0 [label="0: []", shape=plaintext];"#;

pub struct Dot {
    printer: Printer,
    items: Option<usize>,
}

impl Dot {
    pub fn new(printer: Printer, items: Option<usize>) -> Dot {
        Dot { printer, items }
    }
}

/// The text of a label, in which only our own `\n` means anything to Graphviz.
fn label(prefix: &str, item: &Item) -> String {
    let term = item.term.as_deref().map(|term| {
        let term = term
            .replace('\\', r"\\")
            .replace('"', "\\\"")
            .replace('&', "&amp;");
        format!(r"\n{term}")
    });
    format!(
        "{prefix}{}{}",
        notation::item(item),
        term.unwrap_or_default()
    )
}

struct Graph<'a> {
    out: &'a mut dyn Write,
    /// The cells up to this address are one node.
    older: u32,
}

impl Graph<'_> {
    fn edge(&mut self, from: &str, to: u32, style: &str) -> io::Result<()> {
        match to {
            1.. if to <= self.older => writeln!(self.out, "  {from} -> older [{style}];"),
            _ => writeln!(self.out, "  {from} -> cell{to} [{style}];"),
        }
    }

    /// An edge to the empty environment would only clutter the picture.
    fn environment(&mut self, from: &str, item: &Item, color: &str) -> io::Result<()> {
        match item.address {
            Some((_, a @ 1..)) => self.edge(from, a, &format!("style=dashed, color={color}")),
            _ => Ok(()),
        }
    }

    fn stack(&mut self, stack: &Stack) -> io::Result<()> {
        let (name, contents) = (stack.name, &stack.contents);
        writeln!(self.out, "  subgraph cluster_{name} {{")?;
        writeln!(
            self.out,
            "    label=\"{name}: {}\"; labelloc=t; node [style=rounded];",
            stack.title
        )?;
        for (i, item) in contents.items.iter().enumerate() {
            let label = label(&format!("{name}[{i}] = "), item);
            writeln!(self.out, "    {name}{i} [label=\"{label}\"];")?;
        }
        let rest = notation::more(contents.hidden);
        if let Some(rest) = rest.or(contents.items.is_empty().then(|| "[]".to_owned())) {
            writeln!(
                self.out,
                "    {name}rest [label=\"{rest}\", shape=plaintext];"
            )?;
        }
        writeln!(self.out, "  }}")?;
        let mut items = contents.items.iter().enumerate();
        items.try_for_each(|(i, item)| self.environment(&format!("{name}{i}"), item, "black"))
    }

    fn heap(&mut self, heap: &Heap) -> io::Result<()> {
        if self.older > 0 {
            writeln!(
                self.out,
                "  older [label=\"cells 1 to {}\", shape=box3d];",
                self.older
            )?;
        }
        for cell in &heap.cells {
            let node = format!("cell{}", cell.address);
            let color = if cell.live { "black" } else { "gray60" };
            let label = label(&format!("{}: ", cell.address), &cell.value);
            writeln!(
                self.out,
                "  {node} [label=\"{label}\", color={color}, fontcolor={color}];"
            )?;
            self.edge(&node, cell.rest, &format!("color={color}"))?;
            self.environment(&node, &cell.value, color)?;
        }
        Ok(())
    }
}

impl Writer for Dot {
    fn state(&mut self, _: &mut dyn Write, _: &mut Lockstep) -> Result<(), Failure> {
        Ok(())
    }

    fn end(&mut self, out: &mut dyn Write, run: &Lockstep) -> io::Result<()> {
        let print = |term: &Term| self.printer.excerpt(term, 16, None).text;
        let mut detail = Detail::default();
        (detail.items, detail.cells) = (self.items.unwrap_or(16), self.items.unwrap_or(100));
        detail.print = Some(&print);
        let track = run
            .tracks
            .iter()
            .find(|track| track.machine == Machine::Heap);
        let snapshot = track
            .expect("a graph needs the heap machine")
            .snapshot(&detail);
        let heap = snapshot.heap.expect("the heap machine has a heap");

        writeln!(out, "{HEAD}")?;
        let older = (heap.size - heap.cells.len()) as u32;
        let mut graph = Graph { out, older };
        snapshot
            .stacks
            .iter()
            .try_for_each(|stack| graph.stack(stack))?;
        graph.heap(&heap)?;
        writeln!(out, "}}")
    }
}
