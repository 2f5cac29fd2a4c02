//! What one cell holds.

use crate::text::amount::Amount;
use crate::text::currency::find_currency;
use crate::text::dates::Written;
use crate::text::measure::{Measure, clock_hours};
use crate::text::numerals::{is_number, split_number};
use crate::text::unit_phrase::UnitPhrase;

/// Stands for a workbook's formula that was saved without its result.
pub const UNCALCULATED: &str = "#UNCALCULATED!";

/// Spreadsheets mark text with a leading apostrophe or as `="text"`.
#[inline]
pub fn clean(cell: &str) -> &str {
    // Most cells need nothing, and each is looked at several times.
    if [cell.bytes().next(), cell.bytes().next_back()]
        .iter()
        .all(|end| end.is_none_or(|byte| byte.is_ascii_alphanumeric()))
    {
        return cell;
    }
    unwrapped(cell)
}

#[cold]
fn unwrapped(cell: &str) -> &str {
    let cell = cell.trim_matches(|c: char| c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}'));
    // A quotation mark at one end only is part of the text, as in an inch.
    let inner =
        cell.strip_prefix('=').unwrap_or(cell).strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
    let cell = inner.filter(|inner| !inner.contains('"')).map_or(cell, str::trim);
    cell.strip_prefix('\'').filter(|rest| !rest.starts_with(char::is_alphabetic)).unwrap_or(cell)
}

/// Whether it is empty, or says that there is no value.
pub fn is_placeholder(cell: &str) -> bool {
    const WORDS: [&str; 13] =
        ["*", "-", "–", "—", ".", "na", "n/a", "nan", "null", "none", "inf", "infinity", "∞"];
    cell.is_empty()
        || (!cell.ends_with(|c: char| c.is_ascii_digit())
            && WORDS.iter().any(|word| word.eq_ignore_ascii_case(cell)))
}

/// Whether it is a spreadsheet's error, such as `#REF!`.
pub fn is_error(cell: &str) -> bool {
    cell.starts_with('#') && cell.len() > 2 && !cell.contains(char::is_lowercase) && !cell.contains(' ')
}

/// Whether it is a number with a unit. 20,S is two cells, and 1a or 4F is a name.
fn is_amount(cell: &str) -> bool {
    let with_measure = |(number, unit): (&str, &str)| is_number(number) && Measure::read(unit).is_some();
    let is_whole = |amount: Amount| {
        amount.unit.is_empty() && amount.currency.is_none_or(|own| find_currency(&own).0.is_some())
            || UnitPhrase::read(&amount.unit).is_some_and(|own| own.per.is_some() || own.currency.is_some())
    };
    split_number(cell).is_some_and(with_measure)
        || (!cell.contains('_') && Amount::read(cell).is_some_and(is_whole))
}

/// Whether it is a number, a number with its unit, or a date.
pub fn is_value(cell: &str) -> bool {
    cell == UNCALCULATED
        || (cell.contains(char::is_numeric)
            && (is_number(cell.trim_end_matches('+'))
                || clock_hours(cell).is_some()
                || Written::read(cell).is_some()
                || is_amount(cell.trim_end_matches('+'))))
}
