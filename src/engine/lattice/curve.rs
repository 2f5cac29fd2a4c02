//! The one curve from which every figure follows: −ln R against a unit's cumulative hazard x.
//!
//! It is held as its ratio to [`Lattice::cumulative_hazard_bound`], which starts at 1, varies slowly and
//! levels off. So the tails keep their relative precision, and few points describe it.

use super::geometry::Lattice;
use crate::error::Result;
use crate::numeric::chebyshev::Chebyshev;
use crate::numeric::interpolate;
use crate::numeric::solve::log_root;
use crate::search::{Monitor, Subtask};

/// A panel's points double from the first to the second before the panel is halved.
const POINTS: (usize, usize) = (15, 63);
/// The first points of a panel that only corrects a guide.
const GUIDED_POINTS: usize = 7;
const HALVINGS: usize = 3;
/// The points that a whole curve usually takes, for the progress bar.
const USUAL_POINTS: f64 = 64.0;

/// −ln R at each x.
pub type CumulativeHazards<'a> = &'a dyn Fn(&[f64], &dyn Monitor) -> Result<Vec<f64>>;

#[derive(Debug, Clone)]
enum Ratio {
    Panels { start: f64, panels: Vec<Chebyshev> },
    Points(Vec<(f64, f64)>),
}

#[derive(Debug, Clone)]
pub struct Curve {
    pub lattice: Lattice,
    ratio: Ratio,
}

impl Curve {
    /// Joins sampled cumulative hazards, given with their x in ascending order.
    pub fn through(lattice: Lattice, cumulative_hazards: impl Iterator<Item = (f64, f64)>) -> Self {
        let ratios = cumulative_hazards
            .map(|(x, cumulative_hazard)| (x, cumulative_hazard / lattice.cumulative_hazard_bound(x)))
            .filter(|(_, ratio)| ratio.is_normal());
        Self { lattice, ratio: Ratio::Points([(0.0, 1.0)].into_iter().chain(ratios).collect()) }
    }

    /// Interpolates computed cumulative hazards to a tolerance relative to the unreliability, panel by panel
    /// until the system is surely down. Returns the estimated error too.
    ///
    /// A `guide` is a cheap approximation. It gives a panel its shape, so that few of the dear
    /// values are needed to interpolate the difference.
    pub fn fit(
        lattice: Lattice,
        tolerance: f64,
        cumulative_hazards: CumulativeHazards,
        guide: Option<CumulativeHazards>,
        monitor: &dyn Monitor,
    ) -> Result<(Self, f64)> {
        let to_ratios = |xs: &[f64], cumulative_hazards: Vec<f64>| {
            cumulative_hazards
                .iter()
                .zip(xs)
                .map(|(cumulative_hazard, &x)| cumulative_hazard / lattice.cumulative_hazard_bound(x))
                .collect()
        };
        let mut points_done = 0.0;
        let usual = if guide.is_some() { 0.4 * USUAL_POINTS } else { USUAL_POINTS };
        let mut ratios = |xs: Vec<f64>| -> Result<Vec<f64>> {
            let share = |points: f64| (points / usual).min(1.0 - 4.0 / (points + 8.0));
            let subtask = Subtask::new(monitor, share(points_done), share(points_done + xs.len() as f64));
            points_done += xs.len() as f64;
            Ok(to_ratios(&xs, cumulative_hazards(&xs, &subtask)?))
        };
        let start = lattice.x_at_bound(1e-280);
        let mut low = start;
        let mut ratio = 1.0;
        let mut panels = Vec::new();
        let mut worst = f64::EPSILON;
        loop {
            let cumulative_hazard = ratio * lattice.cumulative_hazard_bound(low);
            // The relative change of the unreliability that a relative change of −ln R makes.
            let weight = cumulative_hazard / cumulative_hazard.exp_m1();
            if weight.is_nan() || weight <= 10.0 * tolerance {
                return Ok((Self { lattice, ratio: Ratio::Panels { start, panels } }, worst));
            }
            let aim = if cumulative_hazard < 7.0 { 14.0 } else { 60.0 };
            let mut high = lattice.x_at_bound(aim / ratio).min(low + (0.8 * low).max(1.6));
            for halvings in 0..=HALVINGS {
                let shape = guide.map(|guide| {
                    let mut ratios =
                        |xs: Vec<f64>| Ok(to_ratios(&xs, guide(&xs, &Subtask::hidden(monitor))?));
                    panel(low, high, 0.1 * tolerance / weight, None, &mut ratios)
                });
                let (panel, error) = panel(low, high, tolerance / weight, shape.transpose()?, &mut ratios)?;
                if error * weight <= tolerance || halvings == HALVINGS {
                    (low, ratio, worst) = (high, panel.value(high), worst.max(error * weight));
                    panels.push(panel);
                    break;
                }
                high = 0.5 * (low + high);
            }
        }
    }

    /// −ln R.
    pub fn cumulative_hazard(&self, x: f64) -> f64 {
        let ratio = match &self.ratio {
            Ratio::Points(points) => interpolate(points, x),
            Ratio::Panels { start, panels } => {
                let panel = panels.iter().find(|panel| x <= panel.high()).or(panels.last());
                panel.map_or(1.0, |panel| panel.value(x.clamp(*start, panel.high())))
            }
        };
        ratio * self.lattice.cumulative_hazard_bound(x)
    }

    /// The inverse of [`Self::cumulative_hazard`].
    pub fn x_at(&self, cumulative_hazard: f64) -> f64 {
        // The system is at least as frail as one block.
        let low = self.lattice.x_at_bound(0.5 * cumulative_hazard);
        let high = self.lattice.x_at_bound(2.0 * cumulative_hazard * self.lattice.blocks() as f64);
        log_root(|x| (self.cumulative_hazard(x) / cumulative_hazard).ln(), low, high)
    }

    /// Where the pieces meet.
    pub fn seams(&self) -> Vec<f64> {
        match &self.ratio {
            Ratio::Points(points) => points.iter().map(|point| point.0).collect(),
            Ratio::Panels { panels, .. } => panels.iter().map(Chebyshev::high).collect(),
        }
    }
}

/// One panel with its relative error, using every value again when the points double.
fn panel(
    low: f64,
    high: f64,
    tolerance: f64,
    shape: Option<(Chebyshev, f64)>,
    ratios: &mut impl FnMut(Vec<f64>) -> Result<Vec<f64>>,
) -> Result<(Chebyshev, f64)> {
    let mut values =
        ratios(Chebyshev::nodes(low, high, if shape.is_some() { GUIDED_POINTS } else { POINTS.0 }))?;
    let (shape, shape_error) = shape.unwrap_or_else(|| (Chebyshev::through(low, high, &[]), 0.0));
    loop {
        let nodes = Chebyshev::nodes(low, high, values.len());
        let differences: Vec<f64> =
            values.iter().zip(nodes).map(|(value, x)| value - shape.value(x)).collect();
        let rest = Chebyshev::through(low, high, &differences);
        let error = shape_error + rest.error() / values.iter().copied().fold(f64::INFINITY, f64::min).abs();
        if error <= tolerance || values.len() >= POINTS.1 {
            return Ok((rest.plus(&shape), error));
        }
        let count = 2 * values.len() + 1;
        let fresh = ratios(Chebyshev::nodes(low, high, count).into_iter().step_by(2).collect())?;
        values = (0..count)
            .map(|place| if place % 2 == 0 { fresh[place / 2] } else { values[place / 2] })
            .collect();
    }
}
