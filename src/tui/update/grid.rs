//! Keys in the table of a study's list.

use super::disk::Meanwhile;
use crate::error::{Error, Result};
use crate::store::source::Parts;
use crate::study::document::Document;
use crate::study::schema::declaration::List;
use crate::study::schema::keys::{self, Naming};
use crate::text::decode::Dialect;
use crate::text::names::same_name;
use crate::tui::commands::Command;
use crate::tui::state::App;
use crate::tui::state::dialog::{Dialog, Purpose};
use crate::tui::state::grid::{Column, Grid, Place};

impl App {
    pub(super) fn in_grid(&mut self, grid: Grid, command: Command) -> Result<()> {
        let draft = &self.tab().study.draft;
        let items = grid.place(&draft.inputs).map_or(Vec::new(), |place| place.items);
        let has_resources = grid.fields(&draft.inputs).any(|field| field.key.ends_with('*'));
        let is_read_from_tables =
            draft.kind.parts_table.as_ref().is_some_and(|table| table.list == grid.list.key);
        match (command, &items[..]) {
            (Command::Move(motion), _) => self.shift_grid(motion.rows(), motion.columns()),
            (Command::AddItem | Command::Accept, []) => self.add_first_item(grid.list)?,
            (Command::Accept, _) => self.accept_field()?,
            (Command::Clear, _) => self.clear_field(),
            (Command::Nudge(direction), _) => self.nudge_field(direction),
            (Command::AddItem, [item, ..]) => self.add_item(grid.list, item)?,
            (Command::AddPart, [_, .., part]) => {
                self.restructure("adding a part", |document| Ok(document.duplicate_item(part)))?
            }
            (Command::Delete, [outermost, ..]) => {
                let has_others = |item: &&String| {
                    keys::split_last(item).0.is_some_and(|list| draft.inputs.items(list).len() > 1)
                };
                let item = items.iter().rev().find(has_others).unwrap_or(outermost);
                self.restructure("deleting a row", |document| {
                    document.remove(item);
                    Ok(None)
                })?
            }
            (Command::AddResource, [_, ..]) if has_resources => self.ask(Purpose::Resource, ""),
            (Command::LoadParts, _) if is_read_from_tables => self.ask(Purpose::Parts, ""),
            (Command::AddPart | Command::AddResource | Command::LoadParts, _) => {
                return Err(Error::input("This table has no part types or resources."));
            }
            (Command::Undo | Command::Redo | Command::Fit | Command::Save, _) => self.in_panes(command)?,
            _ => {}
        }
        self.shift_grid(0, 0);
        Ok(())
    }

    fn add_first_item(&mut self, list: List) -> Result<()> {
        let schema = self.tab().study.draft.kind.schema;
        let segment = if schema.naming(list.key) == Some(Naming::Named) { "new" } else { "1" };
        let set = |document: &mut Document| {
            list.starter.iter().try_for_each(|(key, typed)| {
                document.set(schema, &format!("{}.{segment}.{key}", list.key), typed)
            })
        };
        self.restructure("adding a row", |document| set(document).map(|()| None))
    }

    fn add_item(&mut self, list: List, item: &str) -> Result<()> {
        let inputs = &self.tab().study.draft.inputs;
        let name = inputs.typed(&format!("{item}.name")).map(|old| match old.parse::<usize>() {
            Ok(_) => (inputs.items(list.key).len() + 1).to_string(),
            Err(_) => format!("{old} copy"),
        });
        let schema = inputs.schema;
        self.restructure("adding a row", |document| {
            let copy = document.duplicate_item(item);
            copy.iter()
                .zip(name)
                .try_for_each(|(copy, name)| document.set(schema, &format!("{copy}.name"), &name))?;
            Ok(copy)
        })
    }

    fn grid_mut(dialogs: &mut [Dialog]) -> Option<&mut Grid> {
        dialogs.iter_mut().find_map(|dialog| if let Dialog::Grid(grid) = dialog { Some(grid) } else { None })
    }

    fn shift_grid(&mut self, rows: isize, columns: isize) {
        if let Some(grid) = Self::grid_mut(&mut self.dialogs) {
            grid.shift(&self.tabs.current().study.draft.inputs, rows, columns);
        }
    }

    /// Changes the list, and takes the cursor to the item that the change gives.
    fn restructure(
        &mut self,
        words: &str,
        change: impl FnOnce(&mut Document) -> Result<Option<String>>,
    ) -> Result<()> {
        let mut goal = None;
        let edit = self.tab_mut().study.draft.change(|document| change(document).map(|item| goal = item));
        self.follow(edit.map_err(|error| Error::input(error.brief()))?, words);
        if let Some((grid, goal)) = Self::grid_mut(&mut self.dialogs).zip(goal) {
            let places = grid.places(&self.tabs.current().study.draft.inputs);
            grid.row = places.iter().position(|place| place.items.contains(&goal)).unwrap_or(grid.row);
        }
        self.shift_grid(0, 0);
        Ok(())
    }

    /// The selected part starts with none of it.
    pub(super) fn add_resource(&mut self, name: &str) -> Result<()> {
        let inputs = &self.tabs.current().study.draft.inputs;
        if name.is_empty() || inputs.all_names().iter().any(|known| same_name(known, name)) {
            return Err(Error::input("Give a name that no resource has yet."));
        }
        let key = Self::grid_mut(&mut self.dialogs).and_then(|grid| {
            let field = grid.fields(inputs).find(|field| field.key.ends_with('*'))?;
            let pattern = format!("{}{name}", field.key.strip_suffix('*')?);
            Column { field, pattern }.key(inputs, &Place { continued: 0, ..grid.place(inputs)? })
        });
        key.map_or(Ok(()), |key| self.set_field(&key, "0"))
    }

    pub(super) fn read_parts(&mut self, typed: &str) -> Result<()> {
        let (kind, path) = (self.tab().study.draft.kind, self.typed_path(typed));
        self.on_disk(
            Meanwhile::AwaitRead,
            move |_| Parts::read(kind, &path.readable()?, Dialect::default()),
            |app, parts| {
                app.restructure("reading parts", |document| {
                    parts.put_into(document);
                    Ok(None)
                })?;
                Self::grid_mut(&mut app.dialogs).into_iter().for_each(|grid| grid.row = 0);
                Ok(())
            },
        );
        Ok(())
    }
}
