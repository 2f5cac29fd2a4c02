//! The paper's criterion, which produced its Table 5.
//!
//! D = (S/N)·Σρᵢ(T) − ∫₀^S ρ_N(x) dx, and the ratio is
//! (c1·Σρᵢ + c2·D + c3·Σα(1 − sᵢ) + c4 + μ4) / (D + μ1 + μ3 + μ4).

use super::problem::{Costs, Problem};
use crate::error::Result;
use crate::numeric::log_grid;
use crate::numeric::quadrature::Cumulative;
use crate::numeric::range::Range;

/// The times that the paper's criterion adds to a cycle.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Durations {
    /// μ1, of an inspection.
    pub inspection: f64,
    /// μ3, of a repair.
    pub repair: f64,
    /// μ4, of an overhaul.
    pub overhaul: f64,
}

impl Durations {
    pub(crate) fn validate(self) -> Result<()> {
        let durations = [
            ("duration.inspection", self.inspection),
            ("duration.repair", self.repair),
            ("duration.overhaul", self.overhaul),
        ];
        Range::NON_NEGATIVE.check_all(&durations)
    }
}

/// An interval and a number of inspections, with the paper's figures.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct PublishedPolicy {
    /// The time between inspections, T.
    pub interval: f64,
    /// The inspections before an overhaul, N.
    pub inspections: usize,
    /// The paper's ratio, ω. It is not a cost per calendar hour.
    pub cost_rate: f64,
    /// Its numerator, C(T).
    pub cycle_cost: f64,
    /// Its denominator, I(T).
    pub cycle_length: f64,
    /// The cycle cost by cause.
    pub(crate) breakdown: Costs,
}

impl PublishedPolicy {
    pub(crate) fn of(problem: &Problem, durations: Durations, interval: f64, inspections: usize) -> Self {
        Self::with_area(problem, durations, interval, inspections, missed_area(problem, inspections))
    }

    pub(crate) fn with_area(
        problem: &Problem,
        durations: Durations,
        interval: f64,
        inspections: usize,
        missed_area: f64,
    ) -> Self {
        let device = &problem.device;
        let costs = problem.costs;
        let count = inspections as f64;
        let failures: f64 = (1..=inspections).map(|period| device.period_failure(period, interval)).sum();
        let missed = (1.0 - device.periodic_detection) * failures;
        let downtime = missed_area - problem.service_life * missed / count;
        let breakdown = Costs {
            inspection: costs.inspection * (count - missed),
            downtime: costs.downtime * downtime,
            repair: costs.repair * device.periodic_detection * failures,
            overhaul: costs.overhaul + durations.overhaul,
        };
        let cycle_cost = breakdown.total();
        let cycle_length = downtime + durations.inspection + durations.repair + durations.overhaul;
        Self {
            interval,
            inspections,
            cost_rate: cycle_cost / cycle_length,
            cycle_cost,
            cycle_length,
            breakdown,
        }
    }
}

impl PublishedPolicy {
    /// Whether one more inspection would miss the goal, which is the paper's condition for an overhaul.
    pub(crate) fn ends_at_goal(&self, problem: &Problem) -> bool {
        !holds_goal(problem, self.inspections + 1, self.interval)
    }

    /// Whether it holds the goal until its overhaul, and its ratio has a meaning.
    pub(crate) fn is_admissible(&self, problem: &Problem) -> bool {
        self.cycle_length > 0.0
            && holds_goal(problem, 1, self.interval)
            && self.inspections == inspections_for(problem, self.interval)
    }
}

/// ∫₀^S (1 − ρ_N(x)) dx.
pub fn missed_area(problem: &Problem, inspections: usize) -> f64 {
    let knots: Vec<f64> =
        [0.0].into_iter().chain(log_grid(1e-6 * problem.service_life, problem.service_life, 13)).collect();
    Cumulative::new(&|x| problem.device.missed_failure(inspections, x), &knots).total()
}

/// Whether ρ after this inspection is still above the goal.
pub fn holds_goal(problem: &Problem, inspection: usize, interval: f64) -> bool {
    problem.device.missed_failure(inspection, interval) < 1.0 - problem.goal
}

/// The N with ρ_N > goal ≥ ρ_{N+1}, kept from 1 to ⌊S/T⌋.
pub fn inspections_for(problem: &Problem, interval: f64) -> usize {
    let most = (problem.service_life * (1.0 + 1e-12) / interval) as usize;
    (1..=most).take_while(|&inspection| holds_goal(problem, inspection, interval)).count().max(1)
}
