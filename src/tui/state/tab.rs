//! One study in the dashboard: its inputs, its running search and its last answer.

use std::borrow::Cow;
use std::time::Duration;

use super::draft::Draft;
use super::trace::Trace;
use super::viewer::{Scroll, Viewer};
use crate::store::session::{Interrupted, LastResult, Run, SavedStudy};
use crate::study::document::Document;
use crate::study::exhibit::{Exhibit, Table};
use crate::study::picture::{Picture, View};
use crate::study::report::{Datum, Report};
use crate::study::{Study, common};
use crate::text::figures::significant;
use crate::tui::job::{Job, Outcome, Pace, Task, Update};
use crate::{Error, Result};

const RUNS_KEPT: usize = 50;

/// How the last report stands to the inputs.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Standing {
    Unsolved,
    Solving,
    Fresh,
    Stopped,
    Failed(String),
}

#[derive(Debug)]
pub struct Tab {
    pub draft: Draft,
    /// The key selected in the form.
    pub field: String,
    pub job: Option<Job>,
    pub standing: Standing,
    pub report: Option<Report>,
    /// From an earlier start, until the study is solved again.
    remembered: Option<LastResult>,
    /// Where an earlier start left this search, until the user goes on with it.
    pub interrupted: Option<Interrupted>,
    pub trace: Trace,
    pub runs: Vec<Run>,
    /// The edit that led to the run under way.
    change: String,
    pub viewer: Viewer,
    pub picture: View,
    pub answer_scroll: Scroll,
    pub log_scroll: Scroll,
}

impl Tab {
    pub fn new(draft: Draft) -> Self {
        Self {
            draft,
            field: String::new(),
            job: None,
            standing: Standing::Unsolved,
            report: None,
            remembered: None,
            interrupted: None,
            trace: Trace::default(),
            runs: Vec::new(),
            change: String::new(),
            viewer: Viewer::default(),
            picture: View::default(),
            answer_scroll: Scroll::default(),
            log_scroll: Scroll::default(),
        }
    }

    pub fn first_example(study: &'static Study) -> Result<Self> {
        Draft::new(study, study.examples[0].document()?, None).map(Self::new)
    }

    pub fn restored(study: &'static Study, document: Document, saved: SavedStudy) -> Result<Self> {
        Ok(Self {
            field: saved.field.unwrap_or_default(),
            remembered: saved.result,
            interrupted: saved.interrupted,
            runs: saved.runs,
            viewer: Viewer::at(saved.chart),
            ..Self::new(Draft::new(study, document, saved.file)?)
        })
    }

    pub fn saved(&self) -> SavedStudy {
        let result = self
            .fresh_report()
            .map(|report| LastResult { headline: report.headline.clone(), summary: report.summary.clone() });
        let under_way = self.trace.last.as_ref().filter(|_| self.job.is_some()).map(|step| Interrupted {
            seed: self.seed(),
            progress: step.progress,
            best: step.best_text.clone().unwrap_or_default(),
        });
        SavedStudy {
            text: self.draft.text.clone(),
            field: Some(self.field.clone()).filter(|key| !key.is_empty()),
            chart: self.viewer.shown,
            file: self.draft.file.clone(),
            result: result.or(self.remembered.clone()),
            interrupted: self.interrupted.clone().or(under_way),
            runs: self.runs.clone(),
        }
    }

    pub fn seed(&self) -> u64 {
        common::read_seed(&self.draft.inputs)
    }

    /// Starts on inputs that have changed, or on the same ones from the beginning.
    pub fn restart(&mut self, seconds: f64, change: &str) -> Task {
        (self.interrupted, self.remembered, self.change) = (None, None, change.to_owned());
        self.start(seconds)
    }

    /// The same seed takes the same path, so an interrupted search hurries to where it was and waits.
    pub fn start(&mut self, seconds: f64) -> Task {
        let skip = self.interrupted.as_ref().map(|interrupted| interrupted.progress);
        let pace = Pace { seconds, paused: skip.is_some(), skip: skip.unwrap_or(0.0), ..Pace::default() };
        let (study, document) = (self.draft.study, self.draft.document.clone());
        let (job, task) = Job::new(pace, move |observer| study.run(&document, observer).map(Outcome::from));
        if !self.is_playing() {
            self.picture.frame = 0;
        }
        (self.job, self.standing) = (Some(job), Standing::Solving);
        (self.trace, self.log_scroll) = Default::default();
        task
    }

    pub fn take(&mut self, update: Update) {
        match self.job.as_mut().and_then(|job| job.take(update)) {
            Some(Update::Log(line)) => self.trace.log(line),
            Some(Update::Step(step)) => self.trace.record(step),
            Some(Update::Done(result, time)) => self.finish(result.map(|outcome| outcome.report), time),
            _ => {}
        }
    }

