//! A study's declaration of one input. The form, validation, `--set`, sweeps and the reference use it.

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
pub enum Kind {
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

impl Kind {
    /// [`Self::expectation`] without its examples.
    pub fn range_in_words(self) -> String {
        let whole = self.expectation();
        let end = [", in hours", ", per hour", ", or like", ", like"]
            .iter()
            .filter_map(|example| whole.find(example))
            .min();
        let never = if matches!(self, Self::Number(Dimension::Interval, _)) { ", or never" } else { "" };
        format!("{}{never}", &whole[..end.unwrap_or(whole.len())]).replace(" (1e-30 to 1e30)", "")
    }

    /// What is valid, in words.
    pub fn expectation(self) -> String {
        match self {
            Self::Number(Dimension::Plain, range) => format!("a number {range}"),
            Self::Number(Dimension::Time, range) => format!("a time {range}, in hours or like \"2 wk\""),
            Self::Number(Dimension::Interval, range) => {
                format!("a time {range}, in hours or like \"2 wk\", or \"never\"")
            }
            Self::Number(Dimension::Rate, range) => format!("a rate {range}, per hour or like \"390 fpmh\""),
            Self::Number(Dimension::Share, range) => format!("a probability {range}, or like \"99%\""),
            Self::Count(counts) => format!("a whole number {counts}"),
            Self::Choice(words) => format!("one of {}", words.join(", ")),
            Self::Flag => "true or false".to_owned(),
            Self::Text => format!("text of up to {MAX_TEXT} characters"),
            Self::Sides(counts) => format!("two or three whole numbers {counts}, like [5, 5]"),
            Self::List(counts) => format!("a list of whole numbers {counts}"),
            Self::Rows(counts) => format!("a list of lists of whole numbers {counts}"),
        }
    }
}

pub const MAX_TEXT: usize = 200;

/// What happens without the key. The text is written as a user would type it in the form.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Absence {
    /// An error where the study needs it. The form starts from this value.
    Required(&'static str),
    /// The study goes without. The form starts from this value.
    Optional(&'static str),
    Default(&'static str),
}

/// The field counts only while a choice in the same table has one of these words.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Condition {
    pub sibling: &'static str,
    pub words: &'static [&'static str],
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Field {
    /// A pattern, as in [`super::keys`].
    pub key: &'static str,
    pub label: &'static str,
    pub kind: Kind,
    pub absence: Absence,
    pub help: &'static str,
    pub condition: Option<Condition>,
    /// A key in the same table that says the same in another way; setting one removes the other.
    pub alternative: Option<&'static str>,
}

impl Field {
    pub const fn new(
        key: &'static str,
        label: &'static str,
        kind: Kind,
        absence: Absence,
        help: &'static str,
    ) -> Self {
        Self { key, label, kind, absence, help, condition: None, alternative: None }
    }

    pub const fn when(self, sibling: &'static str, words: &'static [&'static str]) -> Self {
        Self { condition: Some(Condition { sibling, words }), ..self }
    }

    pub const fn instead_of(self, sibling: &'static str) -> Self {
        Self { alternative: Some(sibling), ..self }
    }

    /// The same field under another key.
    pub const fn at(self, key: &'static str) -> Self {
        Self { key, ..self }
    }

    /// The value that the form starts from.
    pub fn starter(&self) -> &'static str {
        let (Absence::Required(text) | Absence::Optional(text) | Absence::Default(text)) = self.absence;
        text
    }

    /// The label for one key of the pattern: `{}` stands for the name.
    pub fn label_for(&self, key: &str) -> String {
        let name = super::keys::segments(self.key, key).pop().unwrap_or_default();
        self.label.replace("{}", &crate::text::printable(&name))
    }

    /// Typed text, with the unit that a bare number has.
    pub fn with_unit(&self, typed: &str) -> String {
        let unit = if typed.parse::<f64>().is_ok() { self.unit() } else { "" };
        format!("{typed} {unit}").trim_end().to_owned()
    }

    pub fn unit(&self) -> &'static str {
        if let Kind::Number(dimension, _) = self.kind { dimension.unit() } else { "" }
    }
}

pub const AMOUNT: Kind = Kind::Number(Dimension::Plain, Range::NON_NEGATIVE);
pub const TIME: Kind = Kind::Number(Dimension::Time, Range::POSITIVE);
pub const DURATION: Kind = Kind::Number(Dimension::Time, Range::NON_NEGATIVE);
pub const RATE: Kind = Kind::Number(Dimension::Rate, Range::POSITIVE);
pub const PROBABILITY: Kind = Kind::Number(Dimension::Share, Range::PROBABILITY);
pub const GOAL: Kind = Kind::Number(Dimension::Share, Range::OPEN_PROBABILITY);

/// An enum whose variants are words in a study file.
pub trait Words: Copy + PartialEq + 'static {
    const WORDS: &'static [&'static str];
    const ALL: &'static [Self];

    fn word(self) -> &'static str {
        Self::ALL.iter().zip(Self::WORDS).find(|(variant, _)| **variant == self).map_or("", |(_, word)| word)
    }

    fn from_word(word: &str) -> Option<Self> {
        Self::ALL.iter().zip(Self::WORDS).find(|(_, known)| **known == word).map(|(variant, _)| *variant)
    }
}

/// Declares an enum together with its [`Words`].
macro_rules! words {
    ($(#[$meta:meta])* $vis:vis enum $name:ident { $($(#[$doc:meta])* $variant:ident = $word:literal),+ $(,)? }) => {
        $(#[$meta])*
        #[derive(Debug, Clone, Copy, PartialEq, Eq)]
        $vis enum $name { $($(#[$doc])* $variant),+ }

        impl $crate::study::field::Words for $name {
            const WORDS: &'static [&'static str] = &[$($word),+];
            const ALL: &'static [Self] = &[$(Self::$variant),+];
        }
    };
}
pub(crate) use words;
