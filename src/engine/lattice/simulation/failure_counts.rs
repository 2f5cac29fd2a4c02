//! The whole curve from simulated lives.
//!
//! Above the median, plain lives are counted. Below it, where failure may be far too rare to see,
//! each life is run again with one random block failed from the start and weighted by 1/(number of
//! failed blocks), after Karp and Luby. The same life serves every level of q.

use std::sync::Arc;

use rayon::prelude::*;

use super::failure_order::{FailureOrder, KEYS, random_corner};
use crate::engine::lattice::curve::Curve;
use crate::engine::lattice::geometry::Lattice;
use crate::error::Result;
use crate::numeric::linear_grid;
use crate::numeric::probability::{cumulative_hazard_of, failure_chance};
use crate::numeric::random::{Purpose, stream};
use crate::numeric::statistics::GROUPS;
use crate::search::Monitor;
use crate::search::cache::Cache;

const RARE_LEVELS: usize = 48;
const COMMON_LEVELS: usize = 80;
/// A level needs this many survivors to say anything of the reliability.
const FEWEST_SURVIVORS: f64 = 10.0;

/// The keys below which units count as failed, ascending.
#[derive(Debug, Clone)]
struct Levels {
    rare: Vec<u16>,
    common: Vec<u16>,
}

/// One group's sums.
#[derive(Debug, Clone)]
struct Group {
    lives: f64,
    /// Σ 1/(failed blocks) at each rare level.
    weights: Vec<f64>,
    /// The lives that passed exactly this many common levels.
    passed: Vec<f64>,
}

#[derive(Debug, Clone)]
pub struct FailureCounts {
    lattice: Lattice,
    levels: Levels,
    groups: Vec<Group>,
}

type Identity = (Lattice, u64, Purpose, Vec<usize>);
static COUNTS: Cache<Identity, FailureCounts> = Cache::new(256);

impl FailureCounts {
    /// Simulates rounds of so many lives in each group. Rounds already run are not run again.
    pub fn of(
        lattice: &Lattice,
        seed: u64,
        purpose: Purpose,
        rounds: &[usize],
        monitor: &dyn Monitor,
    ) -> Result<Arc<Self>> {
        COUNTS.get_or_compute((*lattice, seed, purpose, rounds.to_vec()), monitor, |monitor| {
            let Some((&lives, earlier)) = rounds.split_last() else { return Self::empty(lattice, monitor) };
            let mut counts = Self::of(lattice, seed, purpose, earlier, monitor)?.as_ref().clone();
            let levels = &counts.levels;
            counts.groups.par_iter_mut().enumerate().try_for_each(|(place, group)| {
                let piece = (earlier.len() * GROUPS + place) as u64;
                group.simulate(lattice, levels, lives, stream(seed, purpose, piece), monitor)
            })?;
            Ok(counts)
        })
    }

    /// Places the levels by a few pilot lives, which are the same for every seed.
    fn empty(lattice: &Lattice, monitor: &dyn Monitor) -> Result<Self> {
        let mut order = FailureOrder::<u16>::new(lattice);
        let mut rng = stream(0, Purpose::Objective, u64::MAX);
        let pilot = |_| {
            order.shuffle(&mut rng);
            monitor.check().map(|()| cumulative_hazard_of((f64::from(order.fatal_key()) + 0.5) / KEYS))
        };
        let mut xs =
            (0..(30_000_000 / lattice.units()).clamp(15, 255)).map(pilot).collect::<Result<Vec<f64>>>()?;
        xs.sort_by(f64::total_cmp);
        let median = xs[xs.len() / 2];
        let last = xs[xs.len() - 1];
        let level = |q: f64| (q * KEYS) as u16;
        let mut rare: Vec<u16> =
            linear_grid(0.0, failure_chance(median), RARE_LEVELS).map(level).filter(|&key| key > 0).collect();
        let beyond =
            linear_grid(median, median + 2.5 * (last - median), COMMON_LEVELS).map(failure_chance).map(level);
        let mut common: Vec<u16> = beyond.filter(|key| key > rare.last().unwrap_or(&0)).collect();
        rare.dedup();
        common.dedup();
        let group = Group { lives: 0.0, weights: vec![0.0; rare.len()], passed: vec![0.0; common.len() + 1] };
        Ok(Self { lattice: *lattice, levels: Levels { rare, common }, groups: vec![group; GROUPS] })
    }

    pub fn lives(&self) -> usize {
        self.groups.iter().map(|group| group.lives).sum::<f64>() as usize
    }

    /// The curve from all groups, or from all but one.
    pub fn curve(&self, left_out: Option<usize>) -> Arc<Curve> {
        let kept = || {
            self.groups
                .iter()
                .enumerate()
                .filter(|(place, _)| Some(*place) != left_out)
                .map(|(_, group)| group)
        };
        let mean = |of: &dyn Fn(&Group) -> f64| {
            kept().map(of).sum::<f64>() / kept().map(|group| group.lives).sum::<f64>()
        };
        let x = |level: u16| cumulative_hazard_of(f64::from(level) / KEYS);
        let rare = self.levels.rare.iter().enumerate().map(|(place, &level)| {
            let expected_blocks = self.lattice.blocks() as f64
                * (f64::from(level) / KEYS).powf(self.lattice.block_units() as f64);
            (x(level), cumulative_hazard_of(expected_blocks * mean(&|group| group.weights[place])))
        });
        let common = self.levels.common.iter().enumerate().filter_map(|(place, &level)| {
            let survivors = |group: &Group| group.passed[place + 1..].iter().sum::<f64>();
            (self.groups.iter().map(survivors).sum::<f64>() >= FEWEST_SURVIVORS)
                .then(|| (x(level), -mean(&survivors).ln()))
        });
        Arc::new(Curve::through(self.lattice, rare.chain(common)))
    }
}

impl Group {
    fn simulate(
        &mut self,
        lattice: &Lattice,
        levels: &Levels,
        lives: usize,
        mut rng: crate::numeric::random::Generator,
        monitor: &dyn Monitor,
    ) -> Result<()> {
        monitor.check()?;
        let mut order = FailureOrder::<u16>::new(lattice);
        let mut first_failed_at = vec![0u32; levels.rare.len()];
        for _ in 0..lives {
            monitor.check()?;
            order.shuffle(&mut rng);
            let fatal = order.fatal_key();
            self.passed[levels.common.partition_point(|&level| level <= fatal)] += 1.0;
            monitor.check()?;
            order.plant(random_corner(lattice, &mut rng));
            order.fatal_key();
            let top = levels.rare.last().copied().unwrap_or(0);
            order.blocks_below(top, |key| {
                first_failed_at[levels.rare.partition_point(|&level| level <= key)] += 1
            });
            let mut failed = 0;
            let mut weight = 0.0;
            for (sum, more) in self.weights.iter_mut().zip(&mut first_failed_at) {
                if *more > 0 {
                    failed += std::mem::take(more);
                    weight = 1.0 / f64::from(failed);
                }
                *sum += weight;
            }
        }
        self.lives += lives as f64;
        Ok(())
    }
}
