//! One open study: its inputs, its last answer and its runs.

use super::link::Fingerprint;
use super::trace::EventKind;
use crate::search::{History, Start, Steering};
use crate::study::schema::field::FieldSection;
use crate::study::tuning;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Duration;

use super::draft::Draft;
use super::run::{Interrupted, LastResult, Run, RunResult, SavedSteering};
use super::trace::Trace;
use crate::error::{Error, Result};
use crate::study::common;
use crate::study::kind::{SolvedStudy, StudyKind};
use crate::study::report::Report;

const RUNS_KEPT: usize = 50;

/// Tells open studies apart, whatever their kind, name or place.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct StudyId(u64);

/// How the last answer stands to the inputs.
#[derive(Debug, Clone, PartialEq)]
pub enum SolveStatus {
    Unsolved,
    Solving,
    Fresh,
    Stopped,
    Failed(Error),
}

#[derive(Debug)]
pub struct OpenStudy {
    pub id: StudyId,
    pub draft: Draft,
    pub status: SolveStatus,
    pub solved: Option<SolvedStudy>,
    /// From an earlier start, until the study is solved again.
    pub remembered: Option<LastResult>,
    /// Where an earlier start left this search, until the user goes on with it.
    pub interrupted: Option<Interrupted>,
    pub trace: Trace,
    pub runs: Vec<Run>,
    /// The edit that led to the run under way.
    change: String,
    /// The earlier run that is being brought back.
    recalled: Option<Arc<History>>,
    goes_on: bool,
    /// That of the last search to finish, if these are still its inputs.
    problem: Option<Fingerprint>,
}

impl OpenStudy {
    pub fn new(draft: Draft) -> Self {
        static NEXT: AtomicU64 = AtomicU64::new(0);
        Self {
            id: StudyId(NEXT.fetch_add(1, Ordering::Relaxed)),
            draft,
            status: SolveStatus::Unsolved,
            solved: None,
            remembered: None,
            interrupted: None,
            trace: Trace::default(),
            runs: Vec::new(),
            change: String::new(),
            recalled: None,
            goes_on: false,
            problem: None,
        }
    }

    pub fn first_example(kind: &'static StudyKind) -> Result<Self> {
        Draft::new(kind, &kind.examples[0].document()?, None).map(Self::new)
    }

    pub fn seed(&self) -> u64 {
        common::read_seed(&self.draft.inputs)
    }

    /// Lets go of an earlier start's results, as the inputs have changed or the user begins again.
    pub fn start_afresh(&mut self, change: &str) {
        (self.interrupted, self.remembered, self.change) = (None, None, change.to_owned());
    }

    /// The inputs without those that only set the search or the display.
    fn fingerprint(&self) -> Fingerprint {
        let entries = self.draft.inputs.entries().iter().filter(|entry| {
            !matches!(entry.field.section, FieldSection::Header | FieldSection::Display)
                && !tuning::KEYS.contains(&entry.key.as_str())
        });
        Fingerprint::of(&entries.flat_map(|entry| [&entry.key, "=", &entry.typed, "\n"]).collect::<String>())
    }

    /// A run's search, if its answer can be shown on these inputs without searching.
    pub fn recallable(&self, run: &Run) -> Option<Arc<History>> {
        let has_answer =
            |history: &Arc<History>| history.answer.as_ref().is_some_and(|answer| answer.candidate.is_some());
        // The studies that it holds may have changed.
        let is_own =
            |_: &Arc<History>| !self.draft.inputs.holds_studies() && run.problem == Some(self.fingerprint());
        run.history.clone().filter(has_answer).filter(is_own)
    }

    /// Where the search of a reopened study had ended.
    pub fn saved_start(&self) -> Start {
        let last = self.runs.last().filter(|_| self.remembered.is_some() && self.interrupted.is_none());
        let same = last.filter(|run| run.settings == tuning::settings_of(&self.draft.inputs));
        same.and_then(|run| self.recallable(run)).map_or(Start::Afresh, Start::Recalled)
    }

    /// The place of the best run on the problem of the last search. A tie goes to the latest.
    pub fn best_run(&self) -> Option<usize> {
        let problem = self.problem.as_ref().or(self.runs.last()?.problem.as_ref())?;
        let own = self.runs.iter().enumerate().filter(|(_, run)| run.problem.as_ref() == Some(problem));
        let losses = own.filter_map(|(place, run)| Some((place, run.loss()?)));
        losses
            .reduce(|best, next| if next.1 <= best.1 * (1.0 + 1e-6) { next } else { best })
            .map(|(place, _)| place)
    }

    /// One on the same inputs whose answer is better than the one that is shown, or than none.
    pub fn better_run(&self) -> Option<&Run> {
        let has_failed = matches!(self.status, SolveStatus::Failed(_) | SolveStatus::Stopped);
        let best = self
            .best_run()
            .filter(|best| self.problem.is_some() && (has_failed || best + 1 < self.runs.len()));
        best.map(|place| &self.runs[place])
    }

