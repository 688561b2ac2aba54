//! Gives a meaning to each word that no binder binds.

use super::dialect::Dialect;
use super::syntax::{Op, Statement, Syntax};
use super::token::{Kind, Rebinding, Symbol, Tokens};
use crate::chars::is_number;
use crate::diagnostic::quote;
use crate::literal::{Literals, Oversized};
use crate::text::Span;
use crate::{Diagnostic, Numerals, Scope};
use lamvm_core::{Index, Name, Term};
use rustc_hash::FxHashMap;
use std::sync::Arc;

#[derive(Clone)]
pub(super) enum Meaning {
    /// A definition of this file, by the number of its statement.
    Statement(usize),
    /// An imported or earlier definition, or a numeral.
    Term(Term),
    Free(Index),
}

pub(super) struct Resolved {
    /// By symbol.
    pub meanings: Vec<Option<Meaning>>,
    /// The free variables that were not declared, each where it first occurs.
    pub unbound: Vec<(Symbol, Span)>,
    /// The names of all free variables, by index.
    pub free: Arc<Vec<Name>>,
    pub literals: Literals,
    /// Each numeral of the text, once.
    pub numerals: Vec<(Name, Term)>,
}

pub(super) fn resolve(
    tokens: &Tokens,
    syntax: &Syntax,
    scope: &Scope,
) -> Result<Resolved, Diagnostic> {
    let mut resolver = Resolver {
        tokens,
        indices: None,
        resolved: Resolved {
            meanings: definitions(tokens, syntax, scope)?,
            unbound: Vec::new(),
            free: scope.free.clone(),
            literals: Literals::new(scope.numerals()),
            numerals: Vec::new(),
        },
    };
    for &symbol in &syntax.declared {
        let index = resolver.free(symbol);
        resolver.resolved.meanings[symbol.slot()].get_or_insert(Meaning::Free(index));
    }
    for op in &syntax.ops {
        tokens.step(|| syntax.bytes())?;
        if let Op::Global(symbol, span) = *op
            && resolver.resolved.meanings[symbol.slot()].is_none()
        {
            resolver.resolved.meanings[symbol.slot()] =
                Some(resolver.meaning(symbol, span, scope)?);
        }
    }
    resolver.check(syntax, scope)?;
    Ok(resolver.resolved)
}

fn definitions(
    tokens: &Tokens,
    syntax: &Syntax,
    scope: &Scope,
) -> Result<Vec<Option<Meaning>>, Diagnostic> {
    let mut meanings = tokens.symbols.table(None);
    let rebinding = tokens.rebinding;
    for (number, statement) in syntax.statements.iter().enumerate() {
        // In a session, the second `x` of `x = f(x)` is that of an earlier entry.
        let updates = |name: Symbol| {
            let mut ops = syntax.ops[statement.ops.clone()].iter();
            scope.get(tokens.symbols.name(name)).is_some()
                && ops.any(|op| matches!(op, Op::Global(word, _) if *word == name))
        };
        let is_visible = |name: &Symbol| match rebinding {
            Rebinding::Never => true,
            Rebinding::Shadows => false,
            Rebinding::Late => !updates(*name),
        };
        if let Some(name) = statement.name.filter(is_visible)
            && let Meaning::Statement(first) =
                *meanings[name.slot()].get_or_insert(Meaning::Statement(number))
            && first != number
            && rebinding == Rebinding::Never
        {
            let message = format!("{} is defined twice", quote(tokens.symbols.name(name)));
            let mut error = Diagnostic::error(message);
            let second = |statement: &Statement| tokens.list[statement.tokens.start + 1].kind;
            if let (Kind::Word(a), Kind::Word(b)) =
                (second(statement), second(&syntax.statements[first]))
                && a != b
            {
                error = error.with_help("if it is a keyword, leave it out; and a function has one clause, without patterns");
            }
            return Err(error
                .at(tokens.source, statement.span, "defined again here")
                .at(
                    tokens.source,
                    syntax.statements[first].span,
                    "first defined here",
                ));
        }
    }
    Ok(meanings)
}

struct Resolver<'a> {
    tokens: &'a Tokens<'a>,
    /// Built at the first free variable, since most entries of a long session have none.
    indices: Option<FxHashMap<Name, Index>>,
    resolved: Resolved,
}

