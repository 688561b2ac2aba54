//! From a term to text.

mod census;
mod combinators;
mod excerpt;
mod export;
mod names;
mod printer;
mod share;
mod ski;
mod spelling;
mod walk;
mod write;

pub use excerpt::Excerpt;
pub use printer::{Printer, TooLarge};
pub(crate) use spelling::by_level;
