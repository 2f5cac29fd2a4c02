//! Fit, sweep, tornado, verify, export and copy.

use std::path::{Path, PathBuf};

use crate::export::{Format, csv, text};
use crate::life::records::Hints;
use crate::store::disk;
use crate::study::Observer;
use crate::study::exhibit::Exhibit;
use crate::study::field::Kind;
use crate::study::fitting::Fitting;
use crate::study::nudge::{Direction, nudge};
use crate::study::report::Report;
use crate::study::sweep::{Sweep, Variation, tornado};
use crate::text::decode::source_name;
use crate::text::printable_lines;
use crate::tui::commands::Command;
use crate::tui::job::{Job, Outcome, Pace};
use crate::tui::state::dialog::{Deed, Dialog, Purpose, Sheet};
use crate::tui::state::{App, Effect};
use crate::{Error, Result};

/// Terminals ignore a longer request to copy.
const MOST_COPIED: usize = 60_000;

impl App {
    fn open_sheet(
        &mut self,
        title: &'static str,
        records: Option<(PathBuf, Hints)>,
        work: impl FnOnce(&dyn Observer) -> Result<Outcome> + Send + 'static,
    ) {
        let (job, task) = Job::new(Pace { seconds: self.pace(), ..Pace::default() }, work);
        let sheet =
            Sheet { title, job: Some(job), outcome: None, viewer: Default::default(), records, choice: 0 };
        self.dialogs.push(Dialog::Sheet(Box::new(sheet)));
        self.effects.push(Effect::Start(task));
    }

    pub(super) fn fit(&mut self, path: PathBuf, hints: Hints) {
        self.open_sheet("Fitting", Some((path.clone(), hints)), move |_| {
            Fitting::of_file(&path, hints).map(|Fitting { fits, report }| Outcome { report, fits, csv: None })
        });
    }

    pub(super) fn verify(&mut self) {
        let (study, document) = (self.tab().draft.study, self.tab().draft.document.clone());
        self.open_sheet("Verifying", None, move |observer| {
            Ok(study.verify(&document, None, observer)?.report().into())
        });
    }

    pub(super) fn tornado(&mut self) {
        let (study, document) = (self.tab().draft.study, self.tab().draft.document.clone());
        self.open_sheet("Tornado", None, move |observer| {
            tornado(study, &document, observer).map(Outcome::from)
        });
    }

    pub(super) fn sweep(&mut self, typed: &str) -> Result<()> {
        let (study, document) = (self.tab().draft.study, self.tab().draft.document.clone());
        let variations =
            typed.split(';').map(|one| Variation::parse(study, one)).collect::<Result<Vec<_>>>()?;
        self.open_sheet("Sweeping", None, move |observer| {
            let sweep = Sweep::run(study, &document, variations, observer)?;
            Ok(Outcome { csv: Some(csv::sweep(&sweep)), ..sweep.report().into() })
        });
        Ok(())
    }

    /// The selected field, some nudges down and up.
    pub(super) fn usual_sweep(&self) -> String {
        let Some((key, field)) = self.selected_field() else { return String::new() };
        let typed = self.tab().draft.inputs.typed(&key).unwrap_or(field.starter());
        let around = |steps: usize| {
            let run = |direction: Direction| {
                std::iter::successors(Some(typed.to_owned()), move |last| nudge(field.kind, last, direction))
                    .take(steps + 1)
            };
            let mut values: Vec<String> = run(Direction::Down).skip(1).collect();
            values.reverse();
            values.extend(run(Direction::Up));
            values
        };
        let values = match (field.kind, around(10).as_slice()) {
            (Kind::Choice(words), _) => words.join(","),
            (Kind::Flag, _) => "false,true".to_owned(),
            (Kind::Number(..), [first, .., last]) => format!("{first}..{last}:21"),
            _ => around(3).join(",").replace(" × ", "x"),
        };
        format!("{key}={values}")
    }

    fn sheet(&self) -> Option<&Sheet> {
        self.dialogs
            .iter()
            .find_map(|dialog| if let Dialog::Sheet(sheet) = dialog { Some(&**sheet) } else { None })
    }

