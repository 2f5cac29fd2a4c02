//! One mission of the system, unit by unit and switch by switch.

use rand::RngExt;
use rand_distr::Exp1;

use super::solve::{Solved, describe};
use crate::engine::standby::{Problem, Redundancy, Subsystem};
use crate::numeric::probability::failure_chance;
use crate::numeric::random::Generator;
use crate::search::Monitor;
use crate::study::simulation::{Claim, Ratio, Simulation};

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
        let life = rng.sample::<f64, _>(Exp1) / part.cumulative_hazard;
        elapsed = if problem.redundancy == Redundancy::Cold { elapsed + life } else { life };
        if elapsed >= 1.0 {
            return true;
        }
        if problem
            .relay(subsystem)
            .is_some_and(|relay| !(0..relays).any(|_| rng.random_bool((-relay.cumulative_hazard).exp())))
        {
            return false;
        }
    }
    false
}

pub fn simulation(solved: &Solved) -> Simulation {
    let problem = solved.plan.problem.clone();
    let solution = solved.designs.answer.clone();
    let subject = describe(&solution);
    let design = solution.design;
    let cumulative_hazards = problem.cumulative_hazards(&design);
    let weakest = crate::engine::standby::design::weakest(&cumulative_hazards);
    let claims = vec![
        Claim::probability("Unreliability", solution.unreliability),
        Claim::probability(
            format!("Weakest subsystem ({})", problem.subsystems[weakest].name),
            failure_chance(cumulative_hazards[weakest]),
        ),
    ];
    let simulator = move |rng: &mut Generator, _: &dyn Monitor| {
        let stages = problem.subsystems.iter().zip(&design.parts).zip(&design.relays);
        let failed: Vec<bool> = stages
            .map(|((subsystem, counts), &relays)| !survives(&problem, subsystem, counts, relays, rng))
            .collect();
        vec![Ratio::event(failed.contains(&true)), Ratio::event(failed[weakest])]
    };
    Simulation {
        subject,
        claims,
        simulator: Box::new(simulator),
        work: 2.0 * cumulative_hazards.len() as f64,
        notes: Vec::new(),
    }
}
