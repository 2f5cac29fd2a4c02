//! The three life distributions, described by their cumulative hazard.

use rand::RngExt;
use rand_distr::{Exp1, Gamma, StandardNormal};

use crate::error::Result;
use crate::numeric::log_grid;
use crate::numeric::probability::{ln_normal_tail, normal_hazard, normal_quantile};
use crate::numeric::random::Generator;
use crate::numeric::range::Range;

pub(crate) const SHAPE: Range = Range::closed(0.1, 1000.0);
pub(crate) const MU: Range = Range::closed(-60.0, 60.0);
pub(crate) const SIGMA: Range = Range::closed(1e-4, 5.0);

/// How long a unit lasts. Times are in any one unit, and rates per that unit.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum Life {
    /// R(t) = exp(−rate·t).
    Exponential {
        /// The constant failure rate.
        rate: f64,
    },
    /// R(t) = exp(−((t − location)/scale)^shape).
    Weibull {
        /// Above 1 the unit wears out.
        shape: f64,
        /// 63% have failed this long after the location.
        scale: f64,
        /// No unit fails before this age.
        location: f64,
    },
    /// ln(life) is normal.
    Lognormal {
        /// The mean of ln(life).
        mu: f64,
        /// The standard deviation of ln(life).
        sigma: f64,
    },
}

impl Life {
    /// The mean life.
    ///
    /// 1/rate; location + scale·Γ(1 + 1/shape); or exp(mu + sigma²/2).
    pub fn mean(&self) -> f64 {
        match *self {
            Self::Exponential { rate } => 1.0 / rate,
            Self::Weibull { shape, scale, location } => location + scale * libm::tgamma(1.0 + 1.0 / shape),
            Self::Lognormal { mu, sigma } => (mu + 0.5 * sigma * sigma).exp(),
        }
    }

    /// −ln R(age).
    ///
    /// rate·age; ((age − location)/scale)^shape; or −ln(1 − Φ((ln age − mu)/sigma)).
    pub fn cumulative_hazard(&self, age: f64) -> f64 {
        match *self {
            Self::Exponential { rate } => rate * age,
            Self::Weibull { shape, scale, location } => ((age - location).max(0.0) / scale).powf(shape),
            Self::Lognormal { mu, sigma } => -ln_normal_tail((age.ln() - mu) / sigma),
        }
    }

    /// The variance over the square of the mean.
    pub(crate) fn squared_variation(&self) -> f64 {
        match *self {
            Self::Exponential { .. } => 1.0,
            Self::Weibull { shape, scale, .. } => {
                (libm::tgamma(1.0 + 2.0 / shape) - libm::tgamma(1.0 + 1.0 / shape).powi(2))
                    * (scale / self.mean()).powi(2)
            }
            Self::Lognormal { sigma, .. } => (sigma * sigma).exp_m1(),
        }
    }

    pub(crate) fn validate(&self) -> Result<()> {
        match *self {
            Self::Exponential { rate } => Range::POSITIVE.check("life.rate", rate),
            Self::Weibull { shape, scale, location } => {
                SHAPE.check("life.shape", shape)?;
                Range::POSITIVE.check("life.scale", scale)?;
                Range::NON_NEGATIVE.check("life.location", location)
            }
            Self::Lognormal { mu, sigma } => MU.check("life.mu", mu).and(SIGMA.check("life.sigma", sigma)),
        }
    }

    pub(crate) fn name(&self) -> &'static str {
        match self {
            Self::Exponential { .. } => "exponential",
            Self::Weibull { .. } => "weibull",
            Self::Lognormal { .. } => "lognormal",
        }
    }

    /// The rate, if age does not matter.
    pub(crate) fn constant_rate(&self) -> Option<f64> {
        match *self {
            Self::Exponential { rate } => Some(rate),
            Self::Weibull { shape: 1.0, scale, location: 0.0 } => Some(1.0 / scale),
            _ => None,
        }
    }

    pub(crate) fn hazard(&self, age: f64) -> f64 {
        match *self {
            Self::Exponential { rate } => rate,
            Self::Weibull { location, .. } if age <= location => 0.0,
            Self::Weibull { shape, scale, location } => {
                shape / scale * ((age - location) / scale).powf(shape - 1.0)
            }
            Self::Lognormal { mu, sigma } => normal_hazard((age.ln() - mu) / sigma) / (sigma * age),
        }
    }

    /// The inverse of [`Self::cumulative_hazard`].
    pub(crate) fn age_at(&self, cumulative_hazard: f64) -> f64 {
        match *self {
            Self::Exponential { rate } => cumulative_hazard / rate,
            Self::Weibull { shape, scale, location } => {
                location + scale * cumulative_hazard.powf(1.0 / shape)
            }
            Self::Lognormal { mu, sigma } => (mu + sigma * normal_quantile(cumulative_hazard)).exp(),
        }
    }

    /// The ages at ascending cumulative hazards, after 0.
    pub(crate) fn ages_at(&self, cumulative_hazards: &[f64]) -> Vec<f64> {
        [0.0]
            .into_iter()
            .chain(cumulative_hazards.iter().map(|&cumulative_hazard| self.age_at(cumulative_hazard)))
            .collect()
    }

    /// The life left to a unit found in service: a uniform share of a life drawn in proportion to its length.
    pub(crate) fn sample_remaining(&self, rng: &mut Generator) -> f64 {
        let long_life = match *self {
            Self::Exponential { .. } => return self.sample(rng),
            Self::Lognormal { sigma, .. } => self.sample(rng) * (sigma * sigma).exp(),
            Self::Weibull { location, .. } if rng.random::<f64>() * self.mean() < location => {
                self.sample(rng)
            }
            Self::Weibull { shape, .. } => {
                self.age_at(Gamma::new(1.0 + 1.0 / shape, 1.0).map_or(1.0, |gamma| rng.sample(gamma)))
            }
        };
        long_life * rng.random::<f64>()
    }

    /// The life of a unit that has reached an age.
    pub(crate) fn sample_beyond(&self, age: f64, rng: &mut Generator) -> f64 {
        self.age_at(self.cumulative_hazard(age) + rng.sample::<f64, _>(Exp1))
    }

    pub(crate) fn sample(&self, rng: &mut Generator) -> f64 {
        match *self {
            Self::Lognormal { mu, sigma } => (mu + sigma * rng.sample::<f64, _>(StandardNormal)).exp(),
            _ => self.age_at(rng.sample(Exp1)),
        }
    }
}

/// A unit's cumulative hazards from 0 that resolve a system's survival, given the one at which the
/// system's own reaches a value.
pub(crate) fn cumulative_hazard_knots(unit_cumulative_hazard_at: impl Fn(f64) -> f64) -> Vec<f64> {
    let first = unit_cumulative_hazard_at(1e-3);
    [0.0]
        .into_iter()
        .chain(log_grid(1e-12 * first, first, 13))
        .chain(log_grid(1e-3, 150.0, 22).map(unit_cumulative_hazard_at))
        .collect()
}
