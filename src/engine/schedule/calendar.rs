//! A problem as the searches need it, and a plan that is costed move by move.

use rayon::prelude::*;

use super::problem::{Problem, Task, Timing};
use crate::error::{Error, Result};
use crate::text::figures::{literal, significant};
use crate::text::quoted;

/// Hours are whole numbers of this many parts, so that loads add up without rounding.
pub const TICKS: f64 = 1e6;

/// An interval's place among the calendar's, or the place after them for never; and a first period.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Slot {
    pub interval: u16,
    pub first: u16,
}

#[derive(Debug, Clone)]
pub struct Entry {
    /// At each interval, and then never. Infinite where that is not allowed.
    pub costs: Vec<f64>,
    pub stop: Option<usize>,
    pub crew: Option<usize>,
    pub hours: i64,
    pub pin: Option<usize>,
    /// The first of the tasks that it shares its interval with, which may be itself.
    pub leader: usize,
}

/// The tasks of one stop, or one task that has none.
#[derive(Debug, Clone)]
pub struct Group {
    pub tasks: Vec<usize>,
    /// The cost rate of one stop in each cycle.
    pub stop_cost: f64,
}

#[derive(Debug, Clone)]
pub struct Calendar {
    pub cycle: usize,
    /// In periods, and then 0 for never.
    pub every: Vec<usize>,
    pub tasks: Vec<Entry>,
    /// The stops come first, in their order.
    pub groups: Vec<Group>,
    pub stops: usize,
    /// By leader: all that share its interval. Empty for a task that has no copies.
    pub alike: Vec<Vec<usize>>,
    pub capacities: Vec<i64>,
}

fn ticks(hours: f64) -> i64 {
    (hours.min(1e6) * TICKS + 1e-3) as i64
}

fn entry(problem: &Problem, place: usize, task: &Task) -> Result<Entry> {
    let refuse = |key: &str, cause: String| Err(Error::at_key(format!("task.{}.{key}", task.name), cause));
    let is_short_enough =
        |interval: f64| task.longest.is_none_or(|longest| interval <= longest * (1.0 + 1e-9));
    let lacking =
        task.crew.map(|crew| &problem.crews[crew]).filter(|crew| ticks(task.hours) > ticks(crew.hours));
    let cost = |every: &usize| {
        let interval = *every as f64 * problem.period;
        if is_short_enough(interval) && lacking.is_none() {
            task.curve.cost_rate(interval)
        } else {
            f64::INFINITY
        }
    };
    let never = if task.longest.is_some() || problem.tasks[task.copy_of.unwrap_or(place)].pin.is_some() {
        f64::INFINITY
    } else {
        task.curve.cost_rate(f64::INFINITY)
    };
    let costs: Vec<f64> = problem.intervals.iter().map(cost).chain([never]).collect();
    match lacking {
        _ if costs.iter().any(|cost| cost.is_finite()) => Ok(Entry {
            costs,
            stop: task.stop,
            crew: task.crew,
            hours: ticks(task.hours),
            pin: task.pin,
            leader: task.copy_of.unwrap_or(place),
        }),
        Some(crew) => refuse(
            "hours",
            format!(
                "no plan fits: this task must be done, and takes {} h, but the crew {} has {} h in a period. It is {} h short",
                literal(task.hours),
                quoted(&crew.name),
                literal(crew.hours),
                literal(task.hours - crew.hours)
            ),
        ),
        None => refuse(
            "longest",
            "no plan fits: this is shorter than every one of the calendar's intervals; add one to intervals"
                .to_owned(),
        ),
    }
}

impl Calendar {
    pub fn new(problem: &Problem) -> Result<Self> {
        let cycle = problem.cycle();
        let entries: Vec<Result<Entry>> =
            problem.tasks.par_iter().enumerate().map(|(place, task)| entry(problem, place, task)).collect();
        let tasks = entries.into_iter().collect::<Result<Vec<Entry>>>()?;
        let stop = |stop: &super::problem::Stop| Group {
            tasks: Vec::new(),
            stop_cost: stop.cost / (cycle as f64 * problem.period),
        };
        let mut groups: Vec<Group> = problem.stops.iter().map(stop).collect();
        for (place, task) in tasks.iter().enumerate() {
            match task.stop {
                Some(stop) => groups[stop].tasks.push(place),
                None => groups.push(Group { tasks: vec![place], stop_cost: 0.0 }),
            }
        }
        let mut alike = vec![Vec::new(); tasks.len()];
        tasks.iter().enumerate().for_each(|(place, task)| alike[task.leader].push(place));
        alike.iter_mut().filter(|own| own.len() == 1).for_each(Vec::clear);
        let calendar = Self {
            alike,
            cycle,
            every: problem.intervals.iter().copied().chain([0]).collect(),
            tasks,
            groups,
            stops: problem.stops.len(),
            capacities: problem.crews.iter().map(|crew| ticks(crew.hours)).collect(),
        };
        calendar.check_hours(problem).map(|()| calendar)
    }

    /// Refuses a crew whose hours the tasks that must be done exceed on average.
    fn check_hours(&self, problem: &Problem) -> Result<()> {
        let mut needed = vec![0.0; problem.crews.len()];
        for task in &self.tasks {
            let longest = task.costs.iter().rposition(|cost| cost.is_finite()).unwrap_or(self.never());
            task.crew.into_iter().for_each(|crew| needed[crew] += self.mean_hours(task, longest));
        }
        match problem.crews.iter().zip(needed).find(|(crew, needed)| *needed > crew.hours + 1e-6) {
            None => Ok(()),
            Some((crew, needed)) => Err(Error::at_key(
                format!("crew.{}.hours", crew.name),
                format!(
                    "no plan fits: the tasks that must be done take {} h in an average period, even at their longest intervals. The crew is {} h short",
                    significant(needed, 4),
                    significant(needed - crew.hours, 3)
                ),
            )),
        }
    }

