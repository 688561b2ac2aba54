//! Runs what `--to` writes in Python, Node and Chez Scheme, and compares their answers with lamvm's.

mod host;
#[allow(dead_code, reason = "the other tests use the rest")]
#[path = "../it/support.rs"]
mod support;

use host::{HOSTS, Host};
use lamvm::{Index, Limits, OutputFormat, Printer, Runner, Scope, Status, Strategy, Term};
use lamvm_core::generate::Generator;
use support::{lamvm, lamvm_with_input, root};

#[derive(Clone)]
struct Case {
    term: Term,
    scope: Scope,
}

impl Case {
    fn read(text: &str) -> Case {
        let program = lamvm::read(text).unwrap_or_else(|error| panic!("{error}"));
        Case {
            term: program.term,
            scope: program.scope,
        }
    }

    fn of(term: Term) -> Case {
        Case {
            term,
            scope: Scope::default(),
        }
    }

    fn print(&self, format: OutputFormat) -> String {
        Printer::new(format, &self.scope).print(&self.term).unwrap()
    }
}

fn finish(mut runner: Runner, fuel: u64) -> Option<Term> {
    let status = runner.run(&Limits::default().with_fuel(fuel));
    (status == Status::Value).then(|| runner.term().unwrap())
}

fn value(term: &Term) -> Term {
    finish(Runner::new(term), 100_000_000).unwrap()
}

/// In every host, after the code `setup`, each case has the normal form that its value has in lamvm.
/// So has its text, when lamvm reads that.
#[track_caller]
fn agree(cases: &[Case], setup: fn(&Host) -> &str) {
    let answer_of = |case: &Case| {
        let normal = finish(Runner::normalizing(&value(&case.term)), 100_000_000);
        Case::of(normal.unwrap()).print(OutputFormat::Blc)
    };
    let answers: Vec<_> = cases.iter().map(answer_of).collect();
    for host in &HOSTS {
        let texts: Vec<_> = cases.iter().map(|case| case.print(host.format)).collect();
        for (text, answer) in texts.iter().zip(&answers) {
            let again = Case::read(text);
            assert!(
                answer_of(&again) == *answer,
                "{text:.2000} does not read back"
            );
        }
        let shows: String = texts.iter().map(|text| (host.show)(text)).collect();
        let shown = host.run(&[host.prelude, setup(host), &shows].concat());
        assert_eq!(shown.lines().count(), cases.len());
        for ((line, answer), text) in shown.lines().zip(&answers).zip(&texts) {
            assert!(
                line == answer,
                "{line:.200} is not {answer:.200} for\n{text:.2000}"
            );
        }
    }
}

#[track_caller]
fn programs_agree(texts: &[impl AsRef<str>]) {
    let cases: Vec<_> = texts.iter().map(|text| Case::read(text.as_ref())).collect();
    agree(&cases, |_| "");
}

/// The text runs just as it is written.
#[track_caller]
fn loads(case: &Case) {
    for host in &HOSTS {
        host.run(&case.print(host.format));
    }
}

fn each(count: usize, text: impl Fn(usize) -> String) -> String {
    (0..count).map(text).collect()
}

#[test]
fn the_examples_and_their_values_agree() {
    let mut cases = Vec::new();
    for entry in std::fs::read_dir(root().join("examples")).unwrap() {
        let path = entry.unwrap().path();
        if path.extension().is_some_and(|extension| extension == "lam") {
            // Ten queens take Python minutes.
            let text = std::fs::read_to_string(path).unwrap();
            let case = Case::read(&text.replace("(cmul c2 c5)", "c5"));
            let term = value(&case.term);
            cases.extend([case.clone(), Case { term, ..case }]);
        }
    }
    assert!(cases.len() >= 12);
    agree(&cases, |host| host.deep_calls);
}

#[test]
fn random_terms_agree() {
    let (mut generator, mut cases) = (Generator::new(1), Vec::new());
    while cases.len() < 400 {
        let term = generator.closed();
        let Some(value) = finish(Runner::new(&term), 2000).filter(|it| it.size() < 2000) else {
            continue;
        };
        // A host goes under binders by value. Where that may not end, the value is dropped.
        let is_tame = finish(Runner::by(Strategy::Applicative, &value), 200).is_some();
        let dropped = Term::app(Term::lam(Term::lam(Term::var(Index(0)))), term.clone());
        cases.push(Case::of(if is_tame { term } else { dropped }));
    }
    agree(&cases, |host| host.deep_calls);
}

