//! A field that a column can hold: the headings that it is known by, and the unit that they give.

use crate::study::schema::field::Field;
use crate::study::schema::value_type::{Dimension, ValueType};
use crate::text::decode::Dialect;
use crate::text::heading::Heading;
use crate::text::measure::{Measure, Unit};
use crate::text::names::same_name;
use crate::text::unit_phrase::UnitPhrase;
use crate::text::{is_among, quoted};

/// What a bracket may hold that is no unit and changes nothing.
const NEUTRAL: &str =
    ",-,β,beta,η,eta,λ,lambda,dc,mean,avg,average,fraction,share,probability,0-1,mtbf,mttr,pm,current,today";

#[derive(Debug, Clone, Copy)]
pub struct Target {
    pub field: &'static Field,
    /// Within its item.
    pub key: &'static str,
    /// The list that it belongs to, if that is one whose items the rows name.
    pub linked: Option<&'static str>,
}

/// What a known heading's name says of its unit.
#[derive(Debug, Clone, Default)]
pub struct Named {
    /// As in "Lead time days".
    stated: UnitPhrase,
    /// That which the name usually goes with, as hours with "MTBF".
    usual: Option<UnitPhrase>,
}

pub fn words(text: &str) -> String {
    Heading::new(text).name
}

impl Target {
    pub fn whole_key(self) -> String {
        self.linked.map_or(self.key.to_owned(), |list| format!("{list}.{}", self.key))
    }

    /// A count is a plain number.
    pub fn dimension(self) -> Option<Dimension> {
        match self.field.value_type {
            ValueType::Number(dimension, _) => Some(dimension),
            ValueType::Count(_) => Some(Dimension::Plain),
            _ => None,
        }
    }

    pub fn is_rate(self) -> bool {
        matches!(self.dimension(), Some(Dimension::Rate | Dimension::CostRate))
    }

    pub fn is_time(self) -> bool {
        matches!(self.dimension(), Some(Dimension::Time | Dimension::Interval))
    }

    /// A unit that it can have.
    pub fn phrase(self, text: &str) -> Option<UnitPhrase> {
        let phrase = if self.is_rate() { UnitPhrase::of_rate(text) } else { UnitPhrase::read(text) }?;
        self.dimension().map_or(phrase.is_plain(), |dimension| dimension.takes(&phrase)).then_some(phrase)
    }

    fn by_name(self, name: &str, stated: UnitPhrase) -> Option<Named> {
        let mut declared =
            self.field.headings.split(',').map(|entry| entry.split_once('=').unwrap_or((entry, "")));
        let own = [words(&self.whole_key()), words(self.field.label)];
        let is_own = own[..if self.linked.is_some() { 1 } else { 2 }].iter().any(|own| own == name);
        let usual = declared.find(|(known, _)| *known == name).map(|(_, unit)| unit).or(is_own.then_some(""));
        let usual = usual.filter(|_| !name.is_empty())?;
        Some(Named { stated, usual: UnitPhrase::read(usual).filter(|_| !usual.is_empty()) })
    }

    /// Whether it knows the whole of a heading's name.
    pub fn knows(self, heading: &Heading) -> Option<Named> {
        let with_ending = |(name, ending): (String, &str)| self.by_name(&name, self.phrase(ending)?);
        heading.endings().find_map(with_ending).or_else(|| {
            let (measure, rest) = Measure::in_name(&heading.name);
            self.by_name(&rest, measure.filter(|_| self.is_time())?.into())
        })
    }

    fn wanted(self) -> &'static str {
        match self.dimension() {
            _ if self.is_time() => "time; use h, d, wk, mo or y",
            _ if self.is_rate() => "rate; use /h, /y, per 1000 h, fpmh or FIT",
            Some(Dimension::Money) => "money; use a sign such as € or a code such as EUR or kEUR",
            Some(Dimension::Share) => "probability; use % or no unit",
            _ => "this column; give it in hours or in single pieces",
        }
    }

    /// The unit of a bare number under a heading.
    pub fn unit(self, heading: &Heading, dialect: &Dialect) -> Result<UnitPhrase, String> {
        let Some(dimension) = self.dimension() else { return Ok(UnitPhrase::default()) };
        let unknown = |unit: &str| {
            format!("{} in {} is no unit of {}", quoted(unit), quoted(&heading.whole()), self.wanted())
        };
        let Named { stated, usual } = self.knows(heading).unwrap_or_else(|| {
            // The user has named the column, and its heading may still end in a unit.
            let stated = heading.endings().filter_map(|(_, ending)| self.phrase(ending)).last();
            Named { stated: stated.unwrap_or_default(), usual: None }
        });
        let stated = if heading.is_unit_stated { UnitPhrase::default() } else { stated };
        let bracket = heading.unit.as_deref().filter(|bracket| !is_among(NEUTRAL, bracket)).unwrap_or("");
        // A capacity or a crew's hours may be in anything, as long as it is not scaled.
        let is_label = matches!(self.field.value_type, ValueType::Number(..))
            && matches!(dimension, Dimension::Plain | Dimension::Amount)
            && !bracket.contains("00")
            && UnitPhrase::read(bracket).is_none_or(|own| {
                own.multiple == 1.0 && own.unit.is_none_or(|unit| unit == Unit::Time { hours: 1.0 })
            });
        let in_bracket = if is_label { Some(UnitPhrase::default()) } else { self.phrase(bracket) };
        let unit = in_bracket.and_then(|own| own.and(&stated)).ok_or_else(|| unknown(bracket))?;
        // A heading that is a study file's own key has that file's units.
        let is_key = heading.written.contains(['_', '.']) && same_name(&heading.written, &self.whole_key());
        let otherwise = match &dialect.time_unit {
            _ if unit.unit.is_some() || unit.per.is_some() => None,
            _ if usual.is_some() => usual,
            Some(given) if self.is_time() => {
                Some(self.phrase(given).filter(|own| own.unit.is_some()).ok_or_else(|| unknown(given))?)
            }
            _ if self.is_time() && is_key => Some(Measure::HOURS.into()),
            _ if self.is_rate() && (is_key || self.key == "life.rate") => UnitPhrase::read("/h"),
            _ => None,
        };
        unit.and(&otherwise.unwrap_or_default()).ok_or_else(|| unknown(bracket))
    }
}
