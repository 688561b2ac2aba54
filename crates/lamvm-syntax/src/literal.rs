//! The terms that numbers, lists, strings and `rec` stand for.

use crate::Numerals;
use lamvm_core::{Index, Name, Term};
use rustc_hash::FxHashMap;
use std::collections::hash_map::Entry;
use std::fmt;

/// The nodes that the numerals and strings of one program may have in all: about half a gigabyte.
const MAX_NODES: u64 = 6_000_000;

/// The abstractions and applications of one cell of a list.
const CELL_NODES: u64 = 4;

/// The decimal digits of the longest binary numeral.
const MAX_DIGITS: usize = 10_000;

/// A literal would pass a limit.
#[derive(Debug)]
pub(crate) enum Oversized {
    Nodes,
    Digits,
}

impl fmt::Display for Oversized {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Oversized::Nodes => write!(
                f,
                "the limit for the numerals and strings of a file is {MAX_NODES} nodes"
            ),
            Oversized::Digits => write!(f, "the limit for a numeral is {MAX_DIGITS} digits"),
        }
    }
}

impl Numerals {
    /// The numeral for `n`, unless it is in unary and has millions of nodes.
    pub fn encode(self, n: u64) -> Option<Term> {
        Literals::new(self).number(n).ok()
    }
}

fn var(n: u32) -> Term {
    Term::var(Index(n))
}

/// Two nested binders, whose names many terms share.
struct Binders([Name; 2]);

impl Binders {
    fn new(outer: &str, inner: &str) -> Binders {
        Binders([outer.into(), inner.into()])
    }

    fn around(&self, body: Term) -> Term {
        (self.0.iter().rev()).fold(body, |s, name| Term::named_lam(Some(name.clone()), s))
    }
}

/// Builds the literals of one program, and shares what they have in common.
pub(crate) struct Literals {
    pub numerals: Numerals,
    nodes_left: u64,
    church: FxHashMap<u64, Term>,
    scott: Vec<Term>,
    list: Binders,
    nil: Term,
    cons: Term,
    bits: [Term; 2],
}

impl Literals {
    pub fn new(numerals: Numerals) -> Literals {
        let list = Binders::new("n", "c");
        let cell = list.around(Term::app(Term::app(var(0), var(3)), var(2)));
        Literals {
            numerals,
            nodes_left: MAX_NODES,
            church: FxHashMap::default(),
            scott: Vec::new(),
            nil: list.around(var(1)),
            cons: Binders::new("h", "t").around(cell),
            bits: [0, 1].map(|bit| Binders::new("t", "f").around(var(bit))),
            list,
        }
    }

    fn spend(&mut self, nodes: u64) -> Result<(), Oversized> {
        self.nodes_left = self.nodes_left.checked_sub(nodes).ok_or(Oversized::Nodes)?;
        Ok(())
    }

    /// The memory that so many nodes take; none if they will be refused before they are made.
    fn bytes(&self, nodes: u64) -> usize {
        if nodes > self.nodes_left {
            return 0;
        }
        nodes as usize * Term::NODE_BYTES
    }

    /// The memory that [`Literals::decimal`] will take, if the numeral is in unary.
    pub fn bytes_of_decimal(&self, digits: &str) -> usize {
        let n: u64 = digits.parse().unwrap_or(0);
        self.bytes(match self.numerals {
            Numerals::Church => n,
            Numerals::Scott => n.saturating_sub(self.scott.len() as u64).saturating_mul(3),
            Numerals::Binary => 0,
        })
    }

    /// The memory that [`Literals::string`] will take for the cells of the list.
    pub fn bytes_of_string(&self, text: &str) -> usize {
        self.bytes(CELL_NODES * text.chars().count() as u64)
    }

    pub fn decimal(&mut self, digits: &str) -> Result<Term, Oversized> {
        match digits.parse() {
            Ok(n) => self.number(n),
            Err(_) if self.numerals != Numerals::Binary => Err(Oversized::Nodes),
            Err(_) if digits.len() > MAX_DIGITS => Err(Oversized::Digits),
            Err(_) => self.binary(&limbs(digits)),
        }
    }

