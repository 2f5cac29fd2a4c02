//! A load-sharing group.

use super::law::Law;
use crate::error::{Error, Result};
use crate::numeric::range::{Counts, Range};
use crate::search::check_floor;

pub(crate) const UNITS: Counts = Counts(1, 5000);
/// Each distinct unit doubles the states.
pub(crate) const MAX_DISTINCT: usize = 16;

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
    /// What each unit costs to own, per unit of time; at first, 0.
    pub owning: f64,
    /// How many must work; at first, 1.
    pub required: usize,
    /// The most identical units that [`Self::optimise`] tries; at first, 50.
    pub max_units: usize,
    /// A floor for R(T) in [`Self::optimise`]; at first, none.
    pub min_reliability: Option<f64>,
}

impl Problem {
    /// A parallel group: one working unit is enough.
    pub fn new(load: f64, units: Units, costs: Costs) -> Self {
        Self { load, units, costs, owning: 0.0, required: 1, max_units: 50, min_reliability: None }
    }

    pub(crate) fn law(&self, unit: usize) -> Law {
        match &self.units {
            Units::Identical(law) => *law,
            Units::Distinct(laws) => laws[unit],
        }
    }

    /// The number of units, where it is not open to choice.
    pub(crate) fn fixed_units(&self) -> Option<usize> {
        if let Units::Distinct(laws) = &self.units { Some(laws.len()) } else { None }
    }

    pub(crate) fn validate(&self) -> Result<()> {
        Range::POSITIVE.check("load", self.load)?;
        let Costs { unit, failure, inspection } = self.costs;
        Range::NON_NEGATIVE.check_all(&[
            ("cost.unit", unit),
            ("cost.failure", failure),
            ("cost.inspection", inspection),
            ("cost.owning", self.owning),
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

    pub(crate) fn validate_units(&self, units: usize) -> Result<()> {
        self.fixed_units()
            .map_or(Counts(self.required, UNITS.1), |fixed| Counts(fixed, fixed))
            .check("at.units", units)
    }

    pub(crate) fn validate_search(&self) -> Result<()> {
        if self.fixed_units().is_some() {
            Ok(())
        } else {
            Counts(self.required, UNITS.1).check("search.max_units", self.max_units)
        }
    }
}
