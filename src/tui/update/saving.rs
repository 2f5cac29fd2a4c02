//! Saving a session or a study file.

use std::num::NonZeroUsize;

use super::disk::Meanwhile;
use crate::error::{Error, Result};
use crate::store::Store;
use crate::store::disk::{Expect, Saved};
use crate::store::saved_study::SavedStudy;
use crate::store::session::{Origin, Session, View};
use crate::text::decode::source_name;
use crate::text::quoted;
use crate::tui::state::dialog::{PendingAction, Purpose};
use crate::tui::state::tab::Tab;
use crate::tui::state::{App, Effect};
use crate::workspace::link::Fingerprint;
use crate::workspace::open_study::StudyId;

impl App {
    fn session(&self) -> Session {
        let study = NonZeroUsize::MIN.saturating_add(self.tabs.current_place());
        // A study that was begun here finds its files here.
        let saved = |tab: &Tab| {
            let own = tab.saved();
            let here = || {
                std::path::absolute(&self.folder)
                    .ok()
                    .filter(|path| path.to_str().is_some() && tab.study.draft.inputs.holds_studies())
            };
            SavedStudy { folder: own.folder.clone().or_else(here), ..own }
        };
        let mut session = Session::new(
            View { study, pane: self.pane.without_course(), zoomed: self.zoomed },
            self.tabs.iter().map(saved).collect(),
        );
        session.recipes.clone_from(&self.recipes);
        session
    }

    pub fn autosave(&self) -> Session {
        let mut session = self.session();
        (session.unsaved, session.origin) = (self.is_unsaved(), self.origin.clone());
        session
    }

    /// One save at a time, as each must know what the one before has written.
    pub(super) fn save(&mut self, id: StudyId) -> Result<()> {
        if !self.disk.saves.is_empty() {
            if !self.disk.saves.iter().skip(1).any(|queued| *queued == id) {
                self.disk.saves.push_back(id);
            }
            return Ok(());
        }
        let file = self.tabs.get_mut(id).and_then(|tab| tab.study.draft.file.clone());
        match (file, self.origin.clone()) {
            (Some(file), _) => self.save_study_file(id, Expect::Text(file.fingerprint), Meanwhile::GoOn),
            (None, Some(origin)) => {
                self.save_session(origin.name, Expect::Text(origin.fingerprint), Meanwhile::GoOn)?
            }
            (None, None) => {
                self.ask_for_name();
                return Ok(());
            }
        }
        self.disk.saves.push_back(id);
        Ok(())
    }

    /// Has a save done, and goes on with those that have waited for it.
    fn write<T: Send + 'static>(
        &mut self,
        meanwhile: Meanwhile,
        work: impl FnOnce(&Store) -> Result<(Saved, T)> + Send + 'static,
        then: impl FnOnce(&mut Self, Saved, T) + Send + 'static,
    ) {
        self.effects.push(Effect::AutosaveNow);
        self.on_disk(
            meanwhile,
            |store| Ok(work(store)),
            move |app, saved| {
                let mut queue = if meanwhile == Meanwhile::GoOn {
                    std::mem::take(&mut app.disk.saves)
                } else {
                    Default::default()
                };
                let own = queue.pop_front();
                if !matches!(saved, Ok((Saved::As(_), _))) {
                    queue.retain(|id| Some(*id) != own);
                }
                let shown = saved
                    .map(|(saved, more)| then(app, saved, more))
                    .map_err(|error| Error::Io(format!("Not saved. {error}")));
                app.effects.push(Effect::AutosaveNow);
                queue.into_iter().try_for_each(|id| app.save(id)).and(shown)
            },
        );
    }

    pub(super) fn ask_for_name(&mut self) {
        self.ask(Purpose::SaveAs, &self.origin.as_ref().map_or(String::new(), |origin| origin.name.clone()));
    }

    pub(super) fn save_as(&mut self, name: &str) -> Result<()> {
        let own = self.origin.as_ref().filter(|origin| origin.name == name);
        let expect = own.map_or(Expect::Nothing, |origin| Expect::Text(origin.fingerprint.clone()));
        self.save_session(name.to_owned(), expect, Meanwhile::AwaitWrite)
    }

    /// From then on the studies belong to the session, and no longer to the files they came from.
    pub(super) fn save_session(&mut self, name: String, expect: Expect, meanwhile: Meanwhile) -> Result<()> {
        let mut session = self.session();
        session.studies.iter_mut().for_each(|study| study.file = None);
        let written: Vec<(StudyId, Fingerprint)> =
            self.tabs.iter().map(|tab| (tab.study.id, tab.study.draft.fingerprint())).collect();
        let cause = if expect == Expect::Nothing {
            "exists already"
        } else {
            "was changed elsewhere since you opened it"
        };
        let target = name.clone();
        let order = written.iter().map(|(id, _)| *id).collect::<Vec<_>>();
        self.write(
            meanwhile,
            move |store| Ok((store.save_session(&target, &session, expect)?, ())),
            move |app, saved, ()| match saved {
                Saved::As(fingerprint) => {
                    for (id, text) in written {
                        if let Some(Tab { study, .. }) = app.tabs.get_mut(id) {
                            study.draft.file = None;
                            study.draft.mark_saved_as(text);
                        }
                    }
                    app.is_rearranged = !app.tabs.iter().map(|tab| tab.study.id).eq(order);
                    app.notify(format!("Saved the session {}.", quoted(&name)));
                    app.origin = Some(Origin { name, fingerprint });
                }
                Saved::Conflict => {
                    let text = format!(
                        "The session {} {cause}. Replace it? If not, S saves under another name.",
                        quoted(&name)
                    );
                    app.confirm(text, PendingAction::ReplaceSession(name));
                }
            },
        );
        Ok(())
    }

    pub(super) fn save_study_file(&mut self, id: StudyId, expect: Expect, meanwhile: Meanwhile) {
        let Some(draft) = self.tabs.get_mut(id).map(|tab| &tab.study.draft) else { return };
        let Some(path) = draft.file.as_ref().map(|file| file.path.clone()) else { return };
        let name = source_name(&path);
        let snapshot = draft.snapshot();
        self.write(
            meanwhile,
            move |store| {
                // A file that would not open again must not take the place of one that does.
                let unfinished = |error: Error| {
                    Error::input(format!(
                        "{}. Correct that first, or S saves it in a session.",
                        error.brief()
                    ))
                };
                snapshot.kind.validate(&snapshot.document()?).map_err(unfinished)?;
                store.save_study(&path, &snapshot.text, expect)
            },
            move |app, saved, backup| match saved {
                Saved::As(fingerprint) => {
                    if let Some(Tab { study, .. }) = app.tabs.get_mut(id) {
                        study.draft.file.iter_mut().for_each(|file| file.fingerprint = fingerprint.clone());
                        study.draft.mark_saved_as(fingerprint);
                    }
                    let others =
                        if app.is_unsaved() { " S saves the other studies, in a session." } else { "" };
                    let kept = backup.map_or(String::new(), |copy| {
                        format!(" in UTF-8, and kept the old file as {}", source_name(&copy))
                    });
                    app.notify(format!("Saved {name}{kept}.{others}"));
                }
                Saved::Conflict => app.confirm(
                    format!("{name} was changed elsewhere since you opened it. Replace it?"),
                    PendingAction::ReplaceStudyFile(id),
                ),
            },
        );
    }
}
