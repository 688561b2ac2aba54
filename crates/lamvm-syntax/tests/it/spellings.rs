//! Terms as people type them.

use crate::{assert_says, program, read_as};
use lamvm_core::Halt;
use lamvm_syntax::{InputFormat, Numerals, Reader, Source};
use serde_json::Value;

#[test]
fn every_spelling_case_holds() {
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/../../cases/spellings.jsonl");
    for line in std::fs::read_to_string(path).unwrap().lines() {
        let case: Value = serde_json::from_str(line).unwrap();
        let mut reader = Reader::default();
        reader.letters = case["args"][0] == "--letters";
        reader.from = case["args"][1].as_str().map(|name| name.parse().unwrap());
        let program = reader
            .read(&Source::new("case", case["input"].as_str().unwrap()))
            .unwrap();
        let (halt, beta, term) = crate::run(&program, 50);
        assert_eq!(halt == Halt::Value, case["status"] == "value", "{line}");
        assert_eq!(
            (beta, term.to_string().as_str()),
            (
                case["beta"].as_u64().unwrap(),
                case["term"].as_str().unwrap()
            ),
            "{line}"
        );
    }
}

/// Asserts that each text is the term `expected`, which is given in canonical de Bruijn form.
#[track_caller]
fn all_are(expected: &str, texts: &[&str]) {
    for text in texts {
        assert_eq!(program(text).term.to_string(), expected, "{text}");
    }
}

#[test]
fn lambdas_and_arrows() {
    all_are(
        "λ λ 1",
        &[
            r"\a.\b.a",
            r"\ a . \ b . a",
            "λa.λb.a",
            "λaλb.a",
            "λ a b → a",
            "fun a b -> a",
            "fun a => fun b => a",
            "lambda a b. a",
            r"\a->\b->a",
            "λa ↦ λb ⇒ a",
            "𝛌𝑥.𝝀𝑦.𝑥",
            "λa b −> a",
            "λa b –> a",
            "（λa．λb．a）",
            "{λa.{λb.a}}",
            "λa\u{a0}b.\u{2009}a\u{200b}",
            "λα β. α",
            "λx′ x″. x'",
            "λ名 前. 名",
            r"\x _. x",
            "λe\u{301} b. é",
            "λﬁx b. fix",
            "λis‑nil b. is-nil",
            "λcon\u{ad}st b. const",
            r"\left right. left",
            r"\lambda_1 b. lambda_1",
            r"\funny letter. funny",
            r"\2 1. 2",
            "λλ1",
            r"\\1",
            "λ (λ (1))",
            "λλ#1;",
        ],
    );
}

#[test]
fn latex() {
    all_are(
        "(λ λ 1 0) (λ 0)",
        &[
            r"$(\lambda x.\lambda y.x\,y)\;(\lambda z.z)$",
            r"\[ \left(\lambda x\,y .\ x\ y\right)~(\lambda z \cdot z) \]",
            r"\((\lambda x_1 x_{2}.\, x_{1} \! x_2) \quad (\lambda \alpha.\alpha)\)",
            r"({\lambda}{f}.\lambda \mathit{arg}. f \mathit{arg})(\lambda z \to z) % a comment",
            r"(\lambda fx.f\,x)(\lambda z.z)",
            r"(\lambda \lambda 1\,0)\,(\lambda 0)",
            "\\begin{align*}\n\\mathsf{A} &\\equiv \\lambda x y. x y \\\\\n\\mathsf{A}\\,(\\lambda z.z)\n\\end{align*}",
        ],
    );
}

#[test]
fn comments() {
    all_are(
        "λ 0",
        &[
            "#!/usr/bin/env lamvm\n\\x. x # why",
            "\\x. x--why",
            "\\x. x//why",
            "{- a {- b -} c -}\\x.{--}x",
            "(* a (* b *) *) \\x. x",
            "/* a /* b */ \\x. x",
            "– why\n\\x. x — because",
            "-- \\lambda $\n\\ x. x",
            "-- one\r\\x. x",
            "-- one\u{2028}\\x. x\u{1a}",
        ],
    );
}

