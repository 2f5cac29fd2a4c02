//! One study of a session. It stands there as the text of a study file, comments and all.

use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use super::saved_run::SavedRun;
use crate::error::Result;
use crate::kinds::kind_of;
use crate::study::document::Document;
use crate::study::kind::StudyKind;
use crate::workspace::history::History;
use crate::workspace::link::LinkedFile;
use crate::workspace::open_study::OpenStudy;
use crate::workspace::run::{Interrupted, LastResult};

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
        let wanted = [study.best_run(), study.runs.len().checked_sub(1)];
        Self {
            text: study.draft.text.to_string(),
            field: Some(field.to_owned()).filter(|key| !key.is_empty()),
            chart,
            file: study.draft.file.clone(),
            folder: study.draft.folder.clone().filter(|_| study.draft.inputs.holds_studies()),
            result: study.last_result(),
            interrupted: study.unfinished(),
            runs: study
                .runs
                .iter()
                .enumerate()
                .map(|(place, run)| SavedRun::of(run, wanted.contains(&Some(place))))
                .collect(),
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
