//! Decides whether a term that stays open either way was written with single letters, as
//! `(λpq.qp)rs` was and `(λx. x xs) foo` was not.

use super::syntax::{BinderId, Op, Syntax};
use super::token::{Kind, Symbol, Tokens};
use crate::chars::{is_long, letters};
use crate::library;
use crate::text::Span;
use rustc_hash::{FxHashMap, FxHashSet};

/// The short names of programs that have no vowel, or too few letters, to be known by.
#[rustfmt::skip]
const COMMON: [&str; 55] = [
    "acc", "as", "at", "cmp", "cnt", "ctx", "cps", "def", "do", "dbl", "dt", "dx", "dy", "eq", "fls", "fn", "fs",
    "fst", "ge", "go", "gt", "hd", "id", "if", "is", "it", "le", "lhs", "ls", "lst", "lt", "mlt",
    "my", "no", "ns", "nth", "of", "ok", "on", "op", "or", "prd", "rhs", "scc", "snd", "sqr", "src",
    "str", "tl", "tmp", "to", "try", "xs", "ys", "zs",
];

const LONGEST: usize = 8;

fn initials(name: &str) -> Vec<char> {
    (letters(name).take(LONGEST + 1))
        .filter_map(|letter| letter.chars().next())
        .collect()
}

/// Whether the letters of a name are those that books use together, such as `fgh` and `xab`.
fn are_related(name: &str) -> bool {
    let mut initials = initials(name);
    if name.matches(is_combinator).count() > 1 {
        initials.retain(|c| !is_combinator(*c));
    }
    let span = initials
        .iter()
        .min()
        .zip(initials.iter().max())
        .map_or(0, |(low, high)| *high as usize - *low as usize);
    span <= initials.len().max(3) || initials.iter().all(|c| "abcuvwxyz".contains(*c))
}

/// Whether a name looks like several variables side by side, and not like a word.
pub(super) fn is_run(name: &str) -> bool {
    let initials = initials(name);
    // Latin, Greek, and the mathematical alphabets.
    let is_variable = |c: &char| c.is_alphabetic() && !('\u{400}'..'𝐀').contains(c);
    let has_vowel = initials.iter().any(|c| "aeiouAEIOU".contains(*c));
    let lower = name.to_lowercase();
    (2..=LONGEST).contains(&initials.len())
        && initials.iter().all(is_variable)
        && (initials.len() == 2 || !has_vowel || are_related(name))
        && !COMMON.contains(&&*lower)
        && library::home(&lower).is_none()
}

/// Whether a name is made of the letters of the usual combinators.
pub(super) fn are_combinators(name: &str) -> bool {
    name.chars().all(is_combinator)
}

fn is_combinator(c: char) -> bool {
    "SKIBCW".contains(c)
}

/// What speaks for single letters in a program, and what against.
pub(super) struct Survey {
    /// Whether the letters of a binder are used, as in `λab. a` and `λfx.f(fx)`.
    has_cut_binder: bool,
    /// Whether an undefined run has a letter that is bound, as in `λx. xy`, or clings to a
    /// bracket, as in `(λx. x)yz`. Beside a binder that is a run, one letter that clings will do.
    has_cut_use: bool,
    /// Whether a long name stands beside another name, with a blank between them.
    is_spaced: bool,
    /// The long names that are words, and stay whole.
    pub words: Vec<Symbol>,
    /// The first binder that looks like a run.
    first_run: Option<Symbol>,
}

