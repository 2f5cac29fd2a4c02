//! Where a dashboard keeps its state between saves. Each running dashboard locks a slot of its
//! own, and a slot with unsaved changes is never given to another purpose.

use std::fs::File;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use super::disk::{self, Expect, Lock};
use super::folder::{Listed, Store};
use super::session::Session;
use super::source::Source;
use crate::error::Result;
use crate::text::quoted;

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

    /// The file gets the time at which the state was `taken`, which is what a later save is compared with.
    pub fn save(&self, session: &Session, taken: SystemTime) -> Result<()> {
        self.store.write(&self.path, &session.text()?, Expect::Anything)?;
        _ = File::options().write(true).open(&self.path).and_then(|file| file.set_modified(taken));
        Ok(())
    }
}

/// Where a dashboard goes on.
pub struct Resumed {
    pub slot: Slot,
    pub source: Option<Result<Source>>,
    pub news: Option<String>,
}

/// Whether a file was written at or after a moment.
pub fn is_newer(path: &Path, moment: SystemTime) -> bool {
    path.metadata().and_then(|file| file.modified()).is_ok_and(|modified| modified >= moment)
}

/// The session that an autosave continues, if that was saved after it.
fn saved_since(store: &Store, session: &Session, taken: SystemTime) -> Option<Source> {
    let origin = session.origin.as_ref()?;
    let path = store.session_path(&origin.name).ok()?;
    let Ok(Source::Session(saved)) = Source::saved(&path, &origin.name) else { return None };
    let is_same =
        saved.studies.iter().map(|study| &study.text).eq(session.studies.iter().map(|study| &study.text));
    (saved.origin != session.origin && (is_same || is_newer(&path, taken))).then_some(Source::Session(saved))
}

/// The newest state with a slot to go on in. After a dropped connection the old dashboard may
/// still be running, and then its state is copied.
pub fn resume(store: &Store) -> Resumed {
    let Some(newest) = store.list(FOLDER).into_iter().next() else {
        return Resumed { slot: Slot::free(store), source: None, news: None };
    };
    let mut session = match Session::read(&newest.path) {
        Ok((session, _)) => session,
        Err(error) => return Resumed { slot: Slot::free(store), source: Some(Err(error)), news: None },
    };
    if let Some(Source::Session(saved)) = saved_since(store, &session, newest.modified) {
        let is_saved = |text: &String| {
            saved.studies.iter().any(|own| own.text == *text || own.history.has_had(&own.text, text))
        };
        let has_more = session.unsaved && !session.studies.iter().all(|study| is_saved(&study.text));
        let news = saved.origin.as_ref().filter(|_| has_more).map(|origin| {
            format!(
                "This is {} as it was saved last; o lists your older unsaved changes.",
                quoted(&origin.name)
            )
        });
        let slot = Slot::claim(store, newest.path).filter(|_| !has_more).unwrap_or_else(|| Slot::free(store));
        return Resumed { slot, source: Some(Ok(Source::Session(saved))), news };
    }
    session.taken = Some(newest.modified);
    let slot = Slot::claim(store, newest.path).unwrap_or_else(|| Slot::free(store));
    Resumed { slot, source: Some(Ok(Source::Session(Box::new(session)))), news: None }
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
