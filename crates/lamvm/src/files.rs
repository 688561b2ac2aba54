//! Programs and their imports, from the file system.

use lamvm_syntax::{Diagnostic, Imports, Source};
use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

/// Reads sources from files. As [`Imports`], it looks beside the importing file, or in the current
/// folder if the importer is no file.
#[derive(Clone, Copy, Debug, Default)]
pub struct Files;

impl Files {
    /// Reads and [decodes](Source::decode) the file at `path`.
    pub fn read(path: &Path, encoding: Option<&str>) -> Result<Source, Diagnostic> {
        let shown = path.display();
        if path.is_dir() {
            return Err(Diagnostic::error(format!(
                "cannot read {shown}: it is a directory, not a file"
            )));
        }
        let file = File::open(path).map_err(|error| unreadable(&shown.to_string(), &error))?;
        Files::read_from(file, &name_of(path), encoding)
    }

    /// Reads and decodes a stream, such as standard input. One that never ends is an error.
    pub fn read_from(
        stream: impl Read,
        name: &str,
        encoding: Option<&str>,
    ) -> Result<Source, Diagnostic> {
        let mut bytes = Vec::new();
        let mut stream = stream.take(Source::MAX_BYTES as u64 + 1);
        stream
            .read_to_end(&mut bytes)
            .map_err(|error| unreadable(name, &error))?;
        Source::decode(name, &bytes, encoding)
    }
}

impl Imports for Files {
    fn load(&self, importer: &str, path: &str) -> Result<Option<Source>, Diagnostic> {
        let path = Path::new(importer).with_file_name(path);
        path.is_file().then(|| Files::read(&path, None)).transpose()
    }
}

fn unreadable(name: &str, error: &io::Error) -> Diagnostic {
    Diagnostic::error(match error.kind() {
        io::ErrorKind::NotFound => format!("cannot read {name}: no such file"),
        _ => format!("cannot read {name}: {error}"),
    })
}

/// The one name of a file, by whatever route it was reached; a short one, below the current folder.
fn name_of(path: &Path) -> String {
    let canonical = path.canonicalize().ok().filter(|path| path.is_file());
    let path = canonical.as_deref().unwrap_or(path);
    let here = Path::new(".")
        .canonicalize()
        .ok()
        .filter(|here| here.parent().is_some());
    let short = here.and_then(|here| path.strip_prefix(here).ok());
    short.unwrap_or(path).display().to_string()
}
