//! Finding the studies that a system names: among the open ones, on disk, or among the examples.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::error::Error;
use crate::kinds::examples;
use crate::study::document::{FILE_LIMIT, Found, Library};
use crate::text::decode;
use crate::text::names::same_name;
use crate::text::quoted;

/// Where a study's paths start.
#[derive(Debug, Clone)]
pub enum Home {
    /// The folder of the file that it came from.
    Own(PathBuf),
    /// The working directory, for a study that has no folder.
    Working(PathBuf),
}

impl Home {
    pub fn of(folder: Option<&Path>) -> Self {
        folder.map_or(Self::Working(PathBuf::new()), |folder| Self::Own(folder.to_owned()))
    }
}

/// An open study, as others find it.
pub struct Shelved {
    pub name: String,
    pub text: Arc<str>,
    pub file: Option<PathBuf>,
    pub home: Home,
}

pub fn library(home: Home, open: Arc<[Shelved]>) -> Library {
    Library::new(move |name| {
        let (Home::Own(folder) | Home::Working(folder)) = &home;
        let path = folder.join(name).canonicalize().ok().filter(|path| path.is_file());
        let found = |text: Arc<str>, source: String, home: Home| Found {
            text,
            source,
            library: library(home, open.clone()),
            note: None,
        };
        let own: Vec<&Shelved> = open
            .iter()
            .filter(|study| same_name(&study.name, name) || (path.is_some() && study.file == path))
            .collect();
        match (&own[..], &path) {
            ([study], _) => Ok(found(study.text.clone(), study.name.clone(), study.home.clone())),
            ([_, _, ..], _) => {
                Err(Error::input(format!("several open studies are called {}; rename one", quoted(name))))
            }
            (_, Some(path)) => {
                let source = decode::source_name(path);
                let is_guessed = matches!(home, Home::Working(_)) && Path::new(name).is_relative();
                let note = is_guessed.then(|| format!("It is {source}, found in the working directory, since this system has no folder of its own."));
                Ok(Found {
                    note,
                    ..found(decode::read(path, FILE_LIMIT)?.into(), source, Home::of(path.parent()))
                })
            }
            _ => examples()
                .find(|(_, example)| example.name.eq_ignore_ascii_case(name))
                .map(|(_, example)| found(example.text.into(), example.name.to_owned(), Home::of(None)))
                .ok_or_else(|| {
                    let place = if let Home::Own(folder) = &home {
                        format!("; files are looked for in {}", decode::source_name(folder))
                    } else {
                        String::new()
                    };
                    Error::input(format!("there is no open study, file or example {}{place}", quoted(name)))
                }),
        }
    })
}
