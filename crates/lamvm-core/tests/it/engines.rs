//! The machines as engines and steppers.

use crate::support::{ANY, always, read};
use lamvm_core::Substitution::{Full, Simple};
use lamvm_core::machine::{Level, Stepper};
use lamvm_core::refinement::{Bounds, check_engine};
use lamvm_core::snapshot::{Detail, Role};
use lamvm_core::{Halt, Term, View};

fn after(level: Level, text: &str, steps: usize) -> Box<dyn Stepper> {
    let mut machine = level.stepper(&read(text), Full, ANY).unwrap();
    (0..steps).for_each(|_| assert!(machine.step().is_some()));
    machine
}

fn stat(level: Level, text: &str, fuel: u64, name: &str) -> u64 {
    let mut engine = level.engine(&read(text), Simple).unwrap();
    engine.run(fuel, ANY);
    engine
        .stats()
        .iter()
        .find(|stat| stat.name == name)
        .unwrap()
        .value
}

#[test]
fn every_engine_agrees_with_l_in_both_calculi() {
    always(|random| {
        let (s, calculus) = (random.term(), [Simple, Full][random.below(2) as usize]);
        for level in Level::ALL
            .iter()
            .filter(|level| level.engine(&s, calculus).is_ok())
        {
            let load = || level.engine(&s, calculus).unwrap();
            let verdict = check_engine(load, &s, calculus, &Bounds::new(8));
            assert!(verdict.is_ok(), "{s} on {level}: {verdict:?}");
        }
    });
}

#[test]
fn the_announced_rule_is_the_one_that_fires() {
    always(|random| {
        let (s, calculus) = (random.term(), [Simple, Full][random.below(2) as usize]);
        for mut machine in Level::ALL
            .iter()
            .flat_map(|level| level.stepper(&s, calculus, ANY))
        {
            (0..40).for_each(|_| assert_eq!(machine.next_rule(), machine.step(), "{s}"));
        }
    });
}

#[test]
fn k_steps_cost_4k_plus_2_transitions_and_k_cells() {
    always(|random| {
        let mut machine = Level::Heap
            .stepper(&random.0.closed(), Simple, ANY)
            .unwrap();
        if machine.run(500, ANY) == Halt::Value {
            let k = machine.beta();
            assert_eq!(
                (machine.tau(), machine.sizes()[2] as u64),
                (Some(3 * k + 2), k)
            );
        }
    });
}

#[test]
fn only_tail_calls_keep_omega_in_constant_space() {
    let omega = "(λ 0 0) (λ 0 0)";
    assert_eq!(stat(Level::Tail, omega, 100, "max_control_stack"), 1);
    assert_eq!(stat(Level::Closure, omega, 100, "max_control_stack"), 101);
    assert_eq!(stat(Level::Secd, omega, 100, "max_frames"), 101);
    assert_eq!(stat(Level::ModernSecd, omega, 100, "max_stack"), 102);
    assert_eq!(stat(Level::Heap, omega, 100, "max_argument_stack"), 2);
    assert_eq!(stat(Level::Heap, omega, 100, "heap_cells"), 100);
    assert_eq!(stat(Level::L, "(λ 0 0 0) (λ 0 0 0)", 2, "largest_term"), 27);
}

#[test]
fn binder_names_survive_every_machine() {
    fn names(s: &Term) -> Vec<String> {
        match s.view() {
            View::Var(_) => Vec::new(),
            View::App(s, t) => [names(s), names(t)].concat(),
            View::Lam(body) => [vec![s.name().unwrap().to_string()], names(body)].concat(),
        }
    }
    for text in [
        r"(\a b. a (\c. c a)) (\d. d)",
        r"(\a b. a (\c. y a)) (\d. d)",
    ] {
        for mut engine in Level::ALL
            .iter()
            .flat_map(|level| level.engine(&read(text), Full))
        {
            assert_eq!(engine.run(9, ANY), Halt::Value);
            assert_eq!(names(&engine.term(ANY).unwrap()), ["b", "d", "c", "d"]);
        }
    }
}

#[test]
fn a_fork_goes_its_own_way() {
    for &level in Level::ALL {
        let mut machine = after(level, "(λ 0 0) (λ 0) (λ λ 1)", 2);
        let (fork, before) = (machine.fork(), machine.snapshot(&Detail::default()));
        assert_eq!(machine.run(9, ANY), Halt::Value);
        assert_eq!(fork.snapshot(&Detail::default()), before);
        assert!(fork.beta() < machine.beta());
    }
}

#[test]
fn a_snapshot_tells_garbage_from_live_cells() {
    let mut detail = Detail::default();
    detail.print = Some(&Term::to_string);
    let snapshot = after(Level::Heap, "(λ λ 1) ((λ 0) (λ λ 0))", 8).snapshot(&detail);
    let cells = snapshot.heap.unwrap().cells;
    assert_eq!(
        Vec::from_iter(cells.iter().map(|cell| cell.live)),
        [false, true]
    );
    let value = &snapshot.stacks[1].contents.items[0];
    assert_eq!(
        (value.role, value.term.as_deref()),
        (Role::Value, Some("λ λ λ 0"))
    );
    assert_eq!(value.address.unwrap().1, cells[1].address);
}

#[test]
fn a_snapshot_counts_what_it_hides() {
    let mut detail = Detail::default();
    (detail.items, detail.nested, detail.cells) = (3, 0, 2);
    for level in [Level::Closure, Level::Heap, Level::Secd, Level::Flat] {
        let machine = after(level, "(λ 0 0) (λ 0 0)", 30);
        let snapshot = machine.snapshot(&detail);
        let shown = &snapshot.stacks[0].contents;
        assert_eq!((shown.items.len(), shown.hidden), (3, 8), "{level}");
        assert!(
            snapshot
                .heap
                .is_none_or(|heap| (heap.size, heap.cells.len()) == (10, 2))
        );
    }
}
