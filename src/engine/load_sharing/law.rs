//! How a unit's failure rate follows its load.

use crate::error::Result;
use crate::numeric::range::Range;

pub(crate) const EXPONENT: Range = Range::closed(-100.0, 100.0);
pub(crate) const COEFFICIENT: Range = Range::closed(-1e9, 1e9);
/// Rates are held within e^±345, about 1e±150, so that their products stay finite.
const LN_LIMIT: f64 = 345.0;

/// The failure rate of a unit under a load l.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum Law {
    /// p0·l^p1
    Power {
        /// The rate under a load of 1.
        p0: f64,
        /// At 0 the load does not matter; at 1 the group's total rate is constant.
        p1: f64,
    },
    /// exp(g0 + g1·l)
    Arrhenius {
        /// The log of the rate under no load.
        g0: f64,
        /// Its growth with the load.
        g1: f64,
    },
    /// l·exp(e0 − e1/l)
    Eyring {
        /// The log of the rate per unit of a heavy load.
        e0: f64,
        /// The relief that a light load gives.
        e1: f64,
    },
}

impl Law {
    pub(crate) fn ln_rate(self, load: f64) -> f64 {
        match self {
            Self::Power { p0, p1 } => p0.ln() + p1 * load.ln(),
            Self::Arrhenius { g0, g1 } => g0 + g1 * load,
            Self::Eyring { e0, e1 } => load.ln() + e0 - e1 / load,
        }
    }

    pub(crate) fn rate(self, load: f64) -> f64 {
        self.ln_rate(load).clamp(-LN_LIMIT, LN_LIMIT).exp()
    }

    pub(crate) fn is_held(self, load: f64) -> bool {
        self.ln_rate(load).abs() > LN_LIMIT
    }

    pub(crate) fn validate(self) -> Result<()> {
        match self {
            Self::Power { p0, p1 } => Range::POSITIVE.check("law.p0", p0).and(EXPONENT.check("law.p1", p1)),
            Self::Arrhenius { g0, g1 } => {
                COEFFICIENT.check("law.g0", g0).and(COEFFICIENT.check("law.g1", g1))
            }
            Self::Eyring { e0, e1 } => COEFFICIENT.check("law.e0", e0).and(COEFFICIENT.check("law.e1", e1)),
        }
    }
}
