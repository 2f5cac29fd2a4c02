//! How much of a report is wanted, and who sees it grow.

use super::report::Report;
use crate::search::{Monitor, Silent, Subtask};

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

impl Observer for Silent {}

impl Observer for Subtask<'_> {}
