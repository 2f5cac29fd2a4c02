//! A group through time, with and without its sharing of the load.

use super::chain::Chain;
use super::integrator::{CycleMeans, Integrator};
use super::problem::Problem;
use crate::error::Result;
use crate::numeric::probability::{KOutOfN, failure_chance};
use crate::search::Monitor;

/// The points of a curve.
pub const POINTS: usize = 160;

/// The expectations of some groups at evenly spaced times up to `last`.
pub fn trace(
    problem: &Problem,
    groups: &[usize],
    last: f64,
    monitor: &dyn Monitor,
) -> Result<Vec<Vec<(f64, CycleMeans)>>> {
    let most = groups.iter().copied().max().unwrap_or(problem.required);
    let chain = Chain::new(problem, most);
    let steps = (2 * most.isqrt()).max(16);
    let length = last / steps as f64;
    let each = POINTS.div_ceil(steps);
    let mut integrator = Integrator::new(&chain);
    let mut traces = vec![Vec::new(); groups.len()];
    for step in 0..steps {
        integrator.step(length, monitor)?;
        for (trace, &units) in traces.iter_mut().zip(groups) {
            let shares = (1..=each).map(|point| point as f64 / each as f64);
            trace.extend(shares.map(|share| {
                ((step as f64 + share) * length, integrator.trajectory(chain.start_of(units)).at(share))
            }));
        }
    }
    Ok(traces)
}

/// R(t) if every unit kept the rate that it has while all work.
pub fn independent(problem: &Problem, units: usize, time: f64) -> f64 {
    let cumulative_hazard = |unit: usize| problem.law(unit).rate(problem.load / units as f64) * time;
    if problem.fixed_units().is_none() {
        return (-KOutOfN::new(problem.required, units).survival(cumulative_hazard(0)).cumulative_hazard)
            .exp();
    }
    let by_failures = (0..units).map(|unit| failure_chance(cumulative_hazard(unit))).fold(
        vec![1.0],
        |chances: Vec<f64>, q| {
            [0.0]
                .iter()
                .chain(&chances)
                .zip(chances.iter().chain(&[0.0]))
                .map(|(fewer, same)| fewer * q + same * (1.0 - q))
                .collect()
        },
    );
    by_failures.iter().take(units - problem.required + 1).sum()
}
