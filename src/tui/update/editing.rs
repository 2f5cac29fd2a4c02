//! Changing a value, in the form or in a table.

use crate::study::schema::value;
use crate::tui::state::dialog::Purpose;
use crossterm::event::{Event, KeyCode, KeyEvent, KeyModifiers};

use crate::error::{Error, Result};
use crate::study::schema::declaration::{CURRENCY, TIME_UNIT};
use crate::study::schema::field::Field;
use crate::study::schema::nudge::{Direction, nudge};
use crate::study::schema::shown;
use crate::study::schema::value_type::{MONEY, ValueType};
use crate::text::notation::{Notation, Quantity};
use crate::tui::commands::{Command, Motion};
use crate::tui::state::dialog::Dialog;
use crate::tui::state::form::{self, Subject};
use crate::tui::state::grid::Grid;
use crate::tui::state::line::Line;
use crate::tui::state::{App, Editor};

impl App {
    /// The row of the form, or the cell of the table over it.
    pub fn selection(&self) -> Option<(String, Subject)> {
        let tab = self.tab();
        if let Some(grid) = self.grid() {
            let key = grid.key(&tab.study.draft, &tab.sheet(&grid))?;
            return tab.study.draft.kind.schema.field(&key).map(|field| (key, Subject::Field(field)));
        }
        let rows = tab.rows();
        rows.get(form::place(&rows, &tab.field)).map(|row| (row.key.clone(), row.subject))
    }

    /// A value as the form shows it, if it has one.
    pub fn shown_value(&self, field: &Field, key: &str, notation: Notation) -> Option<String> {
        let echo = self.echo.as_ref().filter(|echo| echo.key == key).map(|echo| echo.typed.as_str());
        let usual = [(TIME_UNIT, notation.time_unit()), (CURRENCY, notation.currency())]
            .into_iter()
            .find(|(own, _)| *own == key)
            .map(|(_, usual)| usual);
        let typed =
            echo.or(self.tab().study.draft.inputs.typed(key)).or(usual).filter(|typed| !typed.is_empty());
        typed.map(|typed| shown::shown(field.value_type, typed, notation))
    }

    /// Starts typing over the first starter value from this row of the form on, if there is one.
    pub(super) fn guide(&mut self, from: usize) {
        let tab = self.tab_mut();
        if let Some(row) =
            tab.rows().into_iter().skip(from).find(|row| tab.study.draft.inputs.is_starter(&row.key))
        {
            tab.field = row.key;
            _ = self.begin_typing();
            self.editor.iter_mut().for_each(|editor| editor.is_guided = true);
        }
    }

    pub(super) fn selected_field(&self) -> Option<(String, &'static Field)> {
        match self.selection()? {
            (key, Subject::Field(field)) => Some((key, field)),
            _ => None,
        }
    }

    /// Whether the value was taken. If not, the cause shows beside the field.
    fn try_field(&mut self, key: &str, typed: &str) -> bool {
        self.refusal = self.set_field(key, typed).err().map(|error| error.beside(key));
        self.refusal.is_none()
    }

    pub(super) fn begin_typing(&mut self) -> Result<()> {
        let is_in_sight = match self.dialogs.last() {
            None => self.pane == crate::store::session::Pane::Form,
            Some(Dialog::Outline) => self.tab().outline.is_some_and(|outline| outline.is_in_form),
            Some(dialog) => matches!(dialog, Dialog::Grid(_)),
        };
        let (key, field) = self
            .selected_field()
            .filter(|_| is_in_sight)
            .ok_or_else(|| Error::input("Select a field first."))?;
        let line = Line::selected(&self.shown_value(field, &key, self.own_notation()).unwrap_or_default());
        self.editor = Some(Editor { key, line, is_guided: false });
        Ok(())
    }

    pub(super) fn accept_field(&mut self) -> Result<()> {
        match self.selection() {
            Some((key, Subject::Field(Field { value_type: ValueType::Bounds, .. }))) => {
                let typed = self.tab().study.draft.inputs.typed(&key).unwrap_or("").to_owned();
                self.ask(Purpose::Range(key.trim_start_matches("uncertain.").to_owned()), &typed)
            }
            Some((_, Subject::List(list)))
                if self
                    .tab()
                    .study
                    .draft
                    .kind
                    .outline
                    .as_ref()
                    .is_some_and(|outliner| outliner.list == list.key) =>
            {
                self.open_outline()
            }
            Some((_, Subject::List(list))) => {
                self.dialogs.push(Dialog::Grid(Grid { list, row: 0, column: 0 }))
            }
            Some((_, Subject::Field(Field { value_type: ValueType::Choice(_) | ValueType::Flag, .. }))) => {
                self.nudge_field(Direction::Up)
            }
            Some((_, Subject::Fold(_))) => self.tab_mut().is_unfolded ^= true,
            _ => self.begin_typing()?,
        }
        Ok(())
    }

