//! `import`: finds a file or a library module, reads it once, and adds its definitions to a scope.

use super::effort::Effort;
use super::elaborate::IGNORED;
use super::entry::Reading;
use super::{Reader, lexer, named, semicolons};
use crate::diagnostic::quote;
use crate::text::Span;
use crate::{Diagnostic, Imports, InputFormat, LIBRARY, Scope, Severity, Source, library};
use rustc_hash::FxHashMap;

/// An import is read by a recursive call, so their depth is bounded.
const MAX_DEPTH: usize = 32;

/// Each import copies a table of definitions.
const MAX_IMPORTS: usize = 10_000;

const NO_FREE: &str = "an imported file may have no free variables";

pub(super) struct Importer<'a> {
    files: Option<&'a dyn Imports>,
    effort: &'a Effort<'a>,
    /// The sources that are waiting for an import, outermost first.
    waiting: Vec<String>,
    done: FxHashMap<String, Scope>,
    in_library: bool,
    count: usize,
}

impl<'a> Importer<'a> {
    pub fn new(reader: &'a Reader, effort: &'a Effort<'a>) -> Importer<'a> {
        Importer {
            files: reader.imports.as_deref(),
            effort,
            waiting: Vec::new(),
            done: FxHashMap::default(),
            in_library: false,
            count: 0,
        }
    }
}

impl named::Import for Importer<'_> {
    fn import(
        &mut self,
        importer: &Source,
        path: &str,
        span: Span,
        scope: &mut Scope,
    ) -> Result<Vec<Diagnostic>, Diagnostic> {
        self.count += 1;
        if self.count > MAX_IMPORTS {
            return Err(importer.error(
                span,
                format!("there are more imports than the limit of {MAX_IMPORTS}"),
            ));
        }
        self.waiting.push(importer.name().into());
        let was_in_library = self.in_library;
        let found = self.find(importer, path).and_then(|(source, is_library)| {
            self.in_library = is_library;
            Ok((self.read(&source)?, source, is_library))
        });
        self.in_library = was_in_library;
        self.waiting.pop();
        let (mut notes, source, is_library) = found.map_err(|error| match error.place() {
            None => error.at(importer, span, ""),
            Some(_) => error.at(importer, span, "imported here"),
        })?;

        let module = &self.done[source.name()];
        // The library keeps its helpers to itself.
        let is_public = |name: &str| name != "main" && !(is_library && name.starts_with('_'));
        for (name, term) in module.iter().filter(|(name, _)| is_public(name)) {
            scope.define(name.clone(), term.clone());
        }
        scope.numerals = module.numerals.or(scope.numerals);
        if !is_library && library::module(path).is_some() {
            let message = format!(
                "this imports the file {}, not the library's module",
                source.name()
            );
            notes.push(importer.error(span, message).with_severity(Severity::Note));
        }
        Ok(notes)
    }
}

impl Importer<'_> {
    /// The source, and whether it is the library's. A file comes first, so that a new module in
    /// the library changes no program; but `church.lam` may well `import church`.
    fn find(&self, importer: &Source, path: &str) -> Result<(Source, bool), Diagnostic> {
        let file = if path.ends_with(".lam") {
            path.into()
        } else {
            format!("{path}.lam")
        };
        let mut found = None;
        if let Some(files) = self.files.filter(|_| !self.in_library) {
            found = files.load(importer.name(), &file)?;
            if found.is_none() && path != file && path.contains('.') {
                found = files.load(importer.name(), path)?;
            }
        }
        match (found, library::module(path)) {
            (Some(file), Some(module)) if file.name() == importer.name() => Ok((module, true)),
            (Some(file), _) => Ok((file, false)),
            (None, Some(module)) => Ok((module, true)),
            (None, None) => {
                let modules: Vec<&str> = LIBRARY.iter().map(|(name, _)| *name).collect();
                let (path, file) = (quote(path), quote(&file));
                let message = match self.files {
                    Some(_) => {
                        format!("cannot import {path}: there is no file {file} beside the importer")
                    }
                    None => format!(
                        "cannot import {path}: only the standard library can be imported here"
                    ),
                };
                Err(Diagnostic::error(message)
                    .with_help(format!("the library has {}", modules.join(", "))))
            }
        }
    }

    fn read(&mut self, source: &Source) -> Result<Vec<Diagnostic>, Diagnostic> {
        let name = source.name();
        if let Some(first) = self.waiting.iter().position(|waiting| waiting == name) {
            let cycle = self.waiting[first..].join(" → ");
            return Err(Diagnostic::error(format!(
                "these imports form a cycle: {cycle} → {name}"
            )));
        }
        if self.done.contains_key(name) {
            return Ok(Vec::new());
        }
        if self.waiting.len() > MAX_DEPTH {
            return Err(Diagnostic::error(format!(
                "imports are nested deeper than the limit of {MAX_DEPTH}"
            )));
        }
        Source::check_length(name, source.text().len())?;
        let mut notes = Vec::new();
        let Reading {
            entry, warnings, ..
        } = semicolons::choose(source, |semicolons| {
            let tokens =
                lexer::tokenize(source, InputFormat::Named, semicolons, true, self.effort)?;
            notes = super::hints::guessed_encoding(&tokens)?;
            named::read(&tokens, &Reader::default(), self)
        })?;
        if let Some(warning) = warnings.into_iter().next() {
            let error = warning.with_severity(Severity::Error);
            return Err(error.with_help(NO_FREE));
        }
        if !entry.scope.free().is_empty() {
            return Err(Diagnostic::error(NO_FREE));
        }
        self.done.insert(name.into(), entry.scope);
        notes.extend(
            entry
                .notes
                .into_iter()
                .filter(|note| !note.message().starts_with(IGNORED)),
        );
        Ok(notes)
    }
}
