//! What a search minimises, and how it went.

use super::monitor::{Point, Step};
use crate::numeric::random::Generator;

/// What a search minimises, and how it moves about.
pub trait Objective {
    type State: Clone;

    fn random(&self, rng: &mut Generator) -> Self::State;

    /// A state nearby. `reach` falls from 1 towards 0 as the search settles.
    fn neighbour(&self, state: &Self::State, reach: f64, rng: &mut Generator) -> Self::State;

    /// The cost, which may be a noisy estimate.
    fn cost(&self, state: &Self::State, rng: &mut Generator) -> f64;

    /// A search may pass through other states, but never answers with one.
    fn is_admissible(&self, _state: &Self::State) -> bool {
        true
    }

    /// Where the state stands on the study's first chart.
    fn locate(&self, state: &Self::State, cost: f64) -> Point;

    fn describe(&self, state: &Self::State, cost: f64) -> String;
}

/// Why a search ended.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Stop {
    /// Annealing reached its final temperature.
    Frozen,
    /// The same, after the user changed the schedule, so that the seed alone does not repeat it.
    FrozenAfterSteering,
    LastGeneration,
    Cancelled,
}

impl Stop {
    pub fn reason(self) -> &'static str {
        match self {
            Self::Frozen => "reached the final temperature",
            Self::FrozenAfterSteering => "reached the final temperature, steered by hand",
            Self::LastGeneration => "bred the last generation",
            Self::Cancelled => "stopped early",
        }
    }
}

/// A state with the cost that the search saw for it.
#[derive(Debug, Clone, PartialEq)]
pub struct Scored<S> {
    pub state: S,
    pub cost: f64,
}

/// How a search went.
#[derive(Debug, Clone, PartialEq)]
pub struct Outcome<S> {
    /// The best admissible state seen.
    pub best: Option<Scored<S>>,
    pub evaluations: usize,
    pub stop: Stop,
}

impl<S: Clone> Outcome<S> {
    pub fn map<T>(self, convert: impl FnOnce(S) -> T) -> Outcome<T> {
        let best = self.best.map(|best| Scored { state: convert(best.state), cost: best.cost });
        Outcome { best, evaluations: self.evaluations, stop: self.stop }
    }

    pub(super) fn new() -> Self {
        Self { best: None, evaluations: 0, stop: Stop::Cancelled }
    }

    /// Evaluates a state, and keeps it if it is the best so far.
    pub(super) fn score<O: Objective<State = S>>(
        &mut self,
        objective: &O,
        state: S,
        rng: &mut Generator,
    ) -> Scored<S> {
        let cost = objective.cost(&state, rng);
        let scored = Scored { state, cost: if cost.is_nan() { f64::INFINITY } else { cost } };
        self.evaluations += 1;
        if self.best.as_ref().is_none_or(|best| scored.cost < best.cost)
            && objective.is_admissible(&scored.state)
        {
            self.best = Some(scored.clone());
        }
        scored
    }

    /// The parts of a step that both searches report alike.
    pub(super) fn step<O: Objective<State = S>>(&self, objective: &O) -> Step {
        Step {
            evaluations: self.evaluations,
            best: self.best.as_ref().map(|best| objective.locate(&best.state, best.cost)),
            best_text: self.best.as_ref().map(|best| objective.describe(&best.state, best.cost)),
            ..Step::default()
        }
    }
}

/// How the answer was searched for.
#[derive(Debug, Clone, PartialEq, Default)]
pub struct SearchSummary {
    pub method: String,
    /// Why it stopped.
    pub stop: String,
    pub evaluations: Option<usize>,
}
