//! The different cells of a column.

use super::outcome::lowered;
use crate::text::figures::count;
use crate::text::quoted;

/// The different cells that are kept of a column.
const DISTINCT: usize = 64;
/// Those that a message lists.
const LISTED: usize = 12;

#[derive(Debug, Clone)]
pub struct Word {
    pub cell: String,
    /// The first that has it.
    pub line: usize,
    pub rows: usize,
}

#[derive(Debug, Clone, Default)]
pub struct Vocabulary {
    pub words: Vec<Word>,
}

impl Vocabulary {
    fn count(&mut self, cell: &str, line: usize, rows: usize) {
        match self.words.iter().position(|word| word.cell == cell) {
            Some(place) => self.words[place].rows += rows,
            None if self.is_whole() => self.words.push(Word { cell: cell.to_owned(), line, rows }),
            None => {}
        }
    }

    pub fn add(&mut self, line: usize, cell: &str) {
        if self.is_whole() {
            self.count(cell, line, 1);
        }
    }

    /// Adds the rows further down.
    pub fn extend(&mut self, later: &Self) {
        later.words.iter().for_each(|word| self.count(&word.cell, word.line, word.rows));
    }

    /// Whether it has every cell of the column.
    pub fn is_whole(&self) -> bool {
        self.words.len() < DISTINCT
    }

    pub fn rows(&self) -> usize {
        self.words.iter().map(|word| word.rows).sum()
    }

    pub fn rows_with(&self, cell: &str) -> usize {
        self.words.iter().find(|word| word.cell == cell).map_or(0, |word| word.rows)
    }

    /// `holds` is given each cell `lowered`.
    pub fn find(&self, holds: impl Fn(&str) -> bool) -> Option<&Word> {
        self.words.iter().find(|word| holds(&lowered(&word.cell)))
    }

    /// The commonest, each with its number of rows.
    pub fn listed(&self) -> String {
        let mut words: Vec<&Word> = self.words.iter().collect();
        words.sort_by_key(|word| std::cmp::Reverse(word.rows));
        let shown = |word: &&Word| {
            let cell = if word.cell.is_empty() { "blank".to_owned() } else { quoted(&word.cell) };
            format!("{cell} ({})", count(word.rows))
        };
        let shown: Vec<String> = words.iter().take(LISTED).map(shown).collect();
        shown.join(", ") + if words.len() > LISTED { " and others" } else { "" }
    }
}
