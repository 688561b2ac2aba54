//! `lamvm compile`.

use crate::support::{json_lines, lamvm, root};

fn doubling(definition: &str) -> String {
    let definitions = (1..=80).map(|i| {
        format!(
            "d{i} {};\n",
            definition.replace('d', &format!("d{}", i - 1))
        )
    });
    format!("d0 x = x;\n{}d80", definitions.collect::<String>())
}

#[test]
fn the_code_is_that_of_the_cases() {
    let cases = std::fs::read_to_string(root().join("cases/traces.jsonl")).unwrap();
    for case in json_lines(&cases) {
        let output = lamvm(&[
            "compile",
            "-e",
            case["input"].as_str().unwrap(),
            "--emit",
            "code",
            "--json",
        ]);
        assert_eq!(json_lines(&output.stdout), [case["code"].clone()]);
    }
}

#[test]
fn shared_bodies_are_shown_once_when_there_is_no_other_way() {
    let program = doubling("x = d (d x)");
    for emit in ["program", "code", "bytecode"] {
        let output = lamvm(&["compile", "-e", &program, "--emit", emit]);
        assert!(output.code == 0 && output.stdout.len() < 50_000, "{emit}");
    }
    let text = lamvm(&["compile", "-e", &program]).stdout;
    let lines: Vec<&str> = text.lines().collect();
    assert_eq!(lines[0], "Q482 = var 0; ret");
    assert_eq!(lines[1], "Q476 = lam Q482; lam Q482; var 0; app; app; ret");
    assert_eq!(lines[80], "lam(lam Q8; lam Q8; var 0; app; app; ret); ret");
}

#[test]
fn what_cannot_be_shared_meets_a_named_limit() {
    let output = lamvm(&["compile", "-e", &doubling("= d d")]);
    assert!(
        output.code == 3 && output.stderr.contains("--max-memory"),
        "{output:?}"
    );
    let output = lamvm(&["compile", "-e", &doubling("x = d (d x)"), "--emit", "flat"]);
    assert!(
        output.code == 3 && output.stderr.contains("10,000,000"),
        "{output:?}"
    );
}

#[test]
fn only_programs_and_codes_may_be_open() {
    for (emit, code) in [("program", 0), ("code", 0), ("flat", 1), ("bytecode", 1)] {
        let output = lamvm(&["compile", "-e", r"\x. y", "--emit", emit]);
        assert_eq!(
            (output.code, output.stderr.contains("`y` is free")),
            (code, code == 1)
        );
    }
}

#[cfg(feature = "jit")]
#[test]
fn a_loop_has_a_graph_and_native_code() {
    for emit in ["ir", "asm"] {
        let output = lamvm(&[
            "compile",
            "-e",
            "(λ 0 0) (λ 0 0)",
            "--emit",
            emit,
            "--fuel",
            "1000",
        ]);
        assert!(
            output.code == 0 && output.stdout.lines().count() > 3,
            "{output:?}"
        );
    }
}
