//! The rows of a repair history.

use super::ages::Read;
use super::hints::Hints;
use super::labels::{Labels, Spellings};
use super::outcome::{Outcome, lowered};
use super::role::{Role, is_among, named_unit};
use super::rows::Reader;
use crate::error::{Error, Result};
use crate::life::history::EventKind;
use crate::text::amount::{Amount, same_currency};
use crate::text::measure::{Measure, clock_hours};
use crate::text::quoted;
use crate::text::table::{LeftOut, Row, Rules, is_placeholder};

/// The states of an order that was never carried out.
const CANCELLED: &str = "can,cancel,cancelled,canceled,dlfl,storniert";
const STATES: &str = "status,system status,user status,order status,wo status";
/// The label of a row whose cell is blank.
pub const BLANK: u32 = u32::MAX;

#[derive(Debug, Clone, Copy)]
pub struct Order {
    pub asset: u32,
    pub group: u32,
    pub mode: u32,
    pub kind: EventKind,
    /// A date or an age, in hours or units of use.
    pub time: f64,
    pub cost: f64,
    pub downtime: f64,
}

#[derive(Default)]
pub struct Orders {
    /// In the order of the file.
    pub all: Vec<Order>,
    pub assets: Labels,
    pub groups: Labels,
    pub modes: Labels,
    pub cancelled: usize,
    pub currency: Option<String>,
    pub left_out: LeftOut,
}

struct OrderReader<'a> {
    reader: &'a Reader<'a>,
    renewed: Vec<String>,
    state: Option<usize>,
    /// The hours in one of the downtime's unit.
    downtime_unit: f64,
    currency: Option<String>,
}

/// What one piece of the table has met of assets, groups and modes.
type Met = [Spellings; 3];

impl OrderReader<'_> {
    fn cost(&self, row: &Row) -> Read<f64> {
        let cells = &self.reader.cells;
        let Some(column) = cells.columns.of(Role::Cost).filter(|&column| !is_placeholder(row.cell(column)))
        else {
            return Ok(0.0);
        };
        let cell = row.cell(column);
        if let Some(cost) = cells.mark.read(cell) {
            return Ok(cost);
        }
        let own = Amount::read(cell).and_then(|amount| amount.currency);
        match own.zip(self.currency.as_ref()).filter(|(own, first)| !same_currency(own, first)) {
            Some((_, first)) => Err(cells.wrong(row, column, &format!("in {first}, as the other costs are"))),
            // SAP writes the minus of a credit last.
            None => cell
                .strip_suffix('-')
                .map_or_else(|| cells.mark.read_bare(cell), |credit| Some(-cells.mark.read_bare(credit)?))
                .ok_or_else(|| cells.wrong(row, column, "a cost, or blank")),
        }
    }

    fn downtime(&self, row: &Row) -> Read<f64> {
        let cells = &self.reader.cells;
        let Some(column) =
            cells.columns.of(Role::Downtime).filter(|&column| !is_placeholder(row.cell(column)))
        else {
            return Ok(0.0);
        };
        let cell = row.cell(column);
        let with_unit = || {
            Amount::read(cell)
                .and_then(|amount| Some(amount.value * crate::text::units::hours_in(&amount.unit)?))
        };
        let hours = cells
            .mark
            .read(cell)
            .map(|number| number * self.downtime_unit)
            .or_else(|| clock_hours(cell))
            .or_else(with_unit);
        hours
            .filter(|hours| *hours >= 0.0)
            .ok_or_else(|| cells.wrong(row, column, "a time of 0 or more, or blank"))
    }

    fn kind(&self, row: &Row) -> Read<EventKind> {
        let columns = self.reader.cells.columns;
        let is_renewal = |column: usize| {
            let cell = row.cell(column);
            self.renewed.iter().any(|word| word.eq_ignore_ascii_case(cell) || *word == lowered(cell))
        };
        Ok(match self.reader.outcome(row)? {
            Some(Outcome::Suspended) if columns.of(Role::Status).is_some_and(is_renewal) => {
                EventKind::Renewal
            }
            Some(Outcome::Suspended) => EventKind::Other,
            None | Some(Outcome::Failed) => EventKind::Failure,
            Some(_) => {
                let wanted = "a failure at a known time, in a repair history; --column asset=none reads the rows as lives";
                return Err(self
                    .reader
                    .cells
                    .wrong(row, columns.of(Role::Status).unwrap_or(0), wanted)
                    .unskippable());
            }
        })
    }

    /// None for an order that was cancelled.
    fn order(&self, met: &mut Met, row: &Row) -> Read<Option<Order>> {
        let cells = &self.reader.cells;
        let columns = cells.columns;
        let is_cancelled = |word: &str| CANCELLED.split(',').any(|known| known.eq_ignore_ascii_case(word));
        if self.state.is_some_and(|column| row.cell(column).split(' ').any(is_cancelled)) {
            return Ok(None);
        }
        let time = match columns.of(Role::Date) {
            Some(column) => cells.date(row, column)?,
            None => cells
                .age(row, Role::Time)?
                .ok_or_else(|| cells.wrong(row, columns.of(Role::Time).unwrap_or(0), "a number above 0"))?,
        };
        if let Some(column) = columns.of(Role::Asset).filter(|&column| row.cell(column).is_empty()) {
            return Err(cells.wrong(row, column, "the name of an asset"));
        }
        let mut label = |list: usize, role: Role| {
            columns
                .of(role)
                .map(|column| row.cell(column))
                .filter(|cell| !cell.is_empty())
                .map_or(BLANK, |cell| met[list].place(cell))
        };
        Ok(Some(Order {
            asset: label(0, Role::Asset),
            group: label(1, Role::Group),
            mode: label(2, Role::Mode),
            kind: self.kind(row)?,
            time,
            cost: self.cost(row)?,
            downtime: self.downtime(row)?,
        }))
    }
}

