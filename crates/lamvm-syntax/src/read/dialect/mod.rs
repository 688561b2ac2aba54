//! The pure fragments of other languages, as dialects of the named one.
//!
//! A dialect has no parser. [`scan`] cuts its text by a [`table`] of comments and names, and one
//! pass respells the pieces as tokens of ours: `f(a, b)` as `f (a) (b)`, a block as `let … in`.
//! Whatever that pass does not know is refused by name.

mod agda;
mod arity;
mod calls;
mod lisp;
mod marks;
mod ml;
mod respell;
mod scan;
mod table;

pub(super) use marks::{Mark, marks};
pub(super) use table::Dialect;

use super::effort::Effort;
use super::token::Tokens;
use crate::{Diagnostic, InputFormat, Source};
use respell::Respeller;

pub(super) fn tokenize<'a>(
    source: &'a Source,
    dialect: &'static Dialect,
    effort: &'a Effort<'a>,
) -> Result<Tokens<'a>, Diagnostic> {
    let mut respeller = Respeller::new(source, dialect, effort)?;
    match dialect.format {
        InputFormat::Python | InputFormat::JavaScript => calls::respell(&mut respeller)?,
        InputFormat::Scheme => lisp::respell(&mut respeller)?,
        InputFormat::Agda => agda::respell(&mut respeller)?,
        _ => ml::respell(&mut respeller)?,
    }
    Ok(respeller.finish())
}
