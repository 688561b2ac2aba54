//! The standard streams. Unlike `println!`, nothing here panics when a stream is closed or full.

use std::fmt::Display;
use std::io::{self, BufWriter, IsTerminal, StdoutLock, Write};

/// Where results go. Flush it at the end: dropping it would hide a full disk.
pub fn stdout() -> BufWriter<StdoutLock<'static>> {
    BufWriter::with_capacity(1 << 16, io::stdout().lock())
}

/// Whether a stream is a terminal at which colour is wanted.
pub fn has_color(stream: &impl IsTerminal) -> bool {
    let is_unwanted = std::env::var_os("NO_COLOR").is_some_and(|value| !value.is_empty());
    let is_dumb = std::env::var_os("TERM").is_none_or(|term| term == "dumb");
    stream.is_terminal() && !is_unwanted && !is_dumb
}

/// Writes a line to standard error.
pub fn raw(text: impl Display) {
    // There is nowhere left to report a failure to.
    let _ = io::stderr().write_all(format!("{text}\n").as_bytes());
}

/// Tells the user something that is no part of the result.
pub fn note(message: impl Display) {
    raw(format_args!("note: {message}"));
}
