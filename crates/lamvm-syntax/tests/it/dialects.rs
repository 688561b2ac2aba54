//! The dialects at sizes and in shapes that nobody would paste. `cases/pasted.jsonl` has the usual ones.

use crate::{DEEP, nest, on_a_small_stack, program, read_as};
use lamvm_core::generate::Generator;
use lamvm_syntax::{InputFormat, OutputFormat, Printer, Reader, Scope, Source};

#[test]
fn depth_costs_no_stack() {
    on_a_small_stack(|| {
        let numeral = program(&DEEP.to_string()).term;
        let calls = nest("f(", "x", ")");
        for text in [
            format!("lambda f, x: {calls}"),
            format!("f => x => {calls}"),
            format!("fn f => fn x => {calls}"),
            format!("let n f x = {calls};; n"),
            format!("(lambda (f x) {})", nest("(f ", "x", ")")),
            format!("ƛ ƛ {}", nest("# 1 · (", "# 0", ")")),
            format!("Compute λ f x, {calls}."),
            format!("\\f x. {}", nest("f $ ", "x", "")),
        ] {
            assert!(program(&text).term == numeral, "{text:.30}");
        }
        for text in [
            nest("x => { const y = x; return ", "y", " }"),
            nest("(function f(x) { return ", "f", " })"),
            nest("(let ((x (lambda (y) y))) ", "x", ")"),
            nest("(lambda (x) (define (f) ", "x", ") f)"),
            nest("let val x = ", "fn y => y", " in x end"),
        ] {
            let term = program(&text).term;
            assert!(term.is_closed() && term.size() > DEEP as u64, "{text:.30}");
        }
    });
}

#[test]
fn definitions_stay_shared() {
    let chain = |first: &str, line: fn(usize, usize) -> String| {
        let lines: String = (0..80).map(|n| line(n + 1, n) + "\n").collect();
        program(&format!("{first}\n{lines}d80")).term
    };
    let ours = chain("d0 = \\x. x", |n, m| format!("d{n} = d{m} d{m}"));
    assert_eq!(ours.size(), u64::MAX);
    for term in [
        chain("d0 = lambda x: x", |n, m| format!("d{n} = d{m}(d{m})")),
        chain("(define (d0 x) x)", |n, m| {
            format!("(define d{n} (d{m} d{m}))")
        }),
        chain("val d0 = fn x => x", |n, m| format!("val d{n} = d{m} d{m}")),
    ] {
        assert!(term == ours);
    }
}

#[test]
fn the_extension_names_the_language_unless_the_text_is_ours() {
    let read = |extension, text: &str| {
        Reader::default().read(&Source::of_file("file", extension, text.as_bytes(), None).unwrap())
    };
    assert_eq!(read("scm", "(f)").unwrap().term.to_string(), "0 (λ 0)");
    assert_eq!(read("lam", "(f)").unwrap().term.to_string(), "0");
    for extension in ["py", "js", "scm", "sml", "ml", "v", "agda"] {
        let program = read(extension, "\\x. x y").unwrap();
        assert_eq!(program.term.to_string(), "λ 0 1", "{extension}");
    }
    assert!(read_as(InputFormat::Python, "\\x. x").is_err());
}

/// Splices the cases into one another.
#[test]
fn a_damaged_text_gives_a_term_or_an_error_within_the_text() {
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/../../cases/pasted.jsonl");
    let input = |line| serde_json::from_str::<serde_json::Value>(line).unwrap()["input"].take();
    let cases = std::fs::read_to_string(path).unwrap();
    let texts: Vec<Vec<char>> = (cases.lines().map(input))
        .map(|text| text.as_str().unwrap().chars().collect())
        .filter(|text: &Vec<char>| !text.starts_with(&['i', 'm']))
        .collect();
    const ROUNDS: usize = 6_000;
    let mut random = Generator::new(16);
    let mut below = |n: usize| random.below(n as u64) as usize;
    let mut read = 0;
    for _ in 0..ROUNDS {
        let at = below(texts.len() - 3);
        let (mut text, other) = (texts[at].clone(), &texts[at + below(4)]);
        for _ in 0..=below(2) {
            let (start, from) = (below(text.len() + 1), below(other.len()));
            let piece = other[from..].iter().take(below(8)).copied();
            text.splice(start..text.len().min(start + below(6)), piece);
        }
        let source = Source::new("damaged", &String::from_iter(text));
        let mut reader = Reader::default();
        reader.from = InputFormat::ALL
            .get(below(3 * InputFormat::ALL.len()))
            .copied();
        let result = reader.read(&source);
        read += usize::from(result.is_ok());
        let messages = result.map_or_else(|error| vec![error], |program| program.notes);
        for message in messages {
            let is_within = |bytes| source.text().get::<std::ops::Range<usize>>(bytes).is_some();
            assert!(
                message.place().is_none_or(|place| is_within(place.bytes)),
                "{message}"
            );
            assert!(!message.render(false).is_empty());
        }
    }
    assert!((ROUNDS / 20..ROUNDS / 2).contains(&read), "{read}");
}

#[test]
fn what_is_written_in_a_language_reads_back_without_its_name() {
    let mut random = Generator::new(7);
    let mut count = 0;
    for _ in 0..300 {
        let term = random.closed();
        for format in [
            OutputFormat::Python,
            OutputFormat::JavaScript,
            OutputFormat::Scheme,
        ] {
            let text = Printer::new(format, &Scope::default())
                .print(&term)
                .unwrap();
            let read = program(&text);
            assert_eq!(
                (read.format.name(), read.notes.len()),
                (format.name(), 0),
                "{text}"
            );
            // A shared application is delayed, which makes another term.
            let is_delayed = text.contains("()");
            assert!(is_delayed || read.term == term, "{text}");
            count += usize::from(!is_delayed);
        }
    }
    assert!(count > 600, "{count}");
}

#[test]
fn a_name_that_only_another_language_can_spell_is_not_printed() {
    let program = program("const $k = a => b => a; x => $k($1)");
    for format in [OutputFormat::Named, OutputFormat::Latex] {
        let printer = Printer::new(format, &program.scope).abbreviate(true);
        let text = printer.excerpt(&program.term, 100, None).text;
        assert!(!text.contains('$') && text.contains('_'), "{text}");
    }
}
