//! The session file, and its migration from format 1.

use super::library::{Home, Shelved, library};
use crate::study::kind::StudyKind;
use std::collections::BTreeMap;
use std::num::NonZeroUsize;
use std::path::Path;

use serde::{Deserialize, Serialize};

use super::disk::{self, Expect, Saved};
use super::folder::Store;
use super::replace::replace;
use super::saved_study::SavedStudy;
use super::versioned::{format_of, parse_versioned};
use crate::error::{Error, Result};
use crate::kinds::{PAPERS, kind_named};
use crate::life::records::Recipe;
use crate::numeric::range::Counts;
use crate::study::document::{Document, Inputs};
use crate::text::names::same_name;
use crate::text::{decode, printable, quoted};
use crate::workspace::link::Fingerprint;

/// Formats 3 and 4 only add keys to format 2.
const FORMAT: u32 = 4;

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
    /// In the order of their tabs; never empty.
    #[serde(rename = "study")]
    pub studies: Vec<SavedStudy>,
    #[serde(default, rename = "records", skip_serializing_if = "Vec::is_empty")]
    pub recipes: Vec<Recipe>,
    /// In an autosave that is resumed: when its state was taken.
    #[serde(skip)]
    pub taken: Option<std::time::SystemTime>,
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
    Curve,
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
pub struct View<Study = NonZeroUsize> {
    /// Its place, from 1. Format 1 names its kind.
    pub study: Study,
    #[serde(default)]
    pub pane: Pane,
    #[serde(default)]
    pub zoomed: bool,
}

/// Format 1 has room for one study of each of five kinds, and no undo.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct FirstFormat {
    kind: String,
    #[serde(rename = "format")]
    _format: u32,
    #[serde(default)]
    unsaved: bool,
    origin: Option<Origin>,
    view: View<String>,
    study: BTreeMap<String, SavedStudy>,
}

impl FirstFormat {
    /// A kind that it leaves out stood for its first example.
    fn migrated(mut self) -> Result<Session> {
        let place = |name: &str| {
            let kind = kind_named(name)?;
            PAPERS
                .iter()
                .position(|paper| paper.name() == kind.name())
                .ok_or_else(|| Error::input(format!("format 1 has no {name} study")))
        };
        let view = View {
            study: NonZeroUsize::MIN.saturating_add(place(&self.view.study)?),
            pane: self.view.pane,
            zoomed: self.view.zoomed,
        };
        let mut studies =
            PAPERS.map(|kind| SavedStudy { text: kind.examples[0].text.to_owned(), ..SavedStudy::default() });
        while let Some((name, saved)) = self.study.pop_first() {
            studies[place(&name)?] = saved;
        }
        Ok(Session {
            kind: self.kind,
            format: FORMAT,
            unsaved: self.unsaved,
            origin: self.origin,
            view,
            studies: studies.into(),
            recipes: Vec::new(),
            taken: None,
        })
    }
}

impl Session {
    pub fn new(view: View, studies: Vec<SavedStudy>) -> Self {
        Self {
            kind: KIND.to_owned(),
            format: FORMAT,
            unsaved: false,
            origin: None,
            view,
            studies,
            recipes: Vec::new(),
            taken: None,
        }
    }

    /// Reads a session and checks every value in it.
    pub fn parse(text: &str, source: &str) -> Result<Self> {
        let read = match format_of(text, FORMAT) {
            Ok(Some(1)) => parse_versioned(text, FORMAT).and_then(FirstFormat::migrated),
            _ => parse_versioned::<Self>(text, FORMAT).map(|session| Self { format: FORMAT, ..session }),
        };
        let checked = read.and_then(|session| {
            Counts(1, session.studies.len()).check("view.study", session.view.study.get())?;
            for (place, saved) in session.studies.iter().enumerate() {
                let (kind, document) = saved.read(place)?;
                Inputs::read(kind.schema, &document).map_err(|error| document.locate(error))?;
            }
            Ok(session)
        });
        checked.map_err(|error| {
            Error::input(format!("this session cannot be opened, and is left as it is: {error}"))
                .in_source(source)
        })
    }

    pub fn read(path: &Path) -> Result<(Self, Fingerprint)> {
        let text = decode::read(path, disk::LARGEST)?;
        Ok((Self::parse(&text, &decode::source_name(path))?, Fingerprint::of(&text)))
    }

    pub fn text(&self) -> Result<String> {
        let text = toml::to_string_pretty(self)
            .map_err(|cause| Error::Io(format!("the session cannot be written: {cause}")))?;
        match disk::LARGEST.allows(text.len()) {
            true => Ok(text),
            false => {
                Err(Error::Io(format!("the session is larger than the limit of {} MiB", disk::LARGEST.0)))
            }
        }
    }

    /// The place, from 0, of the study with this name, number or kind; without one, of the study in view.
    pub fn find(&self, wanted: Option<&str>) -> Result<usize> {
        let shown = self.view.study.get() - 1;
        let Some(wanted) = wanted else { return Ok(shown) };
        let studies = self
            .studies
            .iter()
            .enumerate()
            .map(|(place, saved)| saved.read(place))
            .collect::<Result<Vec<_>>>()?;
        let named = studies.iter().position(|(kind, document)| same_name(&kind.name_of(document), wanted));
        let numbered = wanted
            .parse::<usize>()
            .ok()
            .and_then(|number| number.checked_sub(1))
            .filter(|place| *place < studies.len());
        let of_kind = || {
            [shown]
                .into_iter()
                .chain(0..studies.len())
                .find(|&place| kind_named(wanted).is_ok_and(|kind| kind.name() == studies[place].0.name()))
        };
        of_kind().filter(|_| named.is_none()).or(named).or(numbered).ok_or_else(|| {
            let all: Vec<String> = studies
                .iter()
                .zip(1..)
                .map(|((kind, document), number)| {
                    format!("{number} {} ({})", quoted(&kind.name_of(document)), kind.name())
                })
                .collect();
            Error::input(format!("the session has no study {}; it has {}", quoted(wanted), all.join(", ")))
                .in_source("--study")
        })
    }

    /// The last answer of the study in view.
    pub fn about(&self) -> String {
        let shown = self.view.study.get() - 1;
        let kind = self.studies[shown].read(shown).map_or("", |(kind, _)| kind.name());
        printable(
            &self.studies[shown]
                .result
                .as_ref()
                .map_or(kind.to_owned(), |result| format!("{kind}: {}", result.headline)),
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
        let to = self.session_path(name)?;
        let _lock = self.lock()?;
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

impl Session {
    /// One of its studies, which finds the others by their names.
    pub fn study(&self, place: usize) -> Result<(&'static StudyKind, Document)> {
        let file = |saved: &SavedStudy| saved.file.as_ref().map(|file| file.path.clone());
        let shelved = |(place, saved): (usize, &SavedStudy)| {
            saved.read(place).ok().map(|(kind, document)| Shelved {
                name: kind.name_of(&document),
                text: saved.text.as_str().into(),
                file: file(saved),
                home: Home::of(saved.folder()),
            })
        };
        let (kind, mut document) = self.studies[place].read(place)?;
        document.library = library(
            Home::of(self.studies[place].folder()),
            self.studies.iter().enumerate().filter_map(shelved).collect(),
        );
        Ok((kind, document))
    }
}
