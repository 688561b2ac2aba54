//! A generated program of any size, in which no part is hotter than another.

use lamvm_core::generate::Generator;

const WIRES: [&str; 8] = ["a", "b", "c", "d", "e", "f", "g", "h"];

/// How often the whole circuit is applied: ten times ten, in `main` below.
const ROUNDS: usize = 100;

const PRELUDE: &str = "\
true t f = t;
false t f = f;
not x = x false true;
and x y = x y false;
or x y = x true y;
xor x y = x (not y) y;
nil n c = n;
cons h t n c = c h t;
wires a b c d e f g h k = k a b c d e f g h;
list a b c d e f g h = cons a (cons b (cons c (cons d (cons e (cons f (cons g (cons h nil)))))));
ten f x = f (f (f (f (f (f (f (f (f (f x)))))))));
";

/// A reversible circuit on eight wires, with one definition a gate, in at least `bytes` of text.
/// It comes with the list of booleans that it evaluates to, which is worked out here on bits.
pub fn generate(bytes: usize) -> (String, [bool; 8]) {
    let mut random = Generator::new(1);
    let (mut text, mut gates) = (PRELUDE.to_owned(), Vec::new());
    while text.len() < bytes {
        let target = random.below(8) as usize;
        let [x, y] = [(); 2].map(|()| (target + 1 + random.below(7) as usize) % 8);
        let is_and = random.below(2) == 0;
        let (operator, number) = (if is_and { "and" } else { "or" }, gates.len());
        let mut outputs = WIRES.map(str::to_owned);
        outputs[target] = format!(
            "(xor {} ({operator} {} {}))",
            WIRES[target], WIRES[x], WIRES[y]
        );
        let (inputs, outputs) = (WIRES.join(" "), outputs.join(" "));
        text += &format!("gate{number} s = s (\\{inputs}. wires {outputs});\n");
        gates.push((target, x, y, is_and));
    }

    let mut parts: Vec<String> = (0..gates.len()).map(|i| format!("gate{i}")).collect();
    while parts.len() > 1 {
        let level = parts.len();
        let compose = |(i, group): (usize, &[String])| {
            let body = (group.iter()).fold("s".to_owned(), |s, part| format!("{part} ({s})"));
            text += &format!("block{level}_{i} s = {body};\n");
            format!("block{level}_{i}")
        };
        parts = parts.chunks(8).enumerate().map(compose).collect();
    }
    let mut state = [true, false, false, true, true, false, true, false];
    let start = state.map(|bit| bit.to_string()).join(" ");
    text += &format!("main = ten (ten {}) (wires {start}) list;\n", parts[0]);

    for &(target, x, y, is_and) in (0..ROUNDS).flat_map(|_| &gates) {
        state[target] ^= if is_and {
            state[x] & state[y]
        } else {
            state[x] | state[y]
        };
    }
    (text, state)
}
