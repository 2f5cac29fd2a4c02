//! The system's figures, against missions that are played through event by event.

use super::plan::Plan;
use crate::engine::system::simulation::Plant;
use crate::engine::system::{Component, System};
use crate::numeric::random::Generator;
use crate::search::Monitor;
use crate::study::simulation::{Claim, Ratio, Simulation};

/// The claims are the unavailability at the end, and then perhaps its mean and the outages.
pub fn simulation(plan: &Plan, components: &[Component], claims: Vec<Claim>, subject: String) -> Simulation {
    let mission = plan.system.mission_time;
    let events = |one: &Component| {
        one.units as f64
            * (3.0
                + if let crate::engine::system::Model::Life(life) = one.model {
                    mission / life.mean() * (one.repair_time.map_or(0.0, |_| 4.0))
                        + one
                            .test
                            .filter(|_| life.constant_rate().is_none())
                            .map_or(0.0, |test| mission / test.interval)
                } else if matches!(one.model, crate::engine::system::Model::Curve(_)) {
                    300.0
                } else {
                    0.0
                })
    };
    let work =
        4.0 * components.iter().map(events).sum::<f64>() * (1.0 + plan.system.blocks.len() as f64 / 50.0);
    let plant =
        Plant::new(System { components: components.to_vec(), ..plan.system.clone() }, plan.structure.clone());
    let simulator = move |rng: &mut Generator, _: &dyn Monitor| {
        let run = plant.mission(rng);
        vec![Ratio::event(run.ends_down), Ratio::new(run.downtime, mission), Ratio::new(run.outages, mission)]
    };
    let has_curves = components.iter().any(|one| matches!(one.model, crate::engine::system::Model::Curve(_)));
    let notes = has_curves
        .then(|| {
            "A component that is a study or a formula is drawn from its own R(t); verify that study apart."
                .to_owned()
        })
        .into_iter()
        .collect();
    Simulation { subject, claims, simulator: Box::new(simulator), work, notes }
}
