//! Writes the lines of a plan, with their names.

use super::identifiers::{Globals, spell};
use super::language::Language;
use super::plan::{Definition, Plan};
use super::tokens::{Token, Tokens};
use crate::print::names::Namer;
use crate::{Scope, Source};
use lamvm_core::{Name, Term};

/// The program for `term`, or `None` if it is too long.
pub(in crate::print) fn write(
    term: &Term,
    language: &'static Language,
    scope: &Scope,
) -> Option<String> {
    let plan = Plan::of(term, scope)?;
    let own_name = |definition: &Definition| {
        let part = &plan.parts[definition.part as usize];
        // Under binders, the indices of free variables are not those that the scope has.
        if part.depth > 0 || definition.hole.is_some() {
            return None;
        }
        scope.name_of(part.term).filter(|name| &***name != "main")
    };
    let own: Vec<_> = plan.definitions.iter().map(own_name).collect();
    let mut writer = Writer {
        plan: &plan,
        language,
        globals: Globals::new(language, scope, &own),
        parameters: vec![Vec::new(); own.len()],
        room: Source::MAX_BYTES,
    };
    // From the last line up, so that a call is written before the parameters that it names.
    let definitions = (0..own.len()).rev().map(Some);
    let lines = std::iter::once(None).chain(definitions);
    let mut lines = (lines.map(|line| writer.line(line))).collect::<Option<Vec<_>>>()?;
    lines.reverse();
    Some(lines.join("\n"))
}

struct Writer<'a> {
    plan: &'a Plan<'a>,
    language: &'static Language,
    globals: Globals,
    /// For each definition, the arguments of the first call that was written.
    parameters: Vec<Vec<Name>>,
    /// The bytes that the text may still take.
    room: usize,
}

impl Writer<'_> {
    /// A definition, or without one the last line.
    fn line(&mut self, definition: Option<usize>) -> Option<String> {
        let tokens = Tokens::new(self.plan, self.language, definition);
        let mut namer = Namer::new(tokens.clone().filter_map(Token::shape), |n| self.global(n));
        let (mut text, mut parameters) = (String::new(), Vec::new());
        let [open, equals, close] = self.language.definition;
        if let Some(number) = definition {
            text.extend([open, &self.globals.defined[number], equals]);
            parameters = std::mem::take(&mut self.parameters[number]);
        }
        for token in tokens {
            text += match token {
                Token::Text(text) => text,
                Token::Binder(hint) => namer.enter(hint.map(|hint| spell(hint, self.language))),
                Token::Parameter(at) => namer.enter(parameters.get(at).cloned()),
                Token::Leave => {
                    namer.leave();
                    continue;
                }
                Token::Bound(n) => namer.bound(n),
                Token::Argument(n, callee) => {
                    let name = namer.bound(n);
                    self.note_argument(callee, name);
                    name
                }
                Token::Global(n) => namer.free(n),
            };
            if text.len() > self.room {
                return None;
            }
        }
        text.extend(definition.map(|_| close));
        self.room = self.room.checked_sub(text.len() + 1)?;
        Some(text)
    }

    fn global(&mut self, n: u32) -> Name {
        match n.checked_sub(self.globals.defined.len() as u32) {
            Some(free) => self.globals.free(free),
            None => self.globals.defined[n as usize].clone(),
        }
    }

    fn note_argument(&mut self, callee: usize, name: &str) {
        let levels = self.plan.definitions[callee].parameters.as_ref();
        if self.parameters[callee].len() < levels.map_or(0, Vec::len) {
            self.parameters[callee].push(name.into());
        }
    }
}
