//! What a calling program can ask of a problem.

use super::life_cycle::Policy;
use super::problem::{INSPECTIONS, Problem};
use super::published::{self, Durations, PublishedPolicy};
use super::{optimum, published_optimum};
use crate::error::Result;
use crate::search::{Interval, NoMonitor};

impl Problem {
    /// The life-cycle figures of one interval.
    ///
    /// The cost rate is (c1·inspections + c2·hours failed + c3·repairs + c4·overhauls) / S. The device
    /// ages as in Jeong and Chung; see the [module](crate::one_shot).
    ///
    /// # Errors
    /// A value out of range, or more than a million inspections.
    pub fn evaluate(&self, interval: Interval) -> Result<Policy> {
        self.validate().and(self.validate_interval(interval)).map(|()| Policy::of(self, interval.time()))
    }

    /// The interval with the least life-cycle cost, over every range between the cost's jumps.
    ///
    /// The cost is that of [`Self::evaluate`].
    ///
    /// # Errors
    /// A value out of range, or a floor that no interval keeps.
    pub fn optimise(&self) -> Result<Policy> {
        self.validate().and_then(|()| optimum::search(self, &NoMonitor))
    }

    /// The paper's figures of one interval. Without `inspections`, their number follows from the goal.
    ///
    /// With D = (S/N)·Σρᵢ(T) − ∫₀^S ρ_N(x) dx, the ratio of Jeong and Chung's Table 5 is
    /// (c1·Σρᵢ + c2·D + c3·Σα(1 − sᵢ) + c4 + μ4) / (D + μ1 + μ3 + μ4).
    ///
    /// # Errors
    /// As for [`Self::evaluate`].
    pub fn evaluate_published(
        &self,
        durations: Durations,
        interval: f64,
        inspections: Option<usize>,
    ) -> Result<PublishedPolicy> {
        self.validate().and(durations.validate()).and(self.validate_interval(Interval::Every(interval)))?;
        inspections.map_or(Ok(()), |inspections| INSPECTIONS.check("at.inspections", inspections))?;
        Ok(PublishedPolicy::of(
            self,
            durations,
            interval,
            inspections.unwrap_or_else(|| published::inspections_for(self, interval)),
        ))
    }

    /// The interval and number of inspections with the least of the paper's ratio.
    ///
    /// The ratio is that of [`Self::evaluate_published`], where N follows from the goal and N·T ≤ S.
    ///
    /// # Errors
    /// A value out of range, or a goal or floor that no interval keeps.
    pub fn optimise_published(&self, durations: Durations) -> Result<PublishedPolicy> {
        self.validate()
            .and(durations.validate())
            .and_then(|()| published_optimum::search(self, durations, &NoMonitor))
    }
}
