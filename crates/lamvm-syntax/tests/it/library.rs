//! The standard library, run by value on L and compared with Rust's arithmetic.

use crate::{program, run};
use lamvm_core::{Engine, Halt, Term};
use lamvm_normal::Normalizer;
use lamvm_syntax::{LIBRARY, Numerals, Reader, Source};
use std::collections::BTreeSet;

/// Checks equations under one import. Values are compared by their normal forms.
struct Module(Reader);

impl Module {
    fn new(name: &str) -> Module {
        let mut reader = Reader::default();
        reader.scope = program(&format!("import {name}; 0")).scope;
        Module(reader)
    }

    fn value(&self, text: &str) -> Term {
        let program = self.0.read(&Source::new("", text)).unwrap();
        assert!(program.notes.is_empty(), "{:?}", program.notes);
        let (halt, _, value) = run(&program, 1_000_000);
        assert_eq!(halt, Halt::Value, "{text}");
        let mut normalizer = Normalizer::new(&value);
        assert_eq!(normalizer.run(1_000_000, usize::MAX), Halt::Value, "{text}");
        normalizer.term(usize::MAX).unwrap()
    }

    /// Checks each line `left == right`.
    fn check(&self, equations: &str) {
        for equation in equations.lines().filter(|line| !line.trim().is_empty()) {
            let (left, right) = equation.split_once("==").unwrap();
            assert_eq!(self.value(left), self.value(right), "{equation}");
        }
    }
}

#[test]
fn every_module_reads_without_a_note_and_hides_its_helpers() {
    for (name, _) in LIBRARY {
        let program = program(&format!("import {name}; 0"));
        assert!(program.notes.is_empty(), "{:?}", program.notes);
        assert!(program.scope.iter().all(|(name, _)| !name.starts_with('_')));
    }
}

#[test]
fn arithmetic_agrees_with_rust() {
    fn gcd(m: u64, n: u64) -> u64 {
        if n == 0 { m } else { gcd(n, m % n) }
    }
    for numerals in Numerals::ALL {
        let module = Module::new(numerals.name());
        for m in 0..7_u64 {
            let (succ, pred, zero, even, odd) =
                (m + 1, m.saturating_sub(1), m == 0, m % 2 == 0, m % 2 == 1);
            module.check(&format!(
                "[succ {m}, pred {m}, is-zero {m}, even {m}, odd {m}] == [{succ}, {pred}, {zero}, {even}, {odd}]
                 [times {m} succ zero, pow {m} 2, pow 2 (min {m} 5), pow {m} 0] == [{m}, {}, {}, 1]",
                m * m, 1 << m.min(5),
            ));
            for n in 0..7 {
                let numbers = [
                    m + n,
                    m.saturating_sub(n),
                    m * n,
                    m.checked_div(n).unwrap_or(0),
                    m.checked_rem(n).unwrap_or(m),
                    gcd(m, n),
                    m.min(n),
                    m.max(n),
                ];
                let truths = [m == n, m != n, m < n, m <= n, m > n, m >= n];
                module.check(&format!(
                    "map (\\f. f {m} {n}) [add, sub, mul, div, mod, gcd, min, max] == {numbers:?}
                     map (\\f. f {m} {n}) [eq, ne, lt, le, gt, ge] == {truths:?}"
                ));
            }
        }
    }
    Module::new("binary").check(
        "mul 4294967297 4294967295 == 18446744073709551615
         divmod 12345678901234567890123 1000003 == pair 12345641864308974 963201",
    );
}

#[test]
fn lists_with_each_kind_of_number() {
    for numerals in Numerals::ALL {
        Module::new(numerals.name()).check(
            r#"[length "abc", sum [1, 2, 3], product [2, 3], sum [], product []] == [3, 6, 6, 0, 1]
               [range 2 5, range 3 3, replicate 2 7] == [[2, 3, 4], [], [7, 7]]
               [take 2 [1, 2, 3], take 5 [1], drop 2 [1, 2, 3], drop 5 [1]] == [[1, 2], [1], [3], []]
               [nth 1 [4, 5], nth 2 [4, 5]] == [some 5, none]
               [sort [3, 1, 4, 1, 5, 0, 2], sort []] == [[0, 1, 1, 2, 3, 4, 5], []]
               map succ "HAL" == "IBM""#,
        );
    }
}

