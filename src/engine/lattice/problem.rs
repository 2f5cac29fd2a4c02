//! A lattice with its lives and costs, and how to go about solving it.

use super::cycle::{Costs, Replace};
use super::evaluator::Evaluator;
use super::exact::Layout;
use super::geometry::Lattice;
use super::simulation::long_run;
use crate::error::{Error, Result};
use crate::life::Life;
use crate::numeric::range::Range;
use crate::search::check_floor;
use crate::text::figures::count;

/// A lattice to be maintained.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Problem {
    /// The units and the failing block.
    pub lattice: Lattice,
    /// The life of one unit.
    pub life: Life,
    /// What maintenance and failure cost.
    pub costs: Costs,
    /// Which units are renewed; at first, the failed ones.
    pub replace: Replace,
    /// A floor for R(T) in [`Self::optimise`]; at first, none.
    pub min_reliability: Option<f64>,
}

impl Problem {
    /// A problem in which failed units are replaced.
    pub fn new(lattice: Lattice, life: Life, costs: Costs) -> Self {
        Self { lattice, life, costs, replace: Replace::Failed, min_reliability: None }
    }

    /// Whether every cycle starts as new.
    pub(crate) fn renews(&self) -> bool {
        self.replace == Replace::All || self.life.constant_rate().is_some()
    }

    pub(crate) fn validate(&self, evaluator: Evaluator) -> Result<()> {
        self.life.validate()?;
        let Costs { failure, unit, preventive } = self.costs;
        Range::NON_NEGATIVE.check_all(&[
            ("cost.failure", failure),
            ("cost.unit", unit),
            ("cost.preventive", preventive),
        ])?;
        check_floor(self.min_reliability)?;
        let ageing =
            format!("with a {} life and replace = \"failed\", survivors keep their age", self.life.name());
        match evaluator {
            Evaluator::Exact | Evaluator::Extrapolated if !self.renews() => Err(Error::at_key(
                "evaluator",
                format!("{ageing} and no exact curve holds; use \"auto\", or replace = \"all\""),
            )),
            _ if !self.renews() && self.lattice.units() > long_run::MAX_UNITS => Err(Error::at_key(
                "size",
                format!(
                    "{ageing}, which is simulated for at most {} units; replace = \"all\" has no such limit",
                    count(long_run::MAX_UNITS)
                ),
            )),
            Evaluator::Exact => Layout::of(&self.lattice).check(),
            _ => Ok(()),
        }
    }
}

/// How figures are obtained.
#[derive(Debug, Clone, Copy)]
pub struct EvaluationSettings {
    pub evaluator: Evaluator,
    pub seed: u64,
    /// A fixed number of simulated lives or cycles, in place of a target precision.
    pub samples: Option<usize>,
}

impl Default for EvaluationSettings {
    fn default() -> Self {
        Self { evaluator: Evaluator::Auto, seed: 1, samples: None }
    }
}
