//! One way in which one unit fails, through time.

use std::sync::Arc;

use super::curve::Curve;
use super::renewal::Renewal;
use super::share::{FirstRepair, Share};
use super::state::{Moment, State};
use crate::numeric::probability::{cumulative_hazard_of, failure_chance};

/// Tests this close, as a share of their time, fall together.
pub const TOGETHER: f64 = 1e-12;

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Schedule {
    pub first: f64,
    pub interval: f64,
}

impl Schedule {
    pub fn times(self, end: f64) -> impl Iterator<Item = f64> {
        (0..)
            .map(move |done| self.first + self.interval * f64::from(done))
            .take_while(move |time| *time < end)
    }

    /// The tests so far, and the time since the last or since the start.
    fn since(self, Moment { start, offset }: Moment) -> (usize, f64) {
        let tests = (((start * (1.0 + 4.0 * TOGETHER) - self.first) / self.interval).floor() + 1.0).max(0.0);
        let last = if tests > 0.0 { self.first + (tests - 1.0) * self.interval } else { 0.0 };
        (tests as usize, offset + if start - last > 4.0 * TOGETHER * start { start - last } else { 0.0 })
    }
}

#[derive(Debug, Clone)]
pub enum Mode {
    Fixed(f64),
    /// Never found.
    Ageing(Share),
    /// A constant rate, found at once.
    Repaired {
        rate: f64,
        repair: f64,
        failed_at_start: f64,
    },
    /// A life that wears, found at once, and renewed at any test too.
    Renewed(Arc<Renewal>, Option<Schedule>),
    /// Up, then hidden, then in repair from a test on. `after` has the chances of up and of in repair after each test.
    Hidden {
        unit: FirstRepair,
        schedule: Schedule,
        after: Vec<[f64; 2]>,
    },
    /// With its share of the curve's cumulative hazard.
    Curve(Curve, f64),
}

/// A while after a test that left the unit up or in repair.
fn hidden(unit: &FirstRepair, [up, in_repair]: [f64; 2], age: f64) -> State {
    let FirstRepair { life, repair, .. } = *unit;
    let new = State::ageing(life.hazard_by(age), life.share * life.life.hazard(age));
    if in_repair == 0.0 {
        return new;
    }
    // A repair and then a life are as long as a life and then a repair.
    let still = (-age / repair).exp();
    let between = unit.at(age);
    let failed_again = (new.down - between).max(0.0);
    let back = life
        .rate()
        .map_or((failure_chance(age / repair) - failed_again).max(0.0), |rate| between / (repair * rate));
    State {
        down: up * new.down + in_repair * (still + failed_again),
        up: up * new.up + in_repair * back,
        flow: up * new.flow + in_repair * between / repair,
    }
}

fn on_curve(curve: &Curve, share: f64, moment: Moment) -> State {
    if let Some(process) = &curve.process {
        let own = (process.state)(moment);
        return if share == 1.0 {
            own
        } else {
            State::ageing(share * cumulative_hazard_of(own.down.min(1.0)), share * own.flow / own.up)
        };
    }
    let (renewals, age) = curve
        .period
        .map_or((0, moment.time()), |period| Schedule { first: period, interval: period }.since(moment));
    let jump = curve.jumps
        [..curve.jumps.partition_point(|jump| *jump <= moment.start * (1.0 + 4.0 * TOGETHER))]
        .last()
        .copied()
        .unwrap_or(0.0);
    let next = curve
        .jumps
        .get(curve.jumps.partition_point(|other| *other <= jump))
        .copied()
        .unwrap_or(f64::INFINITY);
    let age = age.max(jump * (1.0 + 1e-9)).min(next);
    // The slope from behind, to second order, so that no jump lies between its points.
    let near = age.max(jump * (1.0 + 1e-4)).min(next);
    let step = 1e-4 * (near - jump);
    let [here, back, further] = [0.0, 1.0, 2.0].map(|steps| (curve.hazard)(near - steps * step));
    let earlier =
        curve.period.filter(|_| renewals > 0).map_or(0.0, |period| renewals as f64 * (curve.hazard)(period));
    let own = if near == age { here } else { (curve.hazard)(age) };
    State::ageing(
        share * (earlier + own),
        share * ((3.0 * (here - back) - (back - further)) / (2.0 * step)).max(0.0),
    )
}

