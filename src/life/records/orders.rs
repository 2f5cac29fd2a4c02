//! The rows of a repair history.

use super::ages::{Read, is_open_date};
use super::hints::Hints;
use super::labels::{Labels, Spellings};
use super::order_amounts::Amounts;
use super::order_states::Cancellations;
use super::outcome::{Outcome, lowered};
use super::role::{MOST_GROUP_COLUMNS, Role};
use super::rows::Reader;
use crate::error::{Error, Result};
use crate::life::history::EventKind;
use crate::text::figures::{count, counted};
use crate::text::table::{LeftOut, Row, Rules, is_placeholder};
use crate::text::{is_among, quoted};

/// The label of a row whose cell is blank.
pub const BLANK: u32 = u32::MAX;

/// The rows of a table, and the failures that they count.
pub const MAX_ROWS: usize = 5_000_000;

/// A row's labels in the columns of `--by`.
pub type Codes = [u32; MOST_GROUP_COLUMNS];

#[derive(Debug, Clone, Copy)]
pub struct Order {
    pub asset: u32,
    pub class: u32,
    pub mode: u32,
    pub codes: Codes,
    pub kind: EventKind,
    pub count: u32,
    /// The hours until it ended; 0 where the file does not show that.
    pub lasted: f32,
    /// A date or an age, in hours or units of use.
    pub time: f64,
    pub cost: f64,
    pub downtime: f64,
}

/// What the rows say of one asset's watch.
#[derive(Debug, Clone, Copy, Default)]
pub struct OwnWatch {
    pub installed: Option<f64>,
    pub from: Option<f64>,
    pub to: Option<f64>,
}

#[derive(Default)]
pub struct Orders {
    /// In the order of the file.
    pub all: Vec<Order>,
    pub assets: Labels,
    /// By asset. Empty where no column gives them.
    pub watches: Vec<OwnWatch>,
    classes: Labels,
    pub modes: Labels,
    /// For each column of `--by`: its labels, and whether its heading is that of a failure mode.
    pub groups: Vec<Labels>,
    pub is_mode: Vec<bool>,
    pub cancelled: usize,
    /// Those with a location and no asset.
    located: usize,
    /// The first row that gives its asset another watch than a row above.
    conflict: Option<usize>,
    pub currency: Option<String>,
    pub left_out: LeftOut,
}

struct OrderReader<'a> {
    reader: &'a Reader<'a>,
    renewed: Vec<String>,
    cancellations: Cancellations,
    amounts: Amounts,
    groups: Vec<usize>,
    has_watches: bool,
}

/// What one piece of the table has met.
#[derive(Default)]
struct Met {
    assets: Spellings,
    classes: Spellings,
    modes: Spellings,
    groups: [Spellings; MOST_GROUP_COLUMNS],
}

struct Found {
    order: Order,
    is_located: bool,
    /// With its line. Few files have one.
    watch: Option<Box<(usize, OwnWatch)>>,
}

