//! One study of a session. It stands there as the text of a study file, comments and all.

use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use crate::error::Result;
use crate::kinds::kind_of;
use crate::study::document::Document;
use crate::study::kind::StudyKind;
use crate::workspace::history::History;
use crate::workspace::link::LinkedFile;
use crate::workspace::open_study::OpenStudy;
use crate::workspace::run::{Interrupted, LastResult, Run, RunResult};

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct SavedStudy {
    pub text: String,
    /// The selected key of the form, and the chart shown, from 0.
    pub field: Option<String>,
    #[serde(default)]
    pub chart: usize,
    pub file: Option<LinkedFile>,
    /// Where the paths of the studies that it holds start.
    pub folder: Option<PathBuf>,
    pub result: Option<LastResult>,
    pub interrupted: Option<Interrupted>,
    #[serde(default, rename = "run", skip_serializing_if = "Vec::is_empty")]
    pub runs: Vec<SavedRun>,
    #[serde(default, skip_serializing_if = "History::is_empty")]
    pub history: History,
}

impl SavedStudy {
    pub fn of(study: &OpenStudy, field: &str, chart: usize) -> Self {
        Self {
            text: study.draft.text.to_string(),
            field: Some(field.to_owned()).filter(|key| !key.is_empty()),
            chart,
            file: study.draft.file.clone(),
            folder: study.draft.folder.clone().filter(|_| study.draft.inputs.holds_studies()),
            result: study.last_result(),
            interrupted: study.unfinished(),
            runs: study.runs.iter().map(SavedRun::from).collect(),
            history: study.draft.history.abridged(),
        }
    }

    pub fn folder(&self) -> Option<&Path> {
        self.file.as_ref().and_then(|file| file.path.parent()).or(self.folder.as_deref())
    }

    /// Its place in the session counts from 0.
    pub fn read(&self, place: usize) -> Result<(&'static StudyKind, Document)> {
        let document = Document::parse(&self.text, &format!("its study {}", place + 1))?;
        Ok((kind_of(&document)?, document))
    }
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct SavedRun {
    pub method: String,
    pub decision: String,
    pub score: String,
    /// Computing time, without pacing or pauses.
    pub seconds: f64,
    pub seed: u64,
    /// The edit that led to it.
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub change: String,
}

impl From<&Run> for SavedRun {
    fn from(run: &Run) -> Self {
        let Run { method, result, seconds, seed, change, .. } = run.clone();
        Self { method, decision: result.decision().to_owned(), score: result.score(), seconds, seed, change }
    }
}

impl From<SavedRun> for Run {
    fn from(SavedRun { method, decision, score, seconds, seed, change }: SavedRun) -> Self {
        Self { method, result: RunResult::Recalled { decision, score }, seconds, seed, change, history: None }
    }
}
