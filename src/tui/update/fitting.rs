//! Fitting records: saying how to read them, and putting a fit into the study.

use std::path::{Path, PathBuf};

use crate::text::names::same_name;

use super::disk::Meanwhile;
use crate::error::Result;
use crate::life::records::{Hint, Hints, Preview, Recipe, Role};
use crate::study::analysis::fitting::Fitting;
use crate::study::document::Setting;
use crate::study::schema::nudge::Direction;
use crate::tui::commands::Command;
use crate::tui::job::Findings;
use crate::tui::state::columns::Columns;
use crate::tui::state::dialog::{Dialog, Purpose};
use crate::tui::state::{App, Effect};

/// How a file with the same headings was read before. An order type that it lacks is left out.
pub(super) fn remembered(path: &Path, recipes: &[Recipe]) -> Result<Hints> {
    for recipe in recipes {
        let mut hints = recipe.hints()?;
        let Some(preview) =
            Preview::read(path, &hints).ok().filter(|preview| preview.headings == recipe.headings)
        else {
            continue;
        };
        for hint in [Hint::Failed, Hint::Renewed].into_iter().filter(|_| !preview.types.is_empty()) {
            let is_there = |word: &&str| preview.types.iter().any(|own| same_name(&own.name, word));
            hints.set(hint, &hints.typed(hint).split(',').filter(is_there).collect::<Vec<_>>().join(","))?;
        }
        return Ok(hints);
    }
    Ok(Hints::default())
}

impl App {
    pub(super) fn fit(&mut self, path: PathBuf, hints: Hints) {
        self.open_analysis("Fitting", Some((path.clone(), hints.clone())), move |observer| {
            let Fitting { fits, report, .. } = Fitting::of_file(&path, &hints, observer)?;
            Ok(Findings { report, fits, csv: None })
        });
    }

    /// Shows the table of the fit in view. One that cannot be shown still takes hints, such as its sheet.
    pub(super) fn show_columns(&mut self) {
        let Some(Dialog::Analysis(analysis)) = self.dialogs.last() else { return };

        let Some((path, hints)) = analysis.records.clone() else {
            return;
        };
        let fault = analysis.fault().map(ToString::to_string);
        let read = move |_: &_| {
            let preview = Preview::read(&path, &hints).unwrap_or_default();
            let order_type = (fault.is_some()
                && hints.failed.is_empty()
                && !preview.types.is_empty()
                && preview.roles.contains(&Some(Role::Date)))
            .then_some(0);
            Ok(Columns { preview, path, hints, selected: 0, fault, is_assigned: false, order_type })
        };
        self.on_disk(Meanwhile::AwaitRead, read, |app, columns| {
            app.dialogs.pop();
            app.dialogs.push(Dialog::Columns(Box::new(columns)));
            Ok(())
        });
    }

    pub(super) fn in_columns(&mut self, command: Command) {
        let Some(Dialog::Columns(columns)) = self.dialogs.last_mut() else { return };
        match command {
            Command::Move(motion) if let Some(place) = columns.order_type.filter(|_| motion.rows() != 0) => {
                return columns.order_type =
                    Some(place.saturating_add_signed(motion.rows()).min(columns.preview.types.len() - 1));
            }
            Command::Mark => {
                return columns.tick().err().into_iter().for_each(|error| self.add_complaint(&error));
            }
            Command::Fold => {
                return columns.order_type =
                    (columns.order_type.is_none() && !columns.preview.types.is_empty()).then_some(0);
            }
            Command::Move(motion) if motion.rows() != 0 => {
                return columns.turn(if motion.rows() > 0 { Direction::Up } else { Direction::Down });
            }
            Command::Move(motion) => {
                columns.selected = columns
                    .selected
                    .saturating_add_signed(motion.columns())
                    .min(columns.preview.roles.len().saturating_sub(1));
                return;
            }
            Command::Hint(hint) => {
                let typed = columns.hints.typed(hint).to_owned();
                return self.ask(Purpose::Hint(hint), &typed);
            }
            Command::Decimal(mark) => columns.hints.dialect.decimal = Some(mark),
            Command::OneMeans(status) => columns.hints.one_means = Some(status),
            Command::SkipBad => columns.hints.dialect.skip_bad = true,
            Command::TakeAsShown => columns.is_assigned = true,
            Command::Accept => {}
            _ => return,
        }
        if let Some(Dialog::Columns(columns)) = self.dialogs.pop() {
            let path = columns.path.clone();
            let headings = columns.preview.headings.clone();
            let hints = columns.into_hints();
            self.recipes.retain(|recipe| recipe.headings != headings);
            self.recipes.extend(Recipe::of(headings, &hints));
            self.effects.push(Effect::Autosave);
            self.fit(path, hints);
        }
    }

    pub(super) fn take_hint(&mut self, hint: Hint, text: &str) -> Result<()> {
        if let Some(Dialog::Columns(columns)) = self.dialogs.last_mut() {
            columns.hints.set(hint, text)?;
        }
        self.in_columns(Command::Accept);
        Ok(())
    }

    pub(super) fn apply_fit(&mut self) -> Result<()> {
        let Some(Dialog::Analysis(analysis)) = self.dialogs.last() else { return Ok(()) };
        let Some((fit, report)) = analysis.fits().get(analysis.choice).zip(analysis.report()) else {
            return Ok(());
        };
        let selected = self.selection().map_or(String::new(), |(key, _)| key);
        let draft = &self.tab().study.draft;
        let settings =
            [draft.kind.take_fit(&draft.inputs, &selected, fit)?, Setting::unit_of(report.notation)].concat();
        let removed =
            draft.inputs.removed_by(&settings).map_or(String::new(), |removed| format!(" {removed}"));
        self.set_all(settings.clone(), "a fitted life")?;
        self.dialogs.pop();
        let is_told =
            |setting: &&Setting| !setting.typed.is_empty() && !setting.key.starts_with("uncertain.");
        let made: Vec<String> = settings
            .iter()
            .filter(is_told)
            .map(|Setting { key, typed }| format!("{key} = {typed}"))
            .collect();
        self.notify(format!(
            "Set {}, with the fit's uncertainty.{removed} Press u to undo.",
            made.join(", ")
        ));
        Ok(())
    }
}
