//! What `import` can reach.

use crate::{Diagnostic, Source};
use rustc_hash::FxHashMap;
use std::fmt::Debug;
use std::sync::LazyLock;

/// A module whose text is its own file, followed by any others.
macro_rules! module {
    ($name:literal $(, $more:literal)*) => {
        ($name, concat!(
            include_str!(concat!("../library/", $name, ".lam")),
            $(include_str!(concat!("../library/", $more, ".lam")),)*
        ))
    };
}

/// The modules of the standard library, each with its name and its text.
pub const LIBRARY: &[(&str, &str)] = &[
    module!("combinators"),
    module!("bool"),
    module!("pair"),
    module!("option"),
    module!("list"),
    module!("church", "numbers"),
    module!("scott", "numbers"),
    module!("binary", "numbers"),
    module!("term"),
    module!("io"),
];

/// Finds the files that a program imports.
pub trait Imports: Debug + Send + Sync {
    /// The file at `path`, seen from the source whose name is `importer`, or `None` if there is
    /// no such file. Cycles are found by name, so a file must get the same name by every route.
    fn load(&self, importer: &str, path: &str) -> Result<Option<Source>, Diagnostic>;
}

pub(crate) fn module(name: &str) -> Option<Source> {
    let (_, text) = LIBRARY.iter().find(|(known, _)| *known == name)?;
    Some(Source::new(&format!("<library>/{name}.lam"), text))
}

/// The public names that a module itself defines.
pub(crate) fn names(module: &str) -> impl Iterator<Item = &'static str> {
    let texts = LIBRARY.iter().filter(move |(name, _)| *name == module);
    (texts.flat_map(|(_, text)| text.lines()))
        .filter(|line| line.starts_with(char::is_alphabetic) && line.contains('='))
        .filter_map(|line| line.trim_start_matches("rec ").split(' ').next())
}

/// The first module that defines `name`.
pub(crate) fn home(name: &str) -> Option<&'static str> {
    static HOMES: LazyLock<FxHashMap<&str, &str>> = LazyLock::new(|| {
        let modules = LIBRARY.iter().rev().map(|(module, _)| *module);
        modules
            .flat_map(|module| names(module).map(move |name| (name, module)))
            .collect()
    });
    HOMES.get(name).copied()
}
