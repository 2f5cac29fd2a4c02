//! The figures of one policy.

use super::chain::Chain;
use super::integrator::{CycleMeans, Integrator};
use super::problem::{Costs, Problem};
use crate::error::Result;
use crate::search::{Interval, Monitor};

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
    pub(crate) fn of_cycle(&self, units: usize, means: CycleMeans) -> f64 {
        let after_failure = self.unit * units as f64 + self.failure;
        self.unit * means.found()
            + self.inspection * means.reliability()
            + after_failure * means.unreliability()
    }

    pub(crate) fn rate(&self, units: usize, means: CycleMeans) -> f64 {
        self.of_cycle(units, means) / means.length()
    }
}

impl Problem {
    pub(crate) fn cost_rate(&self, units: usize, means: CycleMeans) -> f64 {
        self.costs.rate(units, means) + self.owning * units as f64
    }
    /// In even steps, which keep the relative precision of both tails.
    pub(crate) fn assess(&self, units: usize, interval: Interval, monitor: &dyn Monitor) -> Result<Policy> {
        let chain = Chain::new(self, units);
        let time = interval.time();
        let top = chain.start_of(units);
        let stages = (units - self.required + 1) as f64;
        let mttf = chain.mean_times()[top];
        let slowest_failures = chain.slowest_rate() * time;
        let mut means = CycleMeans::at_failure(mttf);
        // Later than this, the reliability underflows.
        if slowest_failures < 3.0 * stages + 1000.0 {
            let steps = (stages / 3.0).max(slowest_failures / 2.0).max(24.0).ceil();
            let mut integrator = Integrator::new(&chain);
            (0..steps as usize).try_for_each(|_| integrator.step(time / steps, monitor))?;
            means = integrator.trajectory(top).end();
        }
        let chance = |value: f64| value.clamp(0.0, 1.0);
        let reliability = chance(means.reliability());
        let unreliability = chance(means.unreliability());
        let (reliability, unreliability) = if reliability < 0.5 {
            (reliability, 1.0 - reliability)
        } else {
            (1.0 - unreliability, unreliability)
        };
        let cost_rate = self.cost_rate(units, means);
        Ok(Policy {
            units,
            interval,
            cost_rate,
            reliability,
            unreliability,
            cycle_length: means.length(),
            mttf,
        })
    }
}
