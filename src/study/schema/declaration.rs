//! All the fields and lists of one kind of study.

use super::field::FieldSection::Uncertainty;

use super::field::Field;
use super::field::FieldSection::Header;
use super::field::Requirement::{Default, Optional, Required};
use super::keys::{self, Naming};
use super::value_type::{Dimension, TIME, ValueType};
use crate::error::{Error, Result};
use crate::numeric::range::{Counts, Range};
use crate::study::schema::field::FieldSection::Display;
use crate::text::notation::TIME_UNITS;
use crate::text::{clip, nearest, printable};

/// The newest study-file format.
pub const FORMAT: usize = 1;

pub const HEADER: &[Field] = &[
    Field::new(Header, "kind", "Study", ValueType::Text, Required(""), "Which study the file describes."),
    Field::new(
        Header,
        "format",
        "Format",
        ValueType::Count(Counts(1, FORMAT)),
        Default("1"),
        "The version of the file format.",
    ),
    Field::new(Header, "name", "Name", ValueType::Text, Optional(""), "The title of reports."),
];

/// What every kind of study has beside its own fields.
pub const SHARED: &[Field] = &[
    Field::new(
        Display,
        TIME_UNIT,
        "Time unit",
        ValueType::Choice(TIME_UNITS),
        Optional("h"),
        "For forms, charts and reports. JSON and a file's bare numbers stay in hours.",
    )
    .common(),
    Field::new(
        Display,
        CURRENCY,
        "Currency",
        ValueType::Text,
        Optional(""),
        "A sign or a code, such as € or USD. Nothing is converted.",
    )
    .common(),
    Field::new(
        Display,
        COSTS,
        "Show costs",
        ValueType::Choice(&["yearly", "rate"]),
        Default("yearly"),
        "yearly gives costs for a year; rate gives them per time unit, as the papers do.",
    ),
    Field::new(
        Display,
        FLEET,
        "Fleet size",
        ValueType::Count(Counts(1, 10_000_000)),
        Default("1"),
        "How many such systems you have. Costs and failures a year are shown for all of them.",
    ),
    Field::new(
        Uncertainty,
        "uncertain.fit.#.life",
        "Fitted life",
        ValueType::Choice(&["exponential", "weibull", "lognormal"]),
        Required("weibull"),
        "The distribution that was fitted.",
    ),
    Field::new(
        Uncertainty,
        "uncertain.fit.#.part",
        "Fit of",
        ValueType::Text,
        Optional(""),
        "The part, unit or component that has this life.",
    ),
    Field::new(
        Uncertainty,
        "uncertain.fit.#.age",
        "At age",
        TIME,
        Required("1000"),
        "The age at which the share failed is independent of the shape.",
    ),
    Field::new(
        Uncertainty,
        "uncertain.fit.#.failed",
        "Failed by then",
        ValueType::Numbers(Dimension::Share, Range::OPEN_PROBABILITY),
        Required("0.05, 0.1, 0.2"),
        "Its 5% value, its estimate and its 95% value.",
    ),
    Field::new(
        Uncertainty,
        "uncertain.fit.#.shape",
        "Shape",
        ValueType::Numbers(Dimension::Plain, Range::POSITIVE),
        Required("1.5, 2, 2.5"),
        "The same for the Weibull shape, or for 1/σ.",
    )
    .when("life", &["weibull", "lognormal"]),
    Field::new(
        Uncertainty,
        "uncertain.fit.#.warning",
        "Warning",
        ValueType::Sentences,
        Optional(""),
        "Why the fit is in doubt. Every answer repeats it, for as long as the study has this life.",
    ),
    Field::new(
        Uncertainty,
        DRAWS,
        "Draws",
        ValueType::Count(Counts(20, 100_000)),
        Default("1000"),
        "How often the study is solved again, with other values.",
    ),
    Field::new(
        Uncertainty,
        "uncertain.*",
        "{}",
        ValueType::Bounds,
        Optional(""),
        "The central 90% range of that key, as low, high.",
    ),
];
pub const TIME_UNIT: &str = "display.time";
pub const CURRENCY: &str = "display.currency";
pub const COSTS: &str = "display.costs";
pub const FLEET: &str = "fleet";
pub const DRAWS: &str = "uncertain.draws";
pub static FITS: List = List {
    key: "uncertain.fit",
    label: "Fitted lives",
    help: "How well the records know each fitted life. Delete its row to take it as certain.",
    starter: &[],
};

