//! The group itself, failure by failure.

use rand::RngExt;
use rand_distr::Exp1;

use super::fields::Plan;
use super::problem::Problem;
use super::report::{describe, policies};
use crate::Result;
use crate::numeric::random::Generator;
use crate::search::Monitor;
use crate::study::experiment::{Claim, Experiment, Ratio};
use crate::study::{Observer, common};

/// The time and unit of each failure until the system is down.
pub fn sample_failures(problem: &Problem, units: usize, rng: &mut Generator) -> Vec<(f64, usize)> {
    let (mut working, mut time, mut failures): (Vec<usize>, _, _) = ((0..units).collect(), 0.0, Vec::new());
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

pub fn prepare(plan: &Plan, observer: &dyn Observer) -> Result<Experiment> {
    let (found, present) = policies(plan, &crate::search::Portion::hidden(observer))?;
    let policy =
        found.map(|found| found.best).or(present).ok_or_else(|| common::nothing_to_evaluate("at.units"))?;
    let (problem, units, interval) = (plan.problem.clone(), policy.units, policy.interval.time());
    let (costs, after_failure) = (problem.costs, problem.costs.failure + problem.costs.unit * units as f64);
    let claims = vec![
        Claim::new("Cost rate", policy.cost_rate).hinging_on(policy.unreliability, after_failure),
        Claim::probability("Unreliability", policy.unreliability),
        Claim::new("Cycle length", policy.cycle_length).hinging_on(policy.unreliability, policy.cycle_length),
        Claim::new("MTTF", policy.mttf),
    ];
    let work = (units * problem.fixed_units().unwrap_or(2)) as f64;
    let simulator = move |rng: &mut Generator, _: &dyn Monitor| {
        let failures = sample_failures(&problem, units, rng);
        let life = failures.last().map_or(0.0, |failure| failure.0);
        let found = failures.iter().filter(|failure| failure.0 <= interval).count();
        let cost =
            if life <= interval { after_failure } else { costs.inspection + costs.unit * found as f64 };
        vec![
            Ratio::new(cost, life.min(interval)),
            Ratio::event(life <= interval),
            Ratio::mean(life.min(interval)),
            Ratio::mean(life),
        ]
    };
    Ok(Experiment {
        subject: describe(&policy),
        claims,
        simulator: Box::new(simulator),
        work,
        notes: Vec::new(),
    })
}
