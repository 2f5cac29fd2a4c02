//! From one row to its observations, in every layout.

use super::ages::{Cells, Fault, is_blank};
use super::role::Role;
use super::status::{Legend, Outcome, is_no_failure};
use crate::life::observation::Observation;
use crate::numeric::range::Range;
use crate::text::table::Row;

type Read<T> = Result<T, Fault>;

/// A unit that fails on its first date has lasted less than this.
const DAY: f64 = 24.0;

pub struct Reader<'a> {
    pub cells: Cells<'a>,
    pub legend: Option<Legend>,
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
        let is_running = cell(Role::Removed).is_some_and(is_blank)
            || cell(Role::Time).is_some_and(|time| time.ends_with('+'));
        match self.legend.as_ref().zip(cell(Role::Status)) {
            Some((_, "")) if is_running => Ok(Some(Outcome::Suspended)),
            Some((legend, status)) => match legend.read(status) {
                Some(Outcome::Failed) if is_running && columns.has(Role::Time) => {
                    Err(self.wrong(row, Role::Time, "without its plus, as the unit has failed"))
                }
                None => Err(self.wrong(
                    row,
                    Role::Status,
                    "failed or suspended, F or S, 1 or 0: it is no status that is known, unless --failed \
                     lists those that mean a failure",
                )),
                known => Ok(known),
            },
            None if is_running => Ok(Some(Outcome::Suspended)),
            None => Ok(cell(Role::Mode)
                .filter(|mode| !mode.is_empty() && !columns.is_stated(Role::Status) && is_no_failure(mode))
                .map(|_| Outcome::Suspended)),
        }
    }

    /// The role that gives the age at the last look.
    fn end(&self) -> Role {
        [Role::FoundFailed, Role::Time]
            .into_iter()
            .find(|&role| self.cells.columns.has(role))
            .unwrap_or(Role::Removed)
    }

    fn single(&self, row: &Row) -> Read<Observation> {
        let (cells, role, outcome) = (&self.cells, self.end(), self.outcome(row)?);
        let (last_good, end) = (cells.age(row, Role::LastGood)?, cells.age(row, role)?);
        let wanted = || {
            self.wrong(
                row,
                role,
                &if cells.columns.has(Role::Installed) {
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
            (Some(Outcome::Suspended) | None, _, None) if cells.columns.has(Role::Installed) => {
                let removed = if role == Role::Removed { None } else { cells.age(row, Role::Removed)? };
                let today = || {
                    cells.age_today(row).unwrap_or_else(|| {
                        Err("this unit is still running; give the date of the records with --as-of"
                            .to_owned())
                    })
                };
                Observation::survived(removed.map_or_else(today, Ok)?)
            }
            (Some(Outcome::FoundFailed), Some(age), None) if age > 0.0 => {
                Observation::failed_between(0.0, age)
            }
            (.., Some(0.0)) if cells.columns.has(Role::Installed) => Observation::failed_between(0.0, DAY),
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

    pub fn observations(&self, row: &Row) -> Read<impl Iterator<Item = Observation> + use<>> {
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
        let (entry, count) =
            (cells.age(row, Role::Entry)?.unwrap_or(0.0), cells.count(row, Role::Count)?.unwrap_or(1));
        let found = found.map(|one| {
            one.map(|one| one.entered_at(entry).times(one.count.saturating_mul(count)))
                .filter(|one| one.count > 0)
        });
        if found.iter().flatten().any(|one| one.validate().is_err()) {
            return Err(self.wrong(row, Role::Entry, "no later than when the unit was last seen working"));
        }
        Ok(found.into_iter().flatten())
    }
}