impl Mode {
    pub fn hidden(life: Share, schedule: Schedule, repair: f64, mission: f64) -> Self {
        let unit = FirstRepair::new(life, repair, schedule.interval.min(mission));
        let mut after = vec![[1.0, 0.0]];
        for (done, _) in schedule.times(mission * (1.0 + 1e-9)).enumerate() {
            let before =
                hidden(&unit, after[done], if done == 0 { schedule.first } else { schedule.interval });
            after.push(if repair > 0.0 { [before.up, before.down] } else { [1.0, 0.0] });
        }
        Self::Hidden { unit, schedule, after }
    }

    pub fn at(&self, moment: Moment) -> State {
        match self {
            Self::Fixed(chance) => State::fixed(*chance),
            Self::Ageing(life) => {
                State::ageing(life.hazard_by(moment.time()), life.share * life.life.hazard(moment.time()))
            }
            Self::Repaired { rate, repair: 0.0, .. } => State { flow: *rate, ..State::WORKING },
            Self::Repaired { rate, repair, failed_at_start } => {
                let ratio = rate * repair;
                let settling = (rate + 1.0 / repair) * moment.time();
                let settled = failure_chance(settling) / (1.0 + ratio);
                let fresh = (-settling).exp();
                let up = settled + fresh * (1.0 - failed_at_start);
                State { down: settled * ratio + fresh * failed_at_start, up, flow: rate * up }
            }
            Self::Renewed(renewal, schedule) => {
                let [down, flow] =
                    renewal.at(schedule.map_or(moment.time(), |schedule| schedule.since(moment).1));
                State { down, up: 1.0 - down, flow }
            }
            Self::Hidden { unit, schedule, after } => {
                let (tests, age) = schedule.since(moment);
                hidden(unit, after[tests.min(after.len() - 1)], age)
            }
            Self::Curve(curve, share) => on_curve(curve, *share, moment),
        }
    }

    /// The times at which it is not smooth.
    pub fn jumps(&self, end: f64) -> Vec<f64> {
        let onset = |life: &Share| {
            if let crate::life::Life::Weibull { location, .. } = life.life { location } else { 0.0 }
        };
        match self {
            Self::Ageing(life) => vec![onset(life)],
            Self::Hidden { unit, schedule, .. } => [0.0]
                .into_iter()
                .chain(schedule.times(end))
                .flat_map(|test| [test, test + onset(&unit.life)])
                .collect(),
            Self::Renewed(_, Some(schedule)) => schedule.times(end).collect(),
            Self::Curve(curve, _) => curve
                .period
                .into_iter()
                .flat_map(|period| Schedule { first: period, interval: period }.times(end))
                .chain(curve.jumps.iter().copied())
                .collect(),
            _ => Vec::new(),
        }
    }

    /// The shortest time in which it changes much.
    pub fn quickest(&self) -> f64 {
        match self {
            Self::Repaired { rate, repair, .. } if *repair > 0.0 => 1.0 / (rate + 1.0 / repair),
            Self::Ageing(life) | Self::Hidden { unit: FirstRepair { life, repair: 0.0, .. }, .. } => {
                life.age_at(1.0)
            }
            Self::Hidden { unit, .. } => unit.repair.min(unit.life.age_at(1.0)),
            Self::Renewed(renewal, _) => renewal.quickest(),
            Self::Curve(Curve { process: Some(process), .. }, _) => process.quickest,
            _ => f64::INFINITY,
        }
    }
}
