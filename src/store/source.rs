//! What a `FILE|NAME` stands for: a file, a saved session or a built-in example, in that order.

use std::path::Path;
use std::path::PathBuf;

use super::folder::Store;
use super::library::{Home, library};
use super::session::{self, Origin, Session};
use crate::error::{Error, Result};
use crate::kinds::{KINDS, examples, kind_of, starters};
use crate::study::document::{Document, FILE_LIMIT};
use crate::study::items::PartsList;
use crate::study::kind::StudyKind;
use crate::text::decode::{self, Dialect};
use crate::text::table_file::{Likeness, TableFile};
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
        if KINDS.iter().any(|kind| kind.exchange_for(path).is_some()) {
            return Self::exchanged(&[path.to_owned()], &dialect);
        }
        let source = decode::source_name(path);
        if path.extension().is_some_and(|extension| {
            ["csv", "tsv", "xlsx", "xlsm", "xls", "ods"]
                .iter()
                .any(|table| extension.eq_ignore_ascii_case(table))
        }) {
            let kind = kind_of_table(path, &dialect)?;
            let mut document = Document::parse(&format!("kind = \"{}\"\n", kind.name()), &source)?
                .converted_from(Default::default());
            Parts::read(kind, path, dialect)?.put_into(&mut document);
            return Self::of_document(document, None);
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

    /// Another tool's files, as one study. It keeps no link to them, so that no save can replace them.
    pub fn exchanged(paths: &[PathBuf], dialect: &Dialect) -> Result<Self> {
        let exchange = KINDS.iter().find_map(|kind| {
            paths.iter().map(|path| kind.exchange_for(path)).collect::<Option<Vec<_>>>()?.pop()
        });
        let exchange = exchange
            .ok_or_else(|| Error::input("only Open-PSA .xml files can be read together as one model"))?;
        let load = |path: &Path| {
            if path.exists() && !path.is_file() {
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

/// What a table is solved as, where no study file says: the first kind that it is most like.
fn kind_of_table(path: &Path, dialect: &Dialect) -> Result<&'static StudyKind> {
    let tables = || KINDS.iter().filter_map(|&kind| Some((kind, kind.parts_table.as_ref()?)));
    let most =
        |text: &str| tables().map(|(_, table)| (table.likeness)(text)).max().unwrap_or(Likeness::NoTable);
    let limit = tables().map(|(_, table)| table.limit).max_by_key(|limit| limit.0).unwrap_or(FILE_LIMIT);
    let text = TableFile::read(path, limit, dialect, most)?.text;
    let states = |kind: &StudyKind, list: &str| {
        let is_own = |key: &str| kind.schema.field(&format!("{list}.any.{}", key.trim())).is_some();
        dialect.columns.iter().filter(|stated| stated.split('=').next().is_some_and(is_own)).count()
    };
    let best = tables().rev().max_by_key(|(kind, table)| (states(kind, table.list), (table.likeness)(&text)));
    best.map(|(kind, _)| kind).ok_or_else(|| Error::input("no study takes a table"))
}
