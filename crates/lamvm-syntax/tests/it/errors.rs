//! Bad input gets its place and its cause.

use crate::{assert_says, read_as};
use lamvm_syntax::{InputFormat, read};

#[test]
fn an_error_shows_the_line_a_caret_and_the_cause() {
    let error = read("id = 𝜆x. x\r\nmain = id (id id))").unwrap_err();
    let expected = "\
error: this `)` closes no bracket
 --> <input>:2:18
  |
2 | main = id (id id))
  |                  ^";
    assert_eq!(error.to_string(), expected);
    let place = error.place().unwrap();
    assert_eq!((place.bytes, place.utf16), (32..33, 30..31));
}

#[test]
fn named_errors() {
    let cases: &[(&str, &[&str])] = &[
        ("", &["empty"]),
        ("-- nothing", &["no term"]),
        ("k a = a", &["no `main`", "main = k"]),
        ("f x = f x; f", &[":1:7", "`f` names itself", "rec f"]),
        (
            "let f x = f x in f",
            &[":1:11", "names itself", "let rec f"],
        ),
        ("a = b; b = a; a", &["in terms of itself"]),
        ("a = 1\nb = 2\na = 3\na", &["defined twice", ":3:1", ":1:1"]),
        ("a = (\\x. x\nb = a\nb", &[":1:5", "never closed"]),
        ("a = \\x.\nb = a\nb", &[":1:8", "expected a term"]),
        ("(\\x. x]", &["`(` is never closed"]),
        ("()", &["brackets are empty"]),
        ("\\in. in", &["reserved word `in`"]),
        ("\\x: A. x", &["untyped"]),
        ("fun (x y : nat) => x", &[":1:5", "untyped"]),
        ("fun f (x : nat) => f x", &[":1:7", "untyped"]),
        ("f (x : nat) = x; f", &[":1:6", "untyped"]),
        ("\\(x, y). x", &["binders are separated by spaces"]),
        ("\\x. x + 1", &[":1:7", "`+`", "no operators"]),
        ("\\x. x\u{1b}[2J", &["U+001B", "x\u{fffd}[2J"]),
        ("f(x, y)", &["separated by spaces"]),
        ("(let a = 1) a", &["expected `in`", "for this `let`"]),
        ("\"abc\n\"", &["not closed"]),
        (r#""\q""#, &["unknown escape"]),
        ("@numerals roman; 1", &["`church`"]),
        ("@pragma", &["unknown directive"]),
        ("x #0", &["already has the name `x`"]),
        ("import church mul 6 7", &["end of the line"]),
        ("(Î»x. x)", &["wrong encoding"]),
        ("(?x. x)", &["may be a λ"]),
        ("12345678901234567890123", &["too large", "import binary"]),
        ("import scott; 18446744073709551615", &["too large"]),
        ("λ 12345678901234567890123", &["too large", "1000000000"]),
        ("\\x. #12345678901234567890123", &["too large"]),
    ];
    for (text, phrases) in cases {
        assert_says(&read(text).expect_err(text), phrases);
    }
}

#[test]
fn another_format_is_named() {
    for (text, format) in [
        ("0010", "blc"),
        ("01 0000110\n0010", "blc"),
        ("app (lam (var 0)) (lam (var 0))", "coq"),
        ("lam #0", "coq"),
        ("λ.λ.1 0", "debruijn"),
        (r"\f\x f (f x)", "ait"),
        (r"\a a \b b", "ait"),
        (r"let f = \x.f x in f", "ait"),
    ] {
        assert_says(
            &read(text).expect_err(text),
            &[&format!("`--from {format}`")],
        );
    }
}

#[test]
fn errors_of_other_formats() {
    let cases: &[(InputFormat, &str, &[&str])] = &[
        (InputFormat::DeBruijn, "λ x", &["expected an index"]),
        (InputFormat::DeBruijn, "\\x. x", &["--from named"]),
        (InputFormat::DeBruijn, "λλ01", &["--letters"]),
        (InputFormat::DeBruijn1, "λ 0", &["count from 1"]),
        (InputFormat::Blc, "0100", &["end before"]),
        (InputFormat::Blc, "00101", &[":1:5", "complete before"]),
        (InputFormat::Blc, "002", &["`2`"]),
        (InputFormat::Coq, "app (var 0)", &["`app` takes two terms"]),
        (InputFormat::Coq, "lam var 0", &["needs brackets"]),
        (InputFormat::Coq, "var (lam 0)", &["a number"]),
        (
            InputFormat::Coq,
            "var 12345678901234567890123",
            &["too large"],
        ),
        (InputFormat::Coq, "lam foo", &["`foo`"]),
        (InputFormat::Ait, "let a = \\x x", &["expected `in`"]),
    ];
    for (format, text, phrases) in cases {
        assert_says(&read_as(*format, text).expect_err(text), phrases);
    }
}

#[test]
fn incomplete_input_is_told_from_wrong_input() {
    for text in [
        "(\\x. x",
        "\\x.",
        "\\x",
        "f =",
        "let a = 1",
        "let a = 1;",
        "let a = 1 in",
        "[1,",
        "{- why",
        "λ (",
        "rec f",
    ] {
        assert!(read(text).unwrap_err().is_incomplete(), "{text}");
    }
    for text in ["\\x. x)", "f = ;", "\"abc", "f = f", "(]"] {
        assert!(!read(text).unwrap_err().is_incomplete(), "{text}");
    }
}
