//! The curves of a schedule.

use crate::engine::schedule::problem::{Policy, Problem};
use crate::engine::schedule::task::{Action, CostCurve};
use crate::numeric::{linear_grid, log_grid};
use crate::search::Interval;
use crate::study::report::{Axis, Chart, Mark, Series, Stroke};
use crate::text::notation::{Quantity, YEAR};

/// The crews and the periods that a chart has room for.
const CREWS: usize = 4;
const PERIODS: usize = 520;

/// The plane on which the search walks. `shown` is a plan that the axes are fitted to.
pub fn walk(shown: &Policy, best: Option<&Policy>, present: Option<&Policy>, bound: f64) -> Chart {
    let place = |policy: &Policy| {
        (policy.intervals.iter().map(|interval| YEAR / interval).sum::<f64>(), policy.cost_rate)
    };
    let jobs = place(shown).0;
    let guide = Series::new("Lower bound", Stroke::Guide, [0.7, 1.3].map(|share| (share * jobs, bound)));
    Chart::new(
        "Cost by the number of jobs",
        Axis::new("Jobs a year", ""),
        Axis::of("Cost", Quantity::RunningCost),
        vec![guide],
    )
    .marked(Mark::Present, present.map(place).filter(|(_, cost)| cost.is_finite()))
    .marked(Mark::Best, best.map(place))
}

pub fn loads(title: &str, problem: &Problem, policy: &Policy, noun: &str) -> Option<Chart> {
    let end = policy.cycle.max(problem.cycle()).min(PERIODS);
    let of_crew = |(crew, loads): (&crate::engine::schedule::problem::Crew, &Vec<f64>)| {
        let share = |period: usize| 100.0 * loads[period % policy.cycle] / crew.hours.max(1e-9);
        Series::new(
            &crew.name,
            Stroke::Line,
            (0..end).flat_map(|period| [0.5, 1.5].map(|edge| (period as f64 + edge, share(period)))),
        )
    };
    let limit = Series::new("All their hours", Stroke::Guide, [(0.5, 100.0), (end as f64 + 0.5, 100.0)]);
    let series = problem.crews.iter().zip(&policy.loads).take(CREWS).map(of_crew).chain([limit]).collect();
    (!problem.crews.is_empty())
        .then(|| Chart::new(title, Axis::new(noun, ""), Axis::new("Load", "%"), series))
}

/// One task on the calendar.
pub struct Done<'a> {
    pub curve: &'a CostCurve,
    /// Infinite for never.
    pub interval: f64,
    pub first: f64,
}

/// The chance that none of some tasks' items has failed, or has a defect, since its task was last done.
pub fn reliability(name: &str, tasks: &[Done]) -> Chart {
    let longest =
        tasks.iter().map(|task| task.interval).filter(|interval| interval.is_finite()).reduce(f64::max);
    let end = longest.map_or(YEAR, |longest| 2.0 * longest);
    let hazard = |task: &Done, time: f64| {
        let age =
            if task.interval.is_finite() { (time - task.first).rem_euclid(task.interval) } else { time };
        match task.curve.action {
            // An inspection renews nothing, so defects come at their long-run rate.
            Action::Inspect { .. } => age / task.curve.life.mean(),
            _ => task.curve.life.cumulative_hazard(age),
        }
    };
    let points = (200_000 / tasks.len().max(1)).clamp(24, 200);
    let chance = |time: f64| (-tasks.iter().map(|task| hazard(task, time)).sum::<f64>()).exp();
    Chart {
        title: format!("Reliability: {name}"),
        ..Chart::over_time(Axis::new("Reliability", ""), linear_grid(0.0, end, points), chance)
    }
}

pub fn cost_curve(curve: &CostCurve, best: Option<Interval>, present: Option<Interval>) -> Chart {
    let marked = || best.into_iter().chain(present).map(Interval::time).filter(|time| time.is_finite());
    let last = marked().map(|time| 3.0 * time).reduce(f64::max).unwrap_or(3.0 * curve.life.mean());
    let first = marked().map(|time| 0.25 * time).fold(last / 12.0, f64::min);
    let mut intervals: Vec<f64> = log_grid(first, last, 200).chain(marked()).collect();
    intervals.sort_by(f64::total_cmp);
    let mark = |interval: Interval| (interval.time(), curve.cost_rate(interval.time()));
    Chart::cost_by_interval(
        vec![Series::curve("Cost", intervals, |interval| curve.cost_rate(interval))],
        best.map(mark),
        present.map(mark),
    )
}
