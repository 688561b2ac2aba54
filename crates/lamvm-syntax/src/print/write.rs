//! The punctuation of each format.

use super::names::Namer;
use super::spelling;
use super::walk::{Position, Shape, Visit, Walk};
use crate::{OutputFormat, Source};
use lamvm_core::{Name, Term};
use std::collections::BTreeMap;
use std::fmt::Write;
use std::ops::Range;

pub(super) struct Writer<'a> {
    pub text: String,
    /// Where the marked subterm was written, without its brackets.
    pub marked: Option<Range<usize>>,
    format: OutputFormat,
    free: &'a [Name],
    /// The free variables from `first_label` on stand for `labels`: definitions and `…`.
    first_label: u32,
    labels: &'a [Name],
    named_free: BTreeMap<u32, Name>,
}

impl<'a> Writer<'a> {
    pub fn new(
        format: OutputFormat,
        free: &'a [Name],
        first_label: u32,
        labels: &'a [Name],
    ) -> Writer<'a> {
        Writer {
            text: String::new(),
            marked: None,
            format,
            free,
            first_label,
            labels,
            named_free: BTreeMap::new(),
        }
    }

    /// The free variables that have been written by name.
    pub fn named_free(&self) -> Vec<Name> {
        self.named_free.values().cloned().collect()
    }

    /// Appends a term, or gives `None` once the text is too long.
    pub fn write(&mut self, walk: Walk, mark: Option<&Term>) -> Option<()> {
        let latex = self.format == OutputFormat::Latex;
        let has_names = latex || self.format == OutputFormat::Named;
        let shapes = walk.clone().map(|visit| (visit.shape, visit.leaving));
        let mut namer = has_names.then(|| Namer::new(shapes, |n| self.name_of_free(n)));
        let (mut binders, mut start) = (0, 0);
        // Whether the last thing written is a binder, which the next one may join.
        let mut in_binders = false;
        for visit in walk {
            let is_marked = mark.is_some_and(|mark| std::ptr::eq(mark, visit.term));
            let is_bracketed = self.is_bracketed(visit);
            if visit.leaving {
                if let Shape::Lam = visit.shape {
                    binders -= 1;
                    namer.iter_mut().for_each(Namer::leave);
                }
            } else {
                self.separate(visit, in_binders);
                self.text.extend(is_bracketed.then_some('('));
                start = if is_marked { self.text.len() } else { start };
                match &mut namer {
                    Some(namer) => self.named(visit, namer, in_binders),
                    None => self.nameless(visit.shape, binders)?,
                }
                in_binders = has_names && matches!(visit.shape, Shape::Lam);
                binders += u32::from(matches!(visit.shape, Shape::Lam));
            }
            if visit.leaving || matches!(visit.shape, Shape::Bound(_) | Shape::Free(_)) {
                if is_marked {
                    self.marked = Some(start..self.text.len());
                }
                self.text.extend(is_bracketed.then_some(')'));
            }
            if self.text.len() > Source::MAX_BYTES {
                return None;
            }
        }
        Some(())
    }

    fn label(&self, n: u32) -> Option<&'a Name> {
        self.labels.get(n.checked_sub(self.first_label)? as usize)
    }

    fn name_of_free(&mut self, n: u32) -> Name {
        match (self.label(n), self.free.get(n as usize)) {
            (Some(label), _) => label.clone(),
            (None, Some(name)) => (self.named_free.entry(n))
                .or_insert_with(|| spelling::of_free(name, self.free))
                .clone(),
            (None, None) => format!("#{n}").into(),
        }
    }

    fn is_bracketed(&self, visit: Visit) -> bool {
        match (self.format, visit.position, visit.shape) {
            (OutputFormat::Blc, ..) | (_, Position::Root, _) => false,
            (OutputFormat::Coq, _, Shape::Free(n)) => self.label(n).is_none(),
            (OutputFormat::Coq, ..) => true,
            (_, Position::Function, Shape::Lam)
            | (_, Position::Argument, Shape::Lam | Shape::App) => true,
            _ => false,
        }
    }

    fn separate(&mut self, visit: Visit, in_binders: bool) {
        let space = match self.format {
            OutputFormat::Blc => return,
            OutputFormat::Latex => "\\,",
            _ => " ",
        };
        if in_binders && !matches!(visit.shape, Shape::Lam) {
            self.text.push('.');
        }
        if in_binders || visit.position == Position::Argument {
            self.text += space;
        }
    }

    fn named(&mut self, visit: Visit, namer: &mut Namer, in_binders: bool) {
        let latex = self.format == OutputFormat::Latex;
        let name = match visit.shape {
            Shape::App => return,
            Shape::Bound(n) => namer.bound(n),
            Shape::Free(n) => namer.free(n),
            Shape::Lam => {
                if !in_binders {
                    self.text += if latex { "\\lambda " } else { "λ" };
                }
                let hint = visit.term.name();
                namer.enter(hint.and_then(|hint| spelling::of_binder(hint, latex)))
            }
        };
        if latex {
            spelling::typeset(name, &mut self.text);
        } else {
            self.text += name;
        }
    }

    fn nameless(&mut self, shape: Shape, binders: u32) -> Option<()> {
        let (lam, app) = match self.format {
            OutputFormat::Blc => ("00", "01"),
            OutputFormat::Coq => ("lam ", "app "),
            _ => ("λ ", ""),
        };
        let index = match shape {
            Shape::Bound(n) => u64::from(n),
            Shape::Free(n) if self.label(n).is_none() => u64::from(n) + u64::from(binders),
            _ => {
                self.text += match shape {
                    Shape::Free(n) => self.label(n)?,
                    Shape::Lam => lam,
                    _ => app,
                };
                return Some(());
            }
        };
        match self.format {
            OutputFormat::Blc if index > Source::MAX_BYTES as u64 => return None,
            OutputFormat::Blc => self.text.extend((0..=index).map(|_| '1').chain(['0'])),
            OutputFormat::Coq => write!(self.text, "var {index}").ok()?,
            format => write!(
                self.text,
                "{}",
                index + u64::from(format == OutputFormat::DeBruijn1)
            )
            .ok()?,
        }
        Some(())
    }
}
