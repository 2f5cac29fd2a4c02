//! Having an edit made, and solving again after it.

use crate::error::{Error, Result};
use crate::study::document::{Document, Setting};
use crate::study::schema::value;
use crate::text::clip;
use crate::tui::state::App;
use crate::tui::state::dialog::Dialog;
use crate::tui::state::grid::{Grid, Sheet};
use crate::tui::update::disk::Meanwhile;
use crate::workspace::draft::Request;
use crate::workspace::history::Move;
use crate::workspace::revision::{Edit, Revision};

impl App {
    /// A large study is revised aside, while the new value shows and further keys wait.
    pub(super) fn edit(&mut self, request: Request, words: &str) -> Result<()> {
        let step = request.step();
        let draft = &mut self.tabs.current_mut().study.draft;
        if let Some(edit) = draft.edit_in_place(&request) {
            return edit.map(|edit| self.follow(edit, words));
        }
        let echo = if let Request::Set(setting) = &request { Some(setting.clone()) } else { None };
        let revise = draft.reviser(request);
        if !draft.is_large() {
            return revise().map(|revision| self.take_revision(revision, step, words));
        }
        let base = (draft.fingerprint(), self.tabs.current_id());
        let words = words.to_owned();
        if echo.is_none() {
            self.notify(format!("Working on {words}…"));
        }
        self.echo = echo;
        self.on_disk(
            Meanwhile::AwaitWrite,
            |_| Ok(revise()),
            move |app, revision| {
                (app.echo, app.notice) = (None, None);
                if base != (app.tab().study.draft.fingerprint(), app.tabs.current_id()) {
                    return Err(Error::input(format!(
                        "The study changed meanwhile, so this was not done: {words}."
                    )));
                }
                revision.map(|revision| app.take_revision(revision, step, &words))
            },
        );
        Ok(())
    }

    fn take_revision(&mut self, mut revision: Revision, step: Move, words: &str) {
        let item = revision.made_item.take();
        let edit = self.tab_mut().study.draft.take(revision, step);
        self.follow(edit, words);
        self.tab_mut().follow_item(item.as_deref());
        self.move_in_grid(|grid, sheet| {
            let row = item.and_then(|item| sheet.places.iter().position(|place| place.items.contains(&item)));
            grid.row = row.unwrap_or(grid.row);
            grid.shift(sheet, 0, 0);
        });
    }

    fn follow(&mut self, edit: Edit, change: &str) {
        if edit != Edit::Unchanged {
            self.rerun(change);
        }
        if edit == Edit::DroppedPresent {
            self.notify("Your present design no longer fits, and was cleared. Undo brings it back.");
        }
    }

    pub(super) fn set_field(&mut self, key: &str, typed: &str) -> Result<()> {
        let value_type = self.tab().study.draft.kind.schema.known_field(key)?.value_type;
        // The value alone is checked here, so that a refusal comes at once.
        let checked = (!typed.trim().is_empty())
            .then(|| value::parse(value_type, typed))
            .transpose()
            .map_err(|cause| Error::at_key(key, cause))?;
        let note = value::comma_note(value_type, typed);
        // Once the user has been told how it was read, the file holds the plain number.
        let plain = checked.filter(|_| note.is_some()).map(|value| value.typed(value_type));
        self.edit(
            Request::Set(Setting::new(key, plain.as_deref().unwrap_or(typed))),
            &clip(&format!("{key}={typed}"), 60),
        )?;
        note.into_iter().for_each(|note| self.notify(note));
        Ok(())
    }

    /// The change gives the item that the cursor is to go to.
    pub(super) fn restructure(
        &mut self,
        words: &str,
        change: impl FnOnce(&mut Document) -> Result<Option<String>> + Send + 'static,
    ) -> Result<()> {
        self.edit(Request::Restructure(Box::new(change)), words).map_err(|error| Error::input(error.brief()))
    }

    /// Fills in a value that the user has not chosen.
    pub(super) fn set_starter(&mut self, key: &str, typed: &'static str) -> Result<()> {
        let schema = self.tab().study.draft.kind.schema;
        let own = key.to_owned();
        self.restructure(key, move |document| document.set_starter(schema, &own, typed).map(|()| None))
    }

    pub(super) fn set_all(&mut self, settings: Vec<Setting>, words: &str) -> Result<()> {
        let schema = self.tab().study.draft.kind.schema;
        self.restructure(words, move |document| document.set_all(schema, &settings).map(|()| None))
    }

    pub(super) fn move_in_grid(&mut self, change: impl FnOnce(&mut Grid, &Sheet)) {
        if let Some(grid) = self
            .dialogs
            .iter_mut()
            .find_map(|dialog| if let Dialog::Grid(grid) = dialog { Some(grid) } else { None })
        {
            let sheet = self.tabs.current().sheet(grid);
            change(grid, &sheet);
        }
    }
}
