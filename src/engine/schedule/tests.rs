//! The schedule against brute force, and each task's cost against its simulation.

use rand::RngExt;

use super::bound::Relaxation;
use super::calendar::Calendar;
use super::exact::group_bounds;
use super::problem::{Crew, Problem, Stop, Task, Timing};
use super::search::{Method, Settings, search};
use super::simulation;
use super::task::{Action, CostCurve, Costs};
use crate::life::Life;
use crate::numeric::random::{Generator, Purpose, stream};
use crate::numeric::{assert_close, log_grid};
use crate::search::NoMonitor;

fn curve(kind: usize, rng: &mut Generator) -> CostCurve {
    let inspect = |varies: bool, rng: &mut Generator| Action::Inspect {
        pf_interval: rng.random_range(1.0..6.0),
        varies,
        detection: rng.random_range(0.5..1.0),
    };
    let action = [
        Action::Replace,
        Action::Overhaul,
        inspect(false, rng),
        inspect(true, rng),
        Action::Test { demand: 0.3 },
    ][kind % 5];
    let life = Life::Weibull {
        shape: rng.random_range(1.5..3.5),
        scale: rng.random_range(4.0..15.0),
        location: 0.0,
    };
    CostCurve::new(
        action,
        life,
        Costs { task: rng.random_range(1.0..5.0), failure: rng.random_range(20.0..200.0), repair: 4.0 },
    )
}

fn register(rng: &mut Generator) -> Problem {
    let task = |place: usize| Task {
        name: place.to_string(),
        curve: curve(rng.random_range(0..5), rng),
        longest: rng.random_bool(0.2).then_some(4.0),
        stop: [None, Some(0), Some(0), Some(1)][rng.random_range(0..4)],
        crew: [None, Some(0), Some(0), Some(1)][rng.random_range(0..4)],
        hours: f64::from(rng.random_range(2..6)),
        pin: rng.random_bool(0.1).then(|| rng.random_range(0..12)),
        copy_of: None,
    };
    Problem {
        period: 1.0,
        intervals: vec![2, 3, 4],
        tasks: (0..5).map(task).collect(),
        stops: [6.0, 1.5].map(|cost| Stop { name: String::new(), cost }).into(),
        crews: [5.0, 5.0].map(|hours| Crew { name: String::new(), hours }).into(),
    }
}

fn brute_force(problem: &Problem, chosen: &mut Vec<Timing>) -> f64 {
    let Some(task) = problem.tasks.get(chosen.len()) else {
        let policy = problem.evaluate(chosen.clone()).unwrap();
        let fits = (0..2).all(|crew| problem.overloads(&policy, crew).is_empty());
        return if fits { policy.cost_rate } else { f64::INFINITY };
    };
    let all =
        problem.intervals.iter().flat_map(|&every| (0..every).map(move |first| Timing { every, first }));
    let allowed = all
        .chain(task.longest.is_none().then_some(Timing::NEVER))
        .filter(|timing| task.pin.is_none_or(|pin| timing.falls_in(pin)));
    let cost = |timing: Timing| {
        chosen.push(timing);
        let cost = brute_force(problem, chosen);
        chosen.pop();
        cost
    };
    allowed.map(cost).fold(f64::INFINITY, f64::min)
}

#[test]
fn small_registers_match_brute_force_and_the_bound_holds() {
    let mut binding = 0;
    for seed in 0..24 {
        let problem = register(&mut stream(seed, Purpose::Search, 0));
        let optimum = brute_force(&problem, &mut Vec::new());
        let settings =
            Settings { method: Method::Auto, tuning: crate::search::Settings::annealing(0.5, seed) };
        let Ok(found) = search(&problem, None, &settings, &NoMonitor, &|_, _| {}) else {
            assert_eq!(optimum, f64::INFINITY, "{seed}");
            continue;
        };
        assert!(found.is_optimal);
        assert_close(problem.evaluate(found.timings).unwrap().cost_rate, optimum, 1e-8);
        let calendar = Calendar::new(&problem).unwrap();
        let relaxation = Relaxation::new(&calendar);
        let bound = group_bounds(&relaxation, &NoMonitor).iter().sum::<f64>() - relaxation.worth();
        assert!(bound <= optimum * (1.0 + 1e-12), "{seed}");
        let unaided = super::exact::improve(
            &relaxation,
            &group_bounds(&relaxation, &NoMonitor),
            f64::INFINITY,
            usize::MAX,
            &NoMonitor,
        );
        assert_close(unaided.value, optimum, 1e-8);
        binding += usize::from(bound < optimum * 0.999);
    }
    assert!(binding > 2, "the hours must bind in some");
}

#[test]
fn the_bound_on_peaks_holds_and_is_tighter_where_a_stop_outgrows_its_crew() {
    let mut tighter = 0;
    for seed in 0..60 {
        let rng = &mut stream(seed, Purpose::Search, 1);
        let mut problem = register(rng);
        problem.intervals = [vec![2, 3, 4], vec![1, 2, 3], vec![2, 3, 6]][seed as usize % 3].clone();
        for task in &mut problem.tasks {
            task.longest = None;
            task.crew = Some(usize::from(seed % 2 == 0 && rng.random()));
        }
        problem.crews.iter_mut().for_each(|crew| crew.hours = f64::from(rng.random_range(10..16)) / 2.0);
        let optimum = brute_force(&problem, &mut Vec::new());
        let calendar = Calendar::new(&problem).unwrap();
        let relaxation = Relaxation::new(&calendar);
        let bound = super::peaks::bound(&relaxation, &NoMonitor).unwrap();
        assert!(bound <= optimum * (1.0 + 1e-9), "{seed}: {bound} > {optimum}");
        tighter += usize::from(bound > 1.01 * relaxation.solve().bound);
    }
    assert!(tighter > 20, "{tighter}");
}

#[test]
fn any_plan_is_repaired_into_one_that_fits() {
    for seed in 0..40 {
        let rng = &mut stream(seed, Purpose::Search, 2);
        let mut problem = register(rng);
        problem.tasks.iter_mut().for_each(|task| (task.longest, task.pin) = (None, None));
        let calendar = Calendar::new(&problem).unwrap();
        let crowded: Vec<_> = (0..5).map(|task| calendar.slot(task, rng.random_range(0..3), 0)).collect();
        let slots = super::repair::repaired(&Relaxation::new(&calendar), &crowded).unwrap();
        let policy = problem.evaluate(slots.iter().map(|slot| calendar.timing(*slot)).collect()).unwrap();
        assert!((0..2).all(|crew| problem.overloads(&policy, crew).is_empty()), "{seed}");
    }
}

#[test]
fn each_cost_matches_its_simulation_and_each_best_interval_a_fine_grid() {
    let rng = &mut stream(1, Purpose::Verification, 0);
    for kind in 0..10 {
        let curve = curve(kind, rng);
        for interval in
            [2.7, f64::INFINITY].into_iter().filter(|interval| curve.cost_rate(*interval).is_finite())
        {
            let mean = (0..200_000).map(|_| simulation::task(&curve, interval, rng).cost).sum::<f64>() / 2e5;
            assert_close(mean, curve.cost_rate(interval), 0.03);
        }
        for longest in [None, Some(0.9)] {
            let least = log_grid(0.01, longest.unwrap_or(100.0), 3000)
                .map(|interval| curve.cost_rate(interval))
                .fold(f64::INFINITY, f64::min);
            assert!(curve.cost_rate(curve.best(longest).time()) <= least * (1.0 + 1e-9), "{kind}");
        }
    }
}
