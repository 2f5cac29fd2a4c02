//! What a `FILE|NAME` stands for: a file, a saved session or a built-in example, in that order.

use std::path::Path;

use super::Store;
use super::disk::Fingerprint;
use super::session::{self, LinkedFile, Origin, Session};
use crate::models::standby::{self, parts_table};
use crate::models::{examples, study_of};
use crate::study::Study;
use crate::study::document::{Document, FILE_LIMIT};
use crate::text::numerals::DecimalMark;
use crate::text::{decode, nearest, printable, quoted};
use crate::{Error, Result};

/// What a table of parts is solved as, where no study file says otherwise.
const PARTS_ONLY: &str = "kind = \"standby\"\n";

#[derive(Debug, Clone)]
pub enum Source {
    Study { study: &'static Study, document: Box<Document>, file: Option<LinkedFile> },
    Session(Box<Session>),
}

impl Source {
    pub fn find(store: Option<&Store>, name: &Path, decimal: Option<DecimalMark>) -> Result<Self> {
        let (words, sessions) = (name.to_string_lossy(), store.map_or(Vec::new(), Store::sessions));
        if name == Path::new("-") || (name.exists() && !name.is_dir()) {
            return Self::read(name, decimal);
        }
        if let Some(listed) = sessions.iter().find(|listed| listed.name == words) {
            return Self::saved(&listed.path, &listed.name);
        }
        if let Some((_, example)) = examples().find(|(_, example)| example.name.eq_ignore_ascii_case(&words))
        {
            return Self::of_document(example.document()?, None);
        }
        let known = sessions
            .iter()
            .map(|listed| listed.name.as_str())
            .chain(examples().map(|(_, example)| example.name));
        let hint = match nearest(&words, known).filter(|_| !words.contains(['.', '/'])) {
            _ if name.is_dir() => "; that is a folder".to_owned(),
            Some(near) => format!("; did you mean {}?", quoted(near)),
            None => String::new(),
        };
        Err(Error::input(format!("there is no file, session or example \"{}\"{hint}", printable(&words))))
    }

    /// A session of the store, which saving will go back to.
    pub fn saved(path: &Path, name: &str) -> Result<Self> {
        let (mut session, fingerprint) = Session::read(path)?;
        (session.origin, session.unsaved) = (Some(Origin { name: name.to_owned(), fingerprint }), false);
        Ok(Self::Session(Box::new(session)))
    }

    pub fn read(path: &Path, decimal: Option<DecimalMark>) -> Result<Self> {
        let source = decode::source_name(path);
        if path
            .extension()
            .is_some_and(|extension| ["csv", "tsv"].iter().any(|table| extension.eq_ignore_ascii_case(table)))
        {
            let mut document = Document::parse(PARTS_ONLY, &source)?;
            load_parts(&standby::STUDY, &mut document, path, decimal)?;
            return Self::of_document(document, None);
        }
        let text = decode::read(path, FILE_LIMIT)?;
        let document = Document::parse(&text, &source)?;
        if document.get("kind").and_then(toml_edit::Value::as_str) == Some(session::KIND) {
            return Session::parse(&text, &source).map(|session| Self::Session(Box::new(session)));
        }
        let path = path.canonicalize().ok().filter(|path| path.is_file() && path.to_str().is_some());
        Self::of_document(document, path.map(|path| LinkedFile { path, fingerprint: Fingerprint::of(&text) }))
    }

    pub fn of_document(document: Document, file: Option<LinkedFile>) -> Result<Self> {
        Ok(Self::Study { study: study_of(&document)?, document: Box::new(document), file })
    }
}

/// Replaces a standby study's subsystems by those in a table of parts.
pub fn load_parts(
    study: &Study,
    document: &mut Document,
    path: &Path,
    decimal: Option<DecimalMark>,
) -> Result<()> {
    if study.kind != standby::STUDY.kind {
        return Err(Error::input(format!(
            "a table of parts goes with a standby study, not a {} one",
            study.kind
        )));
    }
    let subsystems = parts_table::parse(&decode::read(path, parts_table::FILE_LIMIT)?, decimal);
    document
        .replace_list("subsystem", subsystems.map_err(|error| error.in_source(decode::source_name(path)))?);
    Ok(())
}