    pub fn begin(&mut self, start: &Start) {
        self.recalled = if let Start::Recalled(history) = start { Some(history.clone()) } else { None };
        self.problem = None;
        self.goes_on = matches!(start, Start::From(_));
        (self.status, self.trace) = (SolveStatus::Solving, Trace::default());
        let after = if self.change.is_empty() { String::new() } else { format!(" after {}", self.change) };
        self.trace.log(EventKind::Note, format!("solving{after}"));
    }

    pub fn finish(&mut self, result: Result<SolvedStudy>, time: Duration) {
        self.interrupted = None;
        let search = result.as_ref().ok().and_then(|solved| solved.report.search.as_ref());
        let end = match (&result, search) {
            (_, Some(search)) => format!("{}: {}", search.method, search.stop),
            (Ok(_), None) => "evaluated".to_owned(),
            (Err(Error::Cancelled), _) => "you stopped it".to_owned(),
            (Err(_), _) => "ended without an answer".to_owned(),
        };
        let history = search.and_then(|search| search.history.as_deref());
        let is_recalled = self.recalled.take().is_some_and(|earlier| {
            self.trace.last.is_none() && history.is_some_and(|own| own.samples() == earlier.samples())
        });
        self.problem = (history.is_some() || self.trace.last.is_some()).then(|| self.fingerprint());
        if is_recalled {
            self.trace.log(EventKind::Note, "took the answer of an earlier run".to_owned());
        }
        self.trace.log(EventKind::End, end);
        if let Some(history) = history {
            self.trace.history = history.clone();
            if let Some(verdict) = &history.verdict {
                self.trace.log(EventKind::End, format!("{}. {}", verdict.finding.words(), verdict.advice));
            }
        }
        self.status = match result {
            Ok(solved) => {
                // Solving a reopened study again is no new run.
                let is_reopened = self.remembered.take().is_some() && self.trace.last.is_none();
                if !(is_reopened || is_recalled) || self.runs.is_empty() {
                    self.list_run(&solved, time);
                }
                self.solved = Some(solved);
                SolveStatus::Fresh
            }
            Err(Error::Cancelled) => SolveStatus::Stopped,
            Err(error) => SolveStatus::Failed(error),
        };
    }

    fn list_run(&mut self, SolvedStudy { solution, report }: &SolvedStudy, time: Duration) {
        self.runs.push(Run {
            method: report.search.as_ref().map_or("evaluation".to_owned(), |search| search.method.clone()),
            result: RunResult::Solved {
                decision: solution.decision(),
                score: solution.score(),
                notation: report.notation,
            },
            seconds: time.as_secs_f64(),
            seed: self.seed(),
            change: std::mem::take(&mut self.change),
            problem: self.problem.clone(),
            settings: tuning::settings_of(&self.draft.inputs),
            is_overlaid: false,
            history: report.search.as_ref().and_then(|search| search.history.clone()),
        });
        if self.runs.len() > RUNS_KEPT {
            self.runs.remove(usize::from(self.best_run() == Some(0)));
        }
    }

    /// The finished searches before the one that the trace shows, newest first, with their places.
    pub fn earlier_searches(&self) -> impl Iterator<Item = (usize, &History)> {
        let shown = usize::from(self.fresh_report().is_some());
        self.runs
            .iter()
            .enumerate()
            .rev()
            .skip(shown)
            .filter_map(|(place, run)| Some((place, run.history.as_deref()?)))
    }

    /// The last report, which may be of earlier inputs.
    pub fn report(&self) -> Option<&Report> {
        self.solved.as_ref().map(|solved| &solved.report)
    }

    pub fn fresh_report(&self) -> Option<&Report> {
        self.report().filter(|_| self.status == SolveStatus::Fresh)
    }

    pub fn last_result(&self) -> Option<LastResult> {
        let fresh = |report: &Report| LastResult {
            headline: report.headline.clone(),
            summary: report.summary.clone(),
        };
        self.fresh_report().map(fresh).or(self.remembered.clone())
    }

    /// Where a search stands that has not ended.
    pub fn unfinished(&self) -> Option<Interrupted> {
        // One that went on from another's answer cannot be repeated from its seed.
        let step = self.trace.last.as_ref().filter(|_| self.status == SolveStatus::Solving && !self.goes_on);
        self.interrupted.clone().or(step.map(|step| Interrupted {
            seed: self.seed(),
            progress: step.progress,
            step: Some(step.evaluations),
            steering: self
                .trace
                .history
                .steered
                .iter()
                .filter(|steered| steered.by_hand != Steering::default())
                .map(|steered| SavedSteering::at(steered.step, steered.by_hand))
                .collect(),
            best: step.best_text.clone().unwrap_or_default(),
        }))
    }
}
