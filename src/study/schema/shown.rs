//! A value in the form: shown in the study's units, and typed in the unit that is shown.

use super::value::{self, Value};
use super::value_type::ValueType;
use crate::text::amount::Amount;
use crate::text::figures::literal;
use crate::text::measure::Measure;
use crate::text::notation::{Notation, Quantity};
use crate::text::unit_phrase::UnitPhrase;

/// The unit that a value is shown in, and its number in that unit. None where it is no number.
fn measured(value_type: ValueType, typed: &str, notation: Notation) -> Option<(Option<f64>, Amount)> {
    let ValueType::Number(dimension, _) = value_type else { return None };
    let mut amount = Amount::read(typed)?;
    let Some(quantity) = dimension.quantity().filter(|_| amount.unit.is_empty()) else {
        return Some((None, amount));
    };
    amount.unit = own_unit(quantity, notation);
    let Value::Number(held) = value::parse(value_type, typed).ok()? else { return None };
    Some((Some(held * notation.factor(quantity)), amount))
}

fn own_unit(quantity: Quantity, notation: Notation) -> String {
    match quantity {
        Quantity::Time => notation.time_unit().to_owned(),
        Quantity::Rate | Quantity::CostRate | Quantity::RunningCost => {
            notation.unit(Quantity::Rate).replacen("per ", "/", 1)
        }
        Quantity::Money => String::new(),
    }
}

/// Six digits, where a change of unit has made more.
fn rounded(value: f64, notation: Notation) -> String {
    literal(if notation.factor(Quantity::Time) == 1.0 {
        value
    } else {
        format!("{value:.5e}").parse().unwrap_or(value)
    })
}

/// A value keeps the unit that it was written with, and a bare number takes the study's.
pub fn shown(value_type: ValueType, typed: &str, notation: Notation) -> String {
    if let ValueType::Numbers(dimension, range) = value_type {
        return typed
            .split(", ")
            .map(|item| shown(ValueType::Number(dimension, range), item, notation))
            .collect::<Vec<_>>()
            .join(", ");
    }
    let Some((Some(number), Amount { currency, unit, .. })) = measured(value_type, typed, notation) else {
        return typed.to_owned();
    };
    let digits = match value_type.quantity() {
        Some(Quantity::Money) if currency.is_some() => return typed.to_owned(),
        Some(Quantity::Money) => notation.priced(&literal(number)),
        Some(Quantity::CostRate) => {
            currency.map_or(notation, |own| notation.with_currency(&own)).priced(&rounded(number, notation))
        }
        _ => rounded(number, notation),
    };
    format!("{digits} {unit}").trim_end().to_owned()
}

/// The unit of a number that is typed over the `present` value.
pub fn unit(value_type: ValueType, present: Option<&str>, notation: Notation) -> String {
    let own = present.and_then(|typed| measured(value_type, typed, notation)).map(|(_, amount)| amount.unit);
    own.or(value_type.quantity().map(|quantity| own_unit(quantity, notation))).unwrap_or_default()
}

/// What the file is to hold for text typed over the `present` value.
pub fn entered(value_type: ValueType, text: &str, present: Option<&str>, notation: Notation) -> String {
    if let (ValueType::Numbers(dimension, range), Some(items)) =
        (value_type, value::from_typed(value_type, text).as_array().filter(|_| !text.trim().is_empty()))
    {
        return entered_list(ValueType::Number(dimension, range), items, None, notation);
    }
    let text = text.trim();
    let unit = unit(value_type, present, notation);
    let Some(amount) = Amount::read(text).filter(|amount| amount.unit.is_empty()) else {
        return text.to_owned();
    };
    let is_high = present.and_then(Amount::read).is_some_and(|present| present.value > 50.0);
    let is_bare = !notation.is_time()
        && unit.trim_start_matches('/').len() > 1
        && UnitPhrase::read(&unit)
            .is_none_or(|own| own.per.or(Measure::read(&unit)).is_none_or(|own| own.of_use().is_some()));
    match unit.as_str() {
        "" | "h" | "/h" => text.to_owned(),
        // Nobody means 0.95% in the place of 99%.
        "%" if is_high && amount.value <= 1.0 => text.to_owned(),
        "%" => format!("{text}%"),
        _ if is_bare => text.to_owned(),
        _ => format!("{text} {unit}"),
    }
}

/// Each number of a list in the unit that is shown for one such number.
pub fn entered_list(
    of_item: ValueType,
    items: &toml_edit::Array,
    present: Option<&str>,
    notation: Notation,
) -> String {
    items
        .iter()
        .map(|item| entered(of_item, &value::to_typed(of_item, item), present, notation))
        .collect::<Vec<_>>()
        .join("; ")
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::study::schema::value_type::COST_RATE;
    use crate::study::schema::value_type::GOAL;
    use crate::study::schema::value_type::MONEY;
    use crate::study::schema::value_type::RATE;
    use crate::study::schema::value_type::TIME;

    #[test]
    fn a_number_is_typed_in_the_unit_that_is_shown() {
        let hours = Notation::default();
        let days = Notation::default().with_time("d").with_currency("€");
        for (value_type, present, notation, seen, text, held) in [
            (TIME, "9000", days, "375 d", "400", "400 d"),
            (TIME, "15 y", hours, "15 y", "20", "20 y"),
            (TIME, "15 y", days, "15 y", "3 wk", "3 wk"),
            (TIME, "50k", hours, "50000 h", "10", "10"),
            (RATE, "0.001", days, "0.024 /d", "2", "2 /d"),
            (RATE, "390 fpmh", days, "390 fpmh", "400", "400 fpmh"),
            (MONEY, "400", days, "€400", "5k", "5k"),
            (COST_RATE, "0.25", days, "€6 /d", "7", "7 /d"),
            (GOAL, "99%", days, "99%", "95", "95%"),
            (GOAL, "99%", days, "99%", "0.95", "0.95"),
            (RATE, "0.1", hours.with_time("km"), "0.1 /km", "2", "2"),
        ] {
            assert_eq!(shown(value_type, present, notation), seen);
            assert_eq!(entered(value_type, text, Some(present), notation), held);
        }
    }
}
