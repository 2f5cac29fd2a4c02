//! One mission of the system, unit by unit and switch by switch.

use rand::RngExt;
use rand_distr::Exp1;

use super::catalogue::Catalogue;
use super::fields::{Method, Plan};
use super::problem::{Problem, Redundancy, Subsystem};
use super::report::{describe, search};
use crate::Result;
use crate::numeric::probability::failure_chance;
use crate::numeric::random::Generator;
use crate::search::{Monitor, Portion};
use crate::study::Observer;
use crate::study::experiment::{Claim, Experiment, Ratio};

/// Times are in missions.
fn survives(
    problem: &Problem,
    subsystem: &Subsystem,
    counts: &[usize],
    relays: usize,
    rng: &mut Generator,
) -> bool {
    let mut elapsed = 0.0;
    for part in subsystem.parts.iter().zip(counts).flat_map(|(part, &count)| std::iter::repeat_n(part, count))
    {
        let life = rng.sample::<f64, _>(Exp1) / part.hazard;
        elapsed = if problem.redundancy == Redundancy::Cold { elapsed + life } else { life };
        if elapsed >= 1.0 {
            return true;
        }
        if problem
            .relay(subsystem)
            .is_some_and(|relay| !(0..relays).any(|_| rng.random_bool((-relay.hazard).exp())))
        {
            return false;
        }
    }
    false
}

pub fn prepare(plan: &Plan, observer: &dyn Observer) -> Result<Experiment> {
    let (problem, quiet) = (plan.problem.clone(), Portion::hidden(observer));
    let solution = match plan.present.clone().filter(|_| plan.method == Method::None) {
        Some(design) => problem.assess(design),
        None => search(plan, &Catalogue::new(&problem, &quiet)?, &quiet)?.0,
    };
    let (subject, design) = (describe(&solution), solution.design);
    let hazards = problem.hazards(&design);
    let weakest = super::problem::weakest(&hazards);
    let claims = vec![
        Claim::probability("Unreliability", solution.unreliability),
        Claim::probability(
            format!("Weakest subsystem ({})", problem.subsystems[weakest].name),
            failure_chance(hazards[weakest]),
        ),
    ];
    let simulator = move |rng: &mut Generator, _: &dyn Monitor| {
        let stages = problem.subsystems.iter().zip(&design.parts).zip(&design.relays);
        let failed: Vec<bool> = stages
            .map(|((subsystem, counts), &relays)| !survives(&problem, subsystem, counts, relays, rng))
            .collect();
        vec![Ratio::event(failed.contains(&true)), Ratio::event(failed[weakest])]
    };
    Ok(Experiment {
        subject,
        claims,
        simulator: Box::new(simulator),
        work: 2.0 * hazards.len() as f64,
        notes: Vec::new(),
    })
}
