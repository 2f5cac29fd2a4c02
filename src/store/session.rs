//! The session file. Each study stands in it as the text of a study file, comments and all.

use super::replace::replace;
use std::collections::BTreeMap;
use std::path::Path;

use serde::{Deserialize, Serialize};

use super::disk::{self, Expect, Saved};
use super::folder::Store;
use super::versioned::parse_versioned;
use crate::error::{Error, Result};
use crate::kinds::{KINDS, kind_named};
use crate::study::document::{Document, FILE_LIMIT};
use crate::study::kind::StudyKind;
use crate::text::{decode, quoted};
use crate::workspace::link::{Fingerprint, LinkedFile};
use crate::workspace::open_study::OpenStudy;
use crate::workspace::run::{Interrupted, LastResult, Run, RunResult};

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
    #[serde(skip)]
    Convergence,
    Log,
}

impl Pane {
    /// A session opens before there is a search to show, so the log stands in for its course.
    pub fn without_course(self) -> Self {
        if self == Self::Convergence { Self::Log } else { self }
    }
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
    pub runs: Vec<SavedRun>,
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

impl SavedStudy {
    pub fn of(study: &OpenStudy, field: &str, chart: usize) -> Self {
        Self {
            text: study.draft.text.clone(),
            field: Some(field.to_owned()).filter(|key| !key.is_empty()),
            chart,
            file: study.draft.file.clone(),
            result: study.last_result(),
            interrupted: study.unfinished(),
            runs: study.runs.iter().map(SavedRun::from).collect(),
        }
    }
}

impl Session {
    /// This format has room for one study of each kind.
    pub fn new<'a>(view: View, open: impl Iterator<Item = (&'a StudyKind, SavedStudy)>) -> Result<Self> {
        let mut studies = BTreeMap::new();
        for (kind, saved) in open {
            if studies.insert(kind.name().to_owned(), saved).is_some() {
                return Err(Error::Io(format!(
                    "a session holds one {} study; export the other",
                    kind.name()
                )));
            }
        }
        Ok(Self { kind: KIND.to_owned(), format: FORMAT, unsaved: false, origin: None, view, studies })
    }

    /// Reads a session and checks every study in it.
    pub fn parse(text: &str, source: &str) -> Result<Self> {
        let checked = parse_versioned::<Self>(text, FORMAT).and_then(|session| {
            session
                .studies
                .keys()
                .chain([&session.view.study])
                .try_for_each(|name| kind_named(name).map(drop))?;
            KINDS.iter().copied().try_for_each(|kind| kind.validate(&session.document(kind)?).map(drop))?;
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
    pub fn document(&self, kind: &StudyKind) -> Result<Document> {
        match self.studies.get(kind.name()) {
            Some(saved) => Document::parse(&saved.text, &format!("its {} study", kind.name())),
            None => kind.examples[0].document(),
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

impl Store {
    pub fn save_session(&self, name: &str, session: &Session, expect: Expect) -> Result<Saved> {
        let path = self.session_path(name)?;
        if expect == Expect::Anything && path.exists() {
            Session::read(&path)?;
        }
        self.write(&path, &session.text()?, expect)
    }

    /// Copies a session byte for byte, and if `moves` removes the original.
    pub fn copy_session(&self, from: &Path, name: &str, moves: bool) -> Result<()> {
        let (to, _lock) = (self.session_path(name)?, self.lock()?);
        if to.exists() {
            return Err(Error::input(format!("there is already a session {}", quoted(name))));
        }
        disk::prepare(&self.subfolder("sessions"))?;
        let done = if moves {
            std::fs::rename(from, &to)
        } else {
            std::fs::read(from).and_then(|bytes| replace(&to, &bytes))
        };
        done.map_err(|cause| disk::failure(&to, &cause))
    }
}
