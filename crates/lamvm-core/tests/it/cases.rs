//! The answers of an independent evaluator, in `cases/`.

use crate::support::{ANY, any, compile, read};
use lamvm_core::Halt;
use lamvm_core::Substitution::Simple;
use lamvm_core::code::ListCode;
use lamvm_core::machine::{Level, Rule};
use serde_json::{Value, json};

fn cases(file: &str) -> Vec<Value> {
    let path = format!("{}/../../cases/{file}", env!("CARGO_MANIFEST_DIR"));
    let text = std::fs::read_to_string(path).unwrap();
    text.lines()
        .map(|line| serde_json::from_str(line).unwrap())
        .collect()
}

#[test]
fn traces() {
    for case in cases("traces.jsonl") {
        let s = read(case["input"].as_str().unwrap());
        let code = ListCode::psi(&compile(&s), &any()).unwrap();
        let code: Vec<String> = code.commands().iter().map(ToString::to_string).collect();
        assert_eq!(json!(code), case["code"]);
        for &level in Level::ALL {
            let mut machine = level.stepper(&s, Simple, ANY).unwrap();
            let (mut rules, mut terms) = (Vec::new(), vec![s.to_string()]);
            while let Some(rule) = machine.step() {
                rules.push(rule.to_string());
                terms.extend((rule == Rule::App).then(|| machine.term(ANY).unwrap().to_string()));
            }
            assert_eq!(json!(terms), case["terms"], "{level}");
            match level {
                Level::L | Level::Tail => {}
                Level::Stack => assert_eq!(rules.join(" "), case["stack"]),
                _ => assert_eq!(rules.join(" "), case["closure"], "{level}"),
            }
        }
    }
}

#[test]
fn reduction() {
    for case in cases("reduction.jsonl") {
        let s = read(case["input"].as_str().unwrap());
        for &level in Level::ALL {
            let engine = level.engine(&s, Simple);
            let takes_it = case["closed"] == true || matches!(level, Level::L | Level::Stack);
            assert_eq!(engine.is_ok(), takes_it);
            let Ok(mut engine) = engine else { continue };
            let status = match engine.run(case["fuel"].as_u64().unwrap(), ANY) {
                Halt::Value => "value",
                Halt::Stuck => "stuck",
                Halt::OutOfFuel => "out-of-fuel",
                Halt::OutOfMemory => "out-of-memory",
            };
            assert_eq!(
                json!([status, engine.beta(), engine.term(ANY).unwrap().to_string()]),
                json!([case["status"], case["beta"], case["term"]]),
                "{s} on {level}"
            );
        }
    }
}
