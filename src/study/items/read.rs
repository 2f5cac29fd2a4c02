//! The rows of a table, as the items of a study.

use crate::study::schema::field::Requirement;
use std::collections::HashMap;

use toml_edit::{Item, Table as TomlTable, Value as Toml};

use super::cells::{self, is_numeric};
use super::columns::{Column, Columns, ItemTable};
use super::subtotals::{self, Subtotals};
use crate::error::{Error, Result};
use crate::study::document::SourceTable;
use crate::study::schema::value::{self, Value};
use crate::study::schema::value_type::TIME;
use crate::text::decode::Dialect;
use crate::text::figures::{count, counted, literal};
use crate::text::measure::Measure;
use crate::text::numerals::{DecimalMark, MarkEvidence};
use crate::text::table::{
    ColumnUse, Fault, LeftOut, Row, Rules, Table, TablePreview, is_placeholder, is_total_word,
};
use crate::text::{folded, printable, quoted};

#[derive(Default)]
pub struct PartsList {
    pub items: Item,
    /// The items of other lists that the rows define, such as their stops.
    pub linked: Vec<(&'static str, TomlTable)>,
    pub fallback: Option<Fallback>,
    pub source: Option<SourceTable>,
    /// What was read, in sentences.
    pub reading: Vec<String>,
    /// What the reader skipped or assumed.
    pub notes: Vec<String>,
}

/// A list that is added where the study has none, with the warning that says so.
pub struct Fallback {
    pub list: &'static str,
    pub items: TomlTable,
    pub note: &'static str,
}

struct Read {
    line: usize,
    name: String,
    /// By used column.
    values: Vec<Option<Toml>>,
    /// By period.
    history: Vec<f64>,
    cells: Vec<String>,
}

/// Sets a dotted key.
fn set(table: &mut TomlTable, key: &str, value: Toml) {
    match key.split_once('.') {
        None => _ = table.insert(key, Item::Value(value)),
        Some((outer, rest)) => table
            .entry(outer)
            .or_insert_with(toml_edit::table)
            .as_table_mut()
            .into_iter()
            .zip([value])
            .for_each(|(inner, value)| {
                inner.set_dotted(true);
                set(inner, rest, value);
            }),
    }
}

fn named_list() -> TomlTable {
    let mut list = TomlTable::new();
    list.set_implicit(true);
    list
}

/// A shape makes a life Weibull, and an MTBF beside it is that life's mean.
fn complete_life(item: &mut TomlTable) {
    let Some(life) = item.get_mut("life").and_then(Item::as_table_mut) else { return };
    let Some(shape) =
        life.get("shape").and_then(|shape| shape.as_float().or(shape.as_integer().map(|whole| whole as f64)))
    else {
        return;
    };
    life.entry("distribution").or_insert(toml_edit::value("weibull"));
    let mean = life.get("mtbf").and_then(Item::as_value).map(|mean| value::check(TIME, mean));
    if let Some(Ok(Value::Number(mean))) = mean.filter(|_| !life.contains_key("scale")) {
        life.remove("mtbf");
        life.insert("scale", toml_edit::value(mean / libm::tgamma(1.0 + 1.0 / shape)));
    }
}

fn read_row(
    table: &Table,
    columns: &Columns,
    mark: DecimalMark,
    row: &Row,
) -> std::result::Result<Read, Fault> {
    // In a key, a quotation mark before a dot would end the name.
    let name = printable(row.cell(columns.name)).replace("\".", "″.");
    if name.is_empty() {
        return Err(Fault::new(format!("the name under {} is blank", table.name(columns.name))));
    }
    let value = |column: &Column| {
        let is_blank = is_placeholder(row.cell(column.place())) || subtotals::is_surely_one(&name);
        (!is_blank).then(|| cells::read(table, column, row, mark)).transpose()
    };
    let used = |&place: &usize| {
        let cell = row.cell(place);
        let used = if is_placeholder(cell) {
            Some(0.0)
        } else {
            mark.read(cell).filter(|used| *used >= 0.0 && !cell.ends_with('%'))
        };
        used.ok_or_else(|| {
            Fault::new(format!(
                "{} under {} must be a number of 0 or more, or blank",
                quoted(cell),
                table.name(place)
            ))
        })
    };
    let mut cells: Vec<String> = (0..table.width()).map(|place| row.cell(place).to_owned()).collect();
    for column in columns.used.iter().filter(|column| is_numeric(column)) {
        // The table goes back with decimal points throughout.
        let cell = row.cell(column.place());
        if mark == DecimalMark::Comma || cell.contains(['e', ',']) {
            let with_unit = || {
                crate::text::numerals::split_number(cell)
                    .and_then(|(number, unit)| Some(format!("{} {unit}", literal(mark.read(number)?))))
            };
            let number = mark.read(cell).filter(|_| !cell.ends_with('%')).map(literal).or_else(with_unit);
            number.into_iter().for_each(|number| cells[column.place()] = number);
        }
    }
    Ok(Read {
        line: row.line,
        values: columns.used.iter().map(value).collect::<std::result::Result<_, _>>()?,
        history: columns
            .periods
            .iter()
            .flat_map(|periods| &periods.columns)
            .map(used)
            .collect::<std::result::Result<_, _>>()?,
        name,
        cells,
    })
}

fn describe(table: &Table, columns: &Columns, rows: usize) -> Vec<String> {
    let used = columns.used.iter().map(|column| {
        let unit = match column.measured.unit_column {
            Some(own) => format!(" (in the unit under {})", table.name(own)),
            None if column.measured.unit.is_plain() => String::new(),
            None => format!(" ({})", column.measured.unit),
        };
        format!("{} as {}{unit}", table.name(column.place()), column.target.whole_key())
    });
    let periods = columns.periods.iter().filter_map(|periods| {
        let [first, last] =
            [periods.columns.first()?, periods.columns.last()?].map(|&place| table.name(place));
        Some(format!("{first} to {last} as the use in each of {} periods", periods.columns.len()))
    });
    let uses: Vec<String> = [format!("{} as the name", table.name(columns.name))]
        .into_iter()
        .chain(used)
        .chain(periods)
        .collect();
    let is_unused = |&place: &usize| table.is_own(place) && !columns.is_used(place);
    let unused: Vec<String> = (0..table.width()).filter(is_unused).map(|place| table.name(place)).collect();
    let read = format!("Read {}: {}.", counted(rows, "row"), uses.join(", "));
    [read]
        .into_iter()
        .chain((!unused.is_empty()).then(|| format!("Not used: {}.", unused.join(", "))))
        .collect()
}

/// A warning for each column of numbers in which only some rows have none, and so take the default.
fn defaults_taken(table: &Table, columns: &Columns, rows: &[Read]) -> Vec<String> {
    let warning = |(place, column): (usize, &Column)| {
        let Requirement::Default(default) = column.target.field.requirement else { return None };
        let mut blanks = rows.iter().filter(|row| row.values[place].is_none());
        let first = blanks.next()?.line;
        let others = blanks.count();
        let more = if others > 0 { format!(" and {} more", count(others)) } else { String::new() };
        (is_numeric(column) && others + 1 < rows.len()).then(|| {
            format!(
                "{} has no number on line {first}{more}, so it counts as {default} there.",
                table.name(column.place())
            )
        })
    };
    columns.used.iter().enumerate().filter_map(warning).collect()
}

/// A warning for each column of percentages that has none above 1, and so may hold fractions.
fn small_percentages(table: &Table, columns: &Columns) -> Vec<String> {
    let warning = |column: &Column| {
        let numbers: Option<Vec<f64>> =
            table.telling(column.place()).map(|cell| cell.replace(',', ".").parse().ok()).collect();
        let most = numbers.filter(|_| column.measured.unit.is_percent)?.into_iter().fold(0.0, f64::max);
        (most > 0.0 && most <= 1.0).then(|| {
            let most = literal(most);
            format!("{} is in per cent, so its {most} counts as {most}%. If it holds fractions, take the % out of its heading.", table.name(column.place()))
        })
    };
    columns.used.iter().filter_map(warning).collect()
}

/// Adds a row's value for the item of another list that the row names.
fn link(list: &mut TomlTable, name: &str, column: &Column, value: &Toml, line: usize) -> Result<()> {
    let item = list.entry(name).or_insert_with(toml_edit::table);
    let earlier =
        column.target.key.split('.').try_fold(&*item, |item, key| item.get(key)).and_then(Item::as_value);
    if earlier.is_some_and(|earlier| earlier.to_string().trim() != value.to_string().trim()) {
        return Err(Error::at_line(
            line,
            format!(
                "{} has another {} in a row above; give it one value",
                quoted(name),
                column.target.whole_key()
            ),
        ));
    }
    item.as_table_mut().into_iter().for_each(|item| set(item, column.target.key, value.clone()));
    Ok(())
}

impl ItemTable {
    fn rows(&self, table: &Table, columns: &Columns, dialect: &Dialect) -> Result<(Vec<Read>, LeftOut)> {
        let numeric = columns.used.iter().filter(|column| is_numeric(column)).map(Column::place);
        let numeric: Vec<usize> =
            numeric.chain(columns.periods.iter().flat_map(|periods| periods.columns.clone())).collect();
        let look = |evidence: &mut MarkEvidence, row: &Row| {
            numeric.iter().for_each(|&column| evidence.add(row.line, row.cell(column)))
        };
        let evidence = table
            .survey(MarkEvidence::default, look)?
            .into_iter()
            .fold(MarkEvidence::default(), MarkEvidence::and);
        let mark = table.decimal_mark(evidence, dialect)?;
        let rules = Rules {
            used: (0..table.width()).filter(|&place| columns.is_used(place)).collect(),
            values: numeric.clone(),
            summed: numeric.first().copied(),
            mark,
            is_data: &|row| {
                let name = row.cell(columns.name);
                !name.is_empty()
                    && !is_total_word(name)
                    && numeric.iter().filter(|&&column| !row.cell(column).is_empty()).count() > 1
            },
            skip_bad: dialect.skip_bad,
        };
        let mut rows = Vec::new();
        let mut subtotals = Subtotals::default();
        let mut totals = Vec::new();
        let read = |(): &mut (), row: &Row| {
            let numbers: Vec<Option<f64>> =
                numeric.iter().map(|&place| mark.read_bare(row.cell(place))).collect();
            Ok((read_row(table, columns, mark, row)?, numbers))
        };
        let mut left_out = table.read(&rules, read, |(), (row, numbers)| {
            match subtotals.holds_for(&row.name, &numbers) {
                true => totals.push(row.line),
                false => rows.push(row),
            }
        })?;
        left_out.totals.extend(totals);
        left_out.totals.sort_unstable();
        Ok((rows, left_out))
    }

