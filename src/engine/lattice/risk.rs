//! Today's risk: the chance of failing within a horizon, given the units that are already down.

use std::sync::Arc;

use rand::RngExt;
use rand_distr::Exp1;
use rayon::prelude::*;

use super::exact::{Layout, TransferMatrix};
use super::geometry::{Cell, Lattice, cells, flat, unflat};
use super::simulation::failure_order::{FailureOrder, Key};
use crate::error::Result;
use crate::life::Life;
use crate::numeric::accuracy::Accuracy;
use crate::numeric::probability::{cumulative_hazard_of, failure_chance};
use crate::numeric::random::{Generator, Purpose, stream};
use crate::numeric::statistics::{GROUPS, TARGET_PRECISION, ratio_margin};
use crate::search::Monitor;
use crate::search::cache::Cache;

/// State updates over the whole lattice up to which the risk is exact: about a second.
const EXACT_WORK: f64 = 2e8;
/// Unit states that a simulation may draw before it stops short.
const BUDGET: usize = 10_000_000_000;
/// Importances this close are a tie, which goes to the first in reading order.
const TIE: f64 = 1e-10;

#[derive(Debug, Clone, PartialEq)]
pub struct CurrentState {
    /// Sorted, without repeats.
    pub failed: Vec<Cell>,
    pub horizon: f64,
    /// The age of the working units.
    pub age: f64,
}

#[derive(Debug)]
pub struct Risk {
    pub now: CurrentState,
    pub unreliability: f64,
    pub margin: Option<f64>,
    pub replace_first: Option<Cell>,
    /// The unreliability once that unit is replaced, where it is exact.
    pub after_replacing: Option<f64>,
    /// Each unit's Birnbaum importance as a share of the largest; to first order where simulated.
    pub importance: Vec<f32>,
    pub accuracy: Accuracy,
}

static RISKS: Cache<(Lattice, Life, CurrentState, u64), Risk> = Cache::new(2);

pub fn risk(
    lattice: &Lattice,
    life: Life,
    now: &CurrentState,
    seed: u64,
    monitor: &dyn Monitor,
) -> Result<Arc<Risk>> {
    RISKS.get_or_compute((*lattice, life, now.clone(), seed), monitor, |monitor| {
        monitor.progress("today's risk", 0.0);
        let q =
            failure_chance(life.cumulative_hazard(now.age + now.horizon) - life.cumulative_hazard(now.age));
        let layout = Layout::of(lattice);
        let (estimate, importance) = if layout.fits() && layout.work() * layout.copies as f64 <= EXACT_WORK {
            let chance = |cell: Cell| if now.failed.binary_search(&cell).is_ok() { 1.0 } else { q };
            let (unreliability, importance) =
                TransferMatrix::compile(lattice, monitor)?.importance(chance, monitor)?;
            (Estimate { unreliability, margin: None, accuracy: Accuracy::Exact }, importance)
        } else {
            let blocks = Blocks::new(lattice, &now.failed, q);
            (blocks.simulate(seed, monitor)?, blocks.first_order_importance())
        };
        let of = |cell: &Cell| importance[lattice.index(*cell)];
        let highest = now.failed.iter().map(of).fold(0.0, f64::max);
        let replace_first = now.failed.iter().find(|cell| of(cell) >= highest * (1.0 - TIE)).copied();
        // The unreliability is linear in each unit's chance, which falls from 1 to a new unit's.
        let gain = highest * (-life.cumulative_hazard(now.horizon)).exp();
        let after_replacing = replace_first
            .filter(|_| estimate.margin.is_none())
            .map(|_| (estimate.unreliability - gain).max(0.0));
        let top = importance.iter().copied().fold(f64::MIN_POSITIVE, f64::max);
        let importance = importance.iter().map(|value| (value / top) as f32).collect();
        let Estimate { unreliability, margin, accuracy } = estimate;
        Ok(Risk {
            now: now.clone(),
            unreliability,
            margin,
            replace_first,
            after_replacing,
            importance,
            accuracy,
        })
    })
}

struct Estimate {
    unreliability: f64,
    margin: Option<f64>,
    accuracy: Accuracy,
}

/// Each block's own chance of failing.
struct Blocks<'a> {
    lattice: &'a Lattice,
    failed: &'a [Cell],
    q: f64,
    /// By the block's corner; 0 where none starts.
    chances: Vec<f64>,
}

impl<'a> Blocks<'a> {
    fn new(lattice: &'a Lattice, failed: &'a [Cell], q: f64) -> Self {
        let mut chances = vec![0.0; lattice.units()];
        failed.iter().for_each(|&cell| chances[lattice.index(cell)] = 1.0);
        sum_over_blocks(lattice, &mut chances, false);
        for (chance, corner) in chances.iter_mut().zip(cells(lattice.size())) {
            let starts = (0..3).all(|axis| corner[axis] < lattice.sides[axis].windows());
            *chance = if starts { q.powi((lattice.block_units() as f64 - *chance) as i32) } else { 0.0 };
        }
        Self { lattice, failed, q, chances }
    }

