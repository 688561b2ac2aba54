//! How an evaluation ended, as text, as JSON and as an exit code.

use super::console;
use super::costs::Costs;
use super::exit::Exit;
use super::output;
use super::readback::{Missing, Readback};
use lamvm::{DecodeError, Decoded, Diagnostic, OutputFormat, Runner, Status};
use serde::ser::{Error, SerializeMap};
use serde::{Serialize, Serializer};
use serde_json::value::RawValue;
use std::io::{self, Write};
use std::time::Duration;

/// The options that say how to show a report.
#[derive(clap::Args, Clone, Copy, Debug, Default)]
pub struct Style {
    /// Print one JSON object a result, on one line
    #[arg(long)]
    pub json: bool,

    /// Show steps, time and the machine's costs on standard error
    #[arg(long)]
    pub stats: bool,
}

pub struct Report {
    pub status: Status,
    pub costs: Costs,
    /// Lines for standard error.
    pub notes: Vec<String>,
    pub result: Readback,
}

impl Report {
    pub fn new(status: Status, runner: &Runner, elapsed: Duration) -> Report {
        Report {
            status,
            costs: Costs {
                beta: runner.beta(),
                tau: runner.tau(),
                elapsed,
                memory: runner.memory(),
                stats: runner.stats(),
            },
            notes: Vec::new(),
            result: Readback::default(),
        }
    }

    /// The report on a run that never began, if `error` is a limit that reading reached.
    pub fn unread(error: &Diagnostic) -> Option<Report> {
        let status = Status::from(error.stop()?);
        let flag = match status {
            Status::OutOfMemory => " (--max-memory)",
            _ => "",
        };
        Some(Report {
            status,
            costs: Costs::default(),
            notes: vec![format!("{}{flag}", error.message())],
            result: Readback::default(),
        })
    }

    /// Why the result that was asked for is missing, and the exit code that goes with it.
    pub fn shortfall(&self) -> Option<(Exit, String)> {
        const TOO_LARGE: &str = "the state is too large to show as a term";
        let message = match (&self.result.decoded, &self.result.text) {
            (Some((ty, Err(error @ DecodeError::Shape(_)))), _) => {
                let message = format!("the value does not decode as `{ty}`: {error}");
                return Some((Exit::Failed, message));
            }
            (Some((ty, Err(error))), _) => {
                let remedy = match (error, self.result.stopped) {
                    (DecodeError::OutOfFuel(_), _) => "a larger --fuel allows more",
                    (DecodeError::OutOfMemory, _) => "--max-memory",
                    (_, stopped) => stopped.unwrap_or(Status::TimedOut).name(),
                };
                format!("cannot decode as `{ty}`: {error} ({remedy})")
            }
            (None, Some(Err(Missing::TooLarge(format, size)))) => {
                let advice = match format {
                    OutputFormat::Named => "too many to print",
                    _ if output::is_language(*format) => "too many to print",
                    _ => "too many to print in this format; `--to named` keeps its sharing",
                };
                let at_least = if *size == u64::MAX { "at least " } else { "" };
                format!("the term has {at_least}{size} nodes, {advice}")
            }
            (None, Some(Err(Missing::Open(why)))) => return Some((Exit::Failed, why.clone())),
            (None, Some(Err(Missing::Limit(Status::OutOfMemory)))) => match self.status {
                Status::OutOfFuel => format!("{TOO_LARGE}; a larger --max-memory may show it"),
                status if !status.is_final() => TOO_LARGE.to_owned(),
                _ => "the term is too large to read back within --max-memory".to_owned(),
            },
            (None, Some(Err(Missing::Limit(why)))) => format!("the term was not read back: {why}"),
            _ => return None,
        };
        Some((self.result.stopped.map_or(Exit::Limit, Exit::from), message))
    }

    /// Writes the result to `out` and the rest to standard error, after `prefix`.
    pub fn show(&self, out: &mut impl Write, style: Style, prefix: &str) -> io::Result<Exit> {
        if style.json {
            serde_json::to_writer(&mut *out, self)?;
            writeln!(out)?;
        } else if let Some((_, Ok(decoded))) = &self.result.decoded {
            writeln!(out, "{decoded}")?;
        } else if let Some(Ok(text)) = &self.result.text {
            writeln!(out, "{}", text.trim_end())?;
        } else if let Some(bytes) = &self.result.bytes {
            out.write_all(bytes)?;
        }
        out.flush()?;

        let say = |line: &str| console::raw(format_args!("{prefix}{line}"));
        self.notes.iter().for_each(|note| say(note));
        let mut exit = Exit::from(self.status);
        if let Some((failure, message)) = self.shortfall() {
            // JSON has a way to say that a term is too large.
            let sized = style.json && self.result.decoded.is_none() && self.size().is_some();
            if self.status.is_final() && !sized {
                say(&format!("error: {message}"));
                exit = failure;
            } else {
                say(&format!("note: {message}"));
            }
        }
        if let Some(hint) = &self.result.hint {
            say(&format!("hint: {hint}"));
        }
        if style.stats {
            (self.costs.lines(self.status.name())).for_each(|line| say(&line));
        }
        Ok(exit)
    }

    /// Whether text output has a line for this report.
    pub fn has_answer(&self) -> bool {
        matches!(self.result.decoded, Some((_, Ok(_)))) || matches!(self.result.text, Some(Ok(_)))
    }

    /// The size of a term that was read back but not printed.
    fn size(&self) -> Option<u64> {
        match self.result.text {
            Some(Err(Missing::TooLarge(_, size))) => Some(size),
            _ => None,
        }
    }
}

impl Serialize for Report {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut object = serializer.serialize_map(None)?;
        object.serialize_entry("status", self.status.name())?;
        object.serialize_entry("beta", &self.costs.beta)?;
        if let Some(tau) = self.costs.tau {
            object.serialize_entry("tau", &tau)?;
        }
        if let Some(eta) = (self.costs.stats.iter()).find(|stat| stat.name == "eta_steps") {
            object.serialize_entry("eta", &eta.value)?;
        }
        match &self.result.text {
            Some(Ok(text)) => object.serialize_entry("term", text.trim_end())?,
            _ => {
                object.serialize_entry("term", &())?;
                object.serialize_entry("size", &self.size())?;
            }
        }
        match &self.result.decoded {
            Some((_, Ok(decoded))) => object.serialize_entry("decoded", &Json(decoded))?,
            Some((_, Err(error))) => object.serialize_entry("error", &error.to_string())?,
            None if let Some(Err(Missing::Open(message))) = &self.result.text => {
                object.serialize_entry("error", message)?;
            }
            None => {}
        }
        object.end()
    }
}

/// Decoded data as JSON. An option is an array of at most one element, so that options can nest.
struct Json<'a>(&'a Decoded);

impl Serialize for Json<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self.0 {
            Decoded::Bool(truth) => serializer.serialize_bool(*truth),
            Decoded::Number(number) => serializer.serialize_u64(*number),
            Decoded::BigNumber(digits) => (RawValue::from_string(digits.clone()))
                .map_err(S::Error::custom)?
                .serialize(serializer),
            Decoded::String(text) => serializer.serialize_str(text),
            Decoded::List(elements) => serializer.collect_seq(elements.iter().map(Json)),
            Decoded::Option(content) => serializer.collect_seq(content.as_deref().map(Json)),
            Decoded::Pair(first, second) => serializer.collect_seq([Json(first), Json(second)]),
            other => serializer.collect_str(other),
        }
    }
}