    pub fn parse(&self, text: &str, dialect: &Dialect) -> Result<PartsList> {
        let table = self.find(text, dialect)?;
        let mut columns = Columns::default();
        let found = self.find_columns(&table, dialect, &mut columns);
        let unused = self.unused(&table, dialect, &columns);
        let list = found.and_then(|()| unused.check()).and_then(|warnings| {
            let list = self.list_of(&table, &columns, dialect)?;
            Ok(PartsList { notes: [list.notes, warnings].concat(), ..list })
        });
        list.map_err(|error| table.blaming(error, unused.columns.iter().copied(), "KEY"))
    }

    /// A layout that is incomplete is what the user has come to complete.
    pub fn preview(&self, text: &str, dialect: &Dialect) -> Result<TablePreview> {
        let table = self.find(text, dialect)?;
        let mut columns = Columns { name: usize::MAX, ..Columns::default() };
        _ = self.find_columns(&table, dialect, &mut columns);
        let use_of = |place: usize| {
            let own = |role: &str, unit: String| ColumnUse { role: Some(role.to_owned()), unit };
            match columns.used.iter().find(|column| column.place() == place) {
                Some(Column { measured, target }) => {
                    let is_open = (target.is_time() || target.is_rate()) && measured.unit.suffix().is_empty();
                    let is_bare = table.telling(place).any(crate::text::numerals::is_number);
                    let unit = match measured.unit_column {
                        None if is_open && is_bare => "?".to_owned(),
                        None if !is_open => measured.unit.to_string(),
                        _ => "by row".to_owned(),
                    };
                    own(&target.whole_key(), unit)
                }
                None if place == columns.name => own("name", String::new()),
                None if columns.periods.as_ref().is_some_and(|own| own.columns.contains(&place)) => {
                    own("past use", String::new())
                }
                None if columns.is_used(place) => own("unit", String::new()),
                None => ColumnUse::default(),
            }
        };
        let keys = self.targets().into_iter().map(|target| target.whole_key());
        Ok(TablePreview {
            roles: ["name".to_owned()].into_iter().chain(keys).collect(),
            ..table.preview(use_of)
        })
    }

