//! When a lattice fails, given when each unit does: the least, over the blocks, of a sliding maximum.

use multiversion::multiversion;
use rand::{Rng, RngExt};

use crate::engine::lattice::geometry::{Cell, Lattice, flat, unflat};
use crate::numeric::random::Generator;

/// What orders the failures: the lower key fails first.
pub trait Key: Copy + Ord + Send + Sync + 'static {
    const NEVER: Self;
    const AT_ONCE: Self;
}

impl Key for u16 {
    const NEVER: Self = Self::MAX;
    const AT_ONCE: Self = 0;
}

impl Key for u32 {
    const NEVER: Self = Self::MAX;
    const AT_ONCE: Self = 0;
}

/// The number of 16-bit keys. A unit with a key below `level` has failed at q = level/KEYS.
pub const KEYS: f64 = 65_536.0;

/// A key for each unit, and room to work.
pub struct FailureOrder<K> {
    lattice: Lattice,
    /// In the order of [`Lattice::index`].
    pub keys: Vec<K>,
    /// The lattice with the start of each ring repeated at its end.
    padded: Cell,
    /// `NEVER` where no block starts.
    outside: Vec<K>,
    maxima: Vec<K>,
    spare: Vec<K>,
    /// The distances between the keys that each pass compares.
    passes: Vec<usize>,
}

impl<K: Key> FailureOrder<K> {
    pub fn new(lattice: &Lattice) -> Self {
        let padded = lattice.sides.map(|side| side.windows() + side.block - 1);
        // Side by side from the innermost: copies of what lies within, then as many places of padding.
        let outside = lattice.sides.iter().rev().fold(vec![K::AT_ONCE], |inner, side| {
            let mut outer = inner.repeat(side.windows());
            outer.resize(inner.len() * (side.windows() + side.block - 1), K::NEVER);
            outer
        });
        let mut passes = Vec::new();
        for (side, stride) in lattice.sides.iter().zip([padded[1] * padded[2], padded[2], 1]) {
            // Each pass doubles the span covered, until it is the block's.
            let mut covered = 1;
            while covered < side.block {
                let step = covered.min(side.block - covered);
                passes.push(step * stride);
                covered += step;
            }
        }
        let keys = vec![K::NEVER; lattice.units()];
        Self {
            lattice: *lattice,
            keys,
            padded,
            maxima: outside.clone(),
            spare: outside.clone(),
            outside,
            passes,
        }
    }

    /// The key at which the system fails. Also leaves each block's key for [`Self::blocks_below`].
    pub fn fatal_key(&mut self) -> K {
        let size = self.lattice.size();
        let is_flat = self.padded == size;
        if !is_flat {
            let rows = self.keys.chunks(size[1] * size[2]).cycle();
            for (padded, row) in self.maxima.chunks_mut(self.padded[1] * self.padded[2]).zip(rows) {
                padded.chunks_mut(row.len()).for_each(|part| part.copy_from_slice(&row[..part.len()]));
            }
        }
        for (pass, &distance) in self.passes.iter().enumerate() {
            let source = if pass == 0 && is_flat { &self.keys } else { &self.maxima };
            pairwise_maximum(source, &source[distance..], &mut self.spare);
            std::mem::swap(&mut self.maxima, &mut self.spare);
        }
        if self.passes.is_empty() {
            self.maxima.copy_from_slice(&self.keys);
        }
        mask_and_least(&mut self.maxima, &self.outside)
    }

    /// Visits the key of every block that is below a level, as of the last [`Self::fatal_key`].
    pub fn blocks_below(&self, level: K, mut visit: impl FnMut(K)) {
        visit_below(&self.maxima, level, &mut visit);
    }

    /// The corner of the first block with this key, as of the last [`Self::fatal_key`].
    pub fn corner_of(&self, key: K) -> Cell {
        unflat(self.padded, self.maxima.iter().position(|&other| other == key).unwrap_or(0))
    }

    /// Fails the block at a corner from the start.
    pub fn plant(&mut self, corner: Cell) {
        let size = self.lattice.size();
        self.lattice.block_at(corner).for_each(|cell| self.keys[flat(size, cell)] = K::AT_ONCE);
    }
}

impl FailureOrder<u16> {
    pub fn shuffle(&mut self, rng: &mut Generator) {
        let (fours, rest) = self.keys.as_chunks_mut::<4>();
        for four in fours {
            let bits = rng.next_u64();
            *four = [0, 16, 32, 48].map(|shift| (bits >> shift) as u16);
        }
        rest.iter_mut().for_each(|key| *key = rng.random());
    }
}

pub fn random_corner(lattice: &Lattice, rng: &mut Generator) -> Cell {
    lattice.sides.map(|side| rng.random_range(0..side.windows()))
}

#[multiversion(targets("x86_64+avx2", "x86_64+sse4.1"))]
fn pairwise_maximum<K: Key>(a: &[K], b: &[K], out: &mut [K]) {
    out.iter_mut().zip(a.iter().zip(b)).for_each(|(out, (a, b))| *out = *a.max(b));
}

#[multiversion(targets("x86_64+avx2", "x86_64+sse4.1"))]
fn mask_and_least<K: Key>(maxima: &mut [K], outside: &[K]) -> K {
    maxima.iter_mut().zip(outside).fold(K::NEVER, |least, (key, &outside)| {
        *key = (*key).max(outside);
        least.min(*key)
    })
}

#[multiversion(targets("x86_64+avx2", "x86_64+sse4.1"))]
fn visit_below<K: Key>(keys: &[K], level: K, visit: &mut dyn FnMut(K)) {
    let (runs, rest) = keys.as_chunks::<64>();
    for run in runs {
        if run.iter().fold(K::NEVER, |least, &key| least.min(key)) < level {
            run.iter().filter(|&&key| key < level).for_each(|&key| visit(key));
        }
    }
    rest.iter().filter(|&&key| key < level).for_each(|&key| visit(key));
}
