//! The paper's criterion, which produced its Table 5.
//!
//! D = (S/N)·Σρᵢ(T) − ∫₀^S ρ_N(x) dx, and the ratio is
//! (c1·Σρᵢ + c2·D + c3·Σα(1 − sᵢ) + c4 + μ4) / (D + μ1 + μ3 + μ4).

use super::life_cycle::Policy;
use super::optimum::floor_unmet;
use super::problem::{Costs, Problem};
use crate::error::{Error, Result};
use crate::numeric::quadrature::Cumulative;
use crate::numeric::range::Range;
use crate::numeric::solve::root;
use crate::numeric::{least, log_grid};
use crate::search::Monitor;
use crate::text::figures::{figure, probability, significant};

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

    fn with_area(
        problem: &Problem,
        durations: Durations,
        interval: f64,
        inspections: usize,
        missed_area: f64,
    ) -> Self {
        let (device, costs, count) = (&problem.device, problem.costs, inspections as f64);
        let failures: f64 = (1..=inspections).map(|period| device.period_failure(period, interval)).sum();
        let missed = (1.0 - device.periodic_detection) * failures;
        let downtime = missed_area - problem.service_life * missed / count;
        let breakdown = Costs {
            inspection: costs.inspection * (count - missed),
            downtime: costs.downtime * downtime,
            repair: costs.repair * device.periodic_detection * failures,
            overhaul: costs.overhaul + durations.overhaul,
        };
        let (cycle_cost, cycle_length) =
            (breakdown.total(), downtime + durations.inspection + durations.repair + durations.overhaul);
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

/// ∫₀^S (1 − ρ_N(x)) dx.
fn missed_area(problem: &Problem, inspections: usize) -> f64 {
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

/// The intervals on either side of where ρ after this inspection falls to the goal, before `longest`.
fn edge(problem: &Problem, inspection: usize, longest: f64) -> (f64, f64) {
    let excess = |interval: f64| problem.device.missed_failure(inspection, interval) - (1.0 - problem.goal);
    let edge = if excess(longest) < 0.0 {
        return (longest, f64::INFINITY);
    } else if excess(0.0) >= 0.0 {
        0.0
    } else {
        root(excess, 0.0, longest)
    };
    (edge * (1.0 - 1e-12), edge * (1.0 + 1e-12))
}

pub fn search(problem: &Problem, durations: Durations, monitor: &dyn Monitor) -> Result<PublishedPolicy> {
    let life = problem.service_life;
    if !holds_goal(problem, 1, 0.0) {
        let missed = problem.device.missed_failure(1, 0.0);
        let cause = "an inspection itself breaks and misses too many devices, at any interval";
        return Err(Error::at_key(
            "goal",
            format!(
                "the goal cannot be met: {cause}. The best that can be reached is {}",
                probability(1.0 - missed, missed)
            ),
        ));
    }
    let mut candidates = Vec::new();
    for inspections in 1..=problem.max_inspections {
        monitor.check()?;
        let most = life / inspections as f64;
        let (shortest, longest) =
            (edge(problem, inspections + 1, most).1, edge(problem, inspections, most).0);
        if 0.0 < shortest && shortest <= longest {
            // The shortest is the best wherever the ratio is above c2, as it is in the paper.
            let area = missed_area(problem, inspections);
            let ends = [shortest, 0.5 * (shortest + longest), longest];
            candidates.extend(
                ends.map(|interval| {
                    PublishedPolicy::with_area(problem, durations, interval, inspections, area)
                }),
            );
        }
    }
    candidates.retain(|candidate| candidate.cycle_length > 0.0);
    // Without wear-out ρ never falls to the goal, which then only caps the interval.
    let fallback = edge(problem, 1, life).0.max(life / problem.max_inspections as f64);
    if candidates.is_empty() {
        candidates.push(PublishedPolicy::of(
            problem,
            durations,
            fallback,
            inspections_for(problem, fallback),
        ));
    }
    if let Some(floor) = problem.min_reliability {
        let mut policies = Vec::new();
        for candidate in std::mem::take(&mut candidates)
            .into_iter()
            .filter(|candidate| problem.inspections(candidate.interval) <= 100_000)
        {
            monitor.check()?;
            policies.push(Policy::of(problem, candidate.interval));
            candidates.extend(
                policies.last().filter(|policy| policy.lowest_reliability >= floor).map(|_| candidate),
            );
        }
        if candidates.is_empty() {
            let safest = least(policies, |policy| policy.highest_unreliability);
            return Err(floor_unmet(problem, &safest.unwrap_or(Policy::of(problem, fallback))));
        }
    }
    Ok(dinkelbach(&candidates, monitor))
}

/// The paper's iteration: find the least cost − ω·length, set ω to that policy's ratio, and repeat.
fn dinkelbach(candidates: &[PublishedPolicy], monitor: &dyn Monitor) -> PublishedPolicy {
    let mut best = candidates[0];
    loop {
        let excess =
            |candidate: &PublishedPolicy| candidate.cycle_cost - best.cost_rate * candidate.cycle_length;
        let next = *least(candidates, |candidate| excess(candidate)).unwrap_or(&best);
        let improves = next.cost_rate < best.cost_rate;
        let least_excess = significant(if improves { excess(&next) } else { 0.0 }, 4);
        monitor.log(format!(
            "ω = {}: min(C - ωI) = {least_excess} at N = {}, T = {}",
            figure(best.cost_rate),
            next.inspections,
            figure(next.interval)
        ));
        if !improves {
            return best;
        }
        best = next;
    }
}
