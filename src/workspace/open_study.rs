//! One open study: its inputs, its last answer and its runs.

use super::trace::EventKind;
use crate::search::History;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Duration;

use super::draft::Draft;
use super::run::{Interrupted, LastResult, Run, RunResult};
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

    pub fn begin(&mut self) {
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
        self.trace.log(EventKind::End, end);
        self.status = match result {
            Ok(solved) => {
                // Solving a reopened study again is no new run.
                if self.remembered.take().is_none() || self.runs.is_empty() {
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
            history: report.search.as_ref().and_then(|search| search.history.clone()),
        });
        self.runs.drain(..self.runs.len().saturating_sub(RUNS_KEPT));
    }

    /// The latest finished searches before the one that the trace shows, newest first.
    pub fn earlier_searches(&self) -> impl Iterator<Item = (&Run, &History)> {
        let own = self.fresh_report().and_then(|report| report.search.as_ref()?.history.as_ref());
        let earlier = self.runs.iter().rev().filter_map(|run| Some((run, run.history.as_ref()?)));
        earlier
            .filter(move |(_, history)| own.is_none_or(|own| !Arc::ptr_eq(own, history)))
            .map(|(run, history)| (run, &**history))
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
        let step = self.trace.last.as_ref().filter(|_| self.status == SolveStatus::Solving);
        self.interrupted.clone().or(step.map(|step| Interrupted {
            seed: self.seed(),
            progress: step.progress,
            step: Some(step.evaluations),
            steering: self.trace.history.steered.iter().map(Into::into).collect(),
            best: step.best_text.clone().unwrap_or_default(),
        }))
    }
}
