//! The least of the paper's ratio.
//!
//! The intervals that share an N form a range. There the cycle's cost and length are both linear in
//! Σ(1 − sᵢ), so the ratio only rises or only falls, and is least at an end of what the floor allows.

use super::life_cycle::{Policy, overhaul_every, periods};
use super::optimum::{floor_unmet, smooth_ranges};
use super::problem::Problem;
use super::published::{Durations, PublishedPolicy, holds_goal, inspections_for, missed_area};
use crate::error::{Error, Result};
use crate::numeric::solve::root;
use crate::numeric::{least, linear_grid};
use crate::search::{Monitor, Window};
use crate::text::figures::{figure, probability, significant};

/// Under a floor, intervals that make more inspections than this in the service life are left out.
const MOST_INSPECTIONS: f64 = 100_000.0;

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

/// What brings the overhaul.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Ending {
    /// One more inspection would miss the goal, as the paper requires.
    Goal,
    /// The reliability never falls that far, as without wear.
    ServiceLife,
}

/// The policies at both ends of the intervals at which N inspections follow.
fn range(
    problem: &Problem,
    durations: Durations,
    ending: Ending,
    inspections: usize,
) -> Option<[PublishedPolicy; 2]> {
    let life = problem.service_life;
    let count = inspections as f64;
    let shortest = match ending {
        Ending::Goal => edge(problem, inspections + 1, life / count).1,
        Ending::ServiceLife => life / (count + 1.0) * (1.0 + 1e-11),
    };
    let longest = edge(problem, inspections, life / count).0.min(edge(problem, 1, life / count).0);
    (0.0 < shortest && shortest <= longest).then(|| {
        let area = missed_area(problem, inspections);
        [shortest, longest]
            .map(|interval| PublishedPolicy::with_area(problem, durations, interval, inspections, area))
    })
}

fn ratio(policy: &PublishedPolicy) -> f64 {
    if policy.cycle_length > 0.0 { policy.cost_rate } else { f64::INFINITY }
}

/// The best of each range that keeps the floor, as far as it could be the best of all.
fn candidates(
    problem: &Problem,
    durations: Durations,
    mut ranges: Vec<[PublishedPolicy; 2]>,
    safest: &mut Policy,
    monitor: &dyn Monitor,
) -> Result<Vec<PublishedPolicy>> {
    ranges.iter_mut().for_each(|ends| ends.sort_by(|a, b| ratio(a).total_cmp(&ratio(b))));
    if problem.min_reliability.is_none() {
        return Ok(ranges.iter().map(|ends| ends[0]).collect());
    }
    ranges.sort_by(|a, b| ratio(&a[0]).total_cmp(&ratio(&b[0])));
    let mut found: Vec<PublishedPolicy> = Vec::new();
    for [better, worse] in ranges {
        if found.iter().any(|policy| ratio(policy) <= ratio(&better)) {
            break;
        }
        let interval = first_above_floor(problem, [better.interval, worse.interval], safest, monitor)?;
        found.extend(
            interval.map(|interval| PublishedPolicy::of(problem, durations, interval, better.inspections)),
        );
    }
    Ok(found)
}

/// The interval nearest to `from`, on the way to `to`, whose life-cycle reliability keeps the floor.
fn first_above_floor(
    problem: &Problem,
    [from, to]: [f64; 2],
    safest: &mut Policy,
    monitor: &dyn Monitor,
) -> Result<Option<f64>> {
    let low = from.min(to).max(problem.service_life / MOST_INSPECTIONS);
    let high = from.max(to);
    let mut shortfall = |interval: f64| {
        let policy = Policy::of(problem, interval);
        if policy.lowest_reliability > safest.lowest_reliability {
            *safest = policy;
        }
        problem.min_reliability.unwrap_or(0.0) - policy.lowest_reliability
    };
    if low > high || (shortfall(low) > 0.0 && is_hopeless(problem, low, high)) {
        return Ok(None);
    }
    let mut counts: Vec<usize> = (problem.inspections(high)..=problem.inspections(low)).collect();
    if from < to {
        counts.reverse();
    }
    for inspections in counts {
        monitor.check()?;
        let mut ranges =
            if inspections == 0 { vec![(high, high)] } else { smooth_ranges(problem, inspections) };
        ranges.retain(|&(start, end)| start <= high && low <= end);
        if from > to {
            ranges.reverse();
        }
        for (start, end) in ranges {
            let start = start.max(low);
            let end = end.min(high);
            let (near, far) = if from > to { (end, start) } else { (start, end) };
            let mut missed = None;
            for interval in linear_grid(near, far, 3 + (40.0 * (end / start - 1.0)) as usize) {
                if shortfall(interval) <= 0.0 {
                    return Ok(Some(
                        missed.map_or(interval, |missed| root(&mut shortfall, interval, missed)),
                    ));
                }
                missed = Some(interval);
            }
        }
    }
    Ok(None)
}

