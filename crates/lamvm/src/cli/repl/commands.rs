//! The entries that start with a colon.

use super::Refusal;
use super::session::Session;
use crate::cli::evaluate::Method;
use crate::cli::exit::{Exit, Failure};
use crate::cli::{console, units};
use std::fmt::Display;
use std::io::Write;
use std::path::Path;

pub struct Command {
    pub name: &'static str,
    arguments: &'static str,
    help: &'static str,
    run: fn(&mut Session, &str) -> Result<(), Refusal>,
}

/// An abbreviation means the first command that it fits.
pub const COMMANDS: &[Command] = &[
    Command {
        name: "load",
        arguments: "FILE",
        help: "add a file's definitions; its program becomes `main`",
        run: |session, file| match file.trim_matches('"') {
            "" => Err(refuse(":load needs the name of a file")),
            file => Ok(session.load(Path::new(file))?),
        },
    },
    Command {
        name: "normalize",
        arguments: "[TERM]",
        help: "find the full normal form, by need",
        run: |session, term| {
            let eta = session.method.order.eta;
            session.evaluate(
                term,
                Method {
                    eta,
                    ..Method::default()
                },
                None,
            )
        },
    },
    Command {
        name: "as",
        arguments: "TYPE [TERM]",
        help: "evaluate and decode, as in `:as church mul 6 7`",
        run: decode,
    },
    Command {
        name: "step",
        arguments: "[TERM]",
        help: "take one β-step; repeat `:step` to go on",
        run: |session, term| session.step(term),
    },
    Command {
        name: "trace",
        arguments: "[TERM]",
        help: "show the steps, up to 1,000 or the fuel",
        run: |session, term| session.trace(term),
    },
    Command {
        name: "machine",
        arguments: "[NAME]",
        help: "show or choose the machine",
        run: |session, name| {
            if !name.is_empty() {
                session.method.machine = name.parse().map_err(refuse)?;
            }
            say(format_args!("machine {}", session.method.machine))
        },
    },
    Command {
        name: "fuel",
        arguments: "[N|off]",
        help: "show or set the most β-steps of an evaluation",
        run: |session, fuel| {
            match fuel {
                "" => {}
                "off" => session.limits.fuel = None,
                _ => session.limits.fuel = Some(units::parse_count(fuel).map_err(refuse)?),
            }
            let fuel = session.limits.fuel.map_or("off".to_owned(), units::count);
            say(format_args!("fuel {fuel}"))
        },
    },
    Command {
        name: "stats",
        arguments: "",
        help: "turn statistics on or off",
        run: |session, _| {
            session.style.stats ^= true;
            let setting = if session.style.stats { "on" } else { "off" };
            say(format_args!("statistics {setting}"))
        },
    },
    Command {
        name: "strategy",
        arguments: "[NAME]",
        help: "show or choose: value, name, head, normal or applicative",
        run: |session, name| {
            if !name.is_empty() {
                session.method.order.strategy = Some(name.parse().map_err(refuse)?);
            }
            say(format_args!("strategy {}", session.method.strategy()))
        },
    },
    Command {
        name: "eta",
        arguments: "",
        help: "turn η-steps on or off",
        run: |session, _| {
            session.method.order.eta ^= true;
            let setting = if session.method.order.eta {
                "on"
            } else {
                "off"
            };
            say(format_args!("η {setting}"))
        },
    },
    Command {
        name: "equal",
        arguments: "TERM == TERM",
        help: "compare up to β, or with η-steps on up to βη",
        run: equal,
    },
    Command {
        name: "definitions",
        arguments: "[NAME]",
        help: "list the definitions, or show one",
        run: |session, name| session.list(name),
    },
    Command {
        name: "help",
        arguments: "",
        help: "show this list",
        run: |_, _| help(),
    },
    Command {
        name: "quit",
        arguments: "",
        help: "leave",
        run: |_, _| Err(Refusal::End(Ok(Exit::Success))),
    },
];

pub fn find(abbreviation: &str) -> Option<&'static Command> {
    let abbreviation = match abbreviation {
        "" | "?" => "help",
        "normalise" => "normalize",
        other => other,
    };
    (COMMANDS.iter()).find(|command| command.name.starts_with(abbreviation))
}

/// Carries out one entry.
pub fn obey(session: &mut Session, entry: &str) -> Result<(), Refusal> {
    let Some(command) = entry.trim().strip_prefix(':') else {
        return match entry.trim() {
            "" => Ok(()),
            // Nothing is before it to be separated, so it starts a comment.
            line if line.starts_with(';') && line.lines().count() == 1 => Ok(()),
            _ => session.evaluate(entry, session.method()?, None),
        };
    };
    let (name, argument) = (command.split_once(char::is_whitespace)).unwrap_or((command, ""));
    let unknown = || {
        // The reader knows what stands for the commands of other tools.
        let error = lamvm::read(&format!(":{name}")).err();
        let advice = error
            .iter()
            .flat_map(|error| error.help())
            .find(|help| !help.contains(":help"));
        let advice = advice.map_or(String::new(), |advice| format!(", and {advice}"));
        refuse(format!(
            "there is no command `:{name}`; :help lists them{advice}"
        ))
    };
    (find(name).ok_or_else(unknown)?.run)(session, argument.trim())
}

pub fn refuse(message: impl Display) -> Refusal {
    Refusal::Error(Failure::input(message))
}

/// Writes a line to standard output.
pub fn say(line: impl Display) -> Result<(), Refusal> {
    let mut out = console::stdout();
    writeln!(out, "{line}")?;
    Ok(out.flush()?)
}

fn decode(session: &mut Session, argument: &str) -> Result<(), Refusal> {
    // The type ends at the first space outside its angle brackets.
    let mut depth = 0;
    let end = argument.find(|c: char| {
        depth += i64::from(c == '<') - i64::from(c == '>');
        depth == 0 && c.is_whitespace()
    });
    let (ty, term) = argument.split_at(end.unwrap_or(argument.len()));
    let ty = ty.parse().map_err(refuse)?;
    session.evaluate(term.trim(), session.method()?, Some(&ty))
}

fn equal(session: &mut Session, argument: &str) -> Result<(), Refusal> {
    // A single `=` will do where it cannot be that of a definition.
    let single = (argument.split_once('=')).filter(|(_, right)| !right.contains('='));
    let (left, right) = (argument.split_once("==").or(single))
        .ok_or_else(|| refuse(":equal needs two terms, as in `:equal S K K == I`"))?;
    session.compare([left.trim(), right.trim()])
}

fn help() -> Result<(), Refusal> {
    let row = |entry: &str, help: &str| say(format_args!("  {entry:<20} {help}"));
    row("TERM", "evaluate; the result is called `it`")?;
    row("NAME PARAMS = TERM", "define, or define again")?;
    row("import church", "load a part of the standard library")?;
    for command in COMMANDS {
        let entry = format!(":{} {}", command.name, command.arguments);
        row(&entry, command.help)?;
    }
    say(
        "A TERM that is left out is `it`. Commands may be abbreviated. Tab completes names.\n\
        An unfinished entry goes on in the next line. Ctrl-C stops an evaluation.",
    )
}
