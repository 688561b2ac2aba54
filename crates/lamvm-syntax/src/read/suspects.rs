//! Warnings about free variables. Most are free by accident, so each says what it may have been
//! meant as.

use super::syntax::{Op, Syntax};
use super::token::{Kind, Symbol, Tokens};
use super::{commands, runs};
use crate::chars::{is_among, is_long, is_number, letters, spaced_out};
use crate::diagnostic::quote;
use crate::text::Span;
use crate::{Diagnostic, InputFormat, Scope, Severity, library};

/// The keywords of other languages, and what stands for them here.
const KEYWORDS: [(&str, &str); 6] = [
    (
        "def define defn defun val var const function macro set Definition",
        "a definition is `name = term`",
    ),
    (
        "fn lam Lam Lambda LAMBDA abs function",
        "a lambda is `\\x. x` or `λx. x`",
    ),
    (
        "if then else",
        "with `import bool`, a choice is `if c (\\_. yes) (\\_. no)`",
    ),
    (
        "where letrec Let LET LETREC In IN begin end do return",
        "local names are bound by `let x = s in t` or `let rec`",
    ),
    (
        "match case of with cond",
        "data are functions, and a case distinction applies them",
    ),
    (
        "include require open use load Import module",
        "other files are read by `import NAME`",
    ),
];

/// Warnings that name the first few free variables.
pub(super) fn warnings(
    tokens: &Tokens,
    syntax: &Syntax,
    scope: &Scope,
    unbound: &[(Symbol, Span)],
) -> Vec<Diagnostic> {
    const SHOWN: usize = 5;
    let warn = |&(symbol, span): &(Symbol, Span)| {
        let name = tokens.symbols.name(symbol);
        let message = format!("{} is not defined, so it is a free variable", quote(name));
        let suspect = Suspect {
            tokens,
            syntax,
            scope,
            symbol,
            span,
            name,
        };
        let warning = tokens.source.error(span, message);
        (suspect.helps().into_iter()).fold(
            warning.with_severity(Severity::Warning),
            Diagnostic::with_help,
        )
    };
    let mut warnings: Vec<Diagnostic> = unbound.iter().take(SHOWN).map(warn).collect();
    if let more @ 1.. = unbound.len().saturating_sub(SHOWN) {
        let message = format!("the free variables go on: there are {more} more");
        warnings.push(Diagnostic::error(message).with_severity(Severity::Warning));
    }
    if !unbound.is_empty() {
        warnings.extend(commands::commented_out(tokens.source));
    }
    if let Some(&Op::Free(n, span)) = syntax.ops.iter().find(|op| matches!(op, Op::Free(..))) {
        let warning = tokens
            .source
            .error(span, format!("`#{n}` is the free variable with index {n}"));
        warnings.push(
            warning
                .with_severity(Severity::Warning)
                .with_help("for a comment, put a space after `#`"),
        );
    }
    warnings
}

struct Suspect<'a> {
    tokens: &'a Tokens<'a>,
    syntax: &'a Syntax,
    scope: &'a Scope,
    symbol: Symbol,
    span: Span,
    name: &'a str,
}

