//! What an answer has to say about the inputs that it rests on.

use crate::study::document::{Entry, Inputs};
use crate::study::schema::declaration::{CURRENCY, TIME_UNIT};
use crate::study::schema::field::FieldSection;
use crate::study::schema::{keys, value};
use crate::text::amount::{Amount, same_currency};
use crate::text::notation::Quantity;
use crate::text::units;

/// The starter values that a warning names.
const NAMED: usize = 4;

/// `has_effect` says whether a key plays a part in the answer.
pub fn of(inputs: &Inputs, has_effect: impl Fn(&Entry) -> bool) -> Vec<String> {
    let entries = || inputs.entries().iter();
    let commas = entries().filter_map(|entry| {
        Some(format!("{}: {}", entry.key, value::comma_note(entry.field.value_type, &entry.typed)?))
    });
    let unused = entries().filter(|entry| !inputs.applies(entry.field, &entry.key)).filter_map(unused);
    let starters: Vec<&Entry> = entries().filter(|entry| entry.is_starter && has_effect(entry)).collect();
    resting_on(&starters)
        .into_iter()
        .chain(commas)
        .chain(mixed_currencies(inputs))
        .chain(mixed_measures(inputs))
        .chain(unused)
        .collect()
}

/// Settings of a search that is not chosen are no sign of a mistake.
fn unused(entry: &Entry) -> Option<String> {
    let condition = entry.field.condition.filter(|_| entry.field.section != FieldSection::Search)?;
    let choice = keys::sibling(&entry.key, condition.sibling);
    Some(format!("{} is not used unless {choice} is {}.", entry.key, condition.words.join(" or ")))
}

fn resting_on(starters: &[&Entry]) -> Option<String> {
    let named: Vec<&str> = starters.iter().take(NAMED).map(|entry| entry.key.as_str()).collect();
    let more =
        if starters.len() > NAMED { format!(" and {} more", starters.len() - NAMED) } else { String::new() };
    (!named.is_empty())
        .then(|| format!("This rests on starter values, not yours: {}{more}.", named.join(", ")))
}

fn mixed_currencies(inputs: &Inputs) -> Option<String> {
    let mut all = inputs.optional::<String>(CURRENCY).into_iter().chain(inputs.currencies());
    let first = all.next()?;
    let other = all.find(|other| !same_currency(&first, other))?;
    Some(format!("The study has both {first} and {other}. No exchange rate is applied, so they count alike."))
}

/// Kilometres count as they are, so they do not go with hours or with miles.
fn mixed_measures(inputs: &Inputs) -> Option<String> {
    let times =
        inputs.entries().iter().filter(|entry| entry.field.value_type.quantity() == Some(Quantity::Time));
    let written = times
        .filter_map(|entry| Amount::read(&entry.typed))
        .map(|amount| amount.unit)
        .filter(|unit| !unit.is_empty());
    let mut all = inputs.optional::<&str>(TIME_UNIT).map(str::to_owned).into_iter().chain(written);
    let first = all.next()?;
    let other = all.find(|other| units::of_use(other) != units::of_use(&first))?;
    Some(format!(
        "The study has both {first} and {other}, which cannot be converted; give every time in one of them."
    ))
}
