//! The format that terms are printed in, for every subcommand.

use super::input::one_of;
use lamvm_syntax::{InputFormat, OutputFormat, Printer, Scope};

#[derive(clap::Args, Clone, Default)]
pub struct Output {
    /// The format to print terms in [default: that of the input]
    #[arg(long, value_name = "FORMAT", value_parser = one_of(OutputFormat::ALL, OutputFormat::name))]
    to: Option<OutputFormat>,
}

impl Output {
    /// The format that answers input in the format `from`.
    pub fn format(&self, from: InputFormat) -> OutputFormat {
        self.to.unwrap_or(from.output())
    }

    pub fn printer(&self, from: InputFormat, scope: &Scope) -> Printer {
        Printer::new(self.format(from), scope)
    }
}
