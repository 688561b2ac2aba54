//! Substitution in programs. What replaces a variable is the body of a `lam` command.

use super::{Head, Program, View};
use crate::Index;
use rustc_hash::FxHashMap;

impl Program {
    /// The substitution `P[k := R]`, which turns `var k` into `lam R`.
    pub fn subst(&self, k: Index, r: &Program) -> Program {
        self.subst_with(k.0, |i| (i == 0).then(|| r.clone()))
    }

    /// The parallel substitution `P[k := W]`, which turns `var (k + i)` into `lam W[i]`.
    pub fn subst_all(&self, k: Index, w: &[Program]) -> Program {
        self.subst_with(k.0, |i| w.get(i).cloned())
    }

    /// Parallel substitution, with `W[i]` asked for only where it is needed.
    pub(crate) fn subst_with(
        &self,
        k: u32,
        mut w: impl FnMut(usize) -> Option<Program>,
    ) -> Program {
        enum Task<'a> {
            Visit(&'a Program, u32),
            Build(&'a Program, u32),
        }
        if self.bound() <= k {
            return self.clone();
        }
        let mut done: FxHashMap<(usize, u32), Program> = FxHashMap::default();
        let (mut tasks, mut results) = (Vec::with_capacity(32), Vec::new());
        tasks.push(Task::Visit(self, k));
        while let Some(task) = tasks.pop() {
            let mut result = || results.pop().expect("the parts are visited first");
            let built = match task {
                Task::Visit(p, k) if p.bound() <= k => p.clone(),
                Task::Visit(p, k) if let Some(known) = done.get(&(p.id(), k)) => known.clone(),
                Task::Visit(p, k) => {
                    tasks.push(Task::Build(p, k));
                    match p.view() {
                        View::Ret => {}
                        View::Var(_, p) | View::App(p) => tasks.push(Task::Visit(p, k)),
                        View::Lam(q, p) => tasks.extend([Task::Visit(p, k), Task::Visit(q, k + 1)]),
                    }
                    continue;
                }
                Task::Build(p, k) => {
                    let rest = result();
                    let head = match p.view() {
                        View::Var(n, _) => (n.0.checked_sub(k))
                            .and_then(|i| w(i as usize))
                            .map_or(Head::Var(n), Head::Lam),
                        View::Lam(..) => Head::Lam(result()),
                        View::App(_) => Head::App,
                        View::Ret => unreachable!("`ret` is closed"),
                    };
                    let built = Program::node(head, rest, p.name().cloned());
                    if p.is_worth_remembering() && !tasks.is_empty() {
                        done.insert((p.id(), k), built.clone());
                    }
                    built
                }
            };
            results.push(built);
        }
        results.pop().expect("the root is built last")
    }
}
