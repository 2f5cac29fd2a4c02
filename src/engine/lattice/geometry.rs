//! The shape of a lattice and of the block that brings it down.

use strum::{VariantArray, VariantNames};

use crate::error::{Error, Result};
use crate::numeric::probability::ln_failure_chance;
use crate::numeric::range::Counts;
use crate::text::figures::{count, joined};

pub(crate) const MAX_UNITS: usize = 10_000_000;
pub(crate) const SIDE: Counts = Counts(1, MAX_UNITS);

/// Which ends of a lattice touch.
#[derive(Debug, Clone, Copy, PartialEq, Eq, VariantArray, VariantNames)]
#[strum(serialize_all = "kebab-case")]
#[non_exhaustive]
pub enum Wrap {
    /// A flat lattice.
    None,
    /// The last row touches the first.
    Rows,
    /// The last column touches the first.
    Columns,
    /// A torus.
    Both,
}

/// Row, column and layer, from 0.
pub(crate) type Cell = [usize; 3];

/// One direction of a lattice.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Side {
    pub size: usize,
    pub block: usize,
    pub wraps: bool,
}

impl Side {
    pub const SINGLE: Self = Self { size: 1, block: 1, wraps: false };

    /// The places where a block can start.
    pub fn windows(self) -> usize {
        if self.wraps { self.size } else { self.size - self.block + 1 }
    }

    pub fn covers(self, start: usize, place: usize) -> bool {
        (place + self.size - start) % self.size < self.block
    }
}

/// Identical units in rows, columns and perhaps layers, down when every unit of one block is.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Lattice {
    pub(crate) sides: [Side; 3],
    pub(crate) dimensions: usize,
}

impl Lattice {
    /// A lattice of two or three sides, with a block of as many.
    ///
    /// # Errors
    /// More than ten million units, a side of 0, or a block that does not fit.
    pub fn new(size: &[usize], block: &[usize], wrap: Wrap) -> Result<Self> {
        size.iter().try_for_each(|&side| SIDE.check("size", side))?;
        let units = size.iter().fold(1usize, |units, &side| units.saturating_mul(side));
        if !matches!(size.len(), 2 | 3) || units > MAX_UNITS {
            let cause = format!("a lattice has two or three sides and at most {} units", count(MAX_UNITS));
            return Err(Error::at_key("size", format!("{} is not valid; {cause}", joined(size, " × "))));
        }
        if block.len() != size.len() || block.iter().zip(size).any(|(b, side)| !(1..=*side).contains(b)) {
            let block = joined(block, " × ");
            let least = vec![1; size.len()];
            let size = joined(size, " × ");
            let valid = format!("it must be from {} to {size}", joined(&least, " × "));
            return Err(Error::at_key(
                "block",
                format!("a block of {block} does not fit the lattice; {valid}"),
            ));
        }
        let wraps =
            [matches!(wrap, Wrap::Rows | Wrap::Both), matches!(wrap, Wrap::Columns | Wrap::Both), false];
        let side = |axis: usize| match (size.get(axis), block.get(axis)) {
            // A block as long as the ring, or of one unit, gains no new place from the join.
            (Some(&size), Some(&block)) => {
                Side { size, block, wraps: wraps[axis] && 1 < block && block < size }
            }
            _ => Side::SINGLE,
        };
        Ok(Self { sides: [0, 1, 2].map(side), dimensions: size.len() })
    }

    /// The sides of the failing block.
    pub fn block(&self) -> Vec<usize> {
        self.sides[..self.dimensions].iter().map(|side| side.block).collect()
    }

    pub(crate) fn size(&self) -> Cell {
        self.sides.map(|side| side.size)
    }

    pub(crate) fn units(&self) -> usize {
        self.size().iter().product()
    }

    pub(crate) fn block_units(&self) -> usize {
        self.sides.iter().map(|side| side.block).product()
    }

    /// The number of places for the block.
    pub(crate) fn blocks(&self) -> usize {
        self.sides.iter().map(|side| side.windows()).product()
    }

    pub(crate) fn index(&self, cell: Cell) -> usize {
        flat(self.size(), cell)
    }

    /// The cells of the block that starts at a corner.
    pub(crate) fn block_at(&self, corner: Cell) -> impl Iterator<Item = Cell> + use<> {
        let size = self.size();
        cells(self.sides.map(|side| side.block))
            .map(move |offset| [0, 1, 2].map(|a| (corner[a] + offset[a]) % size[a]))
    }

    pub(crate) fn block_holds(&self, corner: Cell, cell: Cell) -> bool {
        (0..3).all(|axis| self.sides[axis].covers(corner[axis], cell[axis]))
    }

    /// A cell as users write it, counting from 1.
    pub(crate) fn label(&self, cell: Cell) -> Vec<usize> {
        cell[..self.dimensions].iter().map(|place| place + 1).collect()
    }

    /// −ln R if blocks failed independently, for units with cumulative hazard x. By Harris's
    /// inequality it bounds the true −ln R from above, and the two agree as x goes to 0.
    pub(crate) fn cumulative_hazard_bound(&self, x: f64) -> f64 {
        -(self.blocks() as f64) * ln_failure_chance(-(self.block_units() as f64) * ln_failure_chance(x))
    }

    /// The inverse of [`Self::cumulative_hazard_bound`].
    pub(crate) fn x_at_bound(&self, cumulative_hazard: f64) -> f64 {
        let per_block = (cumulative_hazard / self.blocks() as f64).min(600.0);
        -ln_failure_chance(-ln_failure_chance(per_block) / self.block_units() as f64)
    }
}

/// The place of a cell in a box stored with its last axis fastest.
pub(crate) fn flat(extent: Cell, cell: Cell) -> usize {
    (cell[0] * extent[1] + cell[1]) * extent[2] + cell[2]
}

/// The inverse of [`flat`].
pub(crate) fn unflat(extent: Cell, index: usize) -> Cell {
    [index / (extent[1] * extent[2]), index / extent[2] % extent[1], index % extent[2]]
}

/// Every cell of a box, in the order of [`flat`].
pub(crate) fn cells(extent: Cell) -> impl Iterator<Item = Cell> {
    (0..extent[0]).flat_map(move |a| (0..extent[1]).flat_map(move |b| (0..extent[2]).map(move |c| [a, b, c])))
}
