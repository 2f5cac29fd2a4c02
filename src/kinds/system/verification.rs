//! The system's figures, against missions that are played through event by event.

use super::plan::Plan;
use crate::engine::system::simulation::Plant;
use crate::engine::system::structure::Structure;
use crate::engine::system::{Component, Model, System};
use crate::numeric::random::Generator;
use crate::search::Monitor;
use crate::study::simulation::{Claim, Ratio, Simulation};

/// The claims are the unavailability at the end, and then perhaps its mean and the outages.
pub fn simulation(
    plan: &Plan,
    components: &[Component],
    mut claims: Vec<Claim>,
    pfh: Option<f64>,
    subject: String,
) -> Simulation {
    let mission = plan.system.mission_time;
    let plant =
        Plant::new(System { components: components.to_vec(), ..plan.system.clone() }, plan.structure.clone());
    let work = plant.work();
    let plain = claims.len();
    claims.extend(pfh.map(|pfh| Claim::new("PFH", pfh).hinging_on(pfh * mission, 1.0)));
    let simulator = move |rng: &mut Generator, _: &dyn Monitor| {
        let run = plant.mission(rng);
        let ratios = [
            Ratio::event(run.ends_down),
            Ratio::new(run.downtime, mission),
            Ratio::new(run.outages, mission),
        ];
        ratios.into_iter().take(plain).chain([Ratio::new(run.dangerous_outages, mission)]).collect()
    };
    let is_drawn = |one: &Component| matches!(&one.model, Model::Curve(curve) if curve.process.is_none());
    let note = "A formula, or a study that is no system, is drawn from its own R(t). Each such study's own \
        figures are checked event by event beside the system's.";
    let notes = Vec::from_iter(components.iter().any(is_drawn).then(|| note.to_owned()));
    with_inner_studies(plan, Simulation { subject, claims, simulator: Box::new(simulator), work, notes })
}

pub fn of_trips(system: &System, structure: &Structure, rate: f64) -> Simulation {
    let mission = system.mission_time;
    let plant = Plant::new(system.clone(), structure.clone());
    Simulation {
        subject: String::new(),
        claims: vec![Claim::new("Per hour", rate).hinging_on(rate * mission, 1.0)],
        work: plant.work(),
        notes: Vec::new(),
        simulator: Box::new(move |rng, _| vec![Ratio::new(plant.mission(rng).outages, mission)]),
    }
}

/// Adds the checks of those studies that are not played event by event within the system.
pub fn with_inner_studies(plan: &Plan, own: Simulation) -> Simulation {
    let apart = plan.inner.iter().filter(|inner| inner.curve.process.is_none());
    apart.fold(own, |all, inner| {
        all.and(super::fields::name_of(inner.key.trim_end_matches(".study")), inner.solution.simulation())
    })
}
