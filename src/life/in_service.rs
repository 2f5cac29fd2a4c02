//! The first stretch of a unit that is found in service at an unknown age.
//!
//! After long service, with m the mean life, the time to the next failure has the density R(x)/m. See
//! Cox (1962), *Renewal Theory*. Each function takes a life's z and its steepness k, as in [`Family::life`].

use statrs::function::gamma::checked_gamma_ur;

use super::family::Family;
use crate::numeric::probability::ln_normal_tail;

/// ln m, less the location.
pub(super) fn ln_mean(family: Family, steepness: f64) -> f64 {
    match family {
        Family::Weibull => libm::lgamma(1.0 + 1.0 / steepness),
        Family::Lognormal => 0.5 / (steepness * steepness),
    }
}

/// ln ∫R/m from w on: Q(1/k, e^z) for a Weibull life, and Φ(1/k − z) − (w/m)·Φ(−z) for a lognormal one.
pub(super) fn ln_no_failure(family: Family, steepness: f64, z: f64) -> f64 {
    let ln_share_of_mean = z / steepness - ln_mean(family, steepness);
    match family {
        // R is 1 up to there.
        Family::Weibull if z < -30.0 => (-ln_share_of_mean.exp()).ln_1p(),
        Family::Weibull => checked_gamma_ur(1.0 / steepness, z.exp()).unwrap_or(0.0).ln(),
        Family::Lognormal => {
            let upper = ln_normal_tail(z - 1.0 / steepness);
            upper + (-(ln_share_of_mean + ln_normal_tail(z) - upper).exp()).ln_1p()
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::assert_close;

    #[test]
    fn the_closed_forms_are_the_integral() {
        for (family, steepness) in [(Family::Weibull, 0.8), (Family::Weibull, 12.0), (Family::Lognormal, 1.5)]
        {
            let life = family.life(0.0, steepness);
            for watch in [0.02f64, 0.7, 1.1] {
                let reliability =
                    |step: u32| (-life.cumulative_hazard(watch * (f64::from(step) + 0.5) / 1e5)).exp();
                let within: f64 = (0..100_000).map(reliability).sum::<f64>() * watch / 1e5;
                let closed = ln_no_failure(family, steepness, steepness * watch.ln()).exp();
                assert_close(closed, 1.0 - within / life.mean(), 1e-6);
            }
        }
    }
}
