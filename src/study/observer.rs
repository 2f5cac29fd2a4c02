//! How much of a report is wanted, and who sees it grow.

use super::report::Report;
use crate::search::{Monitor, NoMonitor, Start, Steering, Step, Subtask};
use crate::text::notation::Notation;

/// How much of a report is wanted. Curves and pictures can cost more than the answer.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Detail {
    Figures,
    Charts,
    /// With the picture, and previews while the solver runs.
    Live,
}

/// A [`Monitor`] that also takes reports.
pub trait Observer: Monitor {
    fn detail(&self) -> Detail {
        Detail::Figures
    }

    /// What can be shown before the answer is there.
    fn preview(&self, _report: Report) {}
}

impl Observer for NoMonitor {}

impl Observer for Subtask<'_> {}

/// Another observer, told everything in a study's own units.
pub struct InNotation<'a> {
    pub observer: &'a dyn Observer,
    pub notation: Notation,
}

impl Monitor for InNotation<'_> {
    fn is_cancelled(&self) -> bool {
        self.observer.is_cancelled()
    }

    fn is_superseded(&self) -> bool {
        self.observer.is_superseded()
    }

    fn notation(&self) -> Notation {
        self.notation
    }

    fn progress(&self, phase: &str, share: f64) {
        self.observer.progress(phase, share);
    }

    fn start(&self) -> Start {
        self.observer.start()
    }

    fn log(&self, line: String) {
        self.observer.log(line);
    }

    fn step(&self, step: Step) -> Steering {
        self.observer.step(step)
    }
}

impl Observer for InNotation<'_> {
    fn detail(&self) -> Detail {
        self.observer.detail()
    }

    fn preview(&self, report: Report) {
        self.observer.preview(report.shown_in(self.notation));
    }
}

/// A part of some work that wants its charts too.
pub struct WithCharts<'a>(pub Subtask<'a>);

impl Monitor for WithCharts<'_> {
    fn is_cancelled(&self) -> bool {
        self.0.is_cancelled()
    }

    fn notation(&self) -> Notation {
        self.0.notation()
    }

    fn progress(&self, phase: &str, share: f64) {
        self.0.progress(phase, share);
    }
}

impl Observer for WithCharts<'_> {
    fn detail(&self) -> Detail {
        Detail::Charts
    }
}
