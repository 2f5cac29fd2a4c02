//! The mean cycle at every interval, where survivors keep their age.
//!
//! Where failures are too rare to simulate, the steady state is all but exact. From there on it is
//! corrected by simulations, each weighted by what it knows.

use std::sync::Arc;

use super::curve::Curve;
use super::cycle::{Cycle, LAST_CUMULATIVE_HAZARD, Renewal, Replace};
use super::geometry::Lattice;
use super::simulation::long_run::Replications;
use super::steady_state::SteadyState;
use crate::error::Result;
use crate::life::Life;
use crate::numeric::random::Purpose;
use crate::numeric::solve::log_root;
use crate::numeric::{interpolate, log_grid};
use crate::search::Monitor;
use crate::search::cache::Cache;

/// The steady state stands alone up to this estimated error.
const HANDOVER_ERROR: f64 = 0.004;
/// Unit lives drawn for each chain at each interval, and the most cycles that this may make.
const CHAIN_LIVES: usize = 1_200_000;
const MOST_CYCLES: usize = 30_000;
const CHAINS: usize = 2;
const INTERVALS: usize = 12;

#[derive(Debug)]
pub struct LongRun {
    steady: SteadyState,
    /// Of units with a constant rate of 1.
    constant: Renewal,
    handover: f64,
    /// From the handover on, against ln T: the logarithms of −ln R, the failed units and the length.
    table: [Vec<(f64, f64)>; 3],
    /// Beyond here an interval is as good as never.
    last: f64,
    never: Cycle,
}

static LONG_RUNS: Cache<(Lattice, Life, u64), LongRun> = Cache::new(32);

fn logarithms(cycle: &Cycle) -> [f64; 3] {
    [cycle.cumulative_hazard().min(LAST_CUMULATIVE_HAZARD), cycle.failed_units, cycle.length].map(f64::ln)
}

impl LongRun {
    pub fn of(curve: Arc<Curve>, life: Life, seed: u64, monitor: &dyn Monitor) -> Result<Arc<Self>> {
        LONG_RUNS.get_or_compute((curve.lattice, life, seed), monitor, |monitor| {
            Self::new(curve, life, seed, monitor)
        })
    }

    fn new(curve: Arc<Curve>, life: Life, seed: u64, monitor: &dyn Monitor) -> Result<Self> {
        let lattice = curve.lattice;
        let cycles = (CHAIN_LIVES / (curve.lattice.units() + 16)).min(MOST_CYCLES);
        // Every interval has the same random numbers, which keeps the curve smooth.
        let simulate = |interval: f64| {
            let mut chains =
                Replications::new(&lattice, life, interval, CHAINS, (seed, Purpose::Objective), monitor)?;
            chains.run(cycles, monitor).map(|()| chains.mean(None))
        };
        let never = simulate(f64::INFINITY)?;
        let constant = Renewal::new(curve, Life::Exponential { rate: 1.0 }, Replace::Failed);
        let last = 4.0 * never.length;
        let mut run = Self {
            steady: SteadyState::new(life),
            constant,
            handover: last,
            table: Default::default(),
            last,
            never,
        };
        let error =
            |interval: f64| run.steady.error(&lattice, interval, run.steady_cycle(interval).unreliability);
        if error(last) <= HANDOVER_ERROR {
            return Ok(Self { never: run.steady_cycle(last), ..run });
        }
        let handover = log_root(|interval| error(interval) - HANDOVER_ERROR, 1e-12 * last, last);
        let mut table: [Vec<(f64, f64)>; 3] = Default::default();
        for (interval, place) in log_grid(handover, last, INTERVALS + 1).zip(0..) {
            monitor.progress("simulating", f64::from(place) / (INTERVALS + 1) as f64);
            let mut values = logarithms(&run.steady_cycle(interval));
            if place > 0 {
                let seen = simulate(interval)?;
                let samples = (CHAINS * cycles) as f64;
                let variances = [1.0 / (seen.unreliability * samples), 1.0 / samples, 1.0 / samples];
                for ((value, seen), variance) in values.iter_mut().zip(logarithms(&seen)).zip(variances) {
                    let weight = 1.0 / (1.0 + variance / error(interval).powi(2));
                    *value = match (value.is_finite(), seen.is_finite()) {
                        (true, true) => *value + weight * (seen - *value),
                        (true, false) => *value,
                        _ => seen,
                    };
                }
            }
            // Noise must not make a longer interval look safer.
            values[0] = values[0].max(table[0].last().map_or(values[0], |before| before.1));
            table.iter_mut().zip(values).for_each(|(column, value)| column.push((interval.ln(), value)));
        }
        (run.handover, run.table) = (handover, table);
        Ok(run)
    }

    fn steady_cycle(&self, interval: f64) -> Cycle {
        let x = self.steady.cumulative_hazard(interval);
        let cycle = self.constant.cycle(x);
        Cycle { length: cycle.length * interval / x, ..cycle }
    }

    pub fn cycle(&self, interval: f64) -> Cycle {
        match interval {
            _ if interval <= 0.0 => Cycle::default().with_cumulative_hazard(0.0),
            _ if interval <= self.handover => self.steady_cycle(interval),
            _ if interval > self.last => self.never,
            _ => {
                let [cumulative_hazard, failed_units, length] =
                    self.table.each_ref().map(|column| interpolate(column, interval.ln()).exp());
                Cycle { failed_units, length, ..Cycle::default() }.with_cumulative_hazard(cumulative_hazard)
            }
        }
    }

    /// The interval at which −ln R reaches a value, or else the last one.
    pub fn age_at(&self, cumulative_hazard: f64) -> f64 {
        let excess = |interval: f64| {
            (self.cycle(interval.min(self.last)).cumulative_hazard() / cumulative_hazard).ln()
        };
        if excess(self.last) <= 0.0 { self.last } else { log_root(excess, 1e-30 * self.last, self.last) }
    }
}