    fn finish(&mut self, result: Result<Report>, time: Duration) {
        (self.job, self.interrupted) = (None, None);
        self.standing = match result {
            Ok(report) => {
                // Solving a reopened study again is no new run.
                if self.remembered.take().is_none() || self.runs.is_empty() {
                    self.list_run(&report, time);
                }
                self.report = Some(report);
                Standing::Fresh
            }
            Err(Error::Cancelled) => Standing::Stopped,
            Err(error) => Standing::Failed(error.brief()),
        };
        let extent = self.shown_picture().map_or([1; 3], Picture::extent);
        self.picture.cursor =
            [0, 1, 2].map(|axis| self.picture.cursor[axis].min(extent[axis].saturating_sub(1)));
    }

    fn list_run(&mut self, report: &Report, time: Duration) {
        self.runs.push(Run {
            method: report.search.as_ref().map_or("evaluation".to_owned(), |search| search.method.clone()),
            decision: report.decision.clone(),
            score: report.score.as_ref().map_or(String::new(), |score| score.shown()),
            seconds: time.as_secs_f64(),
            seed: self.seed(),
            change: std::mem::take(&mut self.change),
        });
        self.runs.drain(..self.runs.len().saturating_sub(RUNS_KEPT));
    }

    pub fn fresh_report(&self) -> Option<&Report> {
        self.report.as_ref().filter(|_| self.standing == Standing::Fresh)
    }

    /// The job, once it has run for long enough to be shown.
    pub fn visible_job(&self) -> Option<&Job> {
        self.job.as_ref().filter(|job| job.is_noticeable() || self.report.is_none())
    }

    fn preview(&self) -> Option<&Report> {
        self.visible_job()?.preview.as_deref()
    }

    /// The report that the charts come from.
    pub fn shown(&self) -> Option<&Report> {
        self.preview().or(self.report.as_ref())
    }

    /// Whether the charts belong to earlier inputs.
    pub fn is_stale(&self) -> bool {
        let is_waiting = self.visible_job().is_some() && self.preview().is_none();
        self.report.is_some()
            && (is_waiting || matches!(self.standing, Standing::Stopped | Standing::Failed(_)))
    }

    pub fn shown_picture(&self) -> Option<&dyn Picture> {
        self.preview().into_iter().chain(&self.report).find_map(|report| report.picture.as_deref())
    }

    pub fn picture_view(&self, focused: bool) -> View {
        let best = self.trace.last.as_ref().and_then(|step| step.best).filter(|_| self.job.is_some());
        View { interval: best.map(|best| best.x), focused, ..self.picture }
    }

    pub fn is_working(&self) -> bool {
        self.job.as_ref().is_some_and(|job| !job.is_paused())
    }

    pub fn is_playing(&self) -> bool {
        let is_paused = self.job.as_ref().is_some_and(Job::is_paused);
        !is_paused && self.shown_picture().is_some_and(|picture| self.picture.frame + 1 < picture.frames())
    }

    /// The picture goes round while a search runs, and then plays to its end.
    pub fn tick(&mut self) {
        self.job.iter_mut().for_each(|job| job.ticks += 1);
        if self.is_playing() {
            self.picture.frame += 1;
        } else if self.is_working() {
            self.picture.frame = 0;
        }
    }

    pub fn runs_table(&self) -> Table {
        let row = |run: &Run| {
            let time = if run.seconds < 1.0 {
                format!("{} ms", significant(1e3 * run.seconds, 2))
            } else {
                format!("{} s", significant(run.seconds, 2))
            };
            [
                run.method.clone(),
                run.score.clone(),
                time,
                crate::text::clip(&run.decision, 44),
                run.seed.to_string(),
                run.change.clone(),
            ]
            .map(Datum::Text)
            .into()
        };
        let columns = ["Search", "Result", "Time", "Decision", "Seed", "After"];
        Table::new("Runs", &columns, self.runs.iter().map(row).collect())
            .highlighting(self.runs.len().checked_sub(1))
    }

    /// The report's exhibits, and then the runs.
    pub fn exhibit_count(&self) -> usize {
        self.shown().map_or(0, |report| report.exhibits.len()) + 1
    }

    pub fn exhibit(&self) -> Option<Cow<'_, Exhibit>> {
        let own = self.shown()?.exhibits.get(self.viewer.shown);
        Some(own.map_or_else(|| Cow::Owned(Exhibit::Table(self.runs_table())), Cow::Borrowed))
    }
}
