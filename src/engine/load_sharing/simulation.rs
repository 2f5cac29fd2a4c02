//! The group itself, failure by failure.

use rand::RngExt;
use rand_distr::Exp1;

use super::problem::Problem;
use crate::numeric::random::Generator;

/// The time and unit of each failure until the system is down.
pub fn sample_failures(problem: &Problem, units: usize, rng: &mut Generator) -> Vec<(f64, usize)> {
    let mut working: Vec<usize> = (0..units).collect();
    let mut time = 0.0;
    let mut failures = Vec::new();
    while working.len() >= problem.required {
        let load = problem.load / working.len() as f64;
        let mut lasts = |place: usize| rng.sample::<f64, _>(Exp1) / problem.law(working[place]).rate(load);
        let (wait, place) = match problem.fixed_units() {
            Some(_) => (0..working.len())
                .map(|place| (lasts(place), place))
                .fold((f64::INFINITY, 0), |first, next| if next.0 < first.0 { next } else { first }),
            // The first of m like units to fail does so m times as soon.
            None => (lasts(0) / working.len() as f64, rng.random_range(0..working.len())),
        };
        time += wait;
        failures.push((time, working.swap_remove(place)));
    }
    failures
}
