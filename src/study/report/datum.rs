//! One value with its unit.

use strum::{VariantArray, VariantNames};

use crate::search::Interval;
use crate::study::report::axis::Axis;
use crate::text::figures::{self, joined};
use crate::text::notation::{Notation, Quantity};

/// A figure's value, with what it takes to show it well.
#[derive(Debug, Clone, PartialEq)]
pub enum Datum {
    Number(f64),
    /// Hours.
    Time(f64),
    /// Per hour, shown in this unit.
    Rate(f64, RateUnit),
    Money(f64),
    /// Money per hour.
    CostRate(f64),
    Interval(Interval),
    /// A probability near 1 needs its complement to be shown truly.
    Probability {
        value: f64,
        complement: f64,
    },
    Count(usize),
    /// A whole number that may be negative.
    Whole(i64),
    Sides(Vec<usize>),
    List(Vec<usize>),
    /// Hours; infinite for never.
    Times(Vec<f64>),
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
    /// Per the study's unit of time.
    Auto,
    PerHour,
    #[strum(serialize = "fpmh")]
    PerMillionHours,
    Fit,
}

impl RateUnit {
    /// The unit's hours and its name, unless it is the study's.
    fn fixed(self) -> Option<(f64, &'static str)> {
        match self {
            Self::Auto => None,
            Self::PerHour => Some((1.0, "per h")),
            Self::PerMillionHours => Some((1e6, "per million h")),
            Self::Fit => Some((1e9, "FIT")),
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
            | Self::Money(x)
            | Self::CostRate(x)
            | Self::Probability { value: x, .. } => Some(x),
            Self::Interval(interval) => Some(interval.time()),
            Self::Count(count) => Some(count as f64),
            Self::Whole(whole) => Some(whole as f64),
            _ => None,
        }
    }

    /// An axis for values like this one.
    pub fn axis(&self, label: &str) -> Axis {
        let quantity = match self {
            Self::Time(_) | Self::Times(_) | Self::Interval(Interval::Every(_)) => Quantity::Time,
            Self::Money(_) => Quantity::Money,
            Self::CostRate(_) => Quantity::RunningCost,
            Self::Rate(_, unit) => match unit.fixed() {
                Some((factor, name)) => return Axis { factor, ..Axis::new(label, name) },
                None => Quantity::Rate,
            },
            _ => return Axis::new(label, ""),
        };
        Axis::of(label, quantity)
    }

    fn measure(&self, notation: Notation) -> Axis {
        let mut axis = self.axis("");
        axis.show_in(notation);
        axis
    }

    /// The value without its unit.
    pub fn digits(&self, notation: Notation) -> String {
        match self {
            Self::CostRate(x) => notation.cost_digits(*x),
            Self::Money(x) if x.abs() >= 1000.0 => figures::grouped(*x, 4),
            Self::Number(x)
            | Self::Time(x)
            | Self::Rate(x, _)
            | Self::Money(x)
            | Self::Interval(Interval::Every(x)) => figures::figure(x * self.measure(notation).factor),
            Self::Interval(Interval::Never) => "never".to_owned(),
            Self::Probability { value, complement } => figures::probability(*value, *complement),
            Self::Count(count) => figures::count(*count),
            Self::Whole(whole) => whole.to_string(),
            Self::Sides(sides) => joined(sides, " × "),
            Self::List(items) => joined(items, ","),
            Self::Times(times) => {
                let digits = |time: &f64| Self::Interval(Interval::from_time(*time)).digits(notation);
                times.iter().map(digits).collect::<Vec<_>>().join(" / ")
            }
            Self::Rows(rows) => rows.iter().map(|row| joined(row, ",")).collect::<Vec<_>>().join(" "),
            Self::Flag(flag) => if *flag { "yes" } else { "no" }.to_owned(),
            Self::Text(text) => text.clone(),
            Self::Names(names) => names.join(", "),
            Self::Missing => "-".to_owned(),
        }
    }

    pub fn unit(&self, notation: Notation) -> String {
        self.measure(notation).unit
    }

    pub fn shown(&self, notation: Notation) -> String {
        self.within(None, notation)
    }

    /// With its unit, and the half-width of its interval.
    pub fn within(&self, margin: Option<f64>, notation: Notation) -> String {
        let Axis { unit, quantity, factor, .. } = self.measure(notation);
        let digits = self.digits(notation)
            + &margin
                .map_or(String::new(), |margin| format!(" ± {}", figures::significant(margin * factor, 2)));
        quantity.map_or_else(
            || format!("{digits} {unit}").trim_end().to_owned(),
            |quantity| notation.dressed(quantity, &digits),
        )
    }
}
