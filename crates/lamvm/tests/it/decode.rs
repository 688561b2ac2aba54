//! `--as`: reading data out of values.

use crate::support::{json_lines, lamvm};
use lamvm::{DecodeError, Limits, Runner, Type};

/// A program, a type, and the result as text and as JSON.
const CASES: &[(&str, &str, &str, &str)] = &[
    ("import church; not true", "bool", "false", "false"),
    ("import church; mul 6 7", "church", "42", "42"),
    (r"\f. f", "church", "1", "1"),
    ("import scott; mul 6 7", "scott", "42", "42"),
    ("import binary; mul 6 7", "binary", "42", "42"),
    ("import binary; 0", "binary", "0", "0"),
    (
        "import binary; mul 4294967296 4294967296",
        "binary",
        "18446744073709551616",
        "18446744073709551616",
    ),
    (
        r#"import church; "a\"λ""#,
        "string",
        r#""a\"λ""#,
        r#""a\"λ""#,
    ),
    (r#"import scott; "hi""#, "string", r#""hi""#, r#""hi""#),
    (r#"import binary; "hi""#, "string", r#""hi""#, r#""hi""#),
    (
        "import church; [[1, add 1 1], []]",
        "list<list<church>>",
        "[[1, 2], []]",
        "[[1,2],[]]",
    ),
    (
        r"import church; [\s n. s (\s n. n), \s n. n]",
        "list<option<option<bool>>>",
        "[some none, none]",
        "[[[]],[]]",
    ),
    (
        "import church; pair 3 true",
        "pair<church, bool>",
        "(3, true)",
        "[3,true]",
    ),
    (
        r"import scott; v n x a l = x n; (\x a l. l (\x a l. a (v 0) (v 1)))",
        "term",
        "λ 0 1",
        r#""λ 0 1""#,
    ),
];

#[test]
fn every_type_decodes_after_run_and_after_normalize() {
    for &(program, ty, text, json) in CASES {
        for command in ["run", "normalize"] {
            let args = [command, "-e", program, "--as", ty, "--json"];
            let output = lamvm(&args[..5]);
            assert_eq!((output.code, output.stdout.trim()), (0, text), "{output:?}");
            let output = lamvm(&args).stdout;
            assert!(
                output.ends_with(&format!("\"decoded\":{json}}}\n")),
                "{output}"
            );
        }
    }
}

#[test]
fn a_wrong_shape_says_where_it_departs() {
    for (program, ty, place) in [
        (r"\s.\s.s (s s)", "church", "this gives `x _`"),
        (r"\f x. f (f f)", "church", "argument of `f` number 2"),
        (r"\x. x", "bool", "this gives `true _`"),
        (r"\a b c. a", "bool", "an abstraction"),
        ("import church; [true, 2]", "list<bool>", "in element 2,"),
        (
            "import church; cons 1 1",
            "list<church>",
            "tail of `cons` number 1",
        ),
        (
            "import church; pair 1 true",
            "pair<church,church>",
            "second component",
        ),
        // The inner numeral uses the variable that the outer one was given.
        (r"\z s. s (\a b. z)", "scott", "some other variable"),
        (
            "import binary; [55296]",
            "string",
            "55296 is no Unicode character",
        ),
    ] {
        let output = lamvm(&["run", "-e", program, "--as", ty]);
        assert_eq!((output.code, output.stdout.as_str()), (1, ""), "{program}");
        assert!(output.stderr.contains(place), "{output:?}");
    }
}

#[test]
fn decoding_neither_counts_nor_needs_the_fuel_of_the_run() {
    let args = ["run", "-e", "import church; mul 6 7", "--json"];
    let beta = json_lines(&lamvm(&args).stdout)[0]["beta"].clone();
    let fuel = beta.to_string();
    let output = lamvm(&[&args[..], &["--as", "church", "--fuel", &fuel]].concat());
    let report = &json_lines(&output.stdout)[0];
    assert_eq!((&report["beta"], &report["decoded"]), (&beta, &42.into()));
}

#[test]
fn decoding_is_bounded() {
    let looping = r"\f x. (\x. x x) (\x. x x)";
    let output = lamvm(&["run", "-e", looping, "--as", "church", "--timeout", "0.1"]);
    assert_eq!((output.code, output.stdout.as_str()), (3, ""));

    let decoder = lamvm_normal::Decoder::new(&lamvm::read(looping).unwrap().term);
    let result = decoder.decode(&Type::Church, 1000, 1 << 20, &mut || true);
    assert_eq!(result, Err(DecodeError::OutOfFuel(1000)));

    let stream = lamvm::read(r"(\x n c. c (\t f. t) (x x)) (\x n c. c (\t f. t) (x x))").unwrap();
    let limits = Limits::default().with_max_memory(1 << 20);
    let result = Runner::new(&stream.term).decode(&"list<bool>".parse().unwrap(), &limits);
    assert_eq!(result, Err(DecodeError::OutOfMemory));
}
