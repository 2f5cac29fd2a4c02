//! A unit that wears, and is renewed by an exponential repair: the alternating renewal equation.
//!
//! With F the life, g the chance of being in the first repair, K = F − g the first cycle, and m the
//! density of repairs that end: q = g + m∗g, w = f + m∗f, and m = q/repair.

use super::share::{FirstRepair, Share};
use crate::numeric::probability::failure_chance;

/// The cells of the finer of two grids.
const CELLS: usize = 3000;

#[derive(Debug)]
pub struct Renewal {
    first_repair: FirstRepair,
    step: f64,
    /// The parts of q and w that come after the first repair, at each step from 0.
    later: Vec<[f64; 2]>,
    /// Relative, by the change between the two grids.
    pub error: f64,
}

/// The density of repairs and of failures after the first cycle, taking m as level within a cell.
fn solve(ends: &[[f64; 2]], step: f64) -> Vec<[f64; 2]> {
    let [cycles, lives] = [0, 1]
        .map(|part| ends.windows(2).rev().map(|pair| pair[1][part] - pair[0][part]).collect::<Vec<f64>>());
    let mut densities = Vec::<f64>::new();
    let mut later = vec![[0.0; 2]];
    let last = cycles.len() - 1;
    let dot = |densities: &[f64], weights: &[f64]| {
        let mut sums = [0.0; 4];
        densities
            .chunks(4)
            .zip(weights.chunks(4))
            .for_each(|(a, b)| sums.iter_mut().zip(a.iter().zip(b)).for_each(|(sum, (a, b))| *sum += a * b));
        sums.iter().sum::<f64>()
    };
    for cell in 0..=last {
        let earlier = dot(&densities, &cycles[last - cell..last]);
        let density =
            (cycles[last - cell] / step + 0.5 * (later[cell][0] + earlier)) / (1.0 - 0.5 * cycles[last]);
        densities.push(density);
        later.push([earlier + density * cycles[last], dot(&densities, &lives[last - cell..])]);
    }
    later
}

impl Renewal {
    /// Solved as far as `span`, or until it has settled.
    pub fn new(life: Share, repair: f64, span: f64) -> Self {
        let cycle = life.age_at(0.7) + repair;
        let spread = (life.age_at(2.3) - life.age_at(0.1) + 2.0 * repair) / (2.5 * cycle);
        let step = span
            .min((cycle * (12.0 + 0.7 / (spread * spread))).max(2.0 * life.age_at(14.0) + 14.0 * repair))
            / CELLS as f64;
        let first_repair = FirstRepair::new(life, repair, span);
        let ends: Vec<[f64; 2]> = (0..=CELLS)
            .map(|cell| {
                let age = step * cell as f64;
                let failed = failure_chance(life.hazard_by(step * cell as f64));
                [(failed - first_repair.at(age)).max(0.0), failed]
            })
            .collect();
        let mut later = solve(&ends, step);
        let coarse = solve(&ends.iter().copied().step_by(2).collect::<Vec<_>>(), 2.0 * step);
        // Richardson's correction, for an error in the square of the step.
        let changes: Vec<[f64; 2]> = coarse
            .iter()
            .enumerate()
            .map(|(cell, own)| [0, 1].map(|part| (later[2 * cell][part] - own[part]) / 3.0))
            .collect();
        let level = |cell: usize| later[2 * cell][1] + life.density(2.0 * step * cell as f64);
        let (change, whole) = (1..changes.len()).fold((0.0, f64::MIN_POSITIVE), |(change, whole), cell| {
            (change + changes[cell][1].abs(), whole + level(cell))
        });
        later.iter_mut().enumerate().for_each(|(cell, own)| {
            *own = [0, 1].map(|part| {
                (own[part] + 0.5 * (changes[cell / 2][part] + changes[cell.div_ceil(2)][part])).max(0.0)
            })
        });
        Self { first_repair, step, later, error: (3.0 * change / whole).max(1e-8) }
    }

    pub fn quickest(&self) -> f64 {
        self.first_repair.life.age_at(1.0) / 4.0
    }

    /// q and w.
    pub fn at(&self, age: f64) -> [f64; 2] {
        let place = (age / self.step).min(CELLS as f64);
        let cell = (place as usize).min(CELLS - 1);
        let share = place - (place as usize).min(CELLS - 1) as f64;
        let [repairs, failures] =
            [0, 1].map(|part| self.later[cell][part] * (1.0 - share) + self.later[cell + 1][part] * share);
        [
            (self.first_repair.at(age) + self.first_repair.repair * repairs).min(1.0),
            self.first_repair.life.density(age) + failures,
        ]
    }
}
