//! Which column serves as what.

use strum::VariantArray;

use super::hints::Hints;
use super::role::{self, MOST_GROUP_COLUMNS, Role, named_unit};
use crate::error::{Error, Result};
use crate::text::dates::{DateOrder, Written};

use crate::text::is_among;
use crate::text::measure::Measure;
use crate::text::numerals::is_number;
use crate::text::table::{Table, is_value};
use crate::text::{Words, quoted};

#[derive(Debug, Clone, Default)]
pub struct Columns {
    /// By role.
    places: [Option<usize>; Role::VARIANTS.len()],
    /// The further columns of a role that may have several.
    more: Vec<(Role, usize)>,
    /// The columns that give the unit of a cost or a downtime, each after the column that it serves.
    unit_columns: Vec<[usize; 2]>,
    /// Whether the times are known to run on from one failure to the next.
    pub is_cumulative: bool,
    /// Whether each column holds dates.
    pub has_dates: Vec<bool>,
    /// The roles that the user has settled.
    stated: Vec<Role>,
}

/// Whether most of a column's cells with a digit are of some kind.
pub fn is_mostly(table: &Table, column: usize, holds: impl Fn(&str) -> bool) -> bool {
    let filled = table.sampled(column).filter(|cell| cell.contains(char::is_numeric));
    2 * filled.clone().filter(|cell| holds(cell)).count() > filled.count()
}

impl Columns {
    pub fn of(&self, role: Role) -> Option<usize> {
        self.places[role as usize]
    }

    pub fn has(&self, role: Role) -> bool {
        self.of(role).is_some()
    }

    pub fn is_stated(&self, role: Role) -> bool {
        self.stated.contains(&role)
    }

    pub fn each(&self, role: Role) -> impl Iterator<Item = usize> {
        self.of(role)
            .into_iter()
            .chain(self.more.iter().filter(move |(own, _)| *own == role).map(|(_, column)| *column))
    }

    pub fn unit_column_of(&self, column: usize) -> Option<usize> {
        self.unit_columns.iter().find(|[served, _]| *served == column).map(|[_, own]| *own)
    }

    pub(super) fn give_unit_column(&mut self, served: usize, column: usize) {
        self.unit_columns.push([served, column]);
    }

    fn assigned(&self) -> impl Iterator<Item = (Role, usize)> {
        let units = self.unit_columns.iter().map(|[_, column]| (Role::Unit, *column));
        Role::VARIANTS
            .iter()
            .filter_map(|&role| Some((role, self.of(role)?)))
            .chain(self.more.iter().copied())
            .chain(units)
    }

    pub fn role(&self, column: usize) -> Option<Role> {
        self.assigned().find(|(_, own)| *own == column).map(|(role, _)| role)
    }

    /// Each role with its column, from left to right.
    pub fn all(&self) -> Vec<(Role, usize)> {
        let mut all: Vec<_> = self.assigned().filter(|(role, _)| *role != Role::Unused).collect();
        all.dedup();
        all.sort_by_key(|(_, column)| *column);
        all
    }

    /// Whether ages count from a date of installation.
    pub fn is_dated(&self) -> bool {
        self.of(Role::Installed).is_some_and(|column| self.has_dates[column])
    }

    /// Whether the rows are events in the history of assets, and not lives.
    pub fn is_history(&self) -> bool {
        self.has(Role::Asset) || self.has(Role::Date) || self.is_cumulative
    }

    pub(super) fn give(&mut self, role: Role, column: usize) {
        match self.of(role) {
            Some(_) if self.each(role).any(|own| own == column) => {}
            Some(_) if role.may_repeat() => self.more.push((role, column)),
            _ => self.places[role as usize] = Some(column),
        }
    }

    /// The columns of ages that are numbers.
    pub fn plain_ages(&self) -> Vec<usize> {
        self.ages().into_iter().filter(|&column| !self.has_dates[column]).collect()
    }

    /// The columns of numbers of units.
    pub fn tallies(&self) -> Vec<usize> {
        let roles = [Role::Count, Role::Tested, Role::Failed, Role::Suspended, Role::Passed];
        roles.into_iter().filter_map(|role| self.of(role)).collect()
    }

