//! Each program at one size and at ten times that size.

use super::measure::{Expect, Sample, Trial};
use super::{Bench, circuit, page};
use anyhow::Result;
use serde_json::{Value, json};
use std::fs;

const PRELUDE: &str = r"
id x = x; true t f = t; false t f = f; not b = b false true;
fix f = (\x. f (\v. x x v)) (\x. f (\v. x x v));
zero z s = z; succ n z s = s n;
ten f x = f (f (f (f (f (f (f (f (f (f x)))))))));
times10 n f = n (ten f);
";

/// A program, what `--as` should decode it as, and members of the JSON that it must give.
struct Case {
    text: String,
    decode_as: Option<&'static str>,
    answer: Value,
}

/// A program that gives `true`. In `main`, `n` is a Church numeral and a power of ten.
fn counted(n: usize, main: &str) -> Case {
    let numeral = (0..n.ilog10()).fold("id".to_owned(), |s, _| format!("times10 ({s})"));
    evaluating_to(
        "λ λ 1",
        format!("{PRELUDE}n = {numeral};\nmain = {main};\n"),
    )
}

fn evaluating_to(term: &str, text: String) -> Case {
    Case {
        text,
        decode_as: None,
        answer: json!({"status": "value", "term": term}),
    }
}

fn deep_stack(n: usize) -> Case {
    let even = r"fix (\even m. m (\_. true) (\p _. not (even p)) id)";
    counted(n, &format!("{even} (n succ zero)"))
}

fn live_heap(n: usize) -> Case {
    let even = r"fix (\even b m. m (\_. b) (\p _. even (not b) p) id)";
    counted(
        n,
        &format!("let m = n succ zero in ten (\\b. {even} b m) true"),
    )
}

fn nested_arguments(n: usize) -> Case {
    let (open, close) = (r"(\x. x) (".repeat(n), ")".repeat(n));
    evaluating_to("λ 0", format!(r"{open}\y. y{close}"))
}

fn nested_binders(n: usize) -> Case {
    evaluating_to(&("λ ".repeat(n) + "0"), r"\x. ".repeat(n) + "x")
}

fn spine(n: usize) -> Case {
    evaluating_to("λ 0", r"(\x. x) ".repeat(n + 1))
}

fn used_binders(n: usize) -> Case {
    let names: String = (0..n).map(|i| format!(" x{i}")).collect();
    evaluating_to(
        "λ 0",
        format!(r"(\{names}.{names}){}", r" (\y. y)".repeat(n)),
    )
}

fn generated(bytes: usize) -> Case {
    let (text, bits) = circuit::generate(bytes);
    Case {
        text,
        decode_as: Some("list<bool>"),
        answer: json!({"status": "value", "decoded": bits}),
    }
}

/// A name, the smaller size, and the program of a size.
struct Series(&'static str, usize, fn(usize) -> Case);

const SERIES: [Series; 8] = [
    Series("loop iterations", 10_000_000, |n| counted(n, "n not true")),
    Series("stack frames", 1_000_000, deep_stack),
    Series("live heap cells", 1_000_000, live_heap),
    Series("nested arguments", 100_000, nested_arguments),
    Series("nested binders", 100_000, nested_binders),
    Series("applications in a spine", 100_000, spine),
    Series("binders, all used", 3_000, used_binders),
    Series("bytes of a generated program", 100_000, generated),
];

/// The first large process after a small one is up to a tenth slower, whichever machine it runs, and
/// that is more than the machines differ by on some rows.
fn race_both_ways(bench: &Bench, row: &str, mut trials: Vec<Trial>) -> Result<Vec<Option<Sample>>> {
    let forwards = bench.race(row, &trials)?;
    trials.reverse();
    let backwards = bench.race(row, &trials)?.into_iter().rev();
    let faster = |(a, b): (Option<Sample>, Option<Sample>)| {
        Some(std::cmp::min_by(a?, b?, |a, b| {
            a.seconds.total_cmp(&b.seconds)
        }))
    };
    Ok(forwards.into_iter().zip(backwards).map(faster).collect())
}

pub fn table(bench: &Bench) -> Result<String> {
    let mut rows = Vec::new();
    for Series(name, n, case) in SERIES.iter().filter(|series| bench.wants_row(series.0)) {
        let mut trials = Vec::new();
        for size in [*n, 10 * n] {
            let case = case(size);
            let stem = name.replace(|c: char| !c.is_alphabetic(), "-");
            let file = bench.cache.join(format!("{size}-{stem}.lam"));
            fs::write(&file, case.text)?;
            let more: Vec<&str> = case.decode_as.iter().flat_map(|ty| ["--as", ty]).collect();
            let expect = Expect::Members(case.answer);
            let on = |machine| bench.run_file(machine, &file, &more, expect.clone());
            trials.extend(bench.machines().map(on));
        }
        let samples = race_both_ways(bench, name, trials)?;
        let (small, large) = samples.split_at(samples.len() / 2);
        for ((machine, small), large) in bench.machines().zip(small).zip(large) {
            let (small, large) = (small.as_ref(), large.as_ref());
            rows.push(vec![
                name.to_string(),
                format!("{n}"),
                machine.to_owned(),
                page::seconds(small),
                page::seconds(large),
                page::ratio(small.zip(large).map(|(s, l)| l.seconds / s.seconds)),
                page::memory(small),
                page::memory(large),
            ]);
        }
    }
    let header = [
        "What grows",
        "n",
        "Machine",
        "Seconds at n",
        "at 10n",
        "Ratio",
        "MiB at n",
        "at 10n",
    ];
    Ok(page::table(&header.map(String::from), &rows))
}
