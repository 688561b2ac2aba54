//! Terms as people type them.

use lamvm_core::Halt;
use lamvm_syntax::{Reader, Source};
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
