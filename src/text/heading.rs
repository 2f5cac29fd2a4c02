//! A column's name and unit.

use unicode_normalization::UnicodeNormalization;

use super::dates::DateOrder;
use super::display::printable;
use super::names::narrow;
use super::unit_phrase::UnitPhrase;

/// A column heading, split as in "Time (h)".
#[derive(Debug, Clone, Default)]
pub struct Heading {
    /// The name as typed, without its unit.
    pub written: String,
    /// In lower case, with single spaces between its words.
    pub name: String,
    /// What stands in brackets, in lower case.
    pub unit: Option<String>,
    /// The same as typed, where the heading itself has it.
    bracket: Option<String>,
    pub is_unit_stated: bool,
}

impl Heading {
    pub fn new(cell: &str) -> Self {
        let cell: String = narrow(cell).nfc().collect();
        let cell = cell.split_whitespace().collect::<Vec<_>>().join(" ");
        let format = || cell.rsplit_once(' ').filter(|(_, last)| DateOrder::in_format(last).is_some());
        let parts = cell.split_once(['(', '[']).or_else(format);
        let written = parts.map_or(cell.as_str(), |(name, _)| name);
        let bracket = parts.map(|(_, unit)| unit.trim_end_matches([')', ']', ' ']).trim().to_owned());
        let unit = bracket.as_deref().map(str::to_lowercase);
        // N° numbers the rows, where n counts units.
        let lower = written.to_lowercase().replace("n°", "no ").replace("nº", "no ").replace('№', "no ");
        let words: Vec<&str> =
            lower.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty()).collect();
        Self {
            written: printable(written.trim()),
            name: words.join(" "),
            unit,
            bracket,
            is_unit_stated: false,
        }
    }

    pub fn is_empty(&self) -> bool {
        self.written.is_empty() && self.unit.is_none()
    }

    /// Each way to part a name such as "Cost k€" into a shorter name and what follows it, the longest name first.
    pub fn endings(&self) -> impl Iterator<Item = (String, &str)> {
        let text = &self.written;
        let cuts = text
            .char_indices()
            .rev()
            .filter(|(place, c)| !c.is_alphanumeric() && text[..*place].ends_with(char::is_alphanumeric));
        let cuts = [text.len()]
            .into_iter()
            .filter(|_| text.ends_with(char::is_alphanumeric))
            .chain(cuts.map(|(place, _)| place));
        cuts.map(|place| {
            (
                Self::new(&text[..place]).name,
                text[place..].trim_matches([' ', '_', ',', '-', ':', '.', '*', '#', '?']),
            )
        })
    }

    /// Whether it is the one that a user has named.
    pub fn is_named(&self, name: &str) -> bool {
        let wanted = Self::new(name);
        (if wanted.name.is_empty() { self.written == wanted.written } else { self.name == wanted.name })
            && (wanted.unit.is_none() || wanted.unit == self.unit || wanted.bracket == self.bracket)
    }

    /// Gives it a unit in the place of any that it says itself, even in its name.
    pub fn state_unit(&mut self, unit: &str) {
        self.unit = Some(unit.to_lowercase());
        self.is_unit_stated = true;
    }

    /// With its unit.
    pub fn whole(&self) -> String {
        let with_unit = |unit: &String| format!("{} ({})", self.written, printable(unit));
        let as_typed = self.bracket.as_ref().filter(|bracket| Some(bracket.to_lowercase()) == self.unit);
        as_typed.or(self.unit.as_ref()).map_or(self.written.clone(), with_unit)
    }

    /// As the file has it, whatever unit the user has stated.
    pub fn in_file(&self) -> String {
        let own = Self { unit: self.bracket.as_deref().map(str::to_lowercase), ..self.clone() };
        if self.is_unit_stated { own.whole() } else { self.whole() }
    }
}

/// Units that need no conversion.
const OTHER_UNITS: &[&str] = &["pcs", "units", "g", "kg", "t", "lb", "l", "m", "m2", "m3", "w", "kw"];

/// The unit that a cell under the header states: a known one, or anything in brackets.
pub fn unit_in(cell: &str) -> Option<String> {
    let cell = narrow(cell).to_lowercase();
    let inner = cell.strip_prefix(['(', '[']).and_then(|rest| rest.strip_suffix([')', ']']));
    let is_known = OTHER_UNITS.contains(&cell.as_str())
        || UnitPhrase::read(&cell).is_some_and(|phrase| !phrase.suffix().is_empty())
        || DateOrder::in_format(&cell).is_some();
    inner.map(str::trim).or(is_known.then_some(&cell)).map(str::to_owned)
}
