//! A column's name and unit.

use unicode_normalization::UnicodeNormalization;

use super::names::narrow;
use super::units;

/// A column heading, split as in "Time (h)".
#[derive(Debug, Clone)]
pub struct Heading {
    /// The name as typed, without its unit.
    pub written: String,
    /// In lower case, with single spaces between its words.
    pub name: String,
    pub unit: Option<String>,
}

impl Heading {
    pub fn new(cell: &str) -> Self {
        let cell: String = narrow(cell).nfc().collect();
        let cell = cell.split_whitespace().collect::<Vec<_>>().join(" ");
        let (written, unit) = match cell.split_once(['(', '[']) {
            Some((name, unit)) => (name, Some(unit.trim_end_matches([')', ']', ' ']).trim().to_lowercase())),
            None => (cell.as_str(), None),
        };
        let lower = written.to_lowercase();
        let words: Vec<&str> =
            lower.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty()).collect();
        Self { written: crate::text::display::printable(written.trim()), name: words.join(" "), unit }
    }
}

/// Units that need no conversion, beside those of time and rate.
const OTHER_UNITS: &[&str] = &[
    "%", "cycles", "km", "mi", "miles", "pcs", "units", "g", "kg", "t", "lb", "l", "m", "m2", "m3", "w",
    "kw", "$", "€", "£", "¥", "₩", "eur", "usd", "gbp", "jpy", "krw",
];

/// The unit that a cell under the header states: a known one, or anything in brackets.
pub fn unit_in(cell: &str) -> Option<String> {
    let cell = narrow(cell).to_lowercase();
    let inner = cell.strip_prefix(['(', '[']).and_then(|rest| rest.strip_suffix([')', ']']));
    let is_known =
        OTHER_UNITS.contains(&cell.as_str()) || units::hours_in(&cell).or(units::hours_per(&cell)).is_some();
    inner.map(str::trim).or(is_known.then_some(&cell)).map(str::to_owned)
}