impl Resolver<'_> {
    fn meaning(
        &mut self,
        symbol: Symbol,
        span: Span,
        scope: &Scope,
    ) -> Result<Meaning, Diagnostic> {
        let word = self.tokens.symbols.name(symbol);
        if let Some(term) = scope.get(word) {
            return Ok(Meaning::Term(term.clone()));
        }
        if let Some(dialect) = Dialect::of(self.tokens.format)
            && let Some(what) = dialect.built_in(word)
        {
            return Err(dialect.refuse(self.tokens.source, span, &what));
        }
        if !is_number(word) {
            self.resolved.unbound.push((symbol, span));
            return Ok(Meaning::Free(self.free(symbol)));
        }
        if word.len() > 1 && word.starts_with('0') {
            let message = format!(
                "{} is not defined, and no numeral starts with 0",
                quote(word)
            );
            return Err(self.tokens.source.error(span, message));
        }
        let literals = &mut self.resolved.literals;
        self.tokens
            .effort
            .announce(literals.bytes_of_decimal(word))?;
        let term = literals
            .decimal(word)
            .map_err(|limit| oversized(self.tokens, span, literals.numerals, limit))?;
        self.resolved.numerals.push((word.clone(), term.clone()));
        Ok(Meaning::Term(term))
    }

    fn free(&mut self, symbol: Symbol) -> Index {
        let name = self.tokens.symbols.name(symbol);
        let known = || {
            self.resolved
                .free
                .iter()
                .cloned()
                .zip((0..).map(Index))
                .collect()
        };
        *self
            .indices
            .get_or_insert_with(known)
            .entry(name.clone())
            .or_insert_with(|| {
                Arc::make_mut(&mut self.resolved.free).push(name.clone());
                Index(self.resolved.free.len() as u32 - 1)
            })
    }

    fn check(&self, syntax: &Syntax, scope: &Scope) -> Result<(), Diagnostic> {
        for &(symbol, span) in &syntax.dotted {
            let name = self.tokens.symbols.name(symbol);
            let meaning = &self.resolved.meanings[symbol.slot()];
            if matches!(meaning, Some(Meaning::Statement(_))) || scope.get(name).is_some() {
                let message = format!(
                    "{} is defined, so the dot after it may bind it again or compose it",
                    quote(name)
                );
                return Err((self.tokens.source.error(span, message)).with_help(
                    "to bind it, put `\\` before it; to compose, `import combinators` and write `compose f g`",
                ));
            }
        }
        for &(symbol, span) in &syntax.self_references {
            if let Some(Meaning::Free(_)) = self.resolved.meanings[symbol.slot()] {
                return Err(names_itself(self.tokens, symbol, span, "let "));
            }
        }
        for op in &syntax.ops {
            if let Op::Free(n, span) = *op
                && let Some(name) = self.resolved.free.get(n as usize)
            {
                let message = format!(
                    "the free variable #{n} already has the name {}",
                    quote(name)
                );
                return Err(self.tokens.source.error(span, message));
            }
        }
        Ok(())
    }
}

pub(super) fn names_itself(
    tokens: &Tokens,
    symbol: Symbol,
    span: Span,
    keyword: &str,
) -> Diagnostic {
    let name = tokens.symbols.name(symbol);
    if tokens.rebinding == Rebinding::Late {
        return (tokens.source).error(
            span,
            format!("{} is used before it has a value", quote(name)),
        );
    }
    let message = format!(
        "the definition of {} names itself without `rec`",
        quote(name)
    );
    let advice = quote(&format!("{keyword}rec {name} … = …"));
    (tokens.source.error(span, message))
        .with_help(format!("for a recursive function, write {advice}"))
}

pub(super) fn oversized(
    tokens: &Tokens,
    span: Span,
    numerals: Numerals,
    limit: Oversized,
) -> Diagnostic {
    let text = quote(tokens.source.slice(span));
    let error = tokens
        .source
        .error(span, format!("{text} is too large: {limit}"));
    match numerals {
        Numerals::Binary => error,
        _ => error
            .with_help("`import binary` or `--numerals binary` makes large numbers small terms"),
    }
}
