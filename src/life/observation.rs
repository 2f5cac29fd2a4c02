//! What is known of a unit's life: exactly, or only between two ages.

use super::record::{Record, Status};
use crate::error::{Error, Result};
use crate::numeric::range::Range;

/// Units of which the same is known. They may be censored in any way, and have entered late.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Observation {
    pub(crate) entry: f64,
    pub(crate) last_good: f64,
    /// Infinite for a survivor.
    pub(crate) found_failed: f64,
    pub(crate) count: u64,
    pub(crate) sampling: Sampling,
}

/// How a unit came into the records.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Sampling {
    Plain,
    /// Only because it failed by this age (right truncation).
    FailedBy(f64),
    /// It was found in service at an unknown age, and its times count from then.
    InService,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Censoring {
    Exact,
    Right,
    Left,
    Interval,
}

impl Observation {
    /// One unit that failed at this age.
    pub fn failed(age: f64) -> Self {
        Self::failed_between(age, age)
    }

    /// One unit that still worked at this age.
    pub fn survived(age: f64) -> Self {
        Self::failed_between(age, f64::INFINITY)
    }

    /// One unit that failed between two looks. `last_good` is 0 where it had failed by the first.
    pub fn failed_between(last_good: f64, found_failed: f64) -> Self {
        Self { entry: 0.0, last_good, found_failed, count: 1, sampling: Sampling::Plain }
    }

    /// The same, for a unit that came under observation only at this age (left truncation).
    #[must_use]
    pub fn entered_at(self, entry: f64) -> Self {
        Self {
            entry,
            last_good: if self.last_good == 0.0 && self.has_failed() { entry } else { self.last_good },
            ..self
        }
    }

    /// The same, for this many units.
    #[must_use]
    pub fn times(self, count: u64) -> Self {
        Self { count, ..self }
    }

    pub(crate) fn only_if_failed_by(self, limit: f64) -> Self {
        Self { sampling: Sampling::FailedBy(limit), ..self }
    }

    pub(crate) fn in_service(self) -> Self {
        Self { sampling: Sampling::InService, ..self }
    }

    pub(crate) fn has_failed(&self) -> bool {
        self.found_failed != f64::INFINITY
    }

    pub(crate) fn censoring(&self) -> Censoring {
        match self.last_good {
            _ if !self.has_failed() => Censoring::Right,
            age if age == self.found_failed => Censoring::Exact,
            0.0 => Censoring::Left,
            _ => Censoring::Interval,
        }
    }

    /// The age at the last look.
    pub(crate) fn end(&self) -> f64 {
        if self.has_failed() { self.found_failed } else { self.last_good }
    }

    /// As a cause other than its own sees it: working for as long as that is known.
    pub(crate) fn suspended(self) -> Self {
        Self { found_failed: f64::INFINITY, ..self }
    }

    pub(crate) fn validate(&self) -> Result<()> {
        Range::NON_NEGATIVE.check_all(&[("entry", self.entry), ("last_good", self.last_good)])?;
        if self.has_failed() {
            Range::POSITIVE.check("found_failed", self.found_failed)?;
        }
        if self.entry > self.last_good || self.last_good > self.found_failed {
            return Err(Error::input("the ages must be in the order entry, last good, found failed"));
        }
        Ok(())
    }
}

impl From<Record> for Observation {
    fn from(Record { time, status, count }: Record) -> Self {
        if status == Status::Failed { Self::failed(time) } else { Self::survived(time) }.times(count)
    }
}

/// What some observations add up to.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Totals {
    pub units: f64,
    pub failures: f64,
    /// Under observation, with a failure between two looks taken at their middle.
    pub time: f64,
    pub longest: f64,
    /// Whether some failure's age is not known exactly.
    pub has_intervals: bool,
    /// Whether some unit is known only because it failed by some age.
    pub is_truncated: bool,
    pub has_unknown_ages: bool,
}

impl Totals {
    pub fn of(observations: &[Observation]) -> Self {
        observations.iter().filter(|one| one.count > 0).fold(Self::default(), |sum, one| Self {
            units: sum.units + one.count as f64,
            failures: sum.failures + if one.has_failed() { one.count as f64 } else { 0.0 },
            time: sum.time + one.count as f64 * (0.5 * (one.last_good + one.end()) - one.entry),
            longest: sum.longest.max(if let Sampling::FailedBy(limit) = one.sampling {
                limit
            } else {
                one.end()
            }),
            is_truncated: sum.is_truncated || matches!(one.sampling, Sampling::FailedBy(_)),
            has_unknown_ages: sum.has_unknown_ages || one.sampling == Sampling::InService,
            has_intervals: sum.has_intervals || one.last_good < one.end(),
        })
    }
}