/// Asks which orders are failures, with a command to copy.
fn check_types(reader: &Reader, file: &str) -> Result<()> {
    let table = reader.cells.table;
    let Some(column) = reader.cells.columns.of(Role::Status).filter(|_| reader.cells.columns.has(Role::Date))
    else {
        return Ok(());
    };
    let Some(types) = reader.legend.as_ref().and_then(|legend| legend.unexplained()) else { return Ok(()) };
    // SAP's and Maximo's usual types of breakdown work.
    let is_usual = |cell: &&str| is_among("pm01,cm,em,bd,x,m2", &lowered(cell));
    let usual: Vec<&str> = types.words.iter().map(|word| word.cell.as_str()).filter(is_usual).collect();
    let example = if usual.is_empty() { "TYPE,TYPE".to_owned() } else { usual.join(",") };
    Err(table.at_header(format!(
        "the file does not say which orders are failures. {} has {}. Name the failures with --failed, and any planned replacements with --renewed. Check the types, then run: sparewise fit {file} --failed {example}",
        table.name(column),
        types.listed()
    )))
}

impl Orders {
    /// `file` is the file's name as a shell takes it.
    pub fn read(reader: &Reader, hints: &Hints, file: &str) -> Result<Self> {
        check_types(reader, file)?;
        if let Some(both) = hints.failed.iter().find(|word| hints.renewed.contains(word)) {
            return Err(Error::input(format!("{} is named by both --failed and --renewed", quoted(both))));
        }
        let cells = &reader.cells;
        let table = cells.table;
        let columns = cells.columns;
        let currency = columns.of(Role::Cost).and_then(|column| {
            let in_heading = table.headings()[column]
                .unit
                .as_ref()
                .and_then(|unit| Amount::read(&format!("1 {}", unit.to_uppercase()))?.currency);
            in_heading.or_else(|| table.sampled(column).find_map(|cell| Amount::read(cell)?.currency))
        });
        let downtime_unit = match columns.of(Role::Downtime).map(|column| &table.headings()[column]) {
            Some(heading) if let Some(unit) = &heading.unit => Measure::read(unit)
                .filter(|own| own.unit.is_some() && own.of_use().is_none())
                .ok_or_else(|| {
                    table.at_header(format!(
                        "{} is no unit of time; write h, min or d in the heading of the downtime",
                        quoted(unit)
                    ))
                })?
                .scale(),
            heading => heading.and_then(named_unit).map_or(1.0, Measure::scale),
        };
        let is_state = |&column: &usize| {
            columns.role(column).is_none() && is_among(STATES, &table.headings()[column].name)
        };
        let own = OrderReader {
            reader,
            renewed: hints.renewed.iter().map(|word| lowered(word)).collect(),
            state: (0..table.width()).find(is_state),
            downtime_unit,
            currency: currency.clone(),
        };
        let status = reader.legend.as_ref().zip(columns.of(Role::Status));
        let rules = Rules {
            used: columns.all().into_iter().map(|(_, column)| column).collect(),
            values: columns.ages(),
            summed: columns.plain_ages().first().copied().or(columns.of(Role::Cost)),
            mark: cells.mark,
            is_data: &|row| match columns.of(Role::Date) {
                Some(column) if !row.cell(column).is_empty() => {
                    columns.of(Role::Asset).is_some_and(|asset| !row.cell(asset).is_empty())
                }
                _ => status.is_some_and(|(legend, column)| legend.vouches_for(row.cell(column))),
            },
            skip_bad: hints.dialect.skip_bad,
        };
        let mut orders = Self { currency, ..Self::default() };
        let left_out = table.read(
            &rules,
            |met: &mut Met, row| own.order(met, row),
            |met, order| orders.keep(met, order),
        )?;
        Ok(Self { left_out, ..orders })
    }

    fn keep(&mut self, met: &mut Met, order: Option<Order>) {
        let Some(order) = order else { return self.cancelled += 1 };
        let mut label = |labels: &mut Labels, list: usize, place: u32| {
            if place == BLANK { BLANK } else { labels.label(&mut met[list], place) }
        };
        self.all.push(Order {
            asset: if order.asset == BLANK { 0 } else { label(&mut self.assets, 0, order.asset) },
            group: label(&mut self.groups, 1, order.group),
            mode: label(&mut self.modes, 2, order.mode),
            ..order
        });
    }
}