impl OrderReader<'_> {
    fn watch(&self, row: &Row) -> Read<OwnWatch> {
        let cells = &self.reader.cells;
        let own = |role: Role| match cells.columns.of(role) {
            Some(column) if cells.columns.has(Role::Date) => {
                (!is_open_date(row.cell(column))).then(|| cells.date(row, column)).transpose()
            }
            _ => cells.age(row, role),
        };
        Ok(OwnWatch {
            installed: own(Role::Installed)?,
            from: own(Role::WatchedFrom)?,
            to: own(Role::WatchedTo)?,
        })
    }

    /// The hours from an order's date to its end. An end that cannot be read shows nothing, and moves no figure.
    fn lasted(&self, row: &Row, time: f64, downtime: f64) -> f64 {
        let cells = &self.reader.cells;
        // An end with no time of day may be any time of that day.
        let finished = cells
            .columns
            .of(Role::Finished)
            .filter(|&column| downtime == 0.0 && row.cell(column).contains(':'));
        finished.and_then(|column| cells.date(row, column).ok()).map_or(downtime, |end| (end - time).max(0.0))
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
    fn order(&self, met: &mut Met, row: &Row) -> Read<Option<Found>> {
        let cells = &self.reader.cells;
        let columns = cells.columns;
        if self.cancellations.hold_for(row) {
            return Ok(None);
        }
        let time = match columns.of(Role::Date) {
            Some(column) => cells.date(row, column)?,
            None => cells
                .age(row, Role::Time)?
                .ok_or_else(|| cells.wrong(row, columns.of(Role::Time).unwrap_or(0), "a number above 0"))?,
        };
        let cell =
            |role: Role| columns.of(role).map(|column| row.cell(column)).filter(|cell| !cell.is_empty());
        let own_name = cell(Role::Asset)
            .filter(|name| name.len() > 1 || !columns.has(Role::Location) || !is_placeholder(name));
        let name = own_name.or_else(|| cell(Role::Location));
        if let Some(column) = columns.of(Role::Asset).filter(|_| name.is_none()) {
            return Err(cells.wrong(row, column, "the name of an asset"));
        }
        let label = |met: &mut Spellings, cell: Option<&str>| {
            cell.filter(|cell| !cell.is_empty()).map_or(BLANK, |cell| met.place(cell))
        };
        let kind = self.kind(row)?;
        let is_counted = kind == EventKind::Failure;
        let count = if is_counted { cells.count(row, Role::Count)?.unwrap_or(1) } else { 1 };
        let downtime = self.amounts.downtime(cells, row)?;
        let order = Order {
            asset: label(&mut met.assets, name),
            class: label(&mut met.classes, cell(Role::Class)),
            mode: label(&mut met.modes, cell(Role::Mode)),
            codes: std::array::from_fn(|place| {
                label(&mut met.groups[place], self.groups.get(place).map(|&column| row.cell(column)))
            }),
            kind: if count == 0 { EventKind::Other } else { kind },
            count: count.min(u32::MAX.into()) as u32,
            lasted: if is_counted { self.lasted(row, time, downtime) as f32 } else { 0.0 },
            time,
            cost: self.amounts.cost(cells, row)?,
            downtime,
        };
        let watch =
            self.has_watches.then(|| self.watch(row).map(|own| Box::new((row.line, own)))).transpose()?;
        Ok(Some(Found { order, is_located: own_name.is_none() && name.is_some(), watch }))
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
        let own = OrderReader {
            reader,
            renewed: hints.renewed.iter().map(|word| lowered(word)).collect(),
            cancellations: Cancellations::find(table, columns),
            amounts: Amounts::find(table, columns)?,
            groups: columns.each(Role::Group).collect(),
            has_watches: [Role::Installed, Role::WatchedFrom, Role::WatchedTo]
                .iter()
                .any(|&role| columns.has(role)),
        };
        let status = reader.legend.as_ref().zip(columns.of(Role::Status));
        let rules = Rules {
            used: columns.all().into_iter().map(|(_, column)| column).collect(),
            values: columns.ages(),
            summed: columns.plain_ages().first().copied().or(columns.of(Role::Cost)),
            mark: cells.mark,
            is_data: &|row| match columns.of(Role::Date) {
                Some(column) if !row.cell(column).is_empty() => {
                    let names = [Role::Asset, Role::Location].map(|role| columns.of(role));
                    names.into_iter().flatten().any(|column| !row.cell(column).is_empty())
                }
                _ => status.is_some_and(|(legend, column)| legend.vouches_for(row.cell(column))),
            },
            skip_bad: hints.dialect.skip_bad,
        };
        let mut orders = Self {
            currency: own.amounts.currency.clone(),
            groups: own.groups.iter().map(|_| Labels::default()).collect(),
            is_mode: own
                .groups
                .iter()
                .map(|&column| Role::Mode.rank(&table.headings()[column]).is_some())
                .collect(),
            ..Self::default()
        };
        orders.left_out = table.read(
            &rules,
            |met: &mut Met, row| own.order(met, row),
            |met, found| orders.keep(met, found),
        )?;
        if let Some(line) = orders.conflict {
            return Err(Error::at_line(
                line,
                "a row above gives this asset another installation or watch; give each asset one",
            ));
        }
        if orders.all.iter().map(|order| order.count as usize).sum::<usize>() > MAX_ROWS {
            return Err(Error::input(format!(
                "the counts add up to more than the limit of {} failures",
                count(MAX_ROWS)
            )));
        }
        Ok(orders)
    }

    pub fn remarks(&self) -> Vec<String> {
        let remarks = [
            (self.cancelled, "Left out, as cancelled"),
            (self.located, "Counted under their location, as they name no asset"),
        ];
        let told = remarks.into_iter().filter(|(orders, _)| *orders > 0);
        told.map(|(orders, what)| format!("{what}: {}.", counted(orders, "order"))).collect()
    }

    fn keep_watch(&mut self, asset: usize, line: usize, watch: OwnWatch) {
        self.watches.resize(self.watches.len().max(asset + 1), OwnWatch::default());
        let known = &mut self.watches[asset];
        for (known, own) in [
            (&mut known.installed, watch.installed),
            (&mut known.from, watch.from),
            (&mut known.to, watch.to),
        ] {
            if own.is_some_and(|own| *known.get_or_insert(own) != own) {
                self.conflict.get_or_insert(line);
            }
        }
    }

    fn keep(&mut self, met: &mut Met, found: Option<Found>) {
        let Some(Found { mut order, is_located, watch }) = found else { return self.cancelled += 1 };
        let label = |labels: &mut Labels, met: &mut Spellings, place: u32| {
            if place == BLANK { BLANK } else { labels.label(met, place) }
        };
        order.asset =
            if order.asset == BLANK { 0 } else { label(&mut self.assets, &mut met.assets, order.asset) };
        order.class = label(&mut self.classes, &mut met.classes, order.class);
        order.mode = label(&mut self.modes, &mut met.modes, order.mode);
        for (place, labels) in self.groups.iter_mut().enumerate() {
            order.codes[place] = label(labels, &mut met.groups[place], order.codes[place]);
        }
        self.located += usize::from(is_located);
        watch.into_iter().for_each(|watch| self.keep_watch(order.asset as usize, watch.0, watch.1));
        self.all.push(order);
    }
}
