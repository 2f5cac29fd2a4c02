//! The names in a column, such as those of groups or modes.

use std::hash::BuildHasher;
use std::ops::Range;

use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::text::{folded, printable};

/// The cells of one piece of a table, in one buffer. A cell that comes again is seldom kept twice.
#[derive(Debug, Default)]
pub struct Spellings {
    text: String,
    cells: Vec<Range<usize>>,
    /// By a cell's hash.
    places: FxHashMap<u64, u32>,
    /// Each cell's place among the labels, once it has one.
    labels: Vec<Option<u32>>,
}

impl Spellings {
    pub fn place(&mut self, cell: &str) -> u32 {
        let fresh = self.cells.len() as u32;
        let place = *self.places.entry(FxBuildHasher.hash_one(cell)).or_insert(fresh);
        if place != fresh && self.text[self.cells[place as usize].clone()] == *cell {
            return place;
        }
        self.cells.push(self.text.len()..self.text.len() + cell.len());
        self.text += cell;
        self.labels.push(None);
        fresh
    }
}

/// A name for each row. Cells that differ only in letter case or spaces are one name.
#[derive(Debug, Default)]
pub struct Labels {
    pub names: Vec<String>,
    /// Places in `names`.
    pub of_rows: Vec<u32>,
    by_cell: FxHashMap<Box<str>, u32>,
    by_folded: FxHashMap<String, u32>,
}

impl Labels {
    pub fn place(&mut self, cell: &str) -> u32 {
        self.by_cell.get(cell).copied().unwrap_or_else(|| {
            let place = *self.by_folded.entry(folded(cell)).or_insert(self.names.len() as u32);
            if place as usize == self.names.len() {
                self.names.push(if cell.is_empty() { "unknown".to_owned() } else { printable(cell) });
            }
            self.by_cell.insert(cell.into(), place);
            place
        })
    }

    /// The place in `names` of one of a piece's cells.
    pub fn label(&mut self, spellings: &mut Spellings, place: u32) -> u32 {
        let place = place as usize;
        *spellings.labels[place]
            .get_or_insert_with(|| self.place(&spellings.text[spellings.cells[place].clone()]))
    }

    pub fn push(&mut self, spellings: &mut Spellings, place: u32) {
        let label = self.label(spellings, place);
        self.of_rows.push(label);
    }
}
