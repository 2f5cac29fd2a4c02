//! Where a dashboard keeps its state between saves. Each running dashboard locks a slot of its
//! own, and a slot with unsaved changes is never given to another purpose.

use std::path::PathBuf;

use super::disk::{self, Expect, Lock};
use super::folder::{Listed, Store};
use super::session::Session;
use crate::error::Result;

const FOLDER: &str = "autosave";

pub struct Slot {
    store: Store,
    pub path: PathBuf,
    _lock: Lock,
}

/// Whether an autosave holds anything that is nowhere else: changes, or what a deleted file had.
fn is_only_copy(store: &Store, session: &Session) -> bool {
    let origin = session.origin.as_ref().and_then(|origin| store.session_path(&origin.name).ok());
    let files = session.studies.iter().filter_map(|study| Some(&study.file.as_ref()?.path));
    session.unsaved || files.chain(&origin).any(|path| !path.is_file())
}

impl Slot {
    /// The slot of this file, unless a running dashboard has it.
    pub fn claim(store: &Store, path: PathBuf) -> Option<Self> {
        match disk::try_lock(&path.with_extension("lock")) {
            Lock::Taken => None,
            lock => Some(Self { store: store.clone(), path, _lock: lock }),
        }
    }

    /// A slot in which nothing would be lost.
    pub fn free(store: &Store) -> Self {
        let is_spare = |slot: &Self| {
            !slot.path.exists()
                || Session::read(&slot.path).is_ok_and(|(session, _)| !is_only_copy(store, &session))
        };
        let mut number = 0;
        loop {
            number += 1;
            if let Some(slot) =
                Self::claim(store, store.subfolder(FOLDER).join(format!("{number}.toml"))).filter(is_spare)
            {
                return slot;
            }
        }
    }

    pub fn save(&self, session: &Session) -> Result<()> {
        self.store.write(&self.path, &session.text()?, Expect::Anything).map(drop)
    }
}

/// The newest autosave with a slot to go on in. After a dropped connection the old dashboard may
/// still be running, and then its state is copied.
pub fn resume(store: &Store) -> (Slot, Option<Result<Session>>) {
    let Some(newest) = store.list(FOLDER).into_iter().next() else { return (Slot::free(store), None) };
    let slot = Slot::claim(store, newest.path.clone());
    let session = Session::read(&newest.path).map(|(session, _)| session);
    (slot.filter(|_| session.is_ok()).unwrap_or_else(|| Slot::free(store)), Some(session))
}

/// Autosaves with unsaved changes that no running dashboard has.
pub fn left_behind(store: &Store) -> Vec<Listed> {
    let is_left = |listed: &Listed| {
        Slot::claim(store, listed.path.clone()).is_some()
            && Session::read(&listed.path).map_or(true, |(session, _)| is_only_copy(store, &session))
    };
    store.list(FOLDER).into_iter().filter(is_left).collect()
}

/// Writes a session that could not be autosaved into the temporary folder, for its owner alone to read.
pub fn rescue(session: &Session) -> Option<PathBuf> {
    let text = session.text().ok().filter(|_| session.unsaved)?;
    let mut file = tempfile::Builder::new().prefix("sparewise-session-").suffix(".toml").tempfile().ok()?;
    std::io::Write::write_all(&mut file, text.as_bytes()).ok()?;
    file.keep().ok().map(|(_, path)| path)
}
