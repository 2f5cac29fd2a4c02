//! How a unit's hazard is shared among its failure modes, and when each is tested.

use super::mode::Schedule;
use super::problem::Component;
use super::share::Share;
use crate::life::Life;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Unit {
    /// One of the like units, from 0.
    Own(usize),
    /// The one more that their common cause makes.
    Shared,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Detection {
    /// With the tests that renew a life that wears.
    AtOnce(Option<Schedule>),
    AtTest(Schedule),
    Never,
}

#[derive(Debug, Clone, Copy)]
pub struct Hazard {
    pub life: Share,
    pub detection: Detection,
}

impl Unit {
    /// Its shares of the hazard, and of the revealed part of that.
    pub fn shares(self, component: &Component) -> [f64; 2] {
        let common = if component.units == 1 {
            [0.0; 2]
        } else {
            [component.common_cause, component.common_cause_revealed.unwrap_or(component.common_cause)]
        };
        if self == Self::Shared { common } else { common.map(|share| 1.0 - share) }
    }

    /// Under staggered tests, the shared unit is tested with each of the others.
    pub fn schedule(self, component: &Component, interval: f64, first: Option<f64>) -> Schedule {
        let units = component.units as f64;
        match self {
            _ if component.test.is_none_or(|test| !test.stagger) => {
                Schedule { first: first.unwrap_or(interval), interval }
            }
            Self::Own(place) => Schedule { first: interval * (place + 1) as f64 / units, interval },
            Self::Shared => Schedule { first: interval / units, interval: interval / units },
        }
    }
}

pub fn of(component: &Component, life: Life, unit: Unit) -> impl Iterator<Item = Hazard> + use<> {
    let [share, revealed_share] = unit.shares(component);
    let test = component.test;
    let shows_all = test.is_none() && component.repair_time.is_some() && component.diagnostics == 0.0;
    let revealed = if shows_all { 1.0 } else { component.diagnostics };
    let hidden = (1.0 - revealed) * share;
    let full = test.map(|test| unit.schedule(component, test.interval, test.first));
    let partial = test
        .and_then(|test| test.partial_interval())
        .map(|interval| unit.schedule(component, interval, None));
    let [by_full, by_partial] = test.map_or([0.0; 2], |test| test.coverages());
    let modes = [
        (revealed * revealed_share, Some(Detection::AtOnce(full))),
        (hidden * by_full, full.map(Detection::AtTest)),
        (hidden * by_partial, partial.map(Detection::AtTest)),
        (hidden * (1.0 - test.map_or(0.0, |test| test.coverage)), Some(Detection::Never)),
    ];
    modes.into_iter().filter(|(share, _)| *share > 0.0).filter_map(move |(share, detection)| {
        Some(Hazard { life: Share { life, share }, detection: detection? })
    })
}
