//! `lamvm convert`.

use super::console;
use super::exit::{Exit, Failure};
use super::input::{self, Input};
use super::output::{self, Output};
use lamvm::{Diagnostic, Limits, OutputFormat, Reader, Source, TooLarge};
use serde_json::{Value, json};
use std::io::Write;

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    input: Input,

    #[command(flatten)]
    output: Output,

    /// Print one JSON object a term, with its text and its size
    #[arg(long)]
    json: bool,
}

enum Outcome {
    /// The text, and the size of the term.
    Printed(String, u64),
    Packed(Vec<u8>),
    TooLarge(TooLarge),
    /// It could not be read, or cannot be written in the format.
    Refused(Diagnostic),
}

pub fn run(args: &Args) -> Result<Exit, Failure> {
    let (reader, mut out) = (args.input.options.reader(), console::stdout());
    if args.input.each_line && !args.json {
        args.output.check_lines()?;
    }
    let mut exit = Exit::Success;
    let mut unlimited = Limits::default().with_max_memory(usize::MAX);
    for source in args.input.sources(&mut unlimited)? {
        let outcome = args.convert(&reader, &source);
        match &outcome {
            Outcome::Printed(..) => {}
            Outcome::Packed(bytes) => out.write_all(bytes)?,
            Outcome::Refused(error) => {
                input::report(error);
                exit = Exit::Failed;
            }
            Outcome::TooLarge(error) => {
                let limit = Failure::limit(error).report();
                exit = if exit == Exit::Success { limit } else { exit };
            }
        }
        if let Some(line) = args.line(outcome, source.line()) {
            writeln!(out, "{line}")?;
        }
    }
    out.flush()?;
    Ok(exit)
}

impl Args {
    fn convert(&self, reader: &Reader, source: &Source) -> Outcome {
        let program = match reader.read(source) {
            Ok(program) => program,
            Err(error) => return Outcome::Refused(error),
        };
        program.notes.iter().for_each(input::report);
        let (term, scope) = (program.term, program.scope);
        let printer = self.output.printer(program.format, &scope);
        let with_names = [OutputFormat::Named, OutputFormat::Latex, OutputFormat::Ski];
        let has_names =
            with_names.contains(&printer.format()) || output::is_language(printer.format());
        if !(term.is_closed() || scope.free().is_empty() || has_names) {
            let names: Vec<&str> = scope.free().iter().take(20).map(|name| &**name).collect();
            let order = format!("in this order: {:.200}", names.join(", "));
            console::note(format_args!("the free variables are numbered {order}"));
        }
        if printer.format() == OutputFormat::Blc8 && !self.json {
            return (printer.print_bytes(&term)).map_or_else(Outcome::TooLarge, Outcome::Packed);
        }
        match printer.print(&term) {
            Ok(text) => Outcome::Printed(text, term.size()),
            Err(error) if let Some(message) = output::open_term(&error, &scope) => {
                Outcome::Refused(Diagnostic::error(message))
            }
            Err(error) => Outcome::TooLarge(error),
        }
    }

    /// What goes to standard output. With `--each-line`, every line of input gets one.
    fn line(&self, outcome: Outcome, number: usize) -> Option<String> {
        let (each_line, comment) = (self.input.each_line, self.output.comment());
        let failed =
            |message: &str| each_line.then(|| format!("{comment} line {number}: error: {message}"));
        let object = |value: Value| Some(value.to_string());
        match (outcome, self.json) {
            (Outcome::Packed(_), _) => None,
            (Outcome::Printed(text, _), false) if each_line => Some(self.output.one_line(&text)),
            (Outcome::Printed(text, _), false) => Some(text),
            (Outcome::TooLarge(error), false) => failed(&error.to_string()),
            (Outcome::Refused(error), false) => failed(error.message()),
            (Outcome::Printed(text, size), true) => object(json!({"term": text, "size": size})),
            (Outcome::TooLarge(error), true) => object(json!({"term": null, "size": error.size})),
            (Outcome::Refused(error), true) => {
                object(json!({"status": "error", "line": number, "error": error.message()}))
                    .filter(|_| each_line)
            }
        }
    }
}
