//! Random terms, programs, closures and states.

use lamvm_core::closure::Closure;
use lamvm_core::generate::Generator;
use lamvm_core::machine::Machine;
use lamvm_core::program::{Program, delta};
use lamvm_core::{Budget, Index, Term};

pub const ANY: usize = usize::MAX;

pub fn any() -> Budget {
    Budget::unlimited()
}

pub fn read(text: &str) -> Term {
    lamvm_syntax::read(text).unwrap().term
}

pub fn var(n: u32) -> Term {
    Term::var(Index(n))
}

pub fn compile(s: &Term) -> Program {
    Program::compile(s, &any()).unwrap()
}

/// `δ P A`, with the top of the stack last.
pub fn run(p: &Program, stack: &[Term]) -> Option<Vec<Term>> {
    delta(p, stack.to_vec(), &any()).ok()
}

/// Tries a property on 400 seeds. It returns `None` where its premise fails, which must not be
/// nearly always.
#[track_caller]
pub fn given(mut property: impl FnMut(&mut Random) -> Option<()>) {
    let tried = (0..400).filter_map(|seed| property(&mut Random(Generator::new(seed))));
    let tried = tried.count();
    assert!(tried >= 20, "the premise held only {tried} times");
}

/// Tries a property that has no premise.
pub fn always(mut property: impl FnMut(&mut Random)) {
    given(|random| {
        property(random);
        Some(())
    });
}

/// The first states of a run, at most 60.
pub fn states<A: Machine + Clone>(start: A) -> Vec<A> {
    let run = std::iter::successors(Some(start), |a| Some(stepped(a)?.1));
    run.take(60).collect()
}

pub fn stepped<A: Machine + Clone>(a: &A) -> Option<(A::Rule, A)> {
    let mut next = a.clone();
    Some((next.step()?, next))
}

pub struct Random(pub Generator);

impl Random {
    pub fn below(&mut self, limit: u32) -> u32 {
        self.0.below(limit.into()) as u32
    }

    pub fn list<T>(&mut self, max: u32, mut item: impl FnMut(&mut Random) -> T) -> Vec<T> {
        (0..self.below(max + 1)).map(|_| item(self)).collect()
    }

    /// A term `s < bound`.
    pub fn term_below(&mut self, bound: u32) -> Term {
        let size = self.below(16);
        self.0.arbitrary(size, bound)
    }

    pub fn closed(&mut self) -> Term {
        let size = 4 + self.below(24);
        self.0.arbitrary(size, 0)
    }

    /// A term that may be open. An open one often takes steps before a free variable matters.
    pub fn term(&mut self) -> Term {
        match self.below(3) {
            0 => self.closed(),
            1 => self.term_below(3),
            _ => {
                let function = Term::app(self.closed(), Term::lam(self.term_below(3)));
                Term::app(function, self.term_below(2))
            }
        }
    }

    pub fn terms(&mut self) -> Vec<Term> {
        self.list(4, Random::term)
    }

    /// A program `P < bound` that need not represent a term, though its bodies mostly do.
    pub fn program(&mut self, bound: u32) -> Program {
        (0..self.below(6)).fold(Program::ret(), |p, _| match self.below(12) {
            0..4 if bound > 0 => Program::var(Index(self.below(bound)), p),
            0..8 => Program::lam(compile(&self.term_below(bound + 1)), p),
            8 => Program::lam(self.program(bound + 1), p),
            _ => Program::app(p),
        })
    }

    /// A closure `e < k`.
    pub fn closure(&mut self, k: u32, depth: u32) -> Closure {
        let environment = self.list(depth, |random| random.closure(1, depth - 1));
        let program = self.program(k + environment.len() as u32);
        Closure::new(program, environment.into_iter().collect())
    }
}
