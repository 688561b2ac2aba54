//! `run` and `normalize` on huge and hostile input, with a small stack and a cap on memory.

use crate::support::{Output, finish, json_lines, root};
use lamvm::Machine;
use std::process::{Command, Stdio};

const COMMANDS: [&str; 2] = ["run", "normalize"];

/// Far deeper than a stack of 1 MiB allows recursion to go. The benchmark runs a million.
const N: usize = 100_000;

fn confined(args: &[&str], input: impl AsRef<[u8]>) -> Output {
    // `ulimit -d` bounds the memory that can be written, and leaves address space to be reserved.
    let script = r#"ulimit -s 1024; ulimit -d 1048576; exec "$0" "$@""#;
    let mut shell = Command::new("sh");
    shell.args(["-c", script, env!("CARGO_BIN_EXE_lamvm")]);
    shell.args(args).current_dir(root()).stdin(Stdio::piped());
    finish(shell.stdout(Stdio::piped()).stderr(Stdio::piped()), input)
}

fn gives(input: &str, expected: &str) {
    for command in COMMANDS {
        let output = confined(&[command, "--to", "debruijn"], input);
        assert_eq!(output.code, 0, "{command}: {}", output.stderr);
        assert!(output.stdout.trim_end() == expected, "{command}");
    }
}

#[test]
fn nested_arguments() {
    gives(&(r"(\x. x) (".repeat(N) + r"\y. y" + &")".repeat(N)), "λ 0");
}

#[test]
fn nested_binders() {
    gives(&(r"\x. ".repeat(N) + "x"), &("λ ".repeat(N) + "0"));
}

#[test]
fn a_long_spine() {
    gives(&r"(\x. x) ".repeat(N), "λ 0");
}

#[test]
fn binders_that_are_all_used() {
    let names: String = (0..30_000).map(|i| format!(" x{i}")).collect();
    let arguments = r" (\y. y)".repeat(30_000);
    gives(&format!(r"(\{names}.{names}){arguments}"), "λ 0");
}

#[test]
fn definitions_that_each_use_the_one_before_twice() {
    let definitions = (1..=80).map(|i| format!("d{i} x = d{0} (d{0} x);\n", i - 1));
    let definitions: String = definitions.collect();
    gives(&format!("d0 x = x;\n{definitions}(\\_ y. y) d80"), "λ 0");
}

#[test]
fn an_exponential_value_prints_with_sharing_or_not_at_all() {
    let program = format!(
        r"(\d. {}\i. i{}) (\v s. s v v)",
        "d (".repeat(60),
        ")".repeat(60)
    );
    for command in COMMANDS {
        let named = confined(&[command], &program);
        assert_eq!(named.code, 0, "{named:?}");
        let value = lamvm::read(&named.stdout).unwrap().term;
        assert!(value.size() > 1 << 60);

        let refused = confined(&[command, "--to", "debruijn"], &program);
        assert_eq!((refused.code, refused.stdout.as_str()), (3, ""));
        assert!(refused.stderr.contains(&value.size().to_string()));

        let json = confined(&[command, "--to", "debruijn", "--json"], &program);
        let expected =
            serde_json::json!({"status": "value", "beta": 61, "term": null, "size": value.size()});
        assert_eq!(json_lines(&json.stdout), [expected]);
    }
}

#[test]
fn a_growing_stack_or_heap_stops_at_the_limit_on_every_machine() {
    let (stack, heap) = (
        r"(\x. x x x) (\x. x x x)",
        r"(\x a. x x (\s. s a)) (\x a. x x (\s. s a)) (\i. i)",
    );
    for machine in Machine::ALL {
        for program in [stack, heap] {
            let args = ["run", "-m", machine.name(), "--max-memory", "2M", "--json"];
            let output = confined(&args, program);
            assert_eq!(output.code, 3, "{machine}: {}", output.stderr);
            assert_eq!(json_lines(&output.stdout)[0]["status"], "out-of-memory");
        }
    }
}

#[test]
fn what_is_no_program_gets_a_message() {
    let brackets = "(".repeat(1_000_000);
    let inputs: [&[u8]; 5] = [
        b"",
        b"\x7fELF\x02\x01\x01\0\0\0\xff\xfe\x80",
        b"\\ 12345678901234567890123",
        b"(\\x. x) 12345678901234567890123",
        brackets.as_bytes(),
    ];
    for command in COMMANDS {
        let from_stdin = inputs.iter().map(|input| confined(&[command], input));
        let from_paths = ["crates", "no-such-file"].map(|path| confined(&[command, path], ""));
        for output in from_stdin.chain(from_paths) {
            assert_eq!((output.code, output.stdout.as_str()), (1, ""));
            assert!(output.stderr.starts_with("error"), "{}", output.stderr);
            assert!(output.stderr.len() < 2000);
        }
    }
}
