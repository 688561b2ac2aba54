//! What the fuzz targets for readers and printers assert.

use lamvm_core::{Index, Substitution, Term, l};
use lamvm_syntax::{
    Diagnostic, InputFormat, Numerals, OutputFormat, Printer, Reader, Scope, Source,
};

/// A larger tree takes too long to print for each input.
const SMALL: u64 = 3000;

/// Any bytes give a diagnostic that renders, or a term that prints and reads back.
pub fn read(from: Option<InputFormat>, bytes: &[u8]) {
    let Ok(source) = Source::decode("fuzz", bytes, None) else {
        return;
    };
    let mut reader = Reader::default();
    reader.from = from;
    reader.letters = bytes.len() % 4 == 0;
    // Unary numerals of millions of nodes are allowed, and would take all of the fuzzer's time.
    let digits = source
        .text()
        .split(|c: char| !c.is_numeric() && !matches!(c, '_' | '{' | '}'));
    let is_large = digits.into_iter().any(|run| run.len() > 3) || !source.text().is_ascii();
    reader.numerals = (is_large || source.text().contains("u{")).then_some(Numerals::Binary);

    read_all(&reader, &source);
}

/// Any bytes, in a file with any extension, are told apart and read in the same way.
pub fn read_file(choice: u8, bytes: &[u8]) {
    let extension = ["", "blc", "blc8", "lazy", "lam"][usize::from(choice >> 1) % 5];
    let mut reader = Reader::default();
    reader.for_exec = choice & 1 == 1;
    reader.numerals = Some(Numerals::Binary);
    read_all(
        &reader,
        &Source::of_file("fuzz", extension, bytes, None).unwrap(),
    );
}

fn read_all(reader: &Reader, source: &Source) {
    for source in source.lines().iter().take(2).chain([source]) {
        match reader.read(source) {
            Err(error) => check(&error, source),
            Ok(program) => {
                program.notes.iter().for_each(|note| check(note, source));
                print_and_read(&program.term, &program.scope);
            }
        }
    }
}

fn check(diagnostic: &Diagnostic, source: &Source) {
    assert!(!diagnostic.render(false).contains('\u{1b}'));
    if let Some(place) = diagnostic
        .place()
        .filter(|place| place.file == source.name())
    {
        assert!(source.text().get(place.bytes).is_some());
    }
}

/// Printing and reading back is the identity, and an excerpt marks whole characters.
pub fn print_and_read(term: &Term, scope: &Scope) {
    let redex = (term.size() <= SMALL)
        .then(|| l::redex(term, Substitution::Full))
        .flatten();
    for &format in OutputFormat::ALL {
        let printer = Printer::new(format, scope).abbreviate(true);
        let excerpt = printer.excerpt(term, 12, redex.as_deref());
        assert_eq!(
            excerpt.redex.and_then(|at| excerpt.text.get(at)).is_some(),
            redex.is_some()
        );

        let is_shared = format == OutputFormat::Named && term.is_closed() && has_closed_bulk(term);
        let is_unary = matches!(format, OutputFormat::Blc | OutputFormat::Blc8);
        let is_cheap = term.size() <= SMALL && (!is_unary || term.bound() < 1000);
        // LaTeX has no way to declare a free variable.
        if !(is_shared || is_cheap) || format == OutputFormat::Latex && !scope.free().is_empty() {
            continue;
        }
        if format == OutputFormat::Ski && !term.is_closed() {
            assert!(printer.print(term).unwrap_err().free.is_some());
            continue;
        }
        let bytes = printer.print_bytes(term).unwrap();
        let is_code = matches!(
            format,
            OutputFormat::Python | OutputFormat::JavaScript | OutputFormat::Scheme
        );
        // A free variable may have the name of a built-in function, which is refused.
        if is_code && !term.is_closed() {
            continue;
        }
        let source = Source::of_file("printed", "", &bytes, None).unwrap();
        let mut reader = Reader::default();
        reader.from = format
            .name()
            .parse()
            .ok()
            .filter(|from| *from != InputFormat::Named);
        let read = reader.read(&source).unwrap();
        // Combinators and code are only β-equal to the term, which cannot be decided.
        if format == OutputFormat::Ski || is_code {
            assert!(read.term.is_closed());
            continue;
        }
        let renumbered = read.term.map_free(0, |n, depth| {
            // A name that is reserved gets primes.
            let at = read
                .scope
                .free()
                .get(n.0 as usize)
                .map_or(n.0 as usize, |name| {
                    (0..name.len())
                        .rev()
                        .find_map(|end| {
                            scope
                                .free()
                                .iter()
                                .position(|known| Some(&**known) == name.get(..=end))
                        })
                        .unwrap()
                });
            Term::var(Index(at as u32 + depth))
        });
        assert_eq!(renumbered, *term, "{}", source.text());
    }
}

/// Whether the term is huge, yet small once each closed part is counted only once.
fn has_closed_bulk(term: &Term) -> bool {
    let (mut seen, mut rest) = (std::collections::HashSet::new(), vec![term]);
    for _ in 0..SMALL {
        match rest.pop() {
            None => return term.size() >= 100_000,
            Some(s) if s.is_closed() && !seen.insert(s.id()) => {}
            Some(s) => match s.view() {
                lamvm_core::View::Var(_) => {}
                lamvm_core::View::Lam(body) => rest.push(body),
                lamvm_core::View::App(function, argument) => rest.extend([function, argument]),
            },
        }
    }
    false
}
