//! The programs of benches/workloads, against the same closures elsewhere and against native data.

use super::measure::{Expect, Sample, Trial};
use super::peers::Peer;
use super::{Bench, page};
use anyhow::{Context, Result};
use lamvm_syntax::Program;
use serde::Deserialize;
use serde_json::json;
use std::collections::BTreeMap;
use std::fs;
use std::path::PathBuf;

#[derive(Deserialize)]
struct Answer {
    beta: u64,
    bits: String,
    term: String,
}

struct Workload {
    name: String,
    answer: Answer,
}

fn folder() -> PathBuf {
    crate::root().join("benches/workloads")
}

fn listed(bench: &Bench, list: &str) -> Result<Vec<Workload>> {
    let path = folder().join(list);
    let text = fs::read_to_string(&path).with_context(|| path.display().to_string())?;
    let answers: BTreeMap<String, Answer> = serde_json::from_str(&text)?;
    let wanted = (answers.into_iter()).filter(|(name, _)| bench.wants_row(name));
    Ok(wanted
        .map(|(name, answer)| Workload { name, answer })
        .collect())
}

impl Workload {
    fn file(&self) -> PathBuf {
        folder().join(format!("{}.lam", self.name))
    }

    fn program(&self) -> Result<Program> {
        Ok(lamvm_syntax::read(&fs::read_to_string(self.file())?)?)
    }

    fn on(&self, bench: &Bench, machine: &'static str) -> Trial {
        let Answer { beta, term, .. } = &self.answer;
        let expect = Expect::Members(json!({"status": "value", "beta": beta, "term": term}));
        bench.run_file(machine, &self.file(), &[], expect)
    }
}

/// The samples of one workload, by engine. An engine that was left out or failed has none.
struct Row {
    name: String,
    samples: BTreeMap<&'static str, Sample>,
}

impl Row {
    fn measure(bench: &Bench, name: &str, trials: &[Trial]) -> Result<Row> {
        let samples = trials.iter().zip(bench.race(name, trials)?);
        Ok(Row {
            name: name.to_owned(),
            samples: (samples.filter_map(|(trial, s)| Some((trial.engine, s?)))).collect(),
        })
    }

    /// The least `figure` among the engines.
    fn best(&self, engines: &[&str], figure: fn(&Sample) -> f64) -> Option<f64> {
        let samples = engines.iter().filter_map(|name| self.samples.get(name));
        samples.map(figure).reduce(f64::min)
    }
}

/// A column that divides the best figure of some engines by the best of others.
struct Quotient(
    &'static str,
    &'static [&'static str],
    &'static [&'static str],
);

const COMPILERS: &[&str] = &["chez", "ocamlopt"];

/// What a table shows: its corner, and the figure that it takes from a sample, as a number and text.
struct Figure(
    &'static str,
    fn(&Sample) -> f64,
    fn(Option<&Sample>) -> String,
);

const TIME: Figure = Figure("Seconds", |sample| sample.seconds, page::seconds);
const MEMORY: Figure = Figure("Peak MiB", |sample| sample.memory, page::memory);

fn table(
    rows: &[Row],
    engines: &[(&str, &str)],
    Figure(corner, figure, cell): Figure,
    quotients: &[Quotient],
) -> String {
    let quotient = |row: &Row, Quotient(_, above, below): &Quotient| {
        Some(row.best(above, figure)? / row.best(below, figure)?)
    };
    let mut header = vec![corner.to_owned()];
    header.extend(engines.iter().map(|(_, title)| title.to_string()));
    header.extend(quotients.iter().map(|q| q.0.to_owned()));

    let mut lines = Vec::new();
    for row in rows {
        let mut line = vec![row.name.clone()];
        line.extend(engines.iter().map(|(name, _)| cell(row.samples.get(name))));
        line.extend(quotients.iter().map(|q| page::ratio(quotient(row, q))));
        lines.push(line);
    }
    let mut means = vec!["geometric mean".to_owned()];
    means.resize(1 + engines.len(), String::new());
    means.extend(quotients.iter().map(|q| {
        let column: Vec<_> = rows.iter().map(|row| quotient(row, q)).collect();
        page::ratio(page::geometric_mean(&column))
    }));
    lines.push(means);
    page::table(&header, &lines)
}

/// The tables of time and memory for the workloads in `list`.
pub fn against_peers(bench: &Bench, list: &str) -> Result<String> {
    let peers = bench.peers().map(|peer| peer.start(&bench.cache));
    let peers = peers.collect::<Result<Vec<_>>>()?;
    let mut rows = Vec::new();
    for workload in listed(bench, list)? {
        let program = workload.program()?;
        let mut trials: Vec<Trial> = bench.machines().map(|m| workload.on(bench, m)).collect();
        for peer in &peers {
            trials.push(peer.term(&program.term, &workload.answer.bits)?);
        }
        rows.push(Row::measure(bench, &workload.name, &trials)?);
    }
    let engines: Vec<_> = (bench.machines().map(|name| (name, name)))
        .chain(peers.iter().map(|p| (p.peer.name(), p.peer.title())))
        .collect();
    let speeds = [
        Quotient("faster compiler ÷ auto", COMPILERS, &["auto"]),
        Quotient("bytecode ÷ vm", &["ocamlrun"], &["vm"]),
    ];
    let sizes = [Quotient("auto ÷ leaner compiler", &["auto"], COMPILERS)];
    Ok(table(&rows, &engines, TIME, &speeds) + "\n" + &table(&rows, &engines, MEMORY, &sizes))
}

/// The table for the workloads that benches/peers has in OCaml with native data types.
pub fn against_native(bench: &Bench) -> Result<String> {
    if !bench.wants_engine(Peer::Ocamlopt.name()) {
        return Ok(String::new());
    }
    let ocaml = Peer::Ocamlopt.start(&bench.cache)?;
    let peer = |name: &str| crate::root().join(format!("benches/peers/{name}.ml"));
    let data = fs::read_to_string(peer("data"))?;
    let mut rows = Vec::new();
    for workload in listed(bench, "expected.json")? {
        if peer(&workload.name).exists() {
            let source = data.clone() + &fs::read_to_string(peer(&workload.name))?;
            let native = ocaml.source(&source, &workload.answer.bits)?;
            let trials = [workload.on(bench, "auto"), native];
            rows.push(Row::measure(bench, &workload.name, &trials)?);
        }
    }
    let engines = [("auto", "auto"), ("ocamlopt", "ocamlopt, native data")];
    let slowdown = [Quotient("auto ÷ native", &["auto"], &["ocamlopt"])];
    Ok(table(&rows, &engines, TIME, &slowdown))
}
