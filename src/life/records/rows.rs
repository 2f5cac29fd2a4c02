//! From one row to its observations, in every layout.

use super::ages::{Cells, DAY, Read, is_open_date};
use super::outcome::{Outcome, is_no_failure};
use super::role::Role;
use super::status::Legend;
use crate::life::observation::Observation;
use crate::numeric::range::Range;
use crate::text::quoted;
use crate::text::table::{Fault, Row};

pub struct Reader<'a> {
    pub cells: Cells<'a>,
    pub legend: Option<Legend>,
    /// The cells of unused columns that say that a unit has not failed.
    pub objections: Vec<(usize, String)>,
    /// Whether some row's two ages differ.
    pub has_intervals: bool,
    /// Of the columns that are not used.
    pub warnings: Vec<String>,
}

impl Reader<'_> {
    fn wrong(&self, row: &Row, role: Role, wanted: &str) -> Fault {
        let columns = self.cells.columns;
        self.cells.wrong(row, columns.of(role).or(columns.ages().first().copied()).unwrap_or(0), wanted)
    }

    /// None where nothing in the row says it.
    pub fn outcome(&self, row: &Row) -> Read<Option<Outcome>> {
        let columns = self.cells.columns;
        let cell = |role: Role| columns.of(role).map(|column| row.cell(column));
        let is_running = cell(Role::Removed).is_some_and(is_open_date)
            || cell(Role::Time).is_some_and(|time| time.ends_with('+'));
        match self.legend.as_ref().zip(cell(Role::Status)) {
            Some((_, "")) if is_running => Ok(Some(Outcome::Suspended)),
            Some((legend, status)) => match legend.read(status)? {
                Outcome::Failed if is_running && columns.has(Role::Time) => {
                    Err(self.wrong(row, Role::Time, "without its plus, as the unit has failed"))
                }
                Outcome::Failed => self.check_objections(row, status).map(|()| Some(Outcome::Failed)),
                outcome => Ok(Some(outcome)),
            },
            None if is_running => Ok(Some(Outcome::Suspended)),
            None => Ok(cell(Role::Mode)
                .filter(|mode| !mode.is_empty() && !columns.is_stated(Role::Status) && is_no_failure(mode))
                .map(|_| Outcome::Suspended)),
        }
    }

    fn check_objections(&self, row: &Row, status: &str) -> Read<()> {
        let Some((column, cell)) = self.objections.iter().find(|(column, cell)| row.cell(*column) == cell)
        else {
            return Ok(());
        };
        let table = self.cells.table;
        let own = self.cells.columns.of(Role::Status).unwrap_or(*column);
        let message = format!(
            "{} under {} is a failure, but {} under {} is none; choose with --column status={} or --column status={}",
            quoted(status),
            table.name(own),
            quoted(cell),
            table.name(*column),
            table.flag(own),
            table.flag(*column)
        );
        Err(Fault::new(message).unskippable())
    }

    /// Among intervals, a code with two equal ages is often a unit that was found failed at the first look.
    fn check_code(
        &self,
        row: &Row,
        outcome: Option<Outcome>,
        last_good: Option<f64>,
        end: Option<f64>,
    ) -> Read<()> {
        let is_coded = self.has_intervals && self.legend.as_ref().is_some_and(Legend::names_codes);
        if is_coded && outcome == Some(Outcome::Failed) && last_good.is_some() && last_good == end {
            let wanted = "explained: the unit may have failed at that age, or before it. In place of --failed, \
                 pass --means CODE=MEANING,… where a meaning is failed, suspended, left (before) or interval";
            return Err(self.wrong(row, Role::Status, wanted).unskippable());
        }
        Ok(())
    }

    /// The role that gives the age at the last look.
    fn end(&self) -> Role {
        [Role::FoundFailed, Role::Time]
            .into_iter()
            .find(|&role| self.cells.columns.has(role))
            .unwrap_or(Role::Removed)
    }

    fn single(&self, row: &Row) -> Read<Observation> {
        let cells = &self.cells;
        let role = self.end();
        let last_good = cells.age(row, Role::LastGood)?;
        let end = cells.age(row, role)?;
        let outcome = self.outcome(row)?;
        self.check_code(row, outcome, last_good, end)?;
        let wanted = || {
            self.wrong(
                row,
                role,
                &if cells.columns.is_dated() {
                    "a date, as the unit has failed".to_owned()
                } else {
                    format!("a number {}", Range::POSITIVE)
                },
            )
        };
        if last_good.zip(end).is_some_and(|(from, to)| from > to) {
            return Err(self.wrong(row, role, "no earlier than when the unit was last good"));
        }
        Ok(match (outcome, last_good, end) {
            (Some(Outcome::Suspended), _, Some(age)) => Observation::survived(age),
            (Some(Outcome::Suspended) | None, Some(age), None) if role == Role::FoundFailed => {
                Observation::survived(age)
            }
            (Some(Outcome::Suspended) | None, _, None)
                if let Some(installed) = cells.columns.of(Role::Installed) =>
            {
                let removed = if role == Role::Removed { None } else { cells.age(row, Role::Removed)? };
                Observation::survived(removed.map_or_else(|| cells.age_today(row, installed), Ok)?)
            }
            (Some(Outcome::FoundFailed), Some(age), None) if age > 0.0 => {
                Observation::failed_between(0.0, age)
            }
            // A unit that fails on its first date has lasted less than a day.
            (.., Some(0.0)) if cells.columns.is_dated() => Observation::failed_between(0.0, DAY),
            (.., None | Some(0.0)) => return Err(wanted()),
            (Some(Outcome::FoundFailed), _, Some(age)) => Observation::failed_between(0.0, age),
            (Some(Outcome::Between), None, _) => {
                return Err(self.wrong(row, Role::Status, "with the age at which the unit was last good"));
            }
            (_, Some(from), Some(to)) => Observation::failed_between(from, to),
            (_, None, Some(age)) if role == Role::FoundFailed => Observation::failed_between(0.0, age),
            (_, None, Some(age)) => Observation::failed(age),
        })
    }

    /// So many failed at, or by, one age, and so many others did not.
    fn tallied(&self, row: &Row) -> Read<[Option<Observation>; 2]> {
        let cells = &self.cells;
        let age = cells
            .age(row, self.end())?
            .ok_or_else(|| self.wrong(row, self.end(), &format!("a number {}", Range::POSITIVE)))?;
        let failed = cells.count(row, Role::Failed)?.unwrap_or(0);
        let passed = match cells.count(row, Role::Tested)? {
            Some(tested) => Some(tested.checked_sub(failed).ok_or_else(|| {
                self.wrong(row, Role::Failed, &format!("at most the {tested} that were tested"))
            })?),
            None => cells.count(row, Role::Passed)?,
        };
        let from = cells
            .age(row, Role::LastGood)?
            .unwrap_or(if passed.is_some() || self.end() == Role::FoundFailed { 0.0 } else { age });
        if (age == 0.0 && failed > 0) || from > age {
            return Err(self.wrong(
                row,
                self.end(),
                "above 0, and no earlier than when the units were last good",
            ));
        }
        let working = passed.unwrap_or(0) + cells.count(row, Role::Suspended)?.unwrap_or(0);
        Ok([
            Some(Observation::failed_between(from, age).times(failed)),
            Some(Observation::survived(age).times(working)),
        ])
    }

    pub fn observations(&self, row: &Row) -> Read<[Option<Observation>; 2]> {
        let cells = &self.cells;
        let found = if cells.columns.are_lists() {
            let failed = cells.age(row, Role::Failed)?;
            if failed == Some(0.0) {
                return Err(self.wrong(row, Role::Failed, "above 0"));
            }
            [failed.map(Observation::failed), cells.age(row, Role::Suspended)?.map(Observation::survived)]
        } else if cells.columns.has(Role::Failed) {
            self.tallied(row)?
        } else {
            [Some(self.single(row)?), None]
        };
        let entry = cells.age(row, Role::Entry)?.unwrap_or(0.0);
        let count = cells.count(row, Role::Count)?.unwrap_or(1);
        let found = found.map(|one| {
            one.map(|one| one.entered_at(entry).times(one.count.saturating_mul(count)))
                .filter(|one| one.count > 0)
        });
        let limit = cells.age(row, Role::RightTruncation)?;
        if limit.is_some_and(|limit| found.iter().flatten().any(|one| one.found_failed > limit)) {
            let wanted = "no earlier than the unit's failure; leave it blank for a unit that would be in the records without one";
            return Err(self.wrong(row, Role::RightTruncation, wanted));
        }
        let found = found.map(|one| one.map(|one| limit.map_or(one, |limit| one.only_if_failed_by(limit))));
        if found.iter().flatten().any(|one| one.validate().is_err()) {
            return Err(self.wrong(row, Role::Entry, "no later than when the unit was last seen working"));
        }
        Ok(found)
    }
}
