//! `lamvm run`.

use super::evaluate::Strategy;
use super::exit::{Exit, Failure};
use super::input::one_of;
use super::query::Query;
use lamvm::Machine;

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    machine: MachineArg,

    #[command(flatten)]
    query: Query,
}

#[derive(clap::Args)]
pub struct MachineArg {
    /// The machine to run on; all take the same β-steps
    #[arg(long, short, default_value_t, value_parser = one_of(Machine::ALL, Machine::name))]
    pub machine: Machine,
}

pub fn run(args: &Args) -> Result<Exit, Failure> {
    args.query.answer(Strategy::Reduce(args.machine.machine))
}