#[test]
fn booleans_pairs_options_and_lists() {
    Module::new("scott").check(
        r"map (\f. [f false false, f false true, f true false, f true true]) [and, or, xor] == [[false, false, false, true], [false, true, true, true], [false, true, true, false]]
          [not true, not false, if true (\_. 1) (\_. Omega), if false (\_. Omega) (\_. 2)] == [false, true, 1, 2]
          [fst (pair 1 2), snd (pair 1 2), swap (pair 1 2), curry fst 1 2, uncurry sub (pair 3 1)] == [1, 2, pair 2 1, 1, 2]
          [is-some (some 1), is-some none, is-none (some 1), is-none none] == [true, false, false, true]
          [or-else (some 1) 2, or-else none 2, map-option succ (some 1), map-option succ none] == [1, 2, some 2, none]
          [and-then (some [1]) uncons, and-then (some []) uncons, and-then none uncons] == [some (pair 1 []), none, none]
          [is-nil nil, is-nil [1], head [1, 2], tail (cons 1 [2]), tail []] == [true, false, 1, [2], []]
          [foldl sub 5 [1, 2], foldr sub 1 [5, 2], filter even [1, 2, 4], reverse [1, 2]] == [2, 4, [2, 4], [2, 1]]
          [append [1] [2], concat [[1], [], [2]], concat-map (replicate 2) [1, 2]] == [[1, 2], [1, 2], [1, 1, 2, 2]]
          [zip [1, 2] [3], zip-with add [1] [3, 4], find even [1, 2, 4], find even [1]] == [[pair 1 3], [4], some 2, none]
          [any even [1, 2], any even [1], all even [2], all even [2, 1]] == [true, false, true, false]
          map (equal-by eq [1, 2]) [[1, 2], [1], [1, 3], [1, 2, 3]] == [true, false, false, false]
          sort-by (\a b. le (fst a) (fst b)) [pair 1 2, pair 0 0, pair 1 1] == [pair 0 0, pair 1 2, pair 1 1]",
    );
}

#[test]
fn combinators_and_fixed_points() {
    let module = Module::new("scott");
    module.check(
        r"[id 1, const 1 2, compose succ (mul 2) 3, flip sub 1 3] == [1, 1, 7, 2]
          [I 1, S K K 1, B succ (mul 2) 3, C sub 1 3, W mul 3, omega I] == [1, 1, 7, 2, 9, I]
          map (\fix. fix (\fact n. n 1 (\p. mul n (fact p))) 4) [fix, Z, Theta] == [24, 24, 24]
          (\_. Y (\fact n. n 1 (\p. mul n (fact p))) 3) == const 6",
    );
}

#[test]
fn the_self_interpreter() {
    Module::new("term").check(
        r"eval 1 (app (lam (lam (var 1))) (lam (var 0))) == some (lam (lam (var 0)))
          [eval 0 (app (lam (var 0)) (lam (var 0))), eval 0 (lam (var 0)), eval 5 (var 0)] == [none, some (lam (var 0)), none]
          eval 20 (W app (lam (W app (var 0)))) == none
          subst (app (var 0) (lam (app (var 0) (var 1)))) 0 (var 5) == app (var 5) (lam (app (var 0) (var 5)))
          [size (lam (W app (var 0))), closed (lam (var 0)), closed (lam (var 1)), bound 1 (lam (var 1))] == [4, true, false, true]
          map (same-term (lam (W app (var 0)))) [lam (W app (var 0)), lam (W app (var 1)), lam (var 0), var 0] == [true, false, false, false]
          [unquote (lam (lam (var 1))), unquote (quote-number 2)] == [K, 2]
          unquote (quote (lam (app (var 0) (var 1)))) == lam (app (var 0) (var 1))",
    );
}

#[test]
fn the_manual_has_every_name_and_the_kinds_of_number_have_the_same() {
    let manual =
        std::fs::read_to_string(concat!(env!("CARGO_MANIFEST_DIR"), "/../../docs/stdlib.md"))
            .unwrap();
    let names = |module: &str| -> BTreeSet<String> {
        let scope = program(&format!("import {module}; 0")).scope;
        scope.iter().map(|(name, _)| name.to_string()).collect()
    };
    for name in LIBRARY.iter().flat_map(|(module, _)| names(module)) {
        assert!(
            manual.contains(&format!("`{name}`")) || manual.contains(&format!("`{name} ")),
            "{name}"
        );
    }
    assert_eq!(names("church"), names("scott"));
    assert_eq!(names("church"), names("binary"));
}
