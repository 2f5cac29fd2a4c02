//! The types that a field can have, and what each takes.

use crate::numeric::range::{Counts, Range};
use crate::text::notation::Quantity;
use crate::text::unit_phrase::UnitPhrase;

/// What a number measures, which decides the units that it accepts.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Dimension {
    Plain,
    /// Of any resource, which may be money.
    Amount,
    Money,
    /// Money per hour.
    CostRate,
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
            Self::Plain | Self::Amount => "a number",
            Self::Money => "a cost",
            Self::CostRate => "a cost rate",
            Self::Time | Self::Interval => "a time",
            Self::Rate => "a rate",
            Self::Share => "a probability",
        }
    }

    fn examples(self) -> &'static str {
        match self {
            Self::Plain | Self::Amount => "",
            Self::Money => ", like 400, \"20,000\" or \"€50k\"",
            Self::CostRate => ", per hour or like \"€2000 /y\"",
            Self::Time => ", in hours or like \"2 wk\"",
            Self::Interval => ", in hours or like \"2 wk\", or \"never\"",
            Self::Rate => ", per hour or like \"390 fpmh\"",
            Self::Share => ", or like \"99%\"",
        }
    }

    /// Whether a number of this kind can have such a unit.
    pub fn takes(self, phrase: &UnitPhrase) -> bool {
        let is_rate = matches!(self, Self::Rate | Self::CostRate);
        (phrase.currency.is_none() || matches!(self, Self::Amount | Self::Money | Self::CostRate))
            && (!phrase.is_percent || self == Self::Share || (self == Self::Rate && phrase.per.is_some()))
            && (phrase.unit.is_none() || matches!(self, Self::Time | Self::Interval))
            && phrase.per.is_none_or(|per| is_rate && per.of_use().is_none())
    }

    /// What it is shown as.
    pub fn quantity(self) -> Option<Quantity> {
        match self {
            Self::Time | Self::Interval => Some(Quantity::Time),
            Self::Rate => Some(Quantity::Rate),
            Self::Money => Some(Quantity::Money),
            Self::CostRate => Some(Quantity::CostRate),
            Self::Plain | Self::Amount | Self::Share => None,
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
    /// A list of numbers.
    Numbers(Dimension, Range),
    /// The low and the high end of another key's range, in that key's units.
    Bounds,
    /// Another study: its name, its file's path, or a table.
    Study,
    /// Text of any length, as is the next.
    Formula,
    Sentences,
    /// A list of names.
    Names,
    /// A list of links, each two nodes and a name.
    Links,
}

pub const MAX_TEXT: usize = 200;

pub const AMOUNT: ValueType = ValueType::Number(Dimension::Amount, Range::NON_NEGATIVE);
pub const MONEY: ValueType = ValueType::Number(Dimension::Money, Range::NON_NEGATIVE);
pub const COST_RATE: ValueType = ValueType::Number(Dimension::CostRate, Range::NON_NEGATIVE);

pub const TIME: ValueType = ValueType::Number(Dimension::Time, Range::POSITIVE);

pub const DURATION: ValueType = ValueType::Number(Dimension::Time, Range::NON_NEGATIVE);

pub const RATE: ValueType = ValueType::Number(Dimension::Rate, Range::POSITIVE);

pub const PROBABILITY: ValueType = ValueType::Number(Dimension::Share, Range::PROBABILITY);

pub const GOAL: ValueType = ValueType::Number(Dimension::Share, Range::OPEN_PROBABILITY);

impl ValueType {
    pub fn quantity(self) -> Option<Quantity> {
        if let Self::Number(dimension, _) = self { dimension.quantity() } else { None }
    }
    /// What is valid, in words, without examples.
    pub fn range_in_words(self) -> String {
        match self {
            Self::Number(Dimension::Interval, range) => format!("a time {}, or never", range.brief()),
            Self::Number(dimension, range) => format!("{} {}", dimension.noun(), range.brief()),
            Self::Count(counts) => format!("a whole number {counts}"),
            Self::Choice(words) => format!("one of {}", words.join(", ")),
            Self::Flag => "true or false".to_owned(),
            Self::Numbers(dimension, range) => format!("a list, each {} {}", dimension.noun(), range.brief()),
            Self::Bounds => "a low and a high value".to_owned(),
            Self::Study => "a study's name, a file's path, or a study as a table".to_owned(),
            Self::Formula => "a formula".to_owned(),
            Self::Sentences => "text".to_owned(),
            Self::Names => "a list of names".to_owned(),
            Self::Links => "a list of links, each [node, node, member]".to_owned(),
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
