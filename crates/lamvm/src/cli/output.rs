//! The format that terms are printed in, for every subcommand.

use super::exit::Failure;
use super::input::format_of;
use lamvm::{InputFormat, OutputFormat, Printer, Scope, TooLarge};

#[derive(clap::Args, Clone, Default)]
pub struct Output {
    /// The format to print terms in [default: that of the input]
    #[arg(long, value_name = "FORMAT", value_parser = format_of(OutputFormat::ALL, OutputFormat::name))]
    pub to: Option<OutputFormat>,
}

impl Output {
    /// The format that answers input in the format `from`.
    pub fn format(&self, from: InputFormat) -> OutputFormat {
        self.to.unwrap_or(from.output())
    }

    pub fn printer(&self, from: InputFormat, scope: &Scope) -> Printer {
        Printer::new(self.format(from), scope)
    }

    /// The format for a place that takes only text, such as JSON or a prompt.
    pub fn text_format(&self, from: InputFormat) -> OutputFormat {
        match self.format(from) {
            OutputFormat::Blc8 => OutputFormat::Blc,
            format => format,
        }
    }

    /// Refuses bytes where the output must have a line for each line of input.
    pub fn check_lines(&self) -> Result<(), Failure> {
        if self.to == Some(OutputFormat::Blc8) {
            return Err(Failure::usage(
                "packed bits have no lines for `--each-line`; `--to blc` writes them as characters",
            ));
        }
        Ok(())
    }

    /// The text of a term as one line among others, for `--each-line`.
    pub fn one_line(&self, text: &str) -> String {
        match self.to {
            Some(OutputFormat::Python) => text.replace('\n', "; "),
            // A bracket that starts the next line would go on with this one.
            Some(OutputFormat::JavaScript) => text.replace('\n', " ") + ";",
            _ => text.replace('\n', " "),
        }
    }

    /// What starts a comment, for a line of input that has no term to show.
    pub fn comment(&self) -> &'static str {
        match self.to {
            Some(OutputFormat::Python) => "#",
            Some(OutputFormat::JavaScript) => "//",
            Some(OutputFormat::Scheme) => ";",
            _ => "--",
        }
    }
}

/// Whether `format` is a programming language. Those have names, and give a repeated part once.
pub fn is_language(format: OutputFormat) -> bool {
    matches!(
        format,
        OutputFormat::Python | OutputFormat::JavaScript | OutputFormat::Scheme
    )
}

/// Says why a term was not printed, if that is for a free variable, which it calls by its name.
pub fn open_term(error: &TooLarge, scope: &Scope) -> Option<String> {
    let (index, format) = (error.free?, error.format);
    let Some(name) = scope.free().get(index.0 as usize) else {
        return Some(error.to_string());
    };
    let why = format!("only a closed term can be printed as {format}");
    Some(format!("the variable `{name}` is free, and {why}"))
}