    /// The columns that hold an age or a date.
    pub fn ages(&self) -> Vec<usize> {
        let lists = [Role::Failed, Role::Suspended].into_iter().filter(|_| self.are_lists());
        [
            Role::Time,
            Role::LastGood,
            Role::FoundFailed,
            Role::Removed,
            Role::Installed,
            Role::Entry,
            Role::Date,
            Role::WatchedFrom,
            Role::WatchedTo,
            Role::RightTruncation,
        ]
        .into_iter()
        .chain(lists)
        .filter_map(|role| self.of(role))
        .collect()
    }

    /// Whether failures and suspensions are two lists of ages.
    pub fn are_lists(&self) -> bool {
        ![Role::Time, Role::FoundFailed, Role::Installed].iter().any(|&role| self.has(role))
            && self.has(Role::Failed)
    }

    /// The free columns that a role knows best.
    pub(super) fn candidates(&self, table: &Table, role: Role, fits: impl Fn(usize) -> bool) -> Vec<usize> {
        let is_open = !self.has(role) && !self.is_stated(role);
        let ranked: Vec<(usize, usize)> = table
            .headings()
            .iter()
            .enumerate()
            .filter(|(column, _)| is_open && self.role(*column).is_none() && fits(*column))
            .filter_map(|(column, heading)| Some((role.rank(heading)?, column)))
            .collect();
        ranked
            .iter()
            .filter(|(rank, _)| ranked.iter().all(|(other, _)| other >= rank))
            .map(|(_, column)| *column)
            .collect()
    }

    /// Gives a role the column that has a heading of `known_as`.
    pub(super) fn take(
        &mut self,
        table: &Table,
        [role, known_as]: [Role; 2],
        fits: impl Fn(usize) -> bool,
    ) -> Result<()> {
        match self.candidates(table, known_as, fits)[..] {
            _ if self.has(role) || self.is_stated(role) => {}
            [] => {}
            [column] => self.places[role as usize] = Some(column),
            [first, second, ..] => {
                return Err(table.at_header(format!(
                    "both {} and {} could be the {role} column; rename one, or pass --column {role}={} or --column {role}={}",
                    table.name(first),
                    table.name(second),
                    table.flag(first),
                    table.flag(second),
                    role = role.word()
                )));
            }
        }
        Ok(())
    }

    /// Starts from what the user has said.
    pub(super) fn state(&mut self, table: &Table, hints: &Hints) -> Result<()> {
        let holds_dates =
            |column| is_mostly(table, column, |cell| !is_number(cell) && Written::read(cell).is_some());
        self.has_dates = (0..table.width()).map(holds_dates).collect();
        for (role, name) in &hints.columns {
            self.stated.push(*role);
            let Some(name) = name else { continue };
            let several = || {
                name.split(['+', ',']).map(|own| table.place_of(own.trim())).collect::<Option<Vec<usize>>>()
            };
            let places = table
                .place_of(name)
                .map(|column| vec![column])
                .or_else(|| several().filter(|_| role.may_repeat()));
            // The next export need not have a column that does not matter.
            let places = places.or((*role == Role::Unused && hints.may_name_absent_words).then(Vec::new));
            let places = places.ok_or_else(|| {
                table.at_header(format!(
                    "there is no column {} for {}; {}",
                    quoted(name),
                    role.word(),
                    listed(table)
                ))
            })?;
            places.into_iter().for_each(|column| self.give(*role, column));
        }
        if self.each(Role::Group).count() > MOST_GROUP_COLUMNS {
            return Err(Error::input(format!("more than the limit of {MOST_GROUP_COLUMNS} columns"))
                .in_source("--by"));
        }
        Ok(())
    }

