//! The session file. Each study stands in it as the text of a study file, comments and all.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use super::disk::Fingerprint;
use crate::models::{STUDIES, study_named};
use crate::study::Study;
use crate::study::document::{Document, FILE_LIMIT};
use crate::text::decode;
use crate::{Error, Result};

const FORMAT: u32 = 1;
pub const KIND: &str = "session";

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Session {
    kind: String,
    format: u32,
    /// In an autosave: whether it holds changes that are saved nowhere else.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub unsaved: bool,
    /// In an autosave: the session that it continues.
    pub origin: Option<Origin>,
    pub view: View,
    /// By kind.
    #[serde(rename = "study")]
    pub studies: BTreeMap<String, SavedStudy>,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Origin {
    pub name: String,
    pub fingerprint: Fingerprint,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Pane {
    #[default]
    Form,
    Answer,
    Chart,
    Picture,
    Log,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct View {
    pub study: String,
    #[serde(default)]
    pub pane: Pane,
    #[serde(default)]
    pub zoomed: bool,
}

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct SavedStudy {
    pub text: String,
    /// The selected key of the form, and the chart shown, from 0.
    pub field: Option<String>,
    #[serde(default)]
    pub chart: usize,
    pub file: Option<LinkedFile>,
    pub result: Option<LastResult>,
    pub interrupted: Option<Interrupted>,
    #[serde(default, rename = "run", skip_serializing_if = "Vec::is_empty")]
    pub runs: Vec<Run>,
}

/// The file that a study was opened from.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct LinkedFile {
    pub path: PathBuf,
    pub fingerprint: Fingerprint,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct LastResult {
    pub headline: String,
    pub summary: String,
}

/// A search that had not finished.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Interrupted {
    pub seed: u64,
    /// The share that was done.
    pub progress: f64,
    pub best: String,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Run {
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

impl Session {
    pub fn new(view: View, studies: BTreeMap<String, SavedStudy>) -> Self {
        Self { kind: KIND.to_owned(), format: FORMAT, unsaved: false, origin: None, view, studies }
    }

    /// Reads a session and checks every study in it.
    pub fn parse(text: &str, source: &str) -> Result<Self> {
        let checked = super::parse_versioned::<Self>(text, FORMAT).and_then(|session| {
            session
                .studies
                .keys()
                .chain([&session.view.study])
                .try_for_each(|kind| study_named(kind).map(drop))?;
            STUDIES.into_iter().try_for_each(|study| study.validate(&session.document(study)?).map(drop))?;
            Ok(session)
        });
        checked.map_err(|error| {
            Error::input(format!("this session cannot be opened, and is left as it is: {error}"))
                .in_source(source)
        })
    }

    pub fn read(path: &Path) -> Result<(Self, Fingerprint)> {
        let text = decode::read(path, FILE_LIMIT)?;
        Ok((Self::parse(&text, &decode::source_name(path))?, Fingerprint::of(&text)))
    }

    pub fn text(&self) -> Result<String> {
        let text = toml::to_string_pretty(self)
            .map_err(|cause| Error::Io(format!("the session cannot be written: {cause}")))?;
        match FILE_LIMIT.allows(text.len()) {
            true => Ok(text),
            false => Err(Error::Io(format!("the session is larger than the limit of {} MiB", FILE_LIMIT.0))),
        }
    }

    /// A study's inputs; its first example where the session has none.
    pub fn document(&self, study: &Study) -> Result<Document> {
        match self.studies.get(study.kind) {
            Some(saved) => Document::parse(&saved.text, &format!("its {} study", study.kind)),
            None => study.examples[0].document(),
        }
    }

    /// The last answer of the study in view.
    pub fn about(&self) -> String {
        let result = self.studies.get(&self.view.study).and_then(|saved| saved.result.as_ref());
        crate::text::printable(
            &result.map_or(self.view.study.clone(), |result| {
                format!("{}: {}", self.view.study, result.headline)
            }),
        )
    }
}
