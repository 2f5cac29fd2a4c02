//! A whole table of records: its layout, its rows, and what was assumed on the way.

use std::borrow::Cow;
use std::path::Path;

use rustc_hash::FxHashMap;

use super::ages::{Cells, Measure};
use super::columns::{Columns, is_named};
use super::hints::Hints;
use super::role::{self, Role};
use super::rows::Reader;
use super::status::{self, Legend, Vocabulary};
use super::totals::TotalRows;
use crate::error::{Error, Result};
use crate::life::observation::Observation;
use crate::text::dates::{DateOrder, OrderEvidence};
use crate::text::figures::count;
use crate::text::heading::Heading;
use crate::text::numerals::{DecimalMark, is_number};
use crate::text::table::{self, Table, skipped};
use crate::text::table_file::TableFile;
use crate::text::{Words, aligned, folded, printable, quoted, units};

const MAX_ROWS: usize = 5_000_000;
/// The bad rows that an error spells out.
const LISTED: usize = 10;
const WANTED: &str = "a \"time\" column, or another that --column names,";

/// A name for each observation, as of its group or its mode.
#[derive(Debug, Default)]
pub struct Labels {
    pub names: Vec<String>,
    /// Places in `names`.
    pub of_rows: Vec<u32>,
    spellings: FxHashMap<String, u32>,
    places: FxHashMap<String, u32>,
}

impl Labels {
    fn push(&mut self, cell: &str) {
        let place = self.spellings.get(cell).copied().unwrap_or_else(|| {
            let place = *self.places.entry(folded(cell)).or_insert(self.names.len() as u32);
            self.names.extend(
                (place as usize == self.names.len())
                    .then(|| if cell.is_empty() { "unknown".to_owned() } else { printable(cell) }),
            );
            self.spellings.insert(cell.to_owned(), place);
            place
        });
        self.of_rows.push(place);
    }
}

#[derive(Debug, Default)]
pub struct Records {
    pub rows: Vec<Observation>,
    pub groups: Labels,
    pub modes: Labels,
    /// Each role with its column's heading.
    pub columns: Vec<(Role, String)>,
    /// The statuses that counted as a failure.
    pub failures: Vec<String>,
    /// Of ages that are no times, and so were not converted.
    pub unit: Option<String>,
    pub notes: Vec<String>,
    pub source: String,
}

/// The top of a table, for the user to assign its columns.
#[derive(Debug, Clone, Default)]
pub struct Preview {
    pub headings: Vec<String>,
    pub roles: Vec<Option<Role>>,
    pub rows: Vec<Vec<String>>,
}

fn is_key(heading: &Heading, hints: &Hints) -> bool {
    [Role::Time, Role::LastGood, Role::FoundFailed, Role::Installed, Role::Failed]
        .iter()
        .any(|role| role.rank(heading).is_some())
        || hints.columns.iter().any(|(_, name)| {
            name.as_ref().is_some_and(|name| !name.starts_with('#') && is_named(heading, name))
        })
}

/// The text as a delimited table with a header, and whether that header has been put before it.
fn delimited<'a>(text: &'a str, hints: &Hints, is_key: &dyn Fn(&Heading) -> bool) -> (Cow<'a, str>, bool) {
    // 110,1 may be an age with its status, so a comma is taken as a mark only on the user's word.
    let is_age = |line: &str| {
        is_number(line.trim().trim_end_matches('+'))
            && (!line.contains(',') || hints.dialect.decimal.is_some())
    };
    if text.lines().find(|line| !line.trim().is_empty()).is_some_and(is_age)
        && Table::find(text, "", |heading| !is_number(&heading.written) && is_key(heading)).is_err()
    {
        return (format!("time\n{text}").into(), true);
    }
    let is_delimited = Table::find(text, "", is_key).is_ok_and(|table| table.is_delimited());
    (
        (!is_delimited).then(|| aligned::with_tabs(text, is_key)).flatten().map_or(text.into(), Cow::Owned),
        false,
    )
}

