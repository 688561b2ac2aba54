//! Names for binders: the user's own, unless that would capture a variable.
//!
//! A binder captures if the visible binder of the same name is used within its body. A first walk
//! numbers the variables and chains the uses of each binder, so that this is one comparison.

use super::spelling;
use super::walk::Shape;
use lamvm_core::Name;
use rustc_hash::FxHashMap;

/// The number of a use that never comes.
const NEVER: u32 = u32::MAX;

struct Variable {
    name: Name,
    next_use: u32,
    /// The variable of the same name that it hides.
    hides: Option<usize>,
    /// The greatest suffix that was given to it or to a binder around it.
    suffix: u32,
}

/// Follows a walk, and names what it meets.
pub(super) struct Namer {
    /// For each use of a variable, the next use of the same one.
    following: std::vec::IntoIter<u32>,
    /// For each binder, its first use and the first use of anything after its body.
    binders: std::vec::IntoIter<(u32, u32)>,
    /// The free variables, then the binders in scope.
    variables: Vec<Variable>,
    free: FxHashMap<u32, usize>,
    visible: FxHashMap<Name, usize>,
    /// Only grows, so that no name is tried more than once when small suffixes are all taken.
    last_resort: u32,
}

impl Namer {
    /// `walk` gives each shape, and whether it is being left.
    pub fn new(
        walk: impl Iterator<Item = (Shape, bool)>,
        mut name_of_free: impl FnMut(u32) -> Name,
    ) -> Namer {
        let (mut following, mut binders) = (Vec::new(), Vec::new());
        // Each binder in scope with its number, and each free variable, with its first and last use.
        let mut open: Vec<(usize, (u32, u32))> = Vec::new();
        let mut free: FxHashMap<u32, (u32, u32)> = FxHashMap::default();
        for (shape, leaving) in walk {
            let now = following.len() as u32;
            let (first, last) = match shape {
                Shape::App => continue,
                Shape::Lam if leaving => {
                    let (number, (first, _)) =
                        open.pop().expect("a binder is left after it is entered");
                    binders[number] = (first, now);
                    continue;
                }
                Shape::Lam => {
                    open.push((binders.len(), (NEVER, NEVER)));
                    binders.push((NEVER, NEVER));
                    continue;
                }
                Shape::Bound(n) => {
                    let level = open.len() - 1 - n as usize;
                    &mut open[level].1
                }
                Shape::Free(n) => free.entry(n).or_insert((NEVER, NEVER)),
            };
            match std::mem::replace(last, now) {
                NEVER => *first = now,
                previous => following[previous as usize] = now,
            }
            following.push(NEVER);
        }
        let mut namer = Namer {
            following: following.into_iter(),
            binders: binders.into_iter(),
            variables: Vec::new(),
            free: FxHashMap::default(),
            visible: FxHashMap::default(),
            last_resort: 0,
        };
        for (n, (first, _)) in free {
            namer.free.insert(n, namer.variables.len());
            namer.push(name_of_free(n), first, 0);
        }
        namer
    }

    fn push(&mut self, name: Name, next_use: u32, suffix: u32) {
        let hides = self.visible.insert(name.clone(), self.variables.len());
        self.variables.push(Variable {
            name,
            next_use,
            hides,
            suffix,
        });
    }

    /// Goes under the next binder, and returns its name.
    pub fn enter(&mut self, wanted: Option<Name>) -> &str {
        let (first_use, end) = self
            .binders
            .next()
            .expect("both walks meet the same binders");
        let captures = |name: &str| {
            self.visible
                .get(name)
                .is_some_and(|&at| self.variables[at].next_use < end)
        };
        let mut name =
            wanted.unwrap_or_else(|| spelling::by_level(self.variables.len() - self.free.len()));
        let mut suffix = self.variables.last().map_or(0, |outer| outer.suffix);
        if captures(&name) {
            let stem = match name.trim_end_matches(|c: char| c.is_ascii_digit()) {
                "" => "n",
                stem => stem,
            };
            let with = |suffix| format!("{stem}{suffix}");
            let mut small = (1..=4).chain(suffix + 1..=suffix + 4);
            let found = small.find(|n| !captures(&with(*n))).unwrap_or_else(|| {
                self.last_resort = (self.last_resort + 1..)
                    .find(|n| !captures(&with(*n)))
                    .unwrap_or(NEVER);
                self.last_resort
            });
            suffix = suffix.max(found);
            name = with(found).into();
        }
        self.push(name, first_use, suffix);
        &self.variables[self.variables.len() - 1].name
    }

    pub fn leave(&mut self) {
        let variable = self
            .variables
            .pop()
            .expect("a binder is left after it is entered");
        match variable.hides {
            Some(hidden) => self.visible.insert(variable.name, hidden),
            None => self.visible.remove(&variable.name),
        };
    }

    /// The name for the next use of a variable, which is that of the bound index `n`.
    pub fn bound(&mut self, n: u32) -> &str {
        self.used(self.variables.len() - 1 - n as usize)
    }

    /// The same for the free variable `n`.
    pub fn free(&mut self, n: u32) -> &str {
        self.used(self.free[&n])
    }

    fn used(&mut self, at: usize) -> &str {
        let variable = &mut self.variables[at];
        variable.next_use = self
            .following
            .next()
            .expect("both walks meet the same variables");
        &variable.name
    }
}
