//! Changing a value, in the form or in a table.

use crate::error::{Error, Result};
use crate::study::schema::field::{Field, Requirement};
use crate::study::schema::nudge::{Direction, nudge};
use crate::study::schema::value_type::ValueType;
use crate::text::clip;
use crate::tui::commands::Command;
use crate::tui::state::dialog::Dialog;
use crate::tui::state::form::{self, Subject};
use crate::tui::state::grid::Grid;
use crate::tui::state::line::Line;
use crate::tui::state::{App, Editor};
use crate::workspace::draft::Edit;

impl App {
    /// The row of the form, or the cell of the table over it.
    pub fn selection(&self) -> Option<(String, Subject)> {
        let inputs = &self.tab().study.draft.inputs;
        let grid = self
            .dialogs
            .iter()
            .find_map(|dialog| if let Dialog::Grid(grid) = dialog { Some(grid) } else { None });
        if let Some(grid) = grid {
            let key = grid.key(inputs)?;
            return inputs.schema.field(&key).map(|field| (key, Subject::Field(field)));
        }
        let rows = form::rows(inputs);
        rows.get(form::place(&rows, &self.tab().field)).map(|row| (row.key.clone(), row.subject))
    }

    pub(super) fn selected_field(&self) -> Option<(String, &'static Field)> {
        match self.selection()? {
            (key, Subject::Field(field)) => Some((key, field)),
            _ => None,
        }
    }

    /// Solves again after an edit.
    pub(super) fn follow(&mut self, edit: Edit, change: &str) {
        if edit != Edit::Unchanged {
            self.rerun(change);
        }
        if edit == Edit::DroppedPresent {
            self.notify("Your present design no longer fits, and was cleared. Press u to undo.");
        }
    }

    pub(super) fn set_field(&mut self, key: &str, typed: &str) -> Result<()> {
        let edit = self.tab_mut().study.draft.set(key, typed)?;
        self.follow(edit, &clip(&format!("{key}={typed}"), 60));
        Ok(())
    }

    /// Whether the value was taken. If not, the cause shows beside the field.
    fn try_field(&mut self, key: &str, typed: &str) -> bool {
        self.refusal = self.set_field(key, typed).err().map(|error| error.beside(key));
        self.refusal.is_none()
    }

    pub(super) fn begin_typing(&mut self) -> Result<()> {
        let is_in_sight = match self.dialogs.last() {
            None => self.pane == crate::store::session::Pane::Form,
            Some(dialog) => matches!(dialog, Dialog::Grid(_)),
        };
        let (key, _) = self
            .selected_field()
            .filter(|_| is_in_sight)
            .ok_or_else(|| Error::input("Select a field first."))?;
        let line = Line::selected(self.tab().study.draft.inputs.typed(&key).unwrap_or(""));
        self.editor = Some(Editor { key, line });
        Ok(())
    }

    pub(super) fn accept_field(&mut self) -> Result<()> {
        match self.selection() {
            Some((_, Subject::List(list))) => {
                self.dialogs.push(Dialog::Grid(Grid { list, row: 0, column: 0 }))
            }
            Some((_, Subject::Field(Field { value_type: ValueType::Choice(_) | ValueType::Flag, .. }))) => {
                self.nudge_field(Direction::Up)
            }
            _ => self.begin_typing()?,
        }
        Ok(())
    }

    pub(super) fn clear_field(&mut self) {
        if let Some((key, _)) = self.selected_field() {
            self.try_field(&key, "");
        }
    }

    pub(super) fn nudge_field(&mut self, direction: Direction) {
        let Some((key, field)) = self.selected_field() else { return };
        let Some(mut typed) = self.tab().study.draft.inputs.typed(&key).map(str::to_owned) else {
            if matches!(field.requirement, Requirement::Optional("")) {
                self.refusal = Some("Press Enter and type a value.".to_owned());
            } else {
                self.try_field(&key, field.starter());
            }
            return;
        };
        // A choice that the other inputs rule out is passed over, with the reason.
        let (tries, mut passed) =
            (if let ValueType::Choice(words) = field.value_type { words.len() - 1 } else { 1 }, None);
        for _ in 0..tries {
            let Some(next) = nudge(field.value_type, &typed, direction) else {
                self.refusal =
                    Some(format!("No step that way. It is {}.", field.value_type.range_in_words()));
                return;
            };
            if self.try_field(&key, &next) {
                break;
            }
            passed = passed.or(self.refusal.as_ref().map(|cause| format!("Not {next}: {cause}")));
            typed = next;
        }
        self.refusal = passed;
    }

    pub(super) fn step_history(&mut self, command: Command) -> Result<()> {
        let draft = &mut self.tab_mut().study.draft;
        let (edit, change) =
            if command == Command::Undo { (draft.undo()?, "undo") } else { (draft.redo()?, "redo") };
        self.follow(edit, change);
        Ok(())
    }

    pub(super) fn in_editor(&mut self, command: Command) -> Result<()> {
        let Some(editor) = self.editor.take().filter(|_| command != Command::Back) else { return Ok(()) };
        let is_untouched = self.tab().study.draft.inputs.typed(&editor.key) == Some(editor.line.text());
        if !is_untouched && !self.try_field(&editor.key, editor.line.text()) {
            self.editor = Some(Editor { line: Line::selected(editor.line.text()), ..editor });
            return Ok(());
        }
        match command {
            Command::Move(_) | Command::Save => self.execute(command),
            _ => Ok(()),
        }
    }
}
