//! What can lie over the panes. Escape closes each of them.

use super::columns::Columns;
use crate::life::records::Hint;
use std::path::PathBuf;

use super::grid::Grid;
use super::line::Line;
use super::picker::Picker;
use super::viewer::{Scroll, Viewer};
use crate::error::{Error, Result};
use crate::life::records::Hints;
use crate::store::opening::Opened;
use crate::study::analysis::fitting::RANKING;
use crate::study::report::{Graphic, Report, Table};
use crate::study::uncertainty::FittedLife;
use crate::tui::job::{Findings, Job, Outcome, Update};
use crate::workspace::open_study::StudyId;

/// The title of a race's analysis.
pub const RACE: &str = "Racing";

#[derive(Debug)]
pub enum Dialog {
    /// With the selected run's place.
    Runs(usize),
    Help(Scroll),
    Picker(Picker),
    /// The questions of a new study, with the selected one's place.
    Chooser(Vec<&'static str>, usize),
    Grid(Grid),
    /// Its state is the tab's.
    Outline,
    Columns(Box<Columns>),
    Analysis(Box<Analysis>),
    Prompt(Prompt),
    Question(Question),
}

/// What a line of text is asked for.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Purpose {
    SaveAs,
    Rename(PathBuf),
    Duplicate(PathBuf),
    RenameStudy,
    AddItem,
    Group,
    RenameItem,
    Compare,
    Set,
    Fit,
    Hint(Hint),
    /// Of this key.
    Range(String),
    Sweep,
    Race,
    Export,
    Resource,
    RowName,
    Parts,
    ColumnUnit,
    Reading,
}

impl Purpose {
    /// The prompt's title and its hint.
    pub fn words(&self) -> (&'static str, &'static str) {
        match self {
            Self::SaveAs => ("Save the session as", "It holds all open studies, their results and the view."),
            Self::Rename(_) => ("Rename the session to", "Any name will do."),
            Self::Duplicate(_) => ("Name the copy", "Any name will do."),
            Self::RenameStudy => ("Rename the study to", "Its tab and its reports show the name."),
            Self::AddItem => {
                ("Add a component", "A new name, or one that there is, to share that component or block.")
            }
            Self::Group => (
                "Put it in a new block",
                "The block's name. Then t changes its rule, a adds to it, and > moves the next item in.",
            ),
            Self::RenameItem => ("Rename it to", "Every block that holds it follows."),
            Self::Compare => ("Compare the studies", "The numbers of their tabs, like 1 3."),
            Self::Set => (
                "Set a key",
                "KEY=VALUE, as in a study file. Tab completes, and an empty value removes the key.",
            ),
            Self::Fit => ("Fit the records in", "A table or a workbook, with ages or dates. Tab completes."),
            Self::Range(_) => (
                "How well is it known?",
                "Its central 90% range, as low, high, in the unit that the form shows. Empty takes it as certain.",
            ),
            Self::Hint(Hint::Unit) => ("The unit of the ages", "h, d, wk, mo, y, km, mi or cycles."),
            Self::Hint(Hint::AsOf) => (
                "The date of the records",
                "Units without a removal were still running then. Like 2025-06-30.",
            ),
            Self::Hint(Hint::Dates) => ("The order in the dates", "dmy, mdy or ymd."),
            Self::Hint(Hint::Sheet) => ("The sheet", "Its name in the workbook."),
            Self::Hint(Hint::Failed) => {
                ("The statuses that mean a failure", "With commas between them. All others then mean none.")
            }
            Self::Hint(Hint::Means) => (
                "What each code means",
                "Like 2=left,3=interval. A meaning is failed, suspended, left or interval.",
            ),
            Self::Hint(Hint::Renewed) => {
                ("The order types that are planned replacements", "With commas between them.")
            }
            Self::Hint(Hint::Since) => (
                "The start of the records",
                "The date from which work orders were recorded. Like 2019-01-01.",
            ),
            Self::Hint(Hint::Times) => (
                "What an asset's times are",
                "ages, if they run on from new; gaps, if each starts at the last repair.",
            ),
            Self::Hint(Hint::First) => (
                "How an asset's first stretch counts",
                "Its age is not known. skip leaves it out, steady takes the asset as long in service, and new as new.",
            ),
            Self::Hint(Hint::Asset) => ("One asset alone", "Its name. Empty shows all."),
            Self::Hint(Hint::Shape) => ("A known Weibull shape", "Empty fits it."),
            Self::Hint(Hint::At) => ("The reliability at", "An age, in hours or like 2 y."),
            Self::Sweep => (
                "Sweep",
                "KEY=10,50,100 or KEY=10..100:10, with :log for a logarithmic range. Put ; before a second field.",
            ),
            Self::Race => (
                "Race these settings",
                "Like search.cooling=0.9,0.99; seeds=12. Put ; between keys. Empty proposes some.",
            ),
            Self::Export => (
                "Export to",
                ".html or .md for a report, .svg for the charts, .csv for the curves, .toml for the study, .xml for a system's fault tree.",
            ),
            Self::ColumnUnit => (
                "The unit of this column",
                "Such as d, 1000 h, kEUR, % or per year. Empty takes that of its heading.",
            ),
            Self::Reading => (
                "Save this way of reading as",
                "Give the file to the next export, as --reading FILE. Tab completes.",
            ),
            Self::RowName => ("Rename the row", "Whatever names it is changed too."),
            Self::Resource => ("Add a resource", "Such as weight or power. Set its limit in the form."),
            Self::Parts => {
                ("Read the list from", "A table or a workbook, with a row for each item. Tab completes.")
            }
        }
    }
}

