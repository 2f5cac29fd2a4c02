//! Which way to pass through a lattice, and what it will cost, known before anything is allocated.

use crate::engine::lattice::geometry::{Lattice, Side};
use crate::error::{Error, Result};

/// The most memory that a transfer matrix may take, in bytes.
pub const MEMORY_LIMIT: f64 = 2e9;
/// A state's two transitions in a table.
pub const TABLE_BYTES: f64 = 8.0;
/// A state's two vectors during a product; compiling takes less.
pub const VECTOR_BYTES: f64 = 128.0;
const WIDE_STATES: f64 = 80_000.0;
/// What a step costs whatever its size, counted in states.
const STEP_OVERHEAD: f64 = 8.0;

#[derive(Debug, Clone, Copy)]
pub struct Layout {
    /// The lattice's axis along the pass, then the two across it.
    pub axes: [usize; 3],
    /// In that order. Where the block is one unit thick, the lattice falls into independent
    /// copies, and the side is that of one copy.
    pub sides: [Side; 3],
    pub copies: usize,
    /// The estimated states of the widest step.
    states: f64,
}

impl Layout {
    /// The cheapest way through a lattice.
    pub fn of(lattice: &Lattice) -> Self {
        let copies = lattice.sides.iter().filter(|side| side.block == 1).map(|side| side.size).product();
        let along = |axes: [usize; 3]| {
            let sides =
                axes.map(|axis| lattice.sides[axis]).map(|s| if s.block == 1 { Side::SINGLE } else { s });
            Self { axes, sides, copies, states: estimate_states(sides) }
        };
        let others = [[0, 2, 1], [1, 0, 2], [1, 2, 0], [2, 0, 1], [2, 1, 0]].map(along).into_iter();
        let effort = |layout: &Self| layout.work() + layout.bytes();
        others.fold(along([0, 1, 2]), |best, other| if effort(&other) < effort(&best) { other } else { best })
    }

    /// Whether a product outgrows the cache, so that it is tiled and shared between threads. Otherwise
    /// each thread has a product of its own.
    pub fn is_wide(&self) -> bool {
        self.states > WIDE_STATES
    }

    pub fn slice_cells(&self) -> usize {
        self.sides[1].size * self.sides[2].size
    }

    /// The cells of one copy.
    pub fn cells(&self) -> usize {
        self.sides[0].size * self.slice_cells()
    }

    /// State updates in one pass of one copy.
    pub fn work(&self) -> f64 {
        self.cells() as f64 * (self.states + STEP_OVERHEAD)
    }

    pub fn bytes(&self) -> f64 {
        let [along, outer, inner] = self.sides;
        // The slices before the tables repeat have smaller ones of their own.
        let opening = along.block as f64 / (outer.windows() * inner.windows() + 1) as f64;
        let slices = if along.wraps { 2.0 + 2.0 * opening } else { 1.2 + opening };
        let steps = self.slice_cells() as f64;
        TABLE_BYTES * steps * (slices * self.states + along.block as f64 * STEP_OVERHEAD)
            + VECTOR_BYTES * self.states
    }

    pub fn fits(&self) -> bool {
        self.bytes() <= MEMORY_LIMIT
    }

    pub fn check(&self) -> Result<()> {
        if self.fits() { Ok(()) } else { Err(too_big()) }
    }
}

pub fn too_big() -> Error {
    let cause = format!(
        "the transfer matrix of this lattice would exceed the memory limit of {} GB",
        MEMORY_LIMIT / 1e9
    );
    Error::at_key("evaluator", format!("{cause}; use \"auto\", which extrapolates or simulates"))
}

/// The bits of a window's counter, which runs to the block's length.
pub fn counter_bits(along: Side) -> usize {
    (usize::BITS - along.block.leading_zeros()) as usize
}

fn estimate_states([along, outer, inner]: [Side; 3]) -> f64 {
    let counters = if along.wraps { 2 } else { 1 };
    let windows = outer.windows() * inner.windows();
    if windows * counters * counter_bits(along) > u128::BITS as usize {
        return f64::INFINITY;
    }
    // Each direction allows a share of all counter patterns; take the shares as independent.
    let values = along.block as f64;
    let per_window = |side: Side| sliding_minima(side, along.block).powf(1.0 / side.windows() as f64);
    let between_slices = (per_window(outer) * per_window(inner) / values).powi(windows as i32);
    // Windows that are part done hold one more value.
    let open = |side: Side| (side.block - 1).min(side.windows()) * if side.wraps { 2 } else { 1 };
    let part_done = (open(outer) * inner.windows() + open(inner).min(2)).min(windows);
    between_slices.powi(counters as i32) * (1.0 + 0.8 / values).powi(part_done as i32)
}

/// Counts the rows of counters that can occur: those whose every inner valley is a block wide.
fn sliding_minima(side: Side, values: usize) -> f64 {
    let longest_wait = side.block.min(side.windows());
    if values.saturating_mul(longest_wait) > 100_000 {
        return (values as f64).powi(side.windows() as i32);
    }
    // ways[wait][value]: rows that end on `value` and may rise after `wait` more windows.
    let mut ways = vec![vec![0.0; values]; longest_wait];
    ways[0].fill(1.0);
    for _ in 1..side.windows() {
        let mut next = vec![vec![0.0; values]; longest_wait];
        let mut lower = 0.0;
        let mut higher = 0.0;
        for (value, mirrored) in (0..values).zip((0..values).rev()) {
            next[0][value] += lower;
            lower += ways[0][value];
            next[longest_wait - 1][mirrored] += higher;
            for (wait, row) in ways.iter().enumerate() {
                higher += row[mirrored];
                next[wait.saturating_sub(1)][value] += row[value];
            }
        }
        ways = next;
    }
    ways.iter().flatten().sum()
}