fn with_table<T>(
    text: &str,
    hints: &Hints,
    is_key: &dyn Fn(&Heading) -> bool,
    work: impl FnOnce(Table) -> Result<T>,
) -> Result<T> {
    let (text, is_bare) = delimited(text, hints, is_key);
    // Columns that are named by number need no heading that is known.
    let is_numbered =
        hints.columns.iter().any(|(_, name)| name.as_ref().is_some_and(|name| name.starts_with('#')));
    let mut table = Table::find(&text, WANTED, is_key)
        .or_else(|error| if is_numbered { Table::find(&text, WANTED, |_| true) } else { Err(error) })?;
    table.header_line -= usize::from(is_bare);
    work(table)
}

fn open(path: &Path, hints: &Hints) -> Result<TableFile> {
    let holds = |text: &str| {
        with_table(text, hints, &|heading| is_key(heading, hints), |table| {
            let mut columns = Columns::default();
            _ = columns.find(&table, hints);
            Ok(table
                .first_rows(20)
                .iter()
                .any(|row| columns.ages().iter().any(|&column| row[column].contains(char::is_numeric))))
        })
    };
    TableFile::read(path, table::FILE_LIMIT, &hints.dialect, |text| holds(text).unwrap_or(false))
}

impl Preview {
    pub fn read(path: &Path, hints: &Hints) -> Result<Self> {
        let file = open(path, hints)?;
        let show = |table: Table| {
            let mut columns = Columns::default();
            // A layout that is incomplete is what the user has come to mend.
            _ = columns.find(&table, hints);
            let heading = |one: &Heading| {
                one.unit
                    .as_ref()
                    .map_or(one.written.clone(), |unit| format!("{} ({})", one.written, printable(unit)))
            };
            Ok(Self {
                headings: table.headings.iter().map(heading).collect(),
                roles: (0..table.headings.len()).map(|column| columns.role(column)).collect(),
                rows: table
                    .first_rows(50)
                    .iter()
                    .map(|row| row.iter().map(|cell| printable(cell)).collect())
                    .collect(),
            })
        };
        with_table(&file.text, hints, &|heading| is_key(heading, hints), show)
            .or_else(|_| with_table(&file.text, hints, &|_| true, show))
    }
}

