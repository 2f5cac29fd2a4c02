//! `sparewise` and `sparewise open`.

use std::io::{IsTerminal, stdin, stdout};
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

use clap::Args;

use super::input::Changes;
use crate::error::{Error, Result};
use crate::store::Store;
use crate::store::source::Source;
use crate::store::tables::TableSource;
use crate::tui::{self, Overrides};
use crate::workspace::history::{Move, Patch};

#[derive(Debug, Args)]
pub struct Display {
    /// Draw without braille or box characters
    #[arg(long)]
    ascii: bool,
    /// Leave the mouse to the terminal
    #[arg(long)]
    no_mouse: bool,
    /// Use this theme for now; `sparewise themes` lists them
    #[arg(long, value_name = "NAME")]
    theme: Option<String>,
}

#[derive(Debug, Args)]
pub struct Open {
    /// Study files, saved sessions or examples, each in a tab of its own; or tables, which are shown first. - reads standard input
    #[arg(value_name = "FILE|NAME", required = true)]
    names: Vec<PathBuf>,
    /// A further Open-PSA file of the same model
    #[arg(long, value_name = "XML")]
    with: Vec<PathBuf>,
    #[command(flatten)]
    changes: Changes,
    #[command(flatten)]
    display: Display,
}

impl Open {
    pub fn execute(self) -> Result<()> {
        let mut sources = Vec::new();
        let mut tables = Vec::new();
        for name in &self.names {
            match self.changes.table(name)? {
                Some(table) if stdout().is_terminal() || table.kind.is_none() => tables.push(table),
                _ => sources.push(self.source(name)?),
            }
        }
        if self.names.iter().any(|name| name == Path::new("-")) && stdout().is_terminal() {
            take_keyboard();
        }
        dashboard(sources, tables, self.display)
    }

    fn source(&self, name: &Path) -> Result<Source> {
        let mut source = self.changes.source_with(name, &self.with)?;
        let (kind, changed) = self.changes.study_in(&source, name)?;
        // A session may hold a study that its user had not finished editing. The dashboard checks a file itself.
        if self.changes.are_any() || (matches!(source, Source::Study { .. }) && !stdout().is_terminal()) {
            kind.validate(&changed)?;
        }
        match &mut source {
            Source::Study { document, .. } => **document = changed,
            Source::Session(session) => {
                let place = session.find(self.changes.study.as_deref())?;
                session.view.study = NonZeroUsize::MIN.saturating_add(place);
                if self.changes.are_any() {
                    let saved = &mut session.studies[place];
                    let text = changed.text();
                    saved.history.record(Move::Edit, Patch::between(&saved.text, &text));
                    (saved.text, session.unsaved) = (text, true);
                }
            }
        }
        Ok(source)
    }
}

/// Standard input has been read to its end, so the keys come from the terminal itself.
fn take_keyboard() {
    #[cfg(unix)]
    if let Ok(terminal) = std::fs::File::options().read(true).write(true).open("/dev/tty") {
        _ = rustix::stdio::dup2_stdin(terminal);
    }
}

pub fn dashboard(
    sources: Vec<Source>,
    tables: Vec<TableSource>,
    Display { ascii, no_mouse, theme }: Display,
) -> Result<()> {
    if !(stdin().is_terminal() && stdout().is_terminal())
        || std::env::var_os("TERM").is_some_and(|term| term == "dumb")
    {
        return Err(Error::input(
            "the dashboard needs a terminal (over SSH, pass -t); without one, use `sparewise run FILE|NAME`",
        ));
    }
    tui::run(Store::of_user()?, sources, tables, &Overrides { ascii, no_mouse, theme })
}
