//! Sweep, compare, tornado, verify, export and copy.

use crate::store::library::{Home, library};
use std::path::PathBuf;

use super::disk::Meanwhile;
use crate::error::{Error, Result};
use crate::export::{Format, csv, text};
use crate::life::records::{Hint, Hints};
use crate::store::{Store, disk};
use crate::study::analysis::comparison::{Candidate, Comparison};
use crate::study::analysis::sweep::Sweep;
use crate::study::analysis::tornado::tornado;
use crate::study::analysis::variation::Variation;
use crate::study::analysis::verification::verify;
use crate::study::document::Document;
use crate::study::observer::Observer;
use crate::study::report::{Graphic, Report};
use crate::study::schema::nudge::{Direction, nudge};
use crate::study::schema::value_type::ValueType;
use crate::text::decode::source_name;
use crate::text::{printable_lines, quoted};
use crate::tui::commands::Command;
use crate::tui::job::{Findings, Job, Outcome, Pace};
use crate::tui::state::dialog::{Analysis, Dialog, PendingAction, Purpose, RACE};
use crate::tui::state::{App, Effect};
use crate::workspace::draft::Snapshot;

/// Terminals ignore a longer request to copy.
const MOST_COPIED: usize = 60_000;

impl App {
    pub(super) fn open_analysis(
        &mut self,
        title: &'static str,
        records: Option<(PathBuf, Hints)>,
        work: impl FnOnce(&dyn Observer) -> Result<Findings> + Send + 'static,
    ) {
        let (job, task) =
            Job::new(Pace { seconds: self.pace(), ..Pace::default() }, self.notation, |observer| {
                work(observer).map(Outcome::Analysed)
            });
        let analysis = Analysis {
            title,
            job: Some(job),
            outcome: None,
            viewer: Default::default(),
            records,
            choice: 0,
            asset: 0,
        };
        self.dialogs.push(Dialog::Analysis(Box::new(analysis)));
        self.effects.push(Effect::Start(task));
    }

    pub(super) fn verify(&mut self) {
        let kind = self.tab().study.draft.kind;
        let snapshot = self.tab().study.draft.snapshot();
        self.open_analysis("Verifying", None, move |observer| {
            Ok(verify(kind, &snapshot.document()?, None, observer)?.report().into())
        });
    }

    pub(super) fn tornado(&mut self) {
        let kind = self.tab().study.draft.kind;
        let snapshot = self.tab().study.draft.snapshot();
        self.open_analysis("Tornado", None, move |observer| {
            Ok(tornado(kind, &snapshot.document()?, observer)?.report().into())
        });
    }

    pub(super) fn sweep(&mut self, typed: &str) -> Result<()> {
        let kind = self.tab().study.draft.kind;
        let snapshot = self.tab().study.draft.snapshot();
        let variations =
            typed.split(';').map(|one| Variation::parse(kind.schema, one)).collect::<Result<Vec<_>>>()?;
        self.open_analysis("Sweeping", None, move |observer| {
            let sweep = Sweep::run(kind, &snapshot.document()?, variations, observer)?;
            Ok(Findings { csv: Some(csv::sweep(&sweep)), ..sweep.report().into() })
        });
        Ok(())
    }

    pub(super) fn side_by_side(&mut self, typed: &str) -> Result<()> {
        let study = |word: &str| {
            let tab =
                word.parse::<usize>().ok().and_then(|number| self.tabs.iter().nth(number.checked_sub(1)?));
            let unknown = || {
                Error::input(format!("{} is no study; they run from 1 to {}.", quoted(word), self.tabs.len()))
            };
            tab.map(|tab| &tab.study.draft)
                .map(|draft| (draft.name(), draft.snapshot(), self.home_of(draft)))
                .ok_or_else(unknown)
        };
        let studies = typed
            .split([' ', ',', ';'])
            .filter(|word| !word.is_empty())
            .map(study)
            .collect::<Result<Vec<_>>>()?;
        if studies.len() < 2 {
            return Err(Error::input("Name two studies or more. D duplicates this one."));
        }
        let open = self.shelved();
        self.open_analysis("Comparing", None, move |observer| {
            let candidate = |(name, snapshot, home): (String, Snapshot, Home)| {
                let mut document = Document::parse(&snapshot.text, &name)?;
                document.library = library(home, open.clone());
                Ok(Candidate { kind: snapshot.kind, document, name })
            };
            let comparison =
                Comparison::run(&studies.into_iter().map(candidate).collect::<Result<Vec<_>>>()?, observer)?;
            Ok(Findings { csv: Some(csv::comparison(&comparison)), ..comparison.report().into() })
        });
        Ok(())
    }

    /// The selected field, some nudges down and up.
    pub(super) fn usual_sweep(&self) -> String {
        let Some((key, field)) = self.selected_field() else { return String::new() };
        let typed = self.tab().study.draft.inputs.typed(&key).unwrap_or(field.starter());
        let around = |steps: usize| {
            let run = |direction: Direction| {
                std::iter::successors(Some(typed.to_owned()), move |last| {
                    nudge(field.value_type, last, direction)
                })
                .take(steps + 1)
            };
            let mut values: Vec<String> = run(Direction::Down).skip(1).collect();
            values.reverse();
            values.extend(run(Direction::Up));
            values
        };
        let values = match (field.value_type, around(10).as_slice()) {
            (ValueType::Choice(words), _) => words.join(","),
            (ValueType::Flag, _) => "false,true".to_owned(),
            (ValueType::Number(..), [first, .., last]) => format!("{first}..{last}:21"),
            _ => around(3).join(",").replace(" × ", "x"),
        };
        format!("{key}={values}")
    }

