//! A table of parts, one row for each part type or relay, as the subsystems of a study.

use std::collections::HashMap;

use toml_edit::{Array, InlineTable, Table as TomlTable, value};

use crate::engine::standby::problem::{MAX_PARTS, MAX_RESOURCES, MAX_SUBSYSTEMS};
use crate::error::{Error, Result};
use crate::numeric::range::Range;
use crate::study::kind::PartsList;
use crate::text::decode::Limit;
use crate::text::figures::count;
use crate::text::heading::Heading;
use crate::text::names::{folded, same_name};
use crate::text::numerals::{DecimalMark, bare, is_number};
use crate::text::table::{Row, Table, is_total_word, skipped};
use crate::text::{printable, quoted, units};

pub const FILE_LIMIT: Limit = Limit(8);
const SUBSYSTEM: &[&str] = &["subsystem", "sub system", "subsystem name", "stage", "하부시스템"];
const PART: &[&str] = &["choice", "part", "part type", "type", "part name", "option", "부품"];
const RELIABILITY: &[&str] = &["reliability", "신뢰도"];
const RATE: &[&str] = &["rate", "failure rate", "고장률"];
/// Columns of numbers that are no resource.
const IGNORED: &[&str] = &["", "id", "no", "row", "index", "note", "notes", "comment", "comments"];

fn is(names: &'static [&'static str]) -> impl Fn(&Heading) -> bool {
    |heading| names.contains(&heading.name.as_str())
}

/// Where each thing stands in the table.
struct Columns {
    subsystem: usize,
    part: Option<usize>,
    reliability: Option<usize>,
    rate: Option<usize>,
    resources: Vec<usize>,
}

impl Columns {
    /// A row of totals is labelled so, and names no part of a subsystem.
    fn is_total(&self, row: &Row) -> bool {
        let names =
            [Some(self.subsystem), self.part].map(|column| column.map_or("", |column| row.cell(column)));
        let is_bare = || self.reliability.iter().chain(&self.rate).all(|&column| row.cell(column).is_empty());
        row.cells().any(is_total_word)
            && (names.iter().all(|name| name.is_empty() || is_total_word(name))
                && !(names == [""; 2] && self.part.is_none() && !is_bare())
                || is_bare())
    }

    fn find(table: &mut Table) -> Result<Self> {
        let header_line = table.header_line;
        let at_header = |cause: &str| Error::at_line(header_line, cause);
        let subsystem = table
            .column("subsystem", is(SUBSYSTEM))?
            .ok_or_else(|| at_header("there is no subsystem column"))?;
        let (part, reliability, rate) = (
            table.column("part", is(PART))?,
            table.column("reliability", is(RELIABILITY))?,
            table.column("rate", is(RATE))?,
        );
        if reliability.or(rate).is_none() {
            return Err(at_header("there is no reliability or rate column"));
        }
        table.expect(
            reliability.into_iter().chain(rate).collect(),
            &[subsystem].into_iter().chain(part).collect::<Vec<_>>(),
        )?;
        // A resource is any other column in which most filled cells are numbers.
        let mut votes = vec![0i64; table.headings.len()];
        table.for_each_row(|row| {
            votes
                .iter_mut()
                .enumerate()
                .filter(|(column, _)| !row.cell(*column).is_empty())
                .for_each(|(column, vote)| *vote += if is_number(row.cell(column)) { 1 } else { -1 });
            Ok(())
        })?;
        let is_resource = |&column: &usize| {
            votes[column] > 0
                && ![Some(subsystem), part, reliability, rate].contains(&Some(column))
                && !is(IGNORED)(&table.headings[column])
        };
        let resources: Vec<usize> = (0..votes.len()).filter(is_resource).collect();
        if resources.len() > MAX_RESOURCES {
            return Err(at_header(&format!(
                "there are more resource columns than the limit of {MAX_RESOURCES}"
            )));
        }
        resources.iter().try_for_each(|&column| {
            table
                .column(&table.headings[column].name, |other| other.name == table.headings[column].name)
                .map(drop)
        })?;
        Ok(Self { subsystem, part, reliability, rate, resources })
    }
}

