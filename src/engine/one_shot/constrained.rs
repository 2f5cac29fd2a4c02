//! The cheapest policy that never falls below the goal, even between inspections. It may have to
//! overhaul before the goal is reached, which is the policy of a higher goal under a floor.

use super::life_cycle::{Policy, periods};
use super::problem::Problem;
use crate::error::Result;
use crate::numeric::solve::minimum;
use crate::numeric::{least, linear_grid};
use crate::search::Monitor;

/// The intervals that are refined.
const FINALISTS: usize = 12;

#[derive(Debug, Clone, Copy)]
pub struct ConstrainedOptimum {
    pub policy: Policy,
    /// The `goal` that makes its overhauls, where the study's own does not.
    pub goal: Option<f64>,
}

/// The cheapest at one interval. Each period is worked out once for all lengths of the cycle.
fn at_interval(problem: &Problem, interval: f64) -> Option<(f64, Option<f64>)> {
    let life = problem.service_life;
    let costs = problem.costs;
    let inspections = problem.inspections(interval);
    let interval = interval.min(life);
    let allowed = 1.0 - problem.goal;
    let last = life - inspections as f64 * interval;
    // The cost of the first so many periods, and of the service life's last period in each one's place.
    let mut sums = vec![0.0];
    let mut ends = Vec::new();
    let mut best = None;
    let starts = periods(problem, interval).zip(periods(problem, interval).skip(1));
    for (done, (period, next)) in starts.enumerate().take(inspections + 1) {
        ends.push(costs.downtime * period.hours_failed(problem, last));
        if period.unreliability(problem, if done == inspections { last } else { interval }) > allowed {
            break;
        }
        let repairs = (1.0 - period.dead)
            * problem.device.periodic_detection
            * problem.device.period_failure(done + 1, interval);
        sums.push(
            sums[done] + costs.downtime * period.hours_failed(problem, interval) + costs.repair * repairs,
        );
        let overhauls = inspections / (done + 1);
        let left = inspections % (done + 1);
        let total = costs.inspection * inspections as f64
            + overhauls as f64 * (sums[done + 1] + costs.overhaul)
            + sums[left]
            + ends[left];
        let goal = (overhauls > 0).then_some(1.0 - 0.5 * (period.dead + next.dead));
        // A goal can call for an overhaul only where the inspection leaves the device worse than the last did.
        if goal.is_none_or(|goal| 1.0 - goal > period.dead) {
            best = least(best.into_iter().chain([(total / life, goal)]), |(cost, _)| *cost);
        }
    }
    best
}

/// None where no policy within the search's limit holds it.
pub fn cheapest(problem: &Problem, monitor: &dyn Monitor) -> Result<Option<ConstrainedOptimum>> {
    let cost = |interval: f64| at_interval(problem, interval).map_or(f64::INFINITY, |(cost, _)| cost);
    let life = problem.service_life;
    let mut spans = Vec::new();
    let mut lowest = cost(problem.service_life);
    for inspections in 1..=problem.max_inspections.min(1000) {
        monitor.check()?;
        if problem.costs.inspection * inspections as f64 / life >= lowest {
            break;
        }
        let low = life / (inspections + 1) as f64;
        let high = life / inspections as f64 * (1.0 - 1e-10);
        let grid: Vec<f64> = linear_grid(low, high, 2 + 200 / inspections).collect();
        spans.extend(grid.windows(2).map(|ends| (cost(ends[0]), ends[0], ends[1])));
        lowest = spans.iter().rev().take(grid.len()).map(|span| span.0).fold(lowest, f64::min);
    }
    spans.sort_by(|a, b| a.0.total_cmp(&b.0));
    let refined = spans
        .iter()
        .take(FINALISTS)
        .filter(|span| span.0.is_finite())
        .map(|&(_, low, high)| minimum(cost, low, high).x);
    let Some(interval) = least(refined.chain([life]), |&interval| cost(interval)) else { return Ok(None) };
    Ok(at_interval(problem, interval).map(|(_, goal)| ConstrainedOptimum {
        policy: Policy::of(&Problem { goal: goal.unwrap_or(problem.goal), ..*problem }, interval),
        goal,
    }))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::log_grid;
    use crate::search::NoMonitor;

    #[test]
    fn no_interval_and_goal_on_a_grid_holds_it_for_less() {
        let costs = crate::engine::one_shot::Costs {
            inspection: 15.0,
            downtime: 0.001,
            repair: 30.0,
            overhaul: 150.0,
        };
        let problem =
            Problem::new(crate::engine::one_shot::Device::new(1.5, 1.2e-5, 0.8), 131_400.0, 0.95, costs);
        let held = cheapest(&problem, &NoMonitor).unwrap().unwrap().policy;
        assert!(held.lowest_reliability >= 0.95 && held.overhauls > 0, "{held:?}");
        // The cost drops where an inspection falls off the end, and may hold the goal only just beyond.
        let all = log_grid(1e3, 1e5, 300).chain((2..130).map(|parts| 131_400.0 / f64::from(parts))).flat_map(
            |time| {
                linear_grid(0.95, 0.9999, 60).map(move |goal| Policy::of(&Problem { goal, ..problem }, time))
            },
        );
        let brute = all
            .filter(|policy| policy.lowest_reliability >= 0.95)
            .map(|policy| policy.cost_rate)
            .fold(f64::INFINITY, f64::min);
        assert!(held.cost_rate <= brute && brute < 1.01 * held.cost_rate, "{held:?} against {brute}");
    }
}
