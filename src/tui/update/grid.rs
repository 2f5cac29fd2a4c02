//! Keys in the table of a study's list.

use crate::error::{Error, Result};
use crate::study::common::name_of;
use crate::study::document::Document;
use crate::study::renaming::renaming;
use crate::study::schema::declaration::List;
use crate::study::schema::keys::{self, Naming};
use crate::text::names::same_name;
use crate::tui::commands::Command;
use crate::tui::state::App;
use crate::tui::state::dialog::Purpose;
use crate::tui::state::grid::{Column, Grid, Place};

impl App {
    pub(super) fn in_grid(&mut self, grid: Grid, command: Command) -> Result<()> {
        let draft = &self.tab().study.draft;
        let items =
            self.tab().sheet(&grid).places.get(grid.row).map_or(Vec::new(), |place| place.items.clone());
        let has_resources = grid.fields(&draft.inputs).any(|field| field.key.ends_with('*'));
        let is_read_from_tables =
            draft.kind.parts_table.as_ref().is_some_and(|table| table.list == grid.list.key);
        match (command, &items[..]) {
            (Command::Move(motion), _) => {
                self.move_in_grid(|grid, sheet| grid.shift(sheet, motion.rows(), motion.columns()))
            }
            (Command::AddItem | Command::Accept, []) => self.add_first_item(grid.list)?,
            (Command::Accept, _) => self.accept_field()?,
            (Command::Clear, _) => self.clear_field(),
            (Command::Nudge(direction), _) => self.nudge_field(direction),
            (Command::AddItem, [item, ..]) => self.add_item(grid.list, item)?,
            (Command::AddPart, [_, .., part]) => {
                let part = part.clone();
                self.restructure("adding a part", move |document| Ok(document.duplicate_item(&part)))?
            }
            (Command::Delete, [outermost, ..]) => {
                let has_others = |item: &&String| {
                    keys::split_last(item).0.is_some_and(|list| draft.inputs.items(list).len() > 1)
                };
                let item = items.iter().rev().find(has_others).unwrap_or(outermost).clone();
                self.restructure("deleting a row", move |document| {
                    document.remove(&item);
                    Ok(None)
                })?
            }
            (Command::Rename, [item, ..])
                if draft.kind.schema.naming(grid.list.key) == Some(Naming::Named) =>
            {
                self.ask(Purpose::RowName, name_of(item))
            }
            (Command::Rename, _) => return Err(Error::input("Type the name into the row's own cell.")),
            (Command::AddResource, [_, ..]) if has_resources => self.ask(Purpose::Resource, ""),
            (Command::LoadParts, _) if is_read_from_tables => self.ask(Purpose::Parts, ""),
            (Command::AddPart | Command::AddResource | Command::LoadParts, _) => {
                return Err(Error::input("This table has no part types or resources."));
            }
            (Command::Undo | Command::Redo | Command::Fit | Command::Save, _) => self.in_panes(command)?,
            _ => {}
        }
        Ok(())
    }

    fn add_first_item(&mut self, list: List) -> Result<()> {
        let schema = self.tab().study.draft.kind.schema;
        let segment = if schema.naming(list.key) == Some(Naming::Named) { "new" } else { "1" };
        let set = move |document: &mut Document| {
            list.starter.iter().try_for_each(|(key, typed)| {
                document.set_starter(schema, &format!("{}.{segment}.{key}", list.key), typed)
            })
        };
        self.restructure("adding a row", move |document| set(document).map(|()| None))
    }

    pub(super) fn rename_row(&mut self, name: &str) -> Result<()> {
        let item =
            self.grid().and_then(|grid| Some(self.tab().sheet(&grid).places.get(grid.row)?.items[0].clone()));
        let Some(item) = item else { return Ok(()) };
        let inputs = &self.tab().study.draft.inputs;
        let schema = inputs.schema;
        let settings = renaming(inputs, &item, name)?;
        let name = name.to_owned();
        self.restructure("renaming a row", move |document| {
            document.rename(&item, &name);
            document.set_all(schema, &settings).map(|()| None)
        })
    }

    fn add_item(&mut self, list: List, item: &str) -> Result<()> {
        let inputs = &self.tab().study.draft.inputs;
        let name = inputs.typed(&format!("{item}.name")).map(|old| match old.parse::<usize>() {
            Ok(_) => (inputs.items(list.key).len() + 1).to_string(),
            Err(_) => format!("{old} copy"),
        });
        let schema = inputs.schema;
        let item = item.to_owned();
        self.restructure("adding a row", move |document| {
            let copy = document.duplicate_item(&item);
            copy.iter()
                .zip(name)
                .try_for_each(|(copy, name)| document.set(schema, &format!("{copy}.name"), &name))?;
            Ok(copy)
        })
    }

    /// The selected part starts with none of it.
    pub(super) fn add_resource(&mut self, name: &str) -> Result<()> {
        let inputs = &self.tabs.current().study.draft.inputs;
        if name.is_empty() || inputs.all_names().iter().any(|known| same_name(known, name)) {
            return Err(Error::input("Give a name that no resource has yet."));
        }
        let key = self.grid().and_then(|grid| {
            let field = grid.fields(inputs).find(|field| field.key.ends_with('*'))?;
            let pattern = format!("{}{name}", field.key.strip_suffix('*')?);
            Column { field, pattern }.key(
                &self.tab().study.draft,
                &Place { continued: 0, ..self.tab().sheet(&grid).places.get(grid.row)?.clone() },
            )
        });
        key.map_or(Ok(()), |key| self.set_starter(&key, "0"))
    }
}
