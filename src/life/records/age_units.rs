//! The unit of the ages, from the user, the headings, the cells or the title.

use super::columns::Columns;
use super::hints::Hints;
use super::role::{Role, named_unit};
use crate::error::{Error, Result};
use crate::text::measure::{Measure, Unit, clock_hours};
use crate::text::numerals::{DecimalMark, is_number, split_number};
use crate::text::quoted;
use crate::text::table::Table;

const ADVICE: &str = "pass --unit with h, d, wk, mo, y, km, mi or cycles, or a multiple such as \"1000 h\"";

/// What said which unit the ages have.
#[derive(Debug, Clone, Copy, PartialEq, Default)]
pub enum Origin {
    /// Nothing did, so they are hours.
    #[default]
    Nothing,
    User,
    Heading,
    Cells,
    Remark {
        line: usize,
    },
    Dates,
}

pub struct AgeUnits {
    /// That of a bare number.
    pub measure: Measure,
    pub origin: Origin,
    /// What each column's own heading says.
    own: Vec<Option<Measure>>,
    /// The units that the first rows spell, so that most need no parsing.
    spellings: Vec<(String, Measure)>,
}

/// The bracket wins over the name, as in "Mileage (km)", unless that is a time.
fn of_heading(table: &Table, column: usize, hints: &Hints) -> Result<Option<Measure>> {
    let heading = &table.headings()[column];
    let named = named_unit(heading);
    let Some(bracket) = heading.unit.as_deref().filter(|bracket| !bracket.is_empty()) else {
        return Ok(named);
    };
    let own = Measure::read(bracket);
    let both = own.and_then(|own| match named {
        Some(named) if named.of_use().and(own.of_use()).is_none() => named.with(own),
        _ => Some(own),
    });
    match both {
        None if hints.unit.is_none() => Err(table.at_header(format!(
            "the heading {} does not give one known unit; {ADVICE}",
            quoted(&heading.whole())
        ))),
        both => Ok(both),
    }
}

/// The one unit that the title or the footer states.
fn of_remarks(table: &Table, in_heading: Option<Measure>) -> Result<Option<(Measure, usize)>> {
    let mut found: Option<(Measure, usize)> = None;
    for remark in table.remarks() {
        for (cell, own) in remark
            .cells
            .iter()
            .flat_map(|cell| Measure::in_remark(cell).into_iter().map(move |own| (cell, own)))
        {
            let is_doubtful = match (in_heading, found) {
                (Some(heading), _) => own.multiple != heading.multiple && own.multiple != 1.0,
                (None, Some((earlier, _))) => earlier != own,
                (None, None) => own.unit.is_none(),
            };
            if is_doubtful {
                let cause = format!("{} may give the unit of the ages; {ADVICE}", quoted(cell));
                return Err(Error::at_line(remark.line, cause));
            }
            found = found.or(Some((own, remark.line)));
        }
    }
    Ok(found)
}

