//! A table of parts, one row for each part type or relay, as the subsystems of a study.

use std::collections::HashMap;

use toml_edit::{Array, InlineTable, Table as TomlTable, value};

use crate::engine::standby::problem::{MAX_PARTS, MAX_RESOURCES, MAX_SUBSYSTEMS};
use crate::error::{Error, Result};
use crate::numeric::range::Range;
use crate::study::items::PartsList;
use crate::study::schema::value_type::Dimension;
use crate::text::decode::{Dialect, Limit};
use crate::text::figures::{count, counted};
use crate::text::heading::Heading;
use crate::text::measure::Measure;
use crate::text::names::{folded, same_name};
use crate::text::numerals::{DecimalMark, MarkEvidence, bare, is_number};
use crate::text::table::{
    ColumnUse, Fault, Known, Row, Rules, Table, TablePreview, is_error, is_placeholder, is_total_word,
};
use crate::text::table_file::Likeness;
use crate::text::unit_phrase::UnitPhrase;
use crate::text::{printable, quoted};

pub const FILE_LIMIT: Limit = Limit(8);
const SUBSYSTEM: &[&str] = &["subsystem", "sub system", "subsystem name", "stage", "하부시스템"];
const PART: &[&str] = &["choice", "part", "part type", "type", "part name", "option", "부품"];
const RELIABILITY: &[&str] = &["reliability", "신뢰도"];
const RATE: &[&str] = &["rate", "failure rate", "고장률"];
/// Columns of numbers that are no resource.
const IGNORED: &[&str] = &["", "id", "no", "nr", "row", "index", "note", "notes", "comment", "comments"];

fn is(names: &'static [&'static str]) -> impl Fn(&Heading) -> bool {
    |heading| names.contains(&heading.name.as_str())
}

fn find<'a>(text: &'a str, dialect: &Dialect) -> Result<Table<'a>> {
    let knows = |heading: &Heading| match heading {
        _ if is(RELIABILITY)(heading) || is(RATE)(heading) => Known::Value,
        _ if is(SUBSYSTEM)(heading) || is(PART)(heading) => Known::Label,
        _ => Known::No,
    };
    Table::find(text, "a subsystem column and a reliability or rate", dialect, &knows)
}

/// Where each thing stands in the table.
struct Columns {
    subsystem: usize,
    part: Option<usize>,
    reliability: Option<usize>,
    rate: Option<usize>,
    resources: Vec<usize>,
    /// The hours over which a rate counts its failures.
    hours: f64,
}

impl Columns {
    fn find(table: &Table) -> Result<Self> {
        let subsystem = table
            .column("subsystem", is(SUBSYSTEM))?
            .ok_or_else(|| table.at_header("there is no subsystem column"))?;
        let has_relays = |&column: &usize| {
            column != subsystem && table.sampled(column).any(|cell| same_name(cell, "relay"))
        };
        let part = table.column("part", is(PART))?.or_else(|| (0..table.width()).find(has_relays));
        let reliability = table.column("reliability", is(RELIABILITY))?;
        let rate = table.column("rate", is(RATE))?;
        if reliability.or(rate).is_none() {
            return Err(table.at_header("there is no reliability or rate column"));
        }
        // A resource is any other column in which most filled cells are numbers.
        let is_resource = |&column: &usize| {
            let cells = table.sampled(column).filter(|cell| !is_placeholder(cell) && !is_error(cell));
            2 * cells.clone().filter(|cell| is_number(cell)).count() > cells.count()
                && ![Some(subsystem), part, reliability, rate].contains(&Some(column))
                && !is(IGNORED)(&table.headings()[column])
        };
        let resources: Vec<usize> = (0..table.width()).filter(is_resource).collect();
        if resources.len() > MAX_RESOURCES {
            return Err(
                table.at_header(format!("there are more resource columns than the limit of {MAX_RESOURCES}"))
            );
        }
        for &column in &resources {
            let name = &table.headings()[column].name;
            table.column(name, |other| other.name == *name)?;
        }
        let unit = |column: Option<usize>| column.and_then(|column| table.headings()[column].unit.as_deref());
        if let Some(unit) = unit(reliability)
            .filter(|unit| unit.contains("ppm") || Measure::read(unit).is_some_and(|own| own.unit.is_none()))
        {
            return Err(table.at_header(format!(
                "a reliability is a fraction or a percentage, and cannot be in {}",
                quoted(unit)
            )));
        }
        let unknown = |unit: &str| {
            table.at_header(format!("{} is not a unit of rate; use /h, /y, fpmh or FIT", quoted(unit)))
        };
        let hours_of = |unit: &str| {
            let phrase = UnitPhrase::of_rate(unit).filter(|phrase| Dimension::Rate.takes(phrase));
            phrase.map(|phrase| phrase.in_base_units(1.0).recip()).ok_or_else(|| unknown(unit))
        };
        let hours = unit(rate).map_or(Ok(1.0), hours_of)?;
        Ok(Self { subsystem, part, reliability, rate, resources, hours })
    }

