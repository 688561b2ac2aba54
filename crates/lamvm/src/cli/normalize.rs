//! `lamvm normalize`.

use super::evaluate::Strategy;
use super::exit::{Exit, Failure};
use super::query::Query;

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    query: Query,
}

pub fn run(args: &Args) -> Result<Exit, Failure> {
    args.query.answer(Strategy::Normalize)
}
