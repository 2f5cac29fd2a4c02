//! One edit of a study file.

use crate::text::figures::{literal, significant};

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
}