#[test]
fn layout() {
    all_are(
        "(λ λ 1) (λ 0)",
        &[
            "k a b = a; i c = c; k i",
            "k a\n  b = a\ni c = c\nk i",
            "main = k i\nk a b = a\ni c = c",
            "k =\n\\a b. a\ni = \\c.\n\n\t-- why\n\tc\nk\n i",
            "k = (\\a b.\na\n)\n(k\n\\c. c)",
            "    k a b = a\n    i c =\n      c\n    k i",
            "k a b = a\n  i c = c\nk i",
            "k\n  = \\a b. a\ni ≔ \\c. c;;\nmain = k i\nmain",
            "  (\\a b. a)\n  (\\c. c)",
        ],
    );
    all_are(
        "(λ (λ 1 0) (λ 0)) (λ λ 1)",
        &[
            "let k a b = a; i c = c in k i",
            "let k a b = a;\n    i c = c;\nin\nk i",
            "let\n  k a b = a\n  i c = c\nin k i",
            "let k = \\a b. a in\nlet i = \\c. c in\nk i",
        ],
    );
    all_are("(λ (λ 0) (0 0)) (λ 0)", &["let x = \\a. a; x = x x in x"]);
}

#[test]
fn recursion_uses_z() {
    let z = "(λ (λ 1 (λ 1 1 0)) (λ 1 (λ 1 1 0)))";
    all_are(
        &format!("{z} (λ λ 1 0)"),
        &["rec f x = f x; f", "rec main = \\x. main x"],
    );
    all_are(
        &format!("(λ 0) ({z} (λ λ 1 0))"),
        &["let rec f x = f x in f"],
    );
}

#[test]
fn single_letters() {
    all_are(
        "λ λ 1 (1 0)",
        &[
            "λfx.f(fx)",
            "λf.λx.f(fx)",
            "λx₁x₂.x₁(x₁x₂)",
            "λff'.f(ff')",
            "λx1x2.x1(x1x2)",
            "two = λfx.f(fx)\ntwo",
            "f = λfx.f(fx); f",
        ],
    );
    all_are("(λ λ 1) (λ λ 1) (λ 0 0)", &["K = λxy.x; KK(λx.xx)"]);
    all_are(
        "(λ λ 1 0) (λ λ 1)",
        &["ap fun1 arg = fun1 arg\nK = λxy.x\nap K"],
    );
    all_are("(λ 0 0) (λ λ 1)", &["let tru = λxy.x in tru tru"]);
    all_are("λ 0", &["λxy.xy"]);
    assert_says(
        &program("λfx.f(fx)").notes[0],
        &["note", "each letter", "`f`"],
    );
    assert_eq!(program("λxy.xz").scope.free(), ["z".into()]);
}

