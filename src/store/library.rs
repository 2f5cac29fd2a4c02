//! Finding the studies that a system names: among the open ones, on disk, or among the examples.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::error::Error;
use crate::kinds::examples;
use crate::study::document::{FILE_LIMIT, Found, Library};
use crate::text::decode;
use crate::text::names::same_name;
use crate::text::quoted;

/// An open study, as others find it.
pub struct Shelved {
    pub name: String,
    pub text: Arc<str>,
    pub file: Option<PathBuf>,
}

/// For a study whose own file is `file`. A path starts at that file's folder.
pub fn library(file: Option<&Path>, open: Arc<[Shelved]>) -> Library {
    let folder = file.and_then(Path::parent).map_or(PathBuf::new(), Path::to_owned);
    Library::new(move |name| {
        let path = folder.join(name).canonicalize().ok().filter(|path| path.is_file());
        let found = |text: Arc<str>, source: String, file: Option<&Path>| Found {
            text,
            source,
            library: library(file, open.clone()),
        };
        let own: Vec<&Shelved> = open
            .iter()
            .filter(|study| same_name(&study.name, name) || (path.is_some() && study.file == path))
            .collect();
        match (&own[..], &path) {
            ([study], _) => Ok(found(study.text.clone(), study.name.clone(), study.file.as_deref())),
            ([_, _, ..], _) => {
                Err(Error::input(format!("several open studies are called {}; rename one", quoted(name))))
            }
            (_, Some(path)) => {
                Ok(found(decode::read(path, FILE_LIMIT)?.into(), decode::source_name(path), Some(path)))
            }
            _ => examples()
                .find(|(_, example)| example.name.eq_ignore_ascii_case(name))
                .map(|(_, example)| found(example.text.into(), example.name.to_owned(), None))
                .ok_or_else(|| {
                    Error::input(format!("there is no open study, file or example {}", quoted(name)))
                }),
        }
    })
}
