//! The power law process: (t/scale)^shape failures are expected by t. See Crow (1974), *Reliability
//! Analysis for Complex, Repairable Systems*.

use statrs::distribution::{DiscreteCDF, NegativeBinomial};

use super::asset::{AssetHistory, Limits};
use crate::numeric::solve::{log_root, minimum, root};
use crate::numeric::statistics::Z_95;

const LEAST_SHAPE: f64 = 1e-3;
const MOST_SHAPE: f64 = 1e3;

/// The maximum likelihood estimate, with likelihood-ratio limits.
#[derive(Debug, Clone, Copy)]
pub struct PowerLaw {
    pub shape: Limits,
    pub scale: Limits,
}

/// What the likelihood depends on. Times are shares of the longest watch.
struct Sample {
    failures: f64,
    /// Σ ln t.
    log_times: f64,
    /// Each different ln b, with the assets that have it.
    ends: Vec<(f64, f64)>,
    longest: f64,
}

impl Sample {
    fn of(assets: &[AssetHistory]) -> Self {
        let longest = assets.iter().map(|asset| asset.end).fold(0.0, f64::max);
        let mut ends: Vec<f64> = assets.iter().map(|asset| asset.end).filter(|end| *end > 0.0).collect();
        ends.sort_by(f64::total_cmp);
        // A failure at 0 only starts the watch.
        let times = assets.iter().flat_map(AssetHistory::failures).filter(|time| *time > 0.0);
        Self {
            failures: times.clone().count() as f64,
            log_times: times.map(|time| (time / longest).ln()).sum(),
            ends: ends
                .chunk_by(|a, b| a == b)
                .map(|same| ((same[0] / longest).ln(), same.len() as f64))
                .collect(),
            longest,
        }
    }

    /// Σ b^shape·(ln b)^power.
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
        if sample.failures < 2.0 || slope(MOST_SHAPE) >= 0.0 {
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
        Some(Self {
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
        let sum =
            |later: f64| assets.iter().map(|asset| ((asset.end + later) / longest).powf(shape)).sum::<f64>();
        sum(span) / sum(0.0) - 1.0
    };
    let shape = law.map_or(1.0, |law| law.shape.value);
    let spread = law.map_or(0.0, |law| (ratio(law.shape.upper) / ratio(law.shape.lower)).ln() / (2.0 * Z_95));
    let mean = failures * ratio(shape);
    let size = 1.0 / (1.0 / failures + (spread * spread).exp_m1());
    let counts =
        NegativeBinomial::new(size, size / (size + mean)).ok().filter(|_| mean > 0.0 && mean < 1e9)?;
    Some([0.05, 0.95].map(|chance| {
        let mut range = 0..1u64 << 40;
        while !range.is_empty() {
            let middle = range.start.midpoint(range.end);
            range = if counts.cdf(middle) < chance { middle + 1..range.end } else { range.start..middle };
        }
        range.start
    }))
}
