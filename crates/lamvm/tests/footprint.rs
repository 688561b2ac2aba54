//! What many evaluations leave behind in the process. It reads figures of the whole process, so it
//! has a binary of its own.
#![cfg(target_os = "linux")]

use lamvm::{Limits, Machine, Runner, Status, Substitution};

/// An unoptimised JIT is too slow for the full number, which `.ci/install` runs.
const ROUNDS: u64 = if cfg!(debug_assertions) { 100 } else { 10_000 };

fn status(key: &str) -> String {
    let text = std::fs::read_to_string("/proc/self/status").unwrap();
    let value = text.lines().find_map(|line| line.strip_prefix(key));
    value.unwrap().trim_end_matches("kB").trim().to_owned()
}

fn kibibytes(key: &str) -> u64 {
    status(key).parse().unwrap()
}

#[test]
fn evaluations_leave_no_memory_thread_or_signal_handler() {
    let fast = Machine::ALL.iter().filter(|m| m.level().is_none());
    let evaluate = |rounds| {
        for round in 0..rounds {
            let program = lamvm::read(r"two f x = f (f x); two two two two (\b. b b) (\x. x)");
            let term = program.unwrap().term;
            // Every other run is dropped in the middle.
            let (fuel, expected) =
                [(u64::MAX, Status::Value), (5000, Status::OutOfFuel)][round as usize % 2];
            for &machine in fast.clone() {
                let mut runner = Runner::on(machine, &term, Substitution::Full).unwrap();
                assert_eq!(runner.run(&Limits::default().with_fuel(fuel)), expected);
            }
        }
    };
    let untouched = || ["SigCgt:", "Threads:"].map(status);
    let memory = || ["VmRSS:", "VmSize:"].map(kibibytes);

    let at_first = untouched();
    evaluate(20);
    let warm = memory();
    evaluate(ROUNDS);
    for (before, after) in warm.into_iter().zip(memory()) {
        assert!(after < before + 2048, "{before} KiB grew to {after} KiB");
    }
    assert_eq!(untouched(), at_first);
}
