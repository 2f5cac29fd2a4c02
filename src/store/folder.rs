//! The config folder: where its files are, and writing them.

use std::path::{Path, PathBuf};
use std::time::SystemTime;

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, utf8_percent_encode};

use super::disk::{self, Expect, Saved};
use crate::error::{Error, Result};
use crate::text::{is_unsafe, printable};
use crate::workspace::link::Fingerprint;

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
        // Without a home folder, `directories` does not look at this variable.
        let stated =
            || std::env::var_os("XDG_CONFIG_HOME").map(PathBuf::from).filter(|folder| folder.is_absolute());
        folders
            .map(|folders| Self::at(folders.config_dir()))
            .or_else(|| Some(Self::at(&stated()?.join("sparewise"))))
            .ok_or_else(|| {
                Error::Io("there is no home folder for sessions; set HOME or XDG_CONFIG_HOME".to_owned())
            })
    }

    pub fn at(folder: &Path) -> Self {
        Self { folder: folder.to_owned() }
    }

    /// Keeps other dashboards from writing, until it is dropped.
    pub fn lock(&self) -> Result<disk::Lock> {
        disk::lock_briefly(&self.folder)
    }

    /// Whether this is the file of the session with this name.
    pub fn is_session(&self, name: &str, path: &Path) -> bool {
        self.session_path(name).is_ok_and(|own| own == path)
    }

    pub fn subfolder(&self, name: &str) -> PathBuf {
        self.folder.join(name)
    }

    /// The TOML files of a subfolder, newest first.
    pub fn list(&self, subfolder: &str) -> Vec<Listed> {
        let listed = |entry: std::fs::DirEntry| {
            let path = entry.path();
            let file_name = entry.file_name();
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

    /// Also gives the copy that was made of the old file, if one was needed.
    pub fn save_study(&self, path: &Path, text: &str, expect: Expect) -> Result<(Saved, Option<PathBuf>)> {
        let backup = if expect.holds(path) { disk::back_up_if_guessed(path)? } else { None };
        Ok((self.write(path, text, expect)?, backup))
    }

    /// Writes a file if it is as expected, while no other dashboard can.
    pub fn write(&self, path: &Path, text: &str, expect: Expect) -> Result<Saved> {
        let _lock = self.lock()?;
        if let Some(folder) = path.parent().filter(|folder| folder.starts_with(&self.folder)) {
            disk::prepare(folder)?;
        }
        if !expect.holds(path) {
            return Ok(Saved::Conflict);
        }
        disk::write(path, text).map(|()| Saved::As(Fingerprint::of(text)))
    }
}
