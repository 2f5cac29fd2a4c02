//! What the user has said about records that would be ambiguous otherwise, and what they ask of them.

use strum::{VariantArray, VariantNames};

use super::outcome::Outcome;
use super::role::Role;
use crate::error::{Error, Result};
use crate::life::distribution::SHAPE;
use crate::life::history::FirstStretch;
use crate::life::record::Status;
use crate::numeric::range::Range;
use crate::text::amount::Amount;
use crate::text::dates::{DateOrder, Written};
use crate::text::decode::Dialect;
use crate::text::measure::Measure;
use crate::text::{Words, quoted, units, words};

/// Those that are given as text. Each has the name of its flag.
#[derive(Debug, Clone, Copy, PartialEq, Eq, VariantArray, VariantNames)]
#[strum(serialize_all = "kebab-case")]
pub enum Hint {
    Unit,
    AsOf,
    Dates,
    Sheet,
    Failed,
    Means,
    Shape,
    At,
    Renewed,
    Since,
    Times,
    Asset,
    First,
}

/// Whether an asset's times run on, or start again at each failure.
#[derive(Debug, Clone, Copy, PartialEq, Eq, VariantArray, VariantNames)]
#[strum(serialize_all = "kebab-case")]
pub enum Times {
    Ages,
    Gaps,
}

#[derive(Debug, Clone, Default)]
pub struct Hints {
    pub dialect: Dialect,
    /// What 1 means in the status column.
    pub one_means: Option<Status>,
    /// The heading of a role, or that no column has it.
    pub columns: Vec<(Role, Option<String>)>,
    pub unit: Option<Measure>,
    pub as_of: Option<Written>,
    pub dates: Option<DateOrder>,
    /// The statuses that mean a failure, in lower case. All others then mean none.
    pub failed: Vec<String>,
    /// What some statuses, in lower case, mean.
    pub(super) means: Vec<(String, Outcome)>,
    /// The statuses that mean a planned renewal, in lower case.
    pub renewed: Vec<String>,
    pub since: Option<Written>,
    pub times: Option<Times>,
    pub first: Option<FirstStretch>,
    /// Whether the user has confirmed that the unused columns do not matter.
    pub ignores_others: bool,
    /// Whether they were given for an earlier export, whose order types this one need not all have.
    pub may_name_absent_words: bool,
    /// The one asset whose history is wanted.
    pub asset: Option<String>,
    pub shape: Option<f64>,
    pub at: Option<Amount>,
    /// As they were typed.
    given: Vec<(Hint, String)>,
}

impl Hints {
    /// Takes a `ROLE=HEADING`.
    pub fn assign(&mut self, assignment: &str) -> Result<()> {
        if assignment.replace(' ', "").eq_ignore_ascii_case("other=none") {
            self.ignores_others = true;
            return Ok(());
        }
        let parts = assignment.split_once('=').and_then(|(role, heading)| {
            Some((Role::from_word(&role.trim().to_lowercase().replace(['-', ' '], "_"))?, heading.trim()))
        });
        let wrong = || {
            Error::input(format!(
                "{} is not ROLE=HEADING with one of {}",
                quoted(assignment),
                words::<Role>().join(", ")
            ))
            .in_source("--column")
        };
        let (role, heading) = parts.ok_or_else(wrong)?;
        self.columns.retain(|(other, _)| *other != role || role.may_repeat());
        self.columns.push((role, (!heading.eq_ignore_ascii_case("none")).then(|| heading.to_owned())));
        Ok(())
    }

    pub fn typed(&self, hint: Hint) -> &str {
        self.given.iter().rfind(|(own, _)| *own == hint).map_or("", |(_, text)| text)
    }

    /// Empty text takes the hint back.
    pub fn set(&mut self, hint: Hint, text: &str) -> Result<()> {
        fn checked<T>(hint: Hint, text: &str, value: Option<T>, wanted: &str) -> Result<Option<T>> {
            let wrong = || {
                Error::input(format!("{} is not valid; it must be {wanted}", quoted(text)))
                    .in_source(format!("--{}", hint.word()))
            };
            if text.is_empty() { Ok(None) } else { value.map(Some).ok_or_else(wrong) }
        }
        let text = text.trim();
        let lower = text.to_lowercase();
        let words =
            || lower.split(',').map(|word| word.trim().to_owned()).filter(|word| !word.is_empty()).collect();
        let is_unit = |unit: &str| units::hours_in(unit).is_some() || units::of_use(unit).is_some();
        match hint {
            Hint::Unit => {
                self.unit = checked(
                    hint,
                    text,
                    Measure::read(text).filter(|measure| measure.unit.is_some()),
                    "one of s, min, h, d, wk, mo, y, km, mi and cycles, or a multiple such as \"1000 h\"",
                )?
            }
            Hint::AsOf => self.as_of = checked(hint, text, Written::read(text), "a date like 2025-06-30")?,
            Hint::Dates => self.dates = checked(hint, text, DateOrder::from_word(&lower), "dmy, mdy or ymd")?,
            Hint::Sheet => self.dialect.sheet = (!text.is_empty()).then(|| text.to_owned()),
            Hint::Failed => self.failed = words(),
            Hint::Renewed => self.renewed = words(),
            Hint::Since => self.since = checked(hint, text, Written::read(text), "a date like 2019-01-01")?,
            Hint::Times => self.times = checked(hint, text, Times::from_word(&lower), "ages or gaps")?,
            Hint::First => {
                self.first = checked(hint, text, FirstStretch::from_word(&lower), "skip, steady or new")?
            }
            Hint::Asset => self.asset = (!text.is_empty()).then(|| text.to_owned()),
            Hint::Means => {
                let wanted = "like 2=left,3=interval, where a meaning is failed, suspended, left or interval";
                self.means = checked(hint, text, Outcome::legend(text), wanted)?.unwrap_or_default();
            }
            Hint::Shape => {
                let shape =
                    Amount::read(text).filter(|shape| shape.unit.is_empty() && SHAPE.contains(shape.value));
                self.shape =
                    checked(hint, text, shape.map(|shape| shape.value), &format!("a number {SHAPE}"))?;
            }
            Hint::At => {
                let age = Amount::read(text).filter(|age| {
                    Range::POSITIVE.contains(age.value) && (age.unit.is_empty() || is_unit(&age.unit))
                });
                self.at = checked(hint, text, age, "an age above 0, in hours or like \"2 y\"")?;
            }
        }
        self.given.push((hint, text.to_owned()));
        Ok(())
    }
}
