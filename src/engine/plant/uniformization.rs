//! A chain through time, by Jensen's method. Nothing is subtracted, so small chances keep their digits.

use super::chain::{Chain, Transition};
use crate::engine::system::mode::{Schedule, TOGETHER};

/// The relative change that may be left when the steps stop early.
const SETTLED: f64 = 1e-10;

/// The chances of each number of steps, from `first` on.
pub struct Poisson {
    pub first: usize,
    pub weights: Vec<f64>,
}

impl Poisson {
    /// The fewest and the most steps that matter.
    pub fn span(mean: f64) -> [usize; 2] {
        let reach = 9.0 * mean.sqrt() + 30.0;
        [(mean - reach).max(0.0) as usize, (mean + reach) as usize]
    }

    pub fn new(mean: f64) -> Self {
        let [first, last] = Self::span(mean);
        let mode = mean as usize;
        let mut weights = vec![1.0; last + 1 - first];
        (first..mode).rev().for_each(|k| weights[k - first] = weights[k + 1 - first] * (k + 1) as f64 / mean);
        (mode + 1..=last).for_each(|k| weights[k - first] = weights[k - 1 - first] * mean / k as f64);
        let total: f64 = weights.iter().sum();
        weights.iter_mut().for_each(|weight| *weight /= total);
        Self { first, weights }
    }

    pub fn at(&self, steps: usize) -> f64 {
        steps.checked_sub(self.first).and_then(|place| self.weights.get(place)).copied().unwrap_or(0.0)
    }

    pub fn beyond(&self, steps: usize) -> f64 {
        self.weights.iter().skip((steps + 1).saturating_sub(self.first)).sum()
    }
}

pub fn add_scaled(sum: &mut [f64], weight: f64, values: &[f64]) {
    sum.iter_mut().zip(values).for_each(|(sum, value)| *sum += weight * value);
}

/// The chain as one that steps at the events of a Poisson process.
pub struct Uniformized {
    pub rate: f64,
    stays: Vec<f64>,
    moves: Vec<Transition>,
    /// The multiplications that it may still spend.
    budget: usize,
}

impl Uniformized {
    pub fn of(chain: &Chain, mission: f64, budget: usize) -> Self {
        let mut exits = vec![0.0; chain.size()];
        chain.transitions.iter().for_each(|one| exits[one.from as usize] += one.rate);
        // A margin leaves every state a chance to stay, so that the steps settle.
        let rate = 1.05 * exits.iter().copied().fold(1.0 / mission, f64::max);
        Self {
            rate,
            stays: exits.into_iter().map(|exit| 1.0 - exit / rate).collect(),
            moves: chain.transitions.iter().map(|one| Transition { rate: one.rate / rate, ..*one }).collect(),
            budget,
        }
    }

    /// The chances a time later. `see` is given those after each step, from none, until they have settled, and
    /// may give up. None once it has, or the budget is spent.
    pub fn advance(
        &mut self,
        start: &[f64],
        time: f64,
        mut see: impl FnMut(&[f64]) -> bool,
    ) -> Option<Vec<f64>> {
        let mean = self.rate * time;
        let [first, last] = Poisson::span(mean);
        let mut poisson = None;
        let mut here = start.to_vec();
        let mut next = here.clone();
        let mut end = vec![0.0; here.len()];
        for steps in 0..=last {
            self.budget =
                self.budget.checked_sub(self.moves.len() + here.len() + 20).filter(|_| see(&here))?;
            if steps >= first {
                add_scaled(&mut end, poisson.get_or_insert_with(|| Poisson::new(mean)).at(steps), &here);
            }
            next.iter_mut()
                .zip(&here)
                .zip(&self.stays)
                .for_each(|((next, here), stays)| *next = here * stays);
            self.moves.iter().for_each(|one| next[one.to as usize] += here[one.from as usize] * one.rate);
            let tolerance = (SETTLED / (last + 1 - steps) as f64).max(4.0 * f64::EPSILON);
            if here.iter().zip(&next).all(|(here, next)| (here - next).abs() <= tolerance * here + 1e-200) {
                add_scaled(&mut end, poisson.map_or(1.0, |poisson| poisson.beyond(steps)), &here);
                break;
            }
            std::mem::swap(&mut here, &mut next);
        }
        Some(end)
    }
}

/// The tests of some schedules, in the order of time.
pub struct Tests<'a> {
    schedules: &'a [Schedule],
    done: Vec<u32>,
}

impl<'a> Tests<'a> {
    pub fn new(schedules: &'a [Schedule]) -> Self {
        Self { schedules, done: vec![0; schedules.len()] }
    }

    fn time_of(&self, place: usize) -> f64 {
        self.schedules[place].first + self.schedules[place].interval * f64::from(self.done[place])
    }

    pub fn next_time(&self) -> f64 {
        (0..self.done.len()).map(|place| self.time_of(place)).fold(f64::INFINITY, f64::min)
    }

    /// Makes those that are due.
    pub fn make(&mut self, now: f64, chain: &Chain, mut chances: Vec<f64>) -> Vec<f64> {
        for place in 0..self.done.len() {
            if self.time_of(place) <= now * (1.0 + TOGETHER) {
                chances = chain.tested(place, &chances);
                self.done[place] += 1;
            }
        }
        chances
    }
}
