//! Large lattices from small ones: −ln R is very nearly linear in each side.

use rayon::prelude::*;

use super::exact::{Layout, TransferMatrix};
use super::geometry::{Lattice, Side, cells};
use crate::error::Result;
use crate::search::{Monitor, Subtask};

/// The relative error aimed at.
pub const TARGET: f64 = 1e-9;
/// The state updates allowed in one pass of a small lattice.
const MOST_WORK: f64 = 6e7;
/// From this error one more width usually meets the target, and may cost so many times more.
const NEAR: f64 = 10.0 * TARGET;
const LAST_STRETCH: f64 = 4.0;
/// Length costs far less than width, so the longest side gets this much more of it.
const EXTRA_LENGTH: usize = 6;
/// The bounds on −ln R at which widths are compared.
const PROBES: [f64; 8] = [0.3, 1.0, 2.5, 5.0, 10.0, 20.0, 50.0, 150.0];

/// Small lattices whose cumulative hazards, weighted, add up to that of a large one.
#[derive(Debug)]
pub struct Extrapolation {
    corners: Vec<(f64, TransferMatrix)>,
    /// The change from the width before, as a share of the unreliability.
    pub error: f64,
}

impl Extrapolation {
    /// Widens the small lattices until the answer settles, or until they cost more than `most_work`.
    /// `None` where no two widths can be compared.
    pub fn settle(lattice: &Lattice, most_work: f64, monitor: &dyn Monitor) -> Result<Option<Self>> {
        let probes = PROBES.map(|cumulative_hazard| lattice.x_at_bound(cumulative_hazard));
        let mut last: Option<(Self, Vec<f64>)> = None;
        for extra in 0.. {
            let corners = corners(lattice, extra);
            let is_near = last.as_ref().is_some_and(|(last, _)| last.error < NEAR);
            let budget = most_work.min(if is_near { LAST_STRETCH * MOST_WORK } else { MOST_WORK });
            let is_affordable = |layout: Layout| layout.fits() && layout.work() <= budget;
            if corners.len() == 1 || !corners.iter().all(|(_, corner)| is_affordable(Layout::of(corner))) {
                break;
            }
            monitor.progress("choosing a width", 1.0 - 0.9f64.powi(extra as i32));
            let compile = |(weight, corner): &(f64, Lattice)| {
                Ok((*weight, TransferMatrix::compile(corner, &Subtask::hidden(monitor))?))
            };
            let mut wider = Self {
                corners: corners.par_iter().map(compile).collect::<Result<_>>()?,
                error: f64::INFINITY,
            };
            let cumulative_hazards = wider.cumulative_hazards(&probes, &Subtask::hidden(monitor))?;
            if let Some((_, narrower)) = &last {
                let change = |(new, old): (&f64, &f64)| {
                    if *new > 0.0 { (new - old).abs() / new.exp_m1() } else { f64::INFINITY }
                };
                wider.error =
                    cumulative_hazards.iter().zip(narrower).map(change).fold(f64::EPSILON, f64::max);
            }
            if wider.error <= TARGET {
                return Ok(Some(wider));
            }
            last = Some((wider, cumulative_hazards));
        }
        Ok(last.map(|(widest, _)| widest).filter(|widest| widest.error < 1.0))
    }

    pub fn cumulative_hazards(&self, xs: &[f64], monitor: &dyn Monitor) -> Result<Vec<f64>> {
        let hidden = Subtask::hidden(monitor);
        let parts: Vec<Vec<f64>> = self
            .corners
            .par_iter()
            .map(|(_, corner)| corner.cumulative_hazards(xs, &hidden))
            .collect::<Result<_>>()?;
        let sum = |node: usize| {
            self.corners.iter().zip(&parts).map(|((weight, _), part)| weight * part[node]).sum()
        };
        monitor.progress("multiplying the transfer matrix", 1.0);
        Ok((0..xs.len()).map(sum).collect())
    }
}

/// With x = m − w, H(m) ≈ (1 + x)·H(w) − x·H(w − 1) along each long side. A long ring has no ends,
/// so there H(m) ≈ m·(H(w) − H(w − 1)).
fn corners(lattice: &Lattice, extra: usize) -> Vec<(f64, Lattice)> {
    let longest = (0..3).max_by_key(|&axis| (lattice.sides[axis].block > 1, lattice.sides[axis].size));
    let terms = [0, 1, 2].map(|axis| {
        let side = lattice.sides[axis];
        let width = 2 * side.block + extra + if Some(axis) == longest { EXTRA_LENGTH } else { 0 };
        let open = |size: usize| Side { size, wraps: false, ..side };
        let size = side.size as f64;
        let beyond = side.size as f64 - width as f64;
        match side.wraps {
            _ if side.block == 1 => vec![(1.0, side)],
            true if side.size >= width + side.block => vec![(size, open(width)), (-size, open(width - 1))],
            false if side.size > width => vec![(1.0 + beyond, open(width)), (-beyond, open(width - 1))],
            _ => vec![(1.0, side)],
        }
    });
    let corner = |choice: [usize; 3]| {
        let chosen = [0, 1, 2].map(|axis| terms[axis][choice[axis]]);
        (
            chosen.iter().map(|(weight, _)| weight).product(),
            Lattice { sides: chosen.map(|(_, side)| side), ..*lattice },
        )
    };
    cells([0, 1, 2].map(|axis| terms[axis].len())).map(corner).collect()
}
