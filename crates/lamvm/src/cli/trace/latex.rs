//! A trace as a LaTeX document.

use super::Writer;
use super::lockstep::{Lockstep, Track};
use super::notation::{self, Part};
use crate::cli::exit::Failure;
use lamvm_syntax::{OutputFormat, Printer, Scope};
use std::io::{self, Write};

const PREAMBLE: &str = r"\documentclass{article}
\usepackage[landscape,margin=15mm]{geometry}
\usepackage{amsmath,amssymb,array,color,longtable}
\definecolor{redex}{rgb}{0.7,0.1,0.1}
\definecolor{garbage}{gray}{0.6}
\pagestyle{empty}
\begin{document}
\begin{longtable}{r l r >{\raggedright\arraybackslash}p{0.75\linewidth}}";

/// The characters of plain notation that a row may hold: about three lines.
const ROOM: usize = 400;

pub struct Latex {
    printer: Printer,
    items: usize,
}

impl Latex {
    /// De Bruijn terms stay as they are, and all others are set with names.
    pub fn new(printer: Printer, scope: &Scope, abbreviate: bool, items: Option<usize>) -> Latex {
        Latex {
            printer: match printer.format() {
                OutputFormat::DeBruijn | OutputFormat::DeBruijn1 => printer.abbreviate(false),
                _ => Printer::new(OutputFormat::Latex, scope).abbreviate(abbreviate),
            },
            items: items.unwrap_or(12),
        }
    }

    fn term(&self, run: &mut Lockstep) -> Result<String, Failure> {
        let current = run.current()?;
        let excerpt = (self.printer).excerpt(&current.term, ROOM / 3, current.redex.as_deref());
        let set = |text: &str| match self.printer.format() {
            OutputFormat::Latex => text.replace(r"\,", r"\,\allowbreak "),
            _ => math(text),
        };
        let Some(redex) = excerpt.redex else {
            return Ok(set(&excerpt.text));
        };
        let [before, marked, after] =
            [0..redex.start, redex.clone(), redex.end..excerpt.text.len()]
                .map(|range| set(&excerpt.text[range]));
        Ok(format!(
            r"{before}\begingroup\color{{redex}}{marked}\endgroup {after}"
        ))
    }
}

/// Sets the notation of states and of de Bruijn terms, which holds no text of the user's.
fn math(text: &str) -> String {
    let (mut set, mut chars) = (String::new(), text.chars().peekable());
    while let Some(c) = chars.next() {
        match c {
            'a'..='z' => {
                set.extend([r"\mathsf{", &c.to_string()]);
                set.extend(std::iter::from_fn(|| {
                    chars.next_if(char::is_ascii_lowercase)
                }));
                set.push('}');
            }
            ':' if chars.next_if_eq(&':').is_some() => set += r"\mathbin{::}",
            ':' => set += r"{:}",
            ' ' => set += r"\,\allowbreak ",
            '{' | '}' => set.extend(['\\', c]),
            'λ' => set += r"\lambda ",
            'τ' => set += r"\tau ",
            'β' => set += r"\beta ",
            '…' => set += r"\ldots ",
            '↦' => set += r"\mapsto ",
            '⟨' => set += r"\langle ",
            '⟩' => set += r"\rangle ",
            '↩' => set += r"{\hookleftarrow}",
            '‹' => set += r"\begingroup\color{garbage}",
            '›' => set += r"\endgroup ",
            _ => set.push(c),
        }
    }
    set
}

impl Writer for Latex {
    fn begin(&mut self, out: &mut dyn Write, run: &Lockstep) -> io::Result<()> {
        writeln!(out, "{PREAMBLE}")?;
        let Some(code) = run.tracks.iter().find_map(Track::code) else {
            return Ok(());
        };
        let commands = notation::code(code)
            .into_iter()
            .map(|c| format!("${{{}}}$", math(&c)));
        writeln!(
            out,
            r"& & $C$ & {} \\",
            commands.collect::<Vec<_>>().join("\\quad\n")
        )
    }

    fn state(&mut self, out: &mut dyn Write, run: &mut Lockstep) -> Result<(), Failure> {
        let (rule, term) = (math(&notation::rule(run.rule(), "start")), self.term(run)?);
        writeln!(out, "\\hline\n{} & ${rule}$ & & ${term}$ \\\\", run.step)?;
        for track in &run.tracks {
            let mut name = (run.tracks.len() > 1).then(|| track.machine.name());
            let fits = |part: &Part| part.line(str::to_owned).chars().count() <= ROOM;
            for part in notation::fitted(track, self.items, fits) {
                let line = math(&part.line(|garbage| format!("‹{garbage}›")));
                let name = name.take().unwrap_or_default();
                writeln!(out, r"& {name} & ${}$ & ${line}$ \\", part.name)?;
            }
        }
        Ok(())
    }

    fn end(&mut self, out: &mut dyn Write, _: &Lockstep) -> io::Result<()> {
        writeln!(out, "\\end{{longtable}}\n\\end{{document}}")
    }
}
