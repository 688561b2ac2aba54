//! A trace for people to read.

use super::Writer;
use super::lockstep::{Lockstep, Track};
use crate::cli::console;
use crate::cli::exit::Failure;
use anstyle::{AnsiColor, Style};
use clap::ColorChoice;
use lamvm_core::machine::Rule;
use lamvm_syntax::{Excerpt, Printer};
use lamvm_view::notation::{self, Part};
use std::io::{self, Write};
use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

/// The columns to the left of a term: the step and the rule.
const GUTTER: usize = 13;

const FAINT: Style = Style::new().dimmed();
const BETA: Style = AnsiColor::Yellow.on_default().bold();
const PART: Style = AnsiColor::Cyan.on_default();
const REDEX: Style = AnsiColor::Yellow.on_default().underline();

pub struct Text {
    printer: Printer,
    items: Option<usize>,
    /// The columns to the right of the gutter.
    room: usize,
    color: bool,
}

impl Text {
    pub fn new(
        printer: Printer,
        items: Option<usize>,
        width: Option<u16>,
        color: ColorChoice,
    ) -> Text {
        let terminal = || Some(terminal_size::terminal_size_of(io::stdout())?.0.0);
        Text {
            printer,
            items,
            room: usize::from(width.or_else(terminal).unwrap_or(200).max(40)) - GUTTER,
            color: match color {
                ColorChoice::Auto => console::has_color(&io::stdout()),
                choice => choice == ColorChoice::Always,
            },
        }
    }

    fn paint(&self, style: Style, text: &str) -> String {
        match self.color {
            true => format!("{style}{text}{style:#}"),
            false => text.to_owned(),
        }
    }

    fn labelled(&self, out: &mut dyn Write, name: &str, line: &str) -> io::Result<()> {
        let name = self.paint(PART, &format!("{name:>width$}", width = GUTTER - 2));
        writeln!(out, "{name}  {line}")
    }

    /// The step, the rule and the term. Without colour, the redex is marked when it is due.
    fn heading(&self, out: &mut dyn Write, run: &mut Lockstep) -> Result<(), Failure> {
        let (step, rule, is_due) = (run.step, run.rule(), run.is_at_redex());
        let current = run.current()?;
        let excerpt = |nodes| {
            self.printer
                .excerpt(&current.term, nodes, current.redex.as_deref())
        };
        let sizes = std::iter::successors(Some(self.room), |&n| (n > 3).then_some(n * 3 / 4));
        let fitting = || first_fitting(sizes.map(excerpt), |e| e.text.width() <= self.room);
        let Excerpt { text, redex, .. } = current.excerpt.get_or_init(fitting).clone();

        let style = if rule == Some(Rule::App) { BETA } else { FAINT };
        let rule = self.paint(style, &notation::rule(rule, "start"));
        let redex = redex.unwrap_or_default();
        let (before, marked, after) = (
            &text[..redex.start],
            &text[redex.clone()],
            &text[redex.end..],
        );
        writeln!(
            out,
            "{step:>5} {rule}  {before}{}{after}",
            self.paint(REDEX, marked)
        )?;
        if is_due && !self.color && !marked.is_empty() {
            let indent = GUTTER + before.width();
            writeln!(out, "{:indent$}{}", "", "^".repeat(marked.width()))?;
        }
        Ok(())
    }

    /// A line for each part, each as detailed as its line has room for.
    fn alone(&self, out: &mut dyn Write, track: &Track) -> io::Result<()> {
        let fits = |part: &Part| part.line(str::to_owned).width() <= self.room;
        for part in notation::fitted(
            |detail| track.snapshot(detail),
            1..=self.items.unwrap_or(16),
            fits,
        ) {
            let line = match fits(&part) {
                true => part.line(|garbage| self.paint(FAINT, garbage)),
                false => clip(&part.line(str::to_owned), self.room),
            };
            self.labelled(out, part.name, &line)?;
        }
        Ok(())
    }

