//! A whole table of records.

use std::path::Path;

use super::columns::Columns;
use super::description::{Description, Span};
use super::hints::Hints;
use super::histories::Histories;
use super::labels::{Labels, Spellings};
use super::opening;
use super::orders::{MAX_ROWS, Orders};
use super::role::Role;
use super::rows::Reader;
use super::survey::survey;
use super::unknown::Unknown;
use super::unused::needs_status;
use crate::error::{Error, Result};
use crate::life::observation::Observation;
use crate::text::Words;
use crate::text::figures::count;
use crate::text::printable;
use crate::text::table::{Row, Rules, Table};
use crate::text::table_file::TableFile;

/// The lines of a title, a header and a footer, which are no rows.
const MARGIN: usize = 100;

#[derive(Debug, Default)]
pub struct Records {
    /// The lives, unless the table is a history.
    pub rows: Vec<Observation>,
    pub groups: Labels,
    pub modes: Labels,
    /// Of ages that are no times, and so were not converted.
    pub unit: Option<String>,
    /// Where the rows are repairs of assets. The lives are then their gaps.
    pub histories: Option<Histories>,
    pub description: Description,
    pub notes: Vec<String>,
    pub source: String,
}

/// What one piece of the table has met.
#[derive(Default)]
struct Met {
    groups: Spellings,
    modes: Spellings,
}

struct Found {
    observations: [Option<Observation>; 2],
    group: Option<u32>,
    mode: Option<u32>,
    installed: Option<f64>,
}

/// A path as a command line takes it.
fn in_shell(path: &Path) -> String {
    let name = printable(&path.to_string_lossy());
    let is_plain = name.chars().all(|c| c.is_alphanumeric() || "._-/".contains(c));
    if is_plain { name } else { format!("'{}'", name.replace('\'', "'\\''")) }
}

/// Refuses the flags that would have no effect on this table.
fn check_flags(columns: &Columns, hints: &Hints) -> Result<()> {
    let is_dated = columns.has(Role::Date);
    let flags = [
        (
            "--since",
            hints.since.is_some() && !is_dated,
            "work orders that have a date; name it with --column date=HEADING",
        ),
        (
            "--times",
            hints.times.is_some() && (is_dated || !columns.is_history()),
            "several times for each asset; name it with --column asset=HEADING",
        ),
        (
            "--first",
            hints.first.is_some() && !columns.is_history(),
            "work orders that have a date; name it with --column date=HEADING",
        ),
        (
            "--renewed",
            !hints.renewed.is_empty() && !columns.is_history(),
            "a repair history; name its asset with --column asset=HEADING",
        ),
        (
            "--asset",
            hints.asset.is_some() && !columns.is_history(),
            "a repair history; name its asset with --column asset=HEADING",
        ),
    ];
    let of_histories = [
        Role::WatchedFrom,
        Role::WatchedTo,
        Role::Class,
        Role::Location,
        Role::Finished,
        Role::Cost,
        Role::Downtime,
    ];
    let of_lives =
        [Role::LastGood, Role::FoundFailed, Role::Entry, Role::Removed, Role::Tested, Role::RightTruncation];
    let (others, kind) = if columns.is_history() {
        (&of_lives[..], "a table of lives")
    } else {
        (&of_histories[..], "a repair history")
    };
    if let Some(role) = others.iter().find(|&&role| columns.has(role)) {
        return Err(Error::input(format!(
            "--column {}= goes with {kind}, and this table is not read as one",
            role.word()
        )));
    }
    let idle = flags.into_iter().find(|(_, is_idle, _)| *is_idle);
    idle.map_or(Ok(()), |(flag, _, needs)| Err(Error::input(format!("{flag} goes with {needs}"))))
}

impl Records {
    pub fn read(path: &Path, hints: &Hints) -> Result<Self> {
        let TableFile { text, source, sheet, notes } = opening::open(path, hints)?;
        let mut records =
            Self::of_text(&text, hints, &in_shell(path)).map_err(|error| error.in_source(&source))?;
        records.notes.splice(0..0, notes);
        records.description.sheet = sheet;
        Ok(Self { source, ..records })
    }

    #[cfg(test)]
    pub fn parse(text: &str, hints: &Hints) -> Result<Self> {
        Self::of_text(text, hints, "FILE")
    }

