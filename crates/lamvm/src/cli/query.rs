//! What `run` and `normalize` share: from the input to the reports, for one term or one a line.

use super::evaluate::{Crowd, Job, Method};
use super::exit::{Exit, Failure};
use super::input::{self, Input};
use super::limits::LimitArgs;
use super::output::Output;
use super::report::{Report, Style};
use super::{console, detach, parallel, refusal};
use lamvm::{Diagnostic, Limits, Program, Source, Type};
use std::io::{self, IsTerminal, Write};
use std::ops::ControlFlow;

#[derive(clap::Args)]
pub struct Query {
    #[command(flatten)]
    input: Input,

    #[command(flatten)]
    output: Output,

    /// Decode the result: bool, church, scott, binary, string, term, list<T>, option<T> or pair<A,B>
    #[arg(long = "as", value_name = "TYPE", verbatim_doc_comment)]
    decode_as: Option<Type>,

    #[command(flatten)]
    style: Style,

    #[command(flatten)]
    limits: LimitArgs,
}

/// The notes that reading a line gave and its report, or why there is none.
type Line = Result<(Vec<Diagnostic>, Report), Diagnostic>;

impl Query {
    pub fn answer(&self, method: Method) -> Result<Exit, Failure> {
        if self.input.each_line {
            return self.answer_each_line(method);
        }
        refusal::owe(self.style.json.then_some(refusal::Json::Run));
        let mut limits = self.limits.limits();
        let program = match self.input.read(&mut limits) {
            Err(error) if let Some(report) = Report::unread(&error) => {
                return Ok(report.show(&mut console::stdout(), self.style, "")?);
            }
            read => read?.0,
        };
        let report = self.evaluate(&program, method, &limits, None)?;
        let exit = report.show(&mut console::stdout(), self.style, "")?;
        refusal::owe(None);
        detach::discard((program, report));
        Ok(exit)
    }

    fn evaluate(
        &self,
        program: &Program,
        method: Method,
        limits: &Limits,
        crowd: Option<&Crowd>,
    ) -> Result<Report, Diagnostic> {
        Job {
            term: &program.term,
            scope: &program.scope,
            method,
            substitution: self.input.options.substitution(program.format),
            format: match self.style.json {
                true => self.output.text_format(program.format),
                false => self.output.format(program.format),
            },
            decode_as: self.decode_as.as_ref(),
            needs_term: self.style.json,
            hints: !self.style.json && crowd.is_none() && io::stdout().is_terminal(),
            way_on: (!self.style.json && crowd.is_none()).then_some("--strategy normal"),
            limits,
            crowd,
        }
        .run()
    }

    fn answer_each_line(&self, method: Method) -> Result<Exit, Failure> {
        if !self.style.json {
            self.output.check_lines()?;
        }
        let (reader, mut limits) = (self.input.options.reader(), self.limits.limits());
        let sources = self.input.sources(&mut limits)?;
        let pool = parallel::pool()?;
        // A refused allocation would end all lines, and not only the one that needs too much.
        let limits = limits.within_process();
        let crowd = Crowd::new(pool.current_num_threads(), limits.max_memory);
        let work = |source: &Source| -> Line {
            let mut limits = limits.clone();
            let program = match input::within(&mut limits, reader.clone(), |r| r.read(source)) {
                Err(error) if let Some(report) = Report::unread(&error) => {
                    return Ok((Vec::new(), report));
                }
                read => read?,
            };
            let mut report = self.evaluate(&program, method, &limits, Some(&crowd))?;
            // A report may wait long for its turn, and needs only the text.
            report.result.term = None;
            if let Some(Ok(text)) = &mut report.result.text {
                *text = self.output.one_line(text);
            }
            Ok((program.notes, report))
        };

        let (mut out, mut worst) = (console::stdout(), Exit::Success);
        let end = parallel::in_order(&pool, &sources, work, |source, line| {
            match self.show_line(&mut out, source, line) {
                Ok(Exit::Interrupted) => ControlFlow::Break(Ok(Exit::Interrupted)),
                Ok(exit) => {
                    worst = std::cmp::max_by_key(worst, exit, gravity);
                    ControlFlow::Continue(())
                }
                Err(error) => {
                    // Nobody will see the results of the lines that are still running.
                    limits.cancel.iter().for_each(lamvm::Cancel::cancel);
                    ControlFlow::Break(Err(error.into()))
                }
            }
        });
        end.break_value().unwrap_or(Ok(worst))
    }

    /// Writes something for every line, so that the output stays in step with the input.
    fn show_line(&self, out: &mut impl Write, source: &Source, line: Line) -> io::Result<Exit> {
        let number = source.line();
        let comment = self.output.comment();
        let exit = match line {
            Ok((notes, report)) => {
                notes.iter().for_each(input::report);
                if !self.style.json && !report.has_answer() {
                    let why = report.shortfall().filter(|_| report.status.is_final());
                    let why = why.map_or(report.status.to_string(), |(_, message)| message);
                    writeln!(out, "{comment} line {number}: {why}")?;
                }
                report.show(out, self.style, &format!("line {number}: "))?
            }
            Err(error) => {
                input::report(&error);
                let message = error.message();
                if self.style.json {
                    let error = serde_json::to_string(message)?;
                    let members = format!(r#""status":"error","line":{number},"error":{error}"#);
                    writeln!(out, "{{{members}}}")?;
                } else {
                    writeln!(out, "{comment} line {number}: error: {message}")?;
                }
                Exit::Failed
            }
        };
        out.flush()?;
        Ok(exit)
    }
}

/// A file of terms exits with the code of its gravest line.
fn gravity(exit: &Exit) -> u8 {
    match exit {
        Exit::Success => 0,
        Exit::Stuck => 1,
        Exit::Limit => 2,
        _ => 3,
    }
}
