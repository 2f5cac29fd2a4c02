//! The paper's search: an interval of five digits, and each cost from 100 simulated cycles.

use super::choice::reference;
use std::sync::{Mutex, PoisonError};

use rand::RngExt;

use super::choice::Choice;
use super::cost_curve::CostCurve;
use super::cycle::{Cycle, Replace};
use super::simulation::failure_order::{FailureOrder, KEYS};
use crate::numeric::probability::{cumulative_hazard_of, failure_chance};
use crate::numeric::random::Generator;
use crate::search::genetic::Breed;
use crate::search::{Candidate, Neighbour, Objective, Point, Reading, Reference, SearchSpace};

pub const MAX_UNITS: usize = 2500;
const CYCLES: usize = 100;
const DIGITS: usize = 5;

#[derive(Debug, Clone, Copy)]
pub struct Digits {
    candidate: usize,
    digits: [u8; DIGITS],
}

pub struct Published<'a> {
    cost_curves: &'a [CostCurve],
    /// The value of the last digit. It is 0.001 in the paper, and follows the time scale here.
    resolution: f64,
    /// For each candidate, the scratch space that no walker is using.
    orders: Vec<Mutex<Vec<FailureOrder<u16>>>>,
}

impl<'a> Published<'a> {
    pub fn new(cost_curves: &'a [CostCurve]) -> Self {
        let mttf =
            cost_curves.iter().map(|cost_curve| cost_curve.cycle(f64::INFINITY).length).fold(0.0, f64::max);
        let orders = cost_curves.iter().map(|_| Mutex::default()).collect();
        Self { cost_curves, resolution: 10f64.powf(mttf.log10().floor() - 4.0), orders }
    }

    pub fn choice(&self, state: &Digits) -> Choice {
        let number = state.digits.iter().fold(0.0, |number, &digit| 10.0 * number + f64::from(digit));
        Choice { candidate: state.candidate, interval: number * self.resolution }
    }
}

impl Objective for Published<'_> {
    const MOVES: &'static [&'static str] = &["digit_1", "digit_2", "digit_3", "digit_4", "digit_5", "block"];
    fn random(&self, rng: &mut Generator) -> Digits {
        Digits {
            candidate: rng.random_range(0..self.cost_curves.len()),
            digits: std::array::from_fn(|_| rng.random_range(0..10)),
        }
    }

    /// Redraws one digit, or the block where there is a choice.
    fn neighbour(&self, state: &Digits, _: f64, rng: &mut Generator) -> Neighbour<Digits> {
        let mut next = *state;
        let kind = rng.random_range(0..DIGITS + usize::from(self.cost_curves.len() > 1));
        match next.digits.get_mut(kind) {
            Some(digit) => *digit = rng.random_range(0..10),
            None => next.candidate = rng.random_range(0..self.cost_curves.len()),
        }
        Neighbour { kind, state: next }
    }

    fn cost(&self, state: &Digits, rng: &mut Generator) -> f64 {
        if !self.is_admissible(state) {
            return f64::INFINITY;
        }
        let interval = self.choice(state).interval;
        let problem = &self.cost_curves[state.candidate].problem;
        let spare = || self.orders[state.candidate].lock().unwrap_or_else(PoisonError::into_inner);
        let mut order = spare().pop().unwrap_or_else(|| FailureOrder::new(&problem.lattice));
        let level = (failure_chance(problem.life.cumulative_hazard(interval)) * KEYS).round() as u32;
        let mut total = Cycle::default();
        for _ in 0..CYCLES {
            order.shuffle(rng);
            let fatal = u32::from(order.fatal_key());
            let is_replaced =
                |key: &&u16| problem.replace == Replace::All || u32::from(**key) < level.min(fatal + 1);
            total.failed_units += order.keys.iter().filter(is_replaced).count() as f64;
            if fatal < level {
                total.unreliability += 1.0;
                total.length += problem.life.age_at(cumulative_hazard_of((f64::from(fatal) + 0.5) / KEYS));
            } else {
                total.reliability += 1.0;
                total.length += interval;
            }
        }
        spare().push(order);
        total.cost_rate(&problem.costs)
    }
}

impl SearchSpace for Published<'_> {
    type State = Digits;

    fn reference(&self) -> Reference {
        reference(self.cost_curves)
    }

    fn reading(&self, state: &Digits, cost: f64) -> Reading {
        Reading { seen: cost, actual: self.cost_curves[state.candidate].cost(self.choice(state).interval) }
    }

    fn state_of(&self, Candidate { place, choices }: &Candidate) -> Option<Digits> {
        let number = (place.x / self.resolution).round().min(99_999.0) as u32;
        Some(Digits {
            candidate: choices.first().copied().filter(|own| *own < self.cost_curves.len())?,
            digits: std::array::from_fn(|digit| (number / 10u32.pow((DIGITS - 1 - digit) as u32) % 10) as u8),
        })
    }

    fn choices(&self, state: &Digits) -> Vec<usize> {
        vec![state.candidate]
    }

    fn is_admissible(&self, state: &Digits) -> bool {
        let interval = self.choice(state).interval;
        let cost_curve = &self.cost_curves[state.candidate];
        interval > 0.0 && (cost_curve.allows_never() || interval <= cost_curve.longest)
    }

    fn locate(&self, state: &Digits, cost: f64) -> Point {
        Point { x: self.choice(state).interval, y: cost }
    }

    fn describe(&self, state: &Digits, cost: f64) -> String {
        self.choice(state).describe(self.cost_curves, cost) + " by its own estimate"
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
