//! Sampled lives to play in the lattice view.

use rand::Rng;

use crate::engine::lattice::Lattice;
use crate::engine::lattice::geometry::Cell;
use crate::engine::lattice::simulation::failure_order::{FailureOrder, KEYS, random_corner};
use crate::numeric::random::{Generator, Purpose, stream};

/// One life of the lattice. Each unit's turn to fail is a share from 0 to 1, found again from its
/// place when it is drawn, so that a large lattice takes no memory.
#[derive(Debug, Clone, Copy)]
pub struct SampledLife {
    salt: u64,
    /// The turn at which the first block fails, and its corner.
    fatal: (f64, Cell),
    /// The corner of a block that is made to fail within the interval.
    planted: Option<Cell>,
}

pub const LIVES: usize = 3;

/// A planted block is complete at this share of the interval's chance.
const PLANTED: f64 = 0.85;

impl SampledLife {
    /// Two lives as they come, then one that fails, however rare that is.
    pub fn three(lattice: &Lattice, seed: u64) -> [Self; LIVES] {
        let mut rng: Generator = stream(seed, Purpose::Picture, 0);
        let mut order = FailureOrder::<u16>::new(lattice);
        [false, false, true].map(|is_planted| {
            let salt = rng.next_u64();
            order.keys.iter_mut().zip(0..).for_each(|(key, index)| *key = scramble(salt, index));
            let fatal = order.fatal_key();
            let planted = is_planted.then(|| random_corner(lattice, &mut rng));
            Self { salt, fatal: (turn(fatal), order.corner_of(fatal)), planted }
        })
    }

    /// The turn and corner of the block that fails first, where units fail with chance q in an interval.
    pub fn fatal(&self, q: f64) -> (f64, Cell) {
        self.planted(q).map_or(self.fatal, |corner| (PLANTED * q, corner))
    }

    pub fn planted(&self, q: f64) -> Option<Cell> {
        self.planted.filter(|_| self.fatal.0 > q)
    }

    pub fn turn_of(&self, lattice: &Lattice, cell: Cell, q: f64) -> f64 {
        let natural = turn(scramble(self.salt, lattice.index(cell) as u64));
        match self.planted(q) {
            Some(corner) if cell == corner => PLANTED * q,
            Some(corner) if lattice.block_holds(corner, cell) => PLANTED * q * natural,
            _ => natural,
        }
    }
}

fn turn(key: u16) -> f64 {
    (f64::from(key) + 0.5) / KEYS
}

/// The finaliser of SplitMix64.
fn scramble(salt: u64, index: u64) -> u16 {
    let z = salt.wrapping_add(index.wrapping_mul(0x9e37_79b9_7f4a_7c15));
    let z = (z ^ (z >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    ((z ^ (z >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb) >> 48) as u16
}
