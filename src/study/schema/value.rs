//! One input value: from typed text to TOML, from TOML to a checked value, and back to text.

use super::value_type::AMOUNT;
use toml_edit::{Array, Value as Toml};

use super::value_type::{Dimension, MAX_TEXT, ValueType};
use crate::numeric::range::Counts;
use crate::text::amount::Amount;
use crate::text::figures::{joined, literal};
use crate::text::names::narrow;
use crate::text::numerals::DecimalMark;
use crate::text::unit_phrase::interval_in_words;
use crate::text::{clip, printable, quoted, units};

/// A value that fits its field. Times are in hours and rates per hour.
#[derive(Debug, Clone, PartialEq)]
pub enum Value {
    Number(f64),
    Count(usize),
    Word(&'static str),
    Flag(bool),
    Text(String),
    List(Vec<usize>),
    Rows(Vec<Vec<usize>>),
    Numbers(Vec<f64>),
    Texts(Vec<String>),
    Links(Vec<[String; 3]>),
}

/// What a study file would hold for text typed in the form or after `--set`.
pub fn from_typed(value_type: ValueType, text: &str) -> Toml {
    let narrowed = if matches!(
        value_type,
        ValueType::Text
            | ValueType::Names
            | ValueType::Links
            | ValueType::Study
            | ValueType::Formula
            | ValueType::Sentences
    ) {
        text.into()
    } else {
        narrow(text)
    };
    let text = narrowed.trim();
    let whole_numbers = |text: &str| -> Option<Array> {
        let items =
            text.split(|c: char| c.is_whitespace() || ",xX×*".contains(c)).filter(|item| !item.is_empty());
        items.map(|item| item.parse::<i64>().ok()).collect()
    };
    let as_toml = text.parse::<Toml>().ok().filter(|value| !value.is_datetime());
    let parsed = match value_type {
        ValueType::Text | ValueType::Formula | ValueType::Sentences => as_toml.filter(Toml::is_str),
        // A gate may be the word true or false.
        ValueType::Choice(_) if as_toml.as_ref().is_some_and(Toml::is_bool) => None,
        ValueType::Study => as_toml.filter(|value| value.is_str() || value.is_inline_table()),
        ValueType::Sides(_) | ValueType::List(_) if !text.starts_with('[') => {
            whole_numbers(text).map(Toml::from)
        }
        ValueType::Rows(_) if !text.starts_with('[') => {
            let rows = text.split([' ', ';']).filter(|row| !row.is_empty());
            rows.map(whole_numbers).collect::<Option<Array>>().map(Toml::from)
        }
        ValueType::Numbers(..) | ValueType::Bounds if !text.starts_with('[') => {
            let separator = ["..", " to ", ";", ", "]
                .into_iter()
                .find(|separator| text.contains(separator))
                .unwrap_or(",");
            Some(text.split(separator).map(|item| from_typed(AMOUNT, item)).collect())
        }
        ValueType::Names if !text.starts_with('[') => Some(names(text).collect()),
        ValueType::Links if !text.starts_with('[') => Some(
            text.split(';')
                .filter(|link| !link.trim().is_empty())
                .map(|link| names(link).collect::<Toml>())
                .collect(),
        ),
        _ => as_toml.or_else(|| text.parse::<f64>().ok().map(Toml::from)),
    };
    let mut value = parsed.unwrap_or_else(|| text.into());
    value.decor_mut().clear();
    value
}

/// A sum that takes the place of one with a currency keeps that currency.
pub fn in_currency_of(value_type: ValueType, typed: &str, old: &str) -> String {
    let is_money = matches!(value_type, ValueType::Number(Dimension::Money | Dimension::CostRate, _));
    let is_bare = |new: Amount| {
        new.currency.is_none() && new.otherwise.is_none() && thousands(value_type, typed).is_none()
    };
    let currency = is_money.then(|| Amount::read(old)?.currency).flatten();
    let priced = currency.filter(|_| Amount::read(typed).is_some_and(is_bare)).map(|currency| {
        format!(
            "{currency}{}{}",
            if currency.ends_with(char::is_alphabetic) { " " } else { "" },
            typed.trim()
        )
    });
    // With a currency, 1.234 would be in doubt.
    priced.filter(|priced| thousands(value_type, priced).is_none()).unwrap_or_else(|| typed.to_owned())
}

fn names(text: &str) -> impl Iterator<Item = &str> {
    text.split(',').map(str::trim).filter(|name| !name.is_empty())
}

/// The items of a list of names or numbers, as they would be typed.
fn texts(value: &Toml) -> Option<Vec<String>> {
    let text =
        |item: &Toml| (item.is_str() || item.is_integer() || item.is_float()).then(|| to_typed(AMOUNT, item));
    value.as_array()?.iter().map(text).collect()
}

/// The text that [`from_typed`] would turn into this value.
pub fn to_typed(value_type: ValueType, value: &Toml) -> String {
    match (check(value_type, value), value) {
        (Ok(checked @ (Value::List(_) | Value::Rows(_) | Value::Word(_))), _) => checked.typed(value_type),
        (Ok(checked @ (Value::Texts(_) | Value::Links(_))), _) => checked.typed(value_type),
        (Ok(Value::Numbers(_)), _) => texts(value).unwrap_or_default().join(", "),
        (_, Toml::String(text)) => printable(text.value()),
        (_, Toml::Float(_)) if thousands(value_type, &written(value)).is_some() => written(value),
        (_, Toml::Float(number)) => literal(*number.value()),
        _ => written(value),
    }
}

/// The value as the file has it, on one line.
fn written(value: &Toml) -> String {
    let mut bare = value.clone();
    bare.decor_mut().clear();
    printable(&bare.to_string().split_whitespace().collect::<Vec<_>>().join(" "))
}

/// Checks a value against its field, or says what would be valid.
pub fn check(value_type: ValueType, value: &Toml) -> Result<Value, String> {
    let word = || {
        value
            .as_str()
            .or(value.as_bool().map(|flag| if flag { "true" } else { "false" }))
            .map(|word| word.trim().to_lowercase().replace(['_', ' '], "-"))
    };
    let checked = match value_type {
        ValueType::Number(Dimension::Interval, _) if word().is_some_and(|word| word == "never") => {
            Some(Value::Number(f64::INFINITY))
        }
        ValueType::Number(dimension, range) => {
            readings(dimension, value).find(|&x| range.contains(x)).map(Value::Number)
        }
        ValueType::Count(counts) => whole(counts, value).map(Value::Count),
        ValueType::Choice(words) => word()
            .and_then(|word| words.iter().find(|known| **known == word || units::are_same(known, &word)))
            .map(|word| Value::Word(word)),
        ValueType::Flag => value.as_bool().or_else(|| word()?.parse().ok()).map(Value::Flag),
        ValueType::Text => {
            let text =
                value.as_str().map(printable).or_else(|| value.as_integer().map(|number| number.to_string()));
            text.filter(|text| text.chars().count() <= MAX_TEXT).map(Value::Text)
        }
        ValueType::Sides(counts) => {
            list(counts, value).filter(|sides| matches!(sides.len(), 2 | 3)).map(Value::List)
        }
        ValueType::List(counts) => list(counts, value).map(Value::List),
        ValueType::Numbers(dimension, range) => {
            let number = |item: &Toml| readings(dimension, item).find(|&x| range.contains(x));
            value
                .as_array()
                .filter(|items| !items.is_empty())
                .and_then(|items| items.iter().map(number).collect())
                .map(Value::Numbers)
        }
        ValueType::Bounds => texts(value).filter(|ends| ends.len() == 2).map(Value::Texts),
        ValueType::Names => texts(value).map(Value::Texts),
        ValueType::Study if value.is_inline_table() => Some(Value::Text(value.to_string().trim().to_owned())),
        ValueType::Study | ValueType::Formula | ValueType::Sentences => {
            value.as_str().map(|text| Value::Text(text.to_owned()))
        }
        ValueType::Links => value
            .as_array()
            .and_then(|links| links.iter().map(|link| texts(link)?.try_into().ok()).collect())
            .map(Value::Links),
        ValueType::Rows(counts) => value
            .as_array()
            .and_then(|rows| rows.iter().map(|row| list(counts, row)).collect())
            .map(Value::Rows),
    };
    checked.ok_or_else(|| invalid(value_type, &written(value)))
}

/// What the value may mean, the likelier first. There are two where a comma could be either mark.
fn readings(dimension: Dimension, value: &Toml) -> impl Iterator<Item = f64> {
    let of_text = |text: &str| {
        if let Some(hours) =
            interval_in_words(text).filter(|_| matches!(dimension, Dimension::Time | Dimension::Interval))
        {
            return Some([Some(hours), None]);
        }
        let amount = Amount::read(text)?;
        let phrase = amount.phrase().filter(|phrase| dimension.takes(phrase))?;
        Some(
            [Some(amount.value), amount.otherwise]
                .map(|number| number.map(|number| phrase.in_base_units(number))),
        )
    };
    let plain = [value.as_float().or(value.as_integer().map(|number| number as f64)), None];
    value.as_str().and_then(of_text).unwrap_or(plain).into_iter().flatten()
}

/// Says how a comma was read that could be either mark.
pub fn comma_note(value_type: ValueType, typed: &str) -> Option<String> {
    let ValueType::Number(dimension, range) = value_type else { return None };
    if !typed.contains(',') {
        return None;
    }
    let amount = Amount::read(typed)?;
    let thousands = literal(amount.value);
    let decimal = literal(amount.otherwise?);
    Some(match readings(dimension, &typed.into()).position(|x| range.contains(x))? {
        0 => format!(
            "{} was read as {thousands}; write {decimal} if the comma is a decimal mark.",
            quoted(typed)
        ),
        _ => format!("{} was read as {decimal}, since {thousands} is out of range.", quoted(typed)),
    })
}

/// What a price such as 4.000 is if its point separates thousands, where that is likely.
pub fn thousands(value_type: ValueType, typed: &str) -> Option<f64> {
    let ValueType::Number(Dimension::Amount | Dimension::Money | Dimension::CostRate, _) = value_type else {
        return None;
    };
    let (whole, rest) = typed.split_once('.').filter(|_| !typed.contains([',', '$', '£', 'k', 'K', 'M']))?;
    let fraction = rest.split(|c: char| !c.is_ascii_digit()).next()?;
    let whole = whole.trim_start_matches(|c: char| !c.is_ascii_digit());
    let is_likely = fraction.ends_with('0') || Amount::read(typed)?.currency.is_some();
    let is_plain = !rest[fraction.len()..].starts_with(['e', 'E']) || rest.contains("EUR");
    DecimalMark::Comma.read(&format!("{whole}.{fraction}")).filter(|_| is_likely && is_plain)
}

fn whole(counts: Counts, value: &Toml) -> Option<usize> {
    let from_float =
        || readings(Dimension::Plain, value).next().filter(|x| x.fract() == 0.0).map(|x| x as i64);
    usize::try_from(value.as_integer().or_else(from_float)?).ok().filter(|&count| counts.contains(count))
}

fn list(counts: Counts, value: &Toml) -> Option<Vec<usize>> {
    value.as_array()?.iter().map(|item| whole(counts, item)).collect()
}

/// Checks text as the form or a sweep gives it.
pub fn parse(value_type: ValueType, text: &str) -> Result<Value, String> {
    check(value_type, &from_typed(value_type, text))
}

impl Value {
    /// Whether a field of this type takes it.
    pub fn fits(&self, value_type: ValueType) -> bool {
        let all = |counts: Counts, items: &[usize]| items.iter().all(|&item| counts.contains(item));
        match (value_type, self) {
            (ValueType::Number(dimension, range), Self::Number(x)) => {
                range.contains(*x) || (dimension == Dimension::Interval && *x == f64::INFINITY)
            }
            (ValueType::Count(counts), Self::Count(count)) => counts.contains(*count),
            (ValueType::Choice(words), Self::Word(word)) => words.contains(word),
            (ValueType::Flag, Self::Flag(_))
            | (ValueType::Names, Self::Texts(_))
            | (ValueType::Links, Self::Links(_)) => true,
            (ValueType::Study | ValueType::Formula | ValueType::Sentences, Self::Text(_)) => true,
            (ValueType::Bounds, Self::Texts(ends)) => ends.len() == 2,
            (ValueType::Numbers(_, range), Self::Numbers(items)) => items.iter().all(|&x| range.contains(x)),
            (ValueType::Text, Self::Text(text)) => text.chars().count() <= MAX_TEXT,
            (ValueType::Sides(counts), Self::List(sides)) => {
                matches!(sides.len(), 2 | 3) && all(counts, sides)
            }
            (ValueType::List(counts), Self::List(items)) => all(counts, items),
            (ValueType::Rows(counts), Self::Rows(rows)) => rows.iter().all(|row| all(counts, row)),
            _ => false,
        }
    }

