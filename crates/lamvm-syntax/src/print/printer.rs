//! Prints a whole term, within the limits on a text.

use super::export::{self, Language};
use super::walk::{MAX_NODES, Walk};
use super::write::Writer;
use super::{share, ski, spelling};
use crate::{InputFormat, OutputFormat, Reader, Scope, Source};
use lamvm_core::{Index, Name, Term};
use rustc_hash::FxHashSet;
use std::fmt;

/// Prints terms in one format, in the words of one program.
#[derive(Clone, Debug)]
pub struct Printer {
    pub(super) format: OutputFormat,
    pub(super) scope: Scope,
    pub(super) abbreviate: bool,
}

/// The text of a term would pass 50 million nodes or [`Source::MAX_BYTES`]; or the term has a
/// [free](TooLarge::free) variable, and the format has no way to write one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct TooLarge {
    /// The nodes of the term as a tree, up to `u64::MAX`.
    pub size: u64,
    /// The format that was asked for.
    pub format: OutputFormat,
    /// Set if it is not the size that is at fault, but this variable.
    pub free: Option<Index>,
}

impl fmt::Display for TooLarge {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let TooLarge { size, format, free } = *self;
        if let Some(index) = free {
            return write!(
                f,
                "the variable #{index} is free, and only a closed term can be printed as {format}"
            );
        }
        let (at_least, mebibytes) = (
            if size == u64::MAX { "at least " } else { "" },
            Source::MAX_BYTES >> 20,
        );
        write!(
            f,
            "the term is too large to print as {format}: its size is {at_least}{size} nodes, "
        )?;
        write!(f, "and the limit is {MAX_NODES} nodes or {mebibytes} MiB")?;
        match format {
            OutputFormat::Named => Ok(()),
            _ if Language::of(format).is_some() => {
                f.write_str(", with the variables that are passed between its parts")
            }
            _ => f.write_str("; `--to named` prints a repeated part only once"),
        }
    }
}

impl std::error::Error for TooLarge {}

impl Printer {
    /// A printer that takes the names of free variables and definitions from `scope`.
    pub fn new(format: OutputFormat, scope: &Scope) -> Printer {
        Printer {
            format,
            scope: scope.clone(),
            abbreviate: false,
        }
    }

    /// Whether [excerpts](Printer::excerpt) show a subterm that equals a definition by its name.
    pub fn abbreviate(self, abbreviate: bool) -> Printer {
        Printer { abbreviate, ..self }
    }

    /// The format that it prints.
    pub fn format(&self) -> OutputFormat {
        self.format
    }

    /// A text that reads back as `term`.
    ///
    /// It is one line, except that named output gives the repeated parts of a huge term as
    /// definitions, and may declare free variables. Such lines end in `;`, so they may be joined.
    ///
    /// In Python, JavaScript and Scheme it is a definition a line, for the parts that are repeated
    /// or too deep for an interpreter, and then an expression. That is β-equal to `term`, and has
    /// the same value. Python's lines may be joined with `; `, and the others' with a space.
    ///
    /// Packed bits are no text, so for [`OutputFormat::Blc8`] it gives them as characters.
    pub fn print(&self, term: &Term) -> Result<String, TooLarge> {
        let too_large = TooLarge {
            size: term.size(),
            format: self.format,
            free: None,
        };
        if self.format == OutputFormat::Ski {
            return match term.bound().checked_sub(1).map(Index) {
                None => ski::print(term).ok_or(too_large),
                free => Err(TooLarge { free, ..too_large }),
            };
        }
        if let Some(language) = Language::of(self.format) {
            return export::write(term, language, &self.scope).ok_or(too_large);
        }
        let format = match self.format {
            OutputFormat::Blc8 => OutputFormat::Blc,
            format => format,
        };
        let is_named = self.format == OutputFormat::Named;
        let shared = if is_named { share::find(term) } else { None };
        let names = shared
            .as_ref()
            .map_or_else(Vec::new, |shared| self.names_for(shared));
        let mut writer = Writer::new(format, self.scope.free(), term.bound(), &names);
        match &shared {
            Some(shared) => {
                for (name, (part, depth)) in names.iter().zip(&shared.parts) {
                    writer.text.extend([name, " = "]);
                    writer
                        .write(shared.walk(part, *depth), None)
                        .ok_or(too_large)?;
                    writer.text += ";\n";
                }
                writer.write(shared.walk(term, 0), None)
            }
            None if term.size() <= MAX_NODES => writer.write(Walk::new(term), None),
            None => None,
        }
        .ok_or(too_large)?;
        Ok(if is_named {
            declare(writer.named_free(), writer.text)
        } else {
            writer.text
        })
    }

    /// What a file with `term` holds: the [text](Printer::print) in UTF-8, or for
    /// [`OutputFormat::Blc8`] the bits, highest first and with zeros to fill the last byte.
    pub fn print_bytes(&self, term: &Term) -> Result<Vec<u8>, TooLarge> {
        let text = self.print(term)?.into_bytes();
        if self.format != OutputFormat::Blc8 {
            return Ok(text);
        }
        let pack =
            |bits: &[u8]| bits.iter().fold(0, |byte, bit| byte << 1 | bit & 1) << (8 - bits.len());
        Ok(text.chunks(8).map(pack).collect())
    }

    /// A name for each shared part: the user's own, if it has one.
    fn names_for(&self, shared: &share::Shared) -> Vec<Name> {
        let mut taken: FxHashSet<Name> = self.scope.free().iter().cloned().collect();
        taken.insert("main".into());
        let mut fresh = (1_u64..)
            .map(|n| Name::from(format!("t{n}")))
            .filter(|name| self.scope.get(name).is_none());
        let name = |(part, _): &(&Term, u32)| {
            let own = self
                .scope
                .name_of(part)
                .filter(|name| part.is_closed() && spelling::is_valid(name));
            (own.cloned().into_iter().chain(&mut fresh))
                .find(|name| taken.insert(name.clone()))
                .expect("there is no end of fresh names")
        };
        shared.parts.iter().map(name).collect()
    }
}

/// Declares the `free` variables of `text` if a reader would take them for something else, as it
/// would take the `x` of `λxy. x` for a letter of the binder.
fn declare(free: Vec<Name>, text: String) -> String {
    /// A longer text gets the declaration without being read.
    const WORTH_READING: usize = 1 << 20;
    let reads_back = || {
        let read = |words| {
            let reader = Reader {
                words,
                ..Reader::default()
            };
            let entry = reader.read_entry(&Source::new("<output>", &text)).ok()?;
            Some((entry.term?, entry.format, entry.scope.free))
        };
        read(false).is_some_and(|read_back| {
            read_back.1 == InputFormat::Named
                && read_back.2.len() == free.len()
                && Some(read_back) == read(true)
        })
    };
    if free.is_empty() || text.len() <= WORTH_READING && reads_back() {
        return text;
    }
    format!("@free {};\n{text}", free.join(" "))
}
