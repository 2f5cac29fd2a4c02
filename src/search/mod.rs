//! Annealing and genetic search over any objective, with progress and cancellation.

pub mod annealing;
pub mod genetic;
mod interval;
mod monitor;

pub use interval::{Interval, NEVER_MARGIN};
pub use monitor::{Monitor, Point, Portion, Silent, Steering, Step};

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

    fn new() -> Self {
        Self { best: None, evaluations: 0, stop: Stop::Cancelled }
    }

    /// Evaluates a state, and keeps it if it is the best so far.
    fn score<O: Objective<State = S>>(&mut self, objective: &O, state: S, rng: &mut Generator) -> Scored<S> {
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
    fn step<O: Objective<State = S>>(&self, objective: &O) -> Step {
        Step {
            evaluations: self.evaluations,
            best: self.best.as_ref().map(|best| objective.locate(&best.state, best.cost)),
            best_text: self.best.as_ref().map(|best| objective.describe(&best.state, best.cost)),
            ..Step::default()
        }
    }
}

#[cfg(test)]
mod tests {
    use rand::RngExt;

    use super::*;
    use crate::numeric::random::{Purpose, stream};

    /// Rastrigin's function: a valley at every integer, the deepest at 0.
    struct Rastrigin;

    impl Objective for Rastrigin {
        type State = f64;

        fn random(&self, rng: &mut Generator) -> f64 {
            rng.random_range(-5.0..5.0)
        }

        fn neighbour(&self, x: &f64, reach: f64, rng: &mut Generator) -> f64 {
            let reach = if rng.random_bool(0.2) { 0.5 } else { reach };
            x + 5.0 * reach * rng.random_range(-1.0..1.0)
        }

        fn cost(&self, x: &f64, _: &mut Generator) -> f64 {
            x * x + 10.0 * (1.0 - (std::f64::consts::TAU * x).cos())
        }

        fn locate(&self, x: &f64, cost: f64) -> Point {
            Point { x: *x, y: cost }
        }

        fn describe(&self, x: &f64, _: f64) -> String {
            x.to_string()
        }
    }

    impl genetic::Breed for Rastrigin {
        fn cross(&self, a: &f64, b: &f64, rng: &mut Generator) -> f64 {
            a + (b - a) * rng.random::<f64>()
        }
    }

    const SCHEDULE: annealing::Schedule =
        annealing::Schedule { start: 20.0, end: 1e-6, cooling: 0.9, moves: 50 };

    fn anneal(seed: u64, monitor: &dyn Monitor) -> Outcome<f64> {
        annealing::anneal(&Rastrigin, SCHEDULE, &mut stream(seed, Purpose::Search, 0), monitor)
    }

    #[test]
    fn both_searches_find_the_deepest_valley_and_repeat() {
        for seed in 0..10 {
            let evolve = || genetic::evolve(&Rastrigin, &mut stream(seed, Purpose::Search, 0), &Silent);
            assert!(anneal(seed, &Silent).best.unwrap().cost < 1e-5);
            assert!(evolve().best.unwrap().cost < 1e-5);
            assert_eq!(anneal(seed, &Silent), anneal(seed, &Silent));
            assert_eq!(evolve(), evolve());
        }
    }

    #[test]
    fn reheating_lengthens_the_run_and_is_reported() {
        struct ReheatOnce;
        impl Monitor for ReheatOnce {
            fn step(&self, step: Step) -> Steering {
                Steering { reheat: step.evaluations == 1 + 20 * SCHEDULE.moves, ..Steering::default() }
            }
        }
        let steered = anneal(1, &ReheatOnce);
        assert_eq!(steered.evaluations, anneal(1, &Silent).evaluations + 20 * SCHEDULE.moves);
        assert_eq!(steered.stop, Stop::FrozenAfterSteering);
    }
}
