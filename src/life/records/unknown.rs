//! The columns that no heading explains, judged by their content. Each is harmless, or gets a warning,
//! or stops the reading.

use super::columns::Columns;
use super::descriptive::{is_filing, is_known, is_measuring, is_note, is_numbering, is_sorting};
use super::order_states::holds_states;
use super::outcome::Outcome;
use super::patterns::Grouped;
use super::role::{self, Role};
use super::status::Legend;
use crate::error::Result;
use crate::text::figures::listed;
use crate::text::heading::Heading;
use crate::text::table::{Content, Table};
use crate::text::{is_among, quoted};

const OTHERWISE: &str = "or --column other=none if it does not matter";

pub struct Unknown<'a> {
    pub table: &'a Table<'a>,
    pub columns: &'a Columns,
}

impl Unknown<'_> {
    fn heading(&self, column: usize) -> &Heading {
        &self.table.headings()[column]
    }

    fn unused(&self) -> impl Iterator<Item = usize> + Clone {
        (0..self.table.width())
            .filter(|&column| self.columns.role(column).is_none() && self.table.is_own(column))
    }

    fn holding(&self, content: Content) -> impl Iterator<Item = usize> {
        self.unused().filter(move |&column| self.table.content(column) == content)
    }

    /// Those with a heading that nothing knows.
    pub fn all(&self) -> impl Iterator<Item = usize> {
        self.unused().filter(|&column| !is_known(self.heading(column)) && !self.heading(column).is_empty())
    }

    fn is_unknown(&self, column: usize) -> bool {
        !is_known(self.heading(column))
    }

    fn stop(&self, column: Option<usize>, cause: impl Fn(String) -> String) -> Result<()> {
        column.map_or(Ok(()), |column| {
            Err(self.table.at_header(format!(
                "{} {}",
                self.table.name(column),
                cause(self.table.flag(column))
            )))
        })
    }

    fn when(&self) -> Option<usize> {
        self.columns.of(Role::Date).or(self.columns.of(Role::Time))
    }

    /// A column whose values repeat while the times rise.
    fn likely_asset(&self) -> Option<usize> {
        let time = self.columns.of(Role::Time).filter(|_| !self.columns.has(Role::Asset))?;
        let is_asset = |&column: &usize| {
            let heading = self.heading(column);
            let is_name = |cell: &str| cell.parse::<f64>().is_err() || cell.parse::<u64>().is_ok();
            !is_sorting(heading)
                && !is_note(heading)
                && self.table.distinct(column) > 1
                && self.table.telling(column).all(is_name)
                && Grouped::by(self.table, Some(column)).rise(time)
        };
        self.unused().filter(is_asset).max_by_key(|&column| self.table.distinct(column))
    }

    /// Where nothing says which rows are failures, they may be readings.
    pub fn check_readings(&self) -> Result<()> {
        let Some(time) =
            self.when().filter(|_| !self.columns.has(Role::Status) && !self.columns.has(Role::Failed))
        else {
            return Ok(());
        };
        let asset = self.columns.of(Role::Asset).or_else(|| self.likely_asset());
        let grouped = Grouped::by(self.table, asset);
        let is_reading = |&column: &usize| {
            let heading = self.heading(column);
            Some(column) != asset
                && (self.is_unknown(column) || (asset.is_some() && is_measuring(heading)))
                && grouped.drift(column, time)
        };
        let is_open = !self.columns.is_stated(Role::Status);
        self.stop(self.holding(Content::Numbers).find(is_reading).filter(|_| is_open), |_| {
            "drifts steadily with the time, so the rows look like readings of wear or condition, and not like failures. \
             If each row is a failure all the same, pass --column status=none"
                .to_owned()
        })
    }

    fn check_asset(&self) -> Result<()> {
        if self.columns.is_stated(Role::Asset) {
            return Ok(());
        }
        let is_plain =
            ![Role::Failed, Role::LastGood, Role::Entry].iter().any(|&role| self.columns.has(role));
        self.stop(self.likely_asset().filter(|_| is_plain), |flag| {
            format!(
                "repeats while the times rise, so it may name assets that were repaired. Pass --column asset={flag} if it \
                 does, or --column asset=none if each row is a life of its own"
            )
        })?;
        // A location holds one asset after another.
        let is_location = |&column: &usize| Role::Location.rank(self.heading(column)).is_some();
        let Some(location) = self.columns.of(Role::Asset).filter(is_location) else { return Ok(()) };
        let is_name = |&column: &usize| {
            let distinct = self.table.distinct(column);
            self.is_unknown(column)
                && !matches!(self.table.content(column), Content::Dates | Content::Prose)
                && (2..self.table.telling(column).count()).contains(&distinct)
                && 2 * distinct >= self.table.distinct(location)
                && Grouped::by(self.table, Some(column)).share(location)
        };
        self.stop(self.unused().find(is_name), |flag| {
            format!(
                "may name the asset. Pass --column asset={flag} if it does, or else --column asset={}",
                self.table.flag(location)
            )
        })
    }

    fn check_dates(&self) -> Result<()> {
        let is_open = |&column: &usize| self.is_unknown(column) && !is_filing(self.heading(column));
        let is_vague = |time: usize| is_among(role::VAGUE_TIMES, &self.heading(time).name);
        let roles = match self.columns.of(Role::Time) {
            _ if self.columns.has(Role::Date) => "date, finished, installed, watched_from or watched_to",
            _ if self.columns.is_dated() => "removed, entry, last_good or found_failed",
            // The time may be the length of a repair.
            Some(time)
                if self.columns.has(Role::Asset) && is_vague(time) && !self.columns.is_stated(Role::Time) =>
            {
                "date"
            }
            _ => return Ok(()),
        };
        self.stop(self.holding(Content::Dates).find(is_open), |flag| {
            let first = roles.split(',').next().unwrap_or(roles);
            format!("holds dates whose meaning is not known. Give its role ({roles}), as in --column {first}={flag}, {OTHERWISE}")
        })
    }

    fn check_units(&self) -> Result<()> {
        let is_open = |&column: &usize| {
            let follows_unused = column > 0
                && self.columns.role(column - 1).is_none()
                && self.table.content(column - 1) == Content::Numbers;
            let is_currency =
                self.table.telling(column).all(|cell| crate::text::currency::find_currency(cell).0.is_some());
            let is_spelled_out = self.table.telling(column).any(|cell| cell.len() > 1);
            let has_numbers = !self.columns.plain_ages().is_empty() || self.columns.has(Role::Downtime);
            has_numbers
                && is_spelled_out
                && !follows_unused
                && !is_currency
                && !self.columns.is_stated(Role::Unit)
        };
        self.stop(self.holding(Content::Units).find(is_open), |flag| {
            format!("holds units, but no column beside it is known to have them. Pass --column unit={flag} if they are those of the ages, {OTHERWISE}")
        })
    }

    fn check_categories(&self, legend: Option<&Legend>) -> Result<()> {
        let assets = Grouped::by(self.table, self.columns.of(Role::Asset));
        let is_history = self.columns.is_history();
        let has_survivors = legend.is_none_or(|legend| legend.has(Outcome::Suspended));
        let matters = |&column: &usize| match is_history && assets.share(column) {
            true => {
                self.columns.has(Role::Mode)
                    && !self.columns.has(Role::Class)
                    && !self.columns.is_stated(Role::Class)
            }
            false if is_history => !holds_states(self.table, column),
            false => !has_survivors && !self.columns.is_stated(Role::Status),
        };
        let mut open = self.holding(Content::Categories).filter(|&column| self.is_unknown(column));
        let Some(column) = open.find(matters) else { return Ok(()) };
        let mut words: Vec<String> = self.table.telling(column).map(quoted).collect();
        words.sort();
        words.dedup();
        self.stop(Some(column), |flag| {
            let roles = match is_history && assets.share(column) {
                true => format!("--column class={flag} if it is the assets' class"),
                false => format!("--column status={flag} if it tells failures from other work, --column mode={flag} if it is the failure mode"),
            };
            format!("has a few words ({}) whose meaning is not known. Pass {roles}, {OTHERWISE}", listed(&words, 4))
        })
    }

    /// Gives the warnings, where nothing stops the reading.
    pub fn check(&self, legend: Option<&Legend>) -> Result<Vec<String>> {
        self.check_asset()?;
        self.check_dates()?;
        self.check_units()?;
        self.check_categories(legend)?;
        let is_telling = |&column: &usize| {
            let repeats = self.table.distinct(column) < self.table.telling(column).count();
            match self.table.content(column) {
                Content::Numbers => {
                    let is_other_age = Role::Time.rank(self.heading(column)).is_some();
                    !is_numbering(self.heading(column)) && !is_other_age
                }
                Content::Categories | Content::Names | Content::Prose => {
                    repeats && self.is_unknown(column) && !holds_states(self.table, column)
                }
                _ => false,
            }
        };
        let telling: Vec<usize> = self.unused().filter(is_telling).collect();
        let names: Vec<String> = telling.iter().map(|&column| self.table.name(column)).collect();
        let warning = |&first: &usize| {
            format!(
                "Not used, though it may bear on the answer: {}. --column ROLE={} gives a column its role, --by fits each of its \
                 groups, and --column other=none confirms that the rest do not matter.",
                listed(&names, 8),
                self.table.flag(first)
            )
        };
        Ok(telling.first().map(warning).into_iter().collect())
    }
}
