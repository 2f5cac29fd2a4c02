//! `settings.toml`: what the user prefers, whatever the session.

use serde::Deserialize;
use toml_edit::DocumentMut;

use super::disk::Expect;
use super::folder::Store;
use super::versioned::parse_versioned;
use crate::error::{Error, Result};
use crate::numeric::range::{Counts, Range};
use crate::study::document::FILE_LIMIT;
use crate::text::notation::{Notation, TIME_UNITS};
use crate::text::{decode, quoted, units};

const FORMAT: u32 = 1;
const FILE: &str = "settings.toml";

#[derive(Debug, Clone, Copy, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Colours {
    Auto,
    #[serde(rename = "true")]
    True,
    #[serde(rename = "256")]
    Indexed,
    #[serde(rename = "16")]
    Basic,
    None,
}

#[derive(Debug, Clone, PartialEq, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Settings {
    format: u32,
    pub theme: String,
    pub colours: Colours,
    pub ascii: bool,
    pub mouse: bool,
    /// How long a search is stretched to; 0 is full speed.
    pub pace_seconds: f64,
    /// The most that animation may write to the terminal.
    pub bytes_per_second: usize,
    display: Units,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            format: FORMAT,
            theme: "default".to_owned(),
            colours: Colours::Auto,
            ascii: false,
            mouse: true,
            pace_seconds: 5.0,
            bytes_per_second: 24_000,
            display: Units::default(),
        }
    }
}

/// For studies that name none of their own.
#[derive(Debug, Clone, PartialEq, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct Units {
    time: String,
    currency: String,
}

impl Default for Units {
    fn default() -> Self {
        Self { time: "h".to_owned(), currency: String::new() }
    }
}

impl Settings {
    pub fn notation(&self) -> Notation {
        let unit = TIME_UNITS.iter().find(|known| units::are_same(known, &self.display.time));
        Notation::default().with_time(unit.unwrap_or(&"h")).with_currency(&self.display.currency)
    }
    pub fn parse(text: &str) -> Result<Self> {
        let settings: Self = parse_versioned(text, FORMAT)?;
        if let Some(unit) = Some(&settings.display.time).filter(|unit| units::hours_in(unit).is_none()) {
            return Err(Error::at_key(
                "display.time",
                format!("{} is no unit of time; it must be one of h, d, wk, mo, y, min, s", quoted(unit)),
            ));
        }
        Range::closed(0.0, 3600.0).check("pace_seconds", settings.pace_seconds)?;
        Counts(200, 10_000_000).check("bytes_per_second", settings.bytes_per_second).map(|()| settings)
    }
}

impl Store {
    fn settings_text(&self) -> Result<(String, Settings)> {
        let path = self.subfolder(FILE);
        let text =
            if path.exists() { decode::read(&path, FILE_LIMIT)? } else { format!("format = {FORMAT}\n") };
        Settings::parse(&text).map(|settings| (text, settings)).map_err(|error| error.in_source(FILE))
    }

    pub fn settings(&self) -> Result<Settings> {
        self.settings_text().map(|(_, settings)| settings)
    }

    /// Changes one setting, keeping the file's comments. A file that cannot be read is left alone.
    pub fn remember(&self, key: &str, value: impl Into<toml_edit::Value>) -> Result<()> {
        let mut file: DocumentMut =
            self.settings_text()?.0.parse().map_err(|_| Error::input("cannot be edited").in_source(FILE))?;
        let mut value = value.into();
        if let Some(old) = file.get(key).and_then(toml_edit::Item::as_value) {
            *value.decor_mut() = old.decor().clone();
        }
        file[key] = value.into();
        self.write(&self.subfolder(FILE), &file.to_string(), Expect::Anything).map(drop)
    }
}
