//! What a calling program can ask of a problem.

use super::assess::{Policy, assess, assess_answer};
use super::cost_curve::CostCurve;
use super::evaluator::Evaluator;
use super::problem::{EvaluationSettings, Problem};
use crate::error::Result;
use crate::search::{Interval, NoMonitor};

impl Problem {
    /// The figures of one interval, by the quickest accurate evaluator.
    ///
    /// C(T) = (C1·failed(T) + C2·R(T) + C0·(1 − R(T))) / ∫₀ᵀ R dt, after Lee, Kang and Shin; see
    /// the [module](crate::lattice).
    ///
    /// # Errors
    /// A value out of range, or a lattice past the limit of the only evaluator that suits it.
    pub fn evaluate(&self, interval: Interval) -> Result<Policy> {
        self.validate(Evaluator::Auto)?;
        interval.validate()?;
        assess(self, interval, &EvaluationSettings::default(), &NoMonitor)
    }

    /// The interval with the least cost rate, "never" included.
    ///
    /// Minimises the C(T) of [`Self::evaluate`] over all T that keep the floor, by refining every
    /// valley of the curve.
    ///
    /// # Errors
    /// As for [`Self::evaluate`].
    pub fn optimise(&self) -> Result<Policy> {
        self.validate(Evaluator::Auto)?;
        let curve = CostCurve::new(self, &EvaluationSettings::default(), &NoMonitor)?;
        assess_answer(&curve, curve.best().0, &EvaluationSettings::default(), &NoMonitor)
    }
}
