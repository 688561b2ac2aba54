//! One line of a plan from left to right: its punctuation, and the places for its names.

use super::language::Language;
use super::plan::{Plan, Subterm, level_of};
use crate::print::walk::Shape;
use lamvm_core::{Name, View};

#[derive(Clone, Copy)]
pub(super) enum Token<'a> {
    Text(&'static str),
    /// A binder, with the name that the user gave it.
    Binder(Option<&'a Name>),
    /// The binder of the line's parameter with this number.
    Parameter(usize),
    /// The end of a binder's scope.
    Leave,
    /// An index that counts the binders and parameters of the line.
    Bound(u32),
    /// The same, as an argument for the definition with this number.
    Argument(u32, usize),
    /// Definition `i` is `Global(i)`, and the free variables follow.
    Global(u32),
}

impl Token<'_> {
    /// What a namer sees of it.
    pub fn shape(self) -> Option<(Shape, bool)> {
        Some(match self {
            Token::Text(_) => return None,
            Token::Binder(_) | Token::Parameter(_) => (Shape::Lam, false),
            Token::Leave => (Shape::Lam, true),
            Token::Bound(n) | Token::Argument(n, _) => (Shape::Bound(n), false),
            Token::Global(n) => (Shape::Free(n), false),
        })
    }
}

#[derive(Clone, Copy)]
enum Task<'a> {
    Give(Token<'a>),
    /// With the binders around it, as its parent counts them.
    Visit(Subterm<'a>, u32),
}

#[derive(Clone)]
pub(super) struct Tokens<'a> {
    plan: &'a Plan<'a>,
    language: &'a Language,
    /// The part that the line spells out.
    part: u32,
    parameters: &'a [u32],
    hole: Option<u32>,
    /// The binders that the line is under, with its parameters.
    binders: u32,
    rest: Vec<Task<'a>>,
}

fn text(text: &'static str) -> Task<'static> {
    Task::Give(Token::Text(text))
}

impl<'a> Tokens<'a> {
    /// The value of a definition, or without one the last line.
    pub fn new(plan: &'a Plan<'a>, language: &'a Language, definition: Option<usize>) -> Self {
        let definition = definition.map(|number| &plan.definitions[number]);
        let (part, body) = definition.map_or((plan.root.1, Task::Visit(plan.root, 0)), |it| {
            let part = &plan.parts[it.part as usize];
            (it.part, Task::Visit((part.term, it.part), part.depth))
        });
        let parameters = definition.and_then(|it| it.parameters.as_deref());
        let mut tokens = Tokens {
            plan,
            language,
            part,
            parameters: parameters.unwrap_or_default(),
            hole: definition.and_then(|it| it.hole),
            binders: 0,
            rest: Vec::new(),
        };
        if parameters.is_none() {
            tokens.rest.push(body);
            return tokens;
        }
        let count = tokens.arity();
        let [open, arrow, close] = match count {
            1 => language.abstraction,
            _ => language.function,
        };
        tokens
            .rest
            .extend((0..count).map(|_| Task::Give(Token::Leave)));
        tokens.rest.extend([text(close), body, text(arrow)]);
        tokens.push_list(
            open,
            (0..count)
                .map(|at| Task::Give(Token::Parameter(at)))
                .collect(),
        );
        tokens
    }

    fn arity(&self) -> usize {
        self.parameters.len() + usize::from(self.hole.is_some())
    }

    /// Makes `open` and then `items` the next to come.
    fn push_list(&mut self, open: &'static str, items: Vec<Task<'a>>) {
        if items.is_empty() {
            self.rest.push(text(open.trim_end()));
        }
        for (at, item) in items.into_iter().enumerate().rev() {
            let before = if at == 0 { open } else { self.language.comma };
            self.rest.extend([item, text(before)]);
        }
    }

    /// The index in the line of a bound variable that has the index `n` and this level in the term.
    fn index(&self, n: u32, level: u32) -> u32 {
        match n < self.binders - self.arity() as u32 {
            true => n,
            false => self.binders - 1 - self.parameters.partition_point(|&at| at < level) as u32,
        }
    }

    /// The definition that stands in this line for a part.
    fn cut(&self, part: u32) -> Option<usize> {
        (self.plan.cuts.get(&part).copied()).filter(|_| part != self.part)
    }

    fn push_use(&mut self, definition: usize, depth: u32) {
        let name = Task::Give(Token::Global(definition as u32));
        let callee = &self.plan.definitions[definition];
        let Some(levels) = &callee.parameters else {
            return self.rest.push(name);
        };
        let argument = |&level| Token::Argument(self.index(depth - 1 - level, level), definition);
        let last = (callee.hole).map(|hole| Task::Visit(self.plan.subterm(hole), depth));
        let arguments = (levels.iter().map(argument).map(Task::Give))
            .chain(last)
            .collect();
        let [open, between, close] = self.language.call;
        self.rest.push(text(close));
        self.push_list(between, arguments);
        self.rest.extend([name, text(open)]);
    }

    fn push_part(&mut self, (term, part): Subterm<'a>) {
        let mut children = self.plan.children(part);
        let visit = |(child, depth)| Task::Visit(child, depth);
        match (children.next(), children.next()) {
            (Some(function @ ((callee, number), _)), Some(argument)) => {
                let [open, between, close] = self.language.call;
                let [left, right] = match callee.is_abstraction() && self.cut(number).is_none() {
                    true => self.language.brackets,
                    false => ["", ""],
                };
                self.rest
                    .extend([text(close), visit(argument), text(between)]);
                self.rest
                    .extend([text(right), visit(function), text(left), text(open)]);
            }
            (body, _) => {
                let [open, arrow, close] = self.language.abstraction;
                let binder = Task::Give(Token::Binder(term.name()));
                self.rest.extend([text(close), Task::Give(Token::Leave)]);
                self.rest.extend(body.map(visit));
                self.rest.extend([text(arrow), binder, text(open)]);
            }
        }
    }
}

impl<'a> Iterator for Tokens<'a> {
    type Item = Token<'a>;

    fn next(&mut self) -> Option<Token<'a>> {
        loop {
            let (subterm @ (term, part), depth) = match self.rest.pop()? {
                Task::Visit(subterm, depth) => (subterm, depth),
                Task::Give(token) => {
                    match token {
                        Token::Binder(_) | Token::Parameter(_) => self.binders += 1,
                        Token::Leave => self.binders -= 1,
                        _ => {}
                    }
                    return Some(token);
                }
            };
            if let View::Var(n) = term.view() {
                let first_free = self.plan.definitions.len() as u32;
                return Some(match level_of(n.0, depth) {
                    Some(level) => Token::Bound(self.index(n.0, level)),
                    None => Token::Global(first_free.saturating_add(n.0 - depth)),
                });
            }
            match self.cut(part) {
                // A line with a hole has no binders but its parameters.
                Some(_) if Some(part) == self.hole => return Some(Token::Bound(0)),
                Some(definition) => self.push_use(definition, depth),
                None => self.push_part(subterm),
            }
        }
    }
}
