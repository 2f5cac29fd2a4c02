//! Survivors that keep their age, where the system seldom fails.
//!
//! With a visit every T, a unit is replaced after Σₖ R(kT) periods on average, counting k from 0.
//! Once the ages have spread out, each unit so fails within a period with q = 1/Σₖ R(kT), whatever
//! the others do. The curve of a constant rate that gives this q then holds, however rare a system
//! failure is. For a short T that rate is 1/MTTF.

use super::geometry::Lattice;
use crate::life::{Life, cumulative_hazard_knots};
use crate::numeric::probability::failure_chance;
use crate::numeric::quadrature::Cumulative;

/// The periods that are summed one by one, where a period is short beside the spread of lives and where not.
const TERMS: [usize; 2] = [16, 20_000];

#[derive(Debug, Clone)]
pub struct SteadyState {
    life: Life,
    /// ∫ R dt of one unit.
    area: Cumulative,
    /// Between the quartiles of the life.
    spread: f64,
}

fn survival(life: Life, age: f64) -> f64 {
    (-life.cumulative_hazard(age)).exp()
}

impl SteadyState {
    pub fn new(life: Life) -> Self {
        let area =
            Cumulative::new(&|age| survival(life, age), &life.ages_at(&cumulative_hazard_knots(|x| x)));
        Self { life, area, spread: life.age_at(4f64.ln()) - life.age_at(-(0.75f64.ln())) }
    }

    /// −ln(1 − q) of a unit over one period.
    pub fn cumulative_hazard(&self, interval: f64) -> f64 {
        let survival = |age: f64| survival(self.life, age);
        let mut sum = 0.0;
        let mut period = 1;
        while period < TERMS[usize::from(interval > 0.25 * self.spread)]
            && survival(period as f64 * interval) > 1e-14 * sum
        {
            (sum, period) = (sum + survival(period as f64 * interval), period + 1);
        }
        // The rest by Euler and Maclaurin's formula.
        let age = period as f64 * interval;
        let beyond = (self.area.total() - self.area.up_to(&survival, age)).max(0.0) / interval;
        let ends = survival(age) * (0.5 + (interval * self.life.hazard(age)).min(6.0) / 12.0);
        (1.0 / (sum + beyond + ends)).ln_1p()
    }

    /// The constant rate that fails as many units in a period, unless all of them fail in it.
    pub fn equivalent(&self, interval: f64) -> Option<Life> {
        Some(Life::Exponential { rate: self.cumulative_hazard(interval) / interval })
            .filter(|life| life.validate().is_ok())
    }

    /// An estimate of the figures' relative error, set against simulations of lattices up to 8 × 12
    /// and Weibull shapes from 0.4 to 14. Only a system failure breaks the rhythm of the visits. That
    /// matters the more, the more units a period takes, the more alike their lives are, and the more
    /// of the lattice one failed block renews.
    pub fn error(&self, lattice: &Lattice, interval: f64, unreliability: f64) -> f64 {
        let taken =
            failure_chance(self.cumulative_hazard(interval).max(self.life.cumulative_hazard(interval)));
        let regularity = self.life.mean() / self.spread;
        let share = lattice.block_units() as f64 / lattice.units() as f64;
        let rhythm = regularity / 3.0 + 3.0 * (regularity - 1.0) * share;
        0.7 * unreliability * taken.sqrt() * rhythm.clamp(1.0, 100.0) + 1e-5
    }
}
