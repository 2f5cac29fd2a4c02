//! One value with its unit.

use strum::{VariantArray, VariantNames};

use crate::search::Interval;
use crate::text::figures::{self, joined};

/// A figure's value, with what it takes to show it well.
#[derive(Debug, Clone, PartialEq)]
pub enum Datum {
    Number(f64),
    /// Hours.
    Time(f64),
    /// Per hour, shown in this unit.
    Rate(f64, RateUnit),
    /// Money per hour.
    CostRate(f64),
    Interval(Interval),
    /// A probability near 1 needs its complement to be shown truly.
    Probability {
        value: f64,
        complement: f64,
    },
    Count(usize),
    Sides(Vec<usize>),
    List(Vec<usize>),
    Rows(Vec<Vec<usize>>),
    Flag(bool),
    Text(String),
    /// What the places of other lists stand for. Only JSON has it; tables name their rows.
    Names(Vec<String>),
    Missing,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, VariantArray, VariantNames)]
#[strum(serialize_all = "kebab-case")]
pub enum RateUnit {
    PerHour,
    #[strum(serialize = "fpmh")]
    PerMillionHours,
    Fit,
}

impl RateUnit {
    /// The unit's hours.
    pub fn scale(self) -> f64 {
        match self {
            Self::PerHour => 1.0,
            Self::PerMillionHours => 1e6,
            Self::Fit => 1e9,
        }
    }

    pub fn label(self) -> &'static str {
        match self {
            Self::PerHour => "per h",
            Self::PerMillionHours => "per million h",
            Self::Fit => "FIT",
        }
    }
}

impl Datum {
    pub fn text(text: impl Into<String>) -> Self {
        Self::Text(text.into())
    }

    /// The value in base units, where it is a number.
    pub fn number(&self) -> Option<f64> {
        match *self {
            Self::Number(x)
            | Self::Time(x)
            | Self::Rate(x, _)
            | Self::CostRate(x)
            | Self::Probability { value: x, .. } => Some(x),
            Self::Interval(interval) => Some(interval.time()),
            Self::Count(count) => Some(count as f64),
            _ => None,
        }
    }

    /// The value without its unit.
    pub fn digits(&self) -> String {
        match self {
            Self::Number(x) | Self::Time(x) | Self::CostRate(x) | Self::Interval(Interval::Every(x)) => {
                figures::figure(*x)
            }
            Self::Rate(x, unit) => figures::figure(x * unit.scale()),
            Self::Interval(Interval::Never) => "never".to_owned(),
            Self::Probability { value, complement } => figures::probability(*value, *complement),
            Self::Count(count) => figures::count(*count),
            Self::Sides(sides) => joined(sides, " × "),
            Self::List(items) => joined(items, ","),
            Self::Rows(rows) => rows.iter().map(|row| joined(row, ",")).collect::<Vec<_>>().join(" "),
            Self::Flag(flag) => if *flag { "yes" } else { "no" }.to_owned(),
            Self::Text(text) => text.clone(),
            Self::Names(names) => names.join(", "),
            Self::Missing => "-".to_owned(),
        }
    }

    pub fn unit(&self) -> &'static str {
        match self {
            Self::Time(_) | Self::Interval(Interval::Every(_)) => "h",
            Self::Rate(_, unit) => unit.label(),
            Self::CostRate(_) => "per h",
            _ => "",
        }
    }
}

impl std::fmt::Display for Datum {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{}{}{}", self.digits(), if self.unit().is_empty() { "" } else { " " }, self.unit())
    }
}
