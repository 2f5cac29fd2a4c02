use rand::RngExt;

use super::*;
use crate::numeric::random::{Generator, Purpose, stream};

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

const SCHEDULE: annealing::Schedule = annealing::Schedule { start: 20.0, end: 1e-6, cooling: 0.9, moves: 50 };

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
