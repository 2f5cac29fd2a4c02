//! Probabilities that keep their relative precision in both tails.

use std::f64::consts::{LN_2, PI, SQRT_2};

/// 1 − e^(−x): the chance of failing under a cumulative hazard x.
pub fn failure_chance(cumulative_hazard: f64) -> f64 {
    -(-cumulative_hazard).exp_m1()
}

/// ln(1 − e^(−x)).
pub fn ln_failure_chance(cumulative_hazard: f64) -> f64 {
    if cumulative_hazard < LN_2 {
        failure_chance(cumulative_hazard).ln()
    } else {
        (-(-cumulative_hazard).exp()).ln_1p()
    }
}

/// −ln(1 − q): the inverse of [`failure_chance`].
pub fn cumulative_hazard_of(chance: f64) -> f64 {
    -(-chance).ln_1p()
}

/// Past this z the normal tail nears underflow, and its asymptotic series is exact to rounding.
const FAR_TAIL: f64 = 30.0;

/// z·P(Z > z)/φ(z) for large z.
fn tail_series(z: f64) -> f64 {
    (1..=8).rev().fold(1.0, |rest, k| 1.0 - f64::from(2 * k - 1) / (z * z) * rest)
}

pub fn ln_normal_density(z: f64) -> f64 {
    -0.5 * (z * z + (2.0 * PI).ln())
}

/// ln P(Z > z) for a standard normal Z.
pub fn ln_normal_tail(z: f64) -> f64 {
    if z < 0.0 {
        (-0.5 * libm::erfc(-z / SQRT_2)).ln_1p()
    } else if z < FAR_TAIL {
        (0.5 * libm::erfc(z / SQRT_2)).ln()
    } else {
        ln_normal_density(z) + (tail_series(z) / z).ln()
    }
}

/// φ(z)/P(Z > z).
pub fn normal_hazard(z: f64) -> f64 {
    if z < FAR_TAIL { (ln_normal_density(z) - ln_normal_tail(z)).exp() } else { z / tail_series(z) }
}

/// The z with −ln P(Z > z) = `hazard`.
pub fn normal_quantile(cumulative_hazard: f64) -> f64 {
    use statrs::function::erf::erfc_inv;
    if cumulative_hazard < LN_2 {
        -SQRT_2 * erfc_inv(2.0 * failure_chance(cumulative_hazard))
    } else if cumulative_hazard < 600.0 {
        SQRT_2 * erfc_inv(2.0 * (-cumulative_hazard).exp())
    } else {
        (0..6).fold((2.0 * cumulative_hazard).sqrt(), |z, _| {
            z + (ln_normal_tail(z) + cumulative_hazard) / normal_hazard(z)
        })
    }
}

/// A group of identical, independent units of which some must work.
#[derive(Debug, Clone, Copy)]
pub struct KOutOfN {
    required: usize,
    units: usize,
    /// ln C(n, k).
    ln_ways: f64,
}

/// The state of a [`KOutOfN`] group at one age.
#[derive(Debug, Clone, Copy)]
pub struct GroupSurvival {
    /// −ln R.
    pub cumulative_hazard: f64,
    /// The group's hazard over a unit's: k·P(exactly k work)/R.
    pub hazard_ratio: f64,
}

impl KOutOfN {
    pub fn new(required: usize, units: usize) -> Self {
        let ln_ways = statrs::function::factorial::ln_binomial(units as u64, required as u64);
        Self { required, units, ln_ways }
    }

    /// Sums the smaller binomial tail outwards from k, for units with this cumulative hazard.
    pub fn survival(&self, unit_cumulative_hazard: f64) -> GroupSurvival {
        let k = self.required as f64;
        let n = self.units as f64;
        if self.required == self.units {
            return GroupSurvival { cumulative_hazard: n * unit_cumulative_hazard, hazard_ratio: n };
        }
        let ln_exactly_k =
            self.ln_ways - k * unit_cumulative_hazard + (n - k) * ln_failure_chance(unit_cumulative_hazard);
        let odds_against = unit_cumulative_hazard.exp_m1();
        if (n + 1.0) * (-unit_cumulative_hazard).exp() < k {
            let sum = 1.0
                + sum_of_products(
                    (self.required..self.units).map(|j| (n - j as f64) / (j as f64 + 1.0) / odds_against),
                );
            GroupSurvival { cumulative_hazard: -(ln_exactly_k + sum.ln()), hazard_ratio: k / sum }
        } else {
            let sum = sum_of_products(
                (1..=self.required).rev().map(|j| j as f64 / (n - j as f64 + 1.0) * odds_against),
            );
            let failed = (ln_exactly_k + sum.ln()).exp();
            GroupSurvival {
                cumulative_hazard: cumulative_hazard_of(failed),
                hazard_ratio: k * ln_exactly_k.exp() / (1.0 - failed),
            }
        }
    }
}

/// r₁ + r₁r₂ + r₁r₂r₃ + …, for falling ratios.
pub fn sum_of_products(ratios: impl Iterator<Item = f64>) -> f64 {
    let mut term = 1.0;
    let mut sum = 0.0;
    for ratio in ratios {
        term *= ratio;
        sum += term;
        if term <= 1e-18 * sum {
            break;
        }
    }
    sum
}

#[cfg(test)]
mod tests {
    use statrs::distribution::{Binomial, DiscreteCDF};

    use super::*;
    use crate::numeric::testing::assert_close;

    #[test]
    fn a_group_matches_the_binomial_distribution() {
        for (k, n, cumulative_hazard) in
            [(1, 2, 0.5), (2, 3, 0.1), (80, 100, 0.08), (80, 100, 0.4), (3, 5, 3.0), (4, 4, 0.2)]
        {
            let working = Binomial::new(f64::exp(-cumulative_hazard), n as u64).unwrap();
            let survival = KOutOfN::new(k, n).survival(cumulative_hazard);
            assert_close(failure_chance(survival.cumulative_hazard), working.cdf(k as u64 - 1), 1e-10);
            assert_close((-survival.cumulative_hazard).exp(), working.sf(k as u64 - 1), 1e-10);
        }
    }

    #[test]
    fn the_normal_quantile_inverts_the_tail_everywhere() {
        for cumulative_hazard in [1e-200, 1e-9, 0.3, 2.0, 449.0, 460.0, 5000.0] {
            assert_close(-ln_normal_tail(normal_quantile(cumulative_hazard)), cumulative_hazard, 1e-9);
        }
        assert_close(ln_normal_tail(FAR_TAIL), ln_normal_tail(FAR_TAIL.next_down()), 1e-14);
    }
}
