//! Adding, copying, moving and closing the open studies.

use crate::error::{Error, Result};
use crate::kinds::starters;
use crate::store::Store;
use crate::store::session::Pane;
use crate::study::document::Document;
use crate::study::schema::value_type::MAX_TEXT;
use crate::text::figures::joined;
use crate::text::quoted;
use crate::tui::commands::Command;
use crate::tui::state::dialog::{Dialog, PendingAction, Purpose};
use crate::tui::state::tab::Tab;
use crate::tui::state::{App, Effect};
use crate::tui::update::disk::Meanwhile;
use crate::workspace::draft::Draft;
use crate::workspace::open_study::{OpenStudy, StudyId};

fn chooser(selected: usize) -> Dialog {
    Dialog::Chooser(starters().map(|(_, starter)| starter.question).collect(), selected)
}

impl App {
    pub(super) fn arrange(&mut self, command: Command) -> Result<()> {
        let place = self.tabs.current_place();
        let count = self.tabs.len();
        match command {
            Command::New => self.dialogs.push(chooser(0)),
            Command::NextStudy(direction) => self.show_at(direction.cycle(place, count)),
            Command::MoveStudy(direction) => {
                self.tabs.move_to(direction.cycle(place, count));
                self.rearranged();
            }
            Command::Duplicate => self.duplicate(),
            Command::Rename => self.ask(Purpose::RenameStudy, &self.tab().study.draft.name()),
            Command::Close if count == 1 => {
                return Err(Error::input("This is the last study. N starts another, and q quits."));
            }
            Command::Close => self.offer_to_close(),
            _ => {}
        }
        Ok(())
    }

    pub(super) fn rearranged(&mut self) {
        self.is_rearranged = true;
        self.outdate_holders();
        self.solve_if_new();
        self.effects.push(Effect::Autosave);
    }

    pub(super) fn close(&mut self, id: StudyId) {
        self.tabs.close(id);
        self.rearranged();
    }

    /// Asks first where that would lose something, as it would if the study's file has been deleted.
    fn offer_to_close(&mut self) {
        let id = self.tabs.current_id();
        let file = self.tab().study.draft.file.clone();
        let is_lost = move |_: &Store| Ok(file.is_some_and(|file| !crate::store::disk::is_there(&file.path)));
        self.on_disk(Meanwhile::AwaitRead, is_lost, move |app, is_lost| {
            let draft = &app.tab().study.draft;
            if is_lost || draft.is_unsaved() {
                app.confirm(
                    format!("{} has unsaved changes. Close it and discard them?", quoted(&draft.name())),
                    PendingAction::Close(id),
                );
            } else {
                app.close(id);
            }
            Ok(())
        });
    }

    /// A name that no open study has.
    fn free_name(&self, name: &str) -> String {
        let stem = name
            .trim_end_matches(|c: char| c.is_ascii_digit())
            .strip_suffix(" copy ")
            .unwrap_or(name.trim_end_matches(" copy"));
        let stem: String = stem.chars().take(MAX_TEXT - 20).collect();
        let mut names = (1..)
            .map(|number| if number == 1 { format!("{stem} copy") } else { format!("{stem} copy {number}") });
        names.find(|name| self.tabs.iter().all(|tab| tab.study.draft.name() != *name)).unwrap_or(stem)
    }

    fn duplicate(&mut self) {
        let snapshot = self.tab().study.draft.snapshot();
        let field = self.tab().field.clone();
        let name = self.free_name(&self.tab().study.draft.name());
        let folder = self.tab().study.draft.folder.clone();
        let copy = move |_: &Store| {
            let mut document = snapshot.document()?;
            document.set(snapshot.kind.schema, "name", &name)?;
            let mut draft = Draft::new(snapshot.kind, &document, None)?;
            draft.folder = folder;
            Ok(draft)
        };
        self.on_disk(Meanwhile::AwaitRead, copy, |app, draft| {
            let mut tab = Tab::new(OpenStudy::new(draft));
            tab.field = field;
            app.tabs.open_beside(tab);
            app.rearranged();
            app.notify("This is the copy. R renames it, and b compares.");
            Ok(())
        });
    }

    pub(super) fn in_chooser(&mut self, selected: usize, command: Command) -> Result<()> {
        let chosen = match command {
            Command::Accept => selected,
            Command::Study(place) => place,
            Command::Move(motion) => {
                let place = selected.saturating_add_signed(motion.rows()).min(starters().count() - 1);
                self.dialogs.splice(self.dialogs.len() - 1.., [chooser(place)]);
                return Ok(());
            }
            _ => return Ok(()),
        };
        let Some((kind, starter)) = starters().nth(chosen) else { return Ok(()) };
        let draft = Draft::new(kind, &Document::parse(starter.text, starter.name)?, None)?;
        self.tabs.open(Tab::new(OpenStudy::new(draft)), None);
        self.dialogs.clear();
        (self.pane, self.zoomed) = (Pane::Form, false);
        self.rearranged();
        if kind.outline.is_some() {
            self.open_outline()
        } else {
            self.guide(0)
        }
        Ok(())
    }

    /// The user's own studies if there are several, or else those of the same kind, or else all.
    pub(super) fn usual_comparison(&self) -> String {
        let numbers = |is_wanted: &dyn Fn(&Draft) -> bool| -> Vec<usize> {
            self.tabs
                .iter()
                .zip(1..)
                .filter(|(tab, _)| is_wanted(&tab.study.draft))
                .map(|(_, number)| number)
                .collect()
        };
        let is_own = |draft: &Draft| *draft.text != *draft.kind.examples[0].text;
        let is_alike = |draft: &Draft| draft.kind.name() == self.tab().study.draft.kind.name();
        let choices =
            [numbers(&|draft| is_own(draft) && is_alike(draft)), numbers(&is_alike), numbers(&is_own)];
        joined(
            &choices.into_iter().find(|numbers| numbers.len() > 1).unwrap_or_else(|| numbers(&|_| true)),
            " ",
        )
    }
}
