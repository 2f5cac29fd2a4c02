//! Pushes several cumulative hazards of a unit through the tables at once, from the last cell back to the first.

use multiversion::multiversion;
use rayon::prelude::*;

use super::table::{LANES, SimdVector, Table, Vectors};
use super::tiles::Run;
use super::transfer_matrix::{Slice, TransferMatrix};
use crate::error::Result;
use crate::numeric::probability::{cumulative_hazard_of, failure_chance};
use crate::search::Monitor;

/// Below this bound on −ln R a lane carries the unreliability, and above it the reliability, so
/// that the smaller of the two keeps its relative precision.
const SWITCH: f64 = 3.0;

/// The chances that a cell works and that it fails.
type Weights = [SimdVector; 2];

/// `after` starts with the failed system, and then leaves out the first `skipped` states.
#[multiversion(targets("x86_64+avx512f", "x86_64+avx2", "x86_64+avx"))]
fn pull(
    table: &[[u32; 2]],
    after: &[SimdVector],
    skipped: usize,
    before: &mut [SimdVector],
    weights: &Weights,
) {
    let [works, fails] = *weights;
    for (value, places) in before.iter_mut().zip(table) {
        let [worked, failed] = places.map(|place| &after[(place as usize).saturating_sub(skipped)].0);
        value.0 = std::array::from_fn(|lane| works.0[lane] * worked[lane] + fails.0[lane] * failed[lane]);
    }
}

/// One run of tables, about to be multiplied.
struct Pass<'a> {
    tables: &'a [Table],
    run: &'a Run,
    after: &'a [SimdVector],
    /// For its last cell, which is taken first, and for the others.
    weights: [&'a Weights; 2],
}

impl Pass<'_> {
    fn tile(&self, tile: usize, before: &mut [SimdVector], [done, next]: &mut Vectors) {
        let mut skipped = None;
        for (step, (table, cuts)) in
            self.tables[self.run.tables.clone()].iter().zip(&self.run.cuts).enumerate().rev()
        {
            let entries = &table[cuts[tile]..cuts[tile + 1]];
            if step > 0 && next.len() <= entries.len() {
                next.resize(entries.len() + 1, self.after[0]);
            }
            let (after, weights) =
                if skipped.is_some() { (&done[..], self.weights[1]) } else { (self.after, self.weights[0]) };
            pull(
                entries,
                after,
                skipped.unwrap_or(0),
                if step > 0 { &mut next[1..] } else { before },
                weights,
            );
            std::mem::swap(done, next);
            skipped = Some(cuts[tile]);
        }
    }

    fn multiply(&self, mut before: &mut [SimdVector], monitor: &dyn Monitor) -> Result<()> {
        let parts: Vec<&mut [SimdVector]> = self.run.cuts[0]
            .windows(2)
            .filter_map(|ends| before.split_off_mut(..ends[1] - ends[0]))
            .collect();
        parts.into_par_iter().enumerate().try_for_each_init(Vectors::default, |scratch, (tile, part)| {
            monitor.check().map(|()| self.tile(tile, part, scratch))
        })
    }
}

impl TransferMatrix {
    /// −ln R of the lattice for each cumulative hazard of a unit.
    pub fn cumulative_hazards(&self, xs: &[f64], monitor: &dyn Monitor) -> Result<Vec<f64>> {
        let count = xs.len().div_ceil(LANES) as f64;
        let batches: Result<Vec<Vec<f64>>> = if !self.layout.is_wide() {
            xs.par_chunks(LANES).map(|xs| self.batch(xs, monitor, |_| ())).collect()
        } else {
            let report = |batch: usize, share: f64| {
                monitor.progress("multiplying the transfer matrix", (batch as f64 + share) / count)
            };
            xs.chunks(LANES)
                .zip(0..)
                .map(|(xs, batch)| self.batch(xs, monitor, |share| report(batch, share)))
                .collect()
        };
        Ok(batches?.concat())
    }

    fn batch(&self, xs: &[f64], monitor: &dyn Monitor, report: impl Fn(f64)) -> Result<Vec<f64>> {
        let x: [f64; LANES] = std::array::from_fn(|lane| xs[lane.min(xs.len() - 1)]);
        let works = SimdVector(x.map(|x| (-x).exp()));
        let fails = SimdVector(x.map(failure_chance));
        let counts_failure =
            x.map(|x| self.lattice.cumulative_hazard_bound(x) < SWITCH * self.layout.copies as f64);
        let down = SimdVector(counts_failure.map(|counts| if counts { 1.0 } else { 0.0 }));
        let up = SimdVector(down.0.map(|down| 1.0 - down));
        let [mut after, mut before] =
            self.spare.lock().ok().and_then(|mut spare| spare.pop()).unwrap_or_default();
        for vector in [&mut after, &mut before] {
            vector.resize(self.widest + 1, down);
            vector[0] = down;
        }
        for (value, &joins) in after[1..].iter_mut().zip(&self.joins) {
            *value = if joins { down } else { up };
        }
        let length = self.layout.sides[0].size;
        let mut ln_scale = [0.0; LANES];
        for slice in (0..length).rev() {
            // A reliability about to underflow is scaled up, through the first cell's weights.
            let mut p = works;
            let mut q = fails;
            for lane in (0..LANES)
                .filter(|&lane| !counts_failure[lane] && (1e-300..1e-20).contains(&after[1].0[lane]))
            {
                let scale = after[1].0[lane];
                (p.0[lane], q.0[lane], ln_scale[lane]) =
                    (p.0[lane] / scale, q.0[lane] / scale, ln_scale[lane] + scale.ln());
            }
            let Slice { tables, runs } = self.slice(slice);
            let plain = [works, fails];
            for table in tables.iter().rev().filter(|_| runs.is_empty()) {
                pull(table, &after, 0, &mut before[1..], &[p, q]);
                (p, q) = (works, fails);
                std::mem::swap(&mut after, &mut before);
            }
            for run in runs.iter().rev() {
                Pass { tables, run, after: &after, weights: [&[p, q], &plain] }
                    .multiply(&mut before[1..], monitor)?;
                (p, q) = (works, fails);
                std::mem::swap(&mut after, &mut before);
            }
            monitor.check()?;
            report(1.0 - slice as f64 / length as f64);
        }
        let cumulative_hazard = |lane: usize| match after[1].0[lane] {
            unreliability if counts_failure[lane] => cumulative_hazard_of(unreliability),
            reliability => -(reliability.ln() + ln_scale[lane]),
        };
        let cumulative_hazards =
            (0..xs.len()).map(|lane| self.layout.copies as f64 * cumulative_hazard(lane)).collect();
        if let Ok(mut spare) = self.spare.lock() {
            spare.push([after, before]);
        }
        Ok(cumulative_hazards)
    }
}