#[test]
fn literals() {
    all_are(
        "λ λ 1 (1 0)",
        &["2", "import church; 2", "import scott\n@numerals church\n2"],
    );
    all_are(
        "λ λ 0 (λ λ 0 (λ λ 1))",
        &[
            "@numerals scott; 2",
            "import scott; 2",
            "import scott, list; 2",
        ],
    );
    all_are(
        "λ λ 0 (λ λ 0) (λ λ 0 (λ λ 1) (λ λ 1))",
        &["import binary; 2", "import bool; [false, true,]"],
    );
    all_are("λ λ 1", &["[]", "\"\"", "import binary; 0"]);
    all_are("λ (λ λ λ λ 0 3 2) 0 (λ λ 1)", &["\\x. [x]"]);
    assert_eq!(
        program(r#""a\n\u{3bb}\"--""#).term,
        program("[97, 10, 955, 34, 45, 45]").term
    );
    assert_eq!(program("“a”").term, program("[97]").term);
    let bits = format!("import bool; [{}true]", "false, ".repeat(70));
    assert_eq!(
        program("import binary; 1180591620717411303424").term,
        program(&bits).term
    );

    let mut reader = Reader::default();
    reader.numerals = Some(Numerals::Scott);
    let chosen = reader.read(&Source::new("", "import church; 3")).unwrap();
    assert_eq!(Some(chosen.term), Numerals::Scott.encode(3));
}

#[test]
fn free_variables() {
    let open = program("f = \\a. y a\n\\b. x f (\\c. f)");
    assert_eq!(open.scope.free(), ["y".into(), "x".into()]);
    assert_eq!(open.term.to_string(), "λ 2 (λ 2 0) (λ λ 3 0)");
    assert_says(
        &program("first = \\a b. a; frist").notes[0],
        &["warning", "`frist`", "`first`"],
    );
    assert_says(
        &program("foo = 1; yy = 2; y").notes[0],
        &["nearest defined name is `yy`"],
    );
    assert_says(&program("mul 6 7").notes[0], &["`import church`"]);
    all_are("λ 4 0", &["\\x. #3 x"]);
    assert!(program("@free y x; x y").notes.is_empty());
    all_are("1 0", &["@free y x; x y"]);
}

#[test]
fn doubtful_readings_get_a_note() {
    assert_says(&program("λ 0\nλ λ 1").notes[0], &[":2:1", "--each-line"]);
    assert_says(
        &program("(\\x. x) #1").notes[0],
        &["free variable", "comment"],
    );
    assert_says(&program("λλ10").notes[0], &["`10` is free", "--letters"]);
    assert_says(&program("λλ2 1").notes[0], &["--from debruijn1"]);
    assert_says(
        &program("(\\a. a)\n(\\b. b)").notes[0],
        &["ignored", "--each-line"],
    );
    assert_says(&program("\\n. n – 1").notes[0], &["dash", "comment"]);
}

#[test]
fn other_tools() {
    let check = |format, expected: &str, texts: &[&str]| {
        for text in texts {
            assert_eq!(
                read_as(format, text).unwrap().term.to_string(),
                expected,
                "{text}"
            );
        }
    };
    check(InputFormat::DeBruijn, "λ λ 1 0", &["λ.λ.1 0"]);
    check(InputFormat::Blc, "λ λ 1 0", &["0000 01 -- apply\r\n110 10"]);
    check(
        InputFormat::Coq,
        "λ λ 1 0",
        &[
            "lam (lam (app (var 1) (var 0)))",
            "lam (lam (# 1 #0)).",
            "(* k *) lam (lam (app 1 0))",
            "L.lam (L.lam (L.app (L.var (S O)) (L.var 0%nat)))",
            "     = lam\n (lam (#1 #0))\n     : term",
            "From Undecidability.L Require Import L.\nDefinition body := #1 #0.\nDefinition ap : term := lam (lam body).",
        ],
    );
    check(
        InputFormat::Ait,
        "λ λ 1 0",
        &[
            r"\f\x f x",
            r"\f.\x.f x",
            "\\0\\1\n0 1",
            r"\fun\rec fun rec",
            r"\lambda\_ lambda _",
        ],
    );
    check(
        InputFormat::Ait,
        "(λ (λ 0) (λ 0 0)) (λ 0)",
        &["-- shadows\nlet\n2 = \\x x;\n2 = \\2 2 2;\nin\n2"],
    );
    let y = "(λ (λ 0 0) (λ 1 (0 0)))";
    check(
        InputFormat::Ait,
        &format!("(λ (λ 0) ({y} (λ λ 1 2))) (λ 0)"),
        &[r"let i = \x x; f = \x f i in f"],
    );
    check(InputFormat::Ait, "λ 0 (λ 0 1)", &[r"\a a \b b a"]);

    let mut compact = Reader::default();
    (compact.from, compact.letters) = (Some(InputFormat::DeBruijn1), true);
    assert_eq!(
        compact
            .read(&Source::new("", "λλλ31(21)"))
            .unwrap()
            .term
            .to_string(),
        "λ λ λ 2 0 (1 0)"
    );
}

#[test]
fn each_line_skips_blanks_and_comments() {
    let lines = Source::new(
        "f",
        "-- one\r\n\\a. a\r\n\r\n{- two\n-} \\b. b -- why\n  (\n{- open",
    )
    .lines();
    let found: Vec<_> = lines.iter().map(|line| line.line()).collect();
    assert_eq!(found, [2, 4, 6, 7]);
    let read = |at: usize| Reader::default().read(&lines[at]);
    assert_eq!(read(0).unwrap().term, read(1).unwrap().term);
    let place = read(2).unwrap_err().place().unwrap();
    assert_eq!((place.line, place.column), (6, 3));
    assert_says(&read(3).unwrap_err(), &["never closed"]);
}

#[test]
fn a_session_builds_on_earlier_entries() {
    let mut reader = Reader::default();
    let mut enter = |text| {
        let entry = reader.read_entry(&Source::new("", text)).unwrap();
        reader.scope = entry.scope;
        entry.term.map(|term| term.to_string())
    };
    assert_eq!(enter("import scott"), None);
    assert_eq!(enter("k = \\a. y"), None);
    assert_eq!(enter("-- nothing"), None);
    assert_eq!(enter("\\b. k z 0").unwrap(), "λ (λ 2) 2 (λ λ 1)");
    assert_eq!(enter("k = \\a. a; k").unwrap(), "λ 0");
}
