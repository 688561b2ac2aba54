//! The command line: one file a subcommand, and the parts that they share.

mod console;
mod convert;
mod exit;
mod input;
mod limits;
mod output;
mod units;

use clap::{Parser, Subcommand};
use exit::{Exit, Failure};
use std::process::ExitCode;

const EXIT_CODES: &str = "Exit codes: 0 value, 1 bad input or a failed check, 2 bad usage, \
    3 a limit was reached, 4 stuck, 130 interrupted.";

/// Runs pure λ-terms at native speed, with exact step counts.
#[derive(Parser)]
#[command(name = "lamvm", version, after_help = EXIT_CODES, max_term_width = 100)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Print a term in another format, without evaluating it
    Convert(convert::Args),
}

impl Command {
    fn run(&self) -> Result<Exit, Failure> {
        match self {
            Command::Convert(args) => convert::run(args),
        }
    }
}

/// Runs the command that the process was started with.
pub fn main() -> ExitCode {
    let exit = Cli::parse().command.run().unwrap_or_else(Failure::report);
    ExitCode::from(exit as u8)
}
