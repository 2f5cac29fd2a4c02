//! Weibull and lognormal lives as location and scale in ln(time), and their terms of a likelihood.

use super::distribution::Life;
use crate::numeric::probability::{
    failure_chance, ln_failure_chance, ln_normal_density, ln_normal_tail, normal_hazard, normal_quantile,
};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Family {
    Weibull,
    Lognormal,
}

/// A function of z with its first and second derivative.
pub(super) type Term = [f64; 3];

impl Family {
    /// The life whose z is `steepness`·(ln t − `location`).
    pub fn life(self, location: f64, steepness: f64) -> Life {
        match self {
            Self::Weibull => Life::Weibull { shape: steepness, scale: location.exp(), location: 0.0 },
            Self::Lognormal => Life::Lognormal { mu: location, sigma: 1.0 / steepness },
        }
    }

    pub fn cumulative_hazard(self, z: f64) -> f64 {
        match self {
            Self::Weibull => z.exp(),
            Self::Lognormal => -ln_normal_tail(z),
        }
    }

    pub fn z_at(self, cumulative_hazard: f64) -> f64 {
        match self {
            Self::Weibull => cumulative_hazard.ln(),
            Self::Lognormal => normal_quantile(cumulative_hazard),
        }
    }

    pub(super) fn ln_density(self, z: f64) -> Term {
        match self {
            Self::Weibull => {
                let hazard = z.exp();
                [z - hazard, 1.0 - hazard, -hazard]
            }
            Self::Lognormal => [ln_normal_density(z), -z, -1.0],
        }
    }

    pub(super) fn ln_survival(self, z: f64) -> Term {
        match self {
            Self::Weibull => [-z.exp(); 3],
            Self::Lognormal => {
                let tail = ln_normal_tail(z);
                let hazard = if z < 20.0 { (ln_normal_density(z) - tail).exp() } else { normal_hazard(z) };
                [tail, -hazard, -hazard * (hazard - z)]
            }
        }
    }

    /// ln P for the chance P = F(high) − F(low), and f/P and f′/P at both ends.
    pub(super) fn between(self, low: f64, high: f64) -> (f64, [[f64; 2]; 2]) {
        if self == Self::Weibull && high.abs() < 30.0 {
            // P = R(low)·failed, so no density has to leave its logarithm.
            let [near, far] = [low.exp(), high.exp()];
            let failed = failure_chance(far - near);
            let spared = if failed < 0.5 { 1.0 - failed } else { (near - far).exp() };
            let [lower, upper] = [near / failed, far * spared / failed];
            let ln_failed = if spared < 1e-3 { (-spared).ln_1p() } else { failed.ln() };
            return (ln_failed - near, [[lower, lower * (1.0 - near)], [upper, upper * (1.0 - far)]]);
        }
        let ln_chance = self.ln_between(low, high);
        (ln_chance, [low, high].map(|z| self.density_over(z, ln_chance)))
    }

    /// ln(F(high) − F(low)), from the tail that keeps its digits. `low` may be −∞.
    fn ln_between(self, low: f64, high: f64) -> f64 {
        let [near, far] =
            if self == Self::Lognormal && low + high < 0.0 { [-high, -low] } else { [low, high] }
                .map(|z| self.cumulative_hazard(z));
        ln_failure_chance(far - near) - near
    }

    /// f(z)/P and f′(z)/P, for a chance P given by its logarithm.
    fn density_over(self, z: f64, ln_chance: f64) -> [f64; 2] {
        let [ln_density, slope, _] = self.ln_density(z);
        let ratio = (ln_density - ln_chance).exp();
        if ratio > 0.0 { [ratio, ratio * slope] } else { [0.0; 2] }
    }
}
