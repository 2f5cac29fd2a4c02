//! What a search minimises, and how it went.

use std::sync::Arc;

use super::history::{Answer, Finding, History, Reading, Reference, Stop};
use super::place::{Candidate, Point};
use crate::numeric::random::Generator;

/// The states of a search, as a watcher sees them.
pub trait SearchSpace: Sync {
    type State: Clone + Send;

    fn reference(&self) -> Reference;

    /// A search may pass through other states, but never answers with one.
    fn is_admissible(&self, _state: &Self::State) -> bool {
        true
    }

    /// In the reference's measure.
    fn reading(&self, _state: &Self::State, cost: f64) -> Reading {
        Reading::exact(cost)
    }

    /// Where the state stands on the study's first chart.
    fn locate(&self, state: &Self::State, cost: f64) -> Point;

    /// Its whole-number choices, for the study's picture.
    fn choices(&self, _state: &Self::State) -> Vec<usize> {
        Vec::new()
    }

    fn describe(&self, state: &Self::State, cost: f64) -> String;

    /// The state that a candidate stands for, if it is one of this space.
    fn state_of(&self, candidate: &Candidate) -> Option<Self::State>;

    fn candidate(&self, state: &Self::State, cost: f64) -> Candidate {
        Candidate { place: self.locate(state, cost), choices: self.choices(state) }
    }

    fn answer(&self, Scored { state, cost }: &Scored<Self::State>) -> Answer {
        Answer {
            candidate: Some(self.candidate(state, *cost).into()),
            cost: *cost,
            reading: self.reading(state, *cost),
        }
    }
}

/// A state one move away.
pub struct Neighbour<S> {
    /// The move's place among the objective's.
    pub kind: usize,
    pub state: S,
}

/// A search space whose states are cheap to copy and to cost afresh.
pub trait Objective: SearchSpace {
    /// The names of its kinds of move.
    const MOVES: &'static [&'static str];
    fn random(&self, rng: &mut Generator) -> Self::State;

    /// A state nearby. `reach` falls from 1 towards 0 as the search settles.
    fn neighbour(&self, state: &Self::State, reach: f64, rng: &mut Generator) -> Neighbour<Self::State>;

    /// The cost, which may be a noisy estimate.
    fn cost(&self, state: &Self::State, rng: &mut Generator) -> f64;

    fn scored(&self, state: Self::State, rng: &mut Generator) -> Scored<Self::State> {
        let cost = self.cost(&state, rng);
        Scored { state, cost: if cost.is_nan() { f64::INFINITY } else { cost } }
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
    pub history: History,
}

impl<S> Outcome<S> {
    pub fn map<T>(self, convert: impl FnOnce(S) -> T) -> Outcome<T> {
        let best = self.best.map(|best| Scored { state: convert(best.state), cost: best.cost });
        Outcome { best, evaluations: self.evaluations, stop: self.stop, history: self.history }
    }

    /// Where the study answers with a better state than the search has met, or one worked out more closely.
    pub fn answer_with(&mut self, space: &impl SearchSpace<State = S>, best: &Scored<S>) {
        self.history.answer = Some(space.answer(best));
        if let Some(verdict) =
            self.history.verdict.as_mut().filter(|own| own.finding == Finding::FoundNothing)
        {
            verdict.finding = Finding::CooledTooFast;
            "It froze outside the limits, so the answer is one that was known before. Try more steps or a slower cooling.".clone_into(&mut verdict.advice);
        }
    }

    pub fn summary(&self, method: impl Into<String>) -> SearchSummary {
        SearchSummary {
            evaluations: Some(self.evaluations),
            history: Some(Arc::new(self.history.clone())),
            ..SearchSummary::new(method, self.stop.reason(self.history.is_cooled()))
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
    /// Of annealing or the genetic search.
    pub history: Option<Arc<History>>,
}

impl SearchSummary {
    pub fn new(method: impl Into<String>, stop: impl Into<String>) -> Self {
        Self { method: method.into(), stop: stop.into(), evaluations: None, history: None }
    }
}
