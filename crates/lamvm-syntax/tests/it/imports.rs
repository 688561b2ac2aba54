//! `import`, against a folder that is held in memory.

use crate::{assert_says, program};
use lamvm_syntax::{Diagnostic, Imports, Program, Reader, Source};
use std::sync::Arc;

#[derive(Debug)]
struct Folder(Vec<Source>);

impl Imports for Folder {
    fn load(&self, _: &str, path: &str) -> Result<Option<Source>, Diagnostic> {
        Ok(self.0.iter().find(|file| file.name() == path).cloned())
    }
}

/// Reads the first of the files.
fn read(files: &[(impl AsRef<str>, impl AsRef<str>)]) -> Result<Program, Diagnostic> {
    let files: Vec<Source> = files
        .iter()
        .map(|(name, text)| Source::new(name.as_ref(), text.as_ref()))
        .collect();
    let mut reader = Reader::default();
    reader.imports = Some(Arc::new(Folder(files.clone())));
    reader.read(&files[0])
}

#[test]
fn a_file_is_named_in_any_of_three_ways() {
    for import in ["import k", "import k.lam", "import \"k.lam\""] {
        let main = format!("{import}\nk");
        let found = read(&[("a.lam", main.as_str()), ("k.lam", "k a b = a\nmain = k k")]).unwrap();
        assert_eq!(found.term.to_string(), "λ λ 1");
        assert!(found.scope.get("main").is_none());
    }
}

#[test]
fn later_definitions_hide_earlier_ones_without_changing_them() {
    let files = [
        ("a.lam", "import b, c; x = 3; [x, y, z]"),
        ("b.lam", "x = 1; y = x; z = x"),
        ("c.lam", "z = 2"),
    ];
    assert_eq!(read(&files).unwrap().term, program("[3, 1, 2]").term);
}

#[test]
fn a_file_comes_before_the_library_unless_it_is_the_importer() {
    let local = read(&[("a.lam", "import pair; pair"), ("pair.lam", "pair = 2")]).unwrap();
    assert_eq!(local.term, program("2").term);
    assert_says(&local.notes[0], &["not the library's"]);
    let own = read(&[("church.lam", "import church; fst"), ("pair.lam", "(")]).unwrap();
    assert_eq!(own.term, program("import pair; fst").term);
}

#[test]
fn what_cannot_be_imported_says_why() {
    let check = |b: &str, phrases| {
        assert_says(
            &read(&[("a.lam", "import b; 1"), ("b.lam", b)]).unwrap_err(),
            phrases,
        )
    };
    check("import a", &["cycle", "a.lam → b.lam → a.lam"]);
    check("import c", &["b.lam:1:8", "no file `c.lam`", "church"]);
    check("x = (", &["b.lam:1:5", "a.lam:1:8", "imported here"]);
    check("x = y", &["error", "`y`", "no free variables"]);
    assert_says(
        &lamvm_syntax::read("import b; 1").unwrap_err(),
        &["only the standard library"],
    );
}

#[test]
fn a_ladder_of_diamonds_is_read_once_and_its_height_is_limited() {
    let ladder = |height: usize| {
        let rung = |n| {
            (
                format!("{n}.lam"),
                format!("import {0}, {0}; x{n} = x{0}; x{n}", n + 1),
            )
        };
        let top = (format!("{height}.lam"), format!("x{height} = 1"));
        read(&(0..height).map(rung).chain([top]).collect::<Vec<_>>())
    };
    assert_eq!(ladder(32).unwrap().term, program("1").term);
    assert_says(&ladder(33).unwrap_err(), &["limit of 32"]);
    let endless = lamvm_syntax::read(&"import pair;".repeat(10_001));
    assert_says(&endless.unwrap_err(), &["limit of 10000"]);
}
