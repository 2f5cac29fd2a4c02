//! A stored device as the component of a system. It fails in store, and also in its inspections.

use std::sync::Arc;

use rand::RngExt;

use crate::engine::one_shot::life_cycle::{Period, Policy};
use crate::engine::one_shot::problem::Problem;
use crate::engine::system::Curve;
use crate::engine::system::curve::{Outages, Process};
use crate::engine::system::simulation::BEFORE;
use crate::engine::system::state::{Moment, State};
use crate::numeric::probability::failure_chance;
use crate::numeric::random::Generator;
use crate::numeric::solve::root;

/// An inspection's failures are spread over this last share of its period, so that they have a frequency.
const INSPECTION: f64 = 1e-7;

struct Storage {
    start: f64,
    length: f64,
    period: Period,
    /// The chance that a device which still works fails in the inspection that ends the period.
    in_inspection: f64,
}

impl Storage {
    fn inspection(&self) -> f64 {
        self.start + self.length * (1.0 - INSPECTION)
    }

    fn state(&self, problem: &Problem, moment: Moment) -> State {
        let time = (moment.start - self.start + moment.offset).max(0.0);
        let down = self.period.unreliability(problem, time);
        let is_inspected = moment.start >= self.start + self.length * (1.0 - 1.5 * INSPECTION);
        let by_inspection = if is_inspected { self.in_inspection / (self.length * INSPECTION) } else { 0.0 };
        State {
            down,
            up: 1.0 - down,
            flow: (1.0 - down) * (self.period.hazard(problem, time) + by_inspection),
        }
    }
}

/// One service life. What an inspection finds is put right at once.
fn play(storages: &[Storage], problem: &Problem, rng: &mut Generator) -> Outages {
    let mut outages = Outages::new();
    let mut down_since = (rng.random::<f64>() < storages[0].period.dead).then_some(BEFORE);
    for (place, own) in storages.iter().enumerate() {
        let failed_by =
            |time: f64| (own.period.unreliability(problem, time) - own.period.dead) / (1.0 - own.period.dead);
        let level = rng.random::<f64>();
        if down_since.is_none() && level < failed_by(own.length) {
            down_since = Some(own.start + root(|time| failed_by(time) - level, 0.0, own.length));
        }
        let Some(next) = storages.get(place + 1) else { break };
        if down_since.is_none() && rng.random::<f64>() < own.in_inspection {
            down_since = Some(own.inspection());
        }
        let down = 1.0 - (1.0 - own.period.unreliability(problem, own.length)) * (1.0 - own.in_inspection);
        if rng.random::<f64>() * down >= next.period.dead {
            outages.extend(down_since.take().map(|since| [since, next.start]));
        }
    }
    outages.extend(down_since.map(|since| [since, f64::INFINITY]));
    outages
}

pub fn of(problem: Problem, policy: &Policy) -> Curve {
    let mut storages: Vec<Storage> = Vec::new();
    for (start, length, period) in policy.schedule(&problem) {
        let in_inspection = failure_chance(period.inspection_hazard(&problem, length));
        storages.push(Storage { start, length, period, in_inspection });
    }
    storages.last_mut().into_iter().for_each(|last| last.in_inspection = 0.0);
    let jumps = storages.iter().flat_map(|own| [own.start, own.inspection()]).collect();
    let storages = Arc::new(storages);
    let played = storages.clone();
    let process = Process {
        work: 3.0 * storages.len() as f64,
        quickest: f64::INFINITY,
        is_unattended: storages.len() == 1,
        play: Arc::new(move |rng| play(&played, &problem, rng)),
        state: Arc::new(move |moment| {
            let place = storages.partition_point(|own| {
                own.start <= moment.start * (1.0 + 0.01 * INSPECTION / storages.len() as f64 + 1e-14)
            });
            storages[place.saturating_sub(1)].state(&problem, moment)
        }),
    };
    Curve { end: problem.service_life, ..Curve::of_process(process, jumps) }
}
