//! Which column holds which field.

use super::target::{Target, words};
use super::unused::{Unused, is_harmless};
use crate::error::{Error, Result};
use crate::study::schema::declaration::Schema;
use crate::study::schema::field::FieldSection;
use crate::study::schema::value_type::Dimension;
use crate::text::decode::Dialect;
use crate::text::heading::Heading;
use crate::text::period::Periods;
use crate::text::table::{Content, Known, MeasuredColumn, Table};
use crate::text::table_file::Likeness;
use crate::text::unit_phrase::UnitPhrase;
use crate::text::{is_among, quoted};

/// Headings that count something, and do not say what.
const QUANTITIES: &str =
    "units,qty,quantity,count,pieces,pcs,anzahl,menge,stückzahl,quantité,cantidad,quantidade,aantal";
/// Fewer columns of periods than these are no history.
const FEWEST_PERIODS: usize = 3;

/// A column that counts something, as a list is asked about it.
pub struct QuantityColumn<'a> {
    /// In lower case.
    pub heading: &'a str,
    /// Whether another column holds a key.
    pub has: &'a dyn Fn(&str) -> bool,
}

/// A list that a table can give.
#[derive(Debug, Clone, Copy)]
pub struct ItemTable {
    pub schema: &'static Schema,
    pub list: &'static str,
    /// The headings of the items' names, the best first.
    pub names: &'static str,
    /// The keys of which such a table has at least one.
    pub marks: &'static [&'static str],
    pub most: usize,
    /// The key that a column such as "Qty" holds; or each that it may hold, with what that would mean.
    pub quantity: fn(&QuantityColumn) -> std::result::Result<&'static str, &'static [[&'static str; 2]]>,
    /// The keys that take a row's numbers under weeks or months, and the length of those.
    pub history: Option<[&'static str; 2]>,
}

#[derive(Debug, Clone)]
pub struct Column {
    pub measured: MeasuredColumn,
    pub target: Target,
}

#[derive(Default)]
pub struct Columns {
    pub name: usize,
    pub used: Vec<Column>,
    pub periods: Option<Periods>,
}

impl Column {
    pub fn place(&self) -> usize {
        self.measured.place
    }
}

impl Columns {
    pub fn is_used(&self, place: usize) -> bool {
        place == self.name
            || self
                .used
                .iter()
                .any(|column| column.place() == place || column.measured.unit_column == Some(place))
            || self.periods.as_ref().is_some_and(|periods| periods.columns.contains(&place))
    }

    fn has(&self, key: &str) -> bool {
        self.used.iter().any(|column| column.target.whole_key() == key)
    }
}

fn is_quantity(heading: &Heading) -> bool {
    is_among(QUANTITIES, &heading.name)
        || ["no of ", "number of ", "nr of ", "qty of "].iter().any(|start| heading.name.starts_with(start))
}

/// The column that the user has given each key, or none.
type Stated = Vec<(String, Option<usize>)>;

fn statement(stated: &Stated, key: &str) -> Option<Option<usize>> {
    stated.iter().find(|(own, _)| own == key).map(|(_, place)| *place)
}

impl ItemTable {
    pub fn targets(&self) -> Vec<Target> {
        let of = |list: &'static str, linked: Option<&'static str>| {
            let fields = self.schema.own_fields().filter(|field| field.section != FieldSection::Choices);
            fields.filter_map(move |field| {
                Some(Target { field, key: field.key.strip_prefix(list)?.strip_prefix(".*.")?, linked })
            })
        };
        let own: Vec<Target> = of(self.list, None).collect();
        let linked = self.schema.lists.iter().filter(|list| own.iter().any(|target| target.key == list.key));
        own.iter().copied().chain(linked.flat_map(|list| of(list.key, Some(list.key)))).collect()
    }

    fn name_rank(&self, heading: &Heading) -> Option<usize> {
        self.names.split(',').position(|name| name == heading.name)
    }

    pub fn find<'a>(&self, text: &'a str, dialect: &Dialect) -> Result<Table<'a>> {
        let targets = self.targets();
        let is_stated = |heading: &Heading| {
            dialect
                .columns
                .iter()
                .any(|stated| stated.split_once('=').is_some_and(|(_, name)| words(name) == heading.name))
        };
        let knows = |heading: &Heading| match targets.iter().find(|target| target.knows(heading).is_some()) {
            Some(target) if target.dimension().is_some() => Known::Value,
            None if self.name_rank(heading).is_none() && !is_stated(heading) => Known::No,
            _ => Known::Label,
        };
        Table::find(
            text,
            &format!("a column of names, such as {}, and {}", quoted(self.list), self.marks.join(" or ")),
            dialect,
            &knows,
        )
    }

    pub fn likeness(&self, text: &str) -> Likeness {
        let Ok(table) = self.find(text, &Dialect::default()) else { return Likeness::NoTable };
        let targets = self.targets();
        let marks: Vec<&Target> = targets
            .iter()
            .filter(|target| self.marks.contains(&target.key) && target.linked.is_none())
            .collect();
        let is_marked =
            table.headings().iter().any(|heading| marks.iter().any(|target| target.knows(heading).is_some()));
        match (is_marked, table.headings().iter().any(|heading| self.name_rank(heading).is_some())) {
            // A life alone may as well be a task's or a spare's.
            (true, true)
                if !table.headings().iter().any(|heading| {
                    marks.iter().any(|own| !own.key.starts_with("life.") && own.knows(heading).is_some())
                }) =>
            {
                Likeness::Possible
            }
            (true, true) => Likeness::Likely,
            (true, false) => Likeness::Possible,
            (false, true)
                if table
                    .headings()
                    .iter()
                    .filter(|heading| targets.iter().any(|own| own.knows(heading).is_some()))
                    .count()
                    > 1 =>
            {
                Likeness::OtherTable
            }
            _ => Likeness::NoTable,
        }
    }

    fn stated(&self, table: &Table, dialect: &Dialect, targets: &[Target]) -> Result<Stated> {
        let one = |assignment: &String| {
            let keys: Vec<String> = ["name", "other", "unused"]
                .map(str::to_owned)
                .into_iter()
                .chain(targets.iter().map(|target| target.whole_key()))
                .collect();
            let parts =
                assignment.split_once('=').map(|(key, heading)| (key.trim().to_lowercase(), heading.trim()));
            let (key, heading) = parts.filter(|(key, _)| keys.contains(key)).ok_or_else(|| {
                Error::input(format!(
                    "{} is not KEY=HEADING with one of {}",
                    quoted(assignment),
                    keys.join(", ")
                ))
                .in_source("--column")
            })?;
            match table.place_of(heading) {
                None if !heading.eq_ignore_ascii_case("none") && key != "unused" => {
                    Err(table.at_header(format!("there is no column {} for {key}", quoted(heading))))
                }
                place => Ok((key, place)),
            }
        };
        dialect.columns.iter().map(one).collect()
    }

    fn column(table: &Table, target: Target, place: usize, dialect: &Dialect) -> Result<Column> {
        let unit = target.unit(&table.headings()[place], dialect).map_err(|cause| table.at_header(cause))?;
        Ok(Column {
            measured: MeasuredColumn { place, unit, unit_column: None, is_rate: target.is_rate() },
            target,
        })
    }

    /// The columns that a heading or the user has given a field.
    fn take_headed(
        &self,
        table: &Table,
        dialect: &Dialect,
        stated: &Stated,
        columns: &mut Columns,
    ) -> Result<()> {
        let headings = table.headings();
        for target in self.targets() {
            let key = target.whole_key();
            let is_open = |&place: &usize| {
                !columns.is_used(place)
                    && stated.iter().all(|(_, own)| *own != Some(place))
                    && !is_quantity(&headings[place])
            };
            let known: Vec<usize> = (0..headings.len())
                .filter(is_open)
                .filter(|&place| target.knows(&headings[place]).is_some())
                .filter(|&place| target.dimension().is_none() || table.content(place) != Content::Units)
                .collect();
            let place = match (statement(stated, &key), &known[..]) {
                (Some(Some(place)), _) | (None, &[place]) => place,
                (Some(None), _) | (None, []) => continue,
                (None, [first, second, ..]) => {
                    let cause = format!(
                        "both {} and {} could be the {key}; rename one, or pass --column {key}={}",
                        table.name(*first),
                        table.name(*second),
                        table.flag(*first)
                    );
                    return Err(table.at_header(cause));
                }
            };
            columns.used.push(Self::column(table, target, place, dialect)?);
        }
        Ok(())
    }

    fn take_quantity(
        &self,
        table: &Table,
        dialect: &Dialect,
        place: usize,
        columns: &mut Columns,
    ) -> Result<()> {
        let choices = match (self.quantity)(&QuantityColumn {
            heading: &table.headings()[place].name,
            has: &|key| columns.has(key),
        }) {
            Ok(key) => {
                let target =
                    self.targets().into_iter().find(|target| target.whole_key() == key && !columns.has(key));
                columns
                    .used
                    .extend(target.map(|target| Self::column(table, target, place, dialect)).transpose()?);
                return Ok(());
            }
            Err(_) if table.telling(place).all(|cell| cell == "1") && table.sample.len() < 200 => {
                return Ok(());
            }
            Err(choices) => choices,
        };
        let choice =
            |[key, meaning]: &[&str; 2]| format!("--column {key}={} if {meaning}", table.flag(place));
        Err(table.at_header(format!(
            "{} does not say what it counts. Pass {}; or --column unused={}",
            table.name(place),
            choices.iter().map(choice).collect::<Vec<_>>().join("; "),
            table.flag(place)
        )))
    }

    fn take_periods(&self, table: &Table, open: &[usize], columns: &mut Columns) -> Result<()> {
        let own: Vec<usize> =
            open.iter().copied().filter(|&place| Periods::is_one(&table.headings()[place])).collect();
        if let [first, .., last] = own[..]
            && own.len() >= FEWEST_PERIODS
            && self.history.is_some()
        {
            let cause = format!(
                "the periods from {} to {} do not plainly follow one another; give each week or month one column, headed like 2025-W01 or 2025-01",
                table.name(first),
                table.name(last)
            );
            columns.periods = Some(Periods::of(table.headings(), own).ok_or_else(|| table.at_header(cause))?);
        }
        Ok(())
    }

    fn take_unit_columns(table: &Table, stated: &Stated, columns: &mut Columns) {
        for place in 0..columns.used.len() {
            let Column { measured, target } = &columns.used[place];
            let fits = |unit: &UnitPhrase| {
                target.phrase(&unit.suffix()).is_some()
                    && (unit.currency.is_some()
                        || unit.is_percent
                        || target.dimension() != Some(Dimension::Money))
            };
            let is_free = |&own: &usize| {
                let is_shared = table
                    .telling(own)
                    .all(|cell| UnitPhrase::read(cell).is_some_and(|unit| unit.currency.is_some()));
                stated.iter().all(|(_, other)| *other != Some(own))
                    && columns.used.iter().all(|other| {
                        other.place() != own && (is_shared || other.measured.unit_column != Some(own))
                    })
            };
            // One that follows another field's numbers is that field's.
            let is_own = |&own: &usize| {
                own + 1 != measured.place || own == 0 || !columns.is_used(own - 1) || own - 1 == columns.name
            };
            let found = table.unit_columns(measured.place, fits).filter(is_own).find(is_free);
            columns.used[place].measured.unit_column = found;
        }
    }

    /// Finds what it can. On an error, the columns found so far stay.
    pub fn find_columns(&self, table: &Table, dialect: &Dialect, columns: &mut Columns) -> Result<()> {
        let headings = table.headings();
        let stated = self.stated(table, dialect, &self.targets())?;
        let is_free = |place: &usize| stated.iter().all(|(_, own)| *own != Some(*place));
        let ranked = (0..headings.len())
            .filter(is_free)
            .filter_map(|place| Some((self.name_rank(&headings[place])?, place)));
        let name = statement(&stated, "name").unwrap_or(ranked.min().map(|(_, place)| place));
        columns.name = name.unwrap_or(usize::MAX);
        self.take_headed(table, dialect, &stated, columns)?;
        let open: Vec<usize> =
            (0..headings.len()).filter(is_free).filter(|&place| !columns.is_used(place)).collect();
        self.take_periods(table, &open, columns)?;
        Self::take_unit_columns(table, &stated, columns);
        let are_numbers =
            |place: usize| matches!(table.content(place), Content::Numbers | Content::SerialNumbers);
        for &place in open.iter().filter(|&&place| is_quantity(&headings[place]) && are_numbers(place)) {
            self.take_quantity(table, dialect, place, columns)?;
        }
        name.map(drop).ok_or_else(|| {
            table.at_header(format!(
                "no column is known to name each {}; head one {}, or pass --column name=HEADING",
                self.list,
                quoted(self.list)
            ))
        })
    }

    /// The columns that hold no field, and are not known to be harmless.
    pub(super) fn unused<'a>(
        &self,
        table: &'a Table<'a>,
        dialect: &Dialect,
        columns: &Columns,
    ) -> Unused<'a> {
        let stated = self.stated(table, dialect, &self.targets()).unwrap_or_default();
        let is_open = |&place: &usize| {
            let heading = &table.headings()[place];
            statement(&stated, "other").is_none()
                && stated.iter().all(|(_, own)| *own != Some(place))
                && table.is_own(place)
                && !columns.is_used(place)
                && !is_harmless(heading)
                && self.name_rank(heading).is_none()
        };
        let is_vacant = |target: &Target| {
            !columns.has(&target.whole_key()) && statement(&stated, &target.whole_key()).is_none()
        };
        Unused {
            table,
            columns: (0..table.width()).filter(is_open).collect(),
            vacant: self.targets().into_iter().filter(is_vacant).collect(),
            kind: self.schema.kind,
        }
    }
}
