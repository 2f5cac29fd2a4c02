//! A device with its service life, goal and costs.

use super::device::Device;
use crate::error::{Error, Result};
use crate::numeric::range::{Counts, Range};
use crate::search::{Interval, check_floor};
use crate::text::figures::{count, literal};

pub(crate) const SEARCHED_INSPECTIONS: Counts = Counts(1, 10_000);
pub(crate) const INSPECTIONS: Counts = Counts(1, 1_000_000);

/// What keeping a device costs.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Costs {
    /// c1, for each inspection.
    pub inspection: f64,
    /// c2, for each hour that the device would not work.
    pub downtime: f64,
    /// c3, for each repair.
    pub repair: f64,
    /// c4, for each overhaul.
    pub overhaul: f64,
}

impl Costs {
    pub(crate) fn total(&self) -> f64 {
        self.inspection + self.downtime + self.repair + self.overhaul
    }
}

/// A stored device to be inspected.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Problem {
    /// What ages it, and how well its failures are found.
    pub device: Device,
    /// How long it is kept.
    pub service_life: f64,
    /// It is overhauled when an inspection leaves its reliability at or below this.
    pub goal: f64,
    /// What keeping it costs.
    pub costs: Costs,
    /// The most inspections that a search tries; at first, 1,000.
    pub max_inspections: usize,
    /// A floor for the lowest reliability in a search; at first, none.
    pub min_reliability: Option<f64>,
}

impl Problem {
    /// A problem without a floor on reliability.
    pub fn new(device: Device, service_life: f64, goal: f64, costs: Costs) -> Self {
        Self { device, service_life, goal, costs, max_inspections: 1000, min_reliability: None }
    }

    /// Inspections fall strictly before the end of service; one that rounding puts a hair before it does not count.
    pub(crate) fn inspections(&self, interval: f64) -> usize {
        ((self.service_life * (1.0 - 1e-12) / interval).ceil() as usize).saturating_sub(1)
    }

    pub(crate) fn validate(&self) -> Result<()> {
        self.device.validate()?;
        Range::POSITIVE.check("service_life", self.service_life)?;
        Range::OPEN_PROBABILITY.check("goal", self.goal)?;
        let Costs { inspection, downtime, repair, overhaul } = self.costs;
        Range::NON_NEGATIVE.check_all(&[
            ("cost.inspection", inspection),
            ("cost.downtime", downtime),
            ("cost.repair", repair),
            ("cost.overhaul", overhaul),
        ])?;
        check_floor(self.min_reliability)?;
        SEARCHED_INSPECTIONS.check("search.max_inspections", self.max_inspections)
    }

    pub(crate) fn validate_interval(&self, interval: Interval) -> Result<()> {
        interval.validate()?;
        if self.inspections(interval.time()) <= INSPECTIONS.1 {
            return Ok(());
        }
        let shortest = literal(self.service_life / INSPECTIONS.1 as f64);
        Err(Error::at_key(
            "at.interval",
            format!(
                "this makes more than {} inspections; it must be at least {shortest}",
                count(INSPECTIONS.1)
            ),
        ))
    }
}
