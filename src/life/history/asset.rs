//! One asset's history, its MTBF and the Laplace test for a trend.

use rustc_hash::FxHashMap;
use statrs::distribution::{ContinuousCDF, Gamma};

use crate::numeric::probability::ln_normal_tail;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum EventKind {
    Failure,
    /// Planned work after which the asset is as good as new.
    Renewal,
    Other,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Event {
    /// An age, or the time since the records began.
    pub time: f64,
    pub kind: EventKind,
}

/// An asset that was watched from `start` to `end`.
#[derive(Debug, Clone, Default)]
pub struct AssetHistory {
    pub name: String,
    pub start: f64,
    pub end: f64,
    /// Whether it is known to have been new at the start.
    pub is_new: bool,
    /// In the order of time.
    pub events: Vec<Event>,
    /// Of its failures.
    pub cost: f64,
    pub downtime: f64,
}

impl AssetHistory {
    pub fn failures(&self) -> impl Iterator<Item = f64> + Clone {
        self.events.iter().filter(|event| event.kind == EventKind::Failure).map(|event| event.time)
    }

    /// The events that end a life.
    pub fn renewing(&self) -> impl Iterator<Item = &Event> {
        self.events.iter().filter(|event| event.kind != EventKind::Other)
    }

    pub fn watched(&self) -> f64 {
        self.end - self.start
    }
}

/// An estimate with its 95% limits.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Limits {
    pub value: f64,
    pub lower: f64,
    pub upper: f64,
}

/// Gives chi-squared limits, and keeps the quantiles, which thousands of assets share.
#[derive(Default)]
pub struct MtbfLimits(FxHashMap<usize, [f64; 2]>);

impl MtbfLimits {
    /// The 2.5% and 97.5% points of χ²(2n)/2.
    pub fn quantiles(&mut self, count: usize) -> [f64; 2] {
        *self.0.entry(count).or_insert_with(|| {
            Gamma::new(count as f64, 1.0)
                .map_or([0.0; 2], |gamma| [0.025, 0.975].map(|p| gamma.inverse_cdf(p)))
        })
    }

    /// From 2T/χ²(0.975, 2n + 2) to 2T/χ²(0.025, 2n). Without a failure only the first is finite.
    pub fn of(&mut self, time: f64, failures: usize) -> Limits {
        Limits {
            value: time / failures as f64,
            lower: time / self.quantiles(failures + 1)[1],
            upper: time / self.quantiles(failures)[0],
        }
    }
}

/// The Laplace test, as in Ascher and Feingold (1984), *Repairable Systems Reliability*.
#[derive(Debug, Clone, Copy)]
pub struct Trend {
    /// Σ(t − (a + b)/2) / √(Σ n·(b − a)²/12). Positive is worsening.
    pub laplace: f64,
    /// Two-sided.
    pub p_value: f64,
    failures: usize,
}

impl Trend {
    /// The chance of a false alarm.
    pub const LEVEL: f64 = 0.05;

    /// None without a failure before the end of the watch.
    pub fn of(assets: &[AssetHistory]) -> Option<Self> {
        let mut lateness = 0.0;
        let mut variance = 0.0;
        let mut failures = 0;
        for asset in assets {
            for time in asset.failures().filter(|time| *time < asset.end) {
                lateness += time - 0.5 * (asset.start + asset.end);
                variance += asset.watched().powi(2) / 12.0;
                failures += 1;
            }
        }
        let laplace = lateness / f64::sqrt(variance);
        (variance > 0.0).then(|| Self {
            laplace,
            p_value: 2.0 * ln_normal_tail(laplace.abs()).exp(),
            failures,
        })
    }

    /// Fewer failures say nothing of a trend.
    pub fn is_testable(self) -> bool {
        self.failures >= 3
    }

    pub fn is_significant(self) -> bool {
        self.is_testable() && self.p_value < Self::LEVEL
    }
}
