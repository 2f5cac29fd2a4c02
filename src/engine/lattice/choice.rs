//! One point of a search.

use super::cost_curve::CostCurve;
use crate::search::{Interval, every};
use crate::text::figures::{figure, joined};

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
        format!("{} {}{block}", figure(cost), every(Interval::from_time(self.interval)))
    }
}
