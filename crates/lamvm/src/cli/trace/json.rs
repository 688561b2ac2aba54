//! A trace as JSON lines.

use super::Writer;
use super::lockstep::Lockstep;
use crate::cli::exit::Failure;
use lamvm_core::machine::Rule;
use lamvm_core::snapshot::{Detail, Snapshot};
use lamvm_syntax::Printer;
use serde::Serialize;
use std::collections::BTreeMap;
use std::io::{self, Write};

/// The nodes of the largest term that a line holds.
const MAX_NODES: u64 = 1_000_000;

pub struct Json {
    printer: Printer,
    detail: Detail<'static>,
}

#[derive(Serialize)]
struct Line {
    step: u64,
    rule: Option<Rule>,
    beta: u64,
    state: State,
    #[serde(skip_serializing_if = "Option::is_none")]
    rules: Option<BTreeMap<&'static str, Option<Rule>>>,
    term: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    size: Option<u64>,
}

#[derive(Serialize)]
#[serde(untagged)]
enum State {
    One(Snapshot),
    Several(BTreeMap<&'static str, Snapshot>),
}

impl Json {
    pub fn new(printer: Printer, items: Option<usize>) -> Json {
        let mut detail = Detail::default();
        (detail.items, detail.cells) = (items.unwrap_or(64), items.unwrap_or(64));
        (detail.nested, detail.commands) = (32, 256);
        Json { printer, detail }
    }
}

impl Writer for Json {
    fn state(&mut self, out: &mut dyn Write, run: &mut Lockstep) -> Result<(), Failure> {
        let term = &run.current()?.term;
        let size = term.size();
        let term = (size <= MAX_NODES)
            .then(|| self.printer.print(term).ok())
            .flatten();
        let named = || run.tracks.iter().map(|track| (track.machine.name(), track));
        let (state, rules) = match run.tracks.as_slice() {
            [track] => (State::One(track.snapshot(&self.detail)), None),
            _ => (
                State::Several(
                    named()
                        .map(|(name, t)| (name, t.snapshot(&self.detail)))
                        .collect(),
                ),
                Some(named().map(|(name, track)| (name, track.fired)).collect()),
            ),
        };
        let line = Line {
            step: run.step,
            rule: run.rule(),
            beta: run.beta(),
            state,
            rules,
            size: term.is_none().then_some(size),
            term,
        };
        serde_json::to_writer(&mut *out, &line).map_err(io::Error::from)?;
        Ok(writeln!(out)?)
    }
}
