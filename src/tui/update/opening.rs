//! The picker: opening, renaming, copying and deleting.

use std::path::{Path, PathBuf};

use super::disk::Meanwhile;
use crate::error::{Error, Result};
use crate::store::Store;
use crate::store::listing::{Entry, Target};
use crate::store::opening::Opened;
use crate::store::session::Session;
use crate::store::source::Source;
use crate::store::tables::{FileSort, TableSource, sort_of};
use crate::store::theme::Role;
use crate::text::decode::Dialect;
use crate::text::quoted;
use crate::tui::commands::Command;
use crate::tui::state::columns::{Columns, Destination};
use crate::tui::state::dialog::{Dialog, PendingAction, Purpose};
use crate::tui::state::picker::Picker;
use crate::tui::state::tab::Tab;
use crate::tui::state::{App, Effect};
use crate::workspace::open_study::{OpenStudy, StudyId};
use crate::workspace::studies::Workspace;

enum Picked {
    /// With the open studies whose files are gone.
    Studies(Opened, Vec<StudyId>),
    Table(Box<Columns>),
}

impl App {
    /// Goes on from an autosave, if there is one that can be read.
    pub fn resume(&mut self, opened: Option<Result<Opened>>) {
        match opened.map(|opened| self.load(opened?)) {
            Some(Ok(())) => {
                let (news, role) = self.notice.take().unwrap_or((String::new(), Role::Accent));
                self.notice = Some((format!("Resumed where you left off. {news}"), role));
            }
            Some(Err(error)) => self.add_complaint(&error),
            None => {}
        }
    }

    /// Starts with these in the place of the papers' examples. Only the first can be the session that is saved to.
    pub fn begin_with(&mut self, all: Vec<Opened>) -> Result<()> {
        for (place, opened) in all.into_iter().enumerate() {
            match opened {
                Opened::Study(study) if place == 0 => self.tabs = Workspace::new(vec![Tab::new(*study)])?,
                Opened::Session { studies, .. } if place > 0 => {
                    studies.into_iter().for_each(|study| self.tabs.open(Tab::restored(study), None))
                }
                other => self.load(other)?,
            }
            self.is_rearranged |= place > 0;
        }
        if self.is_rearranged && self.origin.is_none() {
            self.tabs.id_at(0).into_iter().for_each(|id| self.tabs.show(id));
        }
        Ok(())
    }

    /// The open study that came from the same file.
    fn twin_of(&self, study: &OpenStudy) -> Option<&OpenStudy> {
        let path = &study.draft.file.as_ref()?.path;
        self.tabs
            .iter()
            .map(|tab| &tab.study)
            .find(|open| open.draft.file.as_ref().is_some_and(|file| file.path == *path))
    }

    /// A study joins the others, unless its file is open already. A session replaces them all.
    pub fn load(&mut self, opened: Opened) -> Result<()> {
        match opened {
            Opened::Study(study) => {
                let replaced = self.twin_of(&study).map(|open| open.id);
                self.tabs.open(Tab::new(*study), replaced);
                self.is_rearranged = true;
            }
            Opened::Session { studies, view, origin, recipes, is_rearranged, news } => {
                self.recipes = recipes;
                if !news.is_empty() {
                    self.notice = Some((news.join(" "), Role::Warning));
                }
                self.tabs = Workspace::new(studies.into_iter().map(Tab::restored).collect())?;
                self.tabs.id_at(view.study.get() - 1).into_iter().for_each(|id| self.tabs.show(id));
                (self.pane, self.zoomed, self.origin, self.is_rearranged) =
                    (view.pane, view.zoomed, origin, is_rearranged);
            }
        }
        Ok(())
    }

    fn picker_mut(&mut self) -> Option<&mut Picker> {
        self.dialogs
            .iter_mut()
            .find_map(|dialog| if let Dialog::Picker(picker) = dialog { Some(picker) } else { None })
    }

    pub(super) fn refresh_picker(&mut self) {
        self.on_disk(
            Meanwhile::AwaitRead,
            |store| Ok(store.entries()),
            |app, entries| {
                if let Some(picker) = app.picker_mut() {
                    picker.list(entries);
                }
                Ok(())
            },
        );
    }

    pub(super) fn in_picker(&mut self, command: Command) -> Result<()> {
        let Some(picker) = self.picker_mut() else { return Ok(()) };
        let Some(Entry { name, target, .. }) = picker.chosen() else { return Ok(()) };
        match (command, target) {
            (Command::Move(motion), _) => picker.shift(motion.rows()),
            (Command::Complete, _) => {
                let typed = picker.filter.text().to_owned();
                self.complete(&typed);
            }
            (Command::Accept, target) => self.read(name, target),
            (Command::Rename, Target::Session(path)) => self.ask(Purpose::Rename(path), &name),
            (Command::Duplicate, Target::Session(path)) => {
                self.ask(Purpose::Duplicate(path), &format!("{name} copy"))
            }
            (Command::Delete, Target::Session(path) | Target::Recovered(path)) => {
                self.confirm(format!("Delete {} for good?", quoted(&name)), PendingAction::Delete(path));
            }
            (Command::Rename | Command::Duplicate | Command::Delete, _) => {
                return Err(Error::input("That is no saved session."));
            }
            _ => {}
        }
        Ok(())
    }

