//! What a calling program can ask of a problem.

use super::assess::Policy;
use super::problem::Problem;
use super::search::search;
use crate::error::Result;
use crate::search::{Interval, NoMonitor};

impl Problem {
    /// The figures of one policy.
    ///
    /// C(n,T) = (Σₓ (C1·x + C3)·P(x failed, system up) + (C1·n + C2)·(1 − R(T))) / ∫₀ᵀ R dt, after
    /// Yun and Kim; see the [module](crate::load_sharing).
    ///
    /// # Errors
    /// A value out of range, or a number of units that the group cannot have.
    pub fn evaluate(&self, units: usize, interval: Interval) -> Result<Policy> {
        self.validate().and(self.validate_units(units)).and(interval.validate())?;
        self.assess(units, interval, &NoMonitor)
    }

    /// The cheapest number of units and interval together, "never" included.
    ///
    /// Minimises the C(n,T) of [`Self::evaluate`] over every n up to `max_units` and all T that keep
    /// the floor.
    ///
    /// # Errors
    /// A value out of range, or fewer units allowed than required.
    pub fn optimise(&self) -> Result<Policy> {
        self.validate().and(self.validate_search())?;
        Ok(search(self, &NoMonitor, |_| ())?.best)
    }
}
