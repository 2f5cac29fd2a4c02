//! The types that a field can have, and what each takes.

use crate::numeric::range::{Counts, Range};

/// What a number measures, which decides the units that it accepts.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Dimension {
    Plain,
    Time,
    /// A time, or "never".
    Interval,
    Rate,
    /// From 0 to 1, or a percentage.
    Share,
}

impl Dimension {
    fn noun(self) -> &'static str {
        match self {
            Self::Plain => "a number",
            Self::Time | Self::Interval => "a time",
            Self::Rate => "a rate",
            Self::Share => "a probability",
        }
    }

    fn examples(self) -> &'static str {
        match self {
            Self::Plain => "",
            Self::Time => ", in hours or like \"2 wk\"",
            Self::Interval => ", in hours or like \"2 wk\", or \"never\"",
            Self::Rate => ", per hour or like \"390 fpmh\"",
            Self::Share => ", or like \"99%\"",
        }
    }

    /// The unit of a bare number.
    pub fn unit(self) -> &'static str {
        match self {
            Self::Time | Self::Interval => "h",
            Self::Rate => "/h",
            Self::Plain | Self::Share => "",
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum ValueType {
    Number(Dimension, Range),
    Count(Counts),
    Choice(&'static [&'static str]),
    Flag,
    Text,
    /// Two or three sides, such as 5 × 5.
    Sides(Counts),
    /// A list of whole numbers.
    List(Counts),
    /// A list of such lists.
    Rows(Counts),
}

pub const MAX_TEXT: usize = 200;

pub const AMOUNT: ValueType = ValueType::Number(Dimension::Plain, Range::NON_NEGATIVE);

pub const TIME: ValueType = ValueType::Number(Dimension::Time, Range::POSITIVE);

pub const DURATION: ValueType = ValueType::Number(Dimension::Time, Range::NON_NEGATIVE);

pub const RATE: ValueType = ValueType::Number(Dimension::Rate, Range::POSITIVE);

pub const PROBABILITY: ValueType = ValueType::Number(Dimension::Share, Range::PROBABILITY);

pub const GOAL: ValueType = ValueType::Number(Dimension::Share, Range::OPEN_PROBABILITY);

impl ValueType {
    /// What is valid, in words, without examples.
    pub fn range_in_words(self) -> String {
        match self {
            Self::Number(Dimension::Interval, range) => format!("a time {}, or never", range.brief()),
            Self::Number(dimension, range) => format!("{} {}", dimension.noun(), range.brief()),
            Self::Count(counts) => format!("a whole number {counts}"),
            Self::Choice(words) => format!("one of {}", words.join(", ")),
            Self::Flag => "true or false".to_owned(),
            Self::Text => format!("text of up to {MAX_TEXT} characters"),
            Self::Sides(counts) => format!("two or three whole numbers {counts}"),
            Self::List(counts) => format!("a list of whole numbers {counts}"),
            Self::Rows(counts) => format!("a list of lists of whole numbers {counts}"),
        }
    }

    /// What is valid, with examples.
    pub fn expectation(self) -> String {
        match self {
            Self::Number(dimension, range) => format!("{} {range}{}", dimension.noun(), dimension.examples()),
            Self::Sides(_) => format!("{}, like [5, 5]", self.range_in_words()),
            _ => self.range_in_words(),
        }
    }
}
