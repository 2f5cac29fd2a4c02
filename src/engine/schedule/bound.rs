//! A lower bound by Lagrangian relaxation: each crew's hours get a price in place of a limit.
//!
//! The calendar looks the same from every period, so one price for all periods is the best. Each
//! stop is then a problem of its own. Its tasks stop least often when they all start together
//! (Rogers's theorem on unions of residue classes), so only the sets of intervals need be tried.

use rayon::prelude::*;

use super::calendar::{Calendar, Group, TICKS};
use crate::numeric::least;

/// A set of intervals with all their multiples, which cost no further stop.
#[derive(Debug, Clone, Copy)]
pub struct Family {
    /// A bit for each interval, and for never.
    pub members: u32,
    /// The periods of the cycle in which any of them falls.
    pub stops: usize,
}

impl Family {
    pub fn has(self, interval: usize) -> bool {
        self.members >> interval & 1 == 1
    }
}

pub fn families(calendar: &Calendar) -> Vec<Family> {
    let every = &calendar.every[..calendar.never()];
    let family = |set: u32| {
        let is_stopped = |period: usize| {
            (0..every.len()).any(|place| set >> place & 1 == 1 && period.is_multiple_of(every[place]))
        };
        let is_closed = (0..every.len()).all(|place| set >> place & 1 == 1 || !is_stopped(every[place]));
        is_closed.then(|| Family {
            members: set | 1 << every.len(),
            stops: (0..calendar.cycle).filter(|&period| is_stopped(period)).count(),
        })
    };
    (0..1 << every.len()).filter_map(family).collect()
}

/// The relaxed problem at some prices.
#[derive(Debug, Clone)]
pub struct Relaxation<'a> {
    pub calendar: &'a Calendar,
    pub families: Vec<Family>,
    /// The cost rate of one more hour in every period, by crew.
    pub prices: Vec<f64>,
}

/// The relaxed optimum.
pub struct Relaxed {
    pub bound: f64,
    /// Each task's interval.
    pub intervals: Vec<usize>,
    /// Each crew's mean hours past its capacity.
    excess: Vec<f64>,
}

impl<'a> Relaxation<'a> {
    /// A task's cost, with its hours at their price.
    pub fn priced(&self, task: usize, interval: usize) -> f64 {
        let entry = &self.calendar.tasks[task];
        entry.costs[interval]
            + entry.crew.map_or(0.0, |crew| self.prices[crew] * self.calendar.mean_hours(entry, interval))
    }

    pub fn best_in(&self, task: usize, family: Family) -> usize {
        let members = (0..=self.calendar.never()).rev().filter(|&interval| family.has(interval));
        least(members, |&interval| self.priced(task, interval)).unwrap_or(self.calendar.never())
    }

    pub fn group_cost(&self, group: &Group, family: Family) -> f64 {
        let tasks = group.tasks.iter().map(|&task| self.priced(task, self.best_in(task, family)));
        group.stop_cost * family.stops as f64 + tasks.sum::<f64>()
    }

    /// With its cost.
    pub fn best_family(&self, group: &Group) -> (Family, f64) {
        let all = &self.families[if group.stop_cost > 0.0 { 0 } else { self.families.len() - 1 }..];
        let costed = all.iter().map(|&family| (family, self.group_cost(group, family)));
        least(costed, |(_, cost)| *cost).unwrap_or((all[0], f64::INFINITY))
    }

    /// What all crews' hours are worth at the prices.
    pub fn worth(&self) -> f64 {
        self.prices
            .iter()
            .zip(&self.calendar.capacities)
            .map(|(price, hours)| price * *hours as f64 / TICKS)
            .sum()
    }

    pub fn solve(&self) -> Relaxed {
        let calendar = self.calendar;
        let best: Vec<(Family, f64)> =
            calendar.groups.par_iter().with_min_len(64).map(|group| self.best_family(group)).collect();
        let mut intervals = vec![0; calendar.tasks.len()];
        let mut excess: Vec<f64> = calendar.capacities.iter().map(|hours| -*hours as f64 / TICKS).collect();
        for (group, (family, _)) in calendar.groups.iter().zip(&best) {
            for &task in &group.tasks {
                intervals[task] = self.best_in(task, *family);
                let entry = &calendar.tasks[task];
                entry
                    .crew
                    .into_iter()
                    .for_each(|crew| excess[crew] += calendar.mean_hours(entry, intervals[task]));
            }
        }
        Relaxed { bound: best.iter().map(|(_, cost)| cost).sum::<f64>() - self.worth(), intervals, excess }
    }

    /// Finds the prices of the highest bound. Each moves against its crew's excess, by a step that
    /// grows while the sign holds and halves when it turns.
    pub fn new(calendar: &'a Calendar) -> Self {
        const ROUNDS: usize = 150;
        let crews = calendar.capacities.len();
        let mut own = Self { calendar, families: families(calendar), prices: vec![0.0; crews] };
        let mut relaxed = own.solve();
        let mut best = (relaxed.bound, own.prices.clone());
        let hours = calendar.capacities.iter().sum::<i64>() as f64 / TICKS;
        let mut steps = vec![0.01 * relaxed.bound / hours.max(1.0); crews];
        for _ in 0..ROUNDS {
            let before = own.prices.clone();
            for crew in 0..crews {
                own.prices[crew] =
                    (before[crew] + steps[crew].copysign(relaxed.excess[crew] - 1e-9)).max(0.0);
            }
            if own.prices.iter().zip(&before).all(|(price, before)| (price - before).abs() <= 1e-6 * before) {
                break;
            }
            let next = own.solve();
            for (crew, step) in
                steps.iter_mut().enumerate().filter(|(crew, _)| own.prices[*crew] != before[*crew])
            {
                *step *= if (next.excess[crew] > 1e-9) == (relaxed.excess[crew] > 1e-9) { 1.3 } else { 0.5 };
            }
            relaxed = next;
            if relaxed.bound > best.0 {
                best = (relaxed.bound, own.prices.clone());
            }
        }
        Self { prices: best.1, ..own }
    }
}