    /// A column whose cells are units, as in "days".
    fn take_unit(&mut self, table: &Table) -> Result<()> {
        let ages = self.plain_ages();
        let is_unit = |cell: &str| Measure::read(cell).is_some_and(|own| own.unit.is_some());
        let holds_units = |&column: &usize| {
            let cells = table.sampled(column);
            // A lone letter may be a class or a status.
            let is_spelled_out = cells.clone().any(|cell| is_unit(cell) && cell.chars().count() > 2);
            let is_named = table.headings()[column]
                .name
                .split(' ')
                .any(|word| is_among("unit,units,uom,einheit,unité,unidad", word));
            let is_beside = ages.iter().any(|age| age + 1 == column)
                && cells.clone().all(|cell| matches!(cell, "h" | "d" | "y" | "hr" | "km"));
            self.role(column).is_none()
                && 2 * cells.clone().filter(|cell| is_unit(cell)).count() > cells.count()
                && (is_spelled_out || is_named || is_beside)
        };
        let found: Vec<usize> = (0..table.width()).filter(holds_units).collect();
        let follows_age = |column: &usize| ages.iter().any(|age| age + 1 == *column);
        let follows_other = |column: usize| {
            column > 0
                && !follows_age(&column)
                && is_mostly(table, column - 1, is_number)
                && self.role(column - 1).is_none()
        };
        let Some(&column) = found.iter().find(|column| follows_age(column)).or(found.first()) else {
            return Ok(());
        };
        if ages.is_empty() || self.is_stated(Role::Unit) {
            return Ok(());
        }
        if follows_other(column) {
            return Err(table.at_header(format!(
                "{} may give the unit of the ages or of {}; pass --column unit={} if it is that of the ages, or else --column unit=none",
                table.name(column),
                table.name(column - 1),
                table.flag(column)
            )));
        }
        self.places[Role::Unit as usize] = Some(column);
        Ok(())
    }

    /// The columns of a table of lives.
    pub(super) fn find_lives(&mut self, table: &Table, hints: &Hints) -> Result<()> {
        use Role::*;
        let filled = |column: usize| table.sampled(column).filter(|cell| cell.contains(char::is_numeric));
        let dates = self.has_dates.clone();
        let is_date = |column: usize| dates[column];
        let is_no_date = |column: usize| !dates[column];
        let any = |_| true;
        let is_numeric = |column: usize| is_mostly(table, column, is_value) && !dates[column];

        if !table.has_header() && table.width() == 1 && !self.is_stated(Time) && !dates[0] {
            self.places[Time as usize] = Some(0);
        }

        // A time column has the last word, unless it is one of two lists or the user has named other ages.
        let is_listed = self.candidates(table, Time, is_no_date)
            == self.candidates(table, Failed, is_numeric)
            && !self
                .candidates(table, Suspended, |column| {
                    filled(column).any(|cell| !matches!(cell, "0" | "1" | "2"))
                })
                .is_empty();
        let has_lists =
            self.has(Failed) && self.has(Suspended) && self.candidates(table, Time, any).is_empty();
        // "Hours at removal" is an age, unless there are hours at installation too.
        let is_reading = !self.candidates(table, Installed, is_no_date).is_empty()
            && self.candidates(table, Time, is_no_date) == self.candidates(table, Removed, is_no_date);
        if !(is_listed || has_lists || is_reading || self.has(FoundFailed) || self.has(Installed)) {
            self.take(table, [Time; 2], is_no_date)?;
        }
        if self.has(Time) {
            self.take(table, [LastGood; 2], |column| {
                !dates[column] && LastGood.rank(&table.headings()[column]) == Some(0)
            })?;
        } else {
            self.take(table, [Installed; 2], any)?;
            self.take(table, [Installed, LastGood], |column| {
                dates[column] && is_among(role::STARTS, &table.headings()[column].name)
            })?;
            if self.has(Installed) {
                self.take(table, [Removed; 2], any)?;
                self.take(table, [Removed, FoundFailed], |column| {
                    dates[column] && FoundFailed.rank(&table.headings()[column]) == Some(1)
                })?;
                self.take(table, [Removed, Failed], is_date)?;
            }
            self.take(table, [LastGood; 2], any)?;
            self.take(table, [FoundFailed; 2], any)?;
        }
        let takes_dates = self.has(Installed);
        self.take(table, [Entry; 2], |column| takes_dates || !dates[column])?;
        for role in [Tested, Passed] {
            if !self.candidates(table, Failed, is_numeric).is_empty() || self.has(Failed) {
                self.take(table, [role; 2], is_numeric)?;
            }
        }
        self.take(table, [RightTruncation; 2], |column| takes_dates || !dates[column])?;
        let has_pair = [Failed, Suspended]
            .iter()
            .all(|&role| self.has(role) || !self.candidates(table, role, is_numeric).is_empty());
        let has_status = self.has(Status) || table.headings().iter().any(|heading| heading.name == "status");
        let has_no_age = ![Time, FoundFailed, Installed].iter().any(|&role| self.has(role));
        let is_tallied = self.candidates(table, Status, any).is_empty() && !has_status;
        if self.has(Tested) || self.has(Passed) || has_no_age || is_tallied || (has_pair && !has_status) {
            self.take(table, [Failed; 2], is_numeric)?;
            if self.has(Failed) {
                self.take(table, [Suspended; 2], is_no_date)?;
            }
        }
        if !self.has(Failed) {
            self.take(table, [Status; 2], is_no_date)?;
            // A weight with a unit or a fraction is a mass.
            let is_mass = |column: usize| {
                table.headings()[column].name.starts_with("weight")
                    && (table.headings()[column].unit.is_some()
                        || filled(column).any(|cell| {
                            cell.trim_end_matches('0').trim_end_matches(['.', ',']).contains(['.', ','])
                        }))
            };
            self.take(table, [Count; 2], |column| !is_mass(column))?;
        }
        self.take(table, [Mode; 2], any)?;
        // With a unit, the numbers at installation and removal are a meter's readings; without one, serial dates.
        let ends = [Installed, Removed].map(|role| self.of(role));
        let has_unit = |column: usize| {
            let heading = &table.headings()[column];
            let is_format = |bracket: &String| DateOrder::in_format(bracket).is_some();
            hints.unit.is_some()
                || named_unit(heading).is_some()
                || heading
                    .unit
                    .as_ref()
                    .is_some_and(|bracket| !is_format(bracket) && Measure::read(bracket).is_some())
        };
        let is_compact_date = |column: usize| {
            is_mostly(table, column, |cell| Written::read(cell).and_then(Written::unambiguous).is_some())
        };
        if !ends[0].is_some_and(|column| has_unit(column) && !dates[column] && !is_compact_date(column)) {
            ends.into_iter().flatten().for_each(|column| self.has_dates[column] = true);
        }
        self.check(table)?;
        self.take_unit(table)
    }

