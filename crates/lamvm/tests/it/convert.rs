//! `lamvm convert`, and the input options that it shares with the other commands.

use crate::support::{json_lines, lamvm, lamvm_with_input};
use serde_json::json;
use std::fs;

#[test]
fn a_term_passes_through_every_format() {
    let (mut text, mut from) = ("\\f x. f (f x)".to_owned(), "named");
    for to in ["debruijn1", "blc", "coq", "debruijn", "named"] {
        let output = lamvm_with_input(&["convert", "-", "--from", from, "--to", to], &text);
        assert_eq!((output.code, output.stderr.as_str()), (0, ""));
        (text, from) = (output.stdout, to);
    }
    assert_eq!(text, "λa b. a (a b)\n");
}

#[test]
fn a_bad_line_is_reported_in_its_place() {
    let input = "-- three terms\n\\x. x\n(\nλ λ 1\n";
    let output = lamvm_with_input(&["convert", "--each-line"], input);
    assert_eq!(
        output.stdout,
        "λx. x\n-- line 3: error: this `(` is never closed\nλ λ 1\n"
    );
    assert!(
        output.code == 1 && output.stderr.contains("<stdin>:3:1"),
        "{output:?}"
    );
    let objects =
        json_lines(&lamvm_with_input(&["convert", "--each-line", "--json"], input).stdout);
    assert_eq!(
        (&objects[1]["line"], &objects[2]),
        (&json!(3), &json!({"term": "λ λ 1", "size": 3}))
    );
}

#[test]
fn a_format_without_sharing_refuses_a_huge_term() {
    let doubling: String = (0..40)
        .map(|n| format!("d{} = d{n} d{n}; ", n + 1))
        .collect();
    let text = format!("d0 = \\x. x; {doubling} d40");
    let output = lamvm(&["convert", "-e", &text, "--to", "blc", "--json"]);
    assert_eq!(output.code, 3);
    assert_eq!(
        json_lines(&output.stdout),
        [json!({"term": null, "size": (3_u64 << 40) - 1})]
    );
    let shared = lamvm(&["convert", "-e", &text, "--each-line"]);
    assert_eq!((shared.code, shared.stdout.lines().count()), (0, 1));
}

#[test]
fn imports_are_found_beside_the_importer_and_cycles_by_any_route() {
    let folder = tempfile::tempdir().unwrap();
    let write = |name: &str, text: &str| fs::write(folder.path().join(name), text).unwrap();
    fs::create_dir(folder.path().join("lib")).unwrap();
    write("main.lam", "import lib/outer\nouter");
    write("lib/outer.lam", "import inner\nouter = inner inner");
    write("lib/inner.lam", "inner x = x");
    let convert = || lamvm(&["convert", folder.path().join("main.lam").to_str().unwrap()]);
    assert_eq!(convert().stdout, "(λx. x) (λx. x)\n");

    write("lib/inner.lam", "import \"../lib/../main.lam\"");
    let output = convert();
    assert!(
        output.code == 1 && output.stderr.contains("form a cycle"),
        "{output:?}"
    );
}

#[test]
fn the_encoding_can_be_named() {
    let output = lamvm_with_input(&["convert", "--encoding", "iso-8859-7"], b"\xeb\xe1.\xe1");
    assert_eq!(
        (output.stdout.as_str(), output.stderr.as_str()),
        ("λα. α\n", "")
    );
}

#[test]
fn what_is_no_file_is_named() {
    for (path, cause) in [
        ("crates", "directory"),
        ("absent.lam", "no such file"),
        ("\\x. x", "`-e`"),
    ] {
        let output = lamvm(&["convert", path]);
        assert!(
            output.code == 1 && output.stderr.contains(cause),
            "{output:?}"
        );
    }
}

#[test]
fn a_line_in_a_programming_language_is_code_or_a_comment() {
    let input = "i x = x; f i i\n(\n";
    let error = "line 2: error: this `(` is never closed";
    for (to, code, comment) in [
        ("python", "i = lambda x: x; f(i)(i)", "#"),
        ("js", "const i = x => x; f(i)(i);", "//"),
        ("scheme", "(define i (lambda (x) x)) ((f i) i)", ";"),
    ] {
        for command in ["convert", "normalize"] {
            let output = lamvm_with_input(&[command, "--each-line", "--to", to], input);
            assert_eq!(output.stdout, format!("{code}\n{comment} {error}\n"));
            assert!(!output.stderr.contains("numbered"));
        }
    }
}
