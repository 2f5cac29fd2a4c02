//! Pushes several unit hazards through the tables at once, from the last cell back to the first.

use multiversion::multiversion;
use rayon::prelude::*;

use super::Automaton;
use crate::Result;
use crate::numeric::probability::{failure_chance, hazard_of};
use crate::search::Monitor;

const LANES: usize = 8;
/// States that one thread takes at a time, where a step is shared out.
const CHUNK: usize = 16_384;
/// Up to this many states, each thread has a sweep of its own.
const PRIVATE_STATES: usize = 4 * CHUNK;
/// Below this bound on −ln R a lane carries the unreliability, and above it the reliability, so
/// that the smaller of the two keeps its relative precision.
const SWITCH: f64 = 3.0;

/// One cache line.
#[derive(Debug, Clone, Copy)]
#[repr(align(64))]
struct Lanes([f64; LANES]);

#[multiversion(targets("x86_64+avx512f", "x86_64+avx2", "x86_64+avx"))]
fn pull(table: &[[u32; 2]], after: &[Lanes], before: &mut [Lanes], works: Lanes, fails: Lanes) {
    for (value, &[worked, failed]) in before.iter_mut().zip(table) {
        let (worked, failed) = (&after[worked as usize].0, &after[failed as usize].0);
        value.0 = std::array::from_fn(|lane| works.0[lane] * worked[lane] + fails.0[lane] * failed[lane]);
    }
}

impl Automaton {
    /// −ln R of the lattice for each cumulative hazard of a unit.
    pub fn hazards(&self, xs: &[f64], monitor: &dyn Monitor) -> Result<Vec<f64>> {
        let count = xs.len().div_ceil(LANES) as f64;
        let batches: Result<Vec<Vec<f64>>> = if self.widest <= PRIVATE_STATES {
            xs.par_chunks(LANES).map(|xs| self.batch(xs, monitor, |_| ())).collect()
        } else {
            let report =
                |batch: usize, share: f64| monitor.progress("sweeping", (batch as f64 + share) / count);
            xs.chunks(LANES)
                .zip(0..)
                .map(|(xs, batch)| self.batch(xs, monitor, |share| report(batch, share)))
                .collect()
        };
        Ok(batches?.concat())
    }

    fn batch(&self, xs: &[f64], monitor: &dyn Monitor, report: impl Fn(f64)) -> Result<Vec<f64>> {
        let x: [f64; LANES] = std::array::from_fn(|lane| xs[lane.min(xs.len() - 1)]);
        let (works, fails) = (Lanes(x.map(|x| (-x).exp())), Lanes(x.map(failure_chance)));
        let counts_failure = x.map(|x| self.lattice.hazard_bound(x) < SWITCH * self.layout.copies as f64);
        let down = Lanes(counts_failure.map(|counts| if counts { 1.0 } else { 0.0 }));
        let up = Lanes(down.0.map(|down| 1.0 - down));
        let mut after = vec![down; self.widest + 1];
        let mut before = after.clone();
        for (value, &joins) in after[1..].iter_mut().zip(&self.joins) {
            *value = if joins { down } else { up };
        }
        let (length, mut ln_scale) = (self.layout.sides[0].size, [0.0; LANES]);
        for slice in (0..length).rev() {
            // A reliability about to underflow is scaled up, through the first cell's weights.
            let (mut p, mut q) = (works, fails);
            for lane in (0..LANES)
                .filter(|&lane| !counts_failure[lane] && (1e-300..1e-20).contains(&after[1].0[lane]))
            {
                let scale = after[1].0[lane];
                (p.0[lane], q.0[lane], ln_scale[lane]) =
                    (p.0[lane] / scale, q.0[lane] / scale, ln_scale[lane] + scale.ln());
            }
            for table in self.slice(slice).iter().rev() {
                if table.len() <= PRIVATE_STATES {
                    pull(table, &after, &mut before[1..], p, q);
                } else {
                    monitor.check()?;
                    let pieces = before[1..].par_chunks_mut(CHUNK).zip(table.par_chunks(CHUNK));
                    pieces.for_each(|(before, table)| pull(table, &after, before, p, q));
                }
                (p, q) = (works, fails);
                std::mem::swap(&mut after, &mut before);
            }
            monitor.check()?;
            report(1.0 - slice as f64 / length as f64);
        }
        let hazard = |lane: usize| match after[1].0[lane] {
            unreliability if counts_failure[lane] => hazard_of(unreliability),
            reliability => -(reliability.ln() + ln_scale[lane]),
        };
        Ok((0..xs.len()).map(|lane| self.layout.copies as f64 * hazard(lane)).collect())
    }
}
