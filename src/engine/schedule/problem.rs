//! Tasks, stops and crews, and what a plan for them costs.

use super::task::CostCurve;
use crate::error::{Error, Result};
use crate::numeric::accuracy::Accuracy;
use crate::numeric::gcd;
use crate::text::figures::count;

pub const MAX_TASKS: usize = 20_000;
pub const MAX_PERIODS: usize = 1000;
pub const MAX_INTERVALS: usize = 12;
/// Today's plan is only evaluated, so it may take longer to repeat.
const MAX_PERIODS_TODAY: usize = 200_000;

#[derive(Debug, Clone)]
pub struct Task {
    pub name: String,
    pub curve: CostCurve,
    pub longest: Option<f64>,
    pub stop: Option<usize>,
    pub crew: Option<usize>,
    pub hours: f64,
    /// A period, from 0, in which it must be done.
    pub pin: Option<usize>,
    /// The earlier task that it is one more of. They share an interval, and each has its own first period.
    pub copy_of: Option<usize>,
}

#[derive(Debug, Clone)]
pub struct Stop {
    pub name: String,
    pub cost: f64,
}

#[derive(Debug, Clone)]
pub struct Crew {
    pub name: String,
    /// In each period.
    pub hours: f64,
}

#[derive(Debug, Clone)]
pub struct Problem {
    pub period: f64,
    /// In periods, rising.
    pub intervals: Vec<usize>,
    /// The copies come last.
    pub tasks: Vec<Task>,
    pub stops: Vec<Stop>,
    pub crews: Vec<Crew>,
}

/// When a task is done.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Timing {
    /// In periods; 0 is never.
    pub every: usize,
    /// From 0, and below `every`.
    pub first: usize,
}

impl Timing {
    pub const NEVER: Self = Self { every: 0, first: 0 };

    /// Those in which it falls, below `end`.
    pub fn periods(self, end: usize) -> impl Iterator<Item = usize> {
        (self.first..if self.every == 0 { 0 } else { end }).step_by(self.every.max(1))
    }

    pub fn falls_in(self, period: usize) -> bool {
        self.every > 0 && period % self.every == self.first
    }
}

/// The periods after which all of some intervals repeat, unless that is more than `most`.
pub fn cycle_of(intervals: impl IntoIterator<Item = usize>, most: usize) -> Option<usize> {
    let lcm = |cycle: usize, every: usize| {
        (cycle / gcd(cycle, every)).checked_mul(every).filter(|cycle| *cycle <= most)
    };
    intervals.into_iter().filter(|every| *every > 0).try_fold(1, lcm)
}

/// A plan with its figures.
#[derive(Debug, Clone)]
pub struct Policy {
    pub timings: Vec<Timing>,
    /// Infinite for never. Today's need not be whole periods.
    pub intervals: Vec<f64>,
    pub task_costs: Vec<f64>,
    pub stop_cost: f64,
    pub cost_rate: f64,
    /// Stops per unit of time.
    pub stop_rate: f64,
    pub cycle: usize,
    /// Each crew's hours in each period of the cycle.
    pub loads: Vec<Vec<f64>>,
}

impl Problem {
    pub fn cycle(&self) -> usize {
        cycle_of(self.intervals.iter().copied(), MAX_PERIODS).unwrap_or(MAX_PERIODS)
    }

    /// The tasks that are no copies.
    pub fn registered(&self) -> &[Task] {
        &self.tasks[..self.tasks.partition_point(|task| task.copy_of.is_none())]
    }

    /// For each of those, the sum of a figure over it and its copies.
    pub fn summed(&self, figure: impl Fn(usize) -> f64) -> Vec<f64> {
        let mut sums = vec![0.0; self.registered().len()];
        self.tasks
            .iter()
            .enumerate()
            .for_each(|(place, task)| sums[task.copy_of.unwrap_or(place)] += figure(place));
        sums
    }

    pub fn interval_of(&self, timing: Timing) -> f64 {
        if timing.every == 0 { f64::INFINITY } else { timing.every as f64 * self.period }
    }

    pub fn accuracy(&self) -> Accuracy {
        match self.tasks.iter().map(|task| task.curve.error()).fold(0.0, f64::max) {
            0.0 => Accuracy::Exact,
            error @ ..1e-5 => Accuracy::Interpolated(error),
            error => Accuracy::Extrapolated(error),
        }
    }

    pub fn evaluate(&self, timings: Vec<Timing>) -> Result<Policy> {
        let intervals = timings.iter().map(|timing| self.interval_of(*timing)).collect();
        self.evaluate_at(timings, intervals)
    }

    pub fn evaluate_at(&self, timings: Vec<Timing>, intervals: Vec<f64>) -> Result<Policy> {
        let placed = || self.tasks.iter().zip(&timings).filter(|(task, _)| task.stop.or(task.crew).is_some());
        let cycle = cycle_of(placed().map(|(_, timing)| timing.every), MAX_PERIODS_TODAY).ok_or_else(|| {
            Error::input(format!(
                "today's intervals repeat together only after more than the limit of {} periods; round the odd ones",
                count(MAX_PERIODS_TODAY)
            ))
        })?;
        let mut loads = vec![vec![0.0; cycle]; self.crews.len()];
        let mut of_stops = vec![Vec::new(); self.stops.len()];
        for (task, timing) in placed() {
            task.crew
                .into_iter()
                .for_each(|crew| timing.periods(cycle).for_each(|period| loads[crew][period] += task.hours));
            task.stop.into_iter().for_each(|stop| of_stops[stop].push(*timing));
        }
        let rate = |timings: &Vec<Timing>| {
            let mut is_stopped = vec![false; cycle];
            timings
                .iter()
                .flat_map(|timing| timing.periods(cycle))
                .for_each(|period| is_stopped[period] = true);
            is_stopped.iter().filter(|is_stopped| **is_stopped).count() as f64 / (cycle as f64 * self.period)
        };
        let rates: Vec<f64> = of_stops.iter().map(rate).collect();
        let stop_cost: f64 = self.stops.iter().zip(&rates).map(|(stop, rate)| stop.cost * rate).sum();
        let task_costs: Vec<f64> = self
            .tasks
            .iter()
            .zip(&intervals)
            .map(|(task, interval)| task.curve.cost_rate(*interval))
            .collect();
        let cost_rate = stop_cost + task_costs.iter().sum::<f64>();
        Ok(Policy {
            timings,
            intervals,
            task_costs,
            stop_cost,
            cost_rate,
            stop_rate: rates.iter().sum(),
            cycle,
            loads,
        })
    }

    /// The periods of its cycle in which a plan asks more of a crew than it has.
    pub fn overloads(&self, policy: &Policy, crew: usize) -> Vec<usize> {
        (0..policy.cycle)
            .filter(|&period| policy.loads[crew][period] > self.crews[crew].hours * (1.0 + 1e-9) + 1e-6)
            .collect()
    }
}
