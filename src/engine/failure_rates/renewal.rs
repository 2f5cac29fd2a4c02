//! What it costs to renew a block at age T or when it fails. For one unit this is age replacement.
//!
//! C(n,T) = (n·unit + preventive·R(T) + failure·(1 − R(T))) / ∫₀ᵀ R dt

use super::block::Block;
use crate::numeric::log_grid;
use crate::numeric::probability::failure_chance;
use crate::numeric::solve::global_minimum;
use crate::search::{Interval, NEVER_MARGIN, Window};

/// Past this −ln R an interval is as good as never.
const SPENT: f64 = 30.0;

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Costs {
    pub unit: f64,
    pub preventive: f64,
    pub failure: f64,
}

/// The cost of every interval of one block.
#[derive(Debug, Clone)]
pub struct Renewal {
    pub block: Block,
    pub costs: Costs,
    /// The finite intervals that can be the best.
    pub shortest: f64,
    pub longest: f64,
    floor: Option<f64>,
}

impl Renewal {
    pub fn new(block: Block, costs: Costs, floor: Option<f64>) -> Self {
        // A hair inside the floor, so that rounding cannot put the answer below it.
        let longest = block.age_at(floor.map_or(SPENT, |floor| -floor.ln() * (1.0 - 1e-11)));
        let mut renewal = Self { block, costs, shortest: 0.0, longest, floor };
        // No cycle is longer than T or costs less than its fixed part.
        let fixed = renewal.units_cost() + costs.preventive.min(costs.failure);
        let middle = renewal.block.age_at(0.7).min(longest);
        let known = log_grid(1e-6 * middle, middle, 13)
            .map(|interval| renewal.cost(interval))
            .fold(f64::INFINITY, f64::min);
        renewal.shortest = if fixed > 0.0 {
            (0.5 * fixed / known).clamp(1e-30 * middle, 0.1 * middle)
        } else {
            1e-9 * middle
        };
        renewal
    }

    pub fn units_cost(&self) -> f64 {
        self.costs.unit * self.block.units as f64
    }

    pub fn cost(&self, interval: f64) -> f64 {
        let unreliability =
            if interval.is_finite() { failure_chance(self.block.cumulative_hazard(interval)) } else { 1.0 };
        (self.units_cost()
            + self.costs.preventive * (1.0 - unreliability)
            + self.costs.failure * unreliability)
            / self.block.uptime(interval)
    }

    /// The global optimum.
    pub fn best(&self) -> Interval {
        // Evenly in ln T, and evenly in a unit's ln(−ln R) for lives that all end at nearly one age.
        let ends = [self.block.age_at(1e-12).min(self.longest), self.longest]
            .map(|age| self.block.life.cumulative_hazard(age).max(1e-200));
        let quantiles = log_grid(ends[0], ends[1], 40)
            .map(|x| self.block.life.age_at(x).clamp(self.shortest, self.longest));
        let mut grid: Vec<f64> = log_grid(self.shortest, self.longest, 80).chain(quantiles).collect();
        grid.sort_by(f64::total_cmp);
        grid.dedup();
        match global_minimum(|interval| self.cost(interval), &grid) {
            Some(least)
                if self.floor.is_some() || least.value < self.cost(f64::INFINITY) * (1.0 - NEVER_MARGIN) =>
            {
                Interval::Every(least.x)
            }
            _ => Interval::Never,
        }
    }

    pub fn window(&self, best: Interval) -> Window {
        Window::smooth(
            |interval| self.cost(interval),
            best,
            self.shortest..=self.longest,
            self.floor.is_none(),
        )
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::life::Life;
    use crate::numeric::assert_close;

    fn renewal(required: usize, units: usize, life: Life) -> Renewal {
        Renewal::new(
            Block::new(required, units, life).unwrap(),
            Costs { unit: 0.0, preventive: 300.0, failure: 4000.0 },
            None,
        )
    }

    #[test]
    fn one_unit_meets_the_classical_condition() {
        // At the optimum, C = (failure − preventive)·h(T): Barlow and Proschan's age replacement.
        for shape in [1.3, 2.5, 40.0] {
            let life = Life::Weibull { shape, scale: 9000.0, location: 0.0 };
            let renewal = renewal(1, 1, life);
            let interval = renewal.best().time();
            assert_close(renewal.cost(interval), 3700.0 * life.hazard(interval), 1e-5);
        }
        assert_eq!(renewal(1, 1, Life::Exponential { rate: 1e-3 }).best(), Interval::Never);
    }

    #[test]
    fn no_interval_on_a_grid_is_cheaper() {
        for life in [
            Life::Exponential { rate: 1e-3 },
            Life::Lognormal { mu: 7.0, sigma: 1.1 },
            Life::Weibull { shape: 0.8, scale: 500.0, location: 400.0 },
        ] {
            let renewal = renewal(2, 4, life);
            let least = renewal.cost(renewal.best().time());
            assert!(
                log_grid(1.0, 1e6, 5000).all(|interval| renewal.cost(interval) >= least * (1.0 - 2e-9)),
                "{life:?}"
            );
        }
    }
}
