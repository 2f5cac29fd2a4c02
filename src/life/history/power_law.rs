//! The power law process: (t/scale)^shape failures are expected by t. See Crow (1974), *Reliability
//! Analysis for Complex, Repairable Systems*.

use super::asset::{AssetHistory, Limits};
use crate::life::check::count_quantile;
use crate::life::family::Family;
use crate::life::joint::Joint;
use crate::numeric::probability::failure_chance;
use crate::numeric::solve::{log_root, minimum, root};
use crate::numeric::statistics::{Z_90, Z_95};

const LEAST_SHAPE: f64 = 1e-3;
const MOST_SHAPE: f64 = 1e3;

/// The maximum likelihood estimate, with likelihood-ratio limits.
#[derive(Debug, Clone, Copy)]
pub struct PowerLaw {
    pub shape: Limits,
    pub scale: Limits,
    /// None where so many failures are expected that the chance of a first one is 1.
    pub joint: Option<Joint>,
}

/// What the likelihood depends on. Times are shares of the longest watch.
struct Sample {
    failures: f64,
    /// Σ ln t.
    log_times: f64,
    /// Each different ln b with the assets that have it, and each ln a with the negative of those.
    ends: Vec<(f64, f64)>,
    longest: f64,
}

impl Sample {
    fn of(assets: &[AssetHistory]) -> Self {
        let longest = assets.iter().map(|asset| asset.end).fold(0.0, f64::max);
        let tallied = |of: fn(&AssetHistory) -> f64, sign: f64| {
            let mut times: Vec<f64> = assets.iter().map(of).filter(|time| *time > 0.0).collect();
            times.sort_by(f64::total_cmp);
            let tally = |same: &[f64]| ((same[0] / longest).ln(), sign * same.len() as f64);
            times.chunk_by(|a, b| a == b).map(tally).collect::<Vec<_>>()
        };
        // A failure at 0 only starts the watch.
        let times = assets.iter().flat_map(AssetHistory::failures).filter(|time| *time > 0.0);
        Self {
            failures: times.clone().count() as f64,
            log_times: times.map(|time| (time / longest).ln()).sum(),
            ends: [tallied(|asset| asset.end, 1.0), tallied(|asset| asset.start, -1.0)].concat(),
            longest,
        }
    }

    /// Σ b^shape·(ln b)^power, less the same of a.
    fn exposure(&self, shape: f64, power: i32) -> f64 {
        self.ends.iter().map(|(end, count)| count * (shape * end).exp() * end.powi(power)).sum()
    }

    fn best_log_scale(&self, shape: f64) -> f64 {
        (self.exposure(shape, 0) / self.failures).ln() / shape
    }

    fn log_likelihood(&self, shape: f64, log_scale: f64) -> f64 {
        let expected = (self.exposure(shape, 0).ln() - shape * log_scale).min(600.0).exp();
        self.failures * (shape.ln() - shape * log_scale) + shape * self.log_times - expected
    }
}

impl PowerLaw {
    /// None with fewer than two failures, or where all of them end the watch.
    pub fn fit(assets: &[AssetHistory]) -> Option<Self> {
        let sample = Sample::of(assets);
        let slope = |shape: f64| {
            1.0 / shape + sample.log_times / sample.failures
                - sample.exposure(shape, 1) / sample.exposure(shape, 0)
        };
        if !(sample.failures >= 2.0 && slope(MOST_SHAPE) < 0.0 && slope(LEAST_SHAPE) > 0.0) {
            return None;
        }
        let shape = log_root(|shape| -slope(shape), LEAST_SHAPE, MOST_SHAPE);
        let log_scale = sample.best_log_scale(shape);
        let floor = sample.log_likelihood(shape, log_scale) - 0.5 * Z_95 * Z_95;
        let by_shape = |shape: f64| floor - sample.log_likelihood(shape, sample.best_log_scale(shape));
        let [lower, upper] = [1e-2 * shape, 1e2 * shape].map(|far| log_root(by_shape, shape, far));
        let by_scale = |log_scale: f64| {
            floor + minimum(|shape| -sample.log_likelihood(shape, log_scale), lower, upper).value
        };
        let scale = |log_scale: f64| sample.longest * log_scale.exp();
        let [short, long] = [-60.0, 60.0].map(|reach| {
            let far = log_scale + reach;
            scale(if by_scale(far) > 0.0 { root(by_scale, log_scale, far) } else { far })
        });
        // At this age the failures expected are uncorrelated with the shape, and are known as a Poisson count is.
        let log_age = sample.exposure(shape, 1) / sample.exposure(shape, 0);
        let expected =
            [-Z_90, 0.0, Z_90].map(|z| (shape * (log_age - log_scale) + z / sample.failures.sqrt()).exp());
        let joint = (expected[0] > 1e-9 && expected[2] < 15.0).then(|| Joint {
            family: Family::Weibull,
            age: scale(log_age),
            failed: expected.map(failure_chance),
            shape: Some([lower, shape, upper].map(|limit| shape * (limit / shape).powf(Z_90 / Z_95))),
        });
        Some(Self {
            joint,
            shape: Limits { value: shape, lower, upper },
            scale: Limits { value: scale(log_scale), lower: short, upper: long },
        })
    }

    pub fn expected(&self, time: f64) -> f64 {
        (time / self.scale.value).powf(self.shape.value)
    }

    /// The failures per unit of time at an age.
    pub fn intensity(&self, time: f64) -> f64 {
        self.shape.value * self.expected(time) / time
    }
}

/// The central 90% of the failures of all assets in the next `span`, by the power law or else at a
/// constant rate. A negative binomial allows for the error of the estimate too.
pub fn forecast(assets: &[AssetHistory], law: Option<&PowerLaw>, span: f64) -> Option<[u64; 2]> {
    let failures = assets.iter().flat_map(AssetHistory::failures).count() as f64;
    let ratio = |shape: f64| {
        let longest = assets.iter().map(|asset| asset.end).fold(0.0, f64::max);
        let sum = |of: &dyn Fn(&AssetHistory) -> f64| {
            assets.iter().map(|asset| (of(asset) / longest).powf(shape)).sum::<f64>()
        };
        let now = sum(&|asset| asset.end);
        (sum(&|asset| asset.end + span) - now) / (now - sum(&|asset| asset.start))
    };
    let shape = law.map_or(1.0, |law| law.shape.value);
    let spread = law.map_or(0.0, |law| (ratio(law.shape.upper) / ratio(law.shape.lower)).ln() / (2.0 * Z_95));
    let mean = failures * ratio(shape);
    let variance = mean + mean * mean * (1.0 / failures + (spread * spread).exp_m1());
    let [low, high] = [0.05, 0.95]
        .map(|chance| (mean > 0.0 && mean < 1e9).then(|| count_quantile(mean, variance, chance))?);
    Some([low?, high?])
}
