//! Saving, opening and resuming.

use std::path::{Path, PathBuf};

use crate::models::STUDIES;
use crate::store::disk::{Expect, Fingerprint, Saved};
use crate::store::session::{Origin, Session, View};
use crate::store::source::Source;
use crate::text::decode::source_name;
use crate::text::quoted;
use crate::tui::commands::Command;
use crate::tui::state::dialog::{Deed, Dialog, Purpose};
use crate::tui::state::draft::Draft;
use crate::tui::state::picker::{Entry, Picker, Target};
use crate::tui::state::tab::Tab;
use crate::tui::state::{App, Effect};
use crate::{Error, Result};

fn place_of(kind: &str) -> usize {
    STUDIES.iter().position(|study| study.kind == kind).unwrap_or(0)
}

impl App {
    fn session(&self) -> Session {
        let view =
            View { study: self.tab().draft.study.kind.to_owned(), pane: self.pane, zoomed: self.zoomed };
        Session::new(
            view,
            self.tabs.iter().map(|tab| (tab.draft.study.kind.to_owned(), tab.saved())).collect(),
        )
    }

    pub fn autosave(&self) -> Session {
        let mut session = self.session();
        (session.unsaved, session.origin) = (self.is_unsaved(), self.origin.clone());
        session
    }

    /// Goes on from an autosave, if there is one that can be read.
    pub fn resume(&mut self, session: Option<Result<Session>>) {
        match session.map(|session| self.load(Source::Session(Box::new(session?)))) {
            Some(Ok(())) => self.notify("Resumed where you left off."),
            Some(Err(error)) => self.add_complaint(&error),
            None => {}
        }
    }