    /// A column for each machine, and in it a line for each entry.
    fn side_by_side(&self, out: &mut dyn Write, tracks: &[&Track], step: u64) -> io::Result<()> {
        const INDENT: usize = 6;
        let items = self.items.unwrap_or(4);
        let width = ((self.room + GUTTER - INDENT) / tracks.len())
            .saturating_sub(2)
            .max(12);
        let pad = |text: &str, width: usize| {
            let text = clip(text, width);
            format!("{text}{:1$}", "", width - text.width())
        };
        let column = |track: &&Track| {
            let rule = notation::rule(track.fired, if step == 0 { "start" } else { "waits" });
            let mut lines =
                vec![self.paint(FAINT, &pad(&format!("{}: {rule}", track.machine), width))];
            let fits = |part: &Part| {
                part.entries
                    .iter()
                    .all(|entry| entry.0.width() <= width - 2)
            };
            for mut part in notation::fitted(|detail| track.snapshot(detail), items..=items, fits) {
                part.entries
                    .extend(notation::more(part.hidden).map(|more| (more, true)));
                if part.entries.is_empty() {
                    part.entries.push(("[]".to_owned(), false));
                }
                for (i, (entry, is_faint)) in part.entries.iter().enumerate() {
                    let name = self.paint(PART, if i == 0 { part.name } else { " " });
                    let style = if *is_faint { FAINT } else { Style::new() };
                    lines.push(format!(
                        "{name} {}",
                        self.paint(style, &pad(entry, width - 2))
                    ));
                }
            }
            lines
        };
        let columns: Vec<Vec<String>> = tracks.iter().map(column).collect();
        let blank = " ".repeat(width);
        for row in 0..columns.iter().map(Vec::len).max().unwrap_or(0) {
            let cells = columns
                .iter()
                .map(|lines| lines.get(row).unwrap_or(&blank).as_str());
            let line = format!("{:INDENT$}{}", "", cells.collect::<Vec<_>>().join("  "));
            writeln!(out, "{}", line.trim_end())?;
        }
        writeln!(out)
    }
}

impl Writer for Text {
    fn begin(&mut self, out: &mut dyn Write, run: &Lockstep) -> io::Result<()> {
        let Some(code) = run.tracks.iter().find_map(Track::code) else {
            return Ok(());
        };
        let commands = notation::code(code);
        let width = commands
            .iter()
            .map(|command| command.width())
            .max()
            .unwrap_or(0)
            + 2;
        for (i, row) in commands
            .chunks((self.room.min(100) / width).max(1))
            .enumerate()
        {
            let row: Vec<String> = row
                .iter()
                .map(|command| format!("{command:width$}"))
                .collect();
            self.labelled(out, if i == 0 { "C" } else { "" }, row.concat().trim_end())?;
        }
        writeln!(out)
    }

    fn state(&mut self, out: &mut dyn Write, run: &mut Lockstep) -> Result<(), Failure> {
        self.heading(out, run)?;
        let shown: Vec<&Track> = run
            .tracks
            .iter()
            .filter(|track| track.has_stacks())
            .collect();
        match shown.as_slice() {
            [] => {}
            [track] => self.alone(out, track)?,
            tracks => self.side_by_side(out, tracks, run.step)?,
        }
        Ok(())
    }
}

/// The first choice that fits, or else the last.
fn first_fitting<T>(choices: impl Iterator<Item = T>, fits: impl Fn(&T) -> bool) -> T {
    let mut choices = choices.peekable();
    loop {
        let choice = choices.next().expect("there is a choice");
        if fits(&choice) || choices.peek().is_none() {
            return choice;
        }
    }
}

fn clip(text: &str, width: usize) -> String {
    if text.width() <= width {
        return text.to_owned();
    }
    let mut used = 0;
    let fitting = text.chars().take_while(|c| {
        used += c.width().unwrap_or(0);
        used < width
    });
    fitting.chain(['…']).collect()
}