/// Whether every interval from `low` to `high` breaks the floor, before any overhaul could help.
fn is_hopeless(problem: &Problem, low: f64, high: f64) -> bool {
    let whole = problem.inspections(high);
    let unaided = overhaul_every(problem, high, whole).unwrap_or(whole);
    let allowed = 1.0 - problem.min_reliability.unwrap_or(0.0);
    let is_overhauled_below_floor = 1.0 - problem.goal > allowed
        && overhaul_every(problem, low, whole).is_some_and(|after| {
            periods(problem, low).nth(after - 1).is_some_and(|period| period.dead > allowed)
        });
    is_overhauled_below_floor
        || periods(problem, low)
            .take(unaided.max(1))
            .any(|period| period.unreliability(problem, low) > allowed)
}

pub fn search(problem: &Problem, durations: Durations, monitor: &dyn Monitor) -> Result<PublishedPolicy> {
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
    let mut safest = Policy::of(problem, f64::INFINITY);
    let mut meaningless = None;
    for ending in [Ending::Goal, Ending::ServiceLife] {
        let ranges = (1..=problem.max_inspections)
            .map(|inspections| monitor.check().map(|()| range(problem, durations, ending, inspections)));
        let mut ranges: Vec<_> = ranges.filter_map(Result::transpose).collect::<Result<_>>()?;
        if ranges.is_empty() && ending == Ending::ServiceLife {
            // The goal takes more inspections than may be tried.
            let interval = edge(problem, 1, problem.service_life)
                .0
                .max(problem.service_life / problem.max_inspections as f64);
            ranges.push(
                [PublishedPolicy::of(problem, durations, interval, inspections_for(problem, interval)); 2],
            );
        }
        let (usable, rest): (Vec<_>, Vec<_>) = candidates(problem, durations, ranges, &mut safest, monitor)?
            .into_iter()
            .partition(|policy| policy.cycle_length > 0.0);
        if !usable.is_empty() {
            return Ok(dinkelbach(&usable, monitor));
        }
        meaningless = meaningless.or(rest.first().copied());
    }
    meaningless.ok_or_else(|| floor_unmet(problem, &safest, monitor.notation()))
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

/// The stretch around a policy. The ratio jumps with N, so the steps are small.
pub fn window(problem: &Problem, durations: Durations, best: &PublishedPolicy) -> Window {
    const STEP: f64 = 1.002;
    let cost = |interval: f64| {
        let policy = PublishedPolicy::of(problem, durations, interval, inspections_for(problem, interval));
        let keeps_floor = problem
            .min_reliability
            .is_none_or(|floor| Policy::of(problem, interval).lowest_reliability >= floor);
        if policy.is_admissible(problem) && keeps_floor { policy.cost_rate } else { f64::INFINITY }
    };
    let steps = |ratio: f64| {
        std::iter::successors(Some(best.interval * ratio), move |time| Some(time * ratio)).take(2000)
    };
    let is_searched = |time: &f64| {
        *time <= problem.service_life && inspections_for(problem, *time) <= problem.max_inspections
    };
    Window::along(
        cost,
        best.interval,
        best.cost_rate,
        steps(1.0 / STEP).take_while(is_searched),
        steps(STEP).take_while(is_searched),
    )
}
