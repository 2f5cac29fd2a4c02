//! Rows of figures, and how they line up as text.

use unicode_width::UnicodeWidthStr;

use super::datum::Datum;
use crate::text::notation::Notation;

#[derive(Debug, Clone, PartialEq, Default)]
pub struct Table {
    pub title: String,
    pub columns: Vec<String>,
    pub rows: Vec<Vec<Datum>>,
    pub highlight: Option<usize>,
    /// Whether the cells after the first column are shaded by value.
    pub shaded: bool,
    pub notation: Notation,
}

/// A table that is made to be handed on as a spreadsheet.
#[derive(Debug, Clone)]
pub struct Sheet {
    /// What `--table` calls it.
    pub name: &'static str,
    pub table: Table,
}

impl Table {
    pub fn new(title: impl Into<String>, columns: &[&str], rows: Vec<Vec<Datum>>) -> Self {
        Self {
            title: title.into(),
            columns: columns.iter().map(|&column| column.to_owned()).collect(),
            rows,
            ..Self::default()
        }
    }

    pub fn highlighting(self, highlight: Option<usize>) -> Self {
        Self { highlight, ..self }
    }

    /// The header and the rows as text. A unit that a whole column shares moves to its header.
    pub fn cells(&self) -> Vec<Vec<String>> {
        let shared_unit = |column: usize| {
            let mut units = self
                .rows
                .iter()
                .filter_map(|row| row.get(column))
                .map(|cell| cell.unit(self.notation))
                .filter(|unit| !unit.is_empty());
            units.next().filter(|first| units.all(|unit| unit == *first) && !self.shaded)
        };
        let units: Vec<Option<String>> = (0..self.columns.len()).map(shared_unit).collect();
        let header = self
            .columns
            .iter()
            .zip(&units)
            .map(|(name, unit)| unit.as_ref().map_or(name.clone(), |unit| format!("{name} ({unit})")));
        let row = |row: &Vec<Datum>| {
            row.iter()
                .zip(&units)
                .map(|(cell, unit)| {
                    if unit.is_some() || self.shaded {
                        cell.digits(self.notation)
                    } else {
                        cell.shown(self.notation)
                    }
                })
                .collect()
        };
        [header.collect()].into_iter().chain(self.rows.iter().map(row)).collect()
    }

    /// The table with its columns lined up, header first.
    pub fn lines(&self) -> Vec<Vec<String>> {
        /// A longer cell is left to overflow, so that one list does not widen every row.
        const WIDEST: usize = 56;
        let cells = self.cells();
        let width = |column: usize| {
            cells
                .iter()
                .filter_map(|row| row.get(column))
                .map(|cell| cell.width())
                .filter(|&w| w <= WIDEST)
                .max()
        };
        let widths: Vec<usize> = (0..self.columns.len()).map(|column| width(column).unwrap_or(0)).collect();
        let padded = |(cell, &width): (&String, &usize)| crate::text::pad(cell, width.max(cell.width()));
        cells.iter().map(|row| row.iter().zip(&widths).map(padded).collect()).collect()
    }
}
