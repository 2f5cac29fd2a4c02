//! The global life-cycle optimum. The cost jumps where the number of inspections or the overhaul
//! schedule changes, and is smooth in between, so each such piece is searched.

use super::estimate::{ERROR, estimate};
use super::life_cycle::{Policy, overhaul_every, periods};
use super::problem::Problem;
use crate::error::{Error, Result};
use crate::numeric::linear_grid;
use crate::numeric::solve::{minimum, root};
use crate::search::{Interval, Monitor, NEVER_MARGIN, Window, every};
use crate::text::figures::{counted, probability};
use crate::text::notation::Notation;
use rayon::prelude::*;
use std::sync::atomic::{AtomicUsize, Ordering};

/// The share by which an interval stays clear of a jump, so that rounding cannot cross it.
const CLEARANCE: f64 = 1e-10;
/// Past this many inspections, an estimate first says which numbers are worth searching.
const ALL_SEARCHED: usize = 1000;

/// The intervals with so many inspections, cut where the overhaul comes one inspection sooner.
pub fn smooth_ranges(problem: &Problem, inspections: usize) -> Vec<(f64, f64)> {
    let mut low = problem.service_life / (inspections + 1) as f64;
    let high = problem.service_life / inspections as f64 * (1.0 - CLEARANCE);
    let cycle = |interval: f64| overhaul_every(problem, interval, inspections).unwrap_or(inspections + 1);
    let mut ranges = Vec::new();
    for sooner in (cycle(high)..cycle(low)).rev() {
        let excess = |interval: f64| {
            periods(problem, interval).nth(sooner).map_or(0.0, |period| period.dead - (1.0 - problem.goal))
        };
        let jump = root(excess, low, high);
        ranges.push((low, low.max(jump * (1.0 - CLEARANCE))));
        low = high.min(jump * (1.0 + CLEARANCE));
    }
    ranges.push((low, high));
    ranges
}

struct Search<'a> {
    problem: &'a Problem,
    best: Option<Policy>,
    /// The policy with the highest lowest reliability, in case none keeps the floor.
    safest: Policy,
}

impl Search<'_> {
    fn shortfall(&self, policy: &Policy) -> f64 {
        self.problem.min_reliability.unwrap_or(0.0) - policy.lowest_reliability
    }

    fn best_cost(&self) -> f64 {
        self.best.map_or(f64::INFINITY, |best| {
            best.cost_rate * if best.interval == Interval::Never { 1.0 - NEVER_MARGIN } else { 1.0 }
        })
    }

    fn consider(&mut self, interval: f64) -> Policy {
        let policy = Policy::of(self.problem, interval);
        if self.shortfall(&policy) <= 0.0 && policy.cost_rate < self.best_cost() {
            self.best = Some(policy);
        }
        if policy.lowest_reliability > self.safest.lowest_reliability {
            self.safest = policy;
        }
        policy
    }

    /// Samples a piece and the floor's edges in it. Returns the spans that may hide a lower cost,
    /// each with how low that could be.
    fn sample(&mut self, (low, high): (f64, f64)) -> Vec<(f64, f64, f64)> {
        let count = 3 + (40.0 * (high / low - 1.0)) as usize;
        let samples: Vec<(f64, Policy)> =
            linear_grid(low, high, count).map(|interval| (interval, self.consider(interval))).collect();
        for pair in samples.windows(2) {
            let (kept, missed) =
                if self.shortfall(&pair[0].1) <= 0.0 { (pair[0], pair[1]) } else { (pair[1], pair[0]) };
            if self.shortfall(&kept.1) <= 0.0 && self.shortfall(&missed.1) > 0.0 {
                let edge =
                    root(|interval| self.shortfall(&Policy::of(self.problem, interval)), kept.0, missed.0);
                self.consider(edge);
            }
        }
        // A smooth cost cannot dip below its samples by more than they bend.
        let span = |three: &[(f64, Policy)]| {
            let [a, b, c] = [0, 1, 2].map(|place| three[place].1.cost_rate);
            let is_allowed = three.iter().any(|(_, policy)| self.shortfall(policy) <= 0.0);
            is_allowed.then_some((three[0].0, three[2].0, a.min(b).min(c) - (a - 2.0 * b + c).abs()))
        };
        samples.windows(3).filter_map(span).collect()
    }
}

