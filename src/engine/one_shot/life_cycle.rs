//! The true mean cost of a whole service life, in which a missed failure stays until an overhaul.

use super::problem::{Costs, Problem};
use crate::numeric::probability::failure_chance;
use crate::numeric::quadrature::{Cumulative, gauss};
use crate::search::Interval;

/// An interval with its exact life-cycle figures.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Policy {
    /// The time between inspections.
    pub interval: Interval,
    /// The inspections in the service life.
    pub inspections: usize,
    /// An overhaul follows every so many inspections, if the goal is ever reached.
    pub overhaul_every: Option<usize>,
    /// The overhauls in the service life.
    pub overhauls: usize,
    /// The mean number of repairs.
    pub repairs: f64,
    /// The mean cost per hour of service.
    pub cost_rate: f64,
    /// The mean chance that the device works.
    pub availability: f64,
    /// The least such chance, at the end of a storage period.
    pub lowest_reliability: f64,
    pub(crate) unavailability: f64,
    pub(crate) highest_unreliability: f64,
    /// The cost rate by cause.
    pub(crate) breakdown: Costs,
}

/// The start of a storage period.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Period {
    age: f64,
    /// 1 − Aᵢ.
    pub dead: f64,
}

impl Period {
    pub fn new(age: f64, dead: f64) -> Self {
        Self { age, dead }
    }
    /// The chance that the device does not work this long into the period.
    pub fn unreliability(self, problem: &Problem, time: f64) -> f64 {
        self.dead
            + (1.0 - self.dead)
                * failure_chance(problem.device.wear(self.age, problem.device.storage_rate * time))
    }

    /// The failure rate of a working device this long into the period.
    pub fn hazard(self, problem: &Problem, time: f64) -> f64 {
        let device = &problem.device;
        let hazard = device.shape
            * device.storage_rate
            * (self.age + device.storage_rate * time).powf(device.shape - 1.0);
        if hazard.is_finite() { hazard } else { 0.0 }
    }

    /// The cumulative hazard of the inspection that ends a period of this length.
    pub fn inspection_hazard(self, problem: &Problem, length: f64) -> f64 {
        let device = &problem.device;
        let stored = device.storage_rate * length;
        device.wear(self.age + stored, device.period_ageing(length) - stored) + device.switching_hazard()
    }

    pub fn hours_failed(self, problem: &Problem, length: f64) -> f64 {
        let device = &problem.device;
        let unreliability = |time: f64| self.unreliability(problem, time);
        let ageing = device.storage_rate * length;
        // One rule is exact to rounding where the period changes the age and the survival little.
        if ageing * device.shape.max(2.0) <= self.age && device.wear(self.age, ageing) <= 1.0 {
            gauss(&unreliability, 0.0, length)
        } else {
            // The knots go down to where the device can still work, however early in the period that is.
            let earlier = |&time: &f64| {
                (device.wear(self.age, device.storage_rate * time) > 30.0).then_some(0.01 * time)
            };
            let mut knots: Vec<f64> = [length, 0.1 * length]
                .into_iter()
                .chain(std::iter::successors(Some(1e-3 * length), earlier).take(8))
                .chain([0.0])
                .collect();
            knots.reverse();
            Cumulative::new(&unreliability, &knots).total()
        }
    }
}

/// The periods that follow delivery or an overhaul, if no other overhaul came.
pub(crate) fn periods(problem: &Problem, interval: f64) -> impl Iterator<Item = Period> {
    let device = problem.device;
    (0..).scan(device.dead_on_arrival(), move |dead, done| {
        if done > 0 {
            *dead += (1.0 - *dead) * device.missed_failure(done, interval);
        }
        Some(Period { age: device.age(done, interval), dead: *dead })
    })
}

/// The first of so many inspections that leaves the reliability at or below the goal.
pub(crate) fn overhaul_every(problem: &Problem, interval: f64, inspections: usize) -> Option<usize> {
    periods(problem, interval)
        .skip(1)
        .take(inspections)
        .position(|period| period.dead >= 1.0 - problem.goal)
        .map(|place| place + 1)
}

impl Policy {
    pub(crate) fn of(problem: &Problem, interval: f64) -> Self {
        let life = problem.service_life;
        let inspections = problem.inspections(interval);
        let interval = interval.min(life);
        let overhaul_every = overhaul_every(problem, interval, inspections);
        // The periods between overhauls repeat, so each is worked out once.
        let cycle = overhaul_every.unwrap_or(inspections + 1);
        let overhauls = inspections / cycle;
        let left_over = inspections % cycle;
        let mut hours_failed = 0.0;
        let mut repairs = 0.0;
        let mut highest_unreliability = 0.0f64;
        for (place, period) in periods(problem, interval).take(cycle).enumerate() {
            let mut store = |times: f64, length: f64| {
                hours_failed += times * period.hours_failed(problem, length);
                highest_unreliability = highest_unreliability.max(period.unreliability(problem, length));
            };
            let times = (overhauls + usize::from(place < left_over)) as f64;
            if times > 0.0 {
                store(times, interval);
                repairs += times
                    * (1.0 - period.dead)
                    * problem.device.periodic_detection
                    * problem.device.period_failure(place + 1, interval);
            }
            if place == left_over {
                store(1.0, life - inspections as f64 * interval);
            }
        }
        let costs = problem.costs;
        let unavailability = hours_failed / life;
        let breakdown = Costs {
            inspection: costs.inspection * inspections as f64 / life,
            downtime: costs.downtime * unavailability,
            repair: costs.repair * repairs / life,
            overhaul: costs.overhaul * overhauls as f64 / life,
        };
        Self {
            interval: if inspections == 0 { Interval::Never } else { Interval::Every(interval) },
            inspections,
            overhaul_every,
            overhauls,
            repairs,
            cost_rate: breakdown.total(),
            availability: 1.0 - unavailability,
            lowest_reliability: 1.0 - highest_unreliability,
            unavailability,
            highest_unreliability,
            breakdown,
        }
    }

    /// Each storage period of the service life: its start, its length and its state.
    pub(crate) fn schedule(&self, problem: &Problem) -> impl Iterator<Item = (f64, f64, Period)> + use<> {
        let life = problem.service_life;
        let interval = self.interval.time().min(problem.service_life);
        let cycle: Vec<Period> =
            periods(problem, interval).take(self.overhaul_every.unwrap_or(self.inspections + 1)).collect();
        (0..=self.inspections).map(move |done| {
            (done as f64 * interval, interval.min(life - done as f64 * interval), cycle[done % cycle.len()])
        })
    }
}
