//! All that can be opened without a path.

use std::path::PathBuf;

use super::autosave;
use super::folder::{Listed, Store};
use super::session::Session;
use crate::kinds::examples;
use crate::study::example::Example;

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

impl Store {
    pub fn entries(&self) -> Vec<Entry> {
        let about =
            |place: usize, listed: &Listed| match (place < DESCRIBED).then(|| Session::read(&listed.path)) {
                Some(Ok((session, _))) => format!("{}; {}", listed.age(), session.about()),
                Some(Err(error)) => error.brief(),
                None => listed.age(),
            };
        let sessions = self.sessions().into_iter().enumerate().map(|(place, listed)| Entry {
            about: about(place, &listed),
            name: listed.name,
            target: Target::Session(listed.path),
        });
        let recovered = autosave::left_behind(self).into_iter().map(|listed| Entry {
            about: about(0, &listed),
            name: format!("autosave {}", listed.name),
            target: Target::Recovered(listed.path),
        });
        let examples = examples().map(|(_, example)| Entry {
            name: example.name.to_owned(),
            about: example.about.to_owned(),
            target: Target::Example(example),
        });
        sessions.chain(recovered).chain(examples).collect()
    }
}
