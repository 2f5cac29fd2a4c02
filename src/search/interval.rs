//! The decision that most studies make.

use crate::error::Result;
use crate::numeric::range::Range;
use crate::text::calendar;
use crate::text::notation::Notation;

/// A finite interval must save more than this share of the cost rate to beat "never".
pub const NEVER_MARGIN: f64 = 1e-9;

/// How often to maintain or inspect.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Interval {
    /// At this age, in the study's time unit.
    Every(f64),
    /// Only when the system fails.
    Never,
}

impl Interval {
    /// The interval as a time; infinite for [`Interval::Never`].
    pub fn time(self) -> f64 {
        match self {
            Self::Every(time) => time,
            Self::Never => f64::INFINITY,
        }
    }

    pub(crate) fn from_time(time: f64) -> Self {
        if time.is_finite() { Self::Every(time) } else { Self::Never }
    }

    pub(crate) fn validate(self) -> Result<()> {
        match self {
            Self::Every(time) => Range::POSITIVE.check("at.interval", time),
            Self::Never => Ok(()),
        }
    }
}

/// "every 8 months (5,871 h)" or "never".
pub fn every(interval: Interval, notation: Notation) -> String {
    match interval {
        Interval::Every(time) => calendar::every(time, notation),
        Interval::Never => "never".to_owned(),
    }
}

/// A floor for the reliability at the interval.
pub fn check_floor(min_reliability: Option<f64>) -> Result<()> {
    min_reliability.map_or(Ok(()), |floor| Range::OPEN_PROBABILITY.check("search.min_reliability", floor))
}