    /// A study replaces the one of its kind, and a session all five.
    pub fn load(&mut self, source: Source) -> Result<()> {
        match source {
            Source::Study { study, document, file } => {
                let draft = Draft::new(study, *document, file)?;
                self.current = place_of(study.kind);
                self.tabs[self.current] = Tab::new(draft);
            }
            Source::Session(session) => {
                let restore = |study: &'static crate::study::Study| {
                    Tab::restored(
                        study,
                        session.document(study)?,
                        session.studies.get(study.kind).cloned().unwrap_or_default(),
                    )
                };
                self.tabs = STUDIES.into_iter().map(restore).collect::<Result<_>>()?;
                (self.current, self.pane, self.zoomed) =
                    (place_of(&session.view.study), session.view.pane, session.view.zoomed);
                self.origin = session.origin;
                if session.unsaved {
                    self.find_unsaved_studies();
                }
            }
        }
        Ok(())
    }

    /// A study is safe if its file, its session or an example has the same text.
    fn find_unsaved_studies(&mut self) {
        let origin = self
            .origin
            .as_ref()
            .and_then(|origin| Session::read(&self.store.session_path(&origin.name).ok()?).ok());
        for Tab { draft, .. } in &mut self.tabs {
            let in_session = origin
                .as_ref()
                .and_then(|(session, _)| session.studies.get(draft.study.kind))
                .map(|saved| saved.text.as_str());
            let example =
                draft.study.examples.iter().map(|example| example.text).find(|text| *text == draft.text);
            let known = || Fingerprint::of(example.or(in_session).unwrap_or(draft.study.examples[0].text));
            let saved = draft.file.as_ref().map_or_else(known, |file| file.fingerprint.clone());
            draft.mark_saved_as(saved);
        }
    }

    pub(super) fn save(&mut self) -> Result<()> {
        match (&self.tab().draft.file, self.origin.clone()) {
            (Some(file), _) => self.save_study_file(Expect::Text(file.fingerprint.clone())),
            (None, Some(origin)) => self.save_session(&origin.name, Expect::Text(origin.fingerprint)),
            (None, None) => {
                self.ask_for_name();
                Ok(())
            }
        }
    }

    pub(super) fn ask_for_name(&mut self) {
        self.ask(Purpose::SaveAs, &self.origin.as_ref().map_or(String::new(), |origin| origin.name.clone()));
    }

    pub(super) fn save_as(&mut self, name: &str) -> Result<()> {
        let own = self.origin.as_ref().filter(|origin| origin.name == name);
        self.save_session(
            name,
            own.map_or(Expect::Nothing, |origin| Expect::Text(origin.fingerprint.clone())),
        )
    }

    /// From then on the studies belong to the session, and no longer to the files they came from.
    pub(super) fn save_session(&mut self, name: &str, expect: Expect) -> Result<()> {
        let mut session = self.session();
        session.studies.values_mut().for_each(|study| study.file = None);
        let is_new = expect == Expect::Nothing;
        match self.store.save_session(name, &session, expect).map_err(not_saved)? {
            Saved::As(fingerprint) => {
                self.origin = Some(Origin { name: name.to_owned(), fingerprint });
                for tab in &mut self.tabs {
                    tab.draft.file = None;
                    tab.draft.mark_saved();
                }
                self.notify(format!("Saved the session {}.", quoted(name)));
                self.effects.push(Effect::Autosave);
            }
            Saved::Conflict => {
                let cause =
                    if is_new { "exists already" } else { "was changed elsewhere since you opened it" };
                let text = format!(
                    "The session {} {cause}. Replace it? If not, S saves under another name.",
                    quoted(name)
                );
                self.confirm(text, Deed::ReplaceSession(name.to_owned()));
            }
        }
        Ok(())
    }

    pub(super) fn save_study_file(&mut self, expect: Expect) -> Result<()> {
        let draft = &mut self.tabs[self.current].draft;
        let Some(file) = &mut draft.file else { return Ok(()) };
        let name = source_name(&file.path);
        match self.store.write(&file.path, &draft.text, expect).map_err(not_saved)? {
            Saved::As(fingerprint) => {
                file.fingerprint = fingerprint;
                draft.mark_saved();
                self.notify(format!(
                    "Saved {name}.{}",
                    if self.is_unsaved() { " S saves the other studies, in a session." } else { "" }
                ));
                self.effects.push(Effect::Autosave);
            }
            Saved::Conflict => self.confirm(
                format!("{name} was changed elsewhere since you opened it. Replace it?"),
                Deed::ReplaceStudyFile,
            ),
        }
        Ok(())
    }

    fn picker_mut(&mut self) -> Option<&mut Picker> {
        self.dialogs
            .iter_mut()
            .find_map(|dialog| if let Dialog::Picker(picker) = dialog { Some(picker) } else { None })
    }

    pub(super) fn refresh_picker(&mut self) {
        let store = self.store.clone();
        self.picker_mut().into_iter().for_each(|picker| picker.list(&store));
    }

    pub(super) fn in_picker(&mut self, command: Command) -> Result<()> {
        let Some(picker) = self.picker_mut() else { return Ok(()) };
        let Some(Entry { name, target, .. }) = picker.chosen() else { return Ok(()) };
        match (command, target) {
            (Command::Move(motion), _) => picker.shift(motion.rows()),
            (Command::Complete, _) => {
                let typed = picker.filter.text().to_owned();
                let completed = self.completed(&typed);
                self.type_into(|line| *line = completed);
            }
            (Command::Accept, Target::Session(path)) => self.offer(Source::saved(&path, &name)?, None)?,
            (Command::Accept, Target::Recovered(path)) => {
                self.offer(Source::Session(Box::new(Session::read(&path)?.0)), Some(path))?
            }
            (Command::Accept, Target::Example(example)) => {
                self.offer(Source::of_document(example.document()?, None)?, None)?
            }
            (Command::Accept, Target::File) => {
                self.offer(Source::read(&self.readable(&name)?, None)?, None)?
            }
            (Command::Rename, Target::Session(path)) => self.ask(Purpose::Rename(path), &name),
            (Command::Duplicate, Target::Session(path)) => {
                self.ask(Purpose::Duplicate(path), &format!("{name} copy"))
            }
            (Command::Delete, Target::Session(path) | Target::Recovered(path)) => {
                self.confirm(format!("Delete {} for good?", quoted(&name)), Deed::Delete(path));
            }
            (Command::Rename | Command::Duplicate | Command::Delete, _) => {
                return Err(Error::input("That is no saved session."));
            }
            _ => {}
        }
        Ok(())
    }

    /// Opens at once, unless that would lose changes.
    fn offer(&mut self, source: Source, autosave: Option<PathBuf>) -> Result<()> {
        let at_risk = match &source {
            Source::Study { study, document, .. } => {
                study.validate(document)?;
                self.tabs[place_of(study.kind)]
                    .draft
                    .is_unsaved()
                    .then(|| format!("Your {} study", study.kind))
            }
            Source::Session(_) => self.is_unsaved().then(|| "This session".to_owned()),
        };
        match at_risk {
            Some(what) => self
                .confirm(format!("{what} has unsaved changes. Discard them?"), Deed::Open(source, autosave)),
            None => self.open(source, autosave)?,
        }
        Ok(())
    }

    pub(super) fn open(&mut self, source: Source, autosave: Option<PathBuf>) -> Result<()> {
        self.load(source)?;
        self.dialogs.clear();
        self.show(self.current);
        self.effects.extend(autosave.map(Effect::AutosaveIn).into_iter().chain([Effect::Autosave]));
        Ok(())
    }

    fn is_origin(&self, path: &Path) -> bool {
        self.origin
            .as_ref()
            .is_some_and(|origin| self.store.session_path(&origin.name).is_ok_and(|own| own == path))
    }

    pub(super) fn copy_session(&mut self, path: &Path, name: &str, moves: bool) -> Result<()> {
        let follows = moves && self.is_origin(path);
        self.store.copy_session(path, name, moves)?;
        self.origin.iter_mut().filter(|_| follows).for_each(|origin| name.clone_into(&mut origin.name));
        self.refresh_picker();
        self.effects.push(Effect::Autosave);
        Ok(())
    }

    pub(super) fn after_deleting(&mut self, path: &Path) {
        if self.is_origin(path) {
            self.origin = None;
            self.find_unsaved_studies();
            self.effects.push(Effect::Autosave);
        }
        self.refresh_picker();
    }
}

fn not_saved(error: Error) -> Error {
    Error::Io(format!("Not saved. {error}"))
}