    fn of_orders(reader: &Reader, hints: &Hints, file: &str) -> Result<Self> {
        let columns = reader.cells.columns;
        let mut orders = Orders::read(reader, hints, file)?;
        if orders.all.is_empty() {
            return Err(reader.cells.table.at_header("there are no orders below the header"));
        }
        let description = Description::new(
            reader,
            orders.all.len() + orders.cancelled,
            std::mem::take(&mut orders.left_out),
            None,
        );
        let histories = Histories::of(orders, columns, hints)?;
        let unit = reader.cells.units.measure.of_use().map(str::to_owned);
        Ok(Self { unit, description, histories: Some(histories), ..Self::default() })
    }

    fn of_text(text: &str, hints: &Hints, file: &str) -> Result<Self> {
        let too_many = || {
            Error::input(format!(
                "more than the limit of {} rows; group equal rows with a count",
                count(MAX_ROWS)
            ))
        };
        if memchr::memchr_iter(b'\n', text.as_bytes()).count() > MAX_ROWS + MARGIN {
            return Err(too_many());
        }
        let table = opening::table(text, hints)?;
        let mut columns = Columns::default();
        let read = columns.find(&table, hints).and_then(|()| Self::of_table(&table, &columns, hints, file));
        let unknown = Unknown { table: &table, columns: &columns };
        let records = read
            .map_err(|error| table.blaming(error, unknown.all().filter(|_| !hints.ignores_others), "ROLE"))?;
        if records.description.rows > MAX_ROWS { Err(too_many()) } else { Ok(records) }
    }

    fn of_table(table: &Table, columns: &Columns, hints: &Hints, file: &str) -> Result<Self> {
        check_flags(columns, hints)?;
        let reader = survey(table, columns, hints)?;
        let mut records = if columns.is_history() {
            Self::of_orders(&reader, hints, file)
        } else {
            Self::of_rows(&reader, hints)
        }?;
        if records.histories.is_none() && records.rows.iter().all(|one| one.end() == 0.0) {
            return Err(table.at_header("there are no records with an age above 0 below the header"));
        }
        if needs_status(columns) && columns.has(Role::Removed) {
            records.notes.push("There is no status column, so every removal counts as a failure.".to_owned());
        } else if needs_status(columns)
            && (columns.is_history() || records.rows.iter().all(Observation::has_failed))
        {
            records.notes.push("There is no status column, so every row counts as a failure.".to_owned());
        }
        if hints.as_of.is_some() && !columns.is_dated() && !columns.has(Role::Date) {
            records.notes.push("--as-of has no effect, since the ages do not come from dates.".to_owned());
        }
        records.notes.extend(reader.warnings.iter().cloned());
        records.notes.extend(records.description.left_out.warnings());
        Ok(records)
    }

    fn of_rows(reader: &Reader, hints: &Hints) -> Result<Self> {
        let cells = &reader.cells;
        let columns = cells.columns;
        let status = reader.legend.as_ref().zip(columns.of(Role::Status));
        let rules = Rules {
            used: columns.all().into_iter().map(|(_, column)| column).collect(),
            values: [columns.ages(), columns.tallies()].concat(),
            summed: columns.plain_ages().first().copied(),
            mark: cells.mark,
            is_data: &|row| status.is_some_and(|(legend, column)| legend.vouches_for(row.cell(column))),
            skip_bad: hints.dialect.skip_bad,
        };
        let installed = columns.of(Role::Installed).filter(|_| columns.is_dated());
        let groups: Vec<usize> = columns.each(Role::Group).collect();
        let read = |met: &mut Met, row: &Row| {
            Ok(Found {
                observations: reader.observations(row)?,
                group: match groups[..] {
                    [] => None,
                    [column] => Some(met.groups.place(row.cell(column))),
                    _ => Some(met.groups.place(
                        &groups.iter().map(|&column| row.cell(column)).collect::<Vec<_>>().join(" / "),
                    )),
                },
                mode: columns.of(Role::Mode).map(|column| met.modes.place(row.cell(column))),
                installed: installed.and_then(|column| cells.date(row, column).ok()),
            })
        };
        let mut records = Self { unit: cells.units.measure.of_use().map(str::to_owned), ..Self::default() };
        let mut rows = 0;
        let mut dates = None;
        let left_out = cells.table.read(&rules, read, |met, found| {
            rows += 1;
            for one in found.observations.into_iter().flatten() {
                records.rows.push(one);
                found.group.into_iter().for_each(|place| records.groups.push(&mut met.groups, place));
                found.mode.into_iter().for_each(|place| records.modes.push(&mut met.modes, place));
                found
                    .installed
                    .into_iter()
                    .for_each(|start| Span::widen(&mut dates, start, start + one.end()));
            }
        })?;
        Ok(Self { description: Description::new(reader, rows, left_out, dates), ..records })
    }
}
