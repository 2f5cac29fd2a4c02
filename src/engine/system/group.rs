//! A component as the failure modes of its units, and of the one more that their common cause makes.

use std::sync::Arc;

use super::mode::{Mode, Schedule};
use super::problem::{Component, Model, UNITS};
use super::renewal::Renewal;
use super::share::Share;
use super::state::{Moment, State};
use crate::numeric::accuracy::Accuracy;

#[derive(Debug, Clone)]
pub struct Group {
    pub units: usize,
    pub required: usize,
    /// One unit's modes, in series; where tests are staggered, each unit's.
    pub own: Vec<Vec<Mode>>,
    pub shared: Vec<Mode>,
}

/// `shares` are those of the hazard and of its revealed part that go to this unit.
fn modes(
    component: &Component,
    [share, revealed_share]: [f64; 2],
    schedule: Option<Schedule>,
    mission: f64,
) -> Vec<Mode> {
    let life = match &component.model {
        Model::Fixed(chance) => return Vec::from_iter((share > 0.0).then_some(Mode::Fixed(share * chance))),
        Model::Curve(curve) => {
            return Vec::from_iter((share > 0.0).then(|| Mode::Curve(curve.clone(), share)));
        }
        Model::Life(life) => *life,
    };
    let repair = component.repair_time.unwrap_or(0.0);
    let revealed = if schedule.is_none() && component.repair_time.is_some() && component.diagnostics == 0.0 {
        1.0
    } else {
        component.diagnostics
    };
    let coverage = component.test.map_or(0.0, |test| test.coverage);
    let part = |share: f64| (share > 0.0).then_some(Share { life, share });
    let at_once = part(revealed * revealed_share).map(|life| match life.rate() {
        Some(rate) => Mode::Repaired { rate, repair, failed_at_start: component.failed_at_start },
        None => Mode::Renewed(
            Arc::new(Renewal::new(
                life,
                repair,
                schedule.map_or(mission, |own| own.first.max(own.interval).min(mission)),
            )),
            schedule,
        ),
    });
    let hidden = part((1.0 - revealed) * coverage * share)
        .zip(schedule)
        .map(|(life, schedule)| Mode::hidden(life, schedule, repair, mission));
    [at_once, hidden, part((1.0 - revealed) * (1.0 - coverage) * share).map(Mode::Ageing)]
        .into_iter()
        .flatten()
        .collect()
}

impl Group {
    pub fn of(component: &Component, mission: f64) -> Self {
        let units = component.units;
        let test = component.test;
        let common = if units == 1 {
            [0.0; 2]
        } else {
            [component.common_cause, component.common_cause_revealed.unwrap_or(component.common_cause)]
        };
        let turns = if test.is_some_and(|test| test.stagger) { units } else { 1 };
        let schedule = |turn: usize, parts: usize| {
            test.map(|test| {
                let first = if test.stagger {
                    test.interval * turn as f64 / turns as f64
                } else {
                    test.first.unwrap_or(test.interval)
                };
                Schedule { first, interval: test.interval / parts as f64 }
            })
        };
        Self {
            units,
            required: component.required,
            own: (1..=turns)
                .map(|turn| modes(component, common.map(|share| 1.0 - share), schedule(turn, 1), mission))
                .collect(),
            shared: modes(component, common, schedule(1, turns), mission),
        }
    }

    pub fn modes(&self) -> impl Iterator<Item = &Mode> {
        self.own.iter().flatten().chain(&self.shared)
    }

    pub fn accuracy(&self) -> Accuracy {
        let own = |mode: &Mode| match mode {
            Mode::Renewed(renewal, _) => Accuracy::Extrapolated(renewal.error),
            Mode::Curve(curve, _) => curve.accuracy,
            _ => Accuracy::Exact,
        };
        self.modes().map(own).fold(Accuracy::Exact, Accuracy::and)
    }

    pub fn at(&self, moment: Moment) -> State {
        let in_series =
            |modes: &[Mode]| modes.iter().fold(State::WORKING, |state, mode| state.and(mode.at(moment)));
        let mut unit = in_series(&self.own[0]);
        if self.units == 1 {
            return unit;
        }
        // For each number of failed units that is borne: its chance, and the flow from it to the next.
        let mut counts = arrayvec::ArrayVec::<[f64; 2], { UNITS.1 }>::from_iter(
            (0..=self.units - self.required).map(|failed| [f64::from(failed == 0), 0.0]),
        );
        let spare = counts.len() - 1;
        let mut down = 0.0;
        for place in 0..self.units {
            unit = self.own.get(place).filter(|_| place > 0).map_or(unit, |modes| in_series(modes));
            down += counts[spare][0] * unit.down;
            for failed in (0..=spare).rev() {
                let [chance, flow] = counts[failed];
                let [fewer, before] = failed.checked_sub(1).map_or([0.0; 2], |fewer| counts[fewer]);
                counts[failed] = [
                    chance * unit.up + fewer * unit.down,
                    flow * unit.up + before * unit.down + chance * unit.flow,
                ];
            }
        }
        State { down, up: counts.iter().map(|[chance, _]| chance).sum(), flow: counts[spare][1] }
            .and(in_series(&self.shared))
    }
}
