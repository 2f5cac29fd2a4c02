//! A random deviate's mean, and its central 90%.

use statrs::distribution::{Beta, ContinuousCDF, Gamma};

use crate::numeric::interpolate;
use crate::numeric::probability::{cumulative_hazard_of, normal_quantile};
use crate::numeric::statistics::Z_90;

pub fn is_deviate(tag: &str) -> bool {
    tag.ends_with("-deviate") || tag == "histogram"
}

/// The 5% value, the mean and the 95% value. A histogram has its lower end, and then each bin's upper end and weight.
pub fn spread(tag: &str, arguments: &[f64]) -> Option<[f64; 3]> {
    let lognormal =
        |mu: f64, sigma: f64| [mu - Z_90 * sigma, mu + 0.5 * sigma * sigma, mu + Z_90 * sigma].map(f64::exp);
    let by_factor = |mean: f64, factor: f64, level: f64| {
        let sigma = factor.ln() / normal_quantile(cumulative_hazard_of(level));
        let [low, _, high] = lognormal(mean.ln() - 0.5 * sigma * sigma, sigma);
        [low, mean, high]
    };
    let found = match (tag, arguments) {
        ("uniform-deviate", &[low, high]) => [0.05, 0.5, 0.95].map(|share| low + share * (high - low)),
        ("normal-deviate", &[mean, deviation]) => [mean - Z_90 * deviation, mean, mean + Z_90 * deviation],
        ("lognormal-deviate", &[mean, factor, level @ 0.5..1.0]) => by_factor(mean, factor, level),
        ("lognormal-deviate", &[mu, sigma]) => lognormal(mu, sigma),
        ("gamma-deviate", &[shape @ 1e-3..1e6, scale]) => {
            let gamma = Gamma::new(shape, 1.0).ok()?;
            let quantile = |share: f64| {
                crate::numeric::solve::log_root(|x| gamma.cdf(x) - share, 1e-300, 50.0 + 2.0 * shape)
            };
            [quantile(0.05), shape, quantile(0.95)].map(|x| x * scale)
        }
        ("beta-deviate", &[a @ 1e-3..1e9, b @ 1e-3..1e9]) => {
            let beta = Beta::new(a, b).ok()?;
            let quantile = |share: f64| crate::numeric::solve::log_root(|x| beta.cdf(x) - share, 1e-300, 1.0);
            [quantile(0.05), a / (a + b), quantile(0.95)]
        }
        ("histogram", &[first, ref bins @ ..]) if !bins.is_empty() && bins.len() % 2 == 0 => {
            let mut points = vec![(0.0, first)];
            let mut moment = 0.0;
            for bin in bins.chunks(2) {
                let (weight, from) = points[points.len() - 1];
                moment += bin[1] * 0.5 * (from + bin[0]);
                points.push((weight + bin[1], bin[0]));
            }
            let total = points[points.len() - 1].0;
            [interpolate(&points, 0.05 * total), moment / total, interpolate(&points, 0.95 * total)]
        }
        _ => return None,
    };
    (found.iter().all(|x| x.is_finite()) && found[0] <= found[2]).then_some(found)
}
