//! The user's names, as a language can spell them.

use super::language::Language;
use crate::Scope;
use lamvm_core::Name;
use rustc_hash::{FxHashMap, FxHashSet};
use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

/// Whether all three languages take `c` in a name. An interpreter refuses letters that are newer
/// than its tables, so these are only scripts that Unicode settled long ago.
fn is_letter(c: char) -> bool {
    match c {
        // Devanagari and Thai, which cannot be written without their marks.
        '\u{900}'..='\u{963}' | '\u{e01}'..='\u{e3a}' | '\u{e40}'..='\u{e4e}' => true,
        // Latin to Arabic, Georgian, more Latin and Greek, kana, Han and Hangul.
        '\0'..='\u{6ff}'
        | '\u{10a0}'..='\u{10ff}'
        | '\u{1e00}'..='\u{1fff}'
        | '\u{3041}'..='\u{30ff}'
        | '\u{4e00}'..='\u{9fff}'
        | '\u{ac00}'..='\u{d7a3}' => c.is_alphabetic() && !is_combining_mark(c),
        _ => false,
    }
}

/// An identifier that looks like `name` and is no keyword. Different names may get the same.
pub(super) fn spell(name: &str, language: &Language) -> Name {
    let mut word = String::new();
    // Python compares names in this form.
    for c in name.nfkc() {
        match c {
            _ if c.is_ascii_digit() || is_letter(c) || language.signs.contains(c) => word.push(c),
            '\0'..='\x7f' | '′' => word.push('_'),
            _ => word += &format!("u{:04x}", u32::from(c)),
        }
    }
    let cannot_start = |c: char| c.is_ascii_digit() || c == '-' || is_combining_mark(c);
    // Two underscores start the interpreters' own names, such as `__debug__` and `__dirname`.
    if word.chars().next().is_none_or(cannot_start) || word.starts_with("__") {
        word = format!("_{}", word.trim_start_matches('_'));
    }
    if language.keywords.contains(&*word) {
        word.push('_');
    }
    word.into()
}

/// The names of the free variables and of the definitions, which all differ.
pub(super) struct Globals {
    language: &'static Language,
    free: FxHashMap<u32, Name>,
    pub defined: Vec<Name>,
    taken: FxHashSet<Name>,
    /// The last suffix that was tried after a word, so that none is tried twice.
    suffixes: FxHashMap<Name, u32>,
}

impl Globals {
    /// `own` has the user's name for each definition that has one.
    pub fn new(language: &'static Language, scope: &Scope, own: &[Option<&Name>]) -> Globals {
        let mut globals = Globals {
            language,
            free: FxHashMap::default(),
            defined: Vec::new(),
            // It is syntax in Scheme unless it is bound, and the last answer at the others' prompts.
            taken: FxHashSet::from_iter(["_".into()]),
            suffixes: FxHashMap::default(),
        };
        let free = globals.claim_all(scope.free().iter(), |word| word);
        globals.free = (0..).zip(free).collect();

        let unhiding = |word: Name| match language.standard.contains(&*word) {
            true => format!("{word}_").into(),
            false => word,
        };
        let mut named = (globals.claim_all(own.iter().flatten().copied(), unhiding)).into_iter();
        let mut fresh = (1_u64..)
            .map(|n| Name::from(format!("t{n}")))
            .filter(|name| scope.get(name).is_none() && globals.taken.insert(name.clone()));
        globals.defined = (own.iter())
            .filter_map(|own| own.map_or_else(|| fresh.next(), |_| named.next()))
            .collect();
        globals
    }

    /// The name of the free variable `n`.
    pub fn free(&mut self, n: u32) -> Name {
        if !self.free.contains_key(&n) {
            let name = self.claim(format!("free{n}").into());
            self.free.insert(n, name);
        }
        self.free[&n].clone()
    }

    /// Names that need no change choose first, so `is-nil` does not take the place of `is_nil`.
    fn claim_all<'a>(
        &mut self,
        names: impl Iterator<Item = &'a Name>,
        adjust: impl Fn(Name) -> Name,
    ) -> Vec<Name> {
        let keep = |name: &Name| {
            let word = adjust(spell(name, self.language));
            let is_kept = word == *name && self.taken.insert(word.clone());
            (word, is_kept)
        };
        let words: Vec<_> = names.map(keep).collect();
        let settle = |(word, is_kept)| if is_kept { word } else { self.claim(word) };
        words.into_iter().map(settle).collect()
    }

    fn claim(&mut self, word: Name) -> Name {
        let mut name = word.clone();
        while !self.taken.insert(name.clone()) {
            let suffix = self.suffixes.entry(word.clone()).or_insert(1);
            *suffix += 1;
            name = format!("{}_{suffix}", word.trim_end_matches('_')).into();
        }
        name
    }
}
