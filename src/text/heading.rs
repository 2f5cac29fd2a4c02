//! A column's name and unit.

use unicode_normalization::UnicodeNormalization;

use super::dates::DateOrder;
use super::display::printable;
use super::measure::Measure;
use super::names::narrow;
use super::units;

/// A column heading, split as in "Time (h)".
#[derive(Debug, Clone, Default)]
pub struct Heading {
    /// The name as typed, without its unit.
    pub written: String,
    /// In lower case, with single spaces between its words.
    pub name: String,
    /// What stands in brackets, in lower case.
    pub unit: Option<String>,
}

impl Heading {
    pub fn new(cell: &str) -> Self {
        let cell: String = narrow(cell).nfc().collect();
        let cell = cell.split_whitespace().collect::<Vec<_>>().join(" ");
        let format = || cell.rsplit_once(' ').filter(|(_, last)| DateOrder::in_format(last).is_some());
        let parts = cell.split_once(['(', '[']).or_else(format);
        let written = parts.map_or(cell.as_str(), |(name, _)| name);
        let unit = parts.map(|(_, unit)| unit.trim_end_matches([')', ']', ' ']).trim().to_lowercase());
        // N° numbers the rows, where n counts units.
        let lower = written.to_lowercase().replace("n°", "no ").replace("nº", "no ").replace('№', "no ");
        let words: Vec<&str> =
            lower.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty()).collect();
        Self { written: printable(written.trim()), name: words.join(" "), unit }
    }

    pub fn is_empty(&self) -> bool {
        self.written.is_empty() && self.unit.is_none()
    }

    /// With its unit.
    pub fn whole(&self) -> String {
        let with_unit = |unit: &String| format!("{} ({})", self.written, printable(unit));
        self.unit.as_ref().map_or(self.written.clone(), with_unit)
    }
}

/// Units that need no conversion, beside those of time and rate.
const OTHER_UNITS: &[&str] = &[
    "%", "pcs", "units", "g", "kg", "t", "lb", "l", "m", "m2", "m3", "w", "kw", "$", "€", "£", "¥", "₩",
    "eur", "usd", "gbp", "jpy", "krw",
];

/// The unit that a cell under the header states: a known one, or anything in brackets.
pub fn unit_in(cell: &str) -> Option<String> {
    let cell = narrow(cell).to_lowercase();
    let inner = cell.strip_prefix(['(', '[']).and_then(|rest| rest.strip_suffix([')', ']']));
    let is_known = OTHER_UNITS.contains(&cell.as_str())
        || units::hours_per(&cell).is_some()
        || Measure::read(&cell).is_some_and(|measure| measure.unit.is_some())
        || DateOrder::in_format(&cell).is_some();
    inner.map(str::trim).or(is_known.then_some(&cell)).map(str::to_owned)
}
