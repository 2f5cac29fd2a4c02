//! One study in the dashboard: its running job, and where the user is looking.

use crate::study::outline::Branch;
use std::borrow::Cow;
use std::cell::RefCell;
use std::rc::Rc;
use std::time::Duration;

use super::form;
use super::grid::{Grid, Sheet};
use super::viewer::{Scroll, Viewer};
use crate::error::{Error, Result};
use crate::search::Start;
use crate::store::opening::Restored;
use crate::store::saved_study::SavedStudy;
use crate::study::kind::SolvedStudy;
use crate::study::report::picture::{Picture, View};
use crate::study::report::{Chart, Graphic, Report};
use crate::study::tuning;
use crate::text::notation::Notation;
use crate::tui::job::{Job, Outcome, Pace, Task, Update};
use crate::workspace::open_study::{OpenStudy, SolveStatus};
use crate::workspace::runs_table::runs_table;
use crate::workspace::trace::EventKind;

/// Reading a large study cannot be stopped, so it waits this long for another edit.
const NEXT_EDIT: Duration = Duration::from_millis(150);

#[derive(Debug)]
pub struct Tab {
    /// While it is open.
    pub outline: Option<Outline>,
    pub study: OpenStudy,
    /// The key selected in the form.
    pub field: String,
    pub job: Option<Job>,
    pub viewer: Viewer,
    pub picture: View,
    pub answer_scroll: Scroll,
    pub log_scroll: Scroll,

    /// Whether the form shows its rare fields.
    pub is_unfolded: bool,
    /// Where the next search begins.
    pub next_start: Start,
    /// Laying out a long table takes too long to repeat for every frame.
    sheet: RefCell<Option<Rc<Sheet>>>,
}

#[derive(Debug, Clone, Copy, Default)]
pub struct Outline {
    pub row: usize,
    /// Whether the keys go to the selected item's form.
    pub is_in_form: bool,
}

impl AsRef<OpenStudy> for Tab {
    fn as_ref(&self) -> &OpenStudy {
        &self.study
    }
}

impl Tab {
    pub fn new(study: OpenStudy) -> Self {
        let (field, viewer, picture, answer_scroll, log_scroll) = Default::default();
        Self {
            study,
            field,
            job: None,
            viewer,
            picture,
            answer_scroll,
            log_scroll,
            outline: None,

            is_unfolded: false,
            next_start: Start::Afresh,
            sheet: RefCell::default(),
        }
    }

    pub fn restored(Restored { study, field, chart }: Restored) -> Self {
        Self { field, viewer: Viewer::at(chart), ..Self::new(study) }
    }

    pub fn saved(&self) -> SavedStudy {
        SavedStudy::of(&self.study, &self.field, self.viewer.shown)
    }

    /// The key that solving found fault with, and why.
    pub fn fault(&self) -> Option<(&str, &str)> {
        let SolveStatus::Failed(Error::Input(fault)) = &self.study.status else { return None };
        Some((fault.key.as_deref()?, &fault.message))
    }

    pub fn rows(&self) -> Vec<form::Row> {
        form::rows(
            &self.study.draft,
            self.picture.item.as_deref(),
            self.is_unfolded,
            [&self.field, self.fault().map_or("", |(key, _)| key)],
        )
    }

    pub fn branches(&self) -> Vec<Branch> {
        let draft = &self.study.draft;
        draft
            .kind
            .outline
            .as_ref()
            .map_or(Vec::new(), |outliner| (outliner.branches)(&draft.inputs, &self.picture.folds))
    }

    pub fn branch(&self) -> Option<Branch> {
        self.branches().into_iter().nth(self.outline?.row)
    }

    pub fn go_to_branch(&mut self, row: usize) {
        let branches = self.branches();
        let Some(outline) = &mut self.outline else { return };
        outline.row = row.min(branches.len().saturating_sub(1));
        self.picture.item =
            Some(branches.get(outline.row).map_or(String::new(), |branch| branch.item.clone()));
    }

    /// After an edit, goes to the nearest line of the item that it has made or moved.
    pub fn follow_item(&mut self, item: Option<&str>) {
        let Some(Outline { row, .. }) = self.outline else { return };
        let own = self
            .branches()
            .into_iter()
            .enumerate()
            .filter(|(_, branch)| Some(branch.item.as_str()) == item)
            .min_by_key(|(place, _)| place.abs_diff(row));
        self.go_to_branch(own.map_or(row, |(place, _)| place));
    }

    pub fn fold(&mut self, item: Option<String>) {
        if let Some(item) = item
            && !self.picture.folds.remove(&item)
        {
            self.picture.folds.insert(item);
        }
    }

    pub fn sheet(&self, grid: &Grid) -> Rc<Sheet> {
        let draft = &self.study.draft;
        let mut known = self.sheet.borrow_mut();
        known.take_if(|sheet| (sheet.list, sheet.revision) != (grid.list.key, draft.revisions()));
        known.get_or_insert_with(|| Rc::new(grid.sheet(draft))).clone()
    }

    /// Starts on inputs that have changed, or on the same ones from the beginning.
    pub fn restart(&mut self, seconds: f64, notation: Notation, change: &str) -> Task {
        self.study.start_afresh(change);
        self.start(seconds, notation)
    }

