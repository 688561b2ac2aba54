//! What all subcommands share: usage, exit codes and the standard streams.

use crate::support::{command, finish, lamvm};
use std::fs::File;

#[test]
fn bad_usage_exits_with_2_and_names_the_culprit() {
    for (args, culprit) in [
        (&["frobnicate"][..], "frobnicate"),
        (&["run", "--fuel", "lots"], "lots"),
        (&["run", "--machine", "cek"], "modern-secd"),
        (&["run", "--max-memory", "2X"], "200M"),
        (&["run", "--as", "list<nat>"], "nat"),
        (&["run", "--as", &"list<".repeat(20_000)], "nest"),
        (&["man", "frobnicate"], "frobnicate"),
        (&[], "Usage"),
    ] {
        let output = lamvm(args);
        assert_eq!((output.code, output.stdout.as_str()), (2, ""), "{culprit}");
        assert!(output.stderr.contains(culprit), "{output:?}");
    }
}

const WRITERS: [&[&str]; 6] = [
    &["run"],
    &["run", "--each-line", "--json"],
    &["normalize"],
    &["repl"],
    &["completions", "bash"],
    &["man"],
];

#[test]
fn a_closed_pipe_ends_the_command_quietly() {
    for args in WRITERS {
        let (_, closed) = std::io::pipe()
            .map(|(reader, writer)| (drop(reader), writer))
            .unwrap();
        let output = finish(command(args).stdout(closed), r"\x. x");
        assert_eq!((output.code, output.stderr.as_str()), (0, ""), "{args:?}");
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_is_an_error() {
    let full = || File::options().write(true).open("/dev/full").unwrap();
    for args in WRITERS {
        let output = finish(command(args).stdout(full()), r"\x. x");
        assert_eq!(output.code, 1, "{args:?}");
        assert!(output.stderr.contains("cannot write"), "{output:?}");
    }
    let output = finish(command(&["run", "--stats"]).stderr(full()), "λ 0");
    assert_eq!((output.code, output.stdout.as_str()), (0, "λ 0\n"));
}

#[test]
fn completions_and_man_pages_know_the_options() {
    for shell in ["bash", "zsh", "fish", "powershell", "elvish"] {
        assert!(lamvm(&["completions", shell]).stdout.contains("max-memory"));
    }
    assert!(lamvm(&["man"]).stdout.contains(".TH lamvm 1"));
    let folder = tempfile::tempdir().unwrap();
    lamvm(&["man", "--out", folder.path().to_str().unwrap()]);
    let page = std::fs::read_to_string(folder.path().join("lamvm-run.1")).unwrap();
    for page in [page, lamvm(&["man", "run"]).stdout] {
        assert!(page.contains(r"\-\-max\-memory"), "{page}");
    }
}
