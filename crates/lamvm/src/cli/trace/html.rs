//! A trace as one web page, with the playground's viewer.

use crate::cli::exit::{Exit, Failure};
use crate::cli::{console, input, units};
use lamvm::{Limits, Machine, Runner, Status, Substitution};
use lamvm_core::machine::Level;
use lamvm_syntax::{Printer, Program, Source};
use lamvm_view::{Bounds, End, Lockstep, Page};
use std::io::Write;

/// Writes the page. A run that goes on beyond a full page counts as having reached a limit.
pub fn write(
    source: &Source,
    program: &Program,
    substitution: Substitution,
    machines: &[Machine],
    printer: &Printer,
    limits: &Limits,
    max_steps: u64,
) -> Result<Exit, Failure> {
    let level = |&machine: &Machine| {
        Runner::on(machine, &program.term, substitution)
            .map_err(|unsupported| input::unsupported(&unsupported, &program.scope))?;
        machine.level().ok_or_else(|| {
            let name = machine.name();
            Failure::usage(format_args!(
                "`--format html` draws stacks, and `{name}` shows none"
            ))
        })
    };
    let levels: Vec<Level> = machines.iter().map(level).collect::<Result<_, _>>()?;
    // The clock must take every τ-step, and should tell `var` from `lam`.
    let rank = |level: &&Level| [Level::L, Level::Tail, Level::Stack].map(|l| l != **level);
    let clock = levels.iter().max_by_key(rank).unwrap_or(&Level::L);
    let steps = max_steps.min(Page::MAX_STEPS);
    let bounds = Bounds {
        steps,
        fuel: limits.fuel.unwrap_or(u64::MAX),
        memory: limits.max_memory,
    };
    let run = Lockstep::new(&program.term, substitution, *clock, &levels, bounds)
        .map_err(|_| Failure::too_large("the compiled program"))?;

    let watch = limits.start();
    let page = Page::record(run, source, printer, &mut || watch.check().is_none());
    let mut out = console::stdout();
    out.write_all(page.html.as_bytes())?;
    out.flush()?;
    let status = match page.end {
        End::Value => Some(Status::Value),
        End::Stuck => Some(Status::Stuck),
        End::OutOfFuel => Some(Status::OutOfFuel),
        End::OutOfMemory => Some(Status::OutOfMemory),
        End::Cut => watch.check(),
    };
    let Some(status) = status else {
        console::note(format_args!(
            "stopped after {}: this page holds {} transitions or {} of states",
            units::steps(page.beta),
            units::count(steps),
            units::bytes(Page::MAX_BYTES),
        ));
        return Ok(Exit::Limit);
    };
    super::explain(status, page.beta);
    Ok(status.into())
}
