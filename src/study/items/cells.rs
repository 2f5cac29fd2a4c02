//! From a cell to the value that a study file would hold.

use toml_edit::Value as Toml;

use super::columns::Column;
use crate::study::schema::value;
use crate::study::schema::value_type::{Dimension, ValueType};
use crate::text::figures::literal;
use crate::text::numerals::DecimalMark;
use crate::text::table::{Fault, Measured, Row, Table, is_error};
use crate::text::unit_phrase::interval_in_words;
use crate::text::{printable, quoted};

pub fn is_numeric(column: &Column) -> bool {
    column.target.dimension().is_some()
}

fn without_unit(table: &Table, column: &Column) -> Fault {
    let heading = &table.headings()[column.place()].written;
    let advice = match column.target.is_time() {
        true => format!("\"{heading} (days)\", or pass --unit with h, d, wk, mo or y"),
        false => format!("\"{heading} (per year)\""),
    };
    Fault::new(format!("{} has no unit; write it in the heading, as in {advice}", table.name(column.place())))
        .unskippable()
}

/// A number with its unit, as it would be typed in the form. None where the cell is no such number.
fn measured(
    table: &Table,
    column: &Column,
    dimension: Dimension,
    row: &Row,
    mark: DecimalMark,
) -> Result<Option<String>, Fault> {
    let cell = row.cell(column.place());
    let Some(Measured { number, unit }) =
        column.measured.read(row, mark).filter(|own| dimension.takes(&own.unit))
    else {
        let is_word = cell.eq_ignore_ascii_case("never") || interval_in_words(cell).is_some();
        return Ok(is_word.then(|| cell.to_owned()));
    };
    let needs_unit = column.target.is_time() || column.target.is_rate();
    if needs_unit && unit.unit.is_none() && unit.per.is_none() && number != 0.0 {
        return Err(without_unit(table, column));
    }
    let number = number * unit.multiple;
    Ok(Some(match unit.suffix() {
        suffix if suffix.is_empty() => literal(number),
        suffix => format!("{} {suffix}", plain(number, dimension)),
    }))
}

/// The cell as it would be typed in the form.
fn typed(table: &Table, column: &Column, row: &Row, mark: DecimalMark) -> Result<Option<String>, Fault> {
    let cell = row.cell(column.place());
    Ok(Some(match column.target.field.value_type {
        _ if let Some(dimension) = column.target.dimension() => {
            return measured(table, column, dimension, row, mark);
        }
        ValueType::Choice(words) => {
            // "Inspection" and "Proof test" hold their words.
            let lower = cell.to_lowercase();
            let mut held = words.iter().filter(|word| lower.contains(**word));
            held.next().filter(|_| held.next().is_none()).map_or(cell, |word| word).to_owned()
        }
        ValueType::Flag => match cell.to_lowercase().as_str() {
            "yes" | "y" | "x" | "1" => "true",
            "no" | "n" | "0" => "false",
            _ => cell,
        }
        .to_owned(),
        _ => printable(cell),
    }))
}

/// A study file takes a price with three decimals as doubtful, so such a one gets a fourth.
fn plain(number: f64, dimension: Dimension) -> String {
    let text = literal(number);
    let has_three = text.split_once('.').is_some_and(|(_, decimals)| decimals.len() == 3);
    if matches!(dimension, Dimension::Money | Dimension::CostRate) && has_three { text + "0" } else { text }
}

pub fn read(table: &Table, column: &Column, row: &Row, mark: DecimalMark) -> Result<Toml, Fault> {
    let value_type = column.target.field.value_type;
    let cell = row.cell(column.place());
    let value = |typed: String| {
        if value_type == ValueType::Text { typed.into() } else { value::from_typed(value_type, &typed) }
    };
    let value = typed(table, column, row, mark)?.map(value);
    value.filter(|value| value::check(value_type, value).is_ok() && !is_error(cell)).ok_or_else(|| {
        let beside = column
            .measured
            .unit_column
            .map_or(String::new(), |own| format!(" with {}", quoted(row.cell(own))));
        let unit = Some(column.measured.unit.to_string())
            .filter(|unit| !unit.is_empty() && cell.contains(char::is_alphabetic));
        Fault::new(format!(
            "{}{beside} under {} must be {}{}",
            quoted(cell),
            table.name(column.place()),
            value_type.range_in_words(),
            unit.map_or(String::new(), |unit| format!(", in {unit} or a unit that goes with it"))
        ))
    })
}
