//! A first look at all rows, which settles how each is to be read.

use super::age_units::AgeUnits;
use super::ages::Cells;
use super::columns::Columns;
use super::hints::Hints;
use super::outcome::Outcome;
use super::role::{self, Role};
use super::rows::Reader;
use super::status::Legend;
use super::unknown::Unknown;
use super::unused::{Unused, is_second_status, needs_status};
use super::vocabulary::Vocabulary;
use crate::error::{Error, Result};
use crate::text::date_order::OrderEvidence;
use crate::text::dates::{self, DateOrder, Written};
use crate::text::is_among;
use crate::text::numerals::MarkEvidence;
use crate::text::table::{Row, Table};
use crate::text::{Words, quoted};

#[derive(Default)]
struct Findings {
    marks: MarkEvidence,
    dates: OrderEvidence,
    /// By column.
    vocabularies: Vec<Vocabulary>,
    has_intervals: bool,
}

impl Findings {
    fn and(mut self, later: Self) -> Self {
        self.vocabularies.iter_mut().zip(&later.vocabularies).for_each(|(own, later)| own.extend(later));
        Self {
            marks: self.marks.and(later.marks),
            dates: self.dates.and(later.dates),
            vocabularies: self.vocabularies,
            has_intervals: self.has_intervals || later.has_intervals,
        }
    }
}

fn look(table: &Table, columns: &Columns) -> Result<Findings> {
    let (dated, plain): (Vec<usize>, Vec<usize>) =
        columns.ages().into_iter().partition(|&column| columns.has_dates[column]);
    let numeric = if table.has_only_points() {
        Vec::new()
    } else {
        [
            plain,
            columns.tallies(),
            [Role::Cost, Role::Downtime].iter().flat_map(|&role| columns.each(role)).collect(),
        ]
        .concat()
    };
    let is_worded = |&column: &usize| {
        columns.of(Role::Status) == Some(column)
            || is_second_status(table, columns, column)
            || (needs_status(columns) && matches!(columns.role(column), None | Some(Role::Mode)))
    };
    let worded: Vec<usize> = (0..table.width()).filter(is_worded).collect();
    let installed = columns.of(Role::Installed).filter(|column| dated.contains(column));
    let ends = columns.of(Role::LastGood).zip(columns.of(Role::FoundFailed)).filter(|_| !worded.is_empty());
    let start =
        || Findings { vocabularies: vec![Vocabulary::default(); table.width()], ..Findings::default() };
    let look = |found: &mut Findings, row: &Row| {
        numeric.iter().for_each(|&column| found.marks.add(row.line, row.cell(column)));
        worded.iter().for_each(|&column| found.vocabularies[column].add(row.line, row.cell(column)));
        let first = installed.map_or([None; 3], |column| found.dates.add(row.line, row.cell(column)));
        for &column in dated.iter().filter(|&&column| Some(column) != installed) {
            let readings = found.dates.add(row.line, row.cell(column));
            if ![Role::Entry, Role::WatchedFrom].iter().any(|&role| columns.of(role) == Some(column)) {
                found.dates.add_span(first, readings);
            }
        }
        found.has_intervals |= ends.is_some_and(|(from, to)| row.cell(from) != row.cell(to));
    };
    if numeric.is_empty() && worded.is_empty() && dated.is_empty() {
        return Ok(start());
    }
    Ok(table.survey(start, look)?.into_iter().fold(start(), Findings::and))
}

/// Each column's order of day, month and year. One without a format in its heading has that of the others.
fn orders(
    table: &Table,
    columns: &Columns,
    evidence: OrderEvidence,
    hints: &Hints,
) -> Result<Vec<DateOrder>> {
    let format = |column: usize| table.headings()[column].unit.as_deref().and_then(DateOrder::in_format);
    let headed = columns.ages().into_iter().find_map(|column| Some((column, format(column)?)));
    if let Some((stated, (column, own))) = hints.dates.zip(headed).filter(|(stated, (_, own))| stated != own)
    {
        let heading = quoted(&table.headings()[column].whole());
        return Err(table.at_header(format!(
            "--dates says {}, but {heading} says {}",
            stated.word(),
            own.word()
        )));
    }
    let common = hints.dates.or(headed.map(|(_, order)| order)).map_or_else(|| evidence.conclude(), Ok)?;
    Ok((0..table.width()).map(|column| format(column).unwrap_or(common)).collect())
}

/// The hours of a date that a flag gives.
pub fn flagged_date(flag: &str, date: Option<Written>, hints: &Hints) -> Result<Option<f64>> {
    let unclear = || {
        Error::input(format!("{flag} is no day of the calendar, or could be two; write it like 2025-06-30"))
    };
    date.map(|date| {
        date.unambiguous().or(hints.dates.and_then(|order| date.hours(order))).ok_or_else(unclear)
    })
    .transpose()
}

fn check_start(table: &Table, columns: &Columns, legend: &Legend) -> Result<()> {
    let is_vague = |&column: &usize| {
        !columns.is_stated(Role::LastGood) && is_among(role::STARTS, &table.headings()[column].name)
    };
    match columns.of(Role::LastGood).filter(is_vague) {
        Some(column) if !legend.has(Outcome::FoundFailed) && !legend.has(Outcome::Between) => {
            let start = table.flag(column);
            let end = columns.of(Role::FoundFailed).map_or("HEADING".to_owned(), |end| table.flag(end));
            Err(table.at_header(format!(
                "beside a status, {} may be when a unit came under observation or when it was last good; pass \
                 --column entry={start} --column time={end}, or --column last_good={start}",
                table.name(column)
            )))
        }
        _ => Ok(()),
    }
}

pub fn survey<'a>(table: &'a Table<'a>, columns: &'a Columns, hints: &Hints) -> Result<Reader<'a>> {
    let Findings { marks, dates, vocabularies, has_intervals } = look(table, columns)?;
    let mark = table.decimal_mark(marks, &hints.dialect)?;
    let orders = orders(table, columns, dates, hints)?;
    let units = AgeUnits::new(table, columns, hints)?;
    let legend = columns
        .of(Role::Status)
        .map(|column| Legend::new(table, columns, column, vocabularies[column].clone(), hints))
        .transpose()?;
    legend.iter().try_for_each(|legend| check_start(table, columns, legend))?;
    let unused = Unused { table, columns, vocabularies: &vocabularies, units: &units, mark };
    let unknown = Unknown { table, columns };
    let warnings = if hints.ignores_others {
        unused.check_time()?;
        Vec::new()
    } else {
        unknown.check_readings()?;
        unused.check(legend.as_ref())?;
        unknown.check(legend.as_ref())?
    };
    let objections = unused.objections();
    if legend.is_none() && (!hints.failed.is_empty() || !hints.renewed.is_empty() || !hints.means.is_empty())
    {
        return Err(table.at_header(
            "--failed, --renewed and --means need a column of statuses; name it with --column status=HEADING",
        ));
    }
    let as_of = flagged_date("--as-of", hints.as_of, hints)?;
    let cells = Cells { table, columns, units, mark, orders, as_of, future: dates::future() };
    Ok(Reader { cells, legend, objections, has_intervals, warnings })
}