    pub(super) fn in_sheet(&mut self, command: Command) -> Result<()> {
        let Some(Dialog::Sheet(sheet)) = self.dialogs.last_mut() else { return Ok(()) };
        match (command, sheet.records.clone()) {
            (Command::Move(motion), _) if motion.rows() != 0 && !sheet.fits().is_empty() => {
                sheet.choice = sheet.choice.saturating_add_signed(motion.rows()).min(sheet.fits().len() - 1);
            }
            (Command::Move(motion), _) => {
                let chart = sheet.exhibit().and_then(Exhibit::as_chart).cloned();
                sheet.viewer.shift(motion, chart.as_ref(), self.screen.width);
            }
            (Command::Chart(direction), _) => {
                let count = sheet.exhibits().len();
                sheet.viewer.turn(direction, count);
            }
            (Command::Accept, _) => self.adopt_fit()?,
            (Command::Decimal(mark), Some((path, hints))) => {
                self.dialogs.pop();
                self.fit(path, Hints { decimal: Some(mark), ..hints });
            }
            (Command::OneMeans(status), Some((path, hints))) => {
                self.dialogs.pop();
                self.fit(path, Hints { one_means: Some(status), ..hints });
            }
            (Command::Export, _) => self.ask(Purpose::Export, "report.html"),
            (Command::Copy, _) => self.copy()?,
            _ => {}
        }
        Ok(())
    }

    fn adopt_fit(&mut self) -> Result<()> {
        let Some(life) = self.sheet().and_then(|sheet| sheet.fits().get(sheet.choice)).map(|fit| fit.life)
        else {
            return Ok(());
        };
        let selected = self.selection().map_or(String::new(), |(key, _)| key);
        let draft = &mut self.tab_mut().draft;
        let settings = (draft.study.adopt)(&draft.inputs, &selected, life)?;
        let edit = draft.set_all(&settings).map_err(|error| Error::input(error.brief()))?;
        self.dialogs.pop();
        let made: Vec<String> = settings
            .iter()
            .filter(|(_, typed)| !typed.is_empty())
            .map(|(key, typed)| format!("{key} = {typed}"))
            .collect();
        self.notify(format!("Set {}. Press u to undo.", made.join(", ")));
        self.follow(edit, "a fitted life");
        Ok(())
    }

    /// The finished report in front of the user.
    fn report_in_view(&self) -> Result<&Report> {
        let report = self
            .sheet()
            .map_or(self.tab().fresh_report(), |sheet| sheet.finished().map(|outcome| &outcome.report));
        report.ok_or_else(|| Error::input("There is no finished result yet."))
    }

    pub(super) fn copy(&mut self) -> Result<()> {
        let report = self.report_in_view()?;
        let whole = printable_lines(&if self.sheet().is_some() {
            text::exhibits(report)
        } else {
            text::study(report)
        });
        if whole.len() > MOST_COPIED {
            return Err(Error::input("The result is too long for a terminal's clipboard; e exports it."));
        }
        self.effects.push(Effect::Copy(whole));
        self.notify("Sent the result to your terminal's clipboard (OSC 52).");
        Ok(())
    }

    pub(super) fn export(&mut self, typed: &str) -> Result<()> {
        let path = self.path(typed);
        let rows = self.sheet().and_then(|sheet| sheet.finished()?.csv.clone());
        let content = match (Format::of(&path), rows) {
            _ if typed.to_lowercase().ends_with(".toml") => self.tab().draft.text.clone(),
            (Ok(Format::Csv), Some(rows)) => csv::marked(rows),
            (format, _) => format?.render(self.report_in_view()?),
        };
        if path.exists() {
            self.confirm(
                format!("{} exists already. Replace it?", source_name(&path)),
                Deed::Export(path, content),
            );
            return Ok(());
        }
        self.write_export(&path, &content)
    }

    pub(super) fn write_export(&mut self, path: &Path, content: &str) -> Result<()> {
        disk::write(path, content).map(|()| self.notify(format!("Wrote {}.", source_name(path))))
    }
}
