//! The workloads give their counts and values on the default machine.

use crate::support::root;
use lamvm::{Limits, Runner, Status};
use serde_json::Value;
use std::fs;

/// One test a workload, so that they run side by side.
macro_rules! workloads {
    ($answers:literal: $($name:ident)*) => {
        $(#[test] fn $name() { workload($answers, stringify!($name)); })*
    };
}

workloads!("expected.json": ackermann church factorial fib interpreter mergesort queens trees);
workloads!("extra.json": combinators continuations fixpoints folds);
workloads!("extra.json": huffman inference paths pigeons spigot zipper);

fn workload(answers: &str, name: &str) {
    let read = |file: &str| fs::read_to_string(root().join("benches/workloads").join(file));
    let expected: Value = serde_json::from_str(&read(answers).unwrap()).unwrap();
    let program = lamvm::read(&read(&format!("{name}.lam")).unwrap()).unwrap();
    let mut runner = Runner::new(&program.term);
    assert_eq!(runner.run(&Limits::default()), Status::Value);
    assert_eq!(expected[name]["beta"], runner.beta());
    assert_eq!(expected[name]["term"], runner.term().unwrap().to_string());
}
