//! Paths as they are typed in a prompt.

use std::path::{Path, PathBuf};

use crate::error::{Error, Result};
use crate::text::{printable, quoted};

#[derive(Debug, Clone)]
pub struct TypedPath {
    /// Where a relative path starts.
    folder: PathBuf,
    typed: String,
}

impl TypedPath {
    pub fn new(folder: &Path, typed: &str) -> Self {
        Self { folder: folder.to_owned(), typed: typed.to_owned() }
    }

    /// Takes `~/`, and the quotation marks that a dropped file comes with.
    pub fn path(&self) -> PathBuf {
        let typed = self.typed.trim_matches(['"', '\'']);
        match (typed.strip_prefix("~/"), std::env::home_dir()) {
            (Some(rest), Some(home)) => home.join(rest),
            _ => self.folder.join(typed),
        }
    }

    /// Only an ordinary file, as reading a pipe or a device might never end.
    pub fn readable(&self) -> Result<PathBuf> {
        let missing = || Error::input(format!("There is no file {}.", quoted(&self.typed)));
        Some(self.path()).filter(|path| path.is_file()).ok_or_else(missing)
    }

    /// The text, as far as all files that start with it agree.
    pub fn completed(&self) -> String {
        let (folder, start) = self.typed.split_at(self.typed.rfind('/').map_or(0, |slash| slash + 1));
        let name = |entry: std::fs::DirEntry| {
            let name = entry.file_name().into_string().ok()?;
            let is_hidden = name.starts_with('.') && start.is_empty();
            (name.starts_with(start) && !is_hidden)
                .then(|| name + if entry.path().is_dir() { "/" } else { "" })
        };
        let names = std::fs::read_dir(Self::new(&self.folder, folder).path())
            .into_iter()
            .flatten()
            .flatten()
            .filter_map(name);
        let shared = names
            .reduce(|a, b| a.chars().zip(b.chars()).take_while(|(a, b)| a == b).map(|(c, _)| c).collect());
        printable(&format!("{folder}{}", shared.as_deref().unwrap_or(start)))
    }
}