    fn check(&self, table: &Table) -> Result<()> {
        use Role::*;
        let dated = self.ages().into_iter().find(|&column| self.has_dates[column]);
        let cause = match dated {
            Some(column) if !self.is_dated() => format!(
                "{} holds dates, which need the date of installation; name it with --column installed=HEADING",
                table.name(column)
            ),
            _ if self.has(Installed) && ![Removed, FoundFailed, Time].iter().any(|&role| self.has(role)) => {
                "there is a date of installation but none of removal; name it with --column removed=HEADING"
                    .to_owned()
            }
            _ if self.has(Removed) && !self.has(Installed) => {
                "there is a removal but no installation; name it with --column installed=HEADING".to_owned()
            }
            _ if ![Time, FoundFailed, Removed, Failed].iter().any(|&role| self.has(role))
                && let [column] =
                    (0..table.width()).filter(|&column| self.has_dates[column]).collect::<Vec<_>>()[..] =>
            {
                format!(
                    "no column is known to say when each failure came; pass --column date={} if that is the one",
                    table.flag(column)
                )
            }
            _ if ![Time, FoundFailed, Removed, Failed].iter().any(|&role| self.has(role)) => format!(
                "no column is known to give the ages, and {}. Name it with --column time=HEADING, or two \
                 columns of dates with --column installed=HEADING --column removed=HEADING; a column's \
                 number will do for its heading",
                listed(table)
            ),
            _ if [Tested, Passed, Suspended].iter().any(|&role| self.has(role)) && !self.has(Failed) => {
                "no column says how many failed; name one with --column failed=HEADING".to_owned()
            }
            _ if self.are_lists() && (self.has(Tested) || self.has(Passed)) => {
                "no column gives the age at the test; name one with --column time=HEADING".to_owned()
            }
            _ => return Ok(()),
        };
        Err(table.at_header(cause))
    }
}

fn listed(table: &Table) -> String {
    let names: Vec<String> =
        (0..table.width()).filter(|&column| table.is_own(column)).map(|column| table.name(column)).collect();
    if table.has_header() {
        format!("the header has {}", names.join(", "))
    } else {
        format!("there is no header above the {} columns", table.width())
    }
}