    fn list_of(&self, table: &Table, columns: &Columns, dialect: &Dialect) -> Result<PartsList> {
        let (rows, left_out) = self.rows(table, columns, dialect)?;
        if rows.is_empty() || rows.len() > self.most {
            return Err(table.at_header(format!(
                "there are {}; the limit is from 1 to {}",
                counted(rows.len(), self.list),
                count(self.most)
            )));
        }
        let reading = [describe(table, columns, rows.len()), vec![left_out.describe()]].concat();
        let notes =
            [left_out.warnings(), defaults_taken(table, columns, &rows), small_percentages(table, columns)]
                .concat();
        let mut items = named_list();
        let mut linked: Vec<(&'static str, TomlTable)> = Vec::new();
        let mut lines = HashMap::new();
        let mut source = SourceTable {
            headings: table.headings().iter().map(|heading| heading.whole()).collect(),
            ..SourceTable::default()
        };
        for Read { line, name, values, history, cells } in rows {
            if let Some(earlier) = lines.insert(folded(&name), line) {
                return Err(Error::at_line(
                    line,
                    format!(
                        "{} is on line {earlier} too; give each {} a name of its own",
                        quoted(&name),
                        self.list
                    ),
                ));
            }
            let mut item = TomlTable::new();
            for (column, value) in
                columns.used.iter().zip(values).filter_map(|(column, value)| Some((column, value?)))
            {
                let Some(list) = column.target.linked else {
                    set(&mut item, column.target.key, value);
                    continue;
                };
                if linked.iter().all(|(own, _)| *own != list) {
                    linked.push((list, named_list()));
                }
                let own = linked
                    .iter_mut()
                    .find(|(own, _)| *own == list)
                    .zip(item.get(list).and_then(Item::as_str));
                own.into_iter().try_for_each(|((_, items), name)| link(items, name, column, &value, line))?;
            }
            if let Some(([used, period], periods)) = self.history.zip(columns.periods.as_ref()) {
                let number = |used: &f64| {
                    if used.fract() == 0.0 { Toml::from(*used as i64) } else { Toml::from(*used) }
                };
                set(&mut item, used, history.iter().map(number).collect());
                set(&mut item, period, Measure::of_hours(periods.length).as_span().into());
            }
            complete_life(&mut item);
            items.insert(&name, Item::Table(item));
            source.rows.insert(name, cells);
        }
        Ok(PartsList {
            items: Item::Table(items),
            linked,
            fallback: None,
            source: Some(source),
            reading,
            notes,
        })
    }
}