fn read_part(table: &Table, columns: &Columns, mark: DecimalMark, row: &Row) -> Result<InlineTable> {
    let number = |column: usize, scale: f64, range: Range| {
        let (cell, name) = (row.cell(column), &table.headings[column].written);
        let amount = mark
            .read(bare(cell))
            .ok_or_else(|| Error::at_line(row.line, format!("{name} {} is not a number", quoted(cell))))?
            / scale;
        if range.contains(amount) {
            Ok(amount)
        } else {
            Err(Error::at_line(
                row.line,
                format!("{name} {} is out of range; it must be {range}", quoted(cell)),
            ))
        }
    };
    let filled = |column: Option<usize>| column.filter(|&column| !row.cell(column).is_empty());
    let mut part = InlineTable::new();
    match (filled(columns.reliability), filled(columns.rate)) {
        (Some(column), None) => {
            // A workbook holds 90% as 0.9, whatever the heading says.
            let is_in_percent = table.headings[column].unit.as_deref() == Some("%")
                || table.headings[column].written.ends_with('%');
            let is_percent = row.cell(column).ends_with(['%', '％'])
                || (is_in_percent && mark.read(row.cell(column)).is_none_or(|value| value > 1.0));
            part.insert(
                "reliability",
                number(column, if is_percent { 100.0 } else { 1.0 }, Range::NONZERO_PROBABILITY)?.into(),
            );
        }
        (None, Some(column)) => {
            let unknown = |unit: &str| {
                Error::at_line(
                    table.header_line,
                    format!("{} is not a unit of rate; use /h, /y, fpmh or FIT", quoted(unit)),
                )
            };
            let hours = table.headings[column]
                .unit
                .as_deref()
                .map_or(Ok(1.0), |unit| units::hours_per(unit).ok_or_else(|| unknown(unit)))?;
            part.insert("rate", number(column, hours, Range::POSITIVE)?.into());
        }
        _ => return Err(Error::at_line(row.line, "a part needs either a reliability or a rate")),
    }
    let used = columns.resources.iter().filter(|&&column| !row.cell(column).is_empty());
    let uses = used.map(|&column| {
        Ok((table.headings[column].written.to_lowercase(), number(column, 1.0, Range::NON_NEGATIVE)?))
    });
    part.insert("uses", uses.collect::<Result<InlineTable>>()?.into());
    Ok(part)
}

/// A subsystem as far as the rows have given it.
struct Listed {
    name: String,
    parts: Array,
    relay: Option<InlineTable>,
}

/// The `[[subsystem]]` tables for a table of parts. An empty subsystem cell continues the one above.
pub fn parse(text: &str, decimal: Option<DecimalMark>) -> Result<PartsList> {
    let is_delimited = Table::find(text, "", is(SUBSYSTEM)).is_ok_and(|table| table.is_delimited());
    let aligned = (!is_delimited).then(|| crate::text::aligned::with_tabs(text, is(SUBSYSTEM))).flatten();
    let mut table = Table::find(aligned.as_deref().unwrap_or(text), "a subsystem column", is(SUBSYSTEM))?;
    let columns = Columns::find(&mut table)?;
    let numeric: Vec<usize> = columns
        .reliability
        .into_iter()
        .chain(columns.rate)
        .chain(columns.resources.iter().copied())
        .collect();
    let mark = table.decimal_mark(&numeric, decimal)?;
    let (mut subsystems, mut places, mut current) = (Vec::new(), HashMap::new(), None);
    let mut totals = Vec::new();
    let mut notes = table.for_each_row(|row| {
        if columns.is_total(row) {
            totals.push(row.line);
            return Ok(());
        }
        let (name, refuse) =
            (printable(row.cell(columns.subsystem)), |cause: String| Err(Error::at_line(row.line, cause)));
        if !name.is_empty() {
            current = Some(*places.entry(folded(&name)).or_insert(subsystems.len()));
        }
        if current == Some(subsystems.len()) {
            subsystems.push(Listed { name, parts: Array::new(), relay: None });
        }
        let Some(Listed { parts, relay, .. }) = current.map(|place| &mut subsystems[place]) else {
            return refuse("the subsystem is empty".to_owned());
        };
        let (mut part, label) = (
            read_part(&table, &columns, mark, row)?,
            printable(columns.part.map_or("", |column| row.cell(column))),
        );
        if same_name(&label, "relay") {
            if part.contains_key("rate") || relay.replace(part).is_some() {
                return refuse("a subsystem has one relay, given by its reliability".to_owned());
            }
        } else {
            if !label.is_empty() && label.parse::<usize>().is_err() {
                part.insert("name", label.into());
            }
            parts.push(part);
        }
        if parts.len() > MAX_PARTS || places.len() > MAX_SUBSYSTEMS {
            return refuse(format!(
                "this is past the limit of {} subsystems with {MAX_PARTS} part types each",
                count(MAX_SUBSYSTEMS)
            ));
        }
        Ok(())
    })?;
    if subsystems.is_empty() {
        return Err(Error::at_line(table.header_line, "there are no parts below the header"));
    }
    let subsystem = |Listed { name, parts, relay }| {
        TomlTable::from_iter(
            [("name", value(name)), ("parts", value(parts))]
                .into_iter()
                .chain(relay.map(|relay| ("relay", value(relay)))),
        )
    };
    notes.extend(skipped(&totals, "a row of totals"));
    Ok(PartsList { items: subsystems.into_iter().map(subsystem).collect(), notes })
}

pub fn is_in(text: &str) -> bool {
    Table::find(text, "", is(SUBSYSTEM)).and_then(|mut table| Columns::find(&mut table)).is_ok()
}
