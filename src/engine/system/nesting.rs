//! A whole system, or a share of one unit, as the curve of a component.

use std::sync::Arc;

use rand::RngExt;

use super::curve::{Curve, Process, TestSpan};
use super::evaluate::{Sampler, groups, is_unattended, jumps};
use super::group::Group;
use super::logic::Diagram;
use super::mode::Mode;
use super::problem::{Component, System};
use super::simulation::Plant;
use super::state::State;
use super::structure::Structure;
use crate::error::Result;
use crate::numeric::accuracy::Accuracy;

fn quickest(groups: &[Group]) -> f64 {
    groups.iter().flat_map(Group::modes).map(Mode::quickest).fold(f64::INFINITY, f64::min)
}

impl Curve {
    /// The system's own Q(t) and frequency, as far as its mission.
    pub(crate) fn of_system(
        system: System,
        structure: Structure,
        diagram: Arc<Diagram>,
        accuracy: Accuracy,
    ) -> Self {
        let end = system.mission_time;
        let groups = groups(&system.components, &structure.is_used, end);
        let used = || {
            system
                .components
                .iter()
                .zip(&structure.is_used)
                .filter(|(_, is_used)| **is_used)
                .map(|(one, _)| one)
        };
        let tests = used().filter_map(Component::test_span).reduce(TestSpan::and);
        let has_frequency = system.has_frequency(&structure.is_used, &diagram);
        let jumps = jumps(&groups, end);
        let plant = Plant::new(system, structure);
        let process = Process {
            work: plant.work(),
            quickest: quickest(&groups) / groups.len().max(1) as f64,
            is_unattended: is_unattended(&groups) && diagram.is_monotone,
            play: Arc::new(move |rng| plant.outages(rng)),
            state: Arc::new(move |moment| Sampler::<1>::new(&groups, &diagram).state(moment)),
        };
        Self { end, accuracy, has_frequency, tests, ..Self::of_process(process, jumps) }
    }

    /// A unit that takes part with this chance, as in a common cause of Open-PSA.
    pub(crate) fn of_share(unit: Component, share: f64, mission: f64) -> Result<Self> {
        let group = [Group::of(&unit, mission)];
        let tests = unit.test_span();
        let system = System::new(mission, vec![Component { name: "unit".to_owned(), ..unit }], Vec::new());
        let structure = Structure::of(&system)?;
        let plant = Plant::new(system, structure);
        let jumps = jumps(&group, mission);
        let accuracy = group[0].accuracy();
        let process = Process {
            work: plant.work(),
            quickest: quickest(&group),
            is_unattended: false,
            play: Arc::new(
                move |rng| if rng.random::<f64>() < share { plant.outages(rng) } else { Vec::new() },
            ),
            state: Arc::new(move |moment| {
                let own = group[0].at(moment);
                State { down: share * own.down, up: 1.0 - share * own.down, flow: share * own.flow }
            }),
        };
        Ok(Self { accuracy, tests, ..Self::of_process(process, jumps) })
    }
}
