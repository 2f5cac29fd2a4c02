//! How a running computation is watched, steered and stopped.

use std::sync::Arc;

use super::history::{History, Ladder, MoveTally, Reference, Sample};
use super::place::{Candidate, Point};
use super::steering::{Steered, Steering};
use crate::error::{Error, Result};
use crate::text::notation::Notation;

/// Where a search begins.
#[derive(Debug, Clone, Default)]
pub enum Start {
    /// As its settings say.
    #[default]
    Afresh,
    /// Part of the way cooled, from a state that the user has seen.
    From(Arc<Candidate>),
    /// At the end of an earlier run on the same inputs, so that nothing is searched.
    Recalled(Arc<History>),
}

/// One temperature of annealing, or one generation.
#[derive(Debug, Clone, Default)]
pub struct Step {
    /// The share of the run that is done.
    pub progress: f64,
    /// This step's share of an unsteered run, for pacing.
    pub share: f64,
    pub evaluations: usize,
    /// The evaluations at which the run ends, unless it is steered.
    pub planned: usize,
    pub generation: Option<usize>,
    pub temperature: Option<f64>,
    pub cooling: Option<f64>,
    /// The first temperature that the problem itself asks for.
    pub usual_temperature: Option<f64>,
    pub reference: Reference,
    /// Where the search began, in the first step only.
    pub start: Option<String>,
    /// What was changed since the last step.
    pub steered: Option<Steered>,
    /// Those taken since the last step.
    pub samples: Vec<Sample>,
    /// Some of the states visited, in order, or the whole population.
    pub walk: Vec<Point>,
    pub candidate: Option<Arc<Candidate>>,
    pub best: Option<Point>,
    pub best_text: Option<String>,
    /// So far.
    pub moves: Vec<MoveTally>,
    pub ladder: Option<Ladder>,
}

/// The watcher of a computation. Any method may be called from several threads.
pub trait Monitor: Sync {
    fn is_cancelled(&self) -> bool {
        false
    }

    /// Whether it was cancelled for a newer request, which may want some of the same work.
    fn is_superseded(&self) -> bool {
        false
    }

    /// For the words that it is told.
    fn notation(&self) -> Notation {
        Notation::default()
    }

    fn start(&self) -> Start {
        Start::Afresh
    }

    fn progress(&self, _phase: &str, _share: f64) {}

    fn log(&self, _line: String) {}

    /// May block, to pace the search for a human eye.
    fn step(&self, _step: Step) -> Steering {
        Steering::default()
    }

    fn check(&self) -> Result<()> {
        if self.is_cancelled() { Err(Error::Cancelled) } else { Ok(()) }
    }
}

/// Watches nothing and never cancels.
pub struct NoMonitor;

impl Monitor for NoMonitor {}

/// Shows one part of a computation as its share of the whole.
pub struct Subtask<'a> {
    whole: &'a dyn Monitor,
    span: Option<(f64, f64)>,
}

impl<'a> Subtask<'a> {
    pub fn new(whole: &'a dyn Monitor, from: f64, to: f64) -> Self {
        Self { whole, span: Some((from, to)) }
    }

    /// Passes on cancellation only, for the inner runs of a sweep or a frontier.
    pub fn hidden(whole: &'a dyn Monitor) -> Self {
        Self { whole, span: None }
    }
}

impl Monitor for Subtask<'_> {
    fn is_cancelled(&self) -> bool {
        self.whole.is_cancelled()
    }

    fn is_superseded(&self) -> bool {
        self.whole.is_superseded()
    }

    fn notation(&self) -> Notation {
        self.whole.notation()
    }

    fn progress(&self, phase: &str, share: f64) {
        if let Some((from, to)) = self.span {
            self.whole.progress(phase, from + share * (to - from));
        }
    }
}
