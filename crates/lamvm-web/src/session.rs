//! A program that is being stepped through.

use crate::MAX_MEMORY;
use crate::setup::{Loaded, Setup, describe, problem};
use lamvm::trace::{Bounds, Lockstep};
use lamvm::{Diagnostic, Level, Substitution};
use serde_json::{Value, json};
use wasm_bindgen::prelude::wasm_bindgen;

const BOUNDS: Bounds = Bounds {
    steps: 1_000_000,
    fuel: u64::MAX,
    memory: MAX_MEMORY,
};

/// The machines on one program with the notes about it, or the reason that there are none.
#[wasm_bindgen]
pub struct Session(Result<(Loaded, Lockstep, Value), Diagnostic>);

#[wasm_bindgen]
impl Session {
    /// Reads the program of a `Setup` and starts its machines.
    #[wasm_bindgen(constructor)]
    pub fn new(setup: &str) -> Session {
        Session(start(setup))
    }

    /// Moves to a `Target`, and gives the step reached.
    ///
    /// # Errors
    /// If `target` is no `Target`.
    pub fn seek(&mut self, target: &str) -> Result<f64, String> {
        let target = serde_json::from_str(target).map_err(|error| error.to_string())?;
        Ok((self.0.as_mut()).map_or(0, |(_, run, _)| run.seek(target)) as f64)
    }

    /// The `Stepped` for the present step. With `meanings`, values come with their terms.
    pub fn view(&mut self, meanings: bool) -> String {
        match &mut self.0 {
            Err(error) => json!({ "problems": [describe(error)] }),
            Ok((loaded, run, problems)) => json!({
                "problems": problems,
                "view": {
                    "frame": run.frame(&loaded.printer, meanings),
                    "timeline": run.timeline(),
                },
            }),
        }
        .to_string()
    }
}

fn start(setup: &str) -> Result<(Loaded, Lockstep, Value), Diagnostic> {
    let setup = Setup::from_json(setup)?;
    let loaded = setup.load()?;
    let (term, substitution) = (&loaded.program.term, loaded.substitution);
    let machines = setup.machines.iter().map(|name| Level::from_name(name));
    let machines: Vec<Level> = machines.flatten().collect();
    // The clock does not depend on which of L's machines are shown, so neither do the steps' numbers.
    let clock = match term.is_closed() || Level::Closure.takes_open_terms(substitution) {
        _ if setup.is_by_name() => Level::Krivine,
        true => Level::Closure,
        false => Level::Stack,
    };
    let run = Lockstep::new(term, substitution, clock, &machines, BOUNDS).map_err(problem)?;
    let may_capture = substitution == Substitution::Simple && !setup.is_by_name();
    let capture = may_capture
        .then(|| lamvm::explain_capture(term, BOUNDS.steps))
        .flatten();
    let capture = capture.as_deref().and_then(|sentence| sentence.split_once("; ")).map(
        |(message, help)| json!({ "severity": "warning", "message": message, "help": [help], "place": null }),
    );
    let problems = loaded
        .program
        .notes
        .iter()
        .map(describe)
        .chain(capture)
        .collect();
    Ok((loaded, run, problems))
}
