//! What an answer has to say about the inputs that it rests on.

use crate::error::{Error, Result};
use crate::study::document::{Entry, Inputs};
use crate::study::schema::declaration::{CURRENCY, TIME_UNIT};
use crate::study::schema::field::{Field, FieldSection, Requirement};
use crate::study::schema::{keys, shown, value};
use crate::text::amount::Amount;
use crate::text::currency::same_currency;
use crate::text::figures::{listed, literal};
use crate::text::notation::{Notation, Quantity};
use crate::text::{quoted, units};

/// The keys that a warning names.
const NAMED: usize = 4;

/// `has_effect` says whether a key plays a part in the answer.
pub fn of(inputs: &Inputs, has_effect: impl Fn(&Entry) -> bool) -> Vec<String> {
    let entries = || inputs.entries().iter();
    let commas = entries().filter_map(|entry| {
        Some(format!("{}: {}", entry.key, value::comma_note(entry.field.value_type, &entry.typed)?))
    });
    let unused = entries().filter(|entry| !inputs.applies(entry.field, &entry.key)).filter_map(unused);
    let starters: Vec<&Entry> = entries().filter(|entry| entry.is_starter && has_effect(entry)).collect();
    // Settings of a search that is not chosen are no sign of a mistake.
    let is_idle = |entry: &&Entry| {
        !entry.is_starter
            && entry.field.section != FieldSection::Search
            && inputs.applies(entry.field, &entry.key)
            && !has_effect(entry)
    };
    let idle: Vec<&Entry> = entries().filter(is_idle).collect();
    resting_on(&starters)
        .into_iter()
        .chain(commas)
        .chain(entries().filter_map(|entry| Some(format!("{}: {}.", entry.key, point_doubt(entry)?))))
        .chain(mixed_currencies(inputs))
        .chain(mixed_measures(inputs))
        .chain(unused)
        .chain(without_effect(&idle))
        .collect()
}

/// Names the inputs that were left at their defaults, and that the answer rests on.
pub fn defaults(
    inputs: &Inputs,
    has_effect: impl Fn(&Field, &str) -> bool,
    notation: Notation,
) -> Option<String> {
    /// The items of a list that are looked at.
    const ITEMS: usize = 20;
    let default = |field: &'static Field| {
        let Requirement::Default(typed) = field.requirement else { return None };
        let own_keys: Vec<String> = match field.key.split_once(".*.") {
            Some((list, rest)) => {
                inputs.items(list).iter().take(ITEMS).map(|item| format!("{item}.{rest}")).collect()
            }
            None => vec![field.key.to_owned()],
        };
        let is_left = |key: &String| !key.contains(['#', '*']) && has_effect(field, key);
        let is_never_given = !own_keys.iter().any(|key| inputs.has(key));
        let label = uncapitalised(field.label);
        (is_never_given && own_keys.iter().any(is_left))
            .then(|| format!("{label} {}", shown::shown(field.value_type, typed, notation)))
    };
    // A rare field's default says only that a refinement is not in use.
    let has_costs = inputs.entries().iter().any(|entry| entry.field.section == FieldSection::Cost);
    let is_of_model = |field: &&Field| {
        field.is_common
            && field.section < FieldSection::Choices
            && (has_costs || field.section != FieldSection::Cost)
    };
    let left: Vec<String> = inputs.schema.own_fields().filter(is_of_model).filter_map(default).collect();
    (!left.is_empty()).then(|| format!("Left at their defaults: {}.", listed(&left, NAMED + 1)))
}

/// An abbreviation keeps its capitals.
fn uncapitalised(label: &str) -> String {
    let mut letters = label.chars();
    match letters.next() {
        Some(first) if letters.as_str().starts_with(char::is_lowercase) => {
            first.to_lowercase().chain(letters).collect()
        }
        _ => label.to_owned(),
    }
}

fn point_doubt(entry: &Entry) -> Option<String> {
    let thousands = literal(value::thousands(entry.field.value_type, &entry.typed)?);
    let decimal = literal(Amount::read(&entry.typed)?.value);
    Some(format!(
        "{} counts as {decimal}; write {thousands} if the point separates thousands",
        quoted(&entry.typed)
    ))
}

/// Refuses a price like 4.000 €, which is 4 in some countries and 4000 in others.
pub fn check_prices(inputs: &Inputs) -> Result<()> {
    for entry in inputs.entries() {
        let Some(thousands) = value::thousands(entry.field.value_type, &entry.typed) else { continue };
        if let Some(Amount { value, currency: Some(_), .. }) = Amount::read(&entry.typed) {
            let cause = format!(
                "{} can be read in two ways; write {}, or the bare number {}",
                quoted(&entry.typed),
                literal(thousands),
                literal(value)
            );
            return Err(Error::at_key(&entry.key, cause));
        }
    }
    Ok(())
}

/// Settings of a search that is not chosen are no sign of a mistake.
fn unused(entry: &Entry) -> Option<String> {
    let condition = entry.field.condition.filter(|_| entry.field.section != FieldSection::Search)?;
    let choice = keys::sibling(&entry.key, condition.sibling);
    Some(format!("{} is not used unless {choice} is {}.", entry.key, condition.words.join(" or ")))
}

fn keys_of(entries: &[&Entry]) -> Option<String> {
    let keys: Vec<&str> = entries.iter().map(|entry| entry.key.as_str()).collect();
    (!keys.is_empty()).then(|| listed(&keys, NAMED))
}

fn resting_on(starters: &[&Entry]) -> Option<String> {
    keys_of(starters)
        .map(|keys| format!("These are still made-up starter values, so replace them with your own: {keys}."))
}

fn without_effect(idle: &[&Entry]) -> Option<String> {
    keys_of(idle).map(|keys| format!("With the other inputs as they are, these have no effect: {keys}."))
}

fn mixed_currencies(inputs: &Inputs) -> Option<String> {
    let mut all = inputs.optional::<String>(CURRENCY).into_iter().chain(inputs.currencies());
    let first = all.next()?;
    let other = all.find(|other| !same_currency(&first, other))?;
    Some(format!("The study has both {first} and {other}. No exchange rate is applied, so they count alike."))
}

/// The units that a study's times are shown or written in.
fn time_units(inputs: &Inputs) -> impl Iterator<Item = String> {
    let times =
        inputs.entries().iter().filter(|entry| entry.field.value_type.quantity() == Some(Quantity::Time));
    let written = times
        .filter_map(|entry| Amount::read(&entry.typed))
        .map(|amount| amount.unit)
        .filter(|unit| !unit.is_empty());
    inputs.optional::<&str>(TIME_UNIT).map(str::to_owned).into_iter().chain(written)
}

/// What a study counts life in.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Measure {
    /// It names no unit.
    Bare,
    Time,
    Use(&'static str),
}

impl std::fmt::Display for Measure {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(if let Self::Use(unit) = self { unit } else { "hours" })
    }
}

pub fn measure_of(inputs: &Inputs) -> Measure {
    time_units(inputs)
        .next()
        .map_or(Measure::Bare, |unit| units::of_use(&unit).map_or(Measure::Time, Measure::Use))
}

/// Kilometres count as they are, so they do not go with hours or with miles.
fn mixed_measures(inputs: &Inputs) -> Option<String> {
    let mut all = time_units(inputs);
    let first = all.next()?;
    let other = all.find(|other| units::of_use(other) != units::of_use(&first))?;
    Some(format!(
        "The study has both {first} and {other}, which cannot be converted; give every time in one of them."
    ))
}
