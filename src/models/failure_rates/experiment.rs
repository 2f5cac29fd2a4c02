//! The block itself: each unit's life is drawn, and the block ends with its last spare.

use super::fields::Plan;
use crate::Result;
use crate::numeric::random::Generator;
use crate::search::Monitor;
use crate::study::experiment::{Claim, Experiment, Ratio};
use crate::text::figures::hours;

pub fn prepare(plan: &Plan) -> Result<Experiment> {
    let (interval, measures) = (plan.interval, plan.block.measures(plan.interval)?);
    let (required, units, life) = (plan.block.required, plan.block.units, plan.block.life);
    let claims = vec![
        Claim::probability("Unreliability", measures.unreliability),
        Claim::new("MTTF", measures.mttf),
        Claim::new("Pre-effective rate", measures.pre_effective_rate).hinging_on(measures.unreliability, 1.0),
        Claim::new("Hazard", measures.hazard).hinging_on(
            measures.reliability * (measures.hazard / life.hazard(interval) / required as f64).min(1.0),
            required as f64 * life.hazard(interval),
        ),
    ];
    let simulator = move |rng: &mut Generator, _: &dyn Monitor| {
        let mut lives: Vec<f64> = (0..units).map(|_| life.sample(rng)).collect();
        let working = lives.iter().filter(|&&life| life > interval).count();
        let end = *lives.select_nth_unstable_by(units - required, f64::total_cmp).1;
        let has_failed = f64::from(end <= interval);
        // Only a block with no spare left can fail in the next instant.
        let danger = if working == required { required as f64 * life.hazard(interval) } else { 0.0 };
        vec![
            Ratio::mean(has_failed),
            Ratio::mean(end),
            Ratio::new(has_failed, end.min(interval)),
            Ratio::new(danger, 1.0 - has_failed),
        ]
    };
    let notes = vec!["The equivalent rate follows from the unreliability, and the other measures are reciprocals of these.".to_owned()];
    let subject = format!("{required} of {units} units renewed every {}", hours(interval));
    Ok(Experiment { subject, claims, simulator: Box::new(simulator), work: 2.0 * units as f64, notes })
}
