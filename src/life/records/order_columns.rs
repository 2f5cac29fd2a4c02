//! Telling work orders and repair histories from a table of lives.

use std::hash::BuildHasher;

use rayon::slice::ParallelSliceMut;
use rustc_hash::FxBuildHasher;

use super::columns::{Columns, is_mostly};
use super::hints::Hints;
use super::outcome::lowered;
use super::role::{self, Role, is_among};
use crate::error::Result;
use crate::text::dates::Written;
use crate::text::measure::Measure;
use crate::text::numerals::is_number;
use crate::text::table::{Row, Table};

/// SAP marks the orders of a breakdown with an X under these.
const BREAKDOWNS: &str = "breakdown,breakdown indicator,ausfall";

/// Whether some name stands in two rows of a column.
fn repeats(table: &Table, column: usize) -> bool {
    let has_twins = |mut hashes: Vec<u64>| {
        hashes.par_sort_unstable();
        hashes.windows(2).any(|pair| pair[0] == pair[1])
    };
    let hash = |cell: &str| (!cell.is_empty()).then(|| FxBuildHasher.hash_one(cell));
    let look = |hashes: &mut Vec<u64>, row: &Row| hashes.extend(hash(row.cell(column)));
    has_twins(table.sampled(column).filter_map(hash).collect())
        || table.survey(Vec::new, look).is_ok_and(|pieces| has_twins(pieces.concat()))
}

fn holds_names(table: &Table, column: usize) -> bool {
    let is_unit =
        |cell: &str| Measure::read(cell).is_some_and(|own| own.unit.is_some()) && cell.chars().count() > 1;
    table.sampled(column).next().is_some()
        && !table.sampled(column).all(|cell| is_unit(cell) || matches!(cell, "h" | "d"))
}

impl Columns {
    /// On an error, the roles found so far stay.
    pub fn find(&mut self, table: &Table, hints: &Hints) -> Result<()> {
        self.state(table, hints)?;
        // The column that `--by` names may be the asset's too.
        let group =
            self.of(Role::Group).filter(|&column| Role::Asset.rank(&table.headings()[column]).is_some());
        if self.are_orders(table)? {
            group
                .filter(|_| {
                    self.candidates(table, Role::Asset, |_| true).is_empty() && !self.is_stated(Role::Asset)
                })
                .into_iter()
                .for_each(|column| self.give(Role::Asset, column));
            return self.find_orders(table, hints);
        }
        self.find_lives(table, hints)?;
        let others = [Role::Count, Role::Failed, Role::LastGood, Role::Entry, Role::Installed];
        let is_plain = self.has(Role::Time) && !others.iter().any(|&role| self.has(role));
        if !is_plain && self.has(Role::Asset) {
            return Err(table.at_header(
                "a repair history has one date or one age in each row, and no counts or intervals",
            ));
        }
        if is_plain {
            self.take(table, [Role::Asset; 2], |column| {
                holds_names(table, column) && repeats(table, column)
            })?;
            let is_asked = hints.times.is_some() && !self.has(Role::Asset);
            group.filter(|_| is_asked).into_iter().for_each(|column| self.give(Role::Asset, column));
        }
        if self.has(Role::Asset) { self.take_amounts(table) } else { Ok(()) }
    }

    fn date_candidates(&self, table: &Table) -> Vec<usize> {
        // A spreadsheet's serial dates, and SAP's 20250630, are numbers.
        let is_serial = |cell: &str| cell.parse::<f64>().is_ok_and(|days| (2e4..6e4).contains(&days));
        let is_date = |cell: &str| is_serial(cell) || Written::read(cell).is_some();
        self.candidates(table, Role::Date, |column| is_mostly(table, column, is_date))
    }

    fn type_candidates(&self, table: &Table) -> Vec<usize> {
        let under = |names: &'static str| {
            (0..table.width()).filter(move |&column| {
                self.role(column).is_none() && is_among(names, &table.headings()[column].name)
            })
        };
        under(role::WORK_TYPES).chain(under(BREAKDOWNS)).collect()
    }

    /// Whether each row is placed by a date of its own.
    fn are_orders(&self, table: &Table) -> Result<bool> {
        let free = |role: Role| self.candidates(table, role, |_| true);
        let is_of_lives = |&role: &Role| self.has(role) || !free(role).is_empty();
        let Some(&date) = self.date_candidates(table).first() else { return Ok(self.has(Role::Date)) };
        if self.has(Role::Time) || [Role::Installed, Role::FoundFailed, Role::Tested].iter().any(is_of_lives)
        {
            return Ok(false);
        }
        let Some(&time) =
            self.candidates(table, Role::Time, |column| is_mostly(table, column, is_number)).first()
        else {
            return Ok(true);
        };
        // Beside an order's date, "hours" or "duration" may well be the length of the job.
        let is_vague = is_among(role::VAGUE_TIMES, &table.headings()[time].name);
        if !is_vague
            || !free(Role::Asset).iter().any(|&column| holds_names(table, column) && repeats(table, column))
        {
            return Ok(false);
        }
        if !self.type_candidates(table).is_empty() {
            return Ok(true);
        }
        Err(table.at_header(format!(
            "both {} and {} could say when each failure came; pass --column date={} if the other is the length of the repair, or --column time={}",
            table.name(date), table.name(time), table.flag(date), table.flag(time)
        )))
    }

    fn find_orders(&mut self, table: &Table, hints: &Hints) -> Result<()> {
        let dates = self.date_candidates(table);
        self.take(table, [Role::Date; 2], |column| dates.contains(&column))?;
        self.of(Role::Date).into_iter().for_each(|column| self.has_dates[column] = true);
        self.take(table, [Role::Asset; 2], |column| holds_names(table, column))?;
        let types = self.type_candidates(table);
        let has_named = |&&column: &&usize| {
            table.sampled(column).any(|cell| hints.failed.iter().any(|word| lowered(word) == lowered(cell)))
        };
        match types.iter().find(has_named).or(types.first()) {
            Some(&column) if !self.is_stated(Role::Status) => self.give(Role::Status, column),
            _ => self.take(table, [Role::Status; 2], |_| true)?,
        }
        self.take(table, [Role::Mode; 2], |_| true)?;
        self.take_amounts(table)?;
        let is_open = !self.has(Role::Asset) && !self.is_stated(Role::Asset);
        let may_be_asset = |&column: &usize| {
            let mut cells = table.sampled(column);
            let first = cells.next();
            self.role(column).is_none()
                && !self.has_dates[column]
                && cells.any(|cell| Some(cell) != first)
                && repeats(table, column)
        };
        match (0..table.width()).filter(|_| is_open).find(may_be_asset) {
            Some(column) => Err(table.at_header(format!(
                "no column is known to name the asset; pass --column asset={} if that is the one, or --column asset=none if all rows are of one machine",
                table.flag(column)
            ))),
            None => Ok(()),
        }
    }

    fn take_amounts(&mut self, table: &Table) -> Result<()> {
        [Role::Cost, Role::Downtime].into_iter().try_for_each(|role| self.take(table, [role; 2], |_| true))
    }
}
