//! Has Coq check certificates, and reject those that were changed.

#[allow(dead_code, reason = "the other tests use the rest")]
#[path = "it/support.rs"]
mod support;

use std::process::Command;
use support::{Output, lamvm, lamvm_with_input, root};

fn certify(program: &str, options: &[&str]) -> String {
    let output = lamvm_with_input(&[&["certify"], options].concat(), program);
    assert!(matches!(output.code, 0 | 3), "{}", output.stderr);
    output.stdout
}

/// Plain `coqc FILE`, in an empty folder.
fn coqc(certificate: &str) -> Output {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("run.v"), certificate).unwrap();
    let mut coqc = Command::new("coqc");
    let output = coqc.arg("run.v").current_dir(&folder).output();
    output.expect("this test needs coqc").into()
}

#[track_caller]
fn accepted(certificate: &str) {
    let output = coqc(certificate);
    assert_eq!((output.code, &*output.stderr), (0, ""));
    assert_eq!(output.stdout, "Closed under the global context\n");
}

/// The changed certificate must fail where its theorem is checked, and not for a slip elsewhere.
#[track_caller]
fn rejected(certificate: &str, changes: &[(&str, &str)]) {
    let changed = changes
        .iter()
        .fold(certificate.to_owned(), |text, (old, new)| {
            assert!(text.contains(old), "the certificate has no `{old}`");
            text.replace(old, new)
        });
    let qed = changed.lines().count() - 2;
    let output = coqc(&changed);
    assert_eq!(output.code, 1, "{}", output.stdout);
    assert!(
        output.stderr.contains(&format!("line {qed},")),
        "{}",
        output.stderr
    );
}

#[test]
fn a_million_steps_check_but_not_with_another_count_or_value() {
    let program = r"ten f x = f (f (f (f (f (f (f (f (f (f x)))))))))
                    ; main = ten (ten (ten (ten (ten (ten (\b. b)))))) (\t f. t)";
    let certificate = certify(program, &[]);
    let claim = "steps (N.to_nat 1111117) program result /\\ value result.";
    assert!(certificate.contains(claim));
    accepted(&certificate);

    rejected(&certificate, &[("1111117", "1111116")]);
    rejected(&certificate, &[("1111117", "1111118")]);
    let term = (
        "result : term := lam (lam (var 1))",
        "result : term := lam (lam (var 0))",
    );
    let shape = (
        "result_shape : shape := Lam (Lam (Var 1))",
        "result_shape : shape := Lam (Lam (Var 0))",
    );
    rejected(&certificate, &[term]);
    rejected(&certificate, &[term, shape]);
}

#[test]
fn a_run_that_is_cut_short_checks() {
    let queens = root().join("benches/workloads/queens.lam");
    let output = lamvm(&["certify", queens.to_str().unwrap(), "--fuel", "1000000"]);
    assert_eq!(output.code, 3);
    accepted(&output.stdout);
    rejected(&output.stdout, &[("N.to_nat 1000000", "N.to_nat 999999")]);
}

#[test]
fn runs_of_no_steps_check() {
    accepted(&certify(r"\x. x", &[]));
    accepted(&certify(r"(\x. x x) (\x. x x)", &["--fuel", "0"]));
}

#[test]
fn exponentially_large_programs_and_values_check() {
    let doubling = (1..=80).map(|i| format!("d{i} = \\s. s d{0} d{0};\n", i - 1));
    let definitions: String = doubling.collect();
    accepted(&certify(
        &format!("d0 = \\x. x; {definitions} main = (\\x. x) d80"),
        &[],
    ));

    let nest = format!(
        r"(\d. {}(\i. i){}) (\v s. s v v)",
        "d (".repeat(60),
        ")".repeat(60)
    );
    accepted(&certify(&nest, &[]));
}

#[test]
fn deep_terms_and_large_indices_check() {
    let binders = "λ ".repeat(10_000);
    accepted(&certify(&format!("(λ {binders} 10000 9999) (λ 0)"), &[]));
    let growing = r"(\x. (\y. y) (x x)) (\x. (\y. y) (x x))";
    accepted(&certify(growing, &["--fuel", "10000"]));
}
