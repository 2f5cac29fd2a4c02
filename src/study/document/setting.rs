//! One edit of a study file.

use crate::study::schema::declaration::TIME_UNIT;
use crate::text::figures::{literal, significant};
use crate::text::notation::Notation;

/// A key and the text to set it to; empty text removes it.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Setting {
    pub key: String,
    pub typed: String,
}

impl Setting {
    pub fn new(key: impl Into<String>, typed: impl Into<String>) -> Self {
        Self { key: key.into(), typed: typed.into() }
    }

    /// A fitted figure as a study file should hold it.
    pub fn fitted(key: &str, value: f64) -> Self {
        Self::new(key, literal(significant(value, 6).replace(',', "").parse().unwrap_or(value)))
    }

    /// Shows a study in the unit of use that its life was fitted in, if it was.
    pub fn unit_of(notation: Notation) -> Vec<Self> {
        let is_of_use = crate::text::units::of_use(notation.time_unit()).is_some();
        is_of_use.then(|| Self::new(TIME_UNIT, notation.time_unit())).into_iter().collect()
    }
}
