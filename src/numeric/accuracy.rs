//! Exact, extrapolated or simulated, and how closely.

use super::statistics::TARGET_PRECISION;
use crate::text::figures::{self, percent, significant};

/// How figures were obtained.
///
/// Its `Default` is for callers only. Every study has to state its own accuracy.
#[derive(Debug, Clone, Copy, PartialEq, Default)]
#[non_exhaustive]
pub enum Accuracy {
    /// Exact, to rounding.
    #[default]
    Exact,
    /// Exact values joined by a polynomial, with the estimated relative error of that.
    Interpolated(f64),
    /// From smaller systems or from a limiting case, with the estimated relative error.
    Extrapolated(f64),
    /// Between two proven bounds, with their distance as a share of the upper one.
    Bounded(f64),
    /// By Monte Carlo simulation.
    Simulated {
        /// The lives or cycles simulated.
        samples: usize,
        /// The widest 95% half-width, as a share of its figure.
        precision: f64,
    },
}

impl Accuracy {
    /// The estimated relative error, or the widest relative half-width.
    pub fn error(self) -> f64 {
        match self {
            Self::Exact => 0.0,
            Self::Interpolated(error)
            | Self::Extrapolated(error)
            | Self::Bounded(error)
            | Self::Simulated { precision: error, .. } => error,
        }
    }

    /// The less accurate of two.
    pub(crate) fn and(self, other: Self) -> Self {
        if other.error() > self.error() { other } else { self }
    }

    /// With the relative error that an integration has left at its cap, where that could show in a figure.
    pub(crate) fn with_unsettled(self, error: f64) -> Self {
        if error > 1e-7 { self.and(Self::Extrapolated(error)) } else { self }
    }

    /// The warning for a simulation that did not reach its precision.
    pub(crate) fn shortfall(self) -> Option<String> {
        let Self::Simulated { samples, precision } = self else { return None };
        (precision > TARGET_PRECISION).then(|| {
            let samples = figures::count(samples);
let reached = percent(precision);
let target = percent(TARGET_PRECISION);
            format!("The simulation stopped short at {samples} samples: the widest 95% interval is {reached} of its figure, not {target}.")
        })
    }

    pub(crate) fn evaluator(self) -> &'static str {
        match self {
            Self::Exact | Self::Interpolated(_) => "exact",
            Self::Extrapolated(_) => "extrapolated",
            Self::Bounded(_) => "bounds",
            Self::Simulated { .. } => "simulation",
        }
    }

    /// For brackets after a figure.
    pub(crate) fn brief(self) -> String {
        match self {
            Self::Exact | Self::Interpolated(_) => "exact".to_owned(),
            Self::Extrapolated(error) => format!("extrapolated, error about {}", significant(error, 1)),
            Self::Bounded(_) => "proven bounds".to_owned(),
            Self::Simulated { precision, .. } => format!("simulated, within {}", percent(precision)),
        }
    }

    pub(crate) fn describe(self) -> String {
        match self {
            Self::Exact => "Exact, to rounding.".to_owned(),
            Self::Bounded(_) => "Proven lower and upper bounds, not the value itself.".to_owned(),
            Self::Interpolated(error) => {
                format!("Exact, interpolated to a relative error of about {}.", significant(error, 1))
            }
            Self::Extrapolated(error) => {
                format!("Extrapolated; the relative error is estimated at {}.", significant(error, 1))
            }
            Self::Simulated { samples, precision } => {
                format!(
                    "Simulated from {} samples; the 95% intervals are within {}.",
                    figures::count(samples),
                    percent(precision)
                )
            }
        }
    }
}
