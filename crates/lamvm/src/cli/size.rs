//! How large a term is as a graph, and what follows for commands that look at all of it at each step.

use lamvm::{Term, View};
use rustc_hash::FxHashSet;

/// The applications and abstractions of `term`, each shared one once, counted up to `most`.
pub fn nodes(term: &Term, most: usize) -> usize {
    let (mut seen, mut rest, mut nodes) = (FxHashSet::default(), vec![term], 0);
    while let Some(s) = rest.pop().filter(|_| nodes < most) {
        match s.view() {
            _ if s.shared_id().is_some_and(|id| !seen.insert(id)) => continue,
            View::Var(_) => continue,
            View::Lam(body) => rest.push(body),
            View::App(function, argument) => rest.extend([function, argument]),
        }
        nodes += 1;
    }
    nodes
}

/// Lowers a default number of steps for a large term, so that they take no longer than usual.
pub fn scale(term: &Term) -> impl Fn(u64) -> u64 {
    const USUAL: u64 = 10_000;
    const FEWEST: u64 = 5;
    let nodes = nodes(term, usize::MAX) as u64;
    move |steps| (steps * USUAL / nodes.max(USUAL)).max(FEWEST)
}