/// What a first pass over all rows learns.
fn survey<'a>(table: &'a Table<'a>, columns: &'a Columns, hints: &Hints) -> Result<Reader<'a>> {
    let (dated, plain): (Vec<usize>, Vec<usize>) =
        columns.ages().into_iter().partition(|&column| columns.has_dates[column]);
    let tallies = [Role::Count, Role::Tested, Role::Failed, Role::Suspended, Role::Passed]
        .into_iter()
        .filter_map(|role| columns.of(role));
    let numeric: Vec<usize> = plain.into_iter().chain(tallies).collect();
    let needs_status = ![Role::Status, Role::Failed, Role::FoundFailed].iter().any(|&role| columns.has(role))
        && !columns.is_stated(Role::Status);
    let worded: Vec<usize> = (0..table.headings.len())
        .filter(|&column| {
            columns.of(Role::Status) == Some(column)
                || (needs_status && matches!(columns.role(column), None | Some(Role::Mode)))
        })
        .collect();
    let (mut vocabularies, mut evidence) =
        (vec![Vocabulary::default(); table.headings.len()], OrderEvidence::default());
    let is_settled =
        table.has_only_points() && worded.is_empty() && dated.is_empty() && hints.dialect.decimal.is_none();
    let mark = if is_settled {
        DecimalMark::Point
    } else {
        table.decimal_mark_and(&numeric, hints.dialect.decimal, |row| {
            if worded.is_empty()
                || !row.cells().any(table::is_total_word)
                || columns.of(Role::Status).is_some()
            {
                worded.iter().for_each(|&column| vocabularies[column].add(row.line, row.cell(column)));
            }
            dated.iter().for_each(|&column| evidence.add(row.line, row.cell(column)));
        })?
    };
    let order = hints
        .dates
        .map_or_else(|| evidence.conclude(), Ok)
        .map_err(|(line, cause)| Error::at_line(line, cause))?;
    if needs_status {
        status::check_none_is_missed(table, columns, &vocabularies)?;
    }
    let legend = columns
        .of(Role::Status)
        .map(|column| Legend::new(table, columns, column, &vocabularies[column], hints))
        .transpose()?;
    let start = columns
        .of(Role::LastGood)
        .filter(|_| !columns.is_stated(Role::LastGood))
        .map(|column| &table.headings[column])
        .filter(|heading| role::is_among(role::STARTS, &heading.name));
    if let Some(start) = start.filter(|_| legend.as_ref().is_some_and(|legend| !legend.has_intervals())) {
        let name = quoted(&start.written);
        return Err(Error::at_line(
            table.header_line,
            format!(
                "beside a status, {name} may be when a unit came under observation or when it was last good; pass --column entry={name} --column time=HEADING, or --column last_good={name}"
            ),
        ));
    }
    let unclear =
        || Error::input("--as-of is no day of the calendar, or could be two; write it like 2025-06-30");
    let as_of = hints
        .as_of
        .map(|date| {
            date.unambiguous()
                .or(hints.dates.and_then(|order: DateOrder| date.hours(order)))
                .ok_or_else(unclear)
        })
        .transpose()?;

    Ok(Reader {
        cells: Cells { table, columns, measure: Measure::new(table, columns, hints)?, mark, order, as_of },
        legend,
    })
}

/// Several bad rows as one error. Rows with the same fault share a line of it.
fn together(faults: &[(usize, String)], total: usize) -> Result<()> {
    let Some(((line, first), rest)) = faults.split_first() else { return Ok(()) };
    let lines: String = rest.iter().map(|(line, fault)| format!("\nline {line}: {fault}")).collect();
    let more =
        if total > faults.len() { format!("\n{} rows are bad in all", count(total)) } else { String::new() };
    Err(Error::at_line(*line, format!("{first}{lines}{more}")))
}

impl Records {
    pub fn read(path: &Path, hints: &Hints) -> Result<Self> {
        let TableFile { text, source, notes } = open(path, hints)?;
        let records = Self::parse(&text, hints).map_err(|error| error.in_source(&source))?;
        Ok(Self { notes: [notes, records.notes.clone()].concat(), source, ..records })
    }

    pub fn parse(text: &str, hints: &Hints) -> Result<Self> {
        if memchr::memchr_iter(b'\n', text.as_bytes()).count() > MAX_ROWS + 100 {
            return Err(Error::input(format!(
                "more than the limit of {} rows; group equal rows with a count",
                count(MAX_ROWS)
            )));
        }
        with_table(text, hints, &|heading| is_key(heading, hints), |mut table| {
            let mut columns = Columns::default();
            columns.find(&table, hints)?;
            table.expect(
                columns.ages().into_iter().filter(|&column| !columns.has_dates[column]).collect(),
                columns.of(Role::Status).as_slice(),
            )?;
            let reader = survey(&table, &columns, hints)?;
            let mut records = Self::of_plain_rows(&reader).map_or_else(|| Self::of_rows(&reader), Ok)?;
            if records.rows.iter().all(|one| one.end() == 0.0) {
                return Err(Error::at_line(
                    table.header_line.max(1),
                    "there are no records with an age above 0 below the header",
                ));
            }
            let skipped = std::mem::take(&mut records.notes);
            records.describe(&reader);
            records.notes.extend(skipped);
            Ok(records)
        })
    }

