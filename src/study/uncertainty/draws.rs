//! Solving a study again for a Latin hypercube sample of its unknowns.

use crate::study::solution::Scorer;
use std::sync::atomic::{AtomicUsize, Ordering};

use rand::seq::SliceRandom;
use rayon::prelude::*;

use super::unknowns::Unknowns;
use crate::error::{Error, Result};
use crate::numeric::probability::{cumulative_hazard_of, normal_quantile};
use crate::numeric::random::{Purpose, stream};
use crate::search::{Interval, Monitor, Subtask};
use crate::study::common::read_seed;
use crate::study::document::Inputs;
use crate::study::observer::Observer;
use crate::study::report::{Datum, Figure};
use crate::study::solution::Solution;

pub type Solver<'a> = &'a (dyn Fn(&Inputs, &dyn Observer) -> Result<Box<dyn Solution>> + Sync);

/// The study under one draw.
pub struct Draw {
    /// The normal score of each unknown.
    pub scores: Vec<Option<f64>>,
    /// What would be chosen, knowing it.
    pub choices: Vec<Figure>,
    /// Of the policy that is recommended without knowing it.
    pub score: Datum,
    /// The losses of that policy and of the draw's own best.
    pub losses: [f64; 2],
}

/// A reliability and an availability are the scores that are better high.
pub fn loss(score: &Figure) -> f64 {
    match score.value {
        Datum::Probability { complement, .. }
            if matches!(score.key.as_str(), "reliability" | "availability") =>
        {
            complement
        }
        ref other => other.number().unwrap_or(f64::NAN),
    }
}

/// A policy can beat a draw's optimum only by breaking a constraint, which is no gain.
pub fn regret(draws: &[Draw]) -> f64 {
    draws.iter().map(|draw| (draw.losses[0] - draw.losses[1]).max(0.0)).sum::<f64>()
        / draws.iter().map(|draw| draw.losses[1]).sum::<f64>().max(f64::MIN_POSITIVE)
}

pub struct Sampler<'a> {
    pub unknowns: &'a Unknowns<'a>,
    pub solution: &'a dyn Solution,
    /// None where the study only evaluates.
    pub solver: Option<Solver<'a>>,
    pub scorer: Option<Scorer<'a>>,
    pub monitor: &'a dyn Monitor,
    pub planned: usize,
    pub done: AtomicUsize,
}

impl Sampler<'_> {
    /// The middles of equally likely strata, in an order of its own for each unknown.
    fn scores(&self, count: usize, varies: impl Fn(usize) -> bool) -> Vec<Vec<Option<f64>>> {
        let strata: Vec<f64> = (0..count)
            .map(|stratum| normal_quantile(cumulative_hazard_of((stratum as f64 + 0.5) / count as f64)))
            .collect();
        let column = |unknown: usize| {
            let mut scores = strata.clone();
            scores.shuffle(&mut stream(
                read_seed(self.unknowns.inputs),
                Purpose::Uncertainty,
                unknown as u64,
            ));
            scores
        };
        let columns: Vec<_> = (0..self.unknowns.names().len())
            .map(|unknown| varies(unknown).then(|| column(unknown)))
            .collect();
        (0..count).map(|row| columns.iter().map(|column| Some(column.as_ref()?[row])).collect()).collect()
    }

    /// What the user has stopped is left out.
    fn each<T: Send>(
        &self,
        scores: Vec<Vec<Option<f64>>>,
        work: impl Fn(&Subtask, Vec<Option<f64>>) -> Result<T> + Sync,
    ) -> Vec<Result<T>> {
        let one = |scores: Vec<Option<f64>>| {
            self.monitor.check()?;
            let result = work(&Subtask::hidden(self.monitor), scores);
            self.monitor.progress(
                "drawing the uncertain inputs",
                self.done.fetch_add(1, Ordering::Relaxed) as f64 / self.planned as f64,
            );
            self.monitor.check().and(result)
        };
        scores.into_par_iter().map(one).filter(|result| !matches!(result, Err(Error::Cancelled))).collect()
    }

    pub fn draws(&self, count: usize, varies: impl Fn(usize) -> bool) -> Vec<Result<Draw>> {
        self.each(self.scores(count, varies), |observer, scores| {
            if let Some(score) =
                self.scorer.as_ref().and_then(|scorer| scorer(&self.unknowns.values(&scores)))
            {
                return Ok(Draw {
                    scores,
                    losses: [loss(&score); 2],
                    choices: Vec::new(),
                    score: score.value,
                });
            }
            let inputs = &self.unknowns.at(&scores)?;
            let score = self.solution.score_of_draw(inputs, observer)?;
            let best = self.solver.map(|solve| solve(inputs, observer)).transpose()?;
            Ok(Draw {
                scores,
                losses: [loss(&score), best.as_ref().map_or(loss(&score), |best| loss(&best.score()))],
                choices: best.map_or(Vec::new(), |best| best.decision().choices),
                score: score.value,
            })
        })
    }

    /// The recommended design's cost at these intervals, for each draw.
    pub fn curves(&self, count: usize, intervals: &[f64]) -> Vec<Vec<f64>> {
        let curve = |observer: &Subtask, scores: Vec<Option<f64>>| {
            let inputs = &self.unknowns.at(&scores)?;
            intervals
                .iter()
                .map(|&time| {
                    Ok(loss(&self.solution.score_under(inputs, Some(Interval::Every(time)), observer)?))
                })
                .collect()
        };
        self.each(self.scores(count, |_| true), curve).into_iter().flatten().collect()
    }
}
