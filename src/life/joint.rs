//! The joint uncertainty of a fitted life, as two independent parts.
//!
//! Shape and scale are correlated, and strongly so under heavy censoring. But there is one age at
//! which the share failed is uncorrelated with the shape, and these two are nearly normal on their
//! own scales.

use super::distribution::{Life, SHAPE, SIGMA};
use super::family::Family;
use crate::numeric::probability::cumulative_hazard_of;
use crate::numeric::statistics::Z_90;

/// The 5% value, the estimate and the 95% value.
pub type Spread = [f64; 3];

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Joint {
    pub family: Family,
    pub age: f64,
    /// The share failed by that age.
    pub failed: Spread,
    /// The Weibull shape, or 1/σ. None for a constant rate.
    pub shape: Option<Spread>,
}

impl Joint {
    /// The life at two standard normal scores: of the share failed, and of the shape.
    pub fn life(&self, scores: [f64; 2]) -> Life {
        let draw = |[low, middle, high]: Spread, score: f64| {
            middle + score / Z_90 * if score < 0.0 { middle - low } else { high - middle }
        };
        let z = draw(self.failed.map(|share| self.family.z_at(cumulative_hazard_of(share))), scores[0]);
        let Some(shape) = self.shape else { return Life::Exponential { rate: z.exp() / self.age } };
        let shape = draw(shape.map(f64::ln), scores[1]).exp();
        let shape =
            if self.family == Family::Weibull { SHAPE.clamp(shape) } else { 1.0 / SIGMA.clamp(1.0 / shape) };
        self.family.life(self.age.ln() - z / shape, shape)
    }
}
