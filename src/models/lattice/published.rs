//! The paper's search: an interval of five digits, and each cost from 100 simulated cycles.

use std::cell::RefCell;

use rand::RngExt;

use super::cycle::{Cycle, Replace};
use super::landscape::Landscape;
use super::search::Choice;
use super::simulation::field::{Field, KEYS};
use crate::numeric::probability::{failure_chance, hazard_of};
use crate::numeric::random::Generator;
use crate::search::genetic::Breed;
use crate::search::{Objective, Point};

pub const MAX_UNITS: usize = 2500;
const CYCLES: usize = 100;
const DIGITS: usize = 5;

#[derive(Debug, Clone, Copy)]
pub struct Digits {
    candidate: usize,
    digits: [u8; DIGITS],
}

pub struct Published<'a> {
    landscapes: &'a [Landscape],
    /// The value of the last digit. It is 0.001 in the paper, and follows the time scale here.
    resolution: f64,
    fields: RefCell<Vec<Field<u16>>>,
}

impl<'a> Published<'a> {
    pub fn new(landscapes: &'a [Landscape]) -> Self {
        let mttf =
            landscapes.iter().map(|landscape| landscape.cycle(f64::INFINITY).length).fold(0.0, f64::max);
        let fields = landscapes.iter().map(|landscape| Field::new(&landscape.problem.lattice)).collect();
        Self { landscapes, resolution: 10f64.powf(mttf.log10().floor() - 4.0), fields: RefCell::new(fields) }
    }

    pub fn choice(&self, state: &Digits) -> Choice {
        let number = state.digits.iter().fold(0.0, |number, &digit| 10.0 * number + f64::from(digit));
        Choice { candidate: state.candidate, interval: number * self.resolution }
    }
}

impl Objective for Published<'_> {
    type State = Digits;

    fn random(&self, rng: &mut Generator) -> Digits {
        Digits {
            candidate: rng.random_range(0..self.landscapes.len()),
            digits: std::array::from_fn(|_| rng.random_range(0..10)),
        }
    }

    /// Redraws one digit, or the block where there is a choice.
    fn neighbour(&self, state: &Digits, _: f64, rng: &mut Generator) -> Digits {
        let mut next = *state;
        match next.digits.get_mut(rng.random_range(0..DIGITS + usize::from(self.landscapes.len() > 1))) {
            Some(digit) => *digit = rng.random_range(0..10),
            None => next.candidate = rng.random_range(0..self.landscapes.len()),
        }
        next
    }

    fn cost(&self, state: &Digits, rng: &mut Generator) -> f64 {
        if !self.is_admissible(state) {
            return f64::INFINITY;
        }
        let (interval, problem) = (self.choice(state).interval, &self.landscapes[state.candidate].problem);
        let field = &mut self.fields.borrow_mut()[state.candidate];
        let level = (failure_chance(problem.life.cumulative_hazard(interval)) * KEYS).round() as u32;
        let mut total = Cycle::default();
        for _ in 0..CYCLES {
            field.shuffle(rng);
            let fatal = u32::from(field.fatal_key());
            let is_replaced =
                |key: &&u16| problem.replace == Replace::All || u32::from(**key) < level.min(fatal + 1);
            total.failed_units += field.keys.iter().filter(is_replaced).count() as f64;
            if fatal < level {
                total.unreliability += 1.0;
                total.length += problem.life.age_at(hazard_of((f64::from(fatal) + 0.5) / KEYS));
            } else {
                total.reliability += 1.0;
                total.length += interval;
            }
        }
        total.cost_rate(&problem.costs)
    }

    fn is_admissible(&self, state: &Digits) -> bool {
        let (interval, landscape) = (self.choice(state).interval, &self.landscapes[state.candidate]);
        interval > 0.0 && (landscape.allows_never() || interval <= landscape.longest)
    }

    fn locate(&self, state: &Digits, cost: f64) -> Point {
        Point { x: self.choice(state).interval, y: cost }
    }

    fn describe(&self, state: &Digits, cost: f64) -> String {
        self.choice(state).describe(self.landscapes, cost)
    }
}

impl Breed for Published<'_> {
    /// One-point crossover of the digits.
    fn cross(&self, a: &Digits, b: &Digits, rng: &mut Generator) -> Digits {
        let cut = rng.random_range(1..DIGITS);
        Digits {
            digits: std::array::from_fn(|place| if place < cut { a.digits[place] } else { b.digits[place] }),
            ..*a
        }
    }
}
