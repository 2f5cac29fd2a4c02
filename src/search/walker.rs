//! What a problem gives the driver: a state, its named moves and their change in cost.

use super::objective::{Objective, Scored};
use super::settings::Schedule;
use crate::numeric::random::Generator;

/// A move that has been picked.
#[derive(Debug, Clone, Copy)]
pub struct Proposal {
    /// Its place among the walker's moves.
    pub kind: usize,
    /// In energy.
    pub rise: f64,
}

/// One state that moves about a search space. It may pass through states that break a constraint.
pub trait Walker: Clone + Send {
    type State;

    /// The share by which a cost must fall to be a new best, for which the state is copied.
    const LEAST_GAIN: f64 = 0.0;

    /// The names of its kinds of move.
    fn moves(&self) -> &'static [&'static str];

    fn state(&self) -> &Self::State;

    fn cost(&self) -> f64;

    /// The cost with the charge for any constraint that it breaks, in the units of the temperature.
    fn energy(&self) -> f64;

    /// Whether it keeps every constraint.
    fn is_admissible(&self) -> bool;

    /// Whether its state is a candidate, and not on the way from one to the next.
    fn is_candidate(&self) -> bool {
        true
    }

    /// Adds its cost up afresh, where a running total drifts.
    fn recount(&mut self) {}

    /// Readies the moves of a temperature.
    fn settle(&mut self, temperature: f64, schedule: &Schedule);

    /// It may make the move at once, and take it back when that is rejected.
    fn propose(&mut self, rng: &mut Generator) -> Proposal;

    /// Gives whether the state has changed.
    fn accept(&mut self) -> bool;

    fn reject(&mut self) {}
}

/// Walks an [`Objective`]. Its energy is the cost.
pub struct Neighbours<'a, O: Objective> {
    objective: &'a O,
    current: Scored<O::State>,
    trial: Scored<O::State>,
    reach: f64,
}

impl<'a, O: Objective> Neighbours<'a, O> {
    /// Without a state, from a random one.
    pub fn new(objective: &'a O, state: Option<&O::State>, rng: &mut Generator) -> Self {
        let current = objective.scored(state.cloned().unwrap_or_else(|| objective.random(rng)), rng);
        Self { objective, trial: current.clone(), current, reach: 1.0 }
    }
}

impl<O: Objective> Clone for Neighbours<'_, O> {
    fn clone(&self) -> Self {
        Self { current: self.current.clone(), trial: self.trial.clone(), ..*self }
    }
}

impl<O: Objective> Walker for Neighbours<'_, O> {
    type State = O::State;

    fn moves(&self) -> &'static [&'static str] {
        O::MOVES
    }

    fn state(&self) -> &O::State {
        &self.current.state
    }

    fn cost(&self) -> f64 {
        self.current.cost
    }

    fn energy(&self) -> f64 {
        self.current.cost
    }

    fn is_admissible(&self) -> bool {
        self.objective.is_admissible(&self.current.state)
    }

    /// The width explored near a smooth minimum goes as √T. The reach shrinks more slowly, to keep a way out.
    fn settle(&mut self, temperature: f64, schedule: &Schedule) {
        self.reach = (temperature / schedule.start).powf(0.3).min(1.0);
    }

    fn propose(&mut self, rng: &mut Generator) -> Proposal {
        let next = self.objective.neighbour(&self.current.state, self.reach, rng);
        self.trial = self.objective.scored(next.state, rng);
        let rise =
            if self.trial.cost <= self.current.cost { 0.0 } else { self.trial.cost - self.current.cost };
        Proposal { kind: next.kind, rise }
    }

    fn accept(&mut self) -> bool {
        std::mem::swap(&mut self.current, &mut self.trial);
        true
    }
}
