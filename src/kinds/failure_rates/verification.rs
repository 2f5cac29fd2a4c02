//! The block itself: each unit's life is drawn, and the block ends with its last spare.

use super::policy::Policy;
use super::solve::Solved;
use crate::life::Life;
use crate::numeric::random::Generator;
use crate::numeric::solve::log_root;
use crate::search::Monitor;
use crate::study::simulation::{Claim, Ratio, Simulation};

/// A unit's hazard, from the slope of the function that draws its lives.
fn drawn_hazard(life: Life, age: f64) -> f64 {
    const STEP: f64 = 1e-5;
    let x = log_root(|x| (life.age_at(x) / age).ln(), 1e-300, 1e300);
    let hazard = 2.0 * STEP * x / (life.age_at(x * (1.0 + STEP)) - life.age_at(x * (1.0 - STEP)));
    if hazard.is_finite() { hazard } else { 0.0 }
}

pub fn simulation(Solved { plan, policies, notation, .. }: &Solved) -> Simulation {
    let Policy { block, interval, measures, cost_rate } = &policies.answer;
    let required = block.required;
    let units = block.units;
    let life = block.life;
    let interval = interval.time();
    let costs = plan.costs;
    let hazard = if interval.is_finite() { drawn_hazard(life, interval) } else { 0.0 };
    let mut claims = vec![
        Claim::probability("Unreliability", measures.unreliability),
        Claim::new("MTTF", measures.mttf),
        Claim::new("Failures per time in service", measures.pre_effective_rate)
            .hinging_on(measures.unreliability, 1.0),
        Claim::new("Hazard", measures.hazard).within(Some(1e-5 * measures.hazard)).hinging_on(
            measures.reliability * (measures.hazard / hazard / required as f64).min(1.0),
            required as f64 * hazard,
        ),
    ];
    claims.truncate(claims.len() - usize::from(interval.is_infinite()));
    claims.splice(
        0..0,
        cost_rate.zip(costs).map(|(cost, costs)| {
            Claim::new("Cost rate", cost).hinging_on(measures.unreliability, costs.failure)
        }),
    );
    let simulator = move |rng: &mut Generator, _: &dyn Monitor| {
        let mut lives: Vec<f64> = (0..units).map(|_| life.sample(rng)).collect();
        let working = lives.iter().filter(|&&life| life > interval).count();
        let end = *lives.select_nth_unstable_by(units - required, f64::total_cmp).1;
        let has_failed = f64::from(end <= interval);
        // Only a block with no spare left can fail in the next instant.
        let danger = if working == required { required as f64 * hazard } else { 0.0 };
        let cost = costs.map(|costs| {
            costs.unit * units as f64 + if end <= interval { costs.failure } else { costs.preventive }
        });
        let rest = [
            Ratio::mean(has_failed),
            Ratio::mean(end),
            Ratio::new(has_failed, end.min(interval)),
            Ratio::new(danger, 1.0 - has_failed),
        ];
        cost.map(|cost| Ratio::new(cost, end.min(interval))).into_iter().chain(rest).collect()
    };
    let notes = vec!["The equivalent rate follows from the unreliability, and the other measures are reciprocals of these.".to_owned()];
    let subject = policies.answer.describe(*notation);
    Simulation { subject, claims, simulator: Box::new(simulator), work: 2.0 * units as f64, notes }
}