    fn read(&mut self, name: String, target: Target) {
        let file = self.typed_path(&name);
        let autosave = if let Target::Recovered(path) = &target { Some(path.clone()) } else { None };
        let files: Vec<(StudyId, PathBuf)> = self
            .tabs
            .iter()
            .filter_map(|tab| Some((tab.study.id, tab.study.draft.file.clone()?.path)))
            .collect();
        let recipes = self.recipes.clone();
        let read = move |store: &Store| {
            let path = matches!(target, Target::File).then(|| file.readable()).transpose()?;
            if let Some(path) = path.filter(|path| sort_of(path, &Dialect::default()) == FileSort::Table) {
                let source = TableSource::guessed(&path, Dialect::default()).remembering(&recipes);
                return Ok(Picked::Table(Box::new(Columns::of(source, Destination::NewTab, None))));
            }
            // A study whose file has been deleted must not be replaced without a question.
            let lost: Vec<StudyId> = files
                .into_iter()
                .filter(|(_, path)| !crate::store::disk::is_there(path))
                .map(|(id, _)| id)
                .collect();
            let opened = store.open(match target {
                Target::Session(path) => Source::saved(&path, &name)?,
                Target::Recovered(path) => Source::Session(Box::new(Session::read(&path)?.0)),
                Target::Example(example) => Source::of_document(example.document()?, None)?,
                Target::File => Source::read(&file.readable()?, Dialect::default())?,
            })?;
            Ok(Picked::Studies(opened, lost))
        };
        self.on_disk(Meanwhile::AwaitRead, read, |app, picked| {
            let (opened, lost) = match picked {
                Picked::Studies(opened, lost) => (opened, lost),
                Picked::Table(columns) => {
                    app.dialogs = vec![Dialog::Columns(columns)];
                    return Ok(());
                }
            };
            app.tabs
                .iter_mut()
                .filter(|tab| lost.contains(&tab.study.id))
                .for_each(|tab| tab.study.draft.mark_lost());
            app.offer(opened, autosave)
        });
    }

    /// Opens at once, unless that would lose changes.
    fn offer(&mut self, opened: Opened, autosave: Option<PathBuf>) -> Result<()> {
        let at_risk = match &opened {
            Opened::Study(study) => {
                let replaced = self.twin_of(study).filter(|open| open.draft.is_unsaved());
                replaced.map(|open| quoted(&open.draft.name()))
            }
            Opened::Session { .. } => self.is_unsaved().then(|| "This session".to_owned()),
        };
        match at_risk {
            Some(what) => self.confirm(
                format!("{what} has unsaved changes. Discard them?"),
                PendingAction::Open(opened, autosave),
            ),
            None => self.open(opened, autosave)?,
        }
        Ok(())
    }

    pub(super) fn open(&mut self, opened: Opened, autosave: Option<PathBuf>) -> Result<()> {
        self.load(opened)?;
        self.dialogs.clear();
        self.outdate_holders();
        self.solve_if_new();
        self.effects.extend(autosave.map(Effect::AutosaveIn).into_iter().chain([Effect::Autosave]));
        Ok(())
    }

    /// Changes a session's file. `follow` sees to the dashboard if that is the session that it has open.
    fn change_session(
        &mut self,
        path: PathBuf,
        change: impl FnOnce(&Store, &Path) -> Result<()> + Send + 'static,
        follow: impl FnOnce(&mut Self) + Send + 'static,
    ) {
        let origin = self.origin.clone();
        let work = move |store: &Store| {
            let is_own = origin.is_some_and(|origin| store.is_session(&origin.name, &path));
            change(store, &path).map(|()| is_own)
        };
        self.on_disk(Meanwhile::AwaitWrite, work, |app, is_own| {
            if is_own {
                follow(app);
                app.effects.push(Effect::Autosave);
            }
            app.refresh_picker();
            Ok(())
        });
    }

    pub(super) fn copy_session(&mut self, path: &Path, name: &str, moves: bool) -> Result<()> {
        let target = name.to_owned();
        let name = name.to_owned();
        self.change_session(
            path.to_owned(),
            move |store, path| store.copy_session(path, &target, moves),
            move |app| {
                if let Some(origin) = app.origin.as_mut().filter(|_| moves) {
                    origin.name = name;
                }
            },
        );
        Ok(())
    }

    pub(super) fn delete_session(&mut self, path: PathBuf) {
        self.change_session(
            path,
            |_, path| crate::store::disk::delete(path),
            |app| {
                app.origin = None;
                app.tabs.iter_mut().for_each(|tab| tab.study.draft.find_what_is_saved(std::iter::empty()));
            },
        );
    }
}
