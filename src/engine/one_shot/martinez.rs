//! Martinez's exponential model, as Jeong and Chung give it in their equations 1 to 5.
//!
//! Rmax(N) = exp(−((N − 1)(1 − α)·FP + F3)), and Rmin(N) = Rmax(N)·exp(−λS1·T).

use super::problem::Problem;
use crate::search::Interval;

/// The most storage periods tried for the longest interval.
const MOST_PERIODS: usize = 100_000;

pub struct Martinez<'a>(pub &'a Problem);

impl Martinez<'_> {
    /// −ln Rmax at the start of a period, counting from 1.
    pub fn cumulative_hazard_at_start(&self, period: usize, interval: f64) -> f64 {
        let device = &self.0.device;
        let delivered = (1.0 - device.factory_detection) * device.age_at_shipment()
            + (1.0 - device.acceptance_detection) * device.delivery_ageing();
        let each = device.period_ageing(interval) + device.cycling_failure * device.cycles;
        (period - 1) as f64 * (1.0 - device.periodic_detection) * each + delivered
    }

    /// −ln Rmin at the end of a period.
    pub fn cumulative_hazard_at_end(&self, period: usize, interval: f64) -> f64 {
        self.cumulative_hazard_at_start(period, interval) + self.0.device.storage_rate * interval
    }

    /// −ln R at the end of the service life, which falls in this period and may cut it short.
    pub fn final_cumulative_hazard(&self, period: usize, interval: f64) -> f64 {
        let left = self.0.service_life - (period - 1) as f64 * interval;
        self.cumulative_hazard_at_start(period, interval) + self.0.device.storage_rate * left
    }

    /// The longest interval that holds the goal for the whole service life without an overhaul, or
    /// else the least −ln Rmin that any interval gives.
    pub fn longest_interval(&self) -> Result<Interval, f64> {
        let allowed = -self.0.goal.ln();
        let life = self.0.service_life;
        let mut least = self.final_cumulative_hazard(1, life);
        if least <= allowed {
            return Ok(Interval::Never);
        }
        for periods in 2..=MOST_PERIODS {
            // Both are linear in the interval: the last whole period's end rises, and the final one's falls.
            let whole = |interval: f64| self.cumulative_hazard_at_end(periods - 1, interval);
            let last = |interval: f64| self.final_cumulative_hazard(periods, interval);
            let shortest = life / periods as f64;
            let longest = life / (periods - 1) as f64;
            let zero = |f: &dyn Fn(f64) -> f64| {
                shortest + (longest - shortest) * f(shortest) / (f(shortest) - f(longest))
            };
            let edge = zero(&|interval| whole(interval) - allowed);
            if (shortest..longest).contains(&edge) && last(edge) <= allowed {
                return Ok(Interval::Every(edge));
            }
            let even = zero(&|interval| whole(interval) - last(interval)).max(shortest).min(longest);
            least = least.min(whole(even).max(last(even)));
        }
        Err(least)
    }
}
