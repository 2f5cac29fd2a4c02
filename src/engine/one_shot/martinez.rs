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

    /// −ln Rmin of the last period, when the service life is cut into so many equal ones.
    fn final_cumulative_hazards(&self) -> impl Iterator<Item = (usize, f64)> {
        (1..=MOST_PERIODS).map(|periods| {
            (periods, self.cumulative_hazard_at_end(periods, self.0.service_life / periods as f64))
        })
    }

    /// The longest interval that holds the goal for the whole service life without an overhaul, or
    /// else the least final hazard that any interval gives.
    pub fn longest_interval(&self) -> Result<Interval, f64> {
        let allowed = -self.0.goal.ln();
        match self.final_cumulative_hazards().find(|(_, cumulative_hazard)| *cumulative_hazard <= allowed) {
            Some((1, _)) => Ok(Interval::Never),
            Some((periods, _)) => {
                // The hazard is linear in the interval.
                let (life, fixed) = (self.0.service_life, self.cumulative_hazard_at_end(periods, 0.0));
                Ok(Interval::Every(
                    life * (allowed - fixed) / (self.cumulative_hazard_at_end(periods, life) - fixed),
                ))
            }
            None => Err(self
                .final_cumulative_hazards()
                .map(|(_, cumulative_hazard)| cumulative_hazard)
                .fold(f64::INFINITY, f64::min)),
        }
    }
}
