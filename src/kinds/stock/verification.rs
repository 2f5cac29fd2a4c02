//! A list's figures, against simulated shelves.

use super::solve::Solved;
use crate::engine::stock::simulation::observe;
use crate::numeric::random::Generator;
use crate::search::Monitor;
use crate::study::simulation::{Claim, Ratio, Simulation};

pub fn simulation(solved: &Solved, subject: String) -> Simulation {
    let problem = solved.plan.problem.clone();
    let policy = solved.policies.answer.clone();
    let events: f64 = policy.parts.iter().map(|own| own.risk).sum();
    let is_last_buy = problem.horizon.is_some();
    let demand = problem.parts.iter().map(|part| part.demand).sum::<f64>().max(f64::MIN_POSITIVE);
    let value = problem.parts.iter().zip(&policy.parts).map(|(part, own)| part.price * own.on_hand).sum();
    let error = Some(solved.accuracy.error() + 1e-12);
    let claims = vec![
        match is_last_buy {
            true => Claim::probability("Chance of running out", policy.risk).within(error),
            false => Claim::new("Demands that find none", policy.risk).hinging_on(events, 1.0).within(error),
        },
        Claim::new("Backorders", policy.backorders)
            .hinging_on(events.min(policy.backorders), 1.0)
            .within(error),
        Claim::new("Value on the shelf", value).within(error.map(|error| error * value)),
    ];
    let span = |part: &crate::engine::stock::problem::Part| {
        (part.demand * problem.horizon.unwrap_or(part.lead_time))
            .min(if is_last_buy || part.variance_ratio > 1.0 { 1e9 } else { 200.0 })
    };
    let work = problem.parts.iter().map(|part| 2.0 * (1 + problem.sites.len()) as f64 + span(part)).sum();
    let simulator = move |rng: &mut Generator, _: &dyn Monitor| {
        let mut sums = [0.0; 3];
        for (part, own) in problem.parts.iter().zip(&policy.parts) {
            let shelf = observe(&problem, part, own, rng);
            sums[0] += shelf.empty * if is_last_buy { 1.0 } else { part.demand / demand };
            sums[1] += shelf.backorders;
            sums[2] += part.price * shelf.on_hand;
        }
        vec![
            Ratio::mean(if is_last_buy { sums[0].min(1.0) } else { sums[0] }),
            Ratio::mean(sums[1]),
            Ratio::mean(sums[2]),
        ]
    };
    let notes = vec![
        "The availability and the costs follow from the backorders and the parts on the shelf.".to_owned(),
    ];
    Simulation { subject, claims, simulator: Box::new(simulator), work, notes }
}
