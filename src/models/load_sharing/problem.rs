//! A load-sharing group, and the figures of one policy for it.

use super::chain::Chain;
use super::law::Law;
use super::march::{Expected, March};
use super::search::search;
use crate::numeric::range::{Counts, Range};
use crate::search::{Interval, Monitor, Silent};
use crate::study::common::check_floor;
use crate::{Error, Result};

pub(super) const UNITS: Counts = Counts(1, 5000);
/// Each distinct unit doubles the states.
pub(super) const MAX_DISTINCT: usize = 16;

/// The units that share the load.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum Units {
    /// Any number of one kind.
    Identical(Law),
    /// Exactly these, up to 16.
    Distinct(Vec<Law>),
}

/// What inspection and failure cost.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Costs {
    /// C1, paid for each unit replaced.
    pub unit: f64,
    /// C2, paid each time the system fails.
    pub failure: f64,
    /// C3, paid for each inspection.
    pub inspection: f64,
}

/// A group of units whose working members share a load equally.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Problem {
    /// The total load.
    pub load: f64,
    /// The units and their laws.
    pub units: Units,
    /// What inspection and failure cost.
    pub costs: Costs,
    /// How many must work; at first, 1.
    pub required: usize,
    /// The most identical units that [`Self::optimise`] tries; at first, 50.
    pub max_units: usize,
    /// A floor for R(T) in [`Self::optimise`]; at first, none.
    pub min_reliability: Option<f64>,
}

/// A number of units and an interval, with their exact figures.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Policy {
    /// The number of units.
    pub units: usize,
    /// The time from a renewal to the inspection.
    pub interval: Interval,
    /// The mean cost per unit of time.
    pub cost_rate: f64,
    /// The chance that a cycle reaches the inspection.
    pub reliability: f64,
    /// The chance that it does not, with full relative precision.
    pub unreliability: f64,
    /// The mean length of a cycle.
    pub cycle_length: f64,
    /// The mean time to failure without inspection.
    pub mttf: f64,
}

impl Costs {
    /// The mean cost of a cycle. It is linear in the expectations, so it serves their slopes too.
    pub(super) fn of_cycle(&self, units: usize, expected: Expected) -> f64 {
        let after_failure = self.unit * units as f64 + self.failure;
        self.unit * expected.found()
            + self.inspection * expected.reliability()
            + after_failure * expected.unreliability()
    }

    pub(super) fn rate(&self, units: usize, expected: Expected) -> f64 {
        self.of_cycle(units, expected) / expected.length()
    }
}

impl Problem {
    /// A parallel group: one working unit is enough.
    pub fn new(load: f64, units: Units, costs: Costs) -> Self {
        Self { load, units, costs, required: 1, max_units: 50, min_reliability: None }
    }

    /// The figures of one policy.
    ///
    /// # Errors
    /// A value out of range, or a number of units that the group cannot have.
    pub fn evaluate(&self, units: usize, interval: Interval) -> Result<Policy> {
        self.validate().and(self.validate_units(units)).and(interval.validate())?;
        self.assess(units, interval, &Silent)
    }

    /// The cheapest number of units and interval together, "never" included.
    ///
    /// # Errors
    /// A value out of range, or fewer units allowed than required.
    pub fn optimise(&self) -> Result<Policy> {
        self.validate().and(self.validate_search())?;
        Ok(search(self, &Silent, |_| ())?.best)
    }

    pub(super) fn law(&self, unit: usize) -> Law {
        match &self.units {
            Units::Identical(law) => *law,
            Units::Distinct(laws) => laws[unit],
        }
    }

    /// The number of units, where it is not open to choice.
    pub(super) fn fixed_units(&self) -> Option<usize> {
        if let Units::Distinct(laws) = &self.units { Some(laws.len()) } else { None }
    }

    pub(super) fn validate(&self) -> Result<()> {
        Range::POSITIVE.check("load", self.load)?;
        let Costs { unit, failure, inspection } = self.costs;
        Range::NON_NEGATIVE.check_all(&[
            ("cost.unit", unit),
            ("cost.failure", failure),
            ("cost.inspection", inspection),
        ])?;
        check_floor(self.min_reliability)?;
        match &self.units {
            Units::Identical(law) => law.validate().and(UNITS.check("required", self.required)),
            Units::Distinct(laws) if laws.len() > MAX_DISTINCT => {
                let cause = format!("there are {} distinct units; the limit is {MAX_DISTINCT}", laws.len());
                Err(Error::at_key("unit", format!("{cause}, or {} identical ones under [law]", UNITS.1)))
            }
            Units::Distinct(laws) => laws
                .iter()
                .try_for_each(|law| law.validate())
                .and(Counts(1, laws.len()).check("required", self.required)),
        }
    }

    pub(super) fn validate_units(&self, units: usize) -> Result<()> {
        self.fixed_units()
            .map_or(Counts(self.required, UNITS.1), |fixed| Counts(fixed, fixed))
            .check("at.units", units)
    }

    pub(super) fn validate_search(&self) -> Result<()> {
        if self.fixed_units().is_some() {
            Ok(())
        } else {
            Counts(self.required, UNITS.1).check("search.max_units", self.max_units)
        }
    }

    /// In even steps, which keep the relative precision of both tails.
    pub(super) fn assess(&self, units: usize, interval: Interval, monitor: &dyn Monitor) -> Result<Policy> {
        let (chain, time) = (Chain::new(self, units), interval.time());
        let (top, stages) = (chain.start_of(units), (units - self.required + 1) as f64);
        let mttf = chain.mean_times()[top];
        let slowest_failures = chain.slowest_rate() * time;
        let mut expected = Expected::at_failure(mttf);
        // Later than this, the reliability underflows.
        if slowest_failures < 3.0 * stages + 1000.0 {
            let steps = (stages / 3.0).max(slowest_failures / 2.0).max(24.0).ceil();
            let mut march = March::new(&chain);
            (0..steps as usize).try_for_each(|_| march.step(time / steps, monitor))?;
            expected = march.path(top).end();
        }
        let chance = |value: f64| value.clamp(0.0, 1.0);
        let (reliability, unreliability) = (chance(expected.reliability()), chance(expected.unreliability()));
        let (reliability, unreliability) = if reliability < 0.5 {
            (reliability, 1.0 - reliability)
        } else {
            (1.0 - unreliability, unreliability)
        };
        let cost_rate = self.costs.rate(units, expected);
        Ok(Policy {
            units,
            interval,
            cost_rate,
            reliability,
            unreliability,
            cycle_length: expected.length(),
            mttf,
        })
    }
}
