//! One point of a search.

use super::cost_curve::CostCurve;
use crate::search::{Interval, Reference, every};
use crate::text::figures::joined;

/// A candidate and an interval.
#[derive(Debug, Clone, Copy)]
pub struct Choice {
    pub candidate: usize,
    pub interval: f64,
}

impl Choice {
    pub fn describe(self, cost_curves: &[CostCurve], cost: f64) -> String {
        let block = joined(&cost_curves[self.candidate].problem.lattice.block(), " × ");
        let block = if cost_curves.len() > 1 { format!(", block {block}") } else { String::new() };
        let notation = cost_curves[self.candidate].notation;
        format!(
            "{}{block}, at {}",
            every(Interval::from_time(self.interval), notation),
            notation.cost_rate(cost)
        )
    }
}

/// The least cost on the curves, for a watcher to hold a search against.
pub fn reference(cost_curves: &[CostCurve]) -> Reference {
    Reference {
        is_bound: false,
        measure: "cost rate".to_owned(),
        optimum: cost_curves.iter().map(|cost_curve| cost_curve.best().1).reduce(f64::min),
    }
}
