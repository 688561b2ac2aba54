//! The definitions and settings that last from one entry to the next.

use super::commands::{refuse, say};
use super::{Args, Refusal};
use crate::cli::equal::Answer;
use crate::cli::evaluate::{Job, Method};
use crate::cli::report::{Report, Style};
use crate::cli::run::MethodArgs;
use crate::cli::{console, input, trace};
use lamvm::{
    Diagnostic, Entry, Equivalence, InputFormat, Limits, Machine, Reader, Scope, Source, Status,
    Term, Type,
};
use std::io::{self, IsTerminal};
use std::path::Path;

/// The name of the last result.
const IT: &str = "it";

/// What diagnostics call an entry.
const SOURCE: &str = "<repl>";

/// The nodes shown of a definition.
const EXCERPT: usize = 200;

pub struct Session<'a> {
    args: &'a Args,
    reader: Reader,
    /// The format of the last term that was typed, which `it` is shown in.
    format: InputFormat,
    terms: u64,
    pub method: MethodArgs,
    pub limits: Limits,
    pub style: Style,
}

impl<'a> Session<'a> {
    pub fn new(args: &'a Args) -> Self {
        Session {
            args,
            reader: args.options.reader(),
            format: InputFormat::Named,
            terms: 0,
            method: args.method,
            limits: args.limits.limits().within_process(),
            style: Style::default(),
        }
    }

    pub fn scope(&self) -> &Scope {
        &self.reader.scope
    }

    /// Goes back to earlier definitions.
    pub fn restore(&mut self, scope: Scope) {
        self.reader.scope = scope;
    }

    /// How many entries have had a term.
    pub fn terms(&self) -> u64 {
        self.terms
    }

    fn accept(&mut self, entry: Entry) -> Option<Term> {
        entry.notes.iter().for_each(input::report);
        self.reader.scope = entry.scope;
        self.terms += u64::from(entry.term.is_some());
        entry.term
    }

    pub fn load(&mut self, file: &Path) -> Result<(), Diagnostic> {
        let entry = input::within(&mut self.limits.clone(), self.reader.clone(), |reader| {
            reader.read_entry(&self.args.options.open(file, reader)?)
        })?;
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

    /// A term that is left out is the last result.
    fn or_it<'t>(&self, text: &'t str) -> Result<&'t str, Refusal> {
        match (text, self.scope().get(IT)) {
            ("", None) => Err(refuse("there is no result yet; give a term")),
            ("", Some(_)) => Ok(IT),
            _ => Ok(text),
        }
    }

    /// Takes in the definitions of `text` and gives its term.
    fn read(&mut self, text: &str) -> Result<Option<Term>, Refusal> {
        let source = Source::new(SOURCE, self.or_it(text)?);
        let read = |reader: &Reader| reader.read_entry(&source).map_err(unread);
        let entry = input::within(&mut self.limits.clone(), self.reader.clone(), read)?;
        if text.trim() != IT && !text.is_empty() && entry.term.is_some() {
            self.format = entry.format;
        }
        Ok(self.accept(entry))
    }

    pub fn method(&self) -> Result<Method, Refusal> {
        self.method.method().map_err(Refusal::Error)
    }

    fn job<'j>(&'j self, term: &'j Term, method: Method, limits: &'j Limits) -> Job<'j> {
        Job {
            term,
            scope: self.scope(),
            method,
            substitution: self.args.options.substitution(self.format),
            format: self.args.output.text_format(self.format),
            decode_as: None,
            needs_term: true,
            hints: io::stdout().is_terminal(),
            way_on: Some(":strategy normal"),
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
        method: Method,
        decode_as: Option<&Type>,
    ) -> Result<(), Refusal> {
        let Some(term) = self.read(text)? else {
            return Ok(());
        };
        let mut job = self.job(&term, method, &self.limits);
        job.decode_as = decode_as;
        let report = job.run()?;
        self.conclude(report)
    }

    pub fn step(&mut self, text: &str) -> Result<(), Refusal> {
        let Some(term) = self.read(text)? else {
            return Ok(());
        };
        let mut report = self
            .job(&term, self.method()?, &self.limits.clone().with_fuel(1))
            .run()?;
        match report.status {
            Status::OutOfFuel => report.notes.clear(),
            Status::Value if report.costs.beta == 0 => {
                report.notes.push("note: this is a value".into())
            }
            _ => {}
        }
        self.conclude(report)
    }

    pub fn trace(&self, text: &str) -> Result<(), Refusal> {
        let source = Source::new(SOURCE, self.or_it(text)?);
        let read = |reader: &Reader| reader.read(&source).map_err(unread);
        let program = input::within(&mut self.limits.clone(), self.reader.clone(), read)?;
        program.notes.iter().for_each(input::report);
        let mut trace = trace::for_terminal();
        // A trace of the fastest machine shows only the terms, which L has at hand.
        (trace.strategy, trace.eta) = (self.method.order.strategy, self.method.order.eta);
        trace.machines.push(match self.method.machine {
            Machine::Auto => Machine::L,
            chosen => chosen,
        });
        let format = match text {
            "" => self.format,
            _ => program.format,
        };
        trace.substitution = Some(self.args.options.substitution(format));
        trace.notation = self.args.output.to;
        trace::show(&trace, &program, &source, &self.limits).map_err(Refusal::Error)?;
        Ok(())
    }

    pub fn compare(&self, [left, right]: [&str; 2]) -> Result<(), Refusal> {
        let read = |text| -> Result<_, Refusal> {
            let source = Source::new(SOURCE, self.or_it(text)?);
            let read = |reader: &Reader| reader.read(&source);
            let program = input::within(&mut self.limits.clone(), self.reader.clone(), read)?;
            program.notes.iter().for_each(input::report);
            Ok(program)
        };
        let up_to = match self.method.order.eta {
            true => Equivalence::BetaEta,
            false => Equivalence::Beta,
        };
        Answer::find(&[read(left)?, read(right)?], up_to, &self.limits).show(self.style)?;
        Ok(())
    }

    /// Lists the names that are defined, or shows what `name` stands for.
    pub fn list(&self, name: &str) -> Result<(), Refusal> {
        if name.is_empty() {
            let names: Vec<&str> = self.scope().iter().map(|(name, _)| &**name).collect();
            return say(names.join(" "));
        }
        let undefined = || refuse(format_args!("`{name}` is not defined"));
        let term = self.scope().get(name).ok_or_else(undefined)?;
        let printer = self.args.output.printer(InputFormat::Named, self.scope());
        let text = printer.excerpt(term, EXCERPT, None).text;
        say(format_args!("{name} = {text}"))
    }
}

fn unread(error: Diagnostic) -> Refusal {
    match error.is_incomplete() {
        true => Refusal::Incomplete(error.into()),
        false => error.into(),
    }
}