    fn numeric(&self) -> Vec<usize> {
        self.reliability.into_iter().chain(self.rate).chain(self.resources.iter().copied()).collect()
    }

    /// Each column with what it is read as.
    fn uses(&self) -> Vec<(usize, &'static str)> {
        let named = [
            (Some(self.subsystem), "the subsystem"),
            (self.part, "the part"),
            (self.reliability, "its reliability"),
            (self.rate, "its failure rate"),
        ];
        let named = named.into_iter().filter_map(|(column, what)| Some((column?, what)));
        named.chain(self.resources.iter().map(|&column| (column, "a resource"))).collect()
    }

    /// A limit is in the unit of its column, which is easily overlooked where that is a multiple.
    fn multiples(&self, table: &Table) -> Vec<String> {
        let warning = |&column: &usize| {
            let heading = &table.headings()[column];
            let unit = UnitPhrase::read(heading.unit.as_deref()?).filter(|unit| unit.multiple != 1.0)?;
            Some(format!(
                "{} counts in units of {unit}, and so do its limit and the answer.",
                quoted(&heading.whole())
            ))
        };
        self.resources.iter().filter_map(warning).collect()
    }

    fn describe(&self, table: &Table, parts: usize) -> Vec<String> {
        let uses = self.uses();
        let is_unused = |column: &usize| table.is_own(*column) && uses.iter().all(|(used, _)| used != column);
        let unused: Vec<String> =
            (0..table.width()).filter(is_unused).map(|column| table.name(column)).collect();
        let uses: Vec<String> = uses
            .iter()
            .map(|(column, what)| format!("{} as {what}", quoted(&table.headings()[*column].whole())))
            .collect();
        let read = format!("Read {}: {}.", counted(parts, "row"), uses.join(", "));
        [read]
            .into_iter()
            .chain((!unused.is_empty()).then(|| format!("Not used: {}.", unused.join(", "))))
            .collect()
    }
}

/// One row.
struct Part {
    line: usize,
    subsystem: String,
    label: String,
    figures: InlineTable,
}

fn read_part(
    table: &Table,
    columns: &Columns,
    mark: DecimalMark,
    row: &Row,
) -> std::result::Result<Part, Fault> {
    let number = |column: usize, scale: f64, range: Range| {
        let cell = row.cell(column);
        let name = &table.headings()[column].written;
        match mark.read(bare(cell)).map(|amount| amount / scale) {
            Some(amount) if range.contains(amount) => Ok(amount),
            Some(_) => {
                Err(Fault::new(format!("{name} {} is out of range; it must be {range}", quoted(cell))))
            }
            None if cell.is_empty() => {
                Err(Fault::new(format!("{name} is blank; write 0 if the part needs none")))
            }
            None => Err(Fault::new(format!("{name} {} is not a number", quoted(cell)))),
        }
    };
    let filled = |column: Option<usize>| column.filter(|&column| !row.cell(column).is_empty());
    let mut figures = InlineTable::new();
    match (filled(columns.reliability), filled(columns.rate)) {
        (Some(column), None) => {
            // No part is bought with a reliability below 1%.
            let is_in_percent = table.headings()[column].whole().contains('%');
            let is_percent = row.cell(column).ends_with(['%', '％'])
                || (is_in_percent && mark.read(row.cell(column)).is_none_or(|value| value > 1.0));
            let reliability =
                number(column, if is_percent { 100.0 } else { 1.0 }, Range::NONZERO_PROBABILITY)?;
            figures.insert("reliability", reliability.into());
        }
        (None, Some(column)) => {
            _ = figures.insert("rate", number(column, columns.hours, Range::POSITIVE)?.into())
        }
        _ => return Err(Fault::new("a part needs either a reliability or a rate")),
    }
    let used = |&column: &usize| {
        Ok((table.headings()[column].written.to_lowercase(), number(column, 1.0, Range::NON_NEGATIVE)?))
    };
    let uses: InlineTable = columns.resources.iter().map(used).collect::<std::result::Result<_, Fault>>()?;
    figures.insert("uses", uses.into());
    let subsystem = printable(row.cell(columns.subsystem));
    let label = printable(columns.part.map_or("", |column| row.cell(column)));
    // The whole system's figures are no part, even where they are not the sums of the rows above.
    if label.is_empty()
        && ["system", "overall", "whole system"].iter().any(|whole| same_name(&subsystem, whole))
    {
        return Err(Fault::new(format!(
            "{} may be the total of the parts; remove the row, or rename it",
            quoted(&subsystem)
        )));
    }
    Ok(Part { line: row.line, subsystem, label, figures })
}

