//! Racing settings, going on from an answer, and the list of runs.

use crate::error::{Error, Result};
use crate::search::{Script, Start};
use crate::study::analysis::race::{USUAL_SEEDS, race};
use crate::study::analysis::variation::Variation;
use crate::study::document::Setting;
use crate::study::tuning::{KEYS, STEERING};
use crate::text::quoted;
use crate::tui::commands::Command;
use crate::tui::job::Findings;
use crate::tui::state::App;
use crate::tui::state::dialog::{Dialog, RACE};
use crate::workspace::run::Run;

impl App {
    /// `typed` has variations and perhaps `seeds=N`, with `;` between them.
    pub(super) fn race(&mut self, typed: &str) -> Result<()> {
        let kind = self.tab().study.draft.kind;
        let snapshot = self.tab().study.draft.snapshot();
        let mut seeds = USUAL_SEEDS;
        let mut variations = Vec::new();
        for part in typed.split(';').map(str::trim).filter(|part| !part.is_empty()) {
            match part.split_once('=').filter(|(key, _)| key.trim().eq_ignore_ascii_case("seeds")) {
                Some((_, number)) => {
                    seeds = number
                        .trim()
                        .parse()
                        .map_err(|_| Error::input(format!("{} is no number of seeds", quoted(number))))?
                }
                None => variations.push(Variation::parse(kind.schema, part)?),
            }
        }
        self.dialogs.pop_if(|dialog| matches!(dialog, Dialog::Analysis(analysis) if analysis.title == RACE));
        self.open_analysis(RACE, None, move |observer| {
            let race = race(kind, &snapshot.document()?, &variations, seeds, observer)?;
            Ok(Findings { winner: race.winner().map(|winner| winner.settings()), ..race.report().into() })
        });
        Ok(())
    }

    pub(super) fn adopt(&mut self, settings: Option<Vec<Setting>>) -> Result<()> {
        let settings = settings.ok_or_else(|| {
            Error::input("There is no winner yet; esc stops the race with what has finished.")
        })?;
        self.dialogs.pop();
        self.notify(if settings.is_empty() {
            "Your setting won, so it stays."
        } else {
            "The winner is now in the form; u takes it back."
        });
        self.set_all(settings, "search.* from the race")
    }

    pub(super) fn go_on(&mut self) -> Result<()> {
        let study = &self.tab().study;
        let present = study
            .trace
            .last
            .as_ref()
            .filter(|_| self.tab().job.is_some())
            .and_then(|step| step.candidate.clone());
        let latest = || {
            study.runs.iter().rev().find_map(|run| run.history.as_ref()?.answer.as_ref()?.candidate.clone())
        };
        let candidate = present
            .or_else(latest)
            .ok_or_else(|| Error::input("There is no search to go on from; r runs one."))?;
        self.tab_mut().next_start = Start::From(candidate);
        self.rerun("");
        Ok(())
    }

    /// Puts a run's settings into the form, and solves again even if they were there.
    fn run_with(&mut self, settings: Vec<Setting>, start: Start) -> Result<()> {
        let inputs = &self.tab().study.draft.inputs;
        let is_new = |setting: &Setting| {
            inputs.schema.field(&setting.key).is_some()
                && inputs.typed(&setting.key).unwrap_or("") != setting.typed
        };
        let new: Vec<Setting> = settings.into_iter().filter(is_new).collect();
        self.tab_mut().next_start = start;
        if new.is_empty() {
            self.rerun("");
            return Ok(());
        }
        self.set_all(new, "search.* of an earlier run")
            .inspect_err(|_| self.tab_mut().next_start = Start::Afresh)
    }

    fn settings_of(run: &Run) -> Result<Vec<Setting>> {
        if run.settings.is_empty() {
            return Err(Error::input("That run was saved without its settings."));
        }
        Ok(KEYS.map(|key| Setting::new(key, run.settings.get(key).map_or("", String::as_str))).into())
    }

    /// Shows a run's answer again. One on other inputs is run anew with its settings.
    pub(super) fn bring_back(&mut self, place: Option<usize>) -> Result<()> {
        let study = &mut self.tabs.current_mut().study;
        let place = place
            .filter(|place| *place < study.runs.len())
            .ok_or_else(|| Error::input("No search has finished on these inputs yet."))?;
        let settings = Self::settings_of(&study.runs[place])?;
        let start = study.recallable(&study.runs[place]).map_or(Start::Afresh, Start::Recalled);
        if matches!(start, Start::Recalled(_)) {
            study.runs[place..].rotate_left(1);
        } else if study.runs[place].history.is_some() {
            self.notify("That run's answer does not belong to these inputs, so its settings are run anew.");
        }
        self.run_with(settings, start)
    }

    fn replay(&mut self, place: usize) -> Result<()> {
        let Some(run) = self.tab().study.runs.get(place) else { return Ok(()) };
        let mut settings = Self::settings_of(run)?;
        let script = run.history.as_ref().map_or(Script::default(), |history| Script::of(&history.steered));
        settings.retain(|setting| setting.key != STEERING.key);
        settings.push(Setting::new(STEERING.key, script.to_string()));
        self.run_with(settings, Start::Afresh)
    }

    /// Lays the last three searches over the present one, or takes all off.
    pub(super) fn overlay_latest(&mut self) {
        let study = &mut self.tab_mut().study;
        let was_overlaid = study.runs.iter().any(|run| run.is_overlaid);
        let latest: Vec<usize> = study.earlier_searches().map(|(place, _)| place).take(3).collect();
        for (place, run) in study.runs.iter_mut().enumerate() {
            run.is_overlaid = !was_overlaid && latest.contains(&place);
        }
        if latest.is_empty() {
            self.notify("There is no earlier run yet. Change the cooling or the method, and then l lays this one over it.");
        }
    }

    pub(super) fn in_runs(&mut self, selected: usize, command: Command) -> Result<()> {
        let runs = &mut self.tabs.current_mut().study.runs;
        match (command, self.dialogs.last_mut()) {
            (Command::Move(motion), Some(Dialog::Runs(own))) => {
                *own = selected.saturating_add_signed(motion.rows()).min(runs.len().saturating_sub(1))
            }
            (Command::Mark, _) => {
                let run = runs.get_mut(selected).filter(|run| run.history.is_some());
                run.ok_or_else(|| Error::input("That run took no steps, so it has no curve."))?
                    .is_overlaid ^= true;
            }
            (Command::Accept | Command::Replay, _) => {
                self.dialogs.pop();
                return if command == Command::Accept {
                    self.bring_back(Some(selected))
                } else {
                    self.replay(selected)
                };
            }
            _ => {}
        }
        Ok(())
    }
}
