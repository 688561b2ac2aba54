//! The interpreters, and how to make each show the value of a program.

use crate::support::Output;
use lamvm::OutputFormat;
use std::process::Command;

pub struct Host {
    pub format: OutputFormat,
    command: &'static [&'static str],
    /// Defines what `show` calls.
    pub prelude: &'static str,
    /// Lets calls nest as deeply as a recursive program needs.
    pub deep_calls: &'static str,
    /// Code that runs a program and prints the normal form of its value, as a line of BLC.
    pub show: fn(&str) -> String,
}

fn with_last_line_in(open: &str, text: &str) -> String {
    let (definitions, last) = text.rsplit_once('\n').unwrap_or(("", text));
    format!("{definitions}\n{open}{last})\n")
}

pub const HOSTS: [Host; 3] = [
    Host {
        format: OutputFormat::Python,
        command: &["python3"],
        prelude: include_str!("show.py"),
        deep_calls: "import sys; sys.setrecursionlimit(100_000)\n",
        show: |text| with_last_line_in("lamvm_show(", text),
    },
    Host {
        format: OutputFormat::JavaScript,
        command: &["node"],
        prelude: include_str!("show.js"),
        deep_calls: "",
        // `eval` gives the value of the last statement, so Node decides where that starts.
        show: |text| format!("lamvmShow((0, eval)({}));\n", serde_json::json!(text)),
    },
    Host {
        format: OutputFormat::Scheme,
        command: &["scheme", "--script"],
        prelude: include_str!("show.ss"),
        deep_calls: "",
        show: |text| with_last_line_in("(lamvm-show ", text),
    },
];

impl Host {
    /// What `script` prints. It must end well, and within 30 seconds.
    #[track_caller]
    pub fn run(&self, script: &str) -> String {
        let file = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(&file, script).unwrap();
        let mut command = Command::new("timeout");
        command.arg("30").args(self.command).arg(file.path());
        let Output {
            code,
            stdout,
            stderr,
        } = command.output().unwrap().into();
        let name = self.command[0];
        assert!(code == 0, "{name} exits with {code}: {stderr:.2000}");
        stdout
    }
}
