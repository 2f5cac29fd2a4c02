//! Chooses how a lattice's curve is computed, and remembers the curves.

use std::sync::Arc;

use strum::{VariantArray, VariantNames};

use super::curve::Curve;
use super::exact::{Layout, TransferMatrix};
use super::extrapolation::{self, Extrapolation};
use super::geometry::Lattice;
use crate::error::{Error, Result};
use crate::numeric::accuracy::Accuracy;
use crate::search::Monitor;
use crate::search::cache::Cache;

/// State updates in one pass: up to here an exact curve takes a few tenths of a second at most.
const QUICK: f64 = 2e7;
/// Up to here a curve is so cheap that it is taken to rounding.
const TRIVIAL: f64 = 3e5;
/// Beyond here an exact curve is guided by an extrapolation that costs this many times less.
const GUIDED: f64 = 2e7;
const GUIDE_SHARE: f64 = 40.0;
/// Beyond here `auto` does not wait for an exact curve.
const PATIENCE: f64 = 1.2e9;
/// The largest extrapolation error that is still well below a simulation's.
const USABLE_ERROR: f64 = 5e-4;
const TOLERANCE: f64 = 5e-11;
const FINE_TOLERANCE: f64 = 2e-13;

#[derive(Debug, Clone, Copy, PartialEq, Eq, VariantArray, VariantNames)]
#[strum(serialize_all = "kebab-case")]
pub enum Evaluator {
    Auto,
    Exact,
    Extrapolated,
    Simulation,
}

/// A curve that was not simulated.
#[derive(Debug)]
pub struct Computed {
    pub curve: Arc<Curve>,
    pub accuracy: Accuracy,
}

static CURVES: Cache<(Lattice, Evaluator), Option<Arc<Computed>>> = Cache::new(64);
static TAILS: Cache<(Lattice, u64), f64> = Cache::new(64);

/// The lattice's curve, or `None` where it has to be simulated.
pub fn compute(
    lattice: &Lattice,
    evaluator: Evaluator,
    monitor: &dyn Monitor,
) -> Result<Option<Arc<Computed>>> {
    let choose = |monitor: &dyn Monitor| Ok(choose(lattice, evaluator, monitor)?.map(Arc::new));
    Ok(CURVES.get_or_compute((*lattice, evaluator), monitor, choose)?.as_ref().clone())
}

fn choose(lattice: &Lattice, evaluator: Evaluator, monitor: &dyn Monitor) -> Result<Option<Computed>> {
    let layout = Layout::of(lattice);
    let work = if layout.fits() { layout.work() } else { f64::INFINITY };
    let exact = || exact(lattice, monitor).map(Some);
    match evaluator {
        Evaluator::Simulation => Ok(None),
        Evaluator::Exact => exact(),
        Evaluator::Auto if work <= QUICK => exact(),
        Evaluator::Auto => match Extrapolation::settle(lattice, work / 4.0, monitor)? {
            Some(settled) if settled.error <= extrapolation::TARGET => {
                extrapolated(lattice, &settled, monitor).map(Some)
            }
            _ if work <= PATIENCE => exact(),
            Some(rough) if rough.error <= USABLE_ERROR => extrapolated(lattice, &rough, monitor).map(Some),
            _ => Ok(None),
        },
        Evaluator::Extrapolated => match Extrapolation::settle(lattice, f64::INFINITY, monitor)? {
            Some(settled) if settled.error <= USABLE_ERROR => {
                extrapolated(lattice, &settled, monitor).map(Some)
            }
            // Too small to have anything to extrapolate from.
            _ if work <= PATIENCE => exact(),
            _ => Err(Error::at_key(
                "evaluator",
                "the block is too large to extrapolate; use \"auto\", which simulates",
            )),
        },
    }
}

fn exact(lattice: &Lattice, monitor: &dyn Monitor) -> Result<Computed> {
    let matrix = TransferMatrix::compile(lattice, monitor)?;
    let layout = Layout::of(lattice);
    let rounding = layout.cells() as f64 * f64::EPSILON;
    let tolerance = rounding.max(if layout.work() <= TRIVIAL { FINE_TOLERANCE } else { TOLERANCE });
    let rough = (layout.work() > GUIDED)
        .then(|| Extrapolation::settle(lattice, layout.work() / GUIDE_SHARE, monitor))
        .transpose()?
        .flatten();
    let guide = rough
        .as_ref()
        .filter(|rough| rough.error <= USABLE_ERROR)
        .map(|rough| |xs: &[f64], monitor: &dyn Monitor| rough.cumulative_hazards(xs, monitor));
    let product = |xs: &[f64], monitor: &dyn Monitor| matrix.cumulative_hazards(xs, monitor);
    let (curve, error) =
        Curve::fit(*lattice, tolerance, &product, guide.as_ref().map(|guide| guide as _), monitor)?;
    Ok(Computed { curve: Arc::new(curve), accuracy: Accuracy::Interpolated(error) })
}

fn extrapolated(lattice: &Lattice, source: &Extrapolation, monitor: &dyn Monitor) -> Result<Computed> {
    let tolerance = TOLERANCE.max(0.1 * source.error);
    let (curve, error) = Curve::fit(
        *lattice,
        tolerance,
        &|xs, monitor| source.cumulative_hazards(xs, monitor),
        None,
        monitor,
    )?;
    Ok(Computed { curve: Arc::new(curve), accuracy: Accuracy::Extrapolated(source.error + error) })
}

/// −ln R by a product of its own. The curve is fitted to the unreliability, so a tiny reliability needs this.
pub fn tail_cumulative_hazard(lattice: &Lattice, x: f64, monitor: &dyn Monitor) -> Result<f64> {
    let product = |monitor: &dyn Monitor| {
        Ok(TransferMatrix::compile(lattice, monitor)?.cumulative_hazards(&[x], monitor)?[0])
    };
    TAILS
        .get_or_compute((*lattice, x.to_bits()), monitor, product)
        .map(|cumulative_hazard| *cumulative_hazard)
}
