//! A block's rates at the user's interval, and what would meet a target.

use super::fields::Plan;
use crate::engine::failure_rates::Measures;
use crate::error::Result;
use crate::search::Monitor;
use crate::study::report::{Datum, Figure};

/// One of the four rates.
pub struct Rate {
    pub key: &'static str,
    pub name: &'static str,
    /// For a legend.
    pub label: &'static str,
    pub of: fn(&Measures) -> f64,
}

pub const RATES: [Rate; 4] = [
    Rate {
        key: "equivalent_rate",
        name: "Equivalent rate",
        label: "Equivalent",
        of: |measures| measures.equivalent_rate,
    },
    Rate {
        key: "effective_rate",
        name: "Effective rate (1/MTTF)",
        label: "1/MTTF",
        of: |measures| measures.effective_rate,
    },
    Rate {
        key: "pre_effective_rate",
        name: "Pre-effective rate",
        label: "Pre-effective",
        of: |measures| measures.pre_effective_rate,
    },
    Rate { key: "hazard", name: "Hazard", label: "Hazard", of: |measures| measures.hazard },
];

pub struct Solved {
    pub plan: Plan,
    pub measures: Measures,
    pub allocation: Option<Allocation>,
}

/// What meets a target equivalent rate.
pub struct Allocation {
    pub target: f64,
    /// The ranges of intervals that do, in order.
    pub intervals: Vec<std::ops::Range<f64>>,
    pub highest_unit_rate: f64,
}

pub fn solve(plan: Plan, monitor: &dyn Monitor) -> Result<Solved> {
    let allocate = |target: f64| -> Result<Allocation> {
        let highest_unit_rate = plan.block.highest_unit_rate(target, plan.interval)?;
        Ok(Allocation { target, intervals: plan.block.intervals_within(target), highest_unit_rate })
    };
    let solved = Solved {
        measures: plan.block.measures(plan.interval)?,
        allocation: plan.target.map(allocate).transpose()?,
        plan,
    };
    RATES.iter().for_each(|rate| monitor.log(format!("{}: {}", rate.label, solved.rate(rate).value)));
    Ok(solved)
}

impl Solved {
    pub fn interval(&self) -> Figure {
        Figure::new("interval", "Interval", Datum::Time(self.plan.interval))
    }

    pub fn rate(&self, rate: &Rate) -> Figure {
        Figure::new(rate.key, rate.name, Datum::Rate((rate.of)(&self.measures), self.plan.rate_unit))
    }
}
