//! Writes a closed term in a peer's language, one closure for each abstraction.

use lamvm_core::{NodeId, Term, View};
use std::collections::HashMap;

/// How a language spells the constructs. In each template, `@` is a name and `#` a subterm.
pub struct Language {
    pub extension: &'static str,
    prelude: &'static str,
    lambda: &'static str,
    application: &'static str,
    /// Defines a name for an abstraction.
    value: &'static str,
    /// Defines a name for an application, which is evaluated anew by each `call`, as in L.
    thunk: &'static str,
    call: &'static str,
    /// Prints the bits of a Scott list of booleans.
    main: &'static str,
}

pub const SCHEME: Language = Language {
    extension: "ss",
    prelude: "(import (chezscheme))\n",
    lambda: "(lambda (@) #)",
    application: "(# #)",
    value: "(define @ #)\n",
    thunk: "(define (@) #)\n",
    call: "(@)",
    main: "(define (bits l) ((l 0) (lambda (h) (lambda (t) (display ((h 1) 0)) (bits t)))))\n\
        (bits #)\n",
};

pub const OCAML: Language = Language {
    extension: "ml",
    prelude: "type t = t -> t\n",
    lambda: "(fun (@ : t) -> #)",
    application: "(# #)",
    value: "let @ : t = #\n",
    thunk: "let @ () : t = #\n",
    call: "(@ ())",
    main: "let digit c : t = fun x -> print_char c; x\n\
        let rec bits (l : t) : t =\n  \
        l (fun x -> x) (fun h r -> let _ = h (digit '1') (digit '0') h in bits r)\n\
        let _ = bits #\n",
};

pub const JAVASCRIPT: Language = Language {
    extension: "js",
    prelude: "'use strict';\n",
    lambda: "(@ => #)",
    application: "#(#)",
    value: "const @ = #;\n",
    thunk: "const @ = () => #;\n",
    call: "@()",
    main: "const bits = l => l('')(h => t => h('1')('0') + bits(t));\nconsole.log(bits(#));\n",
};

/// The closed nodes that are shared, which is what definitions become, each after those it uses.
fn definitions(term: &Term) -> (Vec<&Term>, HashMap<NodeId, usize>) {
    let (mut order, mut numbers) = (Vec::new(), HashMap::new());
    let mut rest = vec![(term, false)];
    while let Some((s, children_done)) = rest.pop() {
        let id = s.shared_id().filter(|_| s.is_closed());
        match (id, s.view()) {
            (Some(id), _) if numbers.contains_key(&id) => {}
            (Some(id), _) if children_done => {
                numbers.insert(id, order.len());
                order.push(s);
            }
            _ if children_done => {}
            (_, View::Var(_)) => {}
            (_, View::Lam(body)) => rest.extend([(s, true), (body, false)]),
            (_, View::App(f, a)) => rest.extend([(s, true), (a, false), (f, false)]),
        }
    }
    (order, numbers)
}

enum Piece<'a> {
    Text(String),
    /// A term under so many binders.
    Term(&'a Term, u32),
    /// The same, but written out even if it has a name.
    Body(&'a Term, u32),
}

/// The pieces of a template, last first.
fn fill<'a>(template: &str, name: &str, holes: Vec<Piece<'a>>) -> Vec<Piece<'a>> {
    let (mut pieces, mut holes) = (Vec::new(), holes.into_iter());
    for text in template.replace('@', name).split('#') {
        pieces.push(Piece::Text(text.to_owned()));
        pieces.extend(holes.next());
    }
    pieces.reverse();
    pieces
}

impl Language {
    /// A program that evaluates `term`, a list of booleans, and prints it as bits.
    pub fn translate(&self, term: &Term) -> String {
        let (order, numbers) = definitions(term);
        let mut rest = fill(self.main, "", vec![Piece::Term(term, 0)]);
        for (number, s) in order.into_iter().enumerate().rev() {
            let template = if s.is_abstraction() {
                self.value
            } else {
                self.thunk
            };
            rest.extend(fill(
                template,
                &format!("d{number}"),
                vec![Piece::Body(s, 0)],
            ));
        }
        let mut program = self.prelude.to_owned();
        while let Some(piece) = rest.pop() {
            match piece {
                Piece::Text(text) => program += &text,
                Piece::Term(s, depth) => match s.id().and_then(|id| numbers.get(&id)) {
                    Some(number) if s.is_abstraction() => program += &format!("d{number}"),
                    Some(number) => program += &self.call.replace('@', &format!("d{number}")),
                    None => rest.push(Piece::Body(s, depth)),
                },
                Piece::Body(s, depth) => match s.view() {
                    View::Var(index) => program += &format!("x{}", depth - 1 - index.0),
                    View::Lam(body) => {
                        let body = vec![Piece::Term(body, depth + 1)];
                        rest.extend(fill(self.lambda, &format!("x{depth}"), body));
                    }
                    View::App(f, a) => {
                        let sides = vec![Piece::Term(f, depth), Piece::Term(a, depth)];
                        rest.extend(fill(self.application, "", sides));
                    }
                },
            }
        }
        program
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_defined_application_is_evaluated_at_each_use() {
        let program = lamvm_syntax::read("k x y = x; kk = k k; main = \\z. kk (kk z)").unwrap();
        let text = JAVASCRIPT.translate(&program.term);
        assert!(text.contains("const d0 = (x0 => (x1 => x0));\nconst d1 = () => d0(d0);\n"));
        assert!(text.contains("(x0 => d1()(d1()(x0)))"), "{text}");
    }
}
