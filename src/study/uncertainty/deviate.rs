//! The distributions of Open-PSA's random deviates.

use std::f64::consts::SQRT_2;
use std::sync::OnceLock;

use statrs::function::beta::checked_beta_reg;
use statrs::function::gamma::checked_gamma_lr;

use crate::numeric::interpolate_cubic;
use crate::numeric::probability::{cumulative_hazard_of, normal_quantile};
use crate::numeric::solve::root;
use crate::text::quoted;

/// Quantiles without a closed form are tabulated at this step of the normal score, this far to each side.
const STEP: f64 = 0.25;
const REACH: f64 = 5.0;

#[derive(Debug, Clone, PartialEq)]
enum Distribution {
    Uniform {
        low: f64,
        high: f64,
    },
    Normal {
        mean: f64,
        deviation: f64,
    },
    Lognormal {
        mu: f64,
        sigma: f64,
    },
    Gamma {
        shape: f64,
        scale: f64,
    },
    Beta {
        a: f64,
        b: f64,
    },
    /// Each bin's upper end and weight, after the first lower end.
    Histogram {
        start: f64,
        bins: Vec<[f64; 2]>,
    },
}

#[derive(Debug, Clone)]
pub struct Deviate {
    distribution: Distribution,
    mean: f64,
    /// ln x of a gamma, or logit x of a beta, at each step.
    table: OnceLock<Vec<f64>>,
}

/// Φ(score).
fn share_below(score: f64) -> f64 {
    0.5 * libm::erfc(-score / SQRT_2)
}

fn logistic(x: f64) -> f64 {
    1.0 / (1.0 + (-x).exp())
}

impl Deviate {
    /// With Open-PSA's arguments. A lognormal has its mean, error factor and level, or else μ and σ.
    pub fn new(name: &str, arguments: &[f64]) -> Option<Self> {
        let (distribution, mean) = match (name, arguments) {
            ("uniform", &[low, high]) if low <= high => {
                (Distribution::Uniform { low, high }, 0.5 * (low + high))
            }
            ("normal", &[mean, deviation @ 0.0..=f64::MAX]) => {
                (Distribution::Normal { mean, deviation }, mean)
            }
            ("lognormal", &[mean @ 0.0..=f64::MAX, factor @ 1.0..=f64::MAX, level])
                if level > 0.5 && level < 1.0 =>
            {
                let sigma = factor.ln() / normal_quantile(cumulative_hazard_of(level));
                (Distribution::Lognormal { mu: mean.ln() - 0.5 * sigma * sigma, sigma }, mean)
            }
            ("lognormal", &[mu, sigma @ 0.0..=f64::MAX]) => {
                (Distribution::Lognormal { mu, sigma }, (mu + 0.5 * sigma * sigma).exp())
            }
            ("gamma", &[shape @ 1e-3..1e6, scale @ 0.0..=f64::MAX]) => {
                (Distribution::Gamma { shape, scale }, shape * scale)
            }
            ("beta", &[a @ 1e-3..1e9, b @ 1e-3..1e9]) => (Distribution::Beta { a, b }, a / (a + b)),
            ("histogram", &[start, ref rest @ ..]) => {
                let (bins, []) = rest.as_chunks::<2>() else { return None };
                let starts = [start].into_iter().chain(bins.iter().map(|[end, _]| *end));
                let moment = |(from, &[to, weight]): (f64, &[f64; 2])| {
                    (from <= to && weight >= 0.0).then_some(weight * 0.5 * (from + to))
                };
                let mean = starts.zip(bins).map(moment).sum::<Option<f64>>()?
                    / bins.iter().map(|[_, weight]| weight).sum::<f64>();
                (Distribution::Histogram { start, bins: bins.to_vec() }, mean)
            }
            _ => return None,
        };
        (mean.is_finite() && arguments.iter().all(|x| x.is_finite())).then(|| Self {
            distribution,
            mean,
            table: OnceLock::new(),
        })
    }

