//! The sums over many verdicts.

use lamvm::Term;
use lamvm_core::refinement::{Cut, Outcome, Verdict};

#[derive(Default)]
pub struct Tally {
    /// The terms on which every subject was followed to its end or to a bound.
    pub terms: u64,
    /// Those among them on which a run was cut.
    pub cut: u64,
    /// Those on which a run was cut before the fuel ran out, because its states were too large.
    pub cut_early: u64,
    /// Those on which a machine could not even start.
    pub too_large: u64,
    /// One for each subject.
    pub rows: Vec<Row>,
}

#[derive(Clone, Default, serde::Serialize)]
pub struct Row {
    pub terms: u64,
    pub transitions: u64,
    pub beta: u64,
    pub cut: u64,
    pub violations: u64,
    /// The first term with a violation, and its number.
    #[serde(skip)]
    pub first: Option<(u64, Term)>,
}

impl Row {
    fn merge(&mut self, other: Row) {
        self.terms += other.terms;
        self.transitions += other.transitions;
        self.beta += other.beta;
        self.cut += other.cut;
        self.violations += other.violations;
        self.first = (self.first.take().into_iter().chain(other.first)).min_by_key(|first| first.0);
    }
}

impl Tally {
    pub fn new(subjects: usize) -> Tally {
        Tally {
            rows: vec![Row::default(); subjects],
            ..Tally::default()
        }
    }

    /// Adds the verdict of each subject on one term.
    pub fn add(&mut self, number: u64, term: &Term, verdicts: Vec<Option<Verdict>>) {
        let outcomes = || verdicts.iter().flatten().flatten();
        let worst = outcomes().filter_map(|outcome| outcome.cut).max();
        if worst != Some(Cut::Stopped) {
            self.terms += 1;
            self.cut += u64::from(worst.is_some());
            self.cut_early += u64::from(worst == Some(Cut::Size));
            self.too_large += u64::from(outcomes().any(|outcome| *outcome == Outcome::TOO_LARGE));
        }
        for (row, verdict) in self.rows.iter_mut().zip(&verdicts) {
            let Some(verdict) = verdict else { continue };
            let outcome = verdict.as_ref().copied().unwrap_or_default();
            row.merge(Row {
                terms: u64::from(outcome.cut != Some(Cut::Stopped)),
                transitions: outcome.transitions,
                beta: outcome.beta,
                cut: u64::from(outcome.cut.is_some_and(|cut| cut != Cut::Stopped)),
                violations: u64::from(verdict.is_err()),
                first: verdict.is_err().then(|| (number, term.clone())),
            });
        }
    }

    pub fn merge(mut self, other: Tally) -> Tally {
        self.terms += other.terms;
        self.cut += other.cut;
        self.cut_early += other.cut_early;
        self.too_large += other.too_large;
        (self.rows.iter_mut().zip(other.rows)).for_each(|(row, other)| row.merge(other));
        self
    }
}
