//! Currying keeps the meaning of a call only if it has as many arguments as the function has
//! parameters. This finds those that do not, among the calls of functions known by name.

use super::scan::Piece;
use crate::diagnostic::quote;
use crate::{Diagnostic, Severity, Source};
use rustc_hash::FxHashMap;

#[derive(Default)]
pub(super) struct Arities<'a> {
    /// `None` for a name that is not just one function.
    known: FxHashMap<&'a str, Option<usize>>,
    calls: Vec<(Piece<'a>, usize)>,
}

impl<'a> Arities<'a> {
    /// `name` is bound, to a function of so many parameters if that is known.
    pub fn bind(&mut self, name: &'a str, parameters: Option<usize>) {
        (self.known.entry(name))
            .and_modify(|known| *known = None)
            .or_insert(parameters);
    }

    pub fn call(&mut self, name: Piece<'a>, arguments: usize) {
        self.calls.push((name, arguments));
    }

    /// A warning about the first call that does not fit.
    pub fn warning(&self, source: &Source) -> Option<Diagnostic> {
        self.calls.iter().find_map(|&(name, arguments)| {
            let parameters = (*self.known.get(name.text)?).filter(|count| *count != arguments)?;
            let plural = if parameters == 1 { "" } else { "s" };
            let message = format!(
                "{} has {parameters} parameter{plural}, and is called with {arguments}",
                quote(name.text)
            );
            let warning = (source.error(name.span, message))
                .with_help("`f(a, b)` is read as `f(a)(b)`, so the result may differ from that in its own language");
            Some(warning.with_severity(Severity::Warning))
        })
    }
}
