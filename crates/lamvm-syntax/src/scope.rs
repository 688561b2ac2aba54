//! What names mean once a program has been read.

use crate::{InputFormat, Numerals};
use lamvm_core::{Name, Term};
use rustc_hash::FxHashMap;
use std::sync::{Arc, OnceLock};

/// The definitions of a program, the names of its free variables and its kind of numerals.
/// Cloning is cheap, and so is adding to a clone.
#[derive(Clone, Debug, Default)]
pub struct Scope {
    /// Oldest first, each less than half as long as the one before. Clones share them, and a
    /// definition is copied only when its layer is merged, which happens logarithmically often.
    layers: Vec<Arc<Layer>>,
    pub(crate) free: Arc<Vec<Name>>,
    pub(crate) numerals: Option<Numerals>,
    /// The other language that the last such entry was in, which the next is tried in first.
    pub(crate) dialect: Option<InputFormat>,
    written: Arc<Vec<(Name, Term)>>,
}

#[derive(Clone, Debug, Default)]
struct Layer {
    /// Oldest first, with a gap for each that a later one in this layer has replaced.
    all: Vec<Option<(Name, Term)>>,
    by_name: FxHashMap<Name, usize>,
    by_term: OnceLock<FxHashMap<Term, Vec<Alias>>>,
}

/// The name of a definition, and that of its outermost binder.
type Alias = (Name, Option<Name>);

impl Layer {
    fn iter(&self) -> impl DoubleEndedIterator<Item = (&Name, &Term)> {
        self.all.iter().flatten().map(|(name, term)| (name, term))
    }

    fn get(&self, name: &str) -> Option<&Term> {
        Some(&self.all[*self.by_name.get(name)?].as_ref()?.1)
    }

    fn aliases(&self, term: &Term) -> &[Alias] {
        let by_term = self.by_term.get_or_init(|| {
            let mut by_term = FxHashMap::<_, Vec<_>>::default();
            for (name, term) in self.iter() {
                (by_term.entry(term.clone()).or_default())
                    .push((name.clone(), term.name().cloned()));
            }
            by_term
        });
        by_term.get(term).map_or(&[], |aliases| aliases)
    }

    fn define(&mut self, name: Name, term: Term) {
        self.by_term.take();
        if let Some(replaced) = self.by_name.insert(name.clone(), self.all.len()) {
            self.all[replaced] = None;
        }
        self.all.push(Some((name, term)));
    }
}

impl Scope {
    /// The same definitions with other free variables, for printing. Open definitions lose their meaning.
    #[doc(hidden)]
    pub fn with_free(&self, names: Vec<Name>) -> Scope {
        let free = Arc::new(names);
        Scope {
            free,
            ..self.clone()
        }
    }

    /// The first few hundred different numerals that the program has in its text, with their terms.
    #[doc(hidden)]
    pub fn numerals_written(&self) -> &[(Name, Term)] {
        &self.written
    }

    pub(crate) fn note_numeral(&mut self, digits: &Name, term: &Term) {
        const MOST: usize = 256;
        if self.written.len() < MOST && self.written.iter().all(|(_, other)| other != term) {
            Arc::make_mut(&mut self.written).push((digits.clone(), term.clone()));
        }
    }

    /// What to call `term`: the numeral that it was written as, or else a definition that it equals.
    pub(crate) fn label_of(&self, term: &Term) -> Option<&Name> {
        let is_it = |(_, numeral): &&(Name, Term)| numeral == term && numeral.name() == term.name();
        let numeral = self.written.iter().find(is_it).map(|(digits, _)| digits);
        numeral.or_else(|| self.name_of(term))
    }

    /// The names of the free variables, by index.
    pub fn free(&self) -> &[Name] {
        &self.free
    }

    /// What the program's numbers, and the characters of its strings, stand for.
    pub fn numerals(&self) -> Numerals {
        self.numerals.unwrap_or_default()
    }

    /// The term that `name` abbreviates.
    pub fn get(&self, name: &str) -> Option<&Term> {
        self.layers.iter().rev().find_map(|layer| layer.get(name))
    }

    /// Whether no layer above the one at `level` replaces `name`.
    fn is_current(&self, name: &str, level: usize) -> bool {
        (self.layers[level + 1..].iter()).all(|layer| !layer.by_name.contains_key(name))
    }

    /// The definitions, imported ones included, oldest first.
    pub fn iter(&self) -> impl DoubleEndedIterator<Item = (&Name, &Term)> {
        self.layers
            .iter()
            .enumerate()
            .flat_map(move |(level, layer)| {
                (layer.iter()).filter(move |(name, _)| self.is_current(name, level))
            })
    }

    /// A definition that equals `term`. Of several, it is the latest whose outermost binder has
    /// the same name, or else the latest.
    pub fn name_of(&self, term: &Term) -> Option<&Name> {
        let mut aliases = self.layers.iter().enumerate().flat_map(|(level, layer)| {
            (layer.aliases(term).iter()).filter(move |(name, _)| self.is_current(name, level))
        });
        let latest = aliases.clone().next_back();
        let alike = aliases.rfind(|(_, binder)| binder.as_ref() == term.name());
        alike.or(latest).map(|(name, _)| name)
    }

    /// Makes `name` abbreviate `term`, in place of whatever it did before.
    pub fn define(&mut self, name: Name, term: Term) {
        // Changing a layer that is shared would copy it, and one that is indexed would lose that.
        let is_ours = |top: &Arc<Layer>| Arc::strong_count(top) == 1 && top.by_term.get().is_none();
        let mut top = self.layers.pop_if(|top| is_ours(top)).unwrap_or_default();
        Arc::make_mut(&mut top).define(name, term);
        while let Some(mut below) =
            (self.layers).pop_if(|below| below.all.len() <= 2 * top.all.len())
        {
            let merged = Arc::make_mut(&mut below);
            for (name, term) in top.iter() {
                merged.define(name.clone(), term.clone());
            }
            top = below;
        }
        self.layers.push(top);
    }
}