impl AgeUnits {
    /// A column that states no unit has that of the others.
    pub fn new(table: &Table, columns: &Columns, hints: &Hints) -> Result<Self> {
        let plain = columns.plain_ages();
        let mut own = vec![None; table.width()];
        for &column in &plain {
            own[column] = of_heading(table, column, hints)?;
        }
        let cells =
            || plain.iter().flat_map(|&column| table.sampled(column)).map(|cell| cell.trim_end_matches('+'));
        let beside = cells()
            .filter_map(|cell| split_number(cell).filter(|(number, _)| is_number(number)))
            .map(|(_, unit)| unit);
        let mut spellings: Vec<(String, Measure)> = Vec::new();
        let mut with_unit = 0;
        for spelling in
            beside.chain(columns.of(Role::Unit).into_iter().flat_map(|column| table.sampled(column)))
        {
            let Some(measure) = Measure::read(spelling).filter(|own| own.unit.is_some()) else { continue };
            with_unit += 1;
            if spellings.iter().all(|(known, _)| known != spelling) {
                spellings.push((spelling.to_owned(), measure));
            }
        }
        let is_in_cells = 2 * with_unit > table.sample.len() || columns.has(Role::Unit);
        let in_cells = spellings.first().filter(|_| is_in_cells).map(|(_, measure)| *measure);
        let headed: Vec<Measure> = plain.iter().filter_map(|&column| own[column]).collect();
        let in_heading = headed.iter().copied().find(|own| own.unit.is_some());
        let is_open = hints.unit.is_none() && in_cells.is_none() && !plain.is_empty();
        let remarked = if is_open { of_remarks(table, in_heading)? } else { None };
        let (measure, origin) = match (hints.unit, in_heading, in_cells, remarked) {
            (Some(measure), ..) => (measure, Origin::User),
            (_, Some(measure), ..) => (measure, Origin::Heading),
            (_, _, Some(measure), _) => (measure, Origin::Cells),
            (.., Some((measure, line))) => (measure, Origin::Remark { line }),
            _ => (Measure::HOURS, if plain.is_empty() { Origin::Dates } else { Origin::Nothing }),
        };
        let clashes = |other: &&Measure| match origin {
            Origin::User => {
                other.unit.is_some_and(|unit| Some(unit) != measure.unit)
                    || ![1.0, measure.multiple].contains(&other.multiple) && measure.multiple != 1.0
            }
            _ => other.unit.is_some() && other.of_use() != measure.of_use(),
        };
        let has_dates = plain.len() < columns.ages().len();
        let dates = (has_dates && measure.of_use().is_some()).then(|| "dates".to_owned());
        if let Some(other) = headed.iter().find(clashes).map(Measure::to_string).or(dates) {
            return Err(table
                .at_header(format!("the ages are in {measure} and in {other}, which do not go together")));
        }
        let clocks = || cells().filter_map(clock_hours);
        if origin == Origin::Nothing && clocks().count() > 0 && clocks().all(|hours| hours < 24.0) {
            return Err(table.at_header(format!(
                "{} may hold times of day; pass --unit h if they are ages, or name the ages with --column time=HEADING",
                table.name(plain[0])
            )));
        }
        let complete = |own: Measure| {
            let multiple =
                if own.multiple == 1.0 && origin == Origin::User { measure.multiple } else { own.multiple };
            Measure { unit: own.unit.or(measure.unit), multiple }
        };
        let own: Vec<Option<Measure>> = own.into_iter().map(|own| own.map(complete)).collect();
        let measure = plain.first().and_then(|&column| own[column]).unwrap_or(measure);
        Ok(Self { measure, origin: if plain.is_empty() { Origin::Dates } else { origin }, own, spellings })
    }

    fn spelled(&self, unit: &str) -> Option<Measure> {
        let known = self.spellings.iter().find(|(known, _)| known == unit).map(|(_, measure)| *measure);
        known.or_else(|| Measure::read(unit).filter(|own| own.unit.is_some()))
    }

    /// The unit of a column's bare numbers, as a preview shows it.
    pub fn of_column(&self, column: usize) -> String {
        if self.origin == Origin::Cells {
            "by row".to_owned()
        } else {
            self.own[column].unwrap_or(self.measure).to_string()
        }
    }

    /// Whether every age is in hours already.
    pub fn are_hours(&self) -> bool {
        self.measure == Measure::HOURS && self.spellings.iter().all(|(_, own)| *own == Measure::HOURS)
    }

    /// A cell's age in hours or units of use, given its row's cell in the unit column; or what it must be.
    pub fn age(
        &self,
        cell: &str,
        column: usize,
        row_unit: &str,
        mark: DecimalMark,
    ) -> std::result::Result<f64, String> {
        let bare = self.own[column].unwrap_or(self.measure);
        let number = mark.read(cell).filter(|_| !cell.ends_with('%'));
        let is_open = self.origin == Origin::Cells && !self.are_hours();
        match number {
            Some(number) if row_unit.is_empty() && (!is_open || number == 0.0) => {
                return Ok(number * bare.scale());
            }
            Some(_) if row_unit.is_empty() => {
                return Err(format!("given with its unit, as the others are; or {ADVICE}"));
            }
            _ => {}
        }
        if let Some(hours) = clock_hours(cell) {
            return if bare == Measure::HOURS { Ok(hours) } else { Err(format!("a number of {bare}")) };
        }
        let with_unit =
            || split_number(cell).and_then(|(number, unit)| Some((mark.read(number)?, self.spelled(unit)?)));
        let (number, own) = match number {
            Some(number) => (
                number,
                self.spelled(row_unit)
                    .ok_or_else(|| format!("in a known unit, which {} is not", quoted(row_unit)))?,
            ),
            None => with_unit().ok_or("a number above 0")?,
        };
        let contradicts_heading =
            !row_unit.is_empty() && self.own[column].is_some_and(|heading| heading != own);
        match self.origin {
            _ if own.of_use() != bare.of_use() || contradicts_heading => {
                Err(format!("in {bare}, not in {own}"))
            }
            Origin::Nothing if own.unit != Some(Unit::Time { hours: 1.0 }) => {
                Err(format!("a bare number like the others, unless their unit is known; {ADVICE}"))
            }
            _ => Ok(number * own.scale()),
        }
    }
}