/// Random normal forms with one long path, whose cuts take any of the binders above them.
#[test]
fn random_deep_terms_agree() {
    let mut generator = Generator::new(2);
    let mut deep = |variety: u64| {
        let is_binder: Vec<_> = (0..1200)
            .map(|at| at == 0 || generator.below(4 * variety) == 0)
            .collect();
        let mut depth = is_binder.iter().filter(|is| **is).count() as u64;
        let mut term = Term::var(Index(0));
        for is_binder in is_binder.into_iter().rev() {
            let [s, t] = [depth, 3.min(depth)].map(|n| Term::var(Index(generator.below(n) as u32)));
            let name = ["x", "x1", "t1", "if"][generator.below(4) as usize];
            depth -= u64::from(is_binder);
            term = match generator.below(2 * variety) {
                _ if is_binder => Term::named_lam(Some(name.into()), term),
                0 => Term::app(Term::app(s, term), t),
                _ => Term::app(s, term),
            };
        }
        Case::of(term)
    };
    agree(
        &[1, 1, 1, 2, 9, 90, 90, 300, 300, 999].map(&mut deep),
        |_| "",
    );
}

#[test]
fn a_shared_part_waits_until_it_is_needed() {
    programs_agree(&[
        r"omega = (\x. x x) (\x. x x); (\a b c. c) (\_. omega) (\y. omega y)",
        &format!(
            r"(\a b. b) (\f. {}(\x. x x) (\x. x x){})",
            "f (".repeat(999),
            ")".repeat(999)
        ),
    ]);
}

#[test]
fn terms_of_exponential_size_run() {
    let chain = |step: &str, main: &str| {
        let line = |n| format!("d{} = {};", n + 1, step.replace('@', &format!("d{n}")));
        format!(r"pair a b s = s a b; d0 = \x. x; {} {main}", each(80, line))
    };
    let firsts = format!("d80 {}", r"(\a b. a) ".repeat(80));
    let doubling = Case::read(r"d v s = s v v; 60 d (\i. i)");
    let first = || Term::lam(Term::lam(Term::var(Index(1))));
    let leaf = (0..60).fold(value(&doubling.term), |s, _| Term::app(s, first()));
    agree(
        &[Case::of(leaf), Case::read(&chain(r"\s. s @ @", &firsts))],
        |_| "",
    );

    // L itself takes 2^80 steps for these, so they are known to be the identity only by reasoning.
    for text in [
        chain("@ @", "d80"),
        chain("pair @ @", &firsts),
        chain("@ @", r"(\a b. b) (\_. d80)"),
    ] {
        for host in &HOSTS {
            let show = (host.show)(&Case::read(&text).print(host.format));
            assert_eq!(host.run(&[host.prelude, &show].concat()), "0010\n");
        }
    }
}

#[test]
fn a_long_open_part_is_shared_too() {
    let doubled = |count| {
        let both = |s: Term, _| Term::app(Term::app(Term::var(Index(0)), s.clone()), s);
        Case::of(Term::lam((0..count).fold(Term::var(Index(0)), both)))
    };
    agree(&[doubled(12)], |_| "");
    loads(&doubled(60));
}

#[test]
fn deep_data_agree_within_the_default_limits() {
    programs_agree(&[
        "1000".into(),
        "100000".into(),
        "@numerals scott\n10000".into(),
        format!("[{}0]", "1, 2, ".repeat(5000)),
        format!(
            r"\c n. {}n{}",
            r"c (\x. x) (".repeat(10_000),
            ")".repeat(10_000)
        ),
    ]);
}

#[test]
fn a_numeral_takes_little_stack() {
    let numeral = Case::read("200000");
    let counts = [
        |last| format!("print(({last})(lambda n: n + 1)(0))"),
        |last| format!("console.log(({last})(n => n + 1)(0))"),
        |last| format!("(display (({last} add1) 0))"),
    ];
    for (host, count) in HOSTS.iter().zip(counts) {
        let text = numeral.print(host.format);
        let (definitions, last) = text.rsplit_once('\n').unwrap();
        let script = format!("{definitions}\n{}", count(last.to_owned()));
        assert_eq!(host.run(&script).trim(), "200000");
    }
}

