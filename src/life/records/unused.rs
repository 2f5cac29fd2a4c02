//! The columns that have no role. Each must be harmless, or the reading stops.

use super::age_units::{AgeUnits, Origin};
use super::columns::{Columns, is_mostly};
use super::descriptive::{is_descriptive, is_note};
use super::order_states::holds_states;
use super::outcome::{Outcome, code, lowered};
use super::role::{self, Role, named_unit};
use super::status::Legend;
use super::vocabulary::{Vocabulary, Word};
use crate::error::{Error, Result};
use crate::text::dates::{DateOrder, Written};
use crate::text::heading::Heading;
use crate::text::is_among;
use crate::text::measure::Measure;
use crate::text::numerals::{DecimalMark, is_number};
use crate::text::quoted;
use crate::text::table::{CATEGORIES, Content, Table};

/// Words in a note that tell of a life that did not end in a failure.
const PLANNED: [&str; 9] = [
    "planned",
    "preventive",
    "preventative",
    "scheduled",
    "still running",
    "not failed",
    "no failure",
    "suspended",
    "censored",
];

/// A cell that makes a column look like a status.
fn telltale<'a>(heading: &Heading, cells: &'a Vocabulary) -> Option<&'a Word> {
    let is_status = |cell: &str| {
        is_among(",x,*,+", cell)
            || code(cell).is_some_and(|code| (0..=2).contains(&code))
            || Outcome::of_word(cell).is_some()
    };
    // Two rows numbered 1 and 2 are not coded.
    let is_numbering =
        is_descriptive(heading) && cells.words.iter().all(|word| word.rows == 1 && word.cell != "0");
    let is_coded = cells.words.len() > 1 && cells.find(|cell| !is_status(cell)).is_none() && !is_numbering;
    let speaks = |cell: &str| match Outcome::of_word(cell).filter(|_| cell.chars().count() > 1) {
        Some(Outcome::Suspended) => true,
        Some(Outcome::Failed) => cells.words.len() > 1,
        _ => false,
    };
    cells.find(speaks).or(cells.find(|cell| !cell.is_empty()).filter(|_| is_coded))
}

/// Looks at the columns without a role.
pub struct Unused<'a> {
    pub table: &'a Table<'a>,
    pub columns: &'a Columns,
    /// By column; empty for those that were not surveyed.
    pub vocabularies: &'a [Vocabulary],
    pub units: &'a AgeUnits,
    pub mark: DecimalMark,
}

/// Whether the rows have nothing that says which are failures.
pub fn needs_status(columns: &Columns) -> bool {
    ![Role::Status, Role::Failed, Role::FoundFailed].iter().any(|&role| columns.has(role))
        && !columns.is_stated(Role::Status)
}

/// Whether a column could contradict the status that was found.
pub fn is_second_status(table: &Table, columns: &Columns, column: usize) -> bool {
    let heading = &table.headings()[column];
    columns.has(Role::Status)
        && !columns.has(Role::Date)
        && !columns.is_stated(Role::Status)
        && matches!(columns.role(column), None | Some(Role::Mode))
        && (Role::Status.rank(heading).is_some() || is_among(role::WORK_TYPES, &heading.name))
}

