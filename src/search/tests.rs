use rand::RngExt;

use super::*;
use crate::numeric::random::{Generator, Purpose, stream};

/// Rastrigin's function: a valley at every integer, the deepest at 0.
struct Rastrigin;

impl Objective for Rastrigin {
    const MOVES: &'static [&'static str] = &["step", "leap"];
    fn random(&self, rng: &mut Generator) -> f64 {
        rng.random_range(-5.0..5.0)
    }

    fn neighbour(&self, x: &f64, reach: f64, rng: &mut Generator) -> Neighbour<f64> {
        let kind = usize::from(rng.random_bool(0.2));
        Neighbour { kind, state: x + 5.0 * [reach, 0.5][kind] * rng.random_range(-1.0..1.0) }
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

    fn state_of(&self, candidate: &Candidate) -> Option<f64> {
        Some(candidate.place.x)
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

const SCHEDULE: Schedule = Schedule { start: 20.0, end: 1e-6, moves: 50, replicas: 1 };

fn search(settings: &Settings, monitor: &dyn Monitor) -> Outcome<f64> {
    super::anneal(&Rastrigin, |from, rng| Neighbours::new(&Rastrigin, from, rng), SCHEDULE, settings, monitor)
}

fn anneal(seed: u64, monitor: &dyn Monitor) -> Outcome<f64> {
    search(&Settings::annealing(0.9, seed), monitor)
}

#[test]
fn every_method_makes_the_steps_that_it_is_given_and_counts_each_move() {
    for method in [settings::Method::Annealing, settings::Method::Tempering, settings::Method::Descent] {
        for (cooling, steps) in [(0.5, 20_000), (0.9, 1000), (0.99, 12_345)] {
            let settings = Settings { method, steps: Some(steps), ..Settings::annealing(cooling, 1) };
            let outcome = search(&settings, &NoMonitor);
            assert!(outcome.evaluations.abs_diff(steps) <= 8, "{settings:?}: {}", outcome.evaluations);
            assert_eq!(
                1 + outcome.history.moves.iter().map(|tally| tally.tried).sum::<usize>(),
                outcome.evaluations
            );
            assert_eq!(outcome.history.steps(), outcome.evaluations);
        }
    }
}

#[test]
fn descent_never_climbs_and_its_gains_add_up() {
    let outcome =
        search(&Settings { method: settings::Method::Descent, ..Settings::annealing(0.9, 2) }, &NoMonitor);
    assert!(outcome.history.samples().iter().all(|sample| sample.current == sample.best));
    let rng = &mut stream(2, Purpose::Search, 0);
    let start = Rastrigin.cost(&Rastrigin.random(rng), rng);
    let gain: f64 = outcome.history.moves.iter().map(|tally| tally.gain).sum();
    crate::numeric::assert_close(gain, start - outcome.best.unwrap().cost, 1e-9);
}

#[test]
fn tempering_is_the_same_on_any_number_of_cores_and_makes_round_trips() {
    let settings =
        Settings { method: settings::Method::Tempering, steps: Some(200_000), ..Settings::annealing(0.9, 1) };
    let on = |cores: usize| {
        rayon::ThreadPoolBuilder::new()
            .num_threads(cores)
            .build()
            .unwrap()
            .install(|| search(&settings, &NoMonitor))
    };
    let outcome = on(1);
    assert_eq!(outcome, on(5));
    let ladder = outcome.history.ladder.unwrap();
    assert!(
        ladder.round_trips > 5 && ladder.rungs.is_sorted_by(|a, b| a.temperature < b.temperature),
        "{ladder:?}"
    );
    assert!(outcome.best.unwrap().cost < 1e-6);
}

#[test]
fn a_steered_run_is_replayed_from_its_script() {
    struct Hand;
    impl Monitor for Hand {
        fn step(&self, step: Step) -> Steering {
            let at = |temperature: usize| i32::from(step.evaluations == 1 + temperature * SCHEDULE.moves);
            Steering { hotter: 2 * at(9) - at(40), slower_cooling: at(9) - at(70), reheat: at(30) == 1 }
        }
    }
    let steered = anneal(4, &Hand);
    let script = Script::of(&steered.history.steered).to_string();
    assert_eq!(script, "451 hotter hotter slower; 1501 reheat; 2001 colder; 3501 faster");
    let replayed =
        search(&Settings { steering: script.parse().unwrap(), ..Settings::annealing(0.9, 4) }, &NoMonitor);
    assert_eq!((replayed.history.samples(), replayed.best), (steered.history.samples(), steered.best));
    assert!("12 warmer".parse::<Script>().is_err() && "reheat".parse::<Script>().is_err());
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
