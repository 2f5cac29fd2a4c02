//! Valid ranges, shared by the study-file fields and the library's own checks.

use std::fmt;

use crate::error::{Error, Result};
use crate::text::figures::{count, literal};

/// Magnitudes stay within these, so that products of a few inputs cannot overflow.
const TINY: f64 = 1e-30;
const HUGE: f64 = 1e30;

/// An interval of real numbers.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Range {
    low: f64,
    high: f64,
    open_low: bool,
    open_high: bool,
}

impl Range {
    pub const POSITIVE: Self = Self::closed(TINY, HUGE);
    pub const NON_NEGATIVE: Self = Self::closed(0.0, HUGE);
    pub const PROBABILITY: Self = Self::closed(0.0, 1.0);
    /// A probability that can neither be 0 nor 1.
    pub const OPEN_PROBABILITY: Self = Self { open_low: true, open_high: true, ..Self::PROBABILITY };
    pub const NONZERO_PROBABILITY: Self = Self { open_low: true, ..Self::PROBABILITY };

    pub const fn closed(low: f64, high: f64) -> Self {
        Self { low, high, open_low: false, open_high: false }
    }

    pub fn contains(self, value: f64) -> bool {
        let above = if self.open_low { value > self.low } else { value >= self.low };
        above && if self.open_high { value < self.high } else { value <= self.high }
    }

    /// The nearest value inside.
    pub fn clamp(self, value: f64) -> f64 {
        value.clamp(
            if self.open_low { self.low + TINY } else { self.low },
            if self.open_high { self.high * (1.0 - 1e-15) } else { self.high },
        )
    }

    /// In words, without the limits that only keep arithmetic safe.
    pub fn brief(self) -> String {
        if self == Self::POSITIVE { "above 0".to_owned() } else { self.to_string() }
    }

    pub fn allows_negative(self) -> bool {
        self.low < 0.0
    }

    pub fn check_all(self, values: &[(&str, f64)]) -> Result<()> {
        values.iter().try_for_each(|&(key, value)| self.check(key, value))
    }

    pub fn check(self, key: &str, value: f64) -> Result<()> {
        if self.contains(value) { Ok(()) } else { Err(out_of_range(key, &literal(value), self)) }
    }
}

impl fmt::Display for Range {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let low = literal(self.low);
        let high = literal(self.high);
        match (self.open_low, self.open_high) {
            _ if *self == Self::POSITIVE => write!(f, "above 0 ({low} to {high})"),
            (false, false) => write!(f, "from {low} to {high}"),
            (true, true) => write!(f, "above {low} and below {high}"),
            (true, false) => write!(f, "above {low} and at most {high}"),
            (false, true) => write!(f, "at least {low} and below {high}"),
        }
    }
}

/// An interval of whole numbers, ends included.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Counts(pub usize, pub usize);

impl Counts {
    pub fn contains(self, value: usize) -> bool {
        (self.0..=self.1).contains(&value)
    }

    pub fn check(self, key: &str, value: usize) -> Result<()> {
        if self.contains(value) { Ok(()) } else { Err(out_of_range(key, &value.to_string(), self)) }
    }
}

impl fmt::Display for Counts {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "from {} to {}", count(self.0), count(self.1))
    }
}

fn out_of_range(key: &str, value: &str, range: impl fmt::Display) -> Error {
    Error::at_key(key, format!("{value} is out of range; it must be {range}"))
}