    fn number(&mut self, n: u64) -> Result<Term, Oversized> {
        match self.numerals {
            Numerals::Church => {
                if !self.church.contains_key(&n) {
                    self.spend(n)?;
                    let body = (0..n).fold(var(0), |s, _| Term::app(var(1), s));
                    self.church.insert(n, Binders::new("f", "x").around(body));
                }
                Ok(self.church[&n].clone())
            }
            Numerals::Scott => {
                let known = self.scott.len() as u64;
                self.spend(n.saturating_sub(known).saturating_mul(3))?;
                let binders = Binders::new("z", "s");
                for _ in known..=n {
                    let body = self
                        .scott
                        .last()
                        .map_or(var(1), |p| Term::app(var(0), p.clone()));
                    self.scott.push(binders.around(body));
                }
                Ok(self.scott[n as usize].clone())
            }
            Numerals::Binary => self.binary(&[n]),
        }
    }

    fn binary(&mut self, limbs: &[u64]) -> Result<Term, Oversized> {
        let bits = limbs
            .iter()
            .flat_map(|limb| (0..64).map(move |at| limb >> at & 1));
        let mut bits: Vec<u64> = bits.collect();
        bits.truncate(
            bits.iter()
                .rposition(|bit| *bit == 1)
                .map_or(0, |top| top + 1),
        );
        self.spend(CELL_NODES * bits.len() as u64)?;
        Ok(self.list(bits.into_iter().map(|bit| self.bits[bit as usize].clone())))
    }

    /// A list of closed abstractions is a value. Any other is made by `cons`, so that its elements
    /// are evaluated first, in order.
    pub fn list(&self, elements: impl DoubleEndedIterator<Item = Term>) -> Term {
        let is_ready = |s: &Term| s.is_closed() && s.is_abstraction();
        elements.rfold(self.nil.clone(), |tail, head| {
            if is_ready(&head) && is_ready(&tail) {
                self.list.around(Term::app(Term::app(var(0), head), tail))
            } else {
                Term::app(Term::app(self.cons.clone(), head), tail)
            }
        })
    }

    pub fn string(&mut self, text: &str) -> Result<Term, Oversized> {
        let mut known: FxHashMap<char, Term> = FxHashMap::default();
        self.spend(CELL_NODES * text.chars().count() as u64)?;
        for c in text.chars() {
            if let Entry::Vacant(place) = known.entry(c) {
                place.insert(self.number(c.into())?);
            }
        }
        Ok(self.list(text.chars().map(|c| known[&c].clone())))
    }
}

/// A decimal number in base 2^64, lowest limb first.
fn limbs(digits: &str) -> Vec<u64> {
    let mut limbs: Vec<u64> = Vec::new();
    for digit in digits.bytes() {
        let mut carry = u128::from(digit - b'0');
        for limb in &mut limbs {
            carry += u128::from(*limb) * 10;
            *limb = carry as u64;
            carry >>= 64;
        }
        limbs.extend((carry > 0).then_some(carry as u64));
    }
    limbs
}

/// `λx. x`, which is passed where a language calls a function without an argument.
pub(crate) fn unit() -> Term {
    Term::named_lam(Some("x".into()), var(0))
}

/// The combinator that ties a recursive binding.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Fix {
    /// `λf. (λx. f (λv. x x v)) (λx. f (λv. x x v))`, which works by value.
    Z,
    /// `λf. (λx. x x) (λx. f (x x))`, the short form of Y with which Tromp counts his bits.
    Y,
}

impl Fix {
    pub fn term(self) -> Term {
        let lam = |name: &str, body| Term::named_lam(Some(name.into()), body);
        let half = |again| lam("x", Term::app(var(1), again));
        let twice = |n| Term::app(var(n), var(n));
        let body = match self {
            Fix::Z => {
                let half = half(lam("v", Term::app(twice(1), var(0))));
                Term::app(half.clone(), half)
            }
            Fix::Y => Term::app(lam("x", twice(0)), half(twice(0))),
        };
        lam("f", body)
    }
}