impl Survey {
    /// `is_named` tells the names that are defined or declared, and so are never cut.
    pub fn of(tokens: &Tokens, syntax: &Syntax, is_named: impl Fn(&str) -> bool) -> Survey {
        let name = |symbol: Symbol| &**tokens.symbols.name(symbol);
        // For each name that may be cut, whether it is a run.
        let kinds = tokens
            .symbols
            .map(|name| (is_long(name) && !is_named(name)).then(|| is_run(name)));
        let may_cut = |symbol: Symbol| kinds[symbol.slot()].is_some();
        let is_run = |symbol: Symbol| kinds[symbol.slot()] == Some(true);
        let pieces = |binder: BinderId| {
            let symbol = syntax.binders[binder as usize];
            let whole = (!may_cut(symbol)).then(|| name(symbol));
            (letters(name(symbol)).filter(move |_| whole.is_none())).chain(whole)
        };

        // For each letter, the binders in scope that would bind it.
        let mut binding: FxHashMap<&str, Vec<BinderId>> = FxHashMap::default();
        let mut is_used = vec![false; syntax.binders.len()];
        let mut taken: FxHashSet<(BinderId, &str)> = FxHashSet::default();
        let (mut words, mut has_cut_use, mut any_clings) = (Vec::new(), false, false);
        for op in &syntax.ops {
            match *op {
                Op::Enter(binder) => {
                    pieces(binder).for_each(|l| binding.entry(l).or_default().push(binder))
                }
                Op::Lam(binder) => {
                    pieces(binder).for_each(|l| _ = binding.entry(l).or_default().pop())
                }
                Op::Local(binder) => is_used[binder as usize] = true,
                Op::Global(symbol, span) if !is_named(name(symbol)) => {
                    let binder = |letter: &str| binding.get(letter)?.last().copied();
                    let is_known = |letter: &str| binder(letter).is_some() || is_named(letter);
                    let parts = || letters(name(symbol));
                    let is_explained = parts().all(is_known) && parts().count() != 2;
                    if may_cut(symbol) && !is_run(symbol) && !is_explained {
                        words.push(symbol);
                        continue;
                    }
                    let known = parts().filter(|letter| is_known(letter)).count();
                    let is_bound =
                        2 * known >= parts().count() || known > 0 && are_related(name(symbol));
                    has_cut_use |= may_cut(symbol) && (is_bound || clings(tokens, span));
                    any_clings |= clings(tokens, span);
                    taken.extend(parts().filter_map(|letter| Some((binder(letter)?, letter))));
                }
                _ => {}
            }
        }

        let mut is_spaced = tokens.symbols.table(false);
        for pair in tokens
            .list
            .windows(2)
            .filter(|pair| pair[1].indent.is_none())
        {
            if let (Kind::Word(a), Kind::Word(b)) = (pair[0].kind, pair[1].kind) {
                [a, b]
                    .into_iter()
                    .for_each(|word| is_spaced[word.slot()] = may_cut(word));
            }
        }
        let (mut has_cut_binder, mut first_run) = (false, None);
        let mut has_word_binder = syntax.statements.iter().any(|statement| statement.spaced);
        for (binder, &symbol) in (0..).zip(&syntax.binders).filter(|(_, s)| may_cut(**s)) {
            let bound = pieces(binder).filter(|letter| taken.contains(&(binder, letter)));
            // The `fx` of `λfx.f(fx)` is no use of the whole binder, but that of `λfx. f fx` is.
            let is_whole = !is_run(symbol) || is_spaced[symbol.slot()];
            let bound = if is_used[binder as usize] && is_whole {
                0
            } else {
                bound.count()
            };
            if is_run(symbol) || bound > 1 && 2 * bound > pieces(binder).count() {
                has_cut_binder |= bound > 0;
                first_run = first_run.or(Some(symbol));
            } else {
                has_word_binder = true;
                words.push(symbol);
            }
        }
        Survey {
            has_cut_binder: has_cut_binder && !has_word_binder,
            has_cut_use: has_cut_use || any_clings && first_run.is_some(),
            is_spaced: is_spaced.contains(&true),
            words,
            first_run,
        }
    }

    fn has_long_names(&self) -> bool {
        self.is_spaced || !self.words.is_empty()
    }

    pub fn favours_letters(&self) -> bool {
        self.has_cut_binder || self.has_cut_use && !self.has_long_names()
    }

    /// A binder that may as well be several, in a program that shows no sign of long names.
    pub fn doubtful_binder(&self) -> Option<Symbol> {
        self.first_run.filter(|_| !self.has_long_names())
    }
}

fn clings(tokens: &Tokens, span: Span) -> bool {
    let before = &tokens.source.text()[..span.range().start];
    before.ends_with([')', ']']) || before.ends_with(")(")
}