    /// The same seed takes the same path, so an interrupted search hurries to where it was and waits.
    pub fn start(&mut self, seconds: f64, notation: Notation) -> Task {
        let replay = self.study.interrupted.clone();
        let start = match std::mem::take(&mut self.next_start) {
            Start::Afresh => self.study.saved_start(),
            asked => asked,
        };
        self.study.begin(&start);
        let pace = Pace { seconds, paused: replay.is_some(), replay, start, ..Pace::default() };
        let snapshot = self.study.draft.snapshot();
        let is_being_edited = self.study.draft.is_large() && self.study.draft.is_unsaved();
        let (job, task) = Job::new(pace, notation, move |observer| {
            if is_being_edited {
                std::thread::sleep(NEXT_EDIT);
                observer.check()?;
            }
            snapshot.kind.run(&snapshot.document()?, observer).map(Outcome::Solved)
        });
        if !self.is_playing() {
            self.picture.frame = 0;
        }

        (self.job, self.log_scroll, self.picture.candidate) = (Some(job), Scroll::default(), None);
        task
    }

    pub fn take(&mut self, update: Update) {
        if let Update::Progress(phase, _) = &update
            && self.study.trace.events.iter().all(|event| event.words != *phase)
        {
            self.study.trace.log(EventKind::Note, phase.clone());
        }
        match self.job.as_mut().and_then(|job| job.take(update)) {
            Some(Update::Log(line)) => self.study.trace.log(EventKind::Note, line),
            Some(Update::Step(step)) => {
                let is_due = |picture: &dyn Picture| {
                    !self.is_working() || (picture.frames() == 1 && !picture.is_main())
                };
                if self.picture.candidate.is_none() || self.shown_picture().is_none_or(is_due) {
                    self.picture.candidate = step.candidate.clone();
                }
                self.study.trace.record(*step);
            }
            Some(Update::Done(Err(error), time)) => self.finish(Err(error), time),
            Some(Update::Done(Ok(outcome), time)) => {
                if let Outcome::Solved(solved) = *outcome {
                    self.finish(Ok(solved), time)
                }
            }
            _ => {}
        }
    }

    fn finish(&mut self, result: Result<SolvedStudy>, time: Duration) {
        (self.job, self.picture.candidate) = (None, None);
        self.study.finish(result, time);
        let extent = self.shown_picture().map_or([1; 3], |picture| picture.extent(&self.picture));
        self.picture.cursor =
            [0, 1, 2].map(|axis| self.picture.cursor[axis].min(extent[axis].saturating_sub(1)));
    }

    /// The job, once it has run for long enough to be shown.
    pub fn visible_job(&self) -> Option<&Job> {
        self.job.as_ref().filter(|job| job.is_noticeable() || self.study.report().is_none())
    }

    fn preview(&self) -> Option<&Report> {
        self.visible_job()?.preview.as_deref()
    }

    /// The report that the charts come from.
    pub fn shown(&self) -> Option<&Report> {
        self.preview()
            .filter(|preview| !preview.graphics.is_empty() || preview.picture.is_some())
            .or(self.study.report())
    }

    /// Whether the charts belong to earlier inputs.
    pub fn is_stale(&self) -> bool {
        let is_waiting = self.visible_job().is_some()
            && self.preview().is_none_or(|preview| preview.graphics.is_empty() && preview.picture.is_none());
        self.study.report().is_some()
            && (is_waiting || matches!(self.study.status, SolveStatus::Stopped | SolveStatus::Failed(_)))
    }

    pub fn shown_picture(&self) -> Option<&dyn Picture> {
        self.preview().into_iter().chain(self.study.report()).find_map(|report| report.picture.as_deref())
    }

    /// Whether there is a search's course to show, or is about to be.
    pub fn has_course(&self) -> bool {
        let inputs = &self.study.draft.inputs;
        let is_coming = tuning::is_asked_for(inputs) || inputs.typed(tuning::METHOD) == Some("genetic");
        let trace = &self.study.trace;
        trace.last.is_some()
            || !trace.history.samples().is_empty()
            || (is_coming && self.job.is_some() && self.shown().is_some())
    }

    /// The reliability or availability of the item in view, or else of the whole.
    pub fn curve(&self) -> Option<Cow<'_, Chart>> {
        let of_item = self.shown_picture().and_then(|picture| picture.curve(&self.picture)).map(Cow::Owned);
        let mut reports = self.preview().into_iter().chain(self.study.report());
        of_item.or_else(|| reports.find_map(|report| report.sparklines.first()).map(Cow::Borrowed))
    }

    pub fn is_searching(&self) -> bool {
        self.job.as_ref().is_some_and(|job| job.has_stepped)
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
        // A large or moving picture follows the search at a pace that the eye and a slow link can take.
        if self.is_working() && self.job.as_ref().is_some_and(|job| job.ticks % 3 == 0) {
            self.picture.candidate = self.study.trace.last.as_ref().and_then(|step| step.candidate.clone());
        }
    }

    /// The report's graphics, and then the runs.
    pub fn graphic_count(&self) -> usize {
        self.shown().map_or(0, |report| report.graphics.len()) + 1
    }

    pub fn graphic(&self) -> Option<Cow<'_, Graphic>> {
        let own = self.shown()?.graphics.get(self.viewer.shown);
        Some(own.map_or_else(|| Cow::Owned(Graphic::Table(runs_table(&self.study.runs, 0))), Cow::Borrowed))
    }
}
