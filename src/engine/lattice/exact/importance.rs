//! The scalar product, with its own chance for every cell, and each cell's Birnbaum importance.

use super::table::Table;
use super::transfer_matrix::TransferMatrix;
use crate::engine::lattice::geometry::{Cell, cells};
use crate::error::Result;
use crate::numeric::probability::{cumulative_hazard_of, failure_chance};
use crate::search::Monitor;

impl TransferMatrix {
    /// The unreliability, and for each cell its derivative by that cell's chance of failing.
    pub fn importance(&self, chance: impl Fn(Cell) -> f64, monitor: &dyn Monitor) -> Result<(f64, Vec<f64>)> {
        let mut importance = vec![0.0; self.lattice.units()];
        let copies = self.lattice.sides.map(|side| if side.block == 1 { side.size } else { 1 });
        let mut cumulative_hazards = Vec::new();
        for origin in cells(copies) {
            cumulative_hazards.push(cumulative_hazard_of(
                self.importance_in_copy(origin, &chance, &mut importance, monitor)?.min(1.0),
            ));
        }
        // A copy matters only while the others are up.
        let total: f64 = cumulative_hazards.iter().sum();
        let extent = self.lattice.sides.map(|side| if side.block == 1 { 1 } else { side.size });
        for (origin, own) in cells(copies).zip(&cumulative_hazards).filter(|_| cumulative_hazards.len() > 1) {
            let others = if own.is_finite() { (own - total).exp() } else { 1.0 };
            cells(extent).for_each(|cell| {
                importance[self.lattice.index([0, 1, 2].map(|a| origin[a] + cell[a]))] *= others
            });
        }
        Ok((failure_chance(total), importance))
    }

    fn importance_in_copy(
        &self,
        origin: Cell,
        chance: impl Fn(Cell) -> f64,
        importance: &mut [f64],
        monitor: &dyn Monitor,
    ) -> Result<f64> {
        let [along, _, inner] = self.layout.sides;
        let cell_at = |slice: usize, place: usize| {
            let mut cell = origin;
            let offsets = [slice, place / inner.size, place % inner.size];
            self.layout.axes.iter().zip(offsets).for_each(|(&axis, offset)| cell[axis] += offset);
            cell
        };
        // The unreliability from each state on: after the slice, before its last cell, and so on back.
        let back_through = |slice: usize, after: Vec<f64>| -> Result<Vec<Vec<f64>>> {
            let mut values = vec![after];
            for (place, table) in self.slice(slice).tables.iter().enumerate().rev() {
                monitor.check()?;
                values.push(pull(table, &values[values.len() - 1], chance(cell_at(slice, place))));
            }
            Ok(values)
        };
        // Only the values between slices are kept; those inside are found again on the way forward.
        let mut between = Vec::with_capacity(along.size);
        let mut values: Vec<f64> =
            [true].iter().chain(&self.joins).map(|&down| f64::from(u8::from(down))).collect();
        for slice in (0..along.size).rev() {
            between.push(values.clone());
            values = back_through(slice, values)?.pop().unwrap_or_default();
        }
        let mut reached = vec![0.0, 1.0];
        for (slice, after) in between.into_iter().rev().enumerate() {
            let afters = back_through(slice, after)?.into_iter().rev().skip(1);
            for (place, (table, after)) in self.slice(slice).tables.iter().zip(afters).enumerate() {
                let cell = cell_at(slice, place);
                let q = chance(cell);
                let mut next = vec![0.0; after.len()];
                let mut slope = 0.0;
                for (weight, &[worked, failed]) in reached[1..].iter().zip(table) {
                    slope += weight * (after[failed as usize] - after[worked as usize]);
                    next[worked as usize] += weight * (1.0 - q);
                    next[failed as usize] += weight * q;
                }
                importance[self.lattice.index(cell)] = slope;
                reached = next;
            }
        }
        Ok(values[1])
    }
}

fn pull(table: &Table, after: &[f64], q: f64) -> Vec<f64> {
    let value =
        |&[worked, failed]: &[u32; 2]| (1.0 - q) * after[worked as usize] + q * after[failed as usize];
    [1.0].into_iter().chain(table.iter().map(value)).collect()
}
