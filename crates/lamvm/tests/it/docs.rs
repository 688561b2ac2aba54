//! Runs the `console` blocks of the README and of docs/.
//!
//! A line that starts with `$ ` is a command for bash, and what follows it is its output, with both
//! streams merged. There `...` stands for any lines and `[..]` for any text within a line.
//! `$ cat FILE` creates the file if it does not exist. `DOCS=word` picks pages by name.

use crate::support::root;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::{env, fs};

struct Example<'a> {
    line: usize,
    command: String,
    expected: Vec<&'a str>,
}

fn examples(page: &str) -> Vec<Example<'_>> {
    let (mut found, mut in_console) = (Vec::<Example>::new(), false);
    for (line, text) in (1..).zip(page.lines()) {
        if text.starts_with("```") {
            in_console = text == "```console";
        } else if let Some(command) = text.strip_prefix("$ ").filter(|_| in_console) {
            found.push(Example {
                line,
                command: command.to_owned(),
                expected: Vec::new(),
            });
        } else if in_console {
            let last = found.last_mut().expect("a block starts with a command");
            match last.command.ends_with('\\') {
                true => last.command += &format!("\n{text}"),
                false => last.expected.push(text.trim_end()),
            }
        }
    }
    for example in &mut found {
        while example.expected.pop_if(|line| line.is_empty()).is_some() {}
    }
    found
}

fn line_matches(pattern: &str, line: &str) -> bool {
    let Some((start, rest)) = pattern.split_once("[..]") else {
        return pattern == line;
    };
    line.strip_prefix(start).is_some_and(|line| {
        (0..=line.len()).any(|at| line.get(at..).is_some_and(|end| line_matches(rest, end)))
    })
}

fn matches(patterns: &[&str], lines: &[&str]) -> bool {
    match (patterns, lines) {
        (["...", rest @ ..], _) => (0..=lines.len()).any(|at| matches(rest, &lines[at..])),
        ([pattern, patterns @ ..], [line, lines @ ..]) => {
            line_matches(pattern, line) && matches(patterns, lines)
        }
        _ => patterns.is_empty() && lines.is_empty(),
    }
}

/// The examples of a page that fail, and the number that it has.
fn check(page: &Path) -> (Vec<String>, usize) {
    let folder = tempfile::tempdir().unwrap();
    for entry in fs::read_dir(root()).unwrap().map(Result::unwrap) {
        std::os::unix::fs::symlink(entry.path(), folder.path().join(entry.file_name())).unwrap();
    }
    let text = fs::read_to_string(page).unwrap();
    let (examples, mut failures, mut code) = (examples(&text), Vec::new(), 0);
    for Example {
        line,
        command,
        expected,
    } in &examples
    {
        let place = format!("{}:{line}: $ {command}", page.display());
        let (program, rest) = command.split_once(' ').unwrap_or((command, ""));
        let known = ["lamvm", "echo", "printf", "cat"].contains(&program);
        assert!(
            known,
            "{place}\nthis belongs in a `sh` block, which is not run"
        );
        if program == "cat" && !rest.contains([' ', '/']) && !folder.path().join(rest).exists() {
            fs::write(folder.path().join(rest), expected.join("\n") + "\n").unwrap();
        }
        let script = format!("exec 2>&1; lamvm() {{ \"$0\" \"$@\"; }}; (exit {code}); {command}");
        let output = (Command::new("bash").args(["-c", &script, env!("CARGO_BIN_EXE_lamvm")]))
            .current_dir(folder.path())
            .stdin(Stdio::null())
            .output()
            .unwrap();
        code = output.status.code().unwrap();
        let output = String::from_utf8(output.stdout).unwrap();
        let lines: Vec<&str> = output.trim_end().lines().map(str::trim_end).collect();
        if !matches(expected, &lines) {
            let expected = expected.join("\n");
            failures.push(format!(
                "{place}\n--- expected\n{expected}\n--- found\n{output}"
            ));
        }
    }
    (failures, examples.len())
}

#[test]
fn console_examples_print_what_they_show() {
    let docs = [root(), root().join("docs")].map(|folder| fs::read_dir(folder).unwrap());
    let mut pages: Vec<PathBuf> = docs
        .into_iter()
        .flatten()
        .map(|entry| entry.unwrap().path())
        .collect();
    let wanted = env::var("DOCS").unwrap_or_default();
    pages.retain(|page| {
        let name = page.file_name().unwrap().to_string_lossy();
        name.ends_with(".md") && name.contains(&wanted)
    });
    let (failures, counts): (Vec<_>, Vec<_>) = pages.iter().map(|page| check(page)).unzip();
    let failures = failures.concat();
    assert!(failures.is_empty(), "\n{}", failures.join("\n"));
    assert!(counts.iter().sum::<usize>() > 0, "no page has an example");
}

#[test]
fn wildcards_match_no_more_than_they_should() {
    assert!(matches(
        &["a [..] s", "...", "z"],
        &["a 1.5 s", "b", "c", "z"]
    ));
    assert!(!matches(&["a [..] s"], &["a 1.5 ms!"]));
    assert!(!matches(&["a", "..."], &["b"]));
    assert!(!matches(&["a"], &["a", "b"]));
}
