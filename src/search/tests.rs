use rand::RngExt;

use super::*;
use crate::numeric::random::{Generator, Purpose, stream};

/// Rastrigin's function: a valley at every integer, the deepest at 0.
struct Rastrigin;

impl Objective for Rastrigin {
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
}

impl SearchSpace for Rastrigin {
    type State = f64;

    fn reference(&self) -> Reference {
        Reference { is_bound: false, measure: "height".to_owned(), optimum: Some(0.0) }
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
    let rng = &mut stream(seed, Purpose::Search, 0);
    annealing::anneal(&Rastrigin, annealing::Neighbours::new(&Rastrigin, rng), SCHEDULE, rng, monitor)
}

#[test]
fn both_searches_find_the_deepest_valley_and_repeat() {
    for seed in 0..10 {
        let evolve = || genetic::evolve(&Rastrigin, &mut stream(seed, Purpose::Search, 0), &NoMonitor);
        assert!(anneal(seed, &NoMonitor).best.unwrap().cost < 1e-5);
        assert!(evolve().best.unwrap().cost < 1e-5);
        assert_eq!(anneal(seed, &NoMonitor), anneal(seed, &NoMonitor));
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
    assert_eq!(steered.evaluations, anneal(1, &NoMonitor).evaluations + 20 * SCHEDULE.moves);
    assert_eq!(steered.stop, Stop::FrozenAfterSteering);
    let [mark] = steered.history.steered[..] else { panic!("one steering, one mark") };
    assert_eq!((mark.step, mark.temperature), (1 + 20 * SCHEDULE.moves, SCHEDULE.start));
    let samples = steered.history.samples();
    let after = samples.partition_point(|sample| sample.step <= mark.step);
    assert!(samples[after].temperature.unwrap() > 7.0 * samples[after - 1].temperature.unwrap());
}

#[test]
fn a_watcher_gets_the_history_that_the_outcome_has() {
    #[derive(Default)]
    struct Collect(std::sync::Mutex<Vec<Step>>);
    impl Monitor for Collect {
        fn step(&self, step: Step) -> Steering {
            self.0.lock().unwrap().push(step);
            Steering::default()
        }
    }
    let watcher = Collect::default();
    let outcome = anneal(3, &watcher);
    assert_eq!(outcome, anneal(3, &NoMonitor));
    let steps = watcher.0.into_inner().unwrap();
    let samples = outcome.history.samples();
    assert!(steps.iter().all(|step| step.planned == outcome.evaluations));
    assert!(samples.starts_with(&steps.iter().flat_map(|step| step.samples.clone()).collect::<Vec<_>>()));
    let best = |sample: &Sample| sample.best.unwrap().seen;
    assert!(samples.is_sorted_by(|a, b| best(a) >= best(b)));
    assert!(samples.iter().all(|sample| best(sample) <= sample.current.unwrap().seen));
    let last = samples.last().unwrap();
    assert_eq!((last.step, best(last)), (outcome.evaluations, outcome.best.unwrap().cost));
}