impl Unused<'_> {
    fn all(&self) -> impl Iterator<Item = usize> {
        (0..self.table.width())
            .filter(|&column| self.columns.role(column).is_none() && self.table.is_own(column))
    }

    fn heading(&self, column: usize) -> &Heading {
        &self.table.headings()[column]
    }

    fn numbers(&self, column: usize) -> impl Iterator<Item = Option<f64>> + Clone {
        self.table.sample.iter().map(move |row| {
            self.mark.read_bare(&row[column]).filter(|_| Written::read(&row[column]).is_none())
        })
    }

    pub fn check(&self, legend: Option<&Legend>) -> Result<()> {
        self.check_time()?;
        if needs_status(self.columns) {
            self.check_status()?;
        }
        if legend.is_some_and(|legend| !legend.has(Outcome::Suspended)) {
            let is_work_type = |&column: &usize| {
                is_second_status(self.table, self.columns, column)
                    && is_among(role::WORK_TYPES, &self.heading(column).name)
                    && self.vocabularies[column].words.len() > 1
                    && self.heading(column).name.contains("type")
            };
            let own = self.columns.of(Role::Status).map_or(String::new(), |column| self.table.flag(column));
            self.all().find(is_work_type).map_or(Ok(()), |column| Err(self.may_be_status(column, &own)))?;
        }
        if self.columns.has(Role::Date) {
            return Ok(());
        }
        self.check_count()?;
        if !self.columns.is_history() {
            self.check_entry()?;
        }
        self.check_unit()
    }

    /// The cells of other columns that say that a unit has not failed.
    pub fn objections(&self) -> Vec<(usize, String)> {
        let of_column = |column: usize| {
            let is_objection = |word: &&Word| {
                word.cell.chars().count() > 1
                    && Outcome::of_word(&lowered(&word.cell)) == Some(Outcome::Suspended)
            };
            self.vocabularies[column]
                .words
                .iter()
                .filter(is_objection)
                .map(move |word| (column, word.cell.clone()))
        };
        self.all()
            .filter(|&column| is_second_status(self.table, self.columns, column))
            .flat_map(of_column)
            .collect()
    }

    fn may_be_status(&self, column: usize, otherwise: &str) -> Error {
        self.table.at_header(format!(
            "{} may tell failures from planned work: it has {}. Pass --column status={} with --failed and \
             those of them that mean a failure, or --column status={otherwise} if all are failures",
            self.table.name(column),
            self.vocabularies[column].listed(),
            self.table.flag(column)
        ))
    }

    /// Without a status, every end of a life counts as a failure. That must not rest on a column left unread.
    fn check_status(&self) -> Result<()> {
        let looks_like_status = |column: usize, word: &Word| {
            let cause = format!(
                "{} under {} looks like a status; pass --column status={} to read it so, or --column \
                 status=none if all have failed",
                quoted(&word.cell),
                self.table.name(column),
                self.table.flag(column)
            );
            Err(Error::at_line(word.line, cause))
        };
        if let Some(column) = self.columns.of(Role::Mode).filter(|_| !self.columns.has(Role::Removed)) {
            let cells = &self.vocabularies[column];
            let letter = cells
                .find(|cell| is_among("s,c,0", cell))
                .filter(|_| cells.find(|cell| cell == "b").is_none());
            cells.find(str::is_empty).or(letter).map_or(Ok(()), |word| looks_like_status(column, word))?;
        }
        for column in (0..self.table.width()).filter(|&column| self.columns.role(column).is_none()) {
            let cells = &self.vocabularies[column];
            let heading = self.heading(column);
            telltale(heading, cells).map_or(Ok(()), |word| looks_like_status(column, word))?;
            let is_planned = |cell: &str| {
                PLANNED.iter().any(|word| cell.contains(word) && !cell.contains(&format!("un{word}")))
            };
            if let Some(note) = self.table.sampled(column).find(|cell| is_planned(&lowered(cell))) {
                return Err(self.table.at_header(format!(
                    "{} under {} tells of a unit that has not failed; add a column headed status with failed \
                     or suspended, or pass --column status=none if all have failed",
                    quoted(note),
                    self.table.name(column)
                )));
            }
            let kinds = cells.words.len();
            let repeats = cells.words.iter().any(|word| word.rows > 1 && !word.cell.is_empty());
            let is_categorical =
                (2..=CATEGORIES).contains(&kinds) && repeats && !self.columns.has_dates[column];
            let is_measured = kinds > 4 && is_mostly(self.table, column, is_number);
            let is_note = is_note(heading) || self.table.content(column) == Content::Prose;
            let is_class = self.columns.has(Role::Asset) && Role::Class.rank(heading).is_some();
            let is_state = self.columns.has(Role::Date) && holds_states(self.table, column);
            let is_suspect = is_categorical
                && !is_measured
                && !is_note
                && !is_class
                && !is_state
                && !is_descriptive(heading)
                && self.table.is_own(column);
            if is_suspect || (kinds > 1 && is_among(role::WORK_TYPES, &heading.name)) {
                return Err(self.may_be_status(column, "none"));
            }
        }
        Ok(())
    }

    /// A second source of the ages must agree with the first.
    pub fn check_time(&self) -> Result<()> {
        let Some(time) = self.columns.of(Role::Time).filter(|_| !self.columns.is_stated(Role::Time)) else {
            return Ok(());
        };
        let scale = self.units.measure.scale();
        let ages: Vec<Option<f64>> = self.numbers(time).map(|age| age.map(|age| age * scale)).collect();
        let agree = |others: &[Option<f64>], factor: f64, slack: f64| {
            let pairs = ages.iter().zip(others).filter_map(|(age, other)| age.zip(*other));
            let near =
                pairs.clone().filter(|(age, other)| (age * factor - other).abs() <= slack + 0.02 * other);
            10 * near.count() >= 9 * pairs.count()
        };
        let with_role = |role: Role| self.all().find(|&column| role.rank(self.heading(column)).is_some());
        if let Some((start, end)) = with_role(Role::Installed)
            .zip(with_role(Role::Removed))
            .filter(|_| self.units.measure.of_use().is_none())
        {
            let spans = |order: DateOrder| {
                let hours = |cell: &str| {
                    let serial = || self.mark.read(cell).and_then(crate::text::dates::of_serial);
                    Written::read(cell).map_or_else(serial, |date| date.hours(order))
                };
                self.table
                    .sample
                    .iter()
                    .map(|row| Some(hours(&row[end])? - hours(&row[start])?))
                    .collect::<Vec<_>>()
            };
            let readings = [DateOrder::Dmy, DateOrder::Mdy, DateOrder::Ymd].map(spans);
            let agrees_at = |factor: f64| {
                readings.iter().any(|spans| spans.iter().any(Option::is_some) && agree(spans, factor, 24.0))
            };
            let is_vague = is_among(role::VAGUE_TIMES, &self.heading(time).name)
                || self.heading(time).name.starts_with("duration");
            let is_other_unit = self.units.origin == Origin::Nothing
                && [24.0, 168.0, 730.0, 8760.0].into_iter().any(agrees_at);
            if !agrees_at(1.0) && (is_vague || is_other_unit) {
                return Err(self.table.at_header(format!(
                    "{} does not agree with the time from {} to {}; pass --column time=none to take the lives \
                     from the dates, or --column time={}{} if it holds them",
                    quoted(&self.heading(time).whole()),
                    self.table.name(start),
                    self.table.name(end),
                    self.table.flag(time),
                    if self.units.origin == Origin::Nothing { " with its --unit" } else { "" }
                )));
            }
        }
        for other in self.all().filter(|&column| Role::Time.rank(self.heading(column)).is_some()) {
            let heading = self.heading(other);
            let unit = heading
                .unit
                .as_deref()
                .and_then(Measure::read)
                .or(named_unit(heading))
                .unwrap_or(self.units.measure);
            let others: Vec<Option<f64>> =
                self.numbers(other).map(|age| age.map(|age| age * unit.scale())).collect();
            if unit.of_use() == self.units.measure.of_use() && !agree(&others, 1.0, scale.max(unit.scale())) {
                return Err(self.table.at_header(format!(
                    "both {} and {} could hold the lives, and they differ; pass --column time={} or --column time={}",
                    self.table.name(time),
                    self.table.name(other),
                    self.table.flag(time),
                    self.table.flag(other)
                )));
            }
        }
        Ok(())
    }

    fn ask(&self, column: usize, role: &str, meaning: &str) -> Result<()> {
        Err(self.table.at_header(format!(
            "{} may be {meaning}; pass --column {role}={} if so, or else --column {role}=none",
            self.table.name(column),
            self.table.flag(column)
        )))
    }

    fn check_count(&self) -> Result<()> {
        const MEANING: &str = "the number of units in each row";
        if self.columns.is_stated(Role::Count) || self.columns.has(Role::Failed) {
            return Ok(());
        }
        let numbers = |column: usize| self.numbers(column).flatten().collect::<Vec<f64>>();
        let is_numbering = |numbers: &[f64]| {
            numbers.len() > 2 && numbers.iter().zip(1..).all(|(own, place)| *own == f64::from(place))
        };
        if let Some(column) = self.columns.of(Role::Count) {
            let is_doubtful = self.heading(column).name == "n" && is_numbering(&numbers(column));
            return if is_doubtful { self.ask(column, "count", MEANING) } else { Ok(()) };
        }
        // Counts are whole, and the exact ages among them belong to one or two units each.
        let may_be_count = |&column: &usize| {
            let numbers = numbers(column);
            let is_rising = numbers.windows(2).all(|pair| pair[1] > pair[0]);
            !is_descriptive(self.heading(column))
                && self.heading(column).unit.is_none()
                && is_mostly(self.table, column, is_number)
                && 10 * numbers.len() >= 8 * self.table.sample.len()
                && numbers.iter().all(|number| number.fract() == 0.0 && *number >= 1.0)
                && numbers.iter().any(|number| *number <= 2.0)
                && numbers.iter().any(|number| *number > 1.0)
                && !is_rising
        };
        self.all().find(may_be_count).map_or(Ok(()), |column| self.ask(column, "count", MEANING))
    }

    fn check_entry(&self) -> Result<()> {
        let is_open = !self.columns.has(Role::Entry) && !self.columns.is_stated(Role::Entry);
        let Some(time) = self.columns.of(Role::Time).filter(|_| is_open) else { return Ok(()) };
        let may_be_entry = |&column: &usize| {
            let heading = self.heading(column);
            let pairs: Vec<(f64, f64)> =
                self.numbers(column).zip(self.numbers(time)).filter_map(|(own, age)| own.zip(age)).collect();
            let unit = heading.unit.as_deref().and_then(Measure::read).or(named_unit(heading));
            !is_descriptive(heading)
                && Role::Time.rank(heading).is_none()
                && is_mostly(self.table, column, is_number)
                && (unit == Some(self.units.measure)
                    || (heading.unit.is_none() && pairs.iter().any(|(own, _)| *own == 0.0)))
                && pairs.iter().all(|(own, age)| (0.0..=*age).contains(own))
                && pairs.iter().any(|(own, age)| *own > 0.2 * age && *own > 2.0)
                && !pairs.windows(2).all(|pair| pair[1].0 == pair[0].0 + 1.0)
        };
        let meaning = "the age at which each unit came under observation";
        self.all().find(may_be_entry).map_or(Ok(()), |column| self.ask(column, "entry", meaning))
    }

    /// One word all the way down beside bare ages may be their unit in another language.
    fn check_unit(&self) -> Result<()> {
        let is_open = self.units.origin == Origin::Nothing && !self.columns.is_stated(Role::Unit);
        let may_be_unit = |&column: &usize| {
            let mut cells = self.table.sampled(column);
            let is_word = |cell: &str| {
                cell.chars().all(char::is_alphabetic) && Outcome::of_word(&lowered(cell)).is_none()
            };
            let first = cells.next().filter(|first| is_word(first) && !first.contains(char::is_uppercase));
            self.columns.plain_ages().iter().any(|age| age + 1 == column)
                && (!is_descriptive(self.heading(column)) || self.heading(column).name == "unit")
                && 2 * cells.filter(|cell| Some(*cell) == first).count() >= self.table.sample.len()
        };
        self.all().find(may_be_unit).filter(|_| is_open).map_or(Ok(()), |column| {
            Err(self.table.at_header(format!(
                "{} may give the unit of the ages, but not one that is known; pass --unit with h, d, wk, mo, y, km, mi or cycles",
                self.table.name(column)
            )))
        })
    }
}
