//! A column of numbers, whose unit may stand in its heading, in a column beside it or in each cell.

use super::body::Row;
use super::cell::is_placeholder;
use crate::text::amount::Amount;
use crate::text::numerals::DecimalMark;
use crate::text::unit_phrase::UnitPhrase;

#[derive(Debug, Clone)]
pub struct MeasuredColumn {
    pub place: usize,
    /// That of a bare number.
    pub unit: UnitPhrase,
    pub unit_column: Option<usize>,
    /// Whether a unit of time beside a number is the time that it is counted over.
    pub is_rate: bool,
}

/// A number with all that is said of its unit.
pub struct Measured {
    pub number: f64,
    pub unit: UnitPhrase,
}

impl MeasuredColumn {
    /// The number of a cell that has nothing else, and whose row gives it no unit.
    #[inline]
    pub fn bare(&self, row: &Row, mark: DecimalMark) -> Option<f64> {
        let cell = row.cell(self.place);
        mark.read(cell).filter(|_| self.unit_column.is_none() && !cell.ends_with(['%', '％']))
    }

    /// None where any of the cell is not understood, or its units contradict one another.
    pub fn read(&self, row: &Row, mark: DecimalMark) -> Option<Measured> {
        if let Some(number) = self.bare(row, mark) {
            return Some(Measured { number, unit: self.unit.clone() });
        }
        let cell = row.cell(self.place);
        let amount = Amount::in_cell(cell, mark)?;
        let beside = self.unit_column.map(|column| row.cell(column)).filter(|cell| !is_placeholder(cell));
        let read = if self.is_rate { UnitPhrase::of_rate } else { UnitPhrase::read };
        let own = amount.phrase()?.and(&beside.map_or(Some(UnitPhrase::default()), read)?)?;
        // A row's own unit of time takes the place of the heading's.
        let is_whole = own.unit.is_some() || own.per.is_some();
        let currency = || UnitPhrase { currency: self.unit.currency.clone(), ..UnitPhrase::default() };
        let is_multiplied_twice = !is_whole && self.unit.multiple != 1.0 && cell.contains(['k', 'K', 'M']);
        let unit = own.and(&if is_whole { currency() } else { self.unit.clone() })?;
        (!is_multiplied_twice).then_some(Measured { number: amount.value, unit })
    }
}
