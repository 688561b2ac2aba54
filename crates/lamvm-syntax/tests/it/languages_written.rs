//! The text of Python, JavaScript and Scheme. `.ci/languages` runs such texts.

use crate::{DEEP, nest, on_a_small_stack, program};
use lamvm_core::{Index, Term};
use lamvm_syntax::OutputFormat::{self, JavaScript, Python, Scheme};
use lamvm_syntax::{Printer, Scope};

const LANGUAGES: [OutputFormat; 3] = [Python, JavaScript, Scheme];

#[track_caller]
fn written(format: OutputFormat, text: &str) -> String {
    let program = program(text);
    Printer::new(format, &program.scope)
        .print(&program.term)
        .unwrap()
}

#[track_caller]
fn check(text: &str, expected: [&str; 3]) {
    assert_eq!(LANGUAGES.map(|format| written(format, text)), expected);
}

#[test]
fn a_term_without_sharing_is_one_expression() {
    check(
        r"\f x. f (f x)",
        [
            "lambda f: lambda x: f(f(x))",
            "f => x => f(f(x))",
            "(lambda (f) (lambda (x) (f (f x))))",
        ],
    );
    check(
        r"(\x. x) (\y. y) z",
        [
            "(lambda x: x)(lambda y: y)(z)",
            "(x => x)(y => y)(z)",
            "(((lambda (x) x) (lambda (y) y)) z)",
        ],
    );
    check("@free x; x", ["x"; 3]);
}

#[test]
fn a_definition_that_is_used_again_keeps_its_name_however_small() {
    check(
        "zero z s = z; succ n z s = s n; succ (succ zero)",
        [
            "succ = lambda n: lambda z: lambda s: s(n)\nsucc(succ(lambda z: lambda s: z))",
            "const succ = n => z => s => s(n);\nsucc(succ(z => s => z))",
            "(define succ (lambda (n) (lambda (z) (lambda (s) (s n)))))\n(succ (succ (lambda (z) (lambda (s) z))))",
        ],
    );
}

#[test]
fn a_repeated_part_without_a_name_gets_one_that_is_unused() {
    assert_eq!(
        written(
            JavaScript,
            r"t1 x = x; @free t2; t2 (\f x. f (f (f x))) (\f x. f (f (f x)))"
        ),
        "const t3 = f => x => f(f(f(x)));\nt2(t3)(t3)"
    );
}

#[test]
fn a_shared_application_is_delayed_unless_it_is_sure_to_be_evaluated() {
    check(
        r"w x = x x; omega = w w; \k. k omega omega",
        [
            "w = lambda x: x(x)\nomega = lambda: w(w)\nlambda k: k(omega())(omega())",
            "const w = x => x(x);\nconst omega = () => w(w);\nk => k(omega())(omega())",
            "(define w (lambda (x) (x x)))\n(define omega (lambda () (w w)))\n(lambda (k) ((k (omega)) (omega)))",
        ],
    );
    let with = |main| written(JavaScript, &format!("i x = x; j = i i; {main}"));
    assert_eq!(with("j j"), "const i = x => x;\nconst j = i(i);\nj(j)");
    assert_eq!(
        with("f j j"),
        "const i = x => x;\nconst j = () => i(i);\nf(j())(j())"
    );
}

#[test]
fn names_are_respelled_without_capture() {
    check(
        r"\if x' x_ nil? α₁. if x' x_ nil? α₁",
        [
            "lambda if_: lambda x_: lambda x_1: lambda nil_: lambda α1: if_(x_)(x_1)(nil_)(α1)",
            "if_ => x_ => x_1 => nil_ => α1 => if_(x_)(x_1)(nil_)(α1)",
            "(lambda (if_) (lambda (x_) (lambda (x_1) (lambda (nil?) (lambda (α1) ((((if_ x_) x_1) nil?) α1))))))",
        ],
    );
    assert_eq!(
        written(Python, r"k x y = x; both f = f k k; \k. both k"),
        "k = lambda x: lambda y: x\nlambda k1: (lambda f: f(k)(k))(k1)"
    );
}

#[test]
fn free_variables_keep_their_names_where_they_can() {
    assert_eq!(
        written(
            Python,
            "@free is-nil is_nil print class free7; print is-nil is_nil class #7 free7"
        ),
        "print(is_nil_2)(is_nil)(class_)(free7_2)(free7)"
    );
}

#[test]
fn a_definition_hides_no_standard_name() {
    check(
        "map x = x; map map",
        [
            "map_ = lambda x: x\nmap_(map_)",
            "const map = x => x;\nmap(map)",
            "(define map_ (lambda (x) x))\n(map_ map_)",
        ],
    );
}

#[test]
fn a_deep_open_part_is_a_function_of_its_variables() {
    let calls = |count, inner| format!("{}{inner}{}", "f(".repeat(count), ")".repeat(count));
    let (inner, outer) = (calls(180, "x"), calls(20, "t1(f, x)"));
    assert_eq!(
        written(Python, "200"),
        format!("t1 = lambda f, x: {inner}\nlambda f: lambda x: {outer}")
    );
    assert_eq!(
        written(JavaScript, "200"),
        format!("const t1 = (f, x) => {inner};\nf => x => {outer}")
    );
}

#[test]
fn the_pieces_of_a_numeral_are_called_one_after_another() {
    let text = written(Python, "600");
    assert!(text.contains("t3(f, t2(f, t1(f, x)))"), "{text}");
}

#[test]
fn a_deep_closed_part_is_a_plain_definition() {
    let text = written(JavaScript, "@numerals scott\n1000");
    let is_plain = |line: &str| !line.contains("= (") && !line.contains(", ");
    assert!(text.lines().count() > 10 && text.lines().all(is_plain));
}

#[test]
fn depth_costs_no_stack_and_no_line_is_deep() {
    on_a_small_stack(|| {
        for text in [
            nest(r"\x. x (", "x", ")"),
            nest(r"\x. ", "x", ""),
            nest("", r"\x. x", " x"),
            nest(r"(\x. ", "x", ") y"),
        ] {
            for format in LANGUAGES {
                let text = written(format, &text);
                assert!(text.len() < 30 * DEEP);
                let mut open = 0;
                for c in text.chars() {
                    open += i32::from(c == '(') - i32::from(c == ')');
                    assert!(open < 190);
                }
            }
        }
    });
}

#[test]
fn sharing_keeps_the_text_small() {
    for step in [r"\s. s @ @", "@ @", "f @ @"] {
        let line = |n| format!("d{} = {};", n + 1, step.replace('@', &format!("d{n}")));
        let text = format!("d0 x = x; {} d80", (0..80).map(line).collect::<String>());
        for format in LANGUAGES {
            assert!(written(format, &text).len() < 5000);
        }
    }
    let both = |s: Term, _| Term::app(s.clone(), s);
    let open = Term::lam((0..80).fold(Term::var(Index(0)), both));
    assert!(
        Printer::new(Python, &Scope::default())
            .print(&open)
            .unwrap()
            .len()
            < 100_000
    );
}

#[test]
fn an_excerpt_is_named() {
    let term = program(r"\x y. x").term;
    for format in LANGUAGES {
        let excerpt = Printer::new(format, &Scope::default()).excerpt(&term, 9, None);
        assert_eq!(excerpt.text, "λx y. x");
    }
}
