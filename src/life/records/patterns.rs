//! What the first rows show of a column beside the others: an asset, a property of one, or a reading.

use rustc_hash::FxHashMap;

use crate::text::dates::{DateOrder, Written};
use crate::text::names::{folded, same_name};
use crate::text::numerals::DecimalMark;
use crate::text::table::{Table, is_placeholder};

/// A pattern that chance would give more often than this proves nothing.
const CHANCE: f64 = 0.1;

/// A cell as a number or a date, good enough to put rows in order.
fn value(cell: &str) -> Option<f64> {
    let date = || {
        let written = Written::read(cell)?;
        written.hours(DateOrder::Dmy).or(written.hours(DateOrder::Mdy))
    };
    let number = || DecimalMark::Point.read_bare(cell).or(DecimalMark::Comma.read_bare(cell));
    if cell.matches(['-', '/', '.']).count() > 1 { date().or_else(number) } else { number().or_else(date) }
}

/// The first rows, by their cell in one column. Without a column they are one group.
pub struct Grouped<'a> {
    groups: Vec<Vec<&'a Vec<String>>>,
}

impl<'a> Grouped<'a> {
    pub fn by(table: &'a Table, column: Option<usize>) -> Self {
        let mut places: FxHashMap<String, usize> = FxHashMap::default();
        let mut groups: Vec<Vec<&Vec<String>>> = Vec::new();
        for row in table.sample.iter().filter(|row| column.is_none_or(|column| !row[column].is_empty())) {
            let place = *places
                .entry(column.map_or(String::new(), |column| folded(&row[column])))
                .or_insert(groups.len());
            groups.resize(groups.len().max(place + 1), Vec::new());
            groups[place].push(row);
        }
        Self { groups }
    }

    fn repeated(&self) -> impl Iterator<Item = &Vec<&'a Vec<String>>> {
        self.groups.iter().filter(|rows| rows.len() > 1)
    }

    /// The chance that so many rows would fall in one order in every group.
    fn chance_of_order(&self) -> f64 {
        self.repeated().flat_map(|rows| 2..=rows.len()).fold(1.0, |chance, count| chance / count as f64)
    }

    /// Whether the times rise within every group, and too often for chance.
    pub fn rise(&self, time: usize) -> bool {
        let rises = |rows: &Vec<&Vec<String>>| rows.iter().filter_map(|row| value(&row[time])).is_sorted();
        self.chance_of_order() < CHANCE && self.repeated().all(rises)
    }

    /// Whether the last row of each group, and no other, is of some kind. The sample may cut the last group short.
    pub fn each_ends_once(&self, is_end: impl Fn(&[String]) -> bool) -> bool {
        let ends_once =
            |rows: &&Vec<&Vec<String>>| rows.iter().position(|row| is_end(row)) == Some(rows.len() - 1);
        let is_cut = self.groups.iter().map(Vec::len).sum::<usize>() >= 100;
        self.groups.len() > 1
            && self.repeated().count() > 1
            && self.groups.iter().filter(ends_once).count() + usize::from(is_cut) >= self.groups.len()
    }

    /// Whether a column is seen to have one value in each group, as an asset's class has.
    pub fn share(&self, column: usize) -> bool {
        self.repeated().next().is_some() && self.agree_on(column)
    }

    /// Whether no group has two values in a column.
    pub fn agree_on(&self, column: usize) -> bool {
        let agree = |rows: &Vec<&Vec<String>>| {
            let mut cells = rows.iter().map(|row| &row[column]).filter(|cell| !is_placeholder(cell));
            cells.next().is_none_or(|first| cells.all(|cell| same_name(cell, first)))
        };
        self.repeated().all(agree)
    }

    /// Whether a column's numbers go one way as the times rise: Kendall's τ within the groups is beyond ±0.7, and
    /// has a p-value below 1%.
    pub fn drift(&self, column: usize, time: usize) -> bool {
        let mut agreement = 0.0;
        let mut pairs = 0.0;
        let mut variance = 0.0;
        for rows in self.repeated() {
            let points: Vec<[f64; 2]> =
                rows.iter().filter_map(|row| Some([value(&row[time])?, value(&row[column])?])).collect();
            for (place, [time, reading]) in points.iter().enumerate() {
                for [other_time, other_reading] in &points[..place] {
                    let product = (time - other_time) * (reading - other_reading);
                    agreement += if product == 0.0 { 0.0 } else { product.signum() };
                    pairs += f64::from(time != other_time);
                }
            }
            let count = points.len() as f64;
            variance += count * (count - 1.0) * (2.0 * count + 5.0) / 18.0;
        }
        f64::abs(agreement) > (0.7 * pairs).max(2.7 * f64::sqrt(variance))
    }
}
