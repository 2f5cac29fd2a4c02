//! What one cell holds.

use crate::text::dates::Written;
use crate::text::measure::{Measure, clock_hours};
use crate::text::numerals::{is_number, split_number};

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
    cell.trim_matches(|c: char| c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}' | '"'))
        .trim_start_matches("=\"")
        .trim_start_matches('\'')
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

/// Whether it is a number, a number with its unit, or a date.
pub fn is_value(cell: &str) -> bool {
    cell == UNCALCULATED
        || (cell.contains(char::is_numeric)
            && (is_number(cell.trim_end_matches('+'))
                || clock_hours(cell).is_some()
                || Written::read(cell).is_some()
                || split_number(cell.trim_end_matches('+'))
                    .is_some_and(|(number, unit)| is_number(number) && Measure::read(unit).is_some())))
}