impl Suspect<'_> {
    fn helps(&self) -> Vec<String> {
        if self.tokens.format != InputFormat::Named {
            return Vec::from_iter(self.mistyped());
        }
        let mistaken = (self.keyword())
            .or_else(|| self.operator())
            .or_else(|| self.parameter());
        let module = library::home(self.name).map(|module| format!("`import {module}` defines it"));
        let others = [self.run(), self.comment(), module];
        (mistaken.or_else(|| self.mistyped()).into_iter())
            .chain(others.into_iter().flatten())
            .collect()
    }

    fn binders(&self) -> impl Iterator<Item = &str> {
        (self.syntax.binders.iter()).map(|binder| &**self.tokens.symbols.name(*binder))
    }

    fn is_known(&self, name: &str) -> bool {
        self.scope.get(name).is_some() || self.binders().any(|binder| binder == name)
    }

    fn keyword(&self) -> Option<String> {
        if let Some((_, advice)) = KEYWORDS
            .iter()
            .find(|(words, _)| is_among(words, self.name))
        {
            return Some(format!(
                "it looks like a keyword of another language; here, {advice}"
            ));
        }
        let starts_statement = (self.syntax.statements.iter()).any(|s| s.span == self.span);
        let advice = commands::equivalent(self.name).filter(|_| starts_statement)?;
        Some(format!(
            "it looks like a keyword or a command of another tool; here, {advice}"
        ))
    }

    fn operator(&self) -> Option<String> {
        let is_operand = |part: &str| !part.is_empty() && (is_number(part) || self.is_known(part));
        match self.name.split_once('-') {
            Some((left, right)) if is_operand(left) && (right.is_empty() || is_operand(right)) => {
                Some(
                    "`-` is part of the name, not an operator; `import church` defines `sub`"
                        .into(),
                )
            }
            _ if self.name == "?" => {
                Some("it looks like an operator or a prompt, but is a name here".into())
            }
            _ if self.is_infix() => Some(format!(
                "it looks like an operator; here, a function stands before its arguments: {}",
                quote(&format!("{} a b", self.name))
            )),
            _ => None,
        }
    }

    fn is_infix(&self) -> bool {
        let words = [
            "and", "or", "xor", "andalso", "orelse", "mod", "div", "plus", "minus", "times", "o",
        ];
        let is_between = |three: &[super::token::Token]| {
            three[1].span == self.span && three[0].kind.ends_term() && three[2].kind.starts_term()
        };
        words.contains(&self.name) && self.tokens.list.windows(3).any(is_between)
    }

    /// For the `k` of `name k = …`.
    fn parameter(&self) -> Option<String> {
        let is_used = |name| {
            (self.syntax.ops.iter()).any(|op| matches!(op, Op::Global(word, _) if *word == name))
        };
        let statement = self.syntax.statements.iter().find(|statement| {
            let second = self.tokens.list.get(statement.tokens.start + 1);
            statement.name.is_some()
                && second.is_some_and(|token| token.kind == Kind::Word(self.symbol))
        })?;
        let first = statement.name.filter(|first| !is_used(*first))?;
        let first = quote(self.tokens.symbols.name(first));
        Some(format!(
            "it is a parameter in the definition of {first}; if {first} is a keyword, leave it out"
        ))
    }

    fn run(&self) -> Option<String> {
        if !is_long(self.name) || self.name.len() > 40 {
            return None;
        }
        let is_bound = |letter: &str| {
            self.is_known(letter)
                || self
                    .binders()
                    .any(|binder| letters(binder).any(|l| l == letter) && runs::is_run(binder))
        };
        let apart = quote(&spaced_out(self.name));
        let bound = letters(self.name).filter(|letter| is_bound(letter)).count();
        if runs::are_combinators(self.name) && bound == 0 {
            return Some(format!(
                "for the combinators {apart}, start with `import combinators;`"
            ));
        }
        (runs::is_run(self.name) || 3 * bound >= letters(self.name).count())
            .then(|| format!("it may be the run of letters {apart}; `--letters` reads it that way"))
    }

    fn comment(&self) -> Option<String> {
        let before = self.tokens.source.text()[..self.span.range().start].strip_suffix(' ')?;
        (before.ends_with(" ;"))
            .then(|| "this `;` ends a statement; a comment starts with `--`".into())
    }

    fn mistyped(&self) -> Option<String> {
        let defined = || self.scope.iter().map(|(name, _)| &**name);
        match nearest(self.name, defined().chain(self.binders())) {
            Some((distance, known)) if 3 * distance <= self.name.chars().count() + 1 => {
                Some(format!("did you mean {}?", quote(known)))
            }
            _ => nearest(self.name, defined())
                .map(|(_, known)| format!("the nearest defined name is {}", quote(known))),
        }
    }
}

/// The closest other name, and its distance. A difference of case counts for nothing.
fn nearest<'a>(name: &str, known: impl Iterator<Item = &'a str>) -> Option<(usize, &'a str)> {
    /// These bound the work, which is quadratic in the length.
    const LONGEST: usize = 64;
    const MOST: usize = 20_000;
    let lower = name.to_lowercase();
    let distance = |other: &str| strsim::osa_distance(&lower, &other.to_lowercase());
    (known
        .take(MOST)
        .filter(|other| *other != name && other.len().max(name.len()) <= LONGEST))
    .map(|other| (distance(other), other))
    .min_by_key(|(distance, _)| *distance)
}