    /// A long table in which every row is a record, and none has a label.
    fn of_plain_rows(reader: &Reader) -> Option<Self> {
        let Cells { table, columns, .. } = reader.cells;
        if columns.has(Role::Group) || columns.has(Role::Mode) {
            return None;
        }
        let read = |row: &table::Row| {
            reader.observations(row).ok().filter(|_| !row.cells().any(table::is_total_word))
        };
        Some(Self { rows: table.read_plain(read)?, ..Self::default() })
    }

    fn of_rows(reader: &Reader) -> Result<Self> {
        let Cells { table, columns, mark, .. } = reader.cells;
        let (mut records, mut totals, mut faults, mut bad) =
            (Self::default(), TotalRows::default(), Vec::<(usize, String)>::new(), 0);
        let first_age = columns.ages().first().copied().unwrap_or(0);
        let others = table.for_each_row(|row| {
            let has_status = || reader.legend.as_ref().map(|_| reader.outcome(row).is_ok());
            let is_dated_record = columns.has_dates[first_age]
                && row.cells().any(table::is_total_word)
                && reader.observations(row).is_ok();
            if !is_dated_record && totals.takes(row, mark.read(row.cell(first_age)), has_status)? {
                return Ok(());
            }
            match reader.observations(row) {
                Ok(found) => {
                    for one in found {
                        records.rows.push(one);
                        columns
                            .of(Role::Group)
                            .into_iter()
                            .for_each(|column| records.groups.push(row.cell(column)));
                        columns
                            .of(Role::Mode)
                            .into_iter()
                            .for_each(|column| records.modes.push(row.cell(column)));
                    }
                }
                Err(fault) => {
                    bad += 1;
                    faults.extend(
                        (faults.len() < LISTED && faults.iter().all(|(_, known)| *known != fault))
                            .then_some((row.line, fault)),
                    );
                }
            }
            Ok(())
        })?;
        together(&faults, bad)?;
        records.notes.extend(others.into_iter().chain(skipped(&totals.lines, "a row of totals")));
        Ok(records)
    }

    fn describe(&mut self, Reader { cells: Cells { table, columns, measure, .. }, legend }: &Reader) {
        let mut roles = columns.roles.clone();
        roles.sort_by_key(|(_, column)| *column);
        self.columns =
            roles.into_iter().map(|(role, column)| (role, table.headings[column].written.clone())).collect();
        self.failures = legend.as_ref().map_or(Vec::new(), Legend::failures);
        match measure.unit.as_deref().map(|unit| (unit, units::hours_in(unit))) {
            None | Some((_, Some(1.0))) => {}
            Some((unit, Some(_))) => {
                self.notes.push(format!("Times were converted from {} to hours.", quoted(unit)))
            }
            Some((unit, None)) => self.unit = Some(printable(unit)),
        }
        let is_unsaid =
            ![Role::Status, Role::Failed, Role::FoundFailed].iter().any(|&role| columns.has(role))
                && !columns.is_stated(Role::Status);
        if is_unsaid && columns.has(Role::Removed) {
            self.notes.push("There is no status column, so every removal counts as a failure.".to_owned());
        } else if is_unsaid && self.rows.iter().all(Observation::has_failed) {
            self.notes.push("There is no status column, so every row counts as a failure.".to_owned());
        }
        let unused = table
            .headings
            .iter()
            .enumerate()
            .filter(|(column, heading)| columns.role(*column).is_none() && !heading.written.is_empty());
        let names: Vec<String> = unused.map(|(_, heading)| quoted(&heading.written)).collect();
        self.notes.extend((!names.is_empty()).then(|| format!("Columns left unused: {}.", names.join(", "))));
    }

    /// Which column served as what.
    pub fn reading(&self) -> String {
        let column = |(role, heading): &(Role, String)| match role {
            Role::Status if !self.failures.is_empty() => {
                format!("{} as status (failed: {})", quoted(heading), self.failures.join(", "))
            }
            _ => format!("{} as {}", quoted(heading), role.word()),
        };
        format!("Read {}.", self.columns.iter().map(column).collect::<Vec<_>>().join(", "))
    }
}