#[test]
fn deep_code_agrees_within_the_default_limits() {
    let binders = each(1000, |n| format!(" x{n}"));
    programs_agree(&[
        format!(r"\{binders}. x0 x999"),
        format!(r"\{binders}. {binders}"),
        format!(r"\f x. f{}", " x".repeat(10_000)),
        r"(\x. x) ".repeat(10_000),
        format!(
            r"\x0. {} x500",
            each(500, |n| format!("let x{} = x{n} x0 in ", n + 1))
        ),
    ]);
}

#[test]
fn awkward_names_agree() {
    let names: Vec<_> = "define if class None True arguments eval def return const function this \
        yield await async undefined quote begin else cond time _ __ __debug__ __builtins__ \
        __dirname x x' x'' x_ x? x- x_2 is-nil is_nil is-nil? 1st 1e3 i t1 t2 free0 print len list \
        isinstance car cdr cons display newline not pair? console Object module require exports \
        α Ω x₁ x1 ℌ H ª a µ μ é 名前 имя नाम 𝑥 ⅷ viii ½ ꟍ"
        .split_whitespace()
        .collect();
    let all = names.join(" ");
    let definitions = each(names.len(), |n| {
        format!(r"{} = \k. k {};", names[n], n + 20)
    });
    let defined = format!(r"{definitions} \all. all {all} {all}");
    // Here every binder meets definitions that are spelled like it.
    let under = format!(r"{definitions} both k = k {all} {all}; \{all}. both (\k. k {all})");
    loads(&Case::read(&defined));
    loads(&Case::read(&format!(r"@free {all}; \k. k #99 {all}")));
    programs_agree(&[format!(r"\{all}. {all}"), defined, under]);
}

#[test]
fn every_character_gives_a_name() {
    let characters: Vec<_> = ('\0'..='\u{ffff}')
        .filter(|c| !('\u{5000}'..'\u{9f00}').contains(c))
        .collect();
    let binder = |body, name: String| Term::named_lam(Some(name.into()), body);
    let firsts = characters
        .iter()
        .filter(|c| **c < '\u{2000}')
        .map(char::to_string);
    let names: Vec<_> = firsts
        .chain(characters.chunks(50).map(String::from_iter))
        .collect();
    let terms = names
        .chunks(100)
        .map(|names| names.iter().cloned().fold(Term::var(Index(0)), binder));
    agree(&terms.map(Case::of).collect::<Vec<_>>(), |_| "");
}

#[test]
fn free_variables_see_the_order_of_l() {
    let nested = each(400, |n| format!("say {} (", ["a", "b", "c"][n % 3]));
    let text = format!(
        r"@free say a b c; twice = say a (\x. x) (\x. x); {nested}say b twice twice{}",
        ")".repeat(400)
    );
    // Scheme leaves the order of a call's parts open.
    let setups = [
        "a, b, c = 'abc'\nsay = lambda s: print(s, end='') or (lambda x: x)\n",
        "const [a, b, c] = 'abc', say = s => (process.stdout.write(s), x => x);\n",
    ];
    for (host, setup) in HOSTS.iter().zip(setups) {
        let said = host.run(&[setup, &Case::read(&text).print(host.format)].concat());
        assert_eq!(said, "abc".repeat(133) + "abaa");
    }
}

#[test]
fn each_line_is_code() {
    let input = "k x y = x; k k\n(\n(\\x. x) 400\n";
    for host in &HOSTS {
        let to = ["--to", host.format.name()];
        for command in ["convert", "run"] {
            let output = lamvm_with_input(&[&[command, "--each-line"], &to[..]].concat(), input);
            assert_eq!(output.stdout.lines().count(), 3);
            output.stdout.lines().for_each(|line| _ = host.run(line));
        }
        host.run(&lamvm(&[&["run", "examples/factorial.lam"], &to[..]].concat()).stdout);
    }
}