    /// From text such as `beta(0.5, 250)`.
    pub fn parse(text: &str) -> Result<Self, String> {
        let read = || {
            let (name, arguments) = text.trim().strip_suffix(')')?.split_once('(')?;
            let arguments =
                arguments.split(',').map(|one| one.trim().parse().ok()).collect::<Option<Vec<f64>>>()?;
            Self::new(&name.trim().to_lowercase(), &arguments)
        };
        read().ok_or_else(|| format!("{} is none of uniform(low, high), normal(mean, deviation), lognormal(mean, error factor, level), gamma(shape, scale), beta(a, b) and histogram(start, end, weight, …), with values in range", quoted(text)))
    }

    pub fn mean(&self) -> f64 {
        self.mean
    }

    /// A cubic through the four nearest roots of `share(x) = Φ(score)`.
    fn tabulated(&self, score: f64, highest: f64, share: impl Fn(f64) -> f64) -> f64 {
        const LOWEST: f64 = -690.0;
        let quantile = |step: usize| {
            let excess = |x: f64| share(x) - share_below(step as f64 * STEP - REACH);
            if excess(LOWEST) >= 0.0 {
                LOWEST
            } else if excess(highest) <= 0.0 {
                highest
            } else {
                root(excess, LOWEST, highest)
            }
        };
        let table = self.table.get_or_init(|| (0..=(2.0 * REACH / STEP) as usize).map(quantile).collect());
        interpolate_cubic(table, (score.clamp(-REACH, REACH) + REACH) / STEP)
    }

    /// The quantile at a standard normal score.
    pub fn at(&self, score: f64) -> f64 {
        match self.distribution {
            Distribution::Uniform { low, high } => low + (high - low) * share_below(score),
            Distribution::Normal { mean, deviation } => mean + deviation * score,
            Distribution::Lognormal { mu, sigma } => (mu + sigma * score).exp(),
            Distribution::Gamma { shape, scale } => {
                scale
                    * self
                        .tabulated(score, (50.0 + 2.0 * shape).ln(), |x| {
                            checked_gamma_lr(shape, x.exp()).unwrap_or(0.0)
                        })
                        .exp()
            }
            Distribution::Beta { a, b } => {
                logistic(self.tabulated(score, 36.0, |x| checked_beta_reg(a, b, logistic(x)).unwrap_or(0.0)))
            }
            Distribution::Histogram { start, ref bins } => {
                let mut left = share_below(score) * bins.iter().map(|[_, weight]| weight).sum::<f64>();
                let mut from = start;
                for &[to, weight] in bins {
                    if left < weight {
                        return from + (to - from) * left / weight;
                    }
                    left -= weight;
                    from = to;
                }
                from
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::assert_close;

    #[test]
    fn quantiles_agree_with_closed_forms() {
        for score in [-3.1, -1.645, 0.1, 2.2] {
            let at = |text: &str| Deviate::parse(text).unwrap().at(score);
            let share = share_below(score);
            assert_close(at("gamma(1, 3)"), -3.0 * (1.0 - share).ln(), 1e-4);
            assert_close(at("beta(1, 250)"), 1.0 - (1.0 - share).powf(1.0 / 250.0), 1e-4);
            assert_close(at("beta(0.5, 0.5)"), (share * std::f64::consts::FRAC_PI_2).sin().powi(2), 1e-4);
            assert_close(at("histogram(1, 2, 1, 4, 2)"), at("uniform(1, 4)"), 1e-12);
        }
        let by_factor = Deviate::parse("Lognormal(1e-3, 3, 0.95)").unwrap();
        assert_close(by_factor.at(1.644_853_627) / by_factor.at(0.0), 3.0, 1e-6);
        assert!(
            ["beta(0, 1)", "uniform(2, 1)", "histogram(0, 1)", "normal(1)", "beta"]
                .iter()
                .all(|text| Deviate::parse(text).is_err())
        );
    }
}
