//! Which column serves as what.

use super::hints::Hints;
use super::role::{self, Role};
use crate::error::{Error, Result};
use crate::text::dates::Written;
use crate::text::heading::Heading;
use crate::text::numerals::is_number;
use crate::text::table::Table;
use crate::text::{Words, quoted};

/// The rows that show what a column holds.
const SAMPLE: usize = 200;

#[derive(Debug, Clone, Default)]
pub struct Columns {
    pub roles: Vec<(Role, usize)>,
    /// Whether each column holds dates.
    pub has_dates: Vec<bool>,
    /// The roles that the user has settled.
    stated: Vec<Role>,
}

/// Whether a heading is the one that the user has named.
pub fn is_named(heading: &Heading, name: &str) -> bool {
    let wanted = Heading::new(name);
    (if wanted.name.is_empty() { heading.written == wanted.written } else { heading.name == wanted.name })
        && (wanted.unit.is_none() || wanted.unit == heading.unit)
}

impl Columns {
    pub fn of(&self, role: Role) -> Option<usize> {
        self.roles.iter().find(|(own, _)| *own == role).map(|(_, column)| *column)
    }

    pub fn has(&self, role: Role) -> bool {
        self.of(role).is_some()
    }

    pub fn is_stated(&self, role: Role) -> bool {
        self.stated.contains(&role)
    }

    pub fn role(&self, column: usize) -> Option<Role> {
        self.roles.iter().find(|(_, own)| *own == column).map(|(role, _)| *role)
    }

    /// The columns that hold an age or a date.
    pub fn ages(&self) -> Vec<usize> {
        let lists = [Role::Failed, Role::Suspended].into_iter().filter(|_| self.are_lists());
        [Role::Time, Role::LastGood, Role::FoundFailed, Role::Removed, Role::Installed, Role::Entry]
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
    fn candidates(&self, table: &Table, role: Role, fits: impl Fn(usize) -> bool) -> Vec<usize> {
        let is_open = !self.has(role) && !self.is_stated(role);
        let ranked: Vec<(usize, usize)> = table
            .headings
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
    fn take(
        &mut self,
        table: &Table,
        [role, known_as]: [Role; 2],
        fits: impl Fn(usize) -> bool,
    ) -> Result<()> {
        match self.candidates(table, known_as, fits)[..] {
            _ if self.has(role) || self.is_stated(role) => {}
            [] => {}
            [column] => self.roles.push((role, column)),
            [first, second, ..] => {
                let ([first, second], role) =
                    ([first, second].map(|column| quoted(&table.headings[column].written)), role.word());
                return Err(Error::at_line(
                    table.header_line,
                    format!(
                        "both {first} and {second} could be the {role} column; rename one, or pass --column {role}=HEADING"
                    ),
                ));
            }
        }
        Ok(())
    }

    fn state(&mut self, table: &Table, hints: &Hints) -> Result<()> {
        for (role, name) in &hints.columns {
            self.stated.push(*role);
            let Some(name) = name else { continue };
            let numbered = || {
                name.trim_start_matches('#')
                    .parse::<usize>()
                    .ok()?
                    .checked_sub(1)
                    .filter(|column| *column < table.headings.len())
            };
            let column = table
                .headings
                .iter()
                .position(|heading| !name.starts_with('#') && is_named(heading, name))
                .or_else(numbered)
                .or_else(|| table.headings.iter().position(|heading| is_named(heading, name)))
                .ok_or_else(|| {
                    let all: Vec<String> =
                        table.headings.iter().map(|heading| quoted(&heading.written)).collect();
                    Error::at_line(
                        table.header_line,
                        format!(
                            "there is no column {} for {}; the header has {}",
                            quoted(name),
                            role.word(),
                            all.join(", ")
                        ),
                    )
                })?;
            self.roles.push((*role, column));
        }
        Ok(())
    }

    /// On an error, the roles found so far stay.
    pub fn find(&mut self, table: &Table, hints: &Hints) -> Result<()> {
        use Role::*;
        let sample = table.first_rows(SAMPLE);
        let filled = |column: usize| {
            sample.iter().map(move |row| row[column].as_str()).filter(|cell| cell.contains(char::is_numeric))
        };
        let mostly = |column: usize, holds: fn(&str) -> bool| {
            2 * filled(column).filter(|cell| holds(cell)).count() > filled(column).count()
        };
        let dates: Vec<bool> = (0..table.headings.len())
            .map(|column| mostly(column, |cell| !is_number(cell) && Written::read(cell).is_some()))
            .collect();
        let (is_date, is_no_date, any) =
            (|column: usize| dates[column], |column: usize| !dates[column], |_| true);
        let is_numeric = |column: usize| mostly(column, is_number);
        self.state(table, hints)?;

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
        if !(is_listed || has_lists || self.has(FoundFailed) || self.has(Installed)) {
            self.take(table, [Time; 2], is_no_date)?;
        }
        if self.has(Time) {
            self.take(table, [LastGood; 2], |column| {
                !dates[column] && LastGood.rank(&table.headings[column]) == Some(0)
            })?;
        } else {
            self.take(table, [Installed; 2], any)?;
            self.take(table, [Installed, LastGood], |column| {
                dates[column] && role::is_among(role::STARTS, &table.headings[column].name)
            })?;
            if self.has(Installed) {
                self.take(table, [Removed; 2], any)?;
                self.take(table, [Removed, FoundFailed], |column| {
                    dates[column] && FoundFailed.rank(&table.headings[column]) == Some(1)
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
        let has_pair = [Failed, Suspended]
            .iter()
            .all(|&role| self.has(role) || !self.candidates(table, role, is_numeric).is_empty());
        let has_status = self.has(Status) || table.headings.iter().any(|heading| heading.name == "status");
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
                table.headings[column].name.starts_with("weight")
                    && (table.headings[column].unit.is_some()
                        || filled(column).any(|cell| {
                            cell.trim_end_matches('0').trim_end_matches(['.', ',']).contains(['.', ','])
                        }))
            };
            self.take(table, [Count; 2], |column| !is_mass(column))?;
        }
        self.take(table, [Mode; 2], any)?;
        self.has_dates = (0..dates.len())
            .map(|column| dates[column] || matches!(self.role(column), Some(Installed | Removed)))
            .collect();
        self.check(table)
    }

    fn check(&self, table: &Table) -> Result<()> {
        use Role::*;
        let dated = self.ages().into_iter().find(|&column| self.has_dates[column]);
        let cause = match dated {
            Some(column) if !self.has(Installed) => format!(
                "{} holds dates, which need the date of installation; name it with --column installed=HEADING",
                quoted(&table.headings[column].written)
            ),
            _ if self.has(Installed) && ![Removed, FoundFailed, Time].iter().any(|&role| self.has(role)) => {
                "there is a date of installation but none of removal; name it with --column removed=HEADING"
                    .to_owned()
            }
            _ if ![Time, FoundFailed, Removed, Failed].iter().any(|&role| self.has(role)) => {
                "no column gives the ages; name one with --column time=HEADING".to_owned()
            }
            _ if [Tested, Passed, Suspended].iter().any(|&role| self.has(role)) && !self.has(Failed) => {
                "no column says how many failed; name one with --column failed=HEADING".to_owned()
            }
            _ if self.are_lists() && (self.has(Tested) || self.has(Passed)) => {
                "no column gives the age at the test; name one with --column time=HEADING".to_owned()
            }
            _ => return Ok(()),
        };
        Err(Error::at_line(table.header_line, cause))
    }
}
