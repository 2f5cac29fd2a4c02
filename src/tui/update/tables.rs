//! The view of a table: saying how to read it, and then fitting it or making a study of it.

use super::disk::Meanwhile;
use crate::error::Result;
use crate::life::records::Hint;
use crate::store::Store;
use crate::store::source::{Parts, Source};
use crate::store::tables::{TableSource, listed_kinds, reading_text};
use crate::study::kind::StudyKind;
use crate::study::schema::nudge::Direction;
use crate::tui::commands::Command;
use crate::tui::state::columns::{Columns, Destination};
use crate::tui::state::dialog::{Dialog, Purpose};
use crate::tui::state::{App, Effect};

impl App {
    /// Reads the top of a table, and shows it in the place of any dialog that `replaces` holds for.
    /// A table that cannot be shown still takes hints, such as its sheet.
    pub(super) fn show_table(
        &mut self,
        source: impl FnOnce() -> Result<TableSource> + Send + 'static,
        destination: Destination,
        fault: Option<String>,
        replaces: fn(&Dialog) -> bool,
    ) {
        let read = move |_: &Store| Ok(Columns::of(source()?, destination, fault));
        self.on_disk(Meanwhile::AwaitRead, read, move |app, mut columns| {
            if let Some(Dialog::Columns(before)) = app.dialogs.pop_if(|dialog| replaces(dialog)) {
                columns.selected = before.selected.min(columns.preview.table.uses.len().saturating_sub(1));
            }
            app.dialogs.push(Dialog::Columns(Box::new(columns)));
            Ok(())
        });
    }

    /// Shows the table at a typed path as failure records or as a kind's list, read as the last one like it was.
    pub(super) fn open_table(
        &mut self,
        typed: &str,
        kind: Option<&'static StudyKind>,
        destination: Destination,
    ) {
        let path = self.typed_path(typed);
        let mut recipes = self.recipes.clone();
        recipes.retain(|recipe| recipe.study.as_deref() == kind.map(StudyKind::name));
        let source = move || {
            Ok(TableSource { path: path.readable()?, kind, ..TableSource::default() }.remembering(&recipes))
        };
        self.show_table(source, destination, None, |_| false);
    }

    /// Shows the table of the fit in view.
    pub(super) fn show_columns(&mut self) {
        let Some(Dialog::Analysis(analysis)) = self.dialogs.last() else { return };
        let Some((path, hints)) = analysis.records.clone() else { return };
        let fault = analysis.fault().map(ToString::to_string);
        self.show_table(
            move || Ok(TableSource { path, hints, ..TableSource::default() }),
            Destination::NewTab,
            fault,
            |_| true,
        );
    }

    /// Reads the table in view again, as `change` has left it.
    fn reread_table(&mut self, change: impl FnOnce(&mut TableSource)) {
        let Some(Dialog::Columns(columns)) = self.dialogs.last() else { return };
        let mut source = columns.as_shown();
        change(&mut source);
        self.show_table(
            move || Ok(source),
            columns.destination,
            None,
            |dialog| matches!(dialog, Dialog::Columns(_)),
        );
    }

    pub(super) fn in_columns(&mut self, command: Command) {
        let Some(Dialog::Columns(columns)) = self.dialogs.last_mut() else { return };
        let is_of_records = columns.source.kind.is_none();
        match command {
            Command::Move(motion) if let Some(place) = columns.order_type.filter(|_| motion.rows() != 0) => {
                columns.order_type =
                    Some(place.saturating_add_signed(motion.rows()).min(columns.preview.types.len() - 1));
            }
            Command::Mark => columns.tick().err().into_iter().for_each(|error| self.add_complaint(&error)),
            Command::Fold => {
                columns.order_type =
                    (columns.order_type.is_none() && !columns.preview.types.is_empty()).then_some(0)
            }
            Command::Move(motion) if motion.rows() != 0 => {
                columns.turn(if motion.rows() > 0 { Direction::Up } else { Direction::Down })
            }
            Command::Move(motion) => {
                let last = columns.preview.table.uses.len().saturating_sub(1);
                columns.selected = columns.selected.saturating_add_signed(motion.columns()).min(last);
            }
            Command::Retype if columns.destination != Destination::OpenStudy => {
                let kinds: Vec<_> = [None].into_iter().chain(listed_kinds().map(Some)).collect();
                let own = kinds.iter().position(|kind| {
                    kind.map(|kind| kind.name()) == columns.source.kind.map(|kind| kind.name())
                });
                let next = kinds[Direction::Up.cycle(own.unwrap_or(0), kinds.len())];
                self.reread_table(|source| {
                    source.kind = next;
                    source.hints.columns.clear();
                    source.hints.dialect.columns.clear();
                });
            }
            Command::ColumnUnit => {
                let unit = columns
                    .preview
                    .table
                    .uses
                    .get(columns.selected)
                    .map_or(String::new(), |own| own.unit.clone());
                self.ask(Purpose::ColumnUnit, &unit);
            }
            Command::SaveReading => self.ask(Purpose::Reading, "reading.toml"),
            Command::Hint(hint) if is_of_records || matches!(hint, Hint::Unit | Hint::Sheet) => {
                let typed = columns.source.hints.typed(hint).to_owned();
                self.ask(Purpose::Hint(hint), &typed);
            }
            Command::Decimal(_)
            | Command::OneMeans(_)
            | Command::SkipBad
            | Command::TakeAsShown
            | Command::Accept => {
                let hints = &mut columns.source.hints;
                match command {
                    Command::Decimal(mark) => hints.dialect.decimal = Some(mark),
                    Command::OneMeans(status) => hints.one_means = Some(status),
                    Command::SkipBad => hints.dialect.skip_bad = true,
                    Command::TakeAsShown => columns.is_assigned = true,
                    _ => {}
                }
                self.accept_table();
            }
            _ => {}
        }
    }

