//! How a table was read, kept for the next export: in a session, or in a small file of its own.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::hints::{Hint, Hints};
use crate::error::{Error, Result};
use crate::life::record::Status;
use crate::text::numerals::DecimalMark;
use crate::text::{Words, quoted};

/// The dates of the watch belong to one export, and are not among these.
const LASTING: [Hint; 8] = [
    Hint::Failed,
    Hint::Renewed,
    Hint::Times,
    Hint::Means,
    Hint::Dates,
    Hint::Unit,
    Hint::First,
    Hint::Sheet,
];
const DECIMAL: &str = "decimal";
const ONE_MEANS: &str = "one-means";

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Recipe {
    /// The kind of study that the table is a list for. None for failure records.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub study: Option<String>,
    /// By which a session knows the next export.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub headings: Vec<String>,
    /// Each as `ROLE=HEADING`.
    #[serde(default)]
    columns: Vec<String>,
    /// By heading.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    units: BTreeMap<String, String>,
    /// By the names of their flags.
    #[serde(default)]
    hints: BTreeMap<String, String>,
}

impl Recipe {
    pub fn of(headings: Vec<String>, study: Option<&str>, hints: &Hints) -> Self {
        let of_records = hints
            .columns
            .iter()
            .map(|(role, heading)| format!("{}={}", role.word(), heading.as_deref().unwrap_or("none")));
        let given = LASTING.into_iter().map(|hint| (hint.word(), hints.typed(hint)));
        let decimal =
            hints.dialect.decimal.map(|mark| if mark == DecimalMark::Comma { "comma" } else { "point" });
        let one_means =
            hints.one_means.map(|status| if status == Status::Failed { "failed" } else { "suspended" });
        let flags = given.chain([(DECIMAL, decimal.unwrap_or("")), (ONE_MEANS, one_means.unwrap_or(""))]);
        Self {
            study: study.map(str::to_owned),
            headings,
            columns: of_records.chain(hints.dialect.columns.iter().cloned()).collect(),
            units: hints.dialect.units.iter().cloned().collect(),
            hints: flags
                .filter(|(_, text)| !text.is_empty())
                .map(|(flag, text)| (flag.to_owned(), text.to_owned()))
                .collect(),
        }
    }

    /// Whether nothing was said that the next export would need.
    pub fn is_empty(&self) -> bool {
        self.columns.is_empty() && self.units.is_empty() && self.hints.is_empty()
    }

    pub fn hints(&self) -> Result<Hints> {
        let mut hints = Hints::default();
        hints.may_name_absent_words = true;
        hints.dialect.units = self.units.clone().into_iter().collect();
        match self.study {
            Some(_) => hints.dialect.columns.clone_from(&self.columns),
            None => self.columns.iter().try_for_each(|assignment| hints.assign(assignment))?,
        }
        for (flag, text) in &self.hints {
            match (flag.as_str(), text.as_str()) {
                (DECIMAL, "comma") => hints.dialect.decimal = Some(DecimalMark::Comma),
                (DECIMAL, "point") => hints.dialect.decimal = Some(DecimalMark::Point),
                (ONE_MEANS, "failed") => hints.one_means = Some(Status::Failed),
                (ONE_MEANS, "suspended") => hints.one_means = Some(Status::Suspended),
                _ if let Some(hint) = Hint::from_word(flag) => hints.set(hint, text)?,
                _ => {
                    return Err(Error::at_key(
                        "hints",
                        format!(
                            "{} = {} is no flag of `sparewise fit` with its value",
                            quoted(flag),
                            quoted(text)
                        ),
                    ));
                }
            }
        }
        hints.dialect.time_unit =
            Some(hints.typed(Hint::Unit).to_owned()).filter(|unit| self.study.is_some() && !unit.is_empty());
        Ok(hints)
    }
}
