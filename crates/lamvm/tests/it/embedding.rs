//! Evaluations on several threads of one process.

use lamvm::{Cancel, Limits, Machine, Runner, Status, Substitution, Type};
use std::sync::Barrier;
use std::thread;

#[test]
fn running_evaluations_are_cancelled_from_another_thread() {
    let endless = lamvm::read(r"(\x. x x) (\x. x x)").unwrap().term;
    let cancel = Cancel::new();
    let limits = Limits::default().with_cancel(&cancel);
    let all_running = Barrier::new(Machine::ALL.len() + 1);
    let run = |machine| {
        let mut runner = Runner::on(machine, &endless, Substitution::Full).unwrap();
        let mut first = true;
        let status = runner.run_observed(&limits, |runner| {
            if runner.beta() > 0 && std::mem::take(&mut first) {
                all_running.wait();
            }
        });
        (status, runner.beta() > 0)
    };
    thread::scope(|scope| {
        let runs: Vec<_> = (Machine::ALL.iter().map(|&m| scope.spawn(move || run(m)))).collect();
        all_running.wait();
        cancel.cancel();
        for run in runs {
            assert_eq!(run.join().unwrap(), (Status::Interrupted, true));
        }
    });
}

#[test]
fn paused_evaluations_go_on_in_other_threads_with_small_stacks() {
    let limits = Limits::default();
    let threads: Vec<_> = (1..=4u64)
        .map(|k| {
            let text = format!("import church; mul {k} 5000 succ 0");
            let mut runner = Runner::new(&lamvm::read(&text).unwrap().term);
            assert_eq!(
                runner.run(&limits.clone().with_fuel(1000)),
                Status::OutOfFuel
            );
            let limits = limits.clone();
            let work = move || {
                assert_eq!(runner.run(&limits), Status::Value);
                let number = runner.decode(&Type::Church, &limits).unwrap();
                assert_eq!(number.to_string(), (k * 5000).to_string());
            };
            thread::Builder::new().stack_size(256 << 10).spawn(work)
        })
        .collect();
    for thread in threads {
        thread.unwrap().join().unwrap();
    }
}
