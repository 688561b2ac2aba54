//! The types that a term can be decoded as.

use std::fmt;
use std::str::FromStr;

/// An encoding of data as terms. Constructors are listed in the order of their cases.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Type {
    /// `true`, `false`.
    Bool,
    /// `λf x. f (… (f x))`.
    Church,
    /// `O`, `S n`.
    Scott,
    /// A list of booleans, lowest bit first.
    Binary,
    /// A list of Unicode code points, each in any of the three encodings of numbers.
    String,
    /// `var n`, `app s t`, `lam s`, with Scott numerals as indices.
    Term,
    /// `nil`, `cons h t`.
    List(Box<Type>),
    /// `some x`, `none`.
    Option(Box<Type>),
    /// `pair a b`.
    Pair(Box<Type>, Box<Type>),
}

/// Work on types and decoded values recurses on their nesting, so the parser bounds it.
const MAX_NESTING: usize = 32;

const SIMPLE: [(&str, Type); 6] = [
    ("bool", Type::Bool),
    ("church", Type::Church),
    ("scott", Type::Scott),
    ("binary", Type::Binary),
    ("string", Type::String),
    ("term", Type::Term),
];

/// Why a text is no [`Type`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TypeError(String);

impl fmt::Display for TypeError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let types = "bool, church, scott, binary, string, term, list<T>, option<T> and pair<A,B>";
        write!(f, "{}; the types are {types}", self.0)
    }
}

impl std::error::Error for TypeError {}

fn unexpected(wanted: &str, rest: &str) -> TypeError {
    TypeError(match rest.trim() {
        "" => format!("expected {wanted} at the end"),
        rest => format!("expected {wanted} at `{rest}`"),
    })
}

fn expect(rest: &mut &str, sign: char) -> Result<(), TypeError> {
    let after = rest.trim_start().strip_prefix(sign);
    *rest = after.ok_or_else(|| unexpected(&format!("`{sign}`"), rest))?;
    Ok(())
}

fn parse(rest: &mut &str, nesting: usize) -> Result<Type, TypeError> {
    if nesting > MAX_NESTING {
        return Err(TypeError(format!("types nest {MAX_NESTING} deep at most")));
    }
    let start = rest.trim_start();
    *rest = start.trim_start_matches(char::is_alphanumeric);
    let name = start[..start.len() - rest.len()].to_lowercase();
    let mut after = |sign| {
        expect(rest, sign)?;
        parse(rest, nesting + 1).map(Box::new)
    };
    let compound = match name.as_str() {
        "list" => Type::List(after('<')?),
        "option" => Type::Option(after('<')?),
        "pair" => Type::Pair(after('<')?, after(',')?),
        _ => {
            let simple = SIMPLE.into_iter().find(|(known, _)| *known == name);
            return Ok(simple.ok_or_else(|| unexpected("a type", start))?.1);
        }
    };
    expect(rest, '>')?;
    Ok(compound)
}

impl FromStr for Type {
    type Err = TypeError;

    fn from_str(mut text: &str) -> Result<Type, TypeError> {
        let parsed = parse(&mut text, 0)?;
        match text.trim() {
            "" => Ok(parsed),
            rest => Err(unexpected("nothing more", rest)),
        }
    }
}

impl fmt::Display for Type {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Type::List(element) => write!(f, "list<{element}>"),
            Type::Option(content) => write!(f, "option<{content}>"),
            Type::Pair(first, second) => write!(f, "pair<{first},{second}>"),
            _ => (SIMPLE.iter().filter(|(_, simple)| simple == self))
                .try_for_each(|(name, _)| f.write_str(name)),
        }
    }
}
