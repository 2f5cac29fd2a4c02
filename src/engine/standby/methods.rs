//! What a calling program can ask of a problem.

use super::catalogue::Catalogue;
use super::design::{Design, Solution};
use super::exact;
use super::problem::Problem;
use crate::error::Result;
use crate::search::NoMonitor;

impl Problem {
    /// The figures of one design, whether or not it keeps the limits.
    ///
    /// R is the product over the subsystems of P·Σⱼ₌₀^(K−1) (−σ·ln P)^j / j! in cold standby, after
    /// Lee, or of 1 − Π(1 − Pⱼ) in active redundancy; see the [module](crate::standby).
    ///
    /// # Errors
    /// A value out of range, or a design that does not match the subsystems.
    pub fn evaluate(&self, design: &Design) -> Result<Solution> {
        self.validate().and_then(|()| self.validate_design(design)).map(|()| self.assess(design.clone()))
    }

    /// The joint optimum of parts, units and relays, or the best design found with its proven gap.
    ///
    /// A multiple-choice knapsack in −ln R of [`Self::evaluate`], solved by Lagrangian bounds and
    /// dynamic programming.
    ///
    /// # Errors
    /// A value out of range, or limits or a target that no design meets.
    pub fn optimise(&self) -> Result<Solution> {
        self.validate()?;
        exact::solve(&Catalogue::new(self, &NoMonitor)?, &NoMonitor, &drop)
    }
}
