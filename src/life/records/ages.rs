//! The ages and counts in a row's cells.

use super::columns::Columns;
use super::hints::Hints;
use super::role::{Role, is_among, unit_of};
use crate::error::{Error, Result};
use crate::numeric::range::Range;
use crate::text::dates::{DateOrder, Written};
use crate::text::numerals::DecimalMark;
use crate::text::table::{Row, Table};
use crate::text::{quoted, units};

const MAX_COUNT: f64 = 1e12;

/// What is wrong with a row, naming its column.
pub type Fault = String;

const INFINITIES: &str = "inf,infinity,∞";

pub fn is_blank(cell: &str) -> bool {
    let is_placeholder =
        |word: &str| is_among("*,-,–,—,.,na,n/a,nan,null,none", word) || is_among(INFINITIES, word);
    cell.is_empty() || (!cell.ends_with(|c: char| c.is_ascii_digit()) && is_placeholder(&cell.to_lowercase()))
}

/// The unit of the ages, and what each column's numbers are multiplied by.
pub struct Measure {
    /// Where the file or the user names one.
    pub unit: Option<String>,
    scales: Vec<f64>,
}

impl Measure {
    /// A column that states no unit has that of the others.
    pub fn new(table: &Table, columns: &Columns, hints: &Hints) -> Result<Self> {
        let own = |column: usize| unit_of(&table.headings[column]).filter(|_| !columns.has_dates[column]);
        let stated: Vec<&str> =
            hints.unit.as_deref().into_iter().chain(columns.ages().into_iter().filter_map(own)).collect();
        let has_dates = columns.ages().iter().any(|&column| columns.has_dates[column]);
        let go_together = |a: &str, b: &str| {
            a == b
                || units::are_same(a, b)
                || (hints.unit.is_none() && units::hours_in(a).and(units::hours_in(b)).is_some())
        };
        let clash = stated
            .iter()
            .find(|unit| !go_together(stated[0], unit))
            .copied()
            .or(stated.first().filter(|unit| has_dates && units::hours_in(unit).is_none()).map(|_| "dates"));
        if let Some(other) = clash {
            return Err(Error::at_line(
                table.header_line,
                format!(
                    "the ages are in {} and in {}, which do not go together",
                    quoted(stated[0]),
                    quoted(other)
                ),
            ));
        }
        let scale =
            |column: usize| own(column).or(stated.first().copied()).and_then(units::hours_in).unwrap_or(1.0);
        Ok(Self {
            unit: stated.first().map(|unit| units::of_use(unit).unwrap_or(unit).to_owned()),
            scales: (0..table.headings.len()).map(scale).collect(),
        })
    }
}

pub struct Cells<'a> {
    pub table: &'a Table<'a>,
    pub columns: &'a Columns,
    pub measure: Measure,
    pub mark: DecimalMark,
    pub order: DateOrder,
    pub as_of: Option<f64>,
}

impl Cells<'_> {
    pub fn wrong(&self, row: &Row, column: usize, wanted: &str) -> Fault {
        format!(
            "{} under {} must be {wanted}",
            quoted(row.cell(column)),
            quoted(&self.table.headings[column].written)
        )
    }

    fn date(&self, row: &Row, column: usize) -> std::result::Result<f64, Fault> {
        Written::read(row.cell(column))
            .and_then(|date| date.hours(self.order))
            .ok_or_else(|| self.wrong(row, column, "a date of the calendar, like 2025-06-30"))
    }

    /// The age on the `--as-of` date.
    pub fn age_today(&self, row: &Row) -> Option<std::result::Result<f64, Fault>> {
        let (today, column) = self.as_of.zip(self.columns.of(Role::Installed))?;
        Some(self.date(row, column).and_then(|start| {
            if start <= today {
                Ok(today - start)
            } else {
                Err(self.wrong(row, column, "no later than --as-of"))
            }
        }))
    }

    /// None where the table has no such column, or the cell is blank. A plus after the number is left out.
    pub fn age(&self, row: &Row, role: Role) -> std::result::Result<Option<f64>, Fault> {
        // An end may lie at infinity, but no start does.
        let is_start = matches!(role, Role::LastGood | Role::Entry);
        let is_given =
            |cell: &str| !is_blank(cell) || (is_start && is_among(INFINITIES, &cell.to_lowercase()));
        let Some(column) = self.columns.of(role).filter(|&column| is_given(row.cell(column))) else {
            return Ok(None);
        };
        if let Some(installed) = self.columns.of(Role::Installed).filter(|_| self.columns.has_dates[column]) {
            let age = self.date(row, column)? - self.date(row, installed)?;
            // A unit that was installed after the records began entered them new.
            return if age >= 0.0 || role == Role::Entry {
                Ok(Some(age.max(0.0)))
            } else {
                Err(self.wrong(
                    row,
                    column,
                    &format!("no earlier than its installation, {}", quoted(row.cell(installed))),
                ))
            };
        }
        let cell = row.cell(column);
        let age = self
            .mark
            .read(cell.strip_suffix('+').filter(|_| role == Role::Time).unwrap_or(cell).trim_end())
            .map(|age| age * self.measure.scales[column]);
        age.filter(|&age| age == 0.0 || Range::POSITIVE.contains(age))
            .map(Some)
            .ok_or_else(|| self.wrong(row, column, &format!("a number {}", Range::POSITIVE)))
    }

    /// None where the table has no such column. Only a tally may be left blank for 0.
    pub fn count(&self, row: &Row, role: Role) -> std::result::Result<Option<u64>, Fault> {
        let Some(column) = self.columns.of(role) else { return Ok(None) };
        let count = if role != Role::Count
            && role != Role::Tested
            && !self.columns.has(Role::Tested)
            && is_blank(row.cell(column))
        {
            Some(0.0)
        } else {
            self.mark.read(row.cell(column))
        };
        count
            .filter(|count| count.fract() == 0.0 && (0.0..=MAX_COUNT).contains(count))
            .map(|count| Some(count as u64))
            .ok_or_else(|| self.wrong(row, column, "a whole number from 0 to 1e12"))
    }
}