#[derive(Debug)]
pub struct Schema {
    /// The `kind` of its files.
    pub kind: &'static str,
    /// In the order of the form.
    pub field_groups: &'static [&'static [Field]],
    /// The outermost lists. Those within their items follow from the fields' keys.
    pub lists: &'static [List],
}

/// Like items in a study file: numbered as `[[subsystem]]`, or named as `[component.NAME]`.
#[derive(Debug, Clone, Copy)]
pub struct List {
    pub key: &'static str,
    pub label: &'static str,
    pub help: &'static str,
    /// The keys and values of a first item.
    pub starter: &'static [(&'static str, &'static str)],
}

impl Schema {
    /// The kind's own fields, without the header.
    pub fn own_fields(&self) -> impl Iterator<Item = &'static Field> + use<> {
        self.field_groups.iter().copied().flatten()
    }

    pub fn fields(&self) -> impl Iterator<Item = &'static Field> + use<> {
        HEADER.iter().chain(self.own_fields()).chain(SHARED)
    }

    /// The field that a key belongs to.
    pub fn field(&self, key: &str) -> Option<&'static Field> {
        // A misspelt key of a fit is no uncertain key.
        let is_of_fit =
            |field: &Field| field.value_type == ValueType::Bounds && key.starts_with("uncertain.fit.");
        self.fields().find(|field| keys::matches(field.key, key) && !is_of_fit(field))
    }

    /// Like [`Self::field`], with an error that suggests the nearest key.
    pub fn known_field(&self, key: &str) -> Result<&'static Field> {
        self.field(key).ok_or_else(|| self.unknown_key(key))
    }

    /// What some field's pattern has below this key, if it is the key of a table or a list.
    pub fn below(&self, key: &str) -> Option<&'static str> {
        self.fields().find_map(|field| keys::below(field.key, key))
    }

    /// How the list at this key tells its items apart, if it is one.
    pub fn naming(&self, key: &str) -> Option<Naming> {
        keys::naming(self.below(key)?)
    }

    /// The key of a table or a list in its one spelling.
    pub fn spelling(&self, key: &str) -> String {
        let pattern = self
            .fields()
            .find_map(|field| field.key.strip_suffix(keys::below(field.key, key)?)?.strip_suffix('.'));
        pattern.map_or(key.to_owned(), |pattern| keys::canonical(pattern, key))
    }

    /// The outermost list that a field belongs to.
    pub fn list_of(&self, field: &Field) -> Option<&'static List> {
        self.lists.iter().chain([&FITS]).find(|list| keys::below(field.key, list.key).is_some())
    }

    /// The key in lower case, with `#` for every place and `*` for every item's name.
    fn generalise(&self, key: &str) -> String {
        let mut general = Vec::new();
        let mut start = 0usize;
        for segment in keys::split(key) {
            general.push(match self.naming(&key[..start.saturating_sub(1)]) {
                Some(Naming::Named) => "*".to_owned(),
                _ if segment.parse::<usize>().is_ok() => "#".to_owned(),
                _ => segment.to_lowercase(),
            });
            start += segment.len() + 1;
        }
        general.join(".")
    }

    /// The error for a key that no field has, with the nearest one that exists.
    pub fn unknown_key(&self, key: &str) -> Error {
        let general = self.generalise(key);
        let last = |key: &str| key.rsplit('.').next().map(str::to_owned);
        let tables =
            self.fields().flat_map(|field| field.key.match_indices('.').map(|(end, _)| &field.key[..end]));
        let known: Vec<&str> = self
            .fields()
            .map(|field| field.key)
            .chain(tables.filter(|table| !table.ends_with(['#', '*'])))
            .collect();
        // A key that was put under the wrong table keeps its own name.
        let misplaced =
            nearest(&general, known.iter().copied().filter(|known| last(known) == last(&general)));
        let message = match misplaced.or_else(|| nearest(&general, known)).unwrap_or("kind") {
            same if same == general && self.field(key).is_some() => {
                "this takes one value, not a table".to_owned()
            }
            same if same == general => {
                let inside = self
                    .fields()
                    .find(|field| field.key.starts_with(&format!("{same}.")))
                    .map_or(same, |field| field.key);
                format!("this must be a table with keys such as {}", keys::shown(inside, "1"))
            }
            other => {
                format!("unknown key in a {} study; did you mean {}?", self.kind, keys::shown(other, "1"))
            }
        };
        Error::at_key(clip(&printable(key), 80), message)
    }
}