    /// The sum, over the blocks that hold a unit, of the chance that their other units fail.
    fn first_order_importance(self) -> Vec<f64> {
        let mut sums = self.chances;
        sum_over_blocks(self.lattice, &mut sums, true);
        self.failed.iter().for_each(|&cell| sums[self.lattice.index(cell)] *= self.q);
        sums
    }

    /// Karp and Luby's estimate where failure is rare, and plain counting where it is not.
    fn simulate(&self, seed: u64, monitor: &dyn Monitor) -> Result<Estimate> {
        let running = self.chances.iter().scan(0.0, |sum, chance| {
            *sum += chance;
            Some(*sum)
        });
        let running: Vec<f64> = running.collect();
        let expected = running.last().copied().unwrap_or(0.0);
        if expected == 0.0 || self.chances.contains(&1.0) {
            return Ok(Estimate {
                unreliability: expected.min(1.0),
                margin: None,
                accuracy: Accuracy::Exact,
            });
        }
        let sample = |order: &mut FailureOrder<u16>, rng: &mut Generator| {
            self.draw(order, rng);
            if expected > 3.0 {
                return f64::from(u8::from(order.fatal_key() == u16::AT_ONCE));
            }
            let target = rng.random::<f64>() * expected;
            order.plant(unflat(
                self.lattice.size(),
                running.partition_point(|&sum| sum <= target).min(running.len() - 1),
            ));
            order.fatal_key();
            let mut failed_blocks = 0.0;
            order.blocks_below(u16::NEVER, |_| failed_blocks += 1.0);
            expected / f64::max(failed_blocks, 1.0)
        };
        let cost = (self.lattice.units() as f64 * (1.0 + 40.0 * self.q)) as usize + 300;
        let most = BUDGET / cost / GROUPS + 1;
        let mut each = 0;
        let mut sums = [0.0; GROUPS];
        loop {
            let more = each.max(32).min(most - each);
            sums.par_iter_mut().enumerate().try_for_each(|(group, sum)| {
                let mut order = FailureOrder::new(self.lattice);
                let mut rng = stream(seed, Purpose::Risk, (each * GROUPS + group) as u64);
                (0..more).try_for_each(|_| monitor.check().map(|()| *sum += sample(&mut order, &mut rng)))
            })?;
            each += more;
            let samples = each * GROUPS;
            let mean = sums.iter().sum::<f64>() / (each * GROUPS) as f64;
            // Samples that all agree leave room for an outcome of about one in their number.
            let margin =
                ratio_margin(sums.iter().map(|&sum| (sum, each as f64))).max(3.0 * mean / samples as f64);
            if each >= most || margin <= TARGET_PRECISION * mean {
                let accuracy = Accuracy::Simulated { samples, precision: margin / mean };
                return Ok(Estimate { unreliability: mean.min(1.0), margin: Some(margin), accuracy });
            }
            monitor.progress(
                "today's risk",
                (TARGET_PRECISION * mean / margin).powi(2).max(each as f64 / most as f64),
            );
        }
    }

    /// Fails each unit with chance q, by skipping geometric gaps.
    fn draw(&self, order: &mut FailureOrder<u16>, rng: &mut Generator) {
        order.keys.fill(u16::NEVER);
        let scale = 1.0 / cumulative_hazard_of(self.q);
        let mut next = 0usize;
        loop {
            next = next.saturating_add((rng.sample::<f64, _>(Exp1) * scale) as usize);
            let Some(key) = order.keys.get_mut(next) else { break };
            *key = u16::AT_ONCE;
            next += 1;
        }
        self.failed.iter().for_each(|&cell| order.keys[self.lattice.index(cell)] = u16::AT_ONCE);
    }
}

/// Replaces each value by the sum over the block that starts there or, `backwards`, that ends
/// there. Every side is taken as a ring, which is harmless where no block starts near its end.
fn sum_over_blocks(lattice: &Lattice, values: &mut [f64], backwards: bool) {
    let size = lattice.size();
    for (axis, side) in lattice.sides.iter().enumerate().filter(|(_, side)| side.block > 1) {
        let stride: usize = size[axis + 1..].iter().product();
        let mut running = vec![0.0; side.size + side.block];
        for start in cells([0, 1, 2].map(|other| if other == axis { 1 } else { size[other] }))
            .map(|cell| flat(size, cell))
        {
            let index = |place: usize| start + stride * if backwards { side.size - 1 - place } else { place };
            for place in 1..running.len() {
                running[place] = running[place - 1] + values[index((place - 1) % side.size)];
            }
            (0..side.size)
                .for_each(|place| values[index(place)] = running[place + side.block] - running[place]);
        }
    }
}
