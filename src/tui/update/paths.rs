//! Paths as they are typed in a prompt.

use std::path::PathBuf;

use crate::text::{printable, quoted};
use crate::tui::state::App;
use crate::tui::state::line::Line;
use crate::{Error, Result};

impl App {
    /// Takes `~/`, and the quotation marks that a dropped file comes with.
    pub(super) fn path(&self, typed: &str) -> PathBuf {
        let typed = typed.trim_matches(['"', '\'']);
        match (typed.strip_prefix("~/"), std::env::home_dir()) {
            (Some(rest), Some(home)) => home.join(rest),
            _ => self.folder.join(typed),
        }
    }

    /// Only an ordinary file, as reading a pipe or a device might never end.
    pub(super) fn readable(&self, typed: &str) -> Result<PathBuf> {
        let path = self.path(typed);
        if path.is_file() {
            Ok(path)
        } else {
            Err(Error::input(format!("There is no file {}.", quoted(typed))))
        }
    }

    /// The path, as far as all files that start with it agree.
    pub(super) fn completed(&self, typed: &str) -> Line {
        let (folder, start) = typed.split_at(typed.rfind('/').map_or(0, |slash| slash + 1));
        let name = |entry: std::fs::DirEntry| {
            let name = entry.file_name().into_string().ok()?;
            let is_hidden = name.starts_with('.') && start.is_empty();
            (name.starts_with(start) && !is_hidden)
                .then(|| name + if entry.path().is_dir() { "/" } else { "" })
        };
        let names = std::fs::read_dir(self.path(folder)).into_iter().flatten().flatten().filter_map(name);
        let shared = names
            .reduce(|a, b| a.chars().zip(b.chars()).take_while(|(a, b)| a == b).map(|(c, _)| c).collect());
        Line::new(&printable(&format!("{folder}{}", shared.as_deref().unwrap_or(start))))
    }
}
