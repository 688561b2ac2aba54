//! Any graph, with any text for the names of its binders, reads back from every format.
#![no_main]

use lamvm_core::{Index, Term};
use lamvm_syntax::Scope;

// The input is names, a word each, then a NUL, then operations on a stack of terms.
libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let (names, operations) = bytes.split_at(bytes.iter().position(|b| *b == 0).unwrap_or(0));
    let names = String::from_utf8_lossy(names);
    let names: Vec<&str> = names.split(' ').collect();
    let (mut stack, mut scope) = (Vec::<Term>::new(), Scope::default());
    for byte in operations.iter().take(300) {
        let operand = byte >> 3;
        let name = names.get(usize::from(operand)).map(|name| (*name).into());
        let mut pop = || stack.pop().unwrap_or(Term::var(Index(0)));
        let term = match byte & 7 {
            0 | 1 => Term::var(Index(operand.into())),
            2 | 3 => Term::named_lam(name, pop()),
            4 | 5 => Term::app(pop(), pop()),
            6 => {
                let term = pop();
                stack.push(term.clone());
                term
            }
            _ => {
                let term = pop();
                scope.define(name.unwrap_or_default(), term.clone());
                term
            }
        };
        stack.push(term);
    }
    if let Some(term) = stack.into_iter().reduce(Term::app) {
        lamvm_fuzz::print_and_read(&term, &scope);
    }
});