/// The larger numbers of inspections, each with the least that it can cost, the cheapest first.
fn promising(problem: &Problem, known: f64, monitor: &dyn Monitor) -> Result<Vec<(f64, usize)>> {
    let life = problem.service_life;
    let done = AtomicUsize::new(0);
    let lowest = |inspections: usize| {
        monitor.check()?;
        monitor.progress(
            "searching",
            done.fetch_add(1, Ordering::Relaxed) as f64 / problem.max_inspections as f64,
        );
        // So short a range is all but straight, under each overhaul schedule that it has.
        let ends = [life / (inspections + 1) as f64, life / inspections as f64];
        let [short, long] = ends.map(|interval| estimate(problem, interval, inspections, None));
        let cycles = (long.cycle..=short.cycle).filter(|_| long.cycle != short.cycle);
        let crossed = cycles
            .flat_map(|cycle| ends.map(|interval| estimate(problem, interval, inspections, Some(cycle))));
        let all: Vec<_> = crossed.chain([short, long]).collect();
        let may_keep_floor = all.iter().any(|own| {
            own.highest_unreliability * (1.0 - ERROR) <= 1.0 - problem.min_reliability.unwrap_or(0.0)
        });
        Ok((
            all.iter()
                .filter(|_| may_keep_floor)
                .map(|own| own.cost_rate * (1.0 - ERROR))
                .fold(f64::INFINITY, f64::min),
            inspections,
        ))
    };
    let counts = (ALL_SEARCHED + 1..=problem.max_inspections)
        .into_par_iter()
        .filter(|&inspections| problem.costs.inspection * (inspections as f64) / life < known);
    let mut found = counts.map(lowest).collect::<Result<Vec<_>>>()?;
    found.sort_by(|a, b| a.0.total_cmp(&b.0));
    Ok(found)
}

pub fn search(problem: &Problem, monitor: &dyn Monitor) -> Result<Policy> {
    let mut search = Search { problem, best: None, safest: Policy::of(problem, f64::INFINITY) };
    search.consider(f64::INFINITY);
    let mut spans = Vec::new();
    for inspections in 1..=problem.max_inspections.min(ALL_SEARCHED) {
        // From here on the inspections alone cost more than the best policy.
        if problem.costs.inspection * inspections as f64 / problem.service_life >= search.best_cost() {
            break;
        }
        monitor.progress("searching", inspections as f64 / problem.max_inspections as f64);
        let before = search.best;
        for range in smooth_ranges(problem, inspections) {
            monitor.check()?;
            spans.extend(search.sample(range));
        }
        if let Some(best) = search.best.filter(|best| Some(*best) != before) {
            let counts =
                format!("{}, {}", counted(inspections, "inspection"), counted(best.overhauls, "overhaul"));
            let notation = monitor.notation();
            monitor.log(format!(
                "{counts}: {}, {}",
                every(best.interval, notation),
                notation.cost_rate(best.cost_rate)
            ));
        }
    }
    for (lowest, inspections) in promising(problem, search.best_cost(), monitor)? {
        if lowest >= search.best_cost() {
            break;
        }
        monitor.check()?;
        smooth_ranges(problem, inspections).into_iter().for_each(|range| spans.extend(search.sample(range)));
    }
    if search.best.is_none() {
        search.consider(problem.service_life / problem.max_inspections as f64);
    }
    spans.sort_by(|a, b| a.2.total_cmp(&b.2));
    for (low, high, lowest) in spans {
        monitor.check()?;
        if lowest >= search.best_cost() * (1.0 - 1e-13) {
            break;
        }
        minimum(|interval| search.consider(interval).cost_rate, low, high);
    }
    search.best.ok_or_else(|| floor_unmet(problem, &search.safest, monitor.notation()))
}

pub fn floor_unmet(problem: &Problem, safest: &Policy, notation: Notation) -> Error {
    let reached = probability(safest.lowest_reliability, safest.highest_unreliability);
    let cause = match problem.min_reliability {
        Some(floor) if floor >= problem.goal => {
            "overhauls wait until the reliability is down to the goal, so raise the goal above this floor"
        }
        _ => "the device fails too fast between inspections",
    };
    Error::at_key(
        "search.min_reliability",
        format!(
            "no interval keeps this: {cause}. The best that can be reached is {reached}, inspecting {}",
            every(safest.interval, notation)
        ),
    )
}

/// The stretch around a policy, over as many jumps of the cost as stay within the allowance.
pub fn window(problem: &Problem, best: &Policy) -> Window {
    let life = problem.service_life;
    let start = best.interval.time();
    let cost = |interval: f64| {
        let policy = Policy::of(problem, interval);
        if policy.lowest_reliability >= problem.min_reliability.unwrap_or(0.0) {
            policy.cost_rate
        } else {
            f64::INFINITY
        }
    };
    let samples = |inspections: usize| {
        smooth_ranges(problem, inspections)
            .into_iter()
            .flat_map(|(low, high)| linear_grid(low, high, 2 + (100.0 * (high / low - 1.0)) as usize))
            .collect::<Vec<f64>>()
    };
    // Where inspections are very many, their number is followed in steps of half a percent.
    let is_looked_at = |count: &usize| {
        *count <= ALL_SEARCHED
            || *count == problem.max_inspections
            || count.is_multiple_of(count / ALL_SEARCHED * 5)
    };
    let shorter = (best.inspections.max(1)..=problem.max_inspections)
        .filter(is_looked_at)
        .flat_map(|count| samples(count).into_iter().rev())
        .filter(|time| *time < start);
    let longer = (1..=best.inspections)
        .rev()
        .filter(is_looked_at)
        .flat_map(samples)
        .chain([life])
        .filter(|time| *time > start);
    Window::along(cost, start.min(life), best.cost_rate, shorter, longer.chain([f64::INFINITY]))
}
