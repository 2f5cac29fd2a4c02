//! The system's figures, against missions that are played through event by event.

use super::plan::Plan;
use crate::engine::system::simulation::Plant;
use crate::engine::system::{Component, Model, System};
use crate::numeric::random::Generator;
use crate::search::Monitor;
use crate::study::simulation::{Claim, Ratio, Simulation};

/// The claims are the unavailability at the end, and then perhaps its mean and the outages.
pub fn simulation(plan: &Plan, components: &[Component], claims: Vec<Claim>, subject: String) -> Simulation {
    let mission = plan.system.mission_time;
    let plant =
        Plant::new(System { components: components.to_vec(), ..plan.system.clone() }, plan.structure.clone());
    let work = plant.work();
    let simulator = move |rng: &mut Generator, _: &dyn Monitor| {
        let run = plant.mission(rng);
        vec![Ratio::event(run.ends_down), Ratio::new(run.downtime, mission), Ratio::new(run.outages, mission)]
    };
    let is_drawn = |one: &Component| matches!(&one.model, Model::Curve(curve) if curve.process.is_none());
    let note = "A formula, or a study that is no system, is drawn from its own R(t). Each such study's own \
        figures are checked event by event beside the system's.";
    let notes = Vec::from_iter(components.iter().any(is_drawn).then(|| note.to_owned()));
    let own = Simulation { subject, claims, simulator: Box::new(simulator), work, notes };
    let apart = plan.inner.iter().filter(|inner| inner.curve.process.is_none());
    apart.fold(own, |all, inner| {
        all.and(super::fields::name_of(inner.key.trim_end_matches(".study")), inner.solution.simulation())
    })
}
