//! Readings of a result that nobody asked for. One term has many, so they are never the result.

use lamvm::{Decoded, Term, Type};
use lamvm_normal::Decoder;
use lamvm_syntax::Scope;

// A hint is worth a few milliseconds.
const FUEL: u64 = 1_000_000;
const MEMORY: usize = 32 << 20;
const LARGEST_TERM: u64 = 200_000;

/// Says which definition `term` equals and which numbers it reads as, if any.
pub fn hint(term: &Term, scope: &Scope) -> Option<String> {
    let mut readings = Vec::new();
    let definitions = scope
        .iter()
        .filter(|(name, _)| !matches!(&***name, "main" | "it"));
    let equal = definitions.filter(|(_, definition)| *definition == term);
    let names: Vec<String> = equal.take(3).map(|(name, _)| format!("`{name}`")).collect();
    if !names.is_empty() {
        readings.push(format!("equals {}", names.join(" and ")));
    }
    for ty in [Type::Church, Type::Scott, Type::Binary] {
        match (term.size() <= LARGEST_TERM)
            .then(|| Decoder::new(term).decode(&ty, FUEL, MEMORY, &mut || true))
        {
            // The empty list is Scott's zero, which has been said already.
            Some(Ok(Decoded::Number(0))) if ty == Type::Binary => {}
            Some(Ok(Decoded::Number(n))) => readings.push(format!("reads as {n} with --as {ty}")),
            _ => {}
        }
    }
    (!readings.is_empty()).then(|| format!("this {}", readings.join(", and ")))
}
