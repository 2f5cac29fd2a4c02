//! What a column holds, judged by its cells and whatever its heading.

use rustc_hash::FxHashSet;

use super::cell::{is_error, is_placeholder, is_value};
use super::whole::Table;
use crate::error::Error;
use crate::text::dates::Written;
use crate::text::figures::listed;
use crate::text::numerals::is_number;
use crate::text::unit_phrase::UnitPhrase;

/// A column with more different cells than this holds names or notes.
pub const CATEGORIES: usize = 12;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Content {
    Empty,
    Dates,
    /// Such as the numbers of rows or of orders.
    SerialNumbers,
    Numbers,
    /// Such as d, WEEKS or USD.
    Units,
    /// One word all the way down.
    Constant,
    /// A few words that repeat.
    Categories,
    Names,
    /// Descriptions and notes.
    Prose,
}

/// Whole numbers that all differ, and lie too close together to be measurements.
fn are_serial(cells: &[&str], distinct: usize) -> bool {
    let Ok(numbers) = cells.iter().map(|cell| cell.parse::<u64>()).collect::<Result<Vec<u64>, _>>() else {
        return false;
    };
    let least = numbers.iter().min().map_or(0, |least| *least);
    let range = numbers.iter().max().map_or(0, |most| most - least);
    let is_run = range + 1 == numbers.len() as u64 && (numbers.is_sorted() || numbers.len() > 5);
    distinct == cells.len() && cells.len() > 1 && (is_run || (least >= 100_000 && range < least / 10))
}

/// Several words, or a run of letters in a script that has no spaces.
fn is_phrase(cell: &str) -> bool {
    let words = cell.split_whitespace().filter(|word| word.chars().filter(|c| c.is_alphabetic()).count() > 1);
    words.count() > 1 || cell.chars().filter(|c| *c >= '\u{3000}').count() > 4
}

fn is_unit(cell: &str) -> bool {
    // A lone capital is more often a class or a status.
    let is_capital =
        cell.len() == 1 && cell.starts_with(|c: char| c.is_ascii_uppercase() && !"HDWY".contains(c));
    !is_capital && UnitPhrase::read(cell).is_some_and(|phrase| !phrase.suffix().is_empty())
}

impl Table<'_> {
    /// The cells of the first rows that say something.
    pub fn telling(&self, column: usize) -> impl Iterator<Item = &str> + Clone {
        self.sampled(column).filter(|cell| !is_placeholder(cell) && !is_error(cell))
    }

    /// How many different cells the first rows have.
    pub fn distinct(&self, column: usize) -> usize {
        self.telling(column).collect::<FxHashSet<&str>>().len()
    }

    pub fn content(&self, column: usize) -> Content {
        let cells: Vec<&str> = self.telling(column).collect();
        let mostly =
            |holds: &dyn Fn(&str) -> bool| 2 * cells.iter().filter(|cell| holds(cell)).count() > cells.len();
        let distinct = self.distinct(column);
        let has_blanks = 10 * cells.len() < 9 * self.sample.len();
        match distinct {
            0 => Content::Empty,
            _ if mostly(&|cell| !is_number(cell) && Written::read(cell).is_some()) => Content::Dates,
            _ if are_serial(&cells, distinct) => Content::SerialNumbers,
            _ if mostly(&is_value) => Content::Numbers,
            _ if mostly(&is_unit) => Content::Units,
            1 if !has_blanks => Content::Constant,
            _ if mostly(&is_phrase)
                && (distinct > 3 || distinct == cells.len() || mostly(&|cell| cell.len() > 20)) =>
            {
                Content::Prose
            }
            ..=CATEGORIES if distinct < cells.len() || distinct <= 3 => Content::Categories,
            _ => Content::Names,
        }
    }

    /// The columns whose cells give the unit of each row's number in another, the likeliest first.
    pub fn unit_columns(&self, of: usize, fits: impl Fn(&UnitPhrase) -> bool) -> impl Iterator<Item = usize> {
        let name = &self.headings()[of].name;
        let phrase = |column: usize| self.telling(column).find_map(UnitPhrase::read).unwrap_or_default();
        let rank = |column: usize| {
            let follows_number = column > 0 && self.content(column - 1) == Content::Numbers;
            let own = phrase(column);
            let rank = match () {
                () if !name.is_empty() && self.headings()[column].name.contains(name.as_str()) => 0,
                () if column == of + 1 => 1,
                () if column + 1 == of && !follows_number => 2,
                // One column of currencies serves every sum in its row.
                () if own.currency.is_some() => 3,
                () => return None,
            };
            fits(&own).then_some((rank, column))
        };
        let units =
            (0..self.width()).filter(|&column| column != of && self.content(column) == Content::Units);
        let mut ranked: Vec<(usize, usize)> = units.filter_map(rank).collect();
        ranked.sort_unstable();
        ranked.into_iter().map(|(_, column)| column)
    }

    /// Adds to an error the columns that are not understood, as one of them may be what is missing.
    /// `role` is what the flag calls a column's use.
    pub fn blaming(&self, error: Error, unknown: impl Iterator<Item = usize>, role: &str) -> Error {
        let Error::Input(mut input) = error else { return error };
        let unnamed: Vec<usize> =
            unknown.filter(|&column| !input.message.contains(&self.name(column))).collect();
        if let Some(&first) = unnamed.first().filter(|_| self.has_header()) {
            let names: Vec<String> = unnamed.iter().map(|&column| self.name(column)).collect();
            input.message += &format!(
                "\nNot understood: {}. To use such a column, pass --column {role}={}",
                listed(&names, 8),
                self.flag(first)
            );
        }
        Error::Input(input)
    }
}
