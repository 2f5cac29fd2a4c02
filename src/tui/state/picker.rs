//! The list of what can be opened.

use super::line::Line;
use crate::store::listing::{Entry, Target};

#[derive(Debug, Default)]
pub struct Picker {
    entries: Vec<Entry>,
    pub filter: Line,
    pub selected: usize,
}

impl Picker {
    pub fn list(&mut self, entries: Vec<Entry>) {
        self.entries = entries;
        self.shift(0);
    }

    /// Names that match come first, and last the filter itself as a path.
    pub fn matches(&self) -> Vec<Entry> {
        let typed = self.filter.text().trim();
        let wanted = self.filter.text().trim().to_lowercase();
        let has = |text: &str| text.to_lowercase().contains(&wanted);
        let mut found: Vec<Entry> = self
            .entries
            .iter()
            .filter(|entry| has(&entry.name) || has(&entry.about) || has(entry.kind()))
            .cloned()
            .collect();
        found.sort_by_key(|entry| (entry.name.to_lowercase() != wanted, !has(&entry.name)));
        found.extend((!typed.is_empty()).then(|| Entry {
            name: typed.to_owned(),
            about: "Open the file of this name".to_owned(),
            target: Target::File,
        }));
        found
    }

    pub fn chosen(&self) -> Option<Entry> {
        self.matches().into_iter().nth(self.selected)
    }

    pub fn shift(&mut self, rows: isize) {
        self.selected = self.selected.saturating_add_signed(rows).min(self.matches().len().saturating_sub(1));
    }
}
