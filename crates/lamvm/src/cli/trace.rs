//! `lamvm trace`.

use super::exit::{Exit, Failure};
use super::input::{self, Input};
use super::limits::LimitArgs;
use super::output::Output;
use super::run::{StrategyArgs, any_machine};
use super::watchdog::Watchdog;
use super::{console, units};
use clap::ColorChoice;
use lamvm::trace::{Format, Page, Trace, TraceError};
use lamvm::{Limits, Machine, Program, Source, Status, Strategy, Substitution};
use std::io;

#[derive(clap::Args)]
#[command(
    after_help = "Without --fuel, a trace stops after 1,000 β-steps or 20,000 transitions, and a \
                  web page after 200 β-steps. A program of more than 10,000 nodes gets fewer."
)]
pub struct Args {
    #[command(flatten)]
    input: Input,

    /// The machine; several, as in stack,closure,heap, run side by side in lockstep [default:
    /// closure; heap for a graph; the paper's three for a web page]
    #[arg(long, short, value_delimiter = ',', value_parser = any_machine())]
    machine: Vec<Machine>,

    /// Run the paper's three machines side by side
    #[arg(long, conflicts_with = "machine")]
    tower: bool,

    #[command(flatten)]
    order: StrategyArgs,

    /// How to write the trace
    #[arg(long, value_enum, default_value_t)]
    format: Format,

    /// Short for --format json
    #[arg(long, conflicts_with = "format")]
    json: bool,

    #[command(flatten)]
    output: Output,

    /// Show terms in full, not by the names of the definitions that they equal
    #[arg(long)]
    expand: bool,

    /// Show at most N items of each stack and N heap cells
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..=100_000))]
    items: Option<u32>,

    /// The columns that text may fill [default: the terminal's, or 200]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(40..))]
    width: Option<u16>,

    /// Whether to colour text
    #[arg(long, value_name = "WHEN", default_value_t)]
    color: ColorChoice,

    #[command(flatten)]
    limits: LimitArgs,
}

pub fn run(args: &Args) -> Result<Exit, Failure> {
    args.input.check_single()?;
    let mut limits = args.limits.limits();
    let (program, source) = args.input.read(&mut limits)?;
    let mut trace = for_terminal();
    (trace.machines, trace.tower) = (args.machine.clone(), args.tower);
    (trace.strategy, trace.eta) = (args.order.strategy, args.order.eta);
    trace.substitution = Some(args.input.options.substitution(program.format));
    trace.format = if args.json { Format::Json } else { args.format };
    (trace.notation, trace.expand) = (args.output.to, args.expand);
    trace.items = args.items.map(|items| items as usize);
    trace.width = args.width.or(trace.width);
    if args.color != ColorChoice::Auto {
        trace.color = args.color == ColorChoice::Always;
    }
    // A page is written only at the end, and is of no use in part.
    let _watchdog = (trace.format != Format::Html).then(|| Watchdog::for_output(&limits));
    show(&trace, &program, &source, &limits)
}

/// A trace with the width and the colours of standard output.
pub fn for_terminal() -> Trace {
    let mut trace = Trace::default();
    trace.width = terminal_size::terminal_size_of(io::stdout()).map(|(width, _)| width.0);
    trace.color = console::has_color(&io::stdout());
    trace
}

/// Writes the trace, and says why it ends if that is not at a value.
pub fn show(
    trace: &Trace,
    program: &Program,
    source: &Source,
    limits: &Limits,
) -> Result<Exit, Failure> {
    let traced = trace.write(program, source, limits, &mut console::stdout());
    let traced = traced.map_err(|error| match error {
        TraceError::Unsupported(why) => input::unsupported(&why, &program.scope).into(),
        TraceError::NoHeap => {
            Failure::usage("`--format dot` draws a heap, so it needs `--machine heap`")
        }
        TraceError::NoStacks(machine) => Failure::usage(format_args!(
            "`--format html` draws stacks, and `{machine}` shows none"
        )),
        TraceError::OnlyByValue(_) | TraceError::OnlyByName(_) | TraceError::Capture => {
            Failure::usage(error)
        }
        TraceError::TooLarge(what) => Failure::too_large(what),
        TraceError::Output(error) => error.into(),
        other => Failure::input(other),
    })?;
    let by_value = (trace.strategy).is_none_or(|strategy| strategy == Strategy::Value)
        && trace
            .machines
            .iter()
            .all(|machine| machine.strategy() == Strategy::Value);
    if by_value
        && trace.substitution == Some(Substitution::Simple)
        && let Some(capture) = lamvm::explain_capture(&program.term, traced.beta)
    {
        console::raw(format_args!("warning: {capture}"));
    }
    let after = |why: &str| format!("stopped after {}: {why}", units::steps(traced.beta));
    console::note(match (traced.status, traced.cap.map(units::count)) {
        (_, Some(cap)) if trace.format == Format::Html => {
            let bytes = units::bytes(Page::MAX_BYTES);
            after(&format!(
                "this page holds {cap} transitions or {bytes} of states"
            ))
        }
        (_, Some(cap)) => format!("stopped after {cap} transitions; `--fuel` lifts this limit"),
        (Status::Value, _) => return Ok(Exit::Success),
        (Status::Stuck, _) => after("the term is stuck on a free variable"),
        (Status::OutOfFuel, _) => after("the fuel is used up; `--fuel` gives more"),
        (Status::OutOfMemory, _) => after("the memory limit was reached; `--max-memory` raises it"),
        (Status::TimedOut, _) => after("the time is up"),
        _ => after("interrupted"),
    });
    Ok(traced.status.into())
}
