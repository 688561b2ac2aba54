//! `lamvm repl`: reads entries, evaluates them, and keeps the definitions.

mod commands;
mod editor;
mod open_let;
mod session;

use super::console;
use super::exit::{Exit, Failure};
use super::input::ReadOptions;
use super::limits::{CTRL_C, LimitArgs};
use super::output::Output;
use super::run::MethodArgs;
use editor::{Editor, Typed};
use open_let::OpenLet;
use session::Session;
use std::io::{self, IsTerminal};
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Args {
    /// Files whose definitions are loaded first
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,

    #[command(flatten)]
    method: MethodArgs,

    #[command(flatten)]
    options: ReadOptions,

    #[command(flatten)]
    output: Output,

    #[command(flatten)]
    limits: LimitArgs,
}

/// Why an entry was not carried out.
enum Refusal {
    /// It ends in the middle of a term, so another line may complete it.
    Incomplete(Failure),
    /// It is at fault. The session goes on.
    Error(Failure),
    /// The session is over.
    End(Result<Exit, Failure>),
}

impl From<io::Error> for Refusal {
    fn from(error: io::Error) -> Refusal {
        Refusal::End(Err(error.into()))
    }
}

impl From<lamvm::Diagnostic> for Refusal {
    fn from(error: lamvm::Diagnostic) -> Refusal {
        Refusal::Error(error.into())
    }
}

/// Whether an entry that is piped in may go on after a blank line, as a Python function does.
fn has_blank_lines(entry: &str) -> bool {
    let starts = ["def ", "function ", "const ", "(define ", "#|"];
    !io::stdin().is_terminal() && starts.iter().any(|start| entry.starts_with(start))
}

pub fn run(args: &Args) -> Result<Exit, Failure> {
    let mut session = Session::new(args);
    for file in &args.files {
        session.load(file)?;
    }
    if io::stdin().is_terminal() {
        let version = env!("CARGO_PKG_VERSION");
        console::raw(format_args!(
            "lamvm {version}. Type a term or a definition; :help lists the commands, Ctrl-D leaves."
        ));
    }
    let mut editor = Editor::new()?;
    // The lines so far of an incomplete entry, and what is wrong with it if no more come.
    let mut pending: Option<(String, Failure)> = None;
    let mut open_let: Option<OpenLet> = None;
    loop {
        let typed = editor.read(pending.is_some(), session.scope())?;
        let entry = match (typed, pending.take()) {
            (Typed::Interrupt, _) => continue,
            (Typed::End, None) => return Ok(Exit::Success),
            (Typed::End, Some((_, failure))) => return Err(failure),
            (Typed::Line(line), None) => match open_let.take_if(|open| open.goes_on(&line)) {
                Some(open) => {
                    let (entry, before) = open.join(&line);
                    session.restore(before);
                    entry
                }
                None => line,
            },
            (Typed::Line(line), Some((before, failure)))
                if line.trim().is_empty() && !has_blank_lines(&before) =>
            {
                failure.report();
                continue;
            }
            // The indentation keeps a definition from ending at the line break.
            (Typed::Line(line), Some((before, _))) => format!("{before}\n  {line}"),
        };
        CTRL_C.reset();
        let before = OpenLet::starts(&entry).then(|| session.scope().clone());
        let terms = session.terms();
        match commands::obey(&mut session, &entry) {
            Ok(()) if session.terms() == terms && !entry.trim_start().starts_with(':') => {
                open_let = OpenLet::after(open_let, &entry, before);
            }
            Ok(()) => open_let = None,
            Err(Refusal::Incomplete(failure)) => {
                pending = Some((entry, failure));
                continue;
            }
            Err(Refusal::Error(failure)) => _ = failure.report(),
            Err(Refusal::End(end)) => return end,
        }
        editor.remember(&entry);
    }
}
