//! The best interval for every number of units, from one march through time.

use super::assess::Policy;
use super::chain::Chain;
use super::integrator::{CycleMeans, Integrator, Trajectory};
use super::problem::Problem;
use crate::error::{Error, Result};
use crate::numeric::least;
use crate::numeric::solve::{minimum, root};
use crate::search::{ALLOWANCE, Interval, Monitor, NEVER_MARGIN, Window};

/// Below this reliability an interval is as good as never.
const SPENT: f64 = 1e-13;

/// The best interval found for one number of units.
#[derive(Debug, Clone, Copy)]
pub struct Best {
    pub units: usize,
    pub interval: Interval,
    pub cost_rate: f64,
    pub mttf: f64,
    /// Whether the reliability floor or the shortest interval tried held it back.
    pub limit: Option<Limit>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Limit {
    Floor,
    Shortest,
}

pub struct Found {
    pub best: Policy,
    pub limit: Option<Limit>,
    pub by_units: Vec<Best>,
    /// Kept where there is one group size only. Distinct units have up to 65,536 states to solve again.
    course: Option<Course>,
}

/// One group's path through each step, with the step's start.
type Course = Vec<(f64, Trajectory)>;

/// `finished` sees the groups that are settled, whenever there are more.
pub fn search(problem: &Problem, monitor: &dyn Monitor, mut finished: impl FnMut(&[Best])) -> Result<Found> {
    let (fewest, most) =
        problem.fixed_units().map_or((problem.required, problem.max_units), |fixed| (fixed, fixed));
    let chain = Chain::new(problem, most);
    let mean_times = chain.mean_times();
    let never = |units: usize| {
        let mttf = mean_times[chain.start_of(units)];
        Best {
            units,
            interval: Interval::Never,
            cost_rate: problem.costs.rate(units, CycleMeans::at_failure(mttf)),
            mttf,
            limit: None,
        }
    };
    let mut time = shortest_worthwhile(
        problem,
        &chain,
        (fewest..=most).map(|units| never(units).cost_rate).fold(0.0, f64::max),
    );
    let mut integrator = Integrator::new(&chain);
    integrator.step(time, monitor)?;
    let start = |units: usize| {
        let cost_rate = problem.costs.rate(units, integrator.trajectory(chain.start_of(units)).end());
        let best =
            Best { interval: Interval::Every(time), cost_rate, limit: Some(Limit::Shortest), ..never(units) };
        Tracker { best, is_falling: true, is_open: true }
    };
    let mut trackers: Vec<Tracker> = (fewest..=most).map(start).collect();
    let growth = growth(problem, most);
    let first = time;
    let mut by_units = Vec::new();
    let mut course = (fewest == most).then(Course::new);
    while by_units.len() < trackers.len() {
        integrator.step(growth * time, monitor)?;
        course
            .iter_mut()
            .for_each(|course| course.push((time, *integrator.trajectory(chain.start_of(most)))));
        for tracker in trackers.iter_mut().filter(|tracker| tracker.is_open) {
            tracker.follow(problem, integrator.trajectory(chain.start_of(tracker.best.units)), |share| {
                time * (1.0 + growth * share)
            });
        }
        time *= 1.0 + growth;
        let settled = by_units.len();
        by_units.extend(trackers[settled..].iter().take_while(|tracker| !tracker.is_open).map(|tracker| {
            let never = never(tracker.best.units);
            let saves = tracker.best.cost_rate < never.cost_rate * (1.0 - NEVER_MARGIN);
            let best = if saves || problem.min_reliability.is_some() { tracker.best } else { never };
            // Owning costs the same at every interval.
            Best { cost_rate: best.cost_rate + problem.owning * best.units as f64, ..best }
        }));
        monitor
            .progress("searching", ((time / first).ln() / (30.0 * never(most).mttf / first).ln()).min(1.0));
        if by_units.len() > settled {
            finished(&by_units);
        }
    }
    let best = *least(&by_units, |best| best.cost_rate)
        .ok_or_else(|| Error::at_key("law", "the failure rates are too extreme to compute"))?;
    Ok(Found { best: confirm(problem, best, monitor)?, limit: best.limit, by_units, course })
}

/// No cycle is longer than T or costs less than an inspection or a failure, so below that cost
/// over a known cost rate no interval can win.
fn shortest_worthwhile(problem: &Problem, chain: &Chain, known: f64) -> f64 {
    let costs = problem.costs;
    let quickest = 1.0 / chain.fastest_rate();
    let fixed = costs.inspection.min(costs.failure + costs.unit);
    let safe = problem.min_reliability.map_or(1.0, |floor| 0.01 * (1.0 - floor)) * quickest;
    safe.min(if fixed > 0.0 { (0.5 * fixed / known).max(1e-30 * quickest) } else { 1e-9 * quickest })
}

/// Evaluates the answer afresh, and puts an interval on the floor exactly there.
fn confirm(problem: &Problem, best: Best, monitor: &dyn Monitor) -> Result<Policy> {
    let assess = |time: f64| problem.assess(best.units, Interval::from_time(time), monitor);
    let time = best.interval.time();
    match problem.min_reliability.filter(|_| best.limit == Some(Limit::Floor)) {
        Some(floor) => {
            let excess = |time: f64| {
                assess(time).map_or(0.0, |policy| shortfall(floor, policy.reliability, policy.unreliability))
            };
            assess(root(excess, time * (1.0 - 1e-4), time * (1.0 + 1e-4)) * (1.0 - 1e-12))
        }
        None => assess(time),
    }
}

/// Positive where the reliability is below the floor, and precise at either end.
fn shortfall(floor: f64, reliability: f64, unreliability: f64) -> f64 {
    unreliability * floor - reliability * (1.0 - floor)
}

struct Tracker {
    best: Best,
    /// Whether the cost was falling at the end of the last step.
    is_falling: bool,
    is_open: bool,
}

impl Tracker {
    fn follow(&mut self, problem: &Problem, trajectory: &Trajectory, time_at: impl Fn(f64) -> f64) {
        let units = self.best.units;
        let costs = problem.costs;
        let end = trajectory.end();
        let below =
            |floor: f64, means: CycleMeans| shortfall(floor, means.reliability(), means.unreliability());
        let floor = problem.min_reliability.filter(|&floor| below(floor, end) > 0.0);
        let last = floor.map_or(1.0, |floor| root(|share| below(floor, trajectory.at(share)), 0.0, 1.0));
        let slope = trajectory.end_slope();
        let is_falling = costs.of_cycle(units, slope) < costs.rate(units, end) * slope.length();
        let (share, cost_rate) = if floor.is_some() || (self.is_falling && !is_falling) {
            let least = minimum(|share| costs.rate(units, trajectory.at(share - 1.0)), 1.0, 1.0 + last);
            (least.x - 1.0, least.value)
        } else {
            (1.0, costs.rate(units, end))
        };
        if cost_rate < self.best.cost_rate * (1.0 - 1e-14) {
            let limit = (floor.is_some() && share >= last - 1e-9).then_some(Limit::Floor);
            self.best = Best { interval: Interval::Every(time_at(share)), cost_rate, limit, ..self.best };
        }
        self.is_falling = is_falling;
        self.is_open = floor.is_none() && end.reliability() > SPENT;
    }
}

fn is_below_floor(problem: &Problem, means: CycleMeans) -> bool {
    let is_below =
        |floor: f64| shortfall(floor, means.reliability(), means.unreliability()) > 1e-12 * (1.0 - floor);
    problem.min_reliability.is_some_and(is_below)
}

/// Until the cost has clearly risen past a policy's.
fn course_past(problem: &Problem, policy: &Policy, monitor: &dyn Monitor) -> Result<Course> {
    let chain = Chain::new(problem, policy.units);
    let top = chain.start_of(policy.units);
    let growth = growth(problem, policy.units);
    let mut integrator = Integrator::new(&chain);
    let mut time = 0.5 * shortest_worthwhile(problem, &chain, policy.cost_rate);
    let mut course = Course::new();
    integrator.step(time, monitor)?;
    loop {
        integrator.step(growth * time, monitor)?;
        course.push((time, *integrator.trajectory(top)));
        time *= 1.0 + growth;
        let end = integrator.trajectory(top).end();
        let is_dearer = problem.cost_rate(policy.units, end) > (1.0 + 2.0 * ALLOWANCE) * policy.cost_rate;
        let is_past = time > policy.interval.time() && (is_dearer || is_below_floor(problem, end));
        if is_past || end.reliability() <= SPENT || !time.is_finite() {
            return Ok(course);
        }
    }
}

/// The stretch of intervals around a policy's, for its number of units.
pub fn window(problem: &Problem, found: &Found, policy: &Policy, monitor: &dyn Monitor) -> Result<Window> {
    let known =
        found.course.clone().filter(|_| *policy == found.best && found.limit != Some(Limit::Shortest));
    let course = known.map_or_else(|| course_past(problem, policy, monitor), Ok)?;
    let growth = growth(problem, policy.units);
    let cost = |interval: f64| {
        let (start, trajectory) =
            &course[course.partition_point(|step| step.0 <= interval).saturating_sub(1)];
        let means = trajectory.at(((interval / start - 1.0) / growth).min(1.0));
        if is_below_floor(problem, means) && interval > policy.interval.time() {
            f64::INFINITY
        } else {
            problem.cost_rate(policy.units, means)
        }
    };
    let span = course[0].0..=course[course.len() - 1].0 * (1.0 + growth);
    Ok(Window::smooth(cost, policy.interval, span, problem.min_reliability.is_none()))
}

/// A group of m stages fails within about 1/√m of its mean life, which a step must resolve.
fn growth(problem: &Problem, units: usize) -> f64 {
    (0.7 / ((units - problem.required + 1) as f64).sqrt()).min(0.35)
}
