//! What is kept of a search, finished or not.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::search::{History, Steered, Steering, Step};
use crate::study::report::{Datum, Figure, Table};
use crate::study::solution::Decision;
use crate::text::figures::significant;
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

impl From<&Steered> for SavedSteering {
    fn from(&Steered { step, steering: Steering { hotter, slower_cooling, reheat }, .. }: &Steered) -> Self {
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
    /// Sessions do not hold it.
    pub history: Option<Arc<History>>,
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

pub fn runs_table(runs: &[Run]) -> Table {
    let row = |run: &Run| {
        let time = if run.seconds < 1.0 {
            format!("{} ms", significant(1e3 * run.seconds, 2))
        } else {
            format!("{} s", significant(run.seconds, 2))
        };
        [
            run.method.clone(),
            run.result.score(),
            time,
            run.result.decision().to_owned(),
            run.seed.to_string(),
            run.change.clone(),
        ]
        .map(Datum::Text)
        .into()
    };
    let columns = ["Search", "Result", "Time", "Decision", "Seed", "After"];
    Table::new("Runs", &columns, runs.iter().map(row).collect()).highlighting(runs.len().checked_sub(1))
}
