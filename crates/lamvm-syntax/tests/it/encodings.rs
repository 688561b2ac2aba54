//! One program, saved in many ways.

use crate::{assert_says, program};
use lamvm_syntax::{Diagnostic, Program, Reader, Source};

const TEXT: &str = "-- café\nk = λa.\n  λb. a\nk k\n";

fn read(bytes: &[u8], encoding: Option<&str>) -> Result<Program, Diagnostic> {
    Reader::default().read(&Source::decode("f.lam", bytes, encoding)?)
}

#[test]
fn unicode_in_any_form_and_with_any_line_ends() {
    for line_end in ["\n", "\r\n", "\r", "\r\r\n", "\u{85}", " \t\n"] {
        let plain = TEXT.replace('\n', line_end);
        let marked = format!("\u{feff}{plain}");
        let mut files: Vec<Vec<u8>> = vec![
            marked
                .chars()
                .flat_map(|c| u32::from(c).to_le_bytes())
                .collect(),
            marked
                .chars()
                .flat_map(|c| u32::from(c).to_be_bytes())
                .collect(),
        ];
        for text in [plain, marked] {
            files.push(text.encode_utf16().flat_map(u16::to_le_bytes).collect());
            files.push(text.encode_utf16().flat_map(u16::to_be_bytes).collect());
            files.push(text.into_bytes());
        }
        for bytes in files {
            let read = read(&bytes, None).unwrap();
            assert_eq!(read.term, program(TEXT).term);
            assert!(read.notes.is_empty());
        }
    }
}

#[test]
fn a_code_page_is_guessed_aloud_where_it_matters() {
    assert!(
        read(b"-- caf\xe9\n\\a.\xa0a", None)
            .unwrap()
            .notes
            .is_empty()
    );
    assert!(
        read(b"\xce\xbba. a -- caf\xe9", None)
            .unwrap()
            .term
            .is_abstraction()
    );
    let mixed = read(b"\\\xc3\xa7\xf4. \xc3\xa7\xc3\xb4", None).unwrap();
    assert_eq!(mixed.term.to_string(), "λ 0");
    let western = read(b"\\no\xebl. no\xebl", None).unwrap();
    assert_eq!(
        western.printer().print(&western.term).unwrap(),
        "λnoël. noël"
    );
    assert_says(&western.notes[0], &["windows-1252", "--encoding"]);
    let greek = read(b"\xeba.\xebb.a", None).unwrap();
    assert_eq!(greek.term.to_string(), "λ λ 1");
    assert_says(&greek.notes[0], &["windows-1253"]);
}

#[test]
fn a_string_needs_its_encoding() {
    assert_says(
        &read(b"\"\xe9\"", None).unwrap_err(),
        &["not UTF-8", "--encoding"],
    );
    assert_eq!(
        read(b"\"\xe9\"", Some("latin-1")).unwrap().term,
        program("[233]").term
    );
    assert_eq!(
        read(b"\x83\xc9a. a", Some("shift_jis"))
            .unwrap()
            .term
            .to_string(),
        "λ 0"
    );
}

#[test]
fn what_is_no_text_is_refused() {
    assert_says(
        &read(b"\x7fELF\x02\x01\x01\0\0\0\0\0\0\0\0\0", None).unwrap_err(),
        &["f.lam", "binary"],
    );
    assert_says(
        &read(b"\xff\xfea\0b", None).unwrap_err(),
        &["not valid UTF-16LE"],
    );
    assert_says(&read(b"a", Some("morse")).unwrap_err(), &["`morse`"]);
}
