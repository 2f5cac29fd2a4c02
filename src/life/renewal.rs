//! The failures of a unit that is renewed each time it fails.
//!
//! The renewal equation M = F + M∗dF is solved with M linear in each cell and the moments of F
//! exact, and then extrapolated in the width of the cells after Richardson.

use std::sync::OnceLock;

use super::distribution::Life;
use crate::numeric::interpolate_cubic;
use crate::numeric::probability::failure_chance;

/// The grids reach 4^(place − 1) mean lives.
const GRIDS: usize = 8;

fn failed_by(life: &Life, age: f64) -> f64 {
    failure_chance(life.cumulative_hazard(age))
}

/// Convolution with a life, on an even grid from 0.
struct Kernel {
    /// F at each point.
    failed: Vec<f64>,
    /// The weight of the value so many points back, last first.
    weights: Vec<f64>,
}

impl Kernel {
    fn new(life: &Life, span: f64, cells: usize) -> Self {
        let step = span / cells as f64;
        let failed: Vec<f64> = (0..=cells).map(|point| failed_by(life, step * point as f64)).collect();
        let gauss = |from: f64, to: f64| {
            let offset = (to - from) * 0.288_675_134_594_812_9;
            0.5 * [-offset, offset]
                .iter()
                .map(|offset| failed_by(life, 0.5 * (from + to) + offset))
                .sum::<f64>()
        };
        // F may be steep at 0, so the first cell is halved towards it.
        let halves = (0..16).map(|level| 0.5f64.powi(level + 1));
        let first = halves.map(|share| share * gauss(share * step, 2.0 * share * step)).sum();
        let mean =
            |cell: usize| if cell == 0 { first } else { gauss(step * cell as f64, step * (cell + 1) as f64) };
        let means: Vec<f64> = (0..cells).map(mean).collect();
        let weight = |back: usize| means[back] - back.checked_sub(1).map_or(0.0, |earlier| means[earlier]);
        Self { failed, weights: (0..cells).rev().map(weight).collect() }
    }

    /// ∫ g(t − x) dF(x) at the point after `values`, which are g from point 1 on, without g's own value there.
    fn carried(&self, values: &[f64]) -> f64 {
        let last = self.weights.len() - 1;
        let mut sums = [0.0; 4];
        let (chunks, rest) = values.as_chunks::<4>();
        let (weights, other) = self.weights[last - values.len()..last].as_chunks::<4>();
        for (a, b) in chunks.iter().zip(weights) {
            (0..4).for_each(|lane| sums[lane] += a[lane] * b[lane]);
        }
        sums.iter().sum::<f64>() + rest.iter().zip(other).map(|(a, b)| a * b).sum::<f64>()
    }

    fn own_weight(&self) -> f64 {
        self.weights[self.weights.len() - 1]
    }

    /// M − F at each point.
    fn later_failures(&self) -> Vec<f64> {
        let mut renewals = vec![0.0];
        for failed in &self.failed[1..] {
            renewals.push((failed + self.carried(&renewals[1..])) / (1.0 - self.own_weight()));
        }
        renewals.iter().zip(&self.failed).map(|(all, first)| all - first).collect()
    }
}

/// A multiple of 4 that resolves the life's spread.
fn cells_for(life: &Life, span: f64) -> usize {
    let spread = (life.age_at(1.84) - life.age_at(0.17)).min(life.mean());
    4 * ((8.0 * span / spread) as usize).clamp(96, 768)
}

#[derive(Debug, Clone)]
struct Grid {
    /// M − F at even steps.
    later: Vec<f64>,
    /// Relative to M at the end.
    error: f64,
}

/// M(t), the expected failures by t.
#[derive(Debug, Clone)]
pub struct RenewalFunction {
    life: Life,
    mean: f64,
    grids: [OnceLock<Grid>; GRIDS],
}

impl RenewalFunction {
    pub fn new(life: Life) -> Self {
        Self { life, mean: life.mean(), grids: Default::default() }
    }

    fn solve(&self, span: f64) -> Grid {
        let cells = cells_for(&self.life, span);
        let [fine, middle, coarse] =
            [1, 2, 4].map(|width| Kernel::new(&self.life, span, cells / width).later_failures());
        let better = |fine: f64, coarse: f64| fine + (fine - coarse) / 3.0;
        let later: Vec<f64> =
            fine.iter().step_by(2).zip(&middle).map(|(fine, coarse)| better(*fine, *coarse)).collect();
        let change = later[cells / 2] - better(middle[cells / 2], coarse[cells / 4]);
        Grid {
            error: change.abs() / 3.0 / (later[cells / 2] + failed_by(&self.life, span)).max(1e-300),
            later,
        }
    }