#[derive(Debug)]
pub struct Prompt {
    pub purpose: Purpose,
    pub line: Line,
    pub refusal: Option<String>,
}

/// What a yes sets off.
#[derive(Debug)]
pub enum PendingAction {
    /// With the autosave that it comes from, if it is one.
    Open(Opened, Option<PathBuf>),
    Close(StudyId),
    Quit,
    ReplaceSession(String),
    ReplaceStudyFile(StudyId),
    Export(PathBuf, String),
    Delete(PathBuf),
    TakeFit(FittedLife),
}

#[derive(Debug)]
pub struct Question {
    pub text: String,
    pub action: PendingAction,
}

/// A fit, sweep, tornado or verification, on the whole screen.
#[derive(Debug)]
pub struct Analysis {
    pub title: &'static str,
    pub job: Option<Job>,
    pub outcome: Option<Result<Findings>>,
    pub viewer: Viewer,
    /// For a fit: the file, how to read it, and the fit that is selected.
    pub records: Option<(PathBuf, Hints)>,
    pub choice: usize,
    /// The selected row of the ranking.
    pub asset: usize,
}

impl Analysis {
    pub fn take(&mut self, update: Update) {
        if let Some(Update::Done(outcome, _)) = self.job.as_mut().and_then(|job| job.take(update)) {
            let findings = outcome.map(|outcome| match *outcome {
                Outcome::Analysed(findings) => findings,
                Outcome::Solved(solved) => solved.report.into(),
            });
            (self.job, self.outcome) = (None, Some(findings));
        }
    }

    pub fn is_racing(&self) -> bool {
        self.title == RACE && self.job.is_some()
    }

    pub fn finished(&self) -> Option<&Findings> {
        self.outcome.as_ref()?.as_ref().ok()
    }

    pub fn fault(&self) -> Option<&Error> {
        self.outcome.as_ref()?.as_ref().err()
    }

    pub fn report(&self) -> Option<&Report> {
        self.finished().map(|outcome| &outcome.report).or_else(|| self.job.as_ref()?.preview.as_deref())
    }

    pub fn graphics(&self) -> &[Graphic] {
        self.report().map_or(&[], |report| &report.graphics)
    }

    pub fn graphic(&self) -> Option<&Graphic> {
        self.graphics().get(self.viewer.place(self.graphics().len()))
    }

    pub fn fits(&self) -> &[FittedLife] {
        self.finished().map_or(&[], |outcome| &outcome.fits)
    }

    /// The ranking of a history's assets, while it is in view.
    pub fn ranking(&self) -> Option<&Table> {
        match self.graphic()? {
            Graphic::Table(table) if table.title == RANKING && table.rows.len() > 1 => Some(table),
            _ => None,
        }
    }

    /// Whether the records were refused, which saying how to read them may mend.
    pub fn is_doubtful(&self) -> bool {
        self.records.is_some() && self.fault().is_some()
    }
}
