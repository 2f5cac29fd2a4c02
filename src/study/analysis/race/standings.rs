//! What a race has found so far.

use crate::numeric::rank_sum::chance_of_lower;
use crate::search::{Finding, Reference};
use crate::study::analysis::variation::Varied;
use crate::study::document::Setting;
use crate::study::report::Figure;
use crate::text::notation::Notation;

/// The chance of calling a difference real where there is none.
const SIGNIFICANCE: f64 = 0.05;

/// One setting on one seed.
#[derive(Debug, Clone, Default)]
pub struct Run {
    /// The best so far at even shares of the effort, as far as it has come. Infinite while there is none.
    pub curve: Vec<f64>,
    pub result: Option<Finish>,
}

#[derive(Debug, Clone)]
pub struct Finish {
    /// None where it found nothing.
    pub score: Option<Figure>,
    /// What the search minimises. Infinite where it found nothing.
    pub loss: f64,
    pub finding: Finding,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Role {
    /// Asked for, or proposed.
    Setting,
    /// The study's own, where it is none of those.
    Own,
    Baseline,
    /// Proposed, and stopped as a clear loser.
    Dropped,
}

#[derive(Debug, Clone)]
pub struct Entrant {
    pub role: Role,
    pub is_own: bool,
    /// What it changes in the study.
    pub set: Vec<Varied>,
    /// The steps of one run.
    pub evaluations: usize,
    /// By seed, from 1.
    pub runs: Vec<Run>,
}

impl Entrant {
    /// With their seeds.
    pub fn finishes(&self) -> impl Iterator<Item = (usize, &Finish)> {
        self.runs.iter().zip(1..).filter_map(|(run, seed)| Some((seed, run.result.as_ref()?)))
    }

    /// The best first.
    pub fn ordered(&self) -> Vec<&Finish> {
        let mut all: Vec<&Finish> = self.finishes().map(|(_, finish)| finish).collect();
        all.sort_by(|a, b| a.loss.total_cmp(&b.loss));
        all
    }

    pub fn losses(&self) -> Vec<f64> {
        self.ordered().iter().map(|finish| finish.loss).collect()
    }

    /// Infinite before any run has finished.
    pub fn median_loss(&self) -> f64 {
        median(&self.losses()).unwrap_or(f64::INFINITY)
    }

    /// The commonest verdict.
    pub fn finding(&self) -> Option<Finding> {
        let mut all: Vec<Finding> = self.finishes().map(|(_, finish)| finish.finding).collect();
        all.sort();
        all.chunk_by(|a, b| a == b).max_by_key(|same| same.len()).map(|same| same[0])
    }

    pub fn settings(&self) -> Vec<Setting> {
        self.set.iter().map(|varied| Setting::new(&varied.key, &varied.typed)).collect()
    }
}

/// Of values that are in order.
pub(super) fn median(sorted: &[f64]) -> Option<f64> {
    Some(0.5 * (sorted.get(sorted.len() / 2)? + sorted[(sorted.len() - 1) / 2]))
}

#[derive(Debug, Clone)]
pub struct Race {
    pub entrants: Vec<Entrant>,
    pub seeds: usize,
    /// The steps that the curves span.
    pub effort: usize,
    pub reference: Reference,
    pub notation: Notation,
    pub is_over: bool,
}

impl Race {
    /// The best first, by the median and then by the mean. A tie goes to the study's own.
    pub fn ranking(&self) -> Vec<&Entrant> {
        // Rounding in the last digits decides nothing.
        let rounded = |loss: f64| f64::from_bits(loss.to_bits() & !0x3f_ffff);
        let key = |entrant: &Entrant| {
            let losses = entrant.losses();
            let mean = losses.iter().sum::<f64>() / losses.len().max(1) as f64;
            (entrant.role == Role::Dropped, rounded(entrant.median_loss()), rounded(mean), !entrant.is_own)
        };
        let mut keyed: Vec<_> = self.entrants.iter().map(|entrant| (key(entrant), entrant)).collect();
        keyed.sort_by(|a, b| a.0.partial_cmp(&b.0).unwrap_or(std::cmp::Ordering::Equal));
        keyed.into_iter().map(|(_, entrant)| entrant).collect()
    }

    /// The best of the settings that were asked for or proposed.
    pub fn first(&self) -> Option<&Entrant> {
        self.ranking().into_iter().find(|entrant| entrant.role == Role::Setting)
    }

    /// The same, or the study's own where that is better. None before any has an answer.
    pub fn winner(&self) -> Option<&Entrant> {
        let winner =
            self.ranking().into_iter().find(|entrant| matches!(entrant.role, Role::Setting | Role::Own));
        winner.filter(|winner| winner.losses().first().is_some_and(|loss| loss.is_finite()))
    }

    pub fn own(&self) -> Option<&Entrant> {
        self.entrants.iter().find(|entrant| entrant.is_own)
    }

    /// That luck alone puts one of the settings as far ahead of the study's own as the first is
    /// (one-sided rank-sum test, with Bonferroni's correction).
    pub fn chance(&self) -> Option<f64> {
        let first = self.first().filter(|first| !first.is_own)?;
        let rivals = self.entrants.iter().filter(|entrant| !entrant.is_own && entrant.role != Role::Baseline);
        Some((rivals.count() as f64 * chance_of_lower(&first.losses(), &self.own()?.losses())).min(1.0))
    }

    pub fn differs(&self) -> bool {
        self.chance().is_some_and(|chance| chance < SIGNIFICANCE)
    }

    /// The runs that have finished, and all that are to.
    pub fn progress(&self) -> [usize; 2] {
        let done = |entrant: &Entrant| entrant.finishes().count();
        let due = |entrant: &Entrant| if entrant.role == Role::Dropped { done(entrant) } else { self.seeds };
        [self.entrants.iter().map(done).sum(), self.entrants.iter().map(due).sum()]
    }

    /// Drops those whose best run is worse than the leader's worst.
    pub(super) fn drop_losers(&mut self) {
        let Some(worst) = self.winner().and_then(|winner| winner.losses().last().copied()) else { return };
        let has_lost = |entrant: &&mut Entrant| {
            entrant.role == Role::Setting
                && !entrant.is_own
                && entrant.losses().first().is_some_and(|best| *best > worst * (1.0 + 1e-9))
        };
        self.entrants.iter_mut().filter(has_lost).for_each(|entrant| entrant.role = Role::Dropped);
    }
}
