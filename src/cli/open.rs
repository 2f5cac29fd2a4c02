//! `sparewise` and `sparewise open`.

use std::io::{IsTerminal, stdin, stdout};

use clap::Args;

use super::input::Input;
use crate::error::{Error, Result};
use crate::store::Store;
use crate::store::source::Source;
use crate::tui::{self, Overrides};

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
    #[command(flatten)]
    input: Input,
    #[command(flatten)]
    display: Display,
}

impl Open {
    pub fn execute(self) -> Result<()> {
        let mut source = self.input.source()?;
        let (kind, changed) = self.input.study_in(&source)?;
        kind.validate(&changed)?;
        match &mut source {
            Source::Study { document, .. } => **document = changed,
            Source::Session(session) => {
                session.view.study = kind.name().to_owned();
                session.studies.entry(kind.name().to_owned()).or_default().text = changed.text();
                session.unsaved |= self.input.changes_anything();
            }
        }
        dashboard(Some(source), self.display)
    }
}

pub fn dashboard(source: Option<Source>, Display { ascii, no_mouse, theme }: Display) -> Result<()> {
    if !(stdin().is_terminal() && stdout().is_terminal())
        || std::env::var_os("TERM").is_some_and(|term| term == "dumb")
    {
        return Err(Error::input(
            "the dashboard needs a terminal (over SSH, pass -t); without one, use `sparewise run FILE|NAME`",
        ));
    }
    tui::run(Store::of_user()?, source, &Overrides { ascii, no_mouse, theme })
}
