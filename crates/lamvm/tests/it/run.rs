//! `lamvm run` and `lamvm normalize`: statuses, limits, advice and files of terms.

use crate::support::{json_lines, lamvm, lamvm_with_input, root};
use serde_json::{Value, json};

const OMEGA: &str = "(λ 0 0) (λ 0 0)";
const GROWING: &str = "(λ 0 0 0) (λ 0 0 0)";

fn report(args: &[&str]) -> (i32, Value) {
    let output = lamvm(&[args, &["--json"]].concat());
    let [report] = json_lines(&output.stdout).try_into().unwrap();
    (output.code, report)
}

#[test]
fn each_status_has_its_json_and_exit_code() {
    for (term, fuel, code, status, beta, reached) in [
        ("(λ 0) (λ 0)", "1", 0, "value", 1, "λ 0"),
        ("(λ 0) (λ 0)", "0", 3, "out-of-fuel", 0, "(λ 0) (λ 0)"),
        ("(λ 0) (λ 0) 5", "1", 4, "stuck", 1, "(λ 0) 5"),
        (OMEGA, "1e6", 3, "out-of-fuel", 1_000_000, OMEGA),
    ] {
        let expected = json!({"status": status, "beta": beta, "term": reached});
        assert_eq!(
            report(&["run", "-e", term, "--fuel", fuel]),
            (code, expected)
        );
    }
    let (_, on_heap) = report(&["run", "-e", "(λ 0) (λ 0)", "--machine", "heap"]);
    assert!(on_heap["tau"].as_u64().unwrap() > 0);
}

#[test]
fn time_and_memory_end_a_run_with_the_count_so_far() {
    for command in ["run", "normalize"] {
        for (term, limit, amount, status) in [
            (OMEGA, "--timeout", "0.3", "timed-out"),
            (GROWING, "--max-memory", "16M", "out-of-memory"),
        ] {
            let (code, report) = report(&[command, "-e", term, limit, amount]);
            assert_eq!((code, &report["status"]), (3, &json!(status)));
            assert!(report["beta"].as_u64().unwrap() > 0);
        }
    }
}

#[test]
fn the_result_alone_goes_to_standard_output() {
    let output = lamvm(&["run", "-e", r"(\x. x) y", "--stats"]);
    assert_eq!((output.code, output.stdout.as_str()), (0, "y\n"));
    assert!(output.stderr.contains("β-steps"), "{output:?}");
}

#[test]
fn a_machine_that_cannot_run_an_open_term_says_which_can() {
    let output = lamvm(&["run", "-e", r"(\x. x) why", "--machine", "vm"]);
    assert_eq!(output.code, 1);
    assert!(output.stderr.contains("`why` is free"), "{output:?}");
    assert!(output.stderr.contains("these can: l,"), "{output:?}");
}

#[test]
fn a_limit_comes_with_what_is_known_about_the_cause() {
    const CAUSES: [&str; 4] = ["the Y combinator", "Turing's", "like Ω", "both branches"];
    let lazy = r"(\f n. is-zero n (\_. 0) (\_. f (pred n)) id) 9";
    let eager = r"(\f n. is-zero n 0 (f (pred n))) 9";
    let y = r"(\f. (\x. f (x x)) (\x. f (x x)))";
    for (program, causes) in [
        (format!("{y} {lazy}"), &[0][..]),
        (format!(r"(\f. (\x. x x) (\x. f (x x))) {lazy}"), &[0]),
        (format!(r"(\x y. y (x x y)) (\x y. y (x x y)) {lazy}"), &[1]),
        (r"(\x. id) ((\x. x x) (\x. x x))".to_owned(), &[2]),
        (format!("fix {eager}"), &[3]),
        ("rec f n = is-zero n 0 (f (pred n)); f 9".to_owned(), &[3]),
        (format!("{y} {eager}"), &[0, 3]),
        (format!("fix {lazy}"), &[]),
    ] {
        let program = format!("import church; is-zero n = n (\\_. false) true; {program}");
        let output = lamvm(&["run", "-e", &program, "--fuel", "1"]);
        let said: Vec<usize> = (0..4)
            .filter(|&i| output.stderr.contains(CAUSES[i]))
            .collect();
        assert_eq!(
            (output.code, &said[..]),
            (3, causes),
            "{program}: {output:?}"
        );
    }
}

#[test]
fn programs_that_end_get_no_advice() {
    for folder in ["examples", "benches/workloads"] {
        for entry in std::fs::read_dir(root().join(folder)).unwrap() {
            let file = entry.unwrap().path().display().to_string();
            if file.ends_with(".lam") {
                let output = lamvm(&["run", &file, "--fuel", "0"]);
                assert!(
                    !output.stderr.contains("help:"),
                    "{file}: {}",
                    output.stderr
                );
            }
        }
    }
    for (module, _) in lamvm_syntax::LIBRARY {
        let scope = lamvm::read(&format!("import {module}; \\x. x"))
            .unwrap()
            .scope;
        let mut names: Vec<&str> = scope.iter().map(|(name, _)| &**name).collect();
        names.retain(|name| !["Omega", "Y"].contains(name));
        let program = format!("import {module}; (\\x. x) [{}]", names.join(", "));
        let output = lamvm(&["run", "-e", &program, "--fuel", "0"]);
        assert_eq!(output.stderr, "out of fuel after 0 β-steps\n", "{module}");
    }
}

#[test]
fn normalize_goes_under_binders_and_past_unused_loops() {
    for (term, normal) in [
        (r"(\x y. y) ((\x. x x) (\x. x x))", "λy. y"),
        (r"\a. (\x. x x) ((\y. y) a)", "λa. a a"),
        (r"(\f. (\x. f (x x)) (\x. f (x x))) (\self. z)", "z"),
        ("(λ λ 1) 0", "λ 1"),
    ] {
        let output = lamvm(&["normalize", "-e", term]);
        assert_eq!((output.code, output.stdout.trim()), (0, normal));
    }
    let unfinished = json!({"status": "out-of-fuel", "beta": 9, "term": null, "size": null});
    assert_eq!(
        report(&["normalize", "-e", OMEGA, "--fuel", "9"]),
        (3, unfinished)
    );
}

#[test]
fn each_line_answers_in_order_and_goes_on_after_a_bad_line() {
    let slow_first = format!("{OMEGA}\n\n-- a comment\n(λ 0\n(λ 0) (λ λ 1)\n");
    for command in ["run", "normalize"] {
        let args = [command, "--each-line", "--fuel", "2e6", "--json"];
        let output = lamvm_with_input(&args, &slow_first);
        let lines = json_lines(&output.stdout);
        let statuses: Vec<&Value> = lines.iter().map(|line| &line["status"]).collect();
        assert_eq!(statuses, ["out-of-fuel", "error", "value"]);
        assert_eq!((output.code, &lines[1]["line"]), (1, &json!(4)));

        let text = lamvm_with_input(&args[..4], &slow_first).stdout;
        let lines: Vec<&str> = text.lines().collect();
        assert!(lines[1].starts_with("-- line 4: error"), "{text}");
        assert_eq!(lines[2..], ["λ λ 1"]);
    }
}

#[test]
fn each_line_may_use_the_whole_memory_limit() {
    let line = "import church; mul 1000 500\n";
    let args = [
        "normalize",
        "--each-line",
        "--as",
        "church",
        "--max-memory",
        "40M",
    ];
    let output = lamvm_with_input(&args, line.repeat(4));
    assert_eq!((output.code, output.stdout), (0, "500000\n".repeat(4)));
}
