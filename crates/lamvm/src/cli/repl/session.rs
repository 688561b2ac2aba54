//! The definitions and settings that last from one entry to the next.

use super::commands::{refuse, say};
use super::{Args, Refusal};
use crate::cli::evaluate::{Job, Strategy};
use crate::cli::report::{Report, Style};
use crate::cli::{console, input};
use lamvm::{Limits, Machine, Status, Term, Type};
use lamvm_syntax::{Diagnostic, Entry, InputFormat, Printer, Reader, Scope, Source};
use std::io::{self, IsTerminal};
use std::path::Path;

/// The name of the last result.
const IT: &str = "it";

/// The nodes shown of a term in a list of many.
const EXCERPT: usize = 200;

pub struct Session<'a> {
    args: &'a Args,
    reader: Reader,
    /// The format of the last term that was typed, which `it` is shown in.
    format: InputFormat,
    pub machine: Machine,
    pub limits: Limits,
    pub style: Style,
}

impl<'a> Session<'a> {
    pub fn new(args: &'a Args) -> Self {
        Session {
            args,
            reader: args.options.reader(),
            format: InputFormat::Named,
            machine: args.machine.machine,
            limits: args.limits.limits(),
            style: Style::default(),
        }
    }

    pub fn scope(&self) -> &Scope {
        &self.reader.scope
    }

    fn accept(&mut self, entry: Entry) -> Option<Term> {
        entry.notes.iter().for_each(input::report);
        self.reader.scope = entry.scope;
        self.format = entry.format;
        entry.term
    }

    pub fn load(&mut self, file: &Path) -> Result<(), Diagnostic> {
        let entry = self.reader.read_entry(&self.args.options.load(file)?)?;
        let mut count = entry.defined.len();
        let has_main = entry.defined.iter().any(|name| &**name == "main");
        if let Some(program) = self.accept(entry).filter(|_| !has_main) {
            self.reader.scope.define("main".into(), program);
            count += 1;
        }
        let plural = if count == 1 { "" } else { "s" };
        console::raw(format_args!(
            "{}: {count} definition{plural}",
            file.display()
        ));
        Ok(())
    }

    /// Takes in the definitions of `text` and gives its term. No text at all means `it`.
    fn read(&mut self, text: &str) -> Result<Option<Term>, Refusal> {
        if text.is_empty() {
            let it = self.scope().get(IT).cloned();
            return (it.map(Some)).ok_or_else(|| refuse("there is no result yet; give a term"));
        }
        match self.reader.read_entry(&Source::new("<repl>", text)) {
            Ok(entry) => Ok(self.accept(entry)),
            Err(error) if error.is_incomplete() => Err(Refusal::Incomplete(error.into())),
            Err(error) => Err(error.into()),
        }
    }

    fn job<'j>(&'j self, term: &'j Term, limits: &'j Limits) -> Job<'j> {
        Job {
            term,
            scope: self.scope(),
            strategy: Strategy::Reduce(self.machine),
            substitution: self.args.options.substitution(self.format),
            format: self.args.output.format(self.format),
            decode_as: None,
            needs_term: true,
            hints: io::stdout().is_terminal(),
            limits,
            crowd: None,
        }
    }

    fn conclude(&mut self, mut report: Report) -> Result<(), Refusal> {
        // After Ctrl-C the user wants the prompt back, with everything as it was.
        if report.status == Status::Interrupted {
            report.result = Default::default();
        }
        report.show(&mut console::stdout(), self.style, "")?;
        if let Some(term) = report.result.term {
            self.reader.scope.define(IT.into(), term);
        }
        Ok(())
    }

    pub fn evaluate(
        &mut self,
        text: &str,
        strategy: Strategy,
        decode_as: Option<&Type>,
    ) -> Result<(), Refusal> {
        let Some(term) = self.read(text)? else {
            return Ok(());
        };
        let mut job = self.job(&term, &self.limits);
        (job.strategy, job.decode_as) = (strategy, decode_as);
        let report = job.run()?;
        self.conclude(report)
    }

    pub fn step(&mut self, text: &str) -> Result<(), Refusal> {
        let Some(term) = self.read(text)? else {
            return Ok(());
        };
        let mut report = self.job(&term, &self.limits.clone().with_fuel(1)).run()?;
        match report.status {
            Status::OutOfFuel => report.notes.clear(),
            Status::Value if report.beta == 0 => report.notes.push("note: this is a value".into()),
            _ => {}
        }
        self.conclude(report)
    }

    pub fn trace(&mut self, text: &str) -> Result<(), Refusal> {
        let Some(mut term) = self.read(text)? else {
            return Ok(());
        };
        let (printer, watch) = (self.printer().abbreviate(true), self.limits.start());
        let substitution = self.args.options.substitution(self.format);
        for beta in 0.. {
            say(format_args!(
                "{beta:>4}  {}",
                printer.excerpt(&term, EXCERPT, None).text
            ))?;
            let Some(next) = lamvm_core::l::step(&term, substitution) else {
                break;
            };
            let out_of_fuel = (Some(beta) == self.limits.fuel).then_some(Status::OutOfFuel);
            if let Some(status) = out_of_fuel.or_else(|| watch.check()) {
                console::raw(status);
                break;
            }
            term = next;
        }
        self.reader.scope.define(IT.into(), term);
        Ok(())
    }

    fn printer(&self) -> Printer {
        self.args.output.printer(InputFormat::Named, self.scope())
    }

    /// Lists the names that are defined, or shows what `name` stands for.
    pub fn list(&self, name: &str) -> Result<(), Refusal> {
        if name.is_empty() {
            let names: Vec<&str> = self.scope().iter().map(|(name, _)| &**name).collect();
            return say(names.join(" "));
        }
        let undefined = || refuse(format_args!("`{name}` is not defined"));
        let term = self.scope().get(name).ok_or_else(undefined)?;
        let text = self.printer().excerpt(term, EXCERPT, None).text;
        say(format_args!("{name} = {text}"))
    }
}
