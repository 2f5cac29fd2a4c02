//! Simulated lives of the group, to hold against its figures.

use super::solve::{Solved, describe};
use crate::engine::load_sharing::simulation::sample_failures;
use crate::numeric::random::Generator;
use crate::search::Monitor;
use crate::study::simulation::{Claim, Ratio, Simulation};

pub fn simulation(Solved { plan, policies, notation, .. }: &Solved) -> Simulation {
    let policy = policies.answer;
    let problem = plan.problem.clone();
    let units = policy.units;
    let interval = policy.interval.time();
    let costs = problem.costs;
    let after_failure = problem.costs.failure + problem.costs.unit * units as f64;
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
            Ratio::new(cost + problem.owning * units as f64 * life.min(interval), life.min(interval)),
            Ratio::event(life <= interval),
            Ratio::mean(life.min(interval)),
            Ratio::mean(life),
        ]
    };
    Simulation {
        subject: describe(&policy, *notation),
        claims,
        simulator: Box::new(simulator),
        work,
        notes: Vec::new(),
    }
}