    /// As the form shows it, in base units.
    pub fn typed(&self, value_type: ValueType) -> String {
        match self {
            Self::Number(f64::INFINITY) => "never".to_owned(),
            Self::Number(x) => literal(*x),
            Self::Count(count) => count.to_string(),
            Self::Word(word) => (*word).to_owned(),
            Self::Flag(flag) => flag.to_string(),
            Self::Text(text) => text.clone(),
            Self::Numbers(items) => items.iter().map(|&x| literal(x)).collect::<Vec<_>>().join(", "),
            // A name that holds a separator needs the file's own spelling.
            Self::Texts(names) if value_type == ValueType::Names && names.concat().contains([',', '[']) => {
                names.iter().collect::<Toml>().to_string()
            }
            Self::Links(links) if links.concat().concat().contains([',', ';', '[']) => {
                links.iter().map(|link| link.iter().collect::<Toml>()).collect::<Toml>().to_string()
            }
            Self::Texts(items) => items.join(", "),
            Self::Links(links) => links.iter().map(|link| link.join(", ")).collect::<Vec<_>>().join("; "),
            Self::List(sides) if matches!(value_type, ValueType::Sides(_)) => joined(sides, " × "),
            Self::List(items) => joined(items, ","),
            Self::Rows(rows) => rows.iter().map(|row| joined(row, ",")).collect::<Vec<_>>().join(" "),
        }
    }
}

pub fn invalid(value_type: ValueType, written: &str) -> String {
    format!("{} is not valid; it must be {}", clip(written, 40), value_type.expectation())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::study::schema::value_type::{GOAL, RATE, TIME};

    fn typed(value_type: ValueType, text: &str) -> Result<Value, String> {
        check(value_type, &from_typed(value_type, text))
    }

    #[test]
    fn quantities_carry_units() {
        for (value_type, text, hours) in [
            (TIME, "15 y", 131_400.0),
            (TIME, "2WK", 336.0),
            (TIME, "56.25 d", 1350.0),
            (TIME, "1e2 h", 100.0),
            (RATE, "390 fpmh", 390e-6),
            (RATE, "50 FIT", 50e-9),
            (RATE, "8760 /y", 1.0),
            (GOAL, "99%", 0.99),
            (GOAL, ".5", 0.5),
        ] {
            assert_eq!(typed(value_type, text), Ok(Value::Number(hours)), "{text}");
        }
    }

    #[test]
    fn wrong_values_say_what_is_valid() {
        for (value_type, text) in
            [(TIME, "3 fpmh"), (TIME, "nan"), (TIME, "inf"), (RATE, "-1"), (RATE, "1,5,2"), (GOAL, "99")]
        {
            assert!(typed(value_type, text).unwrap_err().contains(&value_type.expectation()), "{text}");
        }
    }

    #[test]
    fn sides_are_typed_in_several_ways() {
        let value_type = ValueType::Sides(Counts(1, 9));
        for text in ["4x5", "4 × 5", "[4, 5]", "4,5"] {
            assert_eq!(to_typed(value_type, &from_typed(value_type, text)), "4 × 5");
        }
    }
}
