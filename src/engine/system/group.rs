//! A component as the failure modes of its units, and of the one more that their common cause makes.

use std::sync::Arc;

use super::hazards::{self, Detection, Hazard, Unit};
use super::mode::Mode;
use super::problem::{Component, Model, UNITS};
use super::renewal::Renewal;

use super::state::{Moment, State};
use crate::numeric::accuracy::Accuracy;

#[derive(Debug, Clone)]
pub struct Group {
    pub units: usize,
    pub required: usize,
    /// So many of it stand in series.
    pub count: usize,
    /// One unit's modes, in series; where tests are staggered, each unit's.
    pub own: Vec<Vec<Mode>>,
    pub shared: Vec<Mode>,
    counts_revealed: bool,
}

fn modes(component: &Component, unit: Unit, mission: f64) -> Vec<Mode> {
    let [share, _] = unit.shares(component);
    let life = match &component.model {
        Model::Fixed(chance) => return Vec::from_iter((share > 0.0).then_some(Mode::Fixed(share * chance))),
        Model::Curve(curve) => {
            return Vec::from_iter((share > 0.0).then(|| Mode::Curve(curve.clone(), share)));
        }
        Model::Life(life) => *life,
    };
    let repair = component.repair_time.unwrap_or(0.0);
    let mode = |Hazard { life, detection }: Hazard| match (detection, life.rate()) {
        (Detection::AtOnce(_), Some(rate)) => {
            Mode::Repaired { rate, repair, failed_at_start: component.failed_at_start }
        }
        (Detection::AtOnce(schedule), None) => {
            let span = schedule.map_or(mission, |own| own.first.max(own.interval).min(mission));
            Mode::Renewed(Arc::new(Renewal::new(life, repair, span)), schedule)
        }
        (Detection::AtTest(schedule), _) => Mode::hidden(life, schedule, repair, mission),
        (Detection::Never, _) => Mode::Ageing(life),
    };
    hazards::of(component, life, unit).map(mode).collect()
}

impl Group {
    pub fn of(component: &Component, mission: f64) -> Self {
        let turns = if component.test.is_some_and(|test| test.stagger) { component.units } else { 1 };
        Self {
            units: component.units,
            required: component.required,
            count: component.count,
            own: (0..turns).map(|turn| modes(component, Unit::Own(turn), mission)).collect(),
            shared: modes(component, Unit::Shared, mission),
            counts_revealed: true,
        }
    }

    /// As the PFH has it: a revealed failure trips the plant, and so is no dangerous one.
    pub fn for_pfh(self) -> Self {
        Self { counts_revealed: false, ..self }
    }

    fn in_series(&self, modes: &[Mode], moment: Moment) -> State {
        modes.iter().fold(State::WORKING, |state, mode| {
            let own = mode.at(moment);
            let counts = self.counts_revealed || !matches!(mode, Mode::Repaired { .. } | Mode::Renewed(..));
            state.and(if counts { own } else { State { flow: 0.0, ..own } })
        })
    }

    /// For each number of units, the chance that the group works with just so many.
    pub fn working(&self, moment: Moment) -> Vec<f64> {
        let mut chances = vec![0.0; self.units + 1];
        chances[0] = self.in_series(&self.shared, moment).up;
        for modes in self.own.iter().cycle().take(self.units) {
            let unit = self.in_series(modes, moment);
            (1..=self.units)
                .rev()
                .for_each(|up| chances[up] = chances[up] * unit.down + chances[up - 1] * unit.up);
            chances[0] *= unit.down;
        }
        chances[..self.required].fill(0.0);
        chances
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
        let one = self.one_at(moment);
        if self.count == 1 {
            return one;
        }
        let count = self.count as f64;
        let ln_up = if one.down < 0.5 { (-one.down).ln_1p() } else { one.up.ln() };
        State {
            down: -(count * ln_up).exp_m1(),
            up: (count * ln_up).exp(),
            flow: count * one.flow * ((count - 1.0) * ln_up).exp(),
        }
    }

    fn one_at(&self, moment: Moment) -> State {
        let in_series = |modes: &[Mode]| self.in_series(modes, moment);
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
