//! A reason not to trust an answer. It is said before the answer, and goes wherever the figure goes.

use strum::{VariantArray, VariantNames};

#[derive(Debug, Clone, Copy, PartialEq, Eq, VariantArray, VariantNames)]
#[strum(serialize_all = "kebab-case")]
pub enum DoubtKind {
    /// The answer does not reproduce the records that it was made from.
    Disagreement,
    Trend,
    Extrapolation,
    /// A forecast's range is too wide to say anything.
    Forecast,
    /// The best choice lies at the end of those offered.
    SearchLimit,
    /// An input came with a doubt of its own.
    Inherited,
}

#[derive(Debug, Clone, PartialEq)]
pub struct Doubt {
    pub kind: DoubtKind,
    pub text: String,
}

impl Doubt {
    pub fn new(kind: DoubtKind, text: impl Into<String>) -> Self {
        Self { kind, text: text.into() }
    }

    /// The same, said of one of several things.
    #[must_use]
    pub fn of(&self, name: &str) -> Self {
        Self::new(self.kind, format!("{name}: {}", self.text))
    }

    pub fn joined(doubts: &[Self]) -> String {
        doubts.iter().map(|doubt| doubt.text.as_str()).collect::<Vec<_>>().join(" ")
    }
}
