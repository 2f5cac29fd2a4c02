//! Fitting records, and putting a fit into the study.

use std::path::PathBuf;

use crate::error::Result;
use crate::life::records::Hints;
use crate::study::analysis::fitting::{Fitting, POWER_LAW};
use crate::study::document::Setting;
use crate::study::uncertainty::FittedLife;
use crate::tui::job::Findings;
use crate::tui::state::App;
use crate::tui::state::dialog::{Dialog, PendingAction};

impl App {
    pub(super) fn fit(&mut self, path: PathBuf, hints: Hints) {
        self.open_analysis("Fitting", Some((path.clone(), hints.clone())), move |observer| {
            let Fitting { whole, report, .. } = Fitting::of_file(&path, &hints, observer)?;
            Ok(Findings { winner: None, report, fits: whole.lives, power_law: whole.power_law, csv: None })
        });
    }

    /// The power law of the fit in view, where the selected item takes that.
    fn power_law_for_selection(&self) -> Option<&FittedLife> {
        let Some(Dialog::Analysis(analysis)) = self.dialogs.last() else { return None };
        let draft = &self.tab().study.draft;
        let selected = self.selection().map_or(String::new(), |(key, _)| key);
        analysis
            .finished()?
            .power_law
            .as_ref()
            .filter(|_| (draft.kind.is_minimally_repaired)(&draft.inputs, &selected))
    }

    /// Asks first, where the fit is in doubt.
    pub(super) fn apply_fit(&mut self) -> Result<()> {
        let Some(Dialog::Analysis(analysis)) = self.dialogs.last() else { return Ok(()) };
        let Some(fit) = self.power_law_for_selection().or(analysis.fits().get(analysis.choice)).cloned()
        else {
            return Ok(());
        };
        let Some(doubt) = fit.doubts.first() else { return self.take_fit(&fit) };
        self.confirm(
            format!("{} Use it all the same, with this warning?", doubt.text),
            PendingAction::TakeFit(fit),
        );
        Ok(())
    }

    pub(super) fn take_fit(&mut self, fit: &FittedLife) -> Result<()> {
        let Some(Dialog::Analysis(analysis)) = self.dialogs.last() else { return Ok(()) };
        let Some(report) = analysis.report() else { return Ok(()) };
        let why = self.power_law_for_selection().map_or(String::new(), |_| format!("{POWER_LAW} "));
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
            "{why}Set {}, with the fit's uncertainty.{removed} Press u to undo.",
            made.join(", ")
        ));
        Ok(())
    }
}
