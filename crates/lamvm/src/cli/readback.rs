//! Turns the state that a run stopped in into text and data, within the limits of that run.

use super::detach::detached;
use super::{hints, output};
use lamvm::{
    DecodeError, Decoded, Limits, OutputFormat, Printer, Runner, Scope, Status, Term, Type,
};
use std::time::Duration;

/// How long readback may go on when the run's own time is over.
const GRACE: Duration = Duration::from_secs(1);

/// What is wanted of the state.
pub struct Request {
    pub format: Option<OutputFormat>,
    pub decode_as: Option<Type>,
    pub hints: bool,
    pub scope: Scope,
}

/// Why a term was not printed.
#[derive(Clone, Debug)]
pub enum Missing {
    /// Its text would be too long in this format. It has this many nodes as a tree.
    TooLarge(OutputFormat, u64),
    /// The format takes only closed terms, as this message says.
    Open(String),
    /// Reading it back met this limit.
    Limit(Status),
}

/// What was got of the state. Whatever was not asked for is `None`.
#[derive(Default)]
pub struct Readback {
    pub term: Option<Term>,
    pub text: Option<Result<String, Missing>>,
    /// In place of the text, for packed bits.
    pub bytes: Option<Vec<u8>>,
    pub decoded: Option<(Type, Result<Decoded, DecodeError>)>,
    pub hint: Option<String>,
    /// The limit that cut readback or decoding short.
    pub stopped: Option<Status>,
}

/// The memory that readback may take, given the `used` bytes of the state.
///
/// A final term is the result, and gets the most. The term at a chosen fuel gets less, since the run
/// may be a runaway. At any other limit the term is shown only if it is small, so that the exit is quick.
fn budget(status: Status, used: usize, max_memory: usize) -> Option<usize> {
    const MIB: usize = 1 << 20;
    let room = max_memory.saturating_sub(used);
    let bytes = match status {
        Status::Value | Status::Stuck => room.max(max_memory / 4),
        Status::OutOfFuel => room.min(256 * MIB).max(max_memory / 8),
        // Even to find that a large state does not fit takes time and memory.
        _ if used > (max_memory / 4).clamp(MIB, 128 * MIB) => return None,
        _ => 0,
    };
    Some(bytes.max(MIB))
}

/// Whether printing `term` takes no more than about `bytes`. A term that was cheap to read back
/// can still be huge, because it may share the state's own nodes.
fn is_printable(term: &Term, format: OutputFormat, bytes: usize) -> bool {
    const TEXT_OF_A_NODE: usize = 8;
    const SHARING_OF_A_NODE: usize = 64;
    const PROGRAM_OF_A_NODE: usize = 96;
    const COMBINATORS_OF_A_NODE: usize = 512;
    if format == OutputFormat::Ski {
        return term.size() <= (bytes / COMBINATORS_OF_A_NODE) as u64;
    }
    let most = match format {
        OutputFormat::Named => bytes / SHARING_OF_A_NODE,
        _ if output::is_language(format) => bytes / PROGRAM_OF_A_NODE,
        _ => return term.size() <= (bytes / TEXT_OF_A_NODE) as u64,
    };
    term.size() <= most as u64 || term.distinct_nodes(most) < most
}

/// Neither readback nor printing can be paused, so they are [`detached`].
pub fn read_back(runner: Runner, status: Status, request: Request, mut limits: Limits) -> Readback {
    let budget = budget(status, runner.memory(), limits.max_memory);
    limits.timeout = match status {
        Status::TimedOut | Status::Interrupted | Status::OutOfMemory => Some(GRACE),
        _ => limits.timeout.map(|left| left.max(GRACE)),
    };
    let cut_short = |status| Readback {
        text: Some(Err(Missing::Limit(status))),
        stopped: Some(status),
        ..Readback::default()
    };
    let watch = limits.start();
    let work = move || {
        let serve = |bytes| request.serve(&runner, &limits.with_max_memory(bytes));
        (budget.map_or(cut_short(Status::OutOfMemory), serve), runner)
    };
    // The Ctrl-C that has ended the run does not end its readback at once.
    let must_stop = |waited| (watch.check()).filter(|&limit| limit != status || waited > GRACE);
    let mut readback = detached(work, must_stop).unwrap_or_else(cut_short);
    if let Some((_, Err(DecodeError::Stopped))) = readback.decoded {
        readback.stopped = watch.check();
    }
    readback
}

impl Request {
    fn serve(self, runner: &Runner, limits: &Limits) -> Readback {
        let mut readback = Readback::default();
        if let Some(ty) = self.decode_as {
            let decoded = runner.decode(&ty, limits);
            readback.decoded = Some((ty, decoded));
        }
        let Some(format) = self.format else {
            return readback;
        };
        let Ok(term) = runner.term_within(limits.max_memory) else {
            readback.text = Some(Err(Missing::Limit(Status::OutOfMemory)));
            return readback;
        };
        let printer = Printer::new(format, &self.scope);
        let too_large = Missing::TooLarge(format, term.size());
        readback.text = if !is_printable(&term, format, limits.max_memory) {
            Some(Err(too_large))
        } else if format == OutputFormat::Blc8 {
            readback.bytes = printer.print_bytes(&term).ok();
            readback.bytes.is_none().then_some(Err(too_large))
        } else {
            let missing =
                |error| output::open_term(&error, &self.scope).map_or(too_large, Missing::Open);
            Some(printer.print(&term).map_err(missing))
        };
        if self.hints {
            readback.hint = hints::hint(&term, &self.scope);
        }
        readback.term = Some(term);
        readback
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn more_memory_reads_back_a_larger_term_at_a_chosen_fuel() {
        const GIB: usize = 1 << 30;
        assert_eq!(budget(Status::OutOfFuel, 0, GIB), Some(GIB / 4));
        assert_eq!(budget(Status::OutOfFuel, 0, 3 * GIB), Some(3 * GIB / 8));
    }
}