    /// The place of "never" among the intervals.
    pub fn never(&self) -> usize {
        self.every.len() - 1
    }

    /// What a task takes of its crew in an average period.
    pub fn mean_hours(&self, task: &Entry, interval: usize) -> f64 {
        if interval == self.never() { 0.0 } else { task.hours as f64 / TICKS / self.every[interval] as f64 }
    }

    pub fn timing(&self, slot: Slot) -> Timing {
        Timing { every: self.every[usize::from(slot.interval)], first: slot.first.into() }
    }

    /// The slot of a task at an interval that falls in a period, or in the one that it is pinned to.
    pub fn slot(&self, task: usize, interval: usize, period: usize) -> Slot {
        let first = (self.tasks[task].pin.unwrap_or(period) as u32).checked_rem(self.every[interval] as u32);
        Slot { interval: interval as u16, first: first.unwrap_or(0) as u16 }
    }
}

/// A plan with its loads and its stops.
#[derive(Debug, Clone)]
pub struct Plan<'a> {
    pub calendar: &'a Calendar,
    pub slots: Vec<Slot>,
    /// By crew and then period: the hours that are left, which an overload makes negative.
    free: Vec<i64>,
    /// By stop and then period: the tasks that fall there.
    present: Vec<u16>,
    pub cost: f64,
    /// By crew: the hours past its capacity, over all periods.
    pub overload: Vec<i64>,
}

impl<'a> Plan<'a> {
    /// One in which no task has been placed yet.
    pub fn empty(calendar: &'a Calendar) -> Self {
        Self {
            calendar,
            slots: vec![Slot { interval: calendar.never() as u16, first: 0 }; calendar.tasks.len()],
            free: calendar
                .capacities
                .iter()
                .flat_map(|&hours| std::iter::repeat_n(hours, calendar.cycle))
                .collect(),
            present: vec![0; calendar.stops * calendar.cycle],
            cost: 0.0,
            overload: vec![0; calendar.capacities.len()],
        }
    }

    pub fn of(calendar: &'a Calendar, slots: &[Slot]) -> Self {
        let mut plan = Self::empty(calendar);
        slots.iter().enumerate().for_each(|(task, slot)| plan.add(task, *slot));
        plan
    }

    pub fn fits(&self) -> bool {
        self.overload.iter().all(|hours| *hours == 0)
    }

    #[inline]
    fn change<const ADDS: bool>(&mut self, task: usize, slot: Slot) {
        let calendar = self.calendar;
        let entry = &calendar.tasks[task];
        let every = calendar.every[usize::from(slot.interval)];
        let mut cost = entry.costs[usize::from(slot.interval)];
        let cells = |row: usize| row * calendar.cycle + usize::from(slot.first)..(row + 1) * calendar.cycle;
        if let Some(crew) = entry.crew.filter(|_| every > 0) {
            let taken = if ADDS { entry.hours } else { -entry.hours };
            let mut overload = 0;
            for free in self.free[cells(crew)].iter_mut().step_by(every) {
                overload += (*free).min(0) - (*free - taken).min(0);
                *free -= taken;
            }
            self.overload[crew] += overload;
        }
        if let Some(stop) = entry.stop.filter(|_| every > 0) {
            let mut stops = 0u32;
            for present in self.present[cells(stop)].iter_mut().step_by(every) {
                stops += u32::from(*present == u16::from(!ADDS));
                *present = if ADDS { *present + 1 } else { *present - 1 };
            }
            cost += f64::from(stops) * calendar.groups[stop].stop_cost;
        }
        self.cost += if ADDS { cost } else { -cost };
    }

    /// The task must not be in the plan.
    pub fn add(&mut self, task: usize, slot: Slot) {
        self.slots[task] = slot;
        self.change::<true>(task, slot);
    }

    pub fn remove(&mut self, task: usize) {
        self.change::<false>(task, self.slots[task]);
    }

    /// The cost of the stops that a task would add in a slot, and the hours of overload.
    #[inline]
    pub fn trial(&self, task: usize, slot: Slot) -> (f64, i64) {
        let calendar = self.calendar;
        let entry = &calendar.tasks[task];
        let every = calendar.every[usize::from(slot.interval)];
        if every == 0 {
            return (0.0, 0);
        }
        let cells = |row: usize| row * calendar.cycle + usize::from(slot.first)..(row + 1) * calendar.cycle;
        let stops = entry.stop.map_or(0.0, |stop| {
            let new =
                self.present[cells(stop)].iter().step_by(every).filter(|present| **present == 0).count();
            new as f64 * calendar.groups[stop].stop_cost
        });
        let over = |free: &i64| (entry.hours - free).clamp(0, entry.hours);
        (stops, entry.crew.map_or(0, |crew| self.free[cells(crew)].iter().step_by(every).map(over).sum()))
    }

    /// The least that a crew has left in the periods of a slot.
    pub fn room(&self, crew: usize, slot: Slot) -> i64 {
        let periods = self.calendar.timing(slot).periods(self.calendar.cycle);
        periods.map(|period| self.free[crew * self.calendar.cycle + period]).min().unwrap_or(0)
    }
}
