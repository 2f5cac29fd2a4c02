//! The ages, dates and counts in a row's cells.

use super::age_units::AgeUnits;
use super::columns::Columns;
use super::role::Role;
use crate::numeric::range::Range;
use crate::text::dates::{self, DateOrder, Written};
use crate::text::heading::Heading;
use crate::text::is_among;
use crate::text::numerals::DecimalMark;
use crate::text::quoted;
use crate::text::table::{Fault, Row, Table, is_placeholder};

const MAX_COUNT: f64 = 1e12;
pub const DAY: f64 = 24.0;

pub type Read<T> = Result<T, Fault>;

/// Whether a date is left open. Databases write a day beyond all others for that.
pub fn is_open_date(cell: &str) -> bool {
    let has = |year: &str| cell.starts_with(year) || cell.ends_with(year);
    is_placeholder(cell)
        || (cell.len() >= 8 && (has("9999") || (has("0000") && !cell.contains(|c| matches!(c, '1'..='9')))))
}

pub struct Cells<'a> {
    pub table: &'a Table<'a>,
    pub columns: &'a Columns,
    pub units: AgeUnits,
    pub mark: DecimalMark,
    /// For each column.
    pub orders: Vec<DateOrder>,
    pub as_of: Option<f64>,
    /// No date may lie beyond this.
    pub future: f64,
}

impl Cells<'_> {
    pub fn wrong(&self, row: &Row, column: usize, wanted: &str) -> Fault {
        Fault::new(format!("{} under {} must be {wanted}", quoted(row.cell(column)), self.table.name(column)))
    }

    pub fn date(&self, row: &Row, column: usize) -> Read<f64> {
        let cell = row.cell(column);
        let serial = || self.mark.read(cell).and_then(dates::of_serial);
        let is_order = self.columns.has(Role::Date);
        let written = Written::read(cell).map(|date| if is_order { date.local() } else { date });
        let hours = written.map_or_else(serial, |date| date.hours(self.orders[column]));
        match (hours, self.as_of) {
            // Later orders are left out, since an export may hold planned work.
            (Some(hours), Some(_)) if is_order => Ok(hours),
            (Some(hours), Some(as_of)) if hours >= as_of + DAY => {
                Err(self.wrong(row, column, "no later than --as-of"))
            }
            (Some(hours), None) if hours > self.future => Err(self.wrong(
                row,
                column,
                "a date that is not in the future; --as-of gives the date of the records",
            )),
            (Some(hours), _) => Ok(hours),
            (None, _) if self.mark.read(cell).is_some() => Err(self.wrong(
                row,
                column,
                "a date like 2025-06-30; if it is a meter's reading, give its unit with --unit",
            )),
            (None, _) => Err(self.wrong(row, column, "a date of the calendar, like 2025-06-30")),
        }
    }

    /// The age of a unit that has not been removed.
    pub fn age_today(&self, row: &Row, installed: usize) -> Read<f64> {
        let start = self.moment(row, installed)?;
        let advice = match self.as_of {
            Some(today) if self.columns.has_dates[installed] => return Ok((today - start).max(0.0)),
            _ if self.columns.has_dates[installed] => "give the date of the records with --as-of",
            _ => "give its present reading in place of that at removal, with the status running",
        };
        Err(Fault::new(format!("this unit is still running; {advice}")).unskippable())
    }

    /// A date, or a number in hours or units of use. A plus after the number is left out.
    fn moment(&self, row: &Row, column: usize) -> Read<f64> {
        if self.columns.has_dates[column] {
            return self.date(row, column);
        }
        let cell = row.cell(column);
        let cell = cell
            .strip_suffix('+')
            .filter(|_| self.columns.of(Role::Time) == Some(column))
            .map_or(cell, str::trim_end);
        let unit = self.columns.of(Role::Unit).map_or("", |unit| row.cell(unit));
        match self.units.age(cell, column, unit, self.mark) {
            Ok(age) if age == 0.0 || Range::POSITIVE.contains(age) => Ok(age),
            Ok(_) => Err(self.wrong(row, column, &format!("a number {}", Range::POSITIVE))),
            Err(_) if Role::Time.rank(&Heading::new(cell)).is_some() => {
                let cause = format!("{} starts a second table; keep one table in the file", quoted(cell));
                Err(Fault::new(cause).unskippable())
            }
            Err(wanted) => Err(self.wrong(row, column, &wanted)),
        }
    }

    /// None where the table has no such column, or the cell is blank.
    pub fn age(&self, row: &Row, role: Role) -> Read<Option<f64>> {
        let Some(column) = self.columns.of(role) else { return Ok(None) };
        let cell = row.cell(column);
        let is_date = self.columns.has_dates[column];
        let is_blank = match role {
            _ if is_date => is_open_date(cell),
            // An end may lie at infinity, but no start does.
            Role::LastGood | Role::Entry => {
                is_placeholder(cell) && !is_among("inf,infinity,∞", &cell.to_lowercase())
            }
            Role::FoundFailed if cell.starts_with('-') => {
                is_placeholder(cell) || self.mark.read(cell) == Some(-1.0)
            }
            _ => is_placeholder(cell),
        };
        if is_blank {
            return Ok(None);
        }
        let Some(installed) = self.columns.of(Role::Installed).filter(|_| is_date || role == Role::Removed)
        else {
            return self.moment(row, column).map(Some);
        };
        let age = self.moment(row, column)? - self.moment(row, installed)?;
        // A unit that was installed after the records began entered them new.
        if age >= 0.0 || role == Role::Entry {
            return Ok(Some(age.max(0.0)));
        }
        Err(self.wrong(
            row,
            column,
            &format!("no earlier than its installation, {}", quoted(row.cell(installed))),
        ))
    }

    /// None where the table has no such column. Only a tally may be left blank for 0.
    pub fn count(&self, row: &Row, role: Role) -> Read<Option<u64>> {
        let Some(column) = self.columns.of(role) else { return Ok(None) };
        let is_tally = role != Role::Count && role != Role::Tested && !self.columns.has(Role::Tested);
        let cell = row.cell(column);
        let count = if is_tally && is_placeholder(cell) { Some(0.0) } else { self.mark.read(cell) };
        count
            .filter(|count| count.fract() == 0.0 && (0.0..=MAX_COUNT).contains(count))
            .map(|count| Some(count as u64))
            .ok_or_else(|| self.wrong(row, column, "a whole number from 0 to 1e12"))
    }
}
