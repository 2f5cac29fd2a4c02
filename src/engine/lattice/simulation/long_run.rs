//! Cycle after cycle, where survivors keep their age and no cycle starts as new.

use rayon::prelude::*;

use super::failure_order::FailureOrder;
use crate::engine::lattice::cycle::Cycle;
use crate::engine::lattice::geometry::Lattice;
use crate::error::Result;
use crate::life::Life;
use crate::numeric::random::{Generator, Purpose, stream};
use crate::search::Monitor;

pub const MAX_UNITS: usize = 40_000;
/// A chain forgets its start over this many mean lives, or at most this many cycles.
const WARM_UP: (f64, usize) = (4.0, 400);

/// One lattice in service.
pub struct Chain {
    life: Life,
    interval: f64,
    /// The time left to each unit.
    remaining: Vec<f64>,
    rng: Generator,
    /// Sums over the cycles so far.
    pub total: Cycle,
}

impl Chain {
    /// Starts near the steady state, and runs in.
    fn new(
        lattice: &Lattice,
        life: Life,
        interval: f64,
        mut rng: Generator,
        monitor: &dyn Monitor,
    ) -> Result<Self> {
        let remaining = (0..lattice.units()).map(|_| life.sample_remaining(&mut rng)).collect();
        let mut chain = Self { life, interval, remaining, rng, total: Cycle::default() };
        let mut order = FailureOrder::new(lattice);
        for _ in 0..WARM_UP.1 {
            monitor.check()?;
            chain.cycle(&mut order);
            if chain.total.length >= WARM_UP.0 * life.mean() {
                break;
            }
        }
        Ok(Self { total: Cycle::default(), ..chain })
    }

    fn cycle(&mut self, order: &mut FailureOrder<u32>) {
        // Positive floats are ordered as their bits are.
        let mean = self.life.mean();
        let key = |time: f64| ((time / mean) as f32).to_bits();
        order.keys.iter_mut().zip(&self.remaining).for_each(|(slot, &time)| *slot = key(time));
        let fatal = order.fatal_key();
        let fails = fatal <= key(self.interval);
        let length = if fails { f64::from(f32::from_bits(fatal)) * mean } else { self.interval };
        let last = fatal.min(key(self.interval));
        for (time, &key) in self.remaining.iter_mut().zip(&order.keys) {
            if key <= last {
                *time = self.life.sample(&mut self.rng);
                self.total.failed_units += 1.0;
            } else {
                *time = (*time - length).max(0.0);
            }
        }
        *(if fails { &mut self.total.unreliability } else { &mut self.total.reliability }) += 1.0;
        self.total.length += length;
    }
}

/// Independent chains under one policy.
pub struct Replications {
    lattice: Lattice,
    pub chains: Vec<Chain>,
}

impl Replications {
    pub fn new(
        lattice: &Lattice,
        life: Life,
        interval: f64,
        chains: usize,
        (seed, purpose): (u64, Purpose),
        monitor: &dyn Monitor,
    ) -> Result<Self> {
        let chain =
            |place: usize| Chain::new(lattice, life, interval, stream(seed, purpose, place as u64), monitor);
        Ok(Self { lattice: *lattice, chains: (0..chains).into_par_iter().map(chain).collect::<Result<_>>()? })
    }

    /// Runs each chain for more cycles.
    pub fn run(&mut self, cycles: usize, monitor: &dyn Monitor) -> Result<()> {
        self.chains.par_iter_mut().try_for_each(|chain| {
            let mut order = FailureOrder::new(&self.lattice);
            (0..cycles).try_for_each(|_| monitor.check().map(|()| chain.cycle(&mut order)))
        })
    }

    /// The mean cycle of all chains, or of all but one.
    pub fn mean(&self, left_out: Option<usize>) -> Cycle {
        let totals = || {
            self.chains
                .iter()
                .enumerate()
                .filter(|(place, _)| Some(*place) != left_out)
                .map(|(_, chain)| chain.total)
        };
        let cycles: f64 = totals().map(|total| total.reliability + total.unreliability).sum();
        let mean = |of: fn(Cycle) -> f64| totals().map(of).sum::<f64>() / cycles;
        Cycle {
            reliability: mean(|total| total.reliability),
            unreliability: mean(|total| total.unreliability),
            failed_units: mean(|total| total.failed_units),
            length: mean(|total| total.length),
        }
    }
}
