//! Telling work orders and repair histories from a table of lives.

use std::hash::BuildHasher;

use rayon::slice::ParallelSliceMut;
use rustc_hash::FxBuildHasher;

use super::columns::{Columns, is_mostly};
use super::descriptive::{is_known, is_note};
use super::hints::Hints;
use super::order_amounts::{is_duration, is_money};
use super::order_states::holds_states;
use super::outcome::{Outcome, is_no_failure, lowered};
use super::patterns::Grouped;
use super::role::{self, Role};
use crate::error::Result;
use crate::text::dates::Written;
use crate::text::is_among;
use crate::text::measure::Measure;
use crate::text::numerals::is_number;
use crate::text::table::{Content, Row, Table, is_placeholder};
use crate::text::unit_phrase::UnitPhrase;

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
            let is_open =
                self.candidates(table, Role::Asset, |_| true).is_empty() && !self.is_stated(Role::Asset);
            group.filter(|_| is_open).into_iter().for_each(|column| self.give(Role::Asset, column));
            self.find_orders(table, hints)?;
            return self.take_order_details(table, hints);
        }
        self.find_lives(table, hints)?;
        let others = [Role::Failed, Role::LastGood, Role::Entry, Role::Installed, Role::RightTruncation];
        let Some(time) = self.of(Role::Time).filter(|_| !others.iter().any(|&role| self.has(role))) else {
            if self.has(Role::Asset) {
                return Err(
                    table.at_header("a repair history has one date or one age in each row, and no intervals")
                );
            }
            self.take_mode_by_content(table, hints);
            return Ok(());
        };
        self.find_asset(table, time, hints)?;
        let is_asked = hints.times.is_some() && !self.has(Role::Asset);
        group.filter(|_| is_asked).into_iter().for_each(|column| self.give(Role::Asset, column));
        // One machine's running times.
        let is_alone = !self.has(Role::Asset)
            && !(0..table.width()).any(|column| {
                self.role(column).is_none()
                    && table.content(column) == Content::Names
                    && repeats(table, column)
            });
        self.is_cumulative =
            is_among(role::CUMULATIVE, &table.headings()[time].name) || (is_asked && is_alone);
        if self.is_history() {
            for role in [Role::WatchedFrom, Role::WatchedTo] {
                self.take(table, [role; 2], |_| true)?;
            }
            return self.take_order_details(table, hints);
        }
        self.take_mode_by_content(table, hints);
        Ok(())
    }

    /// Whether a cell of the status column is no failure, as far as that can be told before it has a legend.
    fn is_no_failure(cell: &str, hints: &Hints) -> bool {
        let cell = lowered(cell);
        match &hints.failed[..] {
            [] => cell == "0" || Outcome::of_word(&cell) == Some(Outcome::Suspended),
            failed => !failed.iter().any(|word| lowered(word) == cell),
        }
    }

    /// By its heading; or else the column in which each name's times rise up to its one row that is no failure.
    fn find_asset(&mut self, table: &Table, time: usize, hints: &Hints) -> Result<()> {
        let status = self.of(Role::Status);
        let count = self.of(Role::Count);
        let is_end = |row: &[String]| status.is_some_and(|status| Self::is_no_failure(&row[status], hints));
        // In a table of lives, the survivors of a group are many.
        let are_counts_of_repairs = |column: usize| {
            let is_single =
                |row: &Vec<String>| count.is_none_or(|count| matches!(row[count].as_str(), "" | "0" | "1"));
            count.is_none()
                || (Grouped::by(table, Some(column)).rise(time)
                    && table.sample.iter().filter(|row| is_end(row)).all(is_single))
        };
        self.take(table, [Role::Asset; 2], |column| {
            holds_names(table, column) && repeats(table, column) && are_counts_of_repairs(column)
        })?;
        let is_asset = |&column: &usize| {
            let grouped = Grouped::by(table, Some(column));
            self.role(column).is_none()
                && grouped.each_ends_once(is_end)
                && grouped.rise(time)
                && are_counts_of_repairs(column)
        };
        let is_open = !self.has(Role::Asset) && !self.is_stated(Role::Asset);
        (0..table.width())
            .filter(|_| is_open)
            .find(is_asset)
            .into_iter()
            .for_each(|column| self.give(Role::Asset, column));
        Ok(())
    }

    /// A few words that stand beside every failure, and beside nothing else, are its mode.
    fn take_mode_by_content(&mut self, table: &Table, hints: &Hints) {
        let is_open = !self.has(Role::Mode) && !self.is_stated(Role::Mode) && !hints.ignores_others;
        let Some(status) = self.of(Role::Status).filter(|_| is_open) else { return };
        let is_mode = |&column: &usize| {
            let is_blank = |row: &Vec<String>| is_placeholder(&row[column]) || is_no_failure(&row[column]);
            self.role(column).is_none()
                && !is_known(&table.headings()[column])
                && table.content(column) == Content::Categories
                && table.sample.iter().any(is_blank)
                && table.sample.iter().all(|row| is_blank(row) == Self::is_no_failure(&row[status], hints))
        };
        (0..table.width()).find(is_mode).into_iter().for_each(|column| self.give(Role::Mode, column));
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
        if self.has(Role::Date) {
            return Ok(true);
        }
        // An asset that has several rows and one installation was repaired in between.
        let is_repaired = |&installed: &usize| {
            let has_removals = free(Role::Removed).iter().any(|&column| column != date);
            let mut assets = self.of(Role::Asset).into_iter().chain(free(Role::Asset));
            !has_removals && assets.any(|asset| Grouped::by(table, Some(asset)).share(installed))
        };
        let installed = self.of(Role::Installed).into_iter().chain(free(Role::Installed)).next();
        // Beside an order's date, "end" is that of the repair.
        let has_looks =
            is_of_lives(&Role::FoundFailed) && (is_of_lives(&Role::LastGood) || !is_of_lives(&Role::Asset));
        if self.has(Role::Time)
            || has_looks
            || is_of_lives(&Role::Tested)
            || installed.is_some_and(|own| !is_repaired(&own))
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
        let free: Vec<usize> = (0..table.width()).filter(|&column| self.role(column).is_none()).collect();
        let tells_outcomes = |&&column: &&usize| {
            let outcomes = || {
                table.telling(column).map(|cell| Outcome::of_word(&lowered(cell)).filter(|_| cell.len() > 1))
            };
            outcomes().all(|outcome| outcome.is_some())
                && outcomes().any(|outcome| outcome == Some(Outcome::Failed))
        };
        let headed = self.candidates(table, Role::Status, |_| true);
        let with_named = types.iter().chain(&headed).chain(&free).find(has_named);
        match with_named.or(types.first()).or(headed.iter().chain(&free).find(tells_outcomes)) {
            Some(&column) if !self.is_stated(Role::Status) => self.give(Role::Status, column),
            _ => self.take(table, [Role::Status; 2], |_| true)?,
        }
        self.take(table, [Role::Mode; 2], |_| true)?;
        let holds_dates = self.has_dates.clone();
        for role in [Role::Installed, Role::WatchedFrom, Role::WatchedTo] {
            self.take(table, [role; 2], |column| role != Role::Installed || holds_dates[column])?;
            self.of(role).into_iter().for_each(|column| self.has_dates[column] = true);
        }
        let finished = self.candidates(table, Role::Finished, |column| holds_dates[column]);
        finished.first().into_iter().for_each(|&column| self.give(Role::Finished, column));
        // A quantity in an order is one of parts.
        self.take(table, [Role::Count; 2], |column| {
            is_among("count,counts", &table.headings()[column].name)
        })?;
        self.take(table, [Role::Count, Role::Failed], |column| table.content(column) == Content::Numbers)?;
        let is_unnamed = |&asset: &usize| {
            table.sample.len() > 100 || table.sample.iter().any(|row| is_placeholder(&row[asset]))
        };
        let locations =
            self.candidates(table, Role::Location, |_| self.of(Role::Asset).filter(is_unnamed).is_some());
        locations.first().into_iter().for_each(|&column| self.give(Role::Location, column));
        let is_open = !self.has(Role::Asset) && !self.is_stated(Role::Asset);
        let may_be_asset = |&column: &usize| {
            let mut cells = table.sampled(column);
            let first = cells.next();
            self.role(column).is_none()
                && !self.has_dates[column]
                && ![Role::Cost, Role::Downtime]
                    .iter()
                    .any(|role| role.rank(&table.headings()[column]).is_some())
                && !is_note(&table.headings()[column])
                && table.content(column) != Content::Units
                && !holds_states(table, column)
                && cells.any(|cell| Some(cell) != first)
                && repeats(table, column)
        };
        let likeness = |&column: &usize| {
            let is_name = matches!(table.content(column), Content::Names | Content::Categories);
            (is_name, !is_known(&table.headings()[column]), table.distinct(column))
        };
        match (0..table.width()).filter(|_| is_open).filter(may_be_asset).max_by_key(likeness) {
            Some(column) => Err(table.at_header(format!(
                "no column is known to name the asset; pass --column asset={} if that is the one, or --column asset=none if all rows are of one machine",
                table.flag(column)
            ))),
            None => Ok(()),
        }
    }

    /// The columns that any history may have.
    fn take_order_details(&mut self, table: &Table, hints: &Hints) -> Result<()> {
        self.take_mode_by_content(table, hints);
        [Role::Cost, Role::Downtime]
            .into_iter()
            .try_for_each(|role| self.take(table, [role; 2], |_| true))?;
        let is_part = |&column: &usize| {
            self.role(column).is_none()
                && table.headings()[column].endings().any(|(name, ending)| {
                    is_among(role::COST_PARTS, &name) && UnitPhrase::read(ending).is_some()
                })
        };
        let is_open = !self.has(Role::Cost) && !self.is_stated(Role::Cost);
        let parts: Vec<usize> = (0..table.width()).filter(|_| is_open).filter(is_part).collect();
        parts.into_iter().for_each(|column| self.give(Role::Cost, column));
        let assets = Grouped::by(table, self.of(Role::Asset));
        let has_parts = self.has(Role::Mode) || self.has(Role::Group);
        let classes = self.candidates(table, Role::Class, |column| {
            has_parts && self.has(Role::Asset) && assets.agree_on(column)
        });
        classes.first().into_iter().for_each(|&column| self.give(Role::Class, column));
        for (role, served) in
            self.all().into_iter().filter(|(role, _)| matches!(role, Role::Cost | Role::Downtime))
        {
            let fits = if role == Role::Cost { is_money } else { is_duration };
            let is_free = |&column: &usize| {
                self.role(column).is_none_or(|role| role == Role::Unit && self.of(role) != Some(column))
            };
            let column =
                table.unit_columns(served, fits).find(is_free).filter(|_| !self.is_stated(Role::Unit));
            // With dates there are no ages for the user's column to serve.
            let stated = self.of(Role::Unit).filter(|&own| {
                self.has(Role::Date)
                    && table.telling(own).filter_map(UnitPhrase::read).all(|unit| fits(&unit))
            });
            column.or(stated).into_iter().for_each(|column| self.give_unit_column(served, column));
        }
        Ok(())
    }
}