    fn analysis(&self) -> Option<&Analysis> {
        self.dialogs
            .iter()
            .rev()
            .find_map(|dialog| if let Dialog::Analysis(analysis) = dialog { Some(&**analysis) } else { None })
    }

    pub(super) fn in_analysis(&mut self, command: Command) -> Result<()> {
        let Some(Dialog::Analysis(analysis)) = self.dialogs.last_mut() else { return Ok(()) };
        let assets = analysis.ranking().map_or(0, |table| table.rows.len());
        match (command, analysis.records.clone()) {
            (Command::Move(motion), _) if motion.rows() != 0 && assets > 0 => {
                analysis.asset = analysis.asset.saturating_add_signed(motion.rows()).min(assets - 1);
            }
            (Command::Accept, Some((path, mut hints))) if let Some(table) = analysis.ranking() => {
                hints.set(Hint::Asset, &table.rows[analysis.asset][0].digits(table.notation))?;
                self.fit(path, hints);
            }
            (Command::Move(motion), _)
                if motion.rows() != 0
                    && !analysis.fits().is_empty()
                    && !analysis.graphic().is_some_and(|graphic| graphic.title().starts_with("Timeline")) =>
            {
                analysis.choice =
                    analysis.choice.saturating_add_signed(motion.rows()).min(analysis.fits().len() - 1);
            }
            (Command::Move(motion), _) => {
                let chart = analysis.graphic().and_then(Graphic::as_chart).cloned();
                analysis.viewer.shift(motion, chart.as_ref(), self.screen.width);
            }
            (Command::Chart(direction), _) => {
                let count = analysis.graphics().len();
                analysis.viewer.turn(direction, count);
            }
            (Command::Accept, _) if analysis.title == RACE => {
                let winner = analysis.finished().and_then(|findings| findings.winner.clone());
                self.adopt(winner)?
            }
            (Command::Race, _) => self.ask(Purpose::Race, "search.cooling=0.8,0.95,0.99; seeds=8"),
            (Command::Accept, _) => self.apply_fit()?,
            (Command::Columns, Some(_)) => self.show_columns(),
            (Command::Export, _) => self.ask(Purpose::Export, "report.html"),
            (Command::Copy, _) => self.copy()?,
            _ => {}
        }
        Ok(())
    }

    /// The finished report in front of the user.
    fn report_in_view(&self) -> Result<&Report> {
        let report = self.analysis().map_or(self.tab().study.fresh_report(), |analysis| {
            analysis.finished().map(|outcome| &outcome.report)
        });
        report.ok_or_else(|| Error::input("There is no finished result yet."))
    }

    pub(super) fn copy(&mut self) -> Result<()> {
        let report = self.report_in_view()?;
        let whole = printable_lines(&if self.analysis().is_some() {
            text::graphics(report)
        } else {
            text::study(report)
        });
        if !self.appearance.has_clipboard {
            return Err(Error::input("This terminal has no clipboard; e exports the result."));
        }
        if whole.len() > MOST_COPIED {
            return Err(Error::input("The result is too long for a terminal's clipboard; e exports it."));
        }
        self.effects.push(Effect::Copy(whole));
        self.notify("Sent the result to your terminal's clipboard (OSC 52).");
        Ok(())
    }

    pub(super) fn export(&mut self, typed: &str) -> Result<()> {
        let path = self.typed_path(typed).path();
        if self.tab().study.draft.kind.exchange_for(&path).is_some() {
            self.export_model(path);
            return Ok(());
        }
        let rows = self.analysis().and_then(|analysis| analysis.finished()?.csv.clone());
        let content = match (Format::of(&path), rows) {
            _ if typed.to_lowercase().ends_with(".toml") => self.tab().study.draft.text.to_string(),
            (Ok(Format::Csv), Some(rows)) => csv::marked(rows),
            (format, _) => format?.render(self.report_in_view()?),
        };
        self.write_export(path, content, false);
        Ok(())
    }

    /// In another tool's format.
    fn export_model(&mut self, path: PathBuf) {
        let snapshot = self.tab().study.draft.snapshot();
        let write = move |_: &Store| {
            let exchange = snapshot
                .kind
                .exchange_for(&path)
                .ok_or_else(|| Error::input("This study has no such format."))?;
            disk::check_is_ours(&path, exchange.signature)?;
            let written =
                (exchange.write)(&snapshot.kind.validate(&snapshot.document()?)?, &crate::search::NoMonitor)?;
            Ok((disk::write_new(&path, &written.text)?, path, written))
        };
        self.on_disk(Meanwhile::AwaitWrite, write, |app, (is_written, path, written)| {
            let name = source_name(&path);
            let notes = written.notes.join(" ");
            match is_written {
                true => app.notify(format!("Wrote {name}. {notes}")),
                false => app.confirm(
                    format!("{notes} {name} exists already. Replace it?"),
                    PendingAction::Export(path, written.text),
                ),
            }
            Ok(())
        });
    }

    pub(super) fn write_export(&mut self, path: PathBuf, content: String, may_replace: bool) {
        let write = move |_: &Store| {
            let is_written = if may_replace {
                disk::write(&path, &content).map(|()| true)
            } else {
                disk::write_new(&path, &content)
            };
            Ok((is_written?, path, content))
        };
        self.on_disk(Meanwhile::AwaitWrite, write, |app, (is_written, path, content)| {
            let name = source_name(&path);
            match is_written {
                true => app.notify(format!("Wrote {name}.")),
                false => app.confirm(
                    format!("{name} exists already. Replace it?"),
                    PendingAction::Export(path, content),
                ),
            }
            Ok(())
        });
    }
}
