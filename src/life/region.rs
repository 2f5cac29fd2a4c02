//! The lives that the records do not rule out: a likelihood-ratio confidence region.
//!
//! The extremes of any figure over the region are its profile-likelihood limits.

use std::f64::consts::TAU;

use statrs::distribution::{ContinuousCDF, StudentsT};

use super::family::Family;
use super::likelihood::{Line, Sample};
use crate::numeric::statistics::Z_95;

const RAYS: usize = 48;
/// A ray that is still inside after this many standard errors has no end.
const FARTHEST: f64 = 1e3;

/// The drop of 2·ln L at the 95% limits. χ² is too small with few failures, so this is the drop that
/// is exact for the mean of r normal values: r·ln(1 + t²/(r − 1)).
fn cutoff(failures: f64) -> f64 {
    let r = failures.max(2.0);
    let t = StudentsT::new(0.0, 1.0, r - 1.0).ok().filter(|_| r < 1e4).map_or(Z_95, |t| t.inverse_cdf(0.975));
    r * (t * t / (r - 1.0)).ln_1p()
}

pub(super) struct Region<'a> {
    sample: &'a Sample,
    family: Family,
    top: Line,
    /// The sample may be a coarse one, so its own value and slope at the top are taken off.
    height: f64,
    tilt: [f64; 2],
    /// One standard error along each of two independent directions. The second keeps the slope b.
    axes: [[f64; 2]; 2],
    radius: f64,
    pub edge: Vec<Line>,
}

impl<'a> Region<'a> {
    /// Without a `covariance` the slope is known, and the region is a stretch of a line.
    pub fn new(
        sample: &'a Sample,
        family: Family,
        top: Line,
        covariance: Option<[f64; 3]>,
        failures: f64,
    ) -> Self {
        let at_top = sample.surface(family, top);
        let level = [at_top.information[0].sqrt().recip(), 0.0];
        let (turn, drop) = match covariance {
            Some([_, ab, bb]) => ([ab / bb.sqrt(), bb.sqrt()], cutoff(failures)),
            // Bartlett's factor for an exponential life.
            None => ([0.0; 2], Z_95 * Z_95 * (1.0 + 1.0 / (6.0 * failures))),
        };
        let mut region = Self {
            sample,
            family,
            top,
            height: at_top.value,
            tilt: at_top.gradient,
            axes: [turn, level],
            radius: drop.sqrt(),
            edge: Vec::new(),
        };
        let angles: Vec<f64> = match covariance {
            Some(_) => (0..RAYS).map(|ray| TAU * ray as f64 / RAYS as f64).collect(),
            None => vec![0.25 * TAU, 0.75 * TAU],
        };
        region.edge = angles.into_iter().map(|angle| region.edge_at(angle)).collect();
        region
    }

    /// Newton's method on the root of the drop, which is nearly straight along a ray.
    fn edge_at(&self, angle: f64) -> Line {
        let way = [0, 1].map(|i| angle.cos() * self.axes[0][i] + angle.sin() * self.axes[1][i]);
        let along = |vector: [f64; 2]| vector[0] * way[0] + vector[1] * way[1];
        let at = |distance: f64| [0, 1].map(|i| self.top[i] + distance * way[i]);
        let mut inside = 0.0;
        let mut outside =
            if way[1] < 0.0 { FARTHEST.min((1e-6 - 1.0) * self.top[1] / way[1]) } else { FARTHEST };
        let mut distance = self.radius.min(0.5 * outside);
        for _ in 0..60 {
            let there = self.sample.surface(self.family, at(distance));
            let root = (2.0 * (self.height + distance * along(self.tilt) - there.value)).abs().sqrt();
            if (root - self.radius).abs() < 1e-6 {
                break;
            }
            *(if root < self.radius { &mut inside } else { &mut outside }) = distance;
            let next = distance + (self.radius - root) * root / (along(self.tilt) - along(there.gradient));
            distance = if next > inside && next < outside { next } else { 0.5 * (inside + outside) };
        }
        at(distance)
    }

    /// The least and the greatest value of a figure.
    pub fn limits(&self, figure: impl Fn(Line) -> f64) -> [f64; 2] {
        [1.0, -1.0].map(|sign| {
            let values = self
                .edge
                .iter()
                .enumerate()
                .map(|(ray, line)| (TAU * ray as f64 / RAYS as f64, sign * figure(*line)));
            let lower = |best: (f64, f64), other: (f64, f64)| if other.1 < best.1 { other } else { best };
            let mut best = values.fold((0.0, f64::INFINITY), lower);
            for halvings in (1..=7).filter(|_| self.edge.len() == RAYS) {
                let step = TAU / (RAYS << halvings) as f64;
                best = [best.0 - step, best.0 + step]
                    .map(|angle| (angle, sign * figure(self.edge_at(angle))))
                    .into_iter()
                    .fold(best, lower);
            }
            sign * best.1
        })
    }
}
