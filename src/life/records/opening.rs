//! Finding the table of records in a file.

use std::path::Path;

use strum::VariantArray;

use super::age_units::AgeUnits;
use super::columns::Columns;
use super::hints::Hints;
use super::order_amounts::measured;
use super::outcome::{Outcome, lowered};
use super::role::Role;
use super::vocabulary::Vocabulary;
use crate::error::Result;
use crate::text::Words;
use crate::text::heading::Heading;
use crate::text::printable;
use crate::text::table::{self, ColumnUse, Known, Table, TablePreview, is_value};
use crate::text::table_file::{Likeness, TableFile};

const WANTED: &str = "a \"time\" column, or another that --column names,";

fn knows(heading: &Heading, hints: &Hints) -> Known {
    use Role::*;
    let is_of = |role: &Role| {
        let names = |(own, name): &(Role, Option<String>)| {
            own == role
                && name.as_ref().is_some_and(|name| {
                    name.trim_start_matches('#').parse::<u8>().is_err() && heading.is_named(name)
                })
        };
        role.rank(heading).is_some() || hints.columns.iter().any(names)
    };
    if [Time, LastGood, FoundFailed, Installed, Removed, Failed, Date].iter().any(is_of) {
        Known::Value
    } else if [Status, Count, Entry, Tested, Passed, Suspended, Mode, Group, Unit, Cost].iter().any(is_of) {
        Known::Label
    } else {
        Known::No
    }
}

pub fn table<'a>(text: &'a str, hints: &Hints) -> Result<Table<'a>> {
    Table::find(text, WANTED, &hints.dialect, &|heading| knows(heading, hints))
}

pub fn likeness(text: &str, hints: &Hints) -> Likeness {
    let Ok(table) = table(text, hints) else { return Likeness::NoTable };
    let has_values = |column: usize| table.sampled(column).filter(|cell| is_value(cell)).count();
    let mut columns = Columns::default();
    _ = columns.find(&table, hints);
    let has_ages = table.has_header() && columns.ages().into_iter().any(|column| has_values(column) > 0);
    let has_status = columns.has(Role::Status);
    match (0..table.width()).map(has_values).max() {
        _ if has_ages && (has_status || !columns.are_lists()) => Likeness::Likely,
        Some(1..) if has_ages || has_status => Likeness::Possible,
        Some(3..) => Likeness::OtherTable,
        _ => Likeness::NoTable,
    }
}

pub fn open(path: &Path, hints: &Hints) -> Result<TableFile> {
    TableFile::read(path, table::FILE_LIMIT, &hints.dialect, |text| likeness(text, hints))
}

/// The top of a table, for the user to assign its columns.
#[derive(Debug, Clone, Default)]
pub struct Preview {
    pub table: TablePreview,
    /// Whether it holds orders of types that do not say which are failures.
    pub needs_types: bool,
    /// In a repair history, the commonest first.
    pub types: Vec<OrderType>,
}

#[derive(Debug, Clone)]
pub struct OrderType {
    pub name: String,
    pub rows: usize,
}

fn order_types(table: &Table, columns: &Columns) -> Result<Vec<OrderType>> {
    let Some(column) = columns.of(Role::Status).filter(|_| columns.is_history()) else {
        return Ok(Vec::new());
    };
    let mut all = Vocabulary::default();
    table
        .survey(Vocabulary::default, |own, row| own.add(row.line, row.cell(column)))?
        .iter()
        .for_each(|own| all.extend(own));
    all.words.sort_by_key(|word| std::cmp::Reverse(word.rows));
    let named = all.words.iter().filter(|word| !word.cell.is_empty());
    Ok(named.map(|word| OrderType { name: printable(&word.cell), rows: word.rows }).collect())
}

impl Preview {
    pub fn read(path: &Path, hints: &Hints) -> Result<Self> {
        let file = open(path, hints)?;
        let table = table(&file.text, hints)?;
        let mut columns = Columns::default();
        // A layout that is incomplete is what the user has come to complete.
        _ = columns.find(&table, hints);
        let ages = AgeUnits::new(&table, &columns, hints).ok();
        let use_of = |column: usize| {
            let role = columns.role(column).filter(|role| *role != Role::Unused);
            let unit = match role {
                Some(role @ (Role::Cost | Role::Downtime)) => {
                    match measured(&table, &columns, role, column) {
                        Ok(own) if own.unit_column.is_some() => "by row".to_owned(),
                        Ok(own) if role == Role::Downtime && own.unit.unit.is_none() => "h".to_owned(),
                        own => own.map_or("?".to_owned(), |own| own.unit.to_string()),
                    }
                }
                Some(_) if columns.has_dates[column] => String::new(),
                Some(_) if columns.ages().contains(&column) => {
                    ages.as_ref().map_or("?".to_owned(), |own| own.of_column(column))
                }
                _ => String::new(),
            };
            ColumnUse { role: role.map(|role| role.word().to_owned()), unit }
        };
        let words = |holds: fn(&&Role) -> bool| {
            Role::VARIANTS.iter().filter(holds).map(|role| role.word().to_owned()).collect()
        };
        let types = order_types(&table, &columns)?;
        Ok(Self {
            needs_types: columns.has(Role::Date)
                && types.iter().any(|own| Outcome::of_word(&lowered(&own.name)).is_none()),
            types,
            table: TablePreview {
                roles: words(|role| **role != Role::Unused),
                repeatable: words(|role| role.may_repeat()),
                ..table.preview(use_of)
            },
        })
    }
}
