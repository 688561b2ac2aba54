//! Texts as the users of other tools write them: `cases/pasted.jsonl`.
//!
//! `lamvm ARGS` on `input` gives `term`, in de Bruijn form, and a message with one of the phrases in
//! `says`, or with `quiet` none. A case with an `about` is a row of the manual's table, and those
//! after it are of its kind. `"repl": false` marks a text that cannot be taken a line at a time.

use crate::support::{Output, json_lines, lamvm_with_input, root};
use serde_json::Value;
use std::fs;

fn cases() -> Vec<Value> {
    json_lines(&fs::read_to_string(root().join("cases/pasted.jsonl")).unwrap())
}

fn strings(list: &Value) -> Vec<&str> {
    let list = list.as_array().into_iter().flatten();
    list.map(|text| text.as_str().unwrap()).collect()
}

fn run(case: &Value, args: &[&str], more: &[&str]) -> Output {
    lamvm_with_input(&[args, more].concat(), case["input"].as_str().unwrap())
}

#[track_caller]
fn assert_all(failures: impl Iterator<Item = Option<String>>) {
    let failures: Vec<String> = failures.flatten().collect();
    assert!(failures.is_empty(), "\n{}", failures.join("\n"));
}

#[test]
fn a_text_gives_the_term_that_was_meant_or_a_message() {
    assert_all(cases().iter().map(|case| {
        let output = run(case, &strings(&case["args"]), &["--to", "debruijn"]);
        let (term, says) = (case["term"].as_str(), strings(&case["says"]));
        assert!(term.is_some() || !says.is_empty(), "{case} asks nothing");
        let holds = term.is_none_or(|term| output.stdout.trim_end() == term)
            && (says.is_empty() || says.iter().any(|phrase| output.stderr.contains(phrase)))
            && (case["quiet"] != true || output.stderr.is_empty());
        (!holds).then(|| format!("{case}\n{}{}", output.stdout, output.stderr))
    }));
}

#[test]
fn the_repl_reads_what_the_command_reads() {
    let cases = cases();
    let is_term = |case: &&Value| case["term"].is_string() && case["repl"] != false;
    assert_all(cases.iter().filter(is_term).map(|case| {
        let flags = [
            &strings(&case["args"])[1..],
            &["--fuel", "0", "--to", "debruijn"],
        ]
        .concat();
        let [file, repl] = ["run", "repl"].map(|command| run(case, &[command], &flags));
        let holds = !file.stdout.is_empty()
            && repl.stdout.lines().last() == file.stdout.lines().last()
            && !repl.stderr.contains("error");
        (!holds).then(|| format!("{case}\n{}{}", repl.stdout, repl.stderr))
    }));
}

#[test]
fn the_repl_names_what_stands_for_another_tools_command() {
    let output = lamvm_with_input(&["repl"], ":import booleans");
    assert!(output.stderr.contains("`import NAME`"), "{output:?}");
}

/// Text as code in a cell of a Markdown table.
fn code(text: &str) -> String {
    let line = |line: &str| match line.contains('`') {
        true => format!("``` {line} ```"),
        false => format!("`{line}`"),
    };
    let lines: Vec<String> = text.lines().filter(|l| !l.is_empty()).map(line).collect();
    lines.join("<br>").replace('|', "\\|")
}

fn row(case: &Value) -> Option<String> {
    let (about, args) = (case["about"].as_str()?, strings(&case["args"]));
    let output = run(case, &args, &[]);
    let phrases = strings(&case["says"]);
    let mut lines = output
        .stderr
        .lines()
        .map(|line| line.trim_start_matches([' ', '=']));
    let is_telling = |line: &&str| phrases.iter().any(|phrase| line.contains(phrase));
    let outcome = lines
        .find(is_telling)
        .map_or_else(|| code(&output.stdout), str::to_owned);
    let command = match &args[..] {
        ["normalize"] => String::new(),
        _ => format!(", with `{}`", args.join(" ")),
    };
    let (first, rest) = about.split_at(1);
    let (about, text) = (first.to_uppercase() + rest, code(case["input"].as_str()?));
    Some(format!("| {about}{command} | {text} | {outcome} |\n"))
}

/// `UPDATE=1` writes the table anew.
#[test]
fn the_manual_has_the_table_of_the_cases() {
    const HEAD: &str = "| What | Text | `lamvm normalize` says |\n|---|---|---|\n";
    let path = root().join("docs/pasting.md");
    let page = fs::read_to_string(&path).unwrap().replace("\r\n", "\n");
    let (before, rest) = page.split_once(HEAD).unwrap();
    let after = &rest[rest.find("\n#").unwrap()..];
    let rows: String = cases().iter().filter_map(row).collect();
    let fresh = [before, HEAD, &rows, after].concat();
    if std::env::var_os("UPDATE").is_some() {
        return fs::write(path, fresh).unwrap();
    }
    assert!(
        page == fresh,
        "set UPDATE=1 to put these rows in {path:?}:\n{rows}"
    );
}
