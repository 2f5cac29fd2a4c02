//! From a cell to the value that a study file would hold.

use toml_edit::Value as Toml;

use super::columns::Column;
use crate::study::schema::value;
use crate::study::schema::value_type::{Dimension, ValueType};
use crate::text::amount::Amount;
use crate::text::figures::literal;
use crate::text::numerals::{DecimalMark, split_number};
use crate::text::table::{Fault, Table, is_error};
use crate::text::{printable, quoted};

pub fn is_numeric(column: &Column) -> bool {
    matches!(column.target.field.value_type, ValueType::Number(..) | ValueType::Count(_))
}

/// The cell as it would be typed in the form.
fn typed(table: &Table, column: &Column, cell: &str, mark: DecimalMark) -> Result<String, Fault> {
    let dimension = match column.target.field.value_type {
        ValueType::Number(dimension, _) => dimension,
        ValueType::Count(_) => return Ok(mark.read(cell).map_or(cell.to_owned(), literal)),
        ValueType::Choice(words) => {
            // "Inspection" and "Proof test" hold their words.
            let lower = cell.to_lowercase();
            let mut held = words.iter().filter(|word| lower.contains(**word));
            return Ok(held.next().filter(|_| held.next().is_none()).map_or(cell, |word| word).to_owned());
        }
        ValueType::Flag => {
            return Ok(match cell.to_lowercase().as_str() {
                "yes" | "y" | "x" | "1" => "true",
                "no" | "n" | "0" => "false",
                _ => cell,
            }
            .to_owned());
        }
        _ => return Ok(printable(cell)),
    };
    let needs_unit =
        matches!(dimension, Dimension::Time | Dimension::Interval | Dimension::Rate | Dimension::CostRate);
    match (mark.read(cell).filter(|_| !cell.ends_with('%')), &column.unit) {
        // A workbook holds 90% as 0.9, whatever the heading says.
        (Some(number), Some(_)) if dimension == Dimension::Share && number < 1.0 => Ok(literal(number)),
        (Some(number), Some(unit)) => Ok(format!("{} {unit}", plain(number, dimension))),
        (Some(number), None) if needs_unit && number != 0.0 => {
            let heading = &table.headings()[column.place].written;
            let advice = match dimension {
                Dimension::Time | Dimension::Interval => {
                    format!("\"{heading} (days)\", or pass --unit with h, d, wk, mo or y")
                }
                _ => format!("\"{heading} (per year)\""),
            };
            Err(Fault::new(format!(
                "{} has no unit; write it in the heading, as in {advice}",
                table.name(column.place)
            ))
            .unskippable())
        }
        (Some(number), None) => Ok(literal(number)),
        (None, _) => {
            let priced = Amount::read(cell)
                .filter(|amount| amount.unit.is_empty())
                .and_then(|amount| amount.currency)
                .zip(mark.read_bare(cell));
            let with_unit = || {
                split_number(cell)
                    .and_then(|(number, unit)| Some(format!("{} {unit}", literal(mark.read(number)?))))
            };
            Ok(match priced {
                Some((currency, number)) if dimension == Dimension::Money => {
                    format!("{} {currency}", plain(number, dimension))
                }
                Some((currency, number)) if let Some(unit) = &column.unit => {
                    format!("{} {currency} {unit}", literal(number))
                }
                Some(_) if needs_unit => {
                    return Err(Fault::new(format!(
                        "{} under {} needs its time, as in \"/y\"",
                        quoted(cell),
                        table.name(column.place)
                    )));
                }
                _ => with_unit().unwrap_or(cell.to_owned()),
            })
        }
    }
}

/// A study file takes a price with three decimals as doubtful, so such a one gets a fourth.
fn plain(number: f64, dimension: Dimension) -> String {
    let text = literal(number);
    let has_three = text.split_once('.').is_some_and(|(_, decimals)| decimals.len() == 3);
    if dimension == Dimension::Money && has_three { text + "0" } else { text }
}

pub fn read(table: &Table, column: &Column, cell: &str, mark: DecimalMark) -> Result<Toml, Fault> {
    let value_type = column.target.field.value_type;
    let typed = typed(table, column, cell, mark)?;
    let value =
        if value_type == ValueType::Text { typed.into() } else { value::from_typed(value_type, &typed) };
    match value::check(value_type, &value) {
        Ok(_) if !is_error(cell) => Ok(value),
        _ => Err(Fault::new(format!(
            "{} under {} must be {}",
            quoted(cell),
            table.name(column.place),
            value_type.range_in_words()
        ))),
    }
}
