//! What is kept of a search, finished or not.

use std::collections::BTreeMap;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::link::Fingerprint;
use crate::search::{History, Steering, Step};
use crate::study::report::Figure;
use crate::study::solution::Decision;

use crate::text::notation::Notation;

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct LastResult {
    pub headline: String,
    pub summary: String,
}

/// A search that had not finished.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Interrupted {
    pub seed: u64,
    /// The share that was done.
    pub progress: f64,
    pub best: String,
    /// The step that it had reached. After a reheat, the share does not tell.
    pub step: Option<usize>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub steering: Vec<SavedSteering>,
}

/// What the user did to a search, at which step.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct SavedSteering {
    pub step: usize,
    hotter: i32,
    slower_cooling: i32,
    reheat: bool,
}

impl SavedSteering {
    pub fn at(step: usize, Steering { hotter, slower_cooling, reheat }: Steering) -> Self {
        Self { step, hotter, slower_cooling, reheat }
    }
}

impl From<SavedSteering> for Steering {
    fn from(SavedSteering { hotter, slower_cooling, reheat, .. }: SavedSteering) -> Self {
        Self { hotter, slower_cooling, reheat }
    }
}

impl Interrupted {
    /// Whether a search that is run again has come back to where this one was.
    pub fn is_reached_by(&self, step: &Step) -> bool {
        self.step.map_or(step.progress >= self.progress, |last| step.evaluations >= last)
    }
}

#[derive(Debug, Clone, PartialEq)]
pub struct Run {
    pub method: String,
    pub result: RunResult,
    /// Computing time, without pacing or pauses.
    pub seconds: f64,
    pub seed: u64,
    /// The edit that led to it.
    pub change: String,
    /// Its inputs without the search's settings. None where it took no steps.
    pub problem: Option<Fingerprint>,
    /// The search's settings, by their keys.
    pub settings: BTreeMap<String, String>,
    /// Whether its curve is laid over the latest.
    pub is_overlaid: bool,
    pub history: Option<Arc<History>>,
}

impl Run {
    /// What its search minimised, at its answer.
    pub fn loss(&self) -> Option<f64> {
        Some(self.history.as_ref()?.answer.as_ref()?.reading.actual)
    }
}

#[derive(Debug, Clone, PartialEq)]
pub enum RunResult {
    Solved {
        decision: Decision,
        score: Figure,
        notation: Notation,
    },
    /// From a saved session, which holds the words alone.
    Recalled {
        decision: String,
        score: String,
    },
}

impl RunResult {
    pub fn decision(&self) -> &str {
        let (Self::Solved { decision: Decision { words, .. }, .. } | Self::Recalled { decision: words, .. }) =
            self;
        words
    }

    pub fn score(&self) -> String {
        match self {
            Self::Solved { score, notation, .. } => score.shown(*notation),
            Self::Recalled { score, .. } => score.clone(),
        }
    }
}