    pub fn at(&self, time: f64) -> f64 {
        if let Some(rate) = self.life.constant_rate() {
            return rate * time;
        }
        let span = |place: usize| self.mean * 4f64.powi(place as i32 - 1);
        let Some(place) = (0..GRIDS).find(|&place| time <= span(place)) else {
            return self.at(span(GRIDS - 1)) + (time - span(GRIDS - 1)) / self.mean;
        };
        let later = &self.grids[place].get_or_init(|| self.solve(span(place))).later;
        let x = time / span(place) * (later.len() - 1) as f64;
        let failed = failed_by(&self.life, time);
        // The k-th failure comes by t with a chance of at most F^k.
        let most = failed * failed / (1.0 - failed);
        failed + interpolate_cubic(later, x).max(0.0).min(most)
    }

    /// The estimated relative error of the values that have been asked for.
    pub fn error(&self) -> f64 {
        self.grids.iter().filter_map(OnceLock::get).map(|grid| grid.error).fold(0.0, f64::max)
    }
}

/// The chance of each number of failures by `time`, with the largest estimated error of one.
pub fn renewal_counts(life: &Life, time: f64) -> (Vec<f64>, f64) {
    let at_least = |cells: usize| {
        let kernel = Kernel::new(life, time, cells);
        let next = |by: &Vec<f64>| {
            let point = |point: usize| kernel.carried(&by[..point]) + kernel.own_weight() * by[point];
            (by[cells - 1] > 1e-15).then(|| (0..cells).map(point).collect())
        };
        let sums = std::iter::successors(Some(kernel.failed[1..].to_vec()), next);
        [1.0].into_iter().chain(sums.map(|by| by[cells - 1])).collect::<Vec<f64>>()
    };
    let cells = 4 * cells_for(life, time).clamp(256, 1024);
    let [fine, middle, coarse] = [1, 2, 4].map(|width| at_least(cells / width));
    let better = |fine: &[f64], coarse: &[f64], count: usize| {
        let [fine, coarse] = [fine, coarse].map(|own| own.get(count).copied().unwrap_or(0.0));
        (fine + (fine - coarse) / 3.0).clamp(0.0, 1.0)
    };
    let best = |count: usize| better(&fine, &middle, count);
    let error = (0..fine.len())
        .map(|count| (best(count) - better(&middle, &coarse, count)).abs() / 3.0)
        .fold(0.0, f64::max);
    ((0..fine.len()).map(|count| (best(count) - best(count + 1)).max(0.0)).collect(), error)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::assert_close;

    /// Smith and Leadbetter's series, for a Weibull life with a scale of 1.
    fn series(shape: f64, time: f64) -> f64 {
        let gamma = |k: usize| libm::tgamma(k as f64 * shape + 1.0);
        let g = |k: usize| gamma(k) / libm::tgamma(k as f64 + 1.0);
        let mut a: Vec<f64> = Vec::new();
        (1..40).for_each(|k| a.push(g(k) - (1..k).map(|j| g(j) * a[k - j - 1]).sum::<f64>()));
        (1..40).map(|k| -(-time.powf(shape)).powi(k as i32) * a[k - 1] / gamma(k)).sum()
    }

    #[test]
    fn it_matches_the_series_and_the_asymptote() {
        for (shape, tolerance) in [(0.7, 1e-4), (1.3, 3e-6), (2.5, 1e-7), (3.5, 1e-7)] {
            let life = Life::Weibull { shape, scale: 1.0, location: 0.0 };
            let renewals = RenewalFunction::new(life);
            [0.1, 0.5, 1.0, 1.5]
                .into_iter()
                .for_each(|time| assert_close(renewals.at(time), series(shape, time), tolerance));
            let second_moment = libm::tgamma(1.0 + 2.0 / shape);
            assert_close(
                renewals.at(50.0),
                50.0 / life.mean() + 0.5 * second_moment / life.mean().powi(2) - 1.0,
                1e-4,
            );
            let (counts, _) = renewal_counts(&life, 1.5);
            assert_close(
                counts.iter().zip(0..).map(|(chance, count)| chance * f64::from(count)).sum(),
                series(shape, 1.5),
                tolerance,
            );
        }
    }
}
