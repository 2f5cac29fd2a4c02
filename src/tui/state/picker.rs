//! The list of what can be opened.

use std::path::PathBuf;

use super::line::Line;
use crate::models::examples;
use crate::store::session::Session;
use crate::store::{Listed, Store, autosave};
use crate::study::Example;

/// Older sessions are listed without their last result, which takes reading each.
const DESCRIBED: usize = 30;

#[derive(Debug, Clone)]
pub enum Target {
    Session(PathBuf),
    /// Unsaved work of an earlier or a second dashboard.
    Recovered(PathBuf),
    Example(&'static Example),
    File,
}

#[derive(Debug, Clone)]
pub struct Entry {
    pub name: String,
    pub about: String,
    pub target: Target,
}

impl Entry {
    pub fn kind(&self) -> &'static str {
        match self.target {
            Target::Session(_) => "session",
            Target::Recovered(_) => "unsaved",
            Target::Example(_) => "example",
            Target::File => "file",
        }
    }
}

#[derive(Debug, Default)]
pub struct Picker {
    entries: Vec<Entry>,
    pub filter: Line,
    pub selected: usize,
}

impl Picker {
    pub fn list(&mut self, store: &Store) {
        let about =
            |place: usize, listed: &Listed| match (place < DESCRIBED).then(|| Session::read(&listed.path)) {
                Some(Ok((session, _))) => format!("{}; {}", listed.age(), session.about()),
                Some(Err(error)) => error.brief(),
                None => listed.age(),
            };
        let sessions = store.sessions().into_iter().enumerate().map(|(place, listed)| Entry {
            about: about(place, &listed),
            name: listed.name,
            target: Target::Session(listed.path),
        });
        let recovered = autosave::left_behind(store).into_iter().map(|listed| Entry {
            about: about(0, &listed),
            name: format!("autosave {}", listed.name),
            target: Target::Recovered(listed.path),
        });
        let examples = examples().map(|(_, example)| Entry {
            name: example.name.to_owned(),
            about: example.about.to_owned(),
            target: Target::Example(example),
        });
        self.entries = sessions.chain(recovered).chain(examples).collect();
        self.shift(0);
    }

    /// Names that match come first, and last the filter itself as a path.
    pub fn matches(&self) -> Vec<Entry> {
        let (typed, wanted) = (self.filter.text().trim(), self.filter.text().trim().to_lowercase());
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