    pub(super) fn ask_for_range(&mut self) -> Result<()> {
        let is_number = |(_, field): &(String, &Field)| {
            matches!(field.value_type, ValueType::Number(..) | ValueType::Count(_))
        };
        let (key, _) =
            self.selected_field().filter(is_number).ok_or_else(|| Error::input("Select a number first."))?;
        let typed = self.tab().study.draft.inputs.typed(&format!("uncertain.{key}")).unwrap_or("").to_owned();
        self.ask(Purpose::Range(key), &typed);
        Ok(())
    }

    /// The ends are typed in the unit that the key itself is shown in.
    pub(super) fn set_range(&mut self, key: &str, text: &str) -> Result<()> {
        let inputs = &self.tab().study.draft.inputs;
        let of_end = inputs.schema.known_field(key)?.value_type;
        let ends = value::from_typed(ValueType::Bounds, text);
        let entered = ends
            .as_array()
            .filter(|_| !text.is_empty())
            .map(|ends| shown::entered_list(of_end, ends, inputs.typed(key), self.own_notation()));
        self.set_field(&format!("uncertain.{key}"), &entered.unwrap_or(text.to_owned()))
    }

    pub(super) fn clear_field(&mut self) {
        if let Some((key, _)) = self.selected_field() {
            self.try_field(&key, "");
        }
    }

    pub(super) fn nudge_field(&mut self, direction: Direction) {
        let Some((key, field)) = self.selected_field() else { return };
        let notation = self.own_notation();
        let present = self.tab().study.draft.inputs.typed(&key).map(str::to_owned);
        let Some(shown) = self.shown_value(field, &key, notation) else {
            match field.starter() {
                "" => self.refusal = Some("Press Enter and type a value.".to_owned()),
                starter => {
                    self.refusal = self.set_starter(&key, starter).err().map(|error| error.beside(&key))
                }
            }
            return;
        };
        // In hours, the value goes on being written as it was.
        let start = present
            .filter(|_| notation.factor(Quantity::Time) == 1.0 || field.value_type == MONEY)
            .unwrap_or(shown);
        match nudge(field.value_type, &start, direction) {
            Some(next) => _ = self.try_field(&key, &next),
            None => {
                self.refusal = Some(format!("No step that way. It is {}.", field.value_type.range_in_words()))
            }
        }
    }

    pub(super) fn in_editor(&mut self, command: Command) -> Result<()> {
        let Some(editor) = self.editor.take().filter(|_| command != Command::Back) else { return Ok(()) };
        let inputs = &self.tab().study.draft.inputs;
        let notation = self.own_notation();
        let text = editor.line.text();
        let field = inputs.schema.known_field(&editor.key)?;
        // A starter value that is typed again has become the user's.
        let is_untouched = self.shown_value(field, &editor.key, notation).unwrap_or_default() == text
            && (editor.line.is_selected || !inputs.is_starter(&editor.key));
        let entered = shown::entered(field.value_type, text, inputs.typed(&editor.key), notation);
        if !is_untouched && !self.try_field(&editor.key, &entered) {
            self.editor = Some(Editor { line: Line::selected(text), ..editor });
            return Ok(());
        }
        match command {
            Command::Accept | Command::Complete if editor.is_guided => {
                self.guide(form::place(&self.tab().rows(), &editor.key) + 1)
            }
            Command::Complete => {
                self.execute(Command::Move(if self.grid().is_some() { Motion::Right } else { Motion::Down }))?
            }
            Command::Save if self.echo.is_some() => {
                self.disk.held.push_back(Event::Key(KeyEvent::new(KeyCode::Char('s'), KeyModifiers::CONTROL)))
            }
            Command::Move(_) | Command::Save => self.execute(command)?,
            _ => {}
        }
        Ok(())
    }
}
