//! The lockstep against machines that run alone, and the page against hostile text.

use lamvm_core::Substitution::Full;
use lamvm_core::machine::Level;
use lamvm_syntax::{Program, Source};
use lamvm_view::{Bounds, End, Lockstep, Page, Target};
use serde_json::{Value, json};

const OMEGA: &str = r"(\x. x x) (\x. x x)";
const LOOP: &str = "import scott\nrec loop n = n (\\_. true) (\\p _. loop p) id\nloop 3";

const BOUNDS: Bounds = Bounds {
    steps: 50_000,
    fuel: u64::MAX,
    memory: 1 << 28,
};

fn start(text: &str, bounds: Bounds) -> (Program, Lockstep) {
    let program = lamvm_syntax::read(text).unwrap();
    let run = Lockstep::new(&program.term, Full, Level::Closure, Level::ALL, bounds).unwrap();
    (program, run)
}

fn frame_at(run: &mut Lockstep, program: &Program, target: Target) -> Value {
    run.seek(target);
    json!(run.frame(&program.printer(), true))
}

#[test]
fn every_machine_stands_for_the_term_of_l_and_fires_the_rules_that_it_fires_alone() {
    let (program, mut run) = start(LOOP, BOUNDS);
    let mut alone: Vec<_> = (Level::ALL[1..].iter())
        .map(|level| level.stepper(&program.term, Full, 1 << 28).unwrap())
        .collect();
    let mut waits = 0;
    for step in 0..=run.seek(Target::Step(u64::MAX)) {
        let frame = frame_at(&mut run, &program, Target::Step(step));
        for (panel, machine) in frame["machines"].as_array().unwrap().iter().zip(&mut alone) {
            assert_eq!(panel["agrees"], true, "{} at {step}", panel["name"]);
            if panel["fired"].is_null() {
                waits += u32::from(step > 0);
            } else {
                assert_eq!(panel["fired"], json!(machine.step()));
            }
        }
    }
    assert_eq!(run.end(), Some(End::Value));
    assert!(alone.iter().all(|machine| machine.next_rule().is_none()));
    assert!(waits > 0, "the tail-call machine saves returns");
}

#[test]
fn a_frame_does_not_depend_on_the_way_to_it() {
    let (program, mut wanderer) = start(OMEGA, BOUNDS);
    for step in [20_000, 19_999, 8192, 8191, 0, 513, 8193] {
        let direct = frame_at(&mut start(OMEGA, BOUNDS).1, &program, Target::Step(step));
        assert_eq!(direct["step"], step);
        assert_eq!(
            frame_at(&mut wanderer, &program, Target::Step(step)),
            direct
        );
    }
}

#[test]
fn a_beta_target_is_the_step_that_contracts_the_redex() {
    let (program, mut run) = start(OMEGA, BOUNDS);
    for beta in [2000, 1999, 86, 85, 1] {
        let frame = frame_at(&mut run, &program, Target::Beta(beta));
        assert_eq!(
            (&frame["beta"], &frame["rule"]),
            (&json!(beta), &json!("app"))
        );
    }
}

#[test]
fn a_run_says_why_it_ends() {
    let end = |text, bounds| {
        let (_, mut run) = start(text, bounds);
        (run.seek(Target::Step(u64::MAX)), run.end().unwrap())
    };
    assert_eq!(end(OMEGA, Bounds { steps: 7, ..BOUNDS }), (7, End::Cut));
    assert_eq!(
        end(OMEGA, Bounds { fuel: 1, ..BOUNDS }),
        (5, End::OutOfFuel)
    );
    assert_eq!(
        end(
            OMEGA,
            Bounds {
                memory: 1 << 16,
                ..BOUNDS
            }
        )
        .1,
        End::OutOfMemory
    );
    assert_eq!(end(r"y (\x. x)", BOUNDS), (2, End::Stuck));
}

#[test]
fn text_cannot_close_an_element_of_the_page() {
    let text = "-- </script><!-- <script>\n\\x. x";
    let (program, run) = start(text, BOUNDS);
    let source = Source::new("</script>.lam", text);
    let page = Page::record(run, &source, &program.printer(), &mut || true);
    assert_eq!(page.end, End::Value);
    assert_eq!(page.html.matches("<script").count(), 2);
    assert_eq!(page.html.matches("</script").count(), 2);
    assert!(!page.html.contains("<!--") && !page.html.contains("\nimport "));
}