/// A subsystem as far as the rows have given it.
struct Listed {
    name: String,
    parts: Array,
    relay: Option<InlineTable>,
}

/// An empty subsystem cell continues the one above.
fn subsystems(rows: Vec<Part>) -> Result<Vec<Listed>> {
    let mut subsystems = Vec::new();
    let mut places = HashMap::new();
    let mut current = None;
    for Part { line, subsystem: name, label, mut figures } in rows {
        let refuse = |cause: String| Err(Error::at_line(line, cause));
        if !name.is_empty() {
            current = Some(*places.entry(folded(&name)).or_insert(subsystems.len()));
        }
        if current == Some(subsystems.len()) {
            subsystems.push(Listed { name, parts: Array::new(), relay: None });
        }
        let Some(Listed { parts, relay, .. }) = current.map(|place| &mut subsystems[place]) else {
            return refuse("the subsystem is empty".to_owned());
        };
        if same_name(&label, "relay") {
            if figures.contains_key("rate") || relay.replace(figures).is_some() {
                return refuse("a subsystem has one relay, given by its reliability".to_owned());
            }
        } else {
            if !label.is_empty() && label.parse::<usize>().is_err() {
                figures.insert("name", label.into());
            }
            parts.push(figures);
        }
        if parts.len() > MAX_PARTS || places.len() > MAX_SUBSYSTEMS {
            return refuse(format!(
                "this is past the limit of {} subsystems with {MAX_PARTS} part types each",
                count(MAX_SUBSYSTEMS)
            ));
        }
    }
    Ok(subsystems)
}

/// The `[[subsystem]]` tables for a table of parts.
pub fn parse(text: &str, dialect: &Dialect) -> Result<PartsList> {
    let table = find(text, dialect)?;
    let columns = Columns::find(&table)?;
    let numeric = columns.numeric();
    let look = |evidence: &mut MarkEvidence, row: &Row| {
        numeric.iter().for_each(|&column| evidence.add(row.line, row.cell(column)))
    };
    let evidence = table
        .survey(MarkEvidence::default, look)?
        .into_iter()
        .fold(MarkEvidence::default(), MarkEvidence::and);
    let mark = table.decimal_mark(evidence, dialect)?;
    let is_named =
        |row: &Row, column: usize| !row.cell(column).is_empty() && !is_total_word(row.cell(column));
    let rules = Rules {
        used: [columns.subsystem].into_iter().chain(columns.part).chain(numeric.iter().copied()).collect(),
        values: numeric.clone(),
        summed: columns.resources.first().copied(),
        mark,
        is_data: &|row| {
            columns.part.is_some_and(|part| {
                is_named(row, part) && numeric.iter().take(1).any(|&first| !row.cell(first).is_empty())
            })
        },
        skip_bad: dialect.skip_bad,
    };
    let mut rows = Vec::new();
    let mut named = 0;
    let left_out =
        table.read(&rules, |(), row| read_part(&table, &columns, mark, row), |(), part| rows.push(part))?;
    for part in &rows {
        // A skipped row may have held the name that this one continues.
        if part.subsystem.is_empty() && left_out.bad.iter().any(|line| (named..part.line).contains(line)) {
            return Err(Error::at_line(
                part.line,
                "the subsystem is empty, and a row above it was left out; write its name",
            ));
        }
        named = if part.subsystem.is_empty() { named } else { part.line };
    }
    if rows.is_empty() {
        return Err(table.at_header("there are no parts below the header"));
    }
    let reading = [columns.describe(&table, rows.len()), vec![left_out.describe()]].concat();
    let subsystem = |Listed { name, parts, relay }| {
        TomlTable::from_iter(
            [("name", value(name)), ("parts", value(parts))]
                .into_iter()
                .chain(relay.map(|relay| ("relay", value(relay)))),
        )
    };
    Ok(PartsList {
        items: toml_edit::Item::ArrayOfTables(subsystems(rows)?.into_iter().map(subsystem).collect()),
        reading,
        notes: [left_out.warnings(), columns.multiples(&table)].concat(),
        ..PartsList::default()
    })
}

pub fn preview(text: &str, dialect: &Dialect) -> Result<TablePreview> {
    let table = find(text, dialect)?;
    let uses = Columns::find(&table).map_or(Vec::new(), |columns| columns.uses());
    Ok(table.preview(|place| {
        let role =
            uses.iter().find(|(column, _)| *column == place).and_then(|(_, what)| what.rsplit(' ').next());
        let unit = table.headings()[place].unit.clone().filter(|_| role.is_some());
        ColumnUse { role: role.map(str::to_owned), unit: unit.unwrap_or_default() }
    }))
}

pub fn likeness(text: &str) -> Likeness {
    let holds = find(text, &Dialect::default()).and_then(|table| Columns::find(&table)).is_ok();
    if holds { Likeness::Likely } else { Likeness::NoTable }
}
