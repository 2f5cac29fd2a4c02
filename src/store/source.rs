//! What a `FILE|NAME` stands for: a file, a saved session or a built-in example, in that order.

use std::path::Path;
use std::path::PathBuf;

use super::folder::Store;
use super::library::{Home, library};
use super::session::{self, Origin, Session};
use super::tables::{self, FileSort, TableSource};
use crate::error::{Error, Result};
use crate::kinds::{KINDS, examples, kind_of, starters};
use crate::study::document::{Document, FILE_LIMIT};
use crate::study::items::PartsList;
use crate::study::kind::StudyKind;
use crate::text::decode::{self, Dialect};
use crate::text::figures::listed;
use crate::text::is_among;
use crate::text::table::ColumnUse;
use crate::text::table_file::TableFile;
use crate::text::{nearest, printable, quoted};
use crate::workspace::link::{Fingerprint, LinkedFile};

#[derive(Debug, Clone)]
pub enum Source {
    Study { kind: &'static StudyKind, document: Box<Document>, file: Option<LinkedFile> },
    Session(Box<Session>),
}

impl Source {
    pub fn find(store: Option<&Store>, name: &Path, dialect: Dialect) -> Result<Self> {
        let words = name.to_string_lossy();
        let sessions = store.map_or(Vec::new(), Store::sessions);
        if name == Path::new("-") || (name.exists() && !name.is_dir()) {
            return Self::read(name, dialect);
        }
        if let Some(listed) = sessions.iter().find(|listed| listed.name == words) {
            return Self::saved(&listed.path, &listed.name);
        }
        if let Some((_, example)) = examples().find(|(_, example)| example.name.eq_ignore_ascii_case(&words))
        {
            return Self::of_document(example.document()?, None);
        }
        if let Some((_, starter)) = starters().find(|(_, starter)| starter.name.eq_ignore_ascii_case(&words))
        {
            return Self::of_document(Document::parse(starter.text, starter.name)?, None);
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

    pub fn read(path: &Path, dialect: Dialect) -> Result<Self> {
        let source = decode::source_name(path);
        match tables::sort_of(path, &dialect) {
            FileSort::Table => {
                let kind = tables::kind_of_table(path, &dialect)?
                    .ok_or_else(|| no_list(path, &dialect).in_source(&source))?;
                return Self::of_table(kind, path, dialect, &[]);
            }
            FileSort::Study if KINDS.iter().all(|kind| kind.exchange_for(path).is_none()) => {}
            _ => return Self::exchanged(&[path.to_owned()], &dialect),
        }
        let decoded = decode::read_as(path, FILE_LIMIT, dialect.encoding)?;
        let text = &decoded.text;
        let mut document = Document::parse(&decoded.text, &source)?;
        document.notes.extend(decoded.note());
        if document.get("kind").and_then(toml_edit::Value::as_str) == Some(session::KIND) {
            return Session::parse(text, &source).map(|session| Self::Session(Box::new(session)));
        }
        let path = path.canonicalize().ok().filter(|path| path.is_file() && path.to_str().is_some());
        Self::of_document(document, path.map(|path| LinkedFile { path, fingerprint: Fingerprint::of(text) }))
    }

    /// A study that has only a table's list, and some keys that are set as `KEY=VALUE`.
    pub fn of_table(
        kind: &'static StudyKind,
        path: &Path,
        dialect: Dialect,
        settings: &[String],
    ) -> Result<Self> {
        let head = format!("kind = \"{}\"\n", kind.name());
        let mut document =
            Document::parse(&head, &decode::source_name(path))?.converted_from(Default::default());
        Parts::read(kind, path, dialect)?.put_into(&mut document);
        settings.iter().try_for_each(|setting| {
            document.assign(kind.schema, setting).map_err(|error| error.in_source("--set"))
        })?;
        Self::of_document(document, None)
    }

    /// Another tool's files, as one study. It keeps no link to them, so that no save can replace them.
    pub fn exchanged(paths: &[PathBuf], dialect: &Dialect) -> Result<Self> {
        let is_model = |kind: &StudyKind, path: &Path| {
            kind.exchange_for(path).is_some() || tables::sort_of(path, dialect) == FileSort::Markup
        };
        let exchange = KINDS.iter().find_map(|kind| {
            kind.exchange.as_ref().filter(|_| paths.iter().all(|path| is_model(kind, path)))
        });
        let exchange =
            exchange.ok_or_else(|| Error::input("only Open-PSA files can be read together as one model"))?;
        let load = |path: &Path| {
            if path.exists() && !path.is_file() && !paths.iter().any(|named| named == path) {
                return Err(Error::input("this is no plain file").in_source(decode::source_name(path)));
            }
            decode::read_as(path, FILE_LIMIT, dialect.encoding).map(|decoded| decoded.text)
        };
        Self::of_document((exchange.read)(paths, &load)?, None)
    }

    pub fn of_document(mut document: Document, file: Option<LinkedFile>) -> Result<Self> {
        document.library = library(Home::of(file.as_ref().and_then(|file| file.path.parent())), [].into());
        Ok(Self::Study { kind: kind_of(&document)?, document: Box::new(document), file })
    }
}

/// The list that a table of parts makes for a kind of study.
pub struct Parts {
    list: &'static str,
    read: PartsList,
}

impl Parts {
    pub fn read(kind: &StudyKind, path: &Path, dialect: Dialect) -> Result<Self> {
        let Some(table) = &kind.parts_table else {
            let names: Vec<&str> =
                KINDS.iter().filter(|kind| kind.parts_table.is_some()).map(|kind| kind.name()).collect();
            return Err(Error::input(format!(
                "a {} study takes no table; these do: {}",
                kind.name(),
                names.join(", ")
            )));
        };
        let TableFile { text, source, sheet, notes } =
            TableFile::read(path, table.limit, &dialect, table.likeness)?;
        let mut read = (table.parse)(&text, &dialect).map_err(|error| error.in_source(source))?;
        read.notes.splice(0..0, notes);
        read.reading.extend(sheet.map(|sheet| format!("The sheet is {}.", quoted(&sheet))));
        Ok(Self { list: table.list, read })
    }

    /// Takes the place of the list that the study has.
    pub fn put_into(self, document: &mut Document) {
        document.replace_list(self.list, self.read.items);
        self.read.linked.into_iter().for_each(|(list, items)| document.extend_list(list, items));
        if let Some(fallback) = self.read.fallback.filter(|fallback| !document.has(fallback.list)) {
            document.extend_list(fallback.list, fallback.items);
            document.notes.push(fallback.note.to_owned());
        }
        document.table = self.read.source.map(Into::into);
        document.notes.extend(self.read.notes);
        document.reading = self.read.reading;
    }
}

/// Why a table is no list of any study, and what to do with it.
fn no_list(path: &Path, dialect: &Dialect) -> Error {
    let preview = TableSource::guessed(path, dialect.clone()).preview().unwrap_or_default().table;
    let headings: Vec<String> = preview.headings.iter().map(|heading| quoted(heading)).collect();
    let is_dated = |own: &ColumnUse| {
        own.role.as_deref().is_some_and(|role| is_among("time,date,installed,found_failed", role))
    };
    let named = if headings.is_empty() { "of this file".to_owned() } else { listed(&headings, 30) };
    let no_list = format!(
        "no list of tasks, parts, components or subsystems is known by the headings {named}. Name its columns with --column KEY=HEADING, or see it with `sparewise open`"
    );
    Error::input(match preview.uses.iter().any(is_dated) {
        true => format!(
            "this looks like failure records or work orders; `sparewise fit` reads those. If it is not: {no_list}"
        ),
        false => no_list,
    })
}
