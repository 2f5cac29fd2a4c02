//! Sessions, settings and themes in the config folder.

pub mod autosave;
pub mod disk;
pub mod session;
pub mod settings;
pub mod source;
#[cfg(test)]
mod tests;
pub mod theme;

use std::path::{Path, PathBuf};
use std::time::SystemTime;

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, utf8_percent_encode};
use serde::de::DeserializeOwned;

use self::disk::{Expect, Fingerprint, Saved};
use self::session::Session;
use crate::study::document::syntax_error;
use crate::text::{is_unsafe, printable, quoted};
use crate::{Error, Result};

/// What a file name may not hold. With dots and slashes gone, no name can leave the folder.
const ESCAPED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'-').remove(b'_').remove(b' ');
const LONGEST_FILE_NAME: usize = 200;

#[derive(Debug, Clone)]
pub struct Store {
    folder: PathBuf,
}

/// A file of the store, as a list shows it.
#[derive(Debug, Clone)]
pub struct Listed {
    pub name: String,
    pub path: PathBuf,
    pub modified: SystemTime,
}

impl Listed {
    /// How long ago it was saved, roughly.
    pub fn age(&self) -> String {
        match self.modified.elapsed().map_or(0, |age| age.as_secs() / 60) {
            0 => "just now".to_owned(),
            minutes @ ..120 => format!("{minutes} min ago"),
            minutes @ ..2880 => format!("{} h ago", minutes / 60),
            minutes => format!("{} days ago", minutes / 1440),
        }
    }
}

impl Store {
    pub fn of_user() -> Result<Self> {
        let folders = directories::ProjectDirs::from("", "", "sparewise");
        folders
            .map(|folders| Self::at(folders.config_dir()))
            .ok_or_else(|| Error::Io("there is no home folder for sessions; set HOME".to_owned()))
    }

    pub fn at(folder: &Path) -> Self {
        Self { folder: folder.to_owned() }
    }

    pub fn subfolder(&self, name: &str) -> PathBuf {
        self.folder.join(name)
    }

    /// The TOML files of a subfolder, newest first.
    fn list(&self, subfolder: &str) -> Vec<Listed> {
        let listed = |entry: std::fs::DirEntry| {
            let (path, file_name) = (entry.path(), entry.file_name());
            let stem = file_name.to_str()?.strip_suffix(".toml").filter(|stem| !stem.starts_with('.'))?;
            let modified = path.metadata().ok().filter(|metadata| metadata.is_file())?.modified().ok()?;
            Some(Listed { name: printable(&percent_decode_str(stem).decode_utf8_lossy()), path, modified })
        };
        let mut files: Vec<Listed> = std::fs::read_dir(self.subfolder(subfolder))
            .into_iter()
            .flatten()
            .flatten()
            .filter_map(listed)
            .collect();
        files.sort_by(|a, b| b.modified.cmp(&a.modified).then(a.name.cmp(&b.name)));
        files
    }

    pub fn sessions(&self) -> Vec<Listed> {
        self.list("sessions")
    }

    /// The file of a session, whether or not it exists.
    pub fn session_path(&self, name: &str) -> Result<PathBuf> {
        let escape = |c: char| {
            if c.is_ascii() {
                utf8_percent_encode(c.encode_utf8(&mut [0; 4]), ESCAPED).to_string()
            } else {
                c.to_string()
            }
        };
        let stem: String = name.trim().chars().map(escape).collect();
        if stem.is_empty() || stem.len() > LONGEST_FILE_NAME || name.contains(is_unsafe) {
            return Err(Error::input(
                "a name must have from 1 to about 60 characters, and no control characters",
            ));
        }
        // A file that was named by hand may be spelt without escapes.
        let known = self.sessions().into_iter().find(|listed| listed.name == name.trim());
        Ok(known.map_or_else(|| self.subfolder("sessions").join(stem + ".toml"), |listed| listed.path))
    }

    /// Writes a file if it is as expected, while no other dashboard can.
    pub fn write(&self, path: &Path, text: &str, expect: Expect) -> Result<Saved> {
        let _lock = disk::lock_briefly(&self.folder)?;
        if let Some(folder) = path.parent().filter(|folder| folder.starts_with(&self.folder)) {
            disk::prepare(folder)?;
        }
        if !expect.holds(path) {
            return Ok(Saved::Conflict);
        }
        disk::write(path, text).map(|()| Saved::As(Fingerprint::of(text)))
    }

    pub fn save_session(&self, name: &str, session: &Session, expect: Expect) -> Result<Saved> {
        let path = self.session_path(name)?;
        if expect == Expect::Anything && path.exists() {
            Session::read(&path)?;
        }
        self.write(&path, &session.text()?, expect)
    }

    /// Copies a session byte for byte, and if `moves` removes the original.
    pub fn copy_session(&self, from: &Path, name: &str, moves: bool) -> Result<()> {
        let (to, _lock) = (self.session_path(name)?, disk::lock_briefly(&self.folder)?);
        if to.exists() {
            return Err(Error::input(format!("there is already a session {}", quoted(name))));
        }
        disk::prepare(&self.subfolder("sessions"))?;
        let done = if moves {
            std::fs::rename(from, &to)
        } else {
            std::fs::read(from).and_then(|bytes| disk::replace(&to, &bytes))
        };
        done.map_err(|cause| disk::failure(&to, &cause))
    }
}

/// Reads a TOML file that has a `format` key, refusing one from a later release before it looks
/// at anything else.
fn parse_versioned<T: DeserializeOwned>(text: &str, newest: u32) -> Result<T> {
    let malformed = |error: toml::de::Error| syntax_error(text, error.span(), error.message());
    let format =
        text.parse::<toml::Table>().map_err(malformed)?.get("format").and_then(toml::Value::as_integer);
    if let Some(format) = format.filter(|&format| format > newest.into()) {
        return Err(Error::input(format!(
            "it was saved by a newer Sparewise (format {format}; this one reads up to {newest}), so upgrade to open it"
        )));
    }
    toml::from_str(text).map_err(|error| match malformed(error) {
        Error::Input(mut input) => {
            input.message = input.message.replace(" is not valid TOML:", ":");
            Error::Input(input)
        }
        other => other,
    })
}
