//! Keys in the table of a study's list.

use crate::store::source::load_parts;
use crate::study::document::Document;
use crate::study::keys::same_name;
use crate::tui::commands::Command;
use crate::tui::state::App;
use crate::tui::state::dialog::{Dialog, Purpose};
use crate::tui::state::grid::{Grid, Place};
use crate::{Error, Result};

impl App {
    pub(super) fn in_grid(&mut self, grid: Grid, command: Command) -> Result<()> {
        let inputs = &self.tab().draft.inputs;
        let (study, list, place) = (inputs.study, grid.list.key, grid.place(inputs));
        let parts = place.and_then(|place| grid.parts_key(inputs, place.item));
        let has_other_parts = parts.as_ref().is_some_and(|parts| inputs.items(parts).len() > 1);
        match (command, place, parts) {
            (Command::Move(motion), ..) => self.shift_grid(motion.rows(), motion.columns()),
            (Command::Accept, Some(_), _) => self.accept_field()?,
            (Command::Clear, ..) => self.clear_field(),
            (Command::Nudge(direction), ..) => self.nudge_field(direction),
            (Command::AddItem | Command::Accept, None, _) => {
                self.restructure("adding a row", None, |document| {
                    grid.list
                        .starter
                        .iter()
                        .try_for_each(|(key, typed)| document.set(study, &format!("{list}.1.{key}"), typed))
                })?
            }
            (Command::AddItem, Some(Place { item, .. }), _) => {
                let name = format!("{list}.{item}.name");
                let numbered = inputs.typed(&name).map(|old| match old.parse::<usize>() {
                    Ok(_) => (inputs.items(list).len() + 1).to_string(),
                    Err(_) => format!("{old} copy"),
                });
                self.restructure("adding a row", Some(Place { item: item + 1, part: 1 }), |document| {
                    document.duplicate_item(list, item);
                    numbered
                        .map_or(Ok(()), |new| document.set(study, &format!("{list}.{}.name", item + 1), &new))
                })?;
            }
            (Command::AddPart, Some(Place { item, part }), Some(parts)) => {
                self.restructure("adding a part", Some(Place { item, part: part + 1 }), |document| {
                    document.duplicate_item(&parts, part);
                    Ok(())
                })?;
            }
            (Command::Delete, Some(Place { item, part }), parts) => {
                self.restructure("deleting a row", None, |document| {
                    let (list, place) = parts
                        .filter(|_| has_other_parts)
                        .map_or((list.to_owned(), item), |parts| (parts, part));
                    document.remove_item(&list, place);
                    Ok(())
                })?
            }
            (Command::AddResource, _, Some(_)) => self.ask(Purpose::Resource, ""),
            (Command::LoadParts, _, Some(_)) => self.ask(Purpose::Parts, ""),
            (Command::AddPart | Command::AddResource | Command::LoadParts, ..) => {
                return Err(Error::input("This table has no part types or resources."));
            }
            (Command::Undo | Command::Redo | Command::Fit | Command::Save, ..) => self.in_panes(command)?,
            _ => {}
        }
        self.shift_grid(0, 0);
        Ok(())
    }

    fn grid_mut(dialogs: &mut [Dialog]) -> Option<&mut Grid> {
        dialogs.iter_mut().find_map(|dialog| if let Dialog::Grid(grid) = dialog { Some(grid) } else { None })
    }

    fn shift_grid(&mut self, rows: isize, columns: isize) {
        if let Some(grid) = Self::grid_mut(&mut self.dialogs) {
            grid.shift(&self.tabs[self.current].draft.inputs, rows, columns);
        }
    }

    /// Changes the list, and takes the cursor to a place in it.
    fn restructure(
        &mut self,
        words: &str,
        goal: Option<Place>,
        change: impl FnOnce(&mut Document) -> Result<()>,
    ) -> Result<()> {
        let edit = self.tab_mut().draft.change(change).map_err(|error| Error::input(error.brief()))?;
        self.follow(edit, words);
        if let Some(grid) = Self::grid_mut(&mut self.dialogs) {
            let places = grid.places(&self.tabs[self.current].draft.inputs);
            grid.row = places.iter().position(|place| Some(*place) == goal).unwrap_or(grid.row);
        }
        self.shift_grid(0, 0);
        Ok(())
    }

    /// The selected part starts with none of it.
    pub(super) fn add_resource(&mut self, name: &str) -> Result<()> {
        let inputs = &self.tabs[self.current].draft.inputs;
        if name.is_empty() || inputs.all_names().iter().any(|known| same_name(known, name)) {
            return Err(Error::input("Give a name that no resource has yet."));
        }
        let key = Self::grid_mut(&mut self.dialogs).and_then(|grid| {
            let field = grid.fields(inputs).find(|field| field.key.ends_with('*'))?;
            crate::tui::state::grid::Column { field, pattern: field.key.replace('*', name) }
                .key(inputs, grid.place(inputs)?)
        });
        key.map_or(Ok(()), |key| self.set_field(&key, "0"))
    }

    pub(super) fn read_parts(&mut self, typed: &str) -> Result<()> {
        let (study, mut loaded) = (self.tab().draft.study, self.tab().draft.document.clone());
        load_parts(study, &mut loaded, &self.readable(typed)?, None)?;
        self.restructure("reading parts", Some(Place { item: 1, part: 1 }), |document| {
            *document = loaded;
            Ok(())
        })
    }
}