    /// Fits the table in view, or makes it a study's list. A refusal leaves it in view, with the cause.
    fn accept_table(&mut self) {
        let Some(Dialog::Columns(columns)) = self.dialogs.last() else { return };
        let source = columns.as_shown();
        let destination = columns.destination;
        let recipe = source.recipe(columns.preview.table.headings.clone());
        self.recipes.retain(|known| known.headings != recipe.headings);
        self.recipes.extend((!recipe.is_empty()).then_some(recipe));
        self.effects.push(Effect::Autosave);
        let Some(kind) = source.kind else {
            self.dialogs.pop();
            return self.fit(source.path, source.hints);
        };
        if destination == Destination::OpenStudy {
            return self.after_reading(
                move |_| Parts::read(kind, &source.path, source.hints.dialect),
                |app, parts| {
                    app.move_in_grid(|grid, _| grid.row = 0);
                    app.restructure("reading parts", |document| {
                        parts.put_into(document);
                        Ok(None)
                    })
                },
            );
        }
        self.after_reading(
            move |store| {
                store.open(Source::of_table(kind, &source.path, source.hints.dialect, &source.settings)?)
            },
            move |app, opened| {
                if destination == Destination::OnlyTab {
                    app.begin_with(vec![opened])
                } else {
                    app.load(opened)
                }?;
                // The next table of the command line joins this one.
                for dialog in &mut app.dialogs {
                    if let Dialog::Columns(next) = dialog {
                        next.destination = Destination::NewTab;
                    }
                }
                app.outdate_holders();
                app.solve_if_new();
                app.effects.push(Effect::Autosave);
                Ok(())
            },
        );
    }

    fn after_reading<T: Send + 'static>(
        &mut self,
        read: impl FnOnce(&Store) -> Result<T> + Send + 'static,
        then: impl FnOnce(&mut Self, T) -> Result<()> + Send + 'static,
    ) {
        self.on_disk(
            Meanwhile::AwaitRead,
            |store| Ok(read(store)),
            |app, read| match (read, app.dialogs.last_mut()) {
                (Err(error), Some(Dialog::Columns(columns))) => {
                    columns.fault = Some(error.to_string());
                    Ok(())
                }
                (read, _) => {
                    app.dialogs.pop();
                    then(app, read?)
                }
            },
        );
    }

    pub(super) fn take_hint(&mut self, hint: Hint, text: &str) -> Result<()> {
        let Some(Dialog::Columns(columns)) = self.dialogs.last_mut() else { return Ok(()) };
        let source = &mut columns.source;
        source.hints.set(hint, text)?;
        if hint == Hint::Unit && source.kind.is_some() {
            source.hints.dialect.time_unit = Some(text.to_owned()).filter(|unit| !unit.is_empty());
        }
        if columns.fault.is_some() || source.kind.is_none() && hint != Hint::Sheet {
            self.accept_table()
        } else {
            self.reread_table(|_| {})
        }
        Ok(())
    }

    /// Empty text gives the column the unit of its heading again.
    pub(super) fn set_column_unit(&mut self, unit: &str) -> Result<()> {
        let Some(Dialog::Columns(columns)) = self.dialogs.last() else { return Ok(()) };
        let Some(name) = columns.preview.table.names.get(columns.selected).cloned() else { return Ok(()) };
        let stated = (!unit.is_empty())
            .then(|| crate::text::decode::column_unit(&format!("{name}={unit}")))
            .transpose()?;
        self.reread_table(|source| {
            source.hints.dialect.units.retain(|(own, _)| *own != name);
            source.hints.dialect.units.extend(stated);
        });
        Ok(())
    }

    pub(super) fn save_reading(&mut self, typed: &str) -> Result<()> {
        let Some(Dialog::Columns(columns)) = self.dialogs.last_mut() else { return Ok(()) };
        columns.is_assigned = true;
        let text = reading_text(&columns.as_shown().recipe(Vec::new()))?;
        self.write_export(self.typed_path(typed).path(), text, false);
        Ok(())
    }
}
