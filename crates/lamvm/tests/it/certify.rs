//! `lamvm certify`, as far as it can be tested without Coq. tests/coq.rs does the rest.

use crate::support::{lamvm, root};

const OMEGA: &str = r"(\x. x x) (\x. x x)";

#[test]
fn the_theorem_has_the_program_the_count_and_the_value() {
    let output = lamvm(&["certify", "-e", r"(\x. x x) (\y. y)"]);
    assert_eq!((output.code, &*output.stderr), (0, ""));
    for line in [
        "Definition program : term := app (lam (app (var 0) (var 0))) (lam (var 0)).",
        "Definition result : term := lam (var 0).",
        "Theorem certified : steps (N.to_nat 2) program result /\\ value result.",
    ] {
        assert!(output.stdout.lines().any(|own| own == line), "{line}");
    }
}

#[test]
fn the_certificate_holds_the_text_that_the_proofs_build_checks() {
    let certificate = lamvm(&["certify", "-e", "λ 0"]).stdout;
    let project = std::fs::read_to_string(root().join("proofs/_CoqProject")).unwrap();
    let files: Vec<&str> = (project.lines().filter(|line| line.starts_with("../"))).collect();
    assert_eq!(files.len(), 3);
    for file in files {
        let text = std::fs::read_to_string(root().join("proofs").join(file)).unwrap();
        let body = text.rsplit("From Certificate ").next().unwrap();
        assert!(
            certificate.contains(body.split_once('\n').unwrap().1),
            "{file}"
        );
    }
    assert!(!certificate.contains("From Certificate"));
}

#[test]
fn the_file_does_not_grow_with_the_run() {
    let [short, long] = ["10", "1000000"].map(|n| lamvm(&["certify", "-e", OMEGA, "--fuel", n]));
    assert_eq!((short.code, long.code), (3, 3));
    assert!(short.stdout.contains("steps (N.to_nat 10) program result."));
    assert_eq!(long.stdout.replace("1000000", "10"), short.stdout);
}

#[test]
fn the_file_keeps_the_sharing() {
    let nest = format!(
        r"(\d. {}(\i. i){}) (\v s. s v v)",
        "d (".repeat(60),
        ")".repeat(60)
    );
    let output = lamvm(&["certify", "-e", &nest]);
    assert!(output.stdout.contains("steps (N.to_nat 61) program result"));
    assert!(output.stdout.len() < 40_000);
}

#[test]
fn an_open_term_is_refused() {
    let output = lamvm(&["certify", "-e", r"(\x. x) why"]);
    assert_eq!((output.code, &*output.stdout), (1, ""));
    assert!(output.stderr.contains("the variable `why` is free"));
}

#[test]
fn a_run_that_meets_another_limit_than_fuel_has_no_certificate() {
    let output = lamvm(&[
        "certify",
        "-e",
        r"(\x. x x x) (\x. x x x)",
        "--max-memory",
        "1M",
    ]);
    assert_eq!((output.code, &*output.stdout), (3, ""));
    assert!(
        output
            .stderr
            .contains("`--fuel N` certifies the first N steps")
    );
}
