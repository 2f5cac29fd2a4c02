//! One simulated history, scene by scene, for a person to watch.

use super::problem::Plant;
use super::run::{Role, Run, Simulator, Tally};
use super::transitions::Status;
use crate::numeric::random::{Purpose, stream};

/// The histories that are tried for one with an outage, and the events of each.
const TRIES: u64 = 40;
const MOST_EVENTS: usize = 5000;

#[derive(Debug, Clone, PartialEq)]
pub struct Scene {
    pub time: f64,
    /// For each component and unit.
    pub units: Vec<Vec<Status>>,
    /// For each crew.
    pub busy: Vec<usize>,
    pub queued: Vec<usize>,
    /// For each shelf.
    pub on_shelf: Vec<usize>,
    pub on_order: Vec<usize>,
    /// As a share of the demand.
    pub flow: f64,
}

fn scene(simulator: &Simulator, run: &Run) -> Scene {
    let model = &simulator.model;
    let state = &run.state;
    let of_component = |units: &super::model::Units| {
        let of_unit = |own: &[Status]| {
            let mut all = own.iter().chain(&state.status[units.shared.clone()]);
            all.find(|status| !status.is_sound()).copied().unwrap_or(own[0])
        };
        state.status[units.own.clone()].chunks(units.modes_each.max(1)).map(of_unit).collect()
    };
    Scene {
        time: run.clocks.now,
        units: model.units.iter().map(of_component).collect(),
        busy: state.busy.clone(),
        queued: state.queues[..state.busy.len()].iter().map(Vec::len).collect(),
        on_shelf: (0..state.on_order.len()).map(|shelf| state.on_shelf(model, shelf)).collect(),
        on_order: state.on_order.clone(),
        flow: run.output().flow / model.plant.demand,
    }
}

/// The first changes of a mission: of the first that loses any flow by then, if one of those tried does.
pub fn scenes(plant: &Plant, most: usize, seed: u64) -> Vec<Scene> {
    let simulator = Simulator::of(plant);
    let history = |attempt: u64| {
        let mut run = Run::new(&simulator, Role::Plain, false, &mut stream(seed, Purpose::Picture, attempt));
        let mut tally = Tally::new(plant);
        let mut scenes = vec![scene(&simulator, &run)];
        while scenes.len() < most
            && tally.events < MOST_EVENTS
            && run.step(plant.system.mission_time, &mut tally)
        {
            let next = scene(&simulator, &run);
            if scenes.last().is_some_and(|last| last.units != next.units || last.on_order != next.on_order) {
                scenes.push(next);
            }
        }
        scenes
    };
    (0..TRIES)
        .map(history)
        .find(|scenes| scenes.iter().any(|scene| scene.flow < 1.0))
        .unwrap_or_else(|| history(0))
}
