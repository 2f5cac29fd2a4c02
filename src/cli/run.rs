//! `sparewise run`.

use clap::Args;

use super::console;
use super::input::Input;
use crate::error::Result;
use crate::export::{json, text};
use crate::study::observer::Detail;

#[derive(Debug, Args)]
pub struct Run {
    #[command(flatten)]
    input: Input,
    /// Print the result as JSON
    #[arg(long)]
    json: bool,
}

impl Run {
    pub fn execute(self) -> Result<()> {
        let (kind, document) = self.input.load()?;
        let report = console::watched(Detail::Figures, |observer| kind.run(&document, observer))?.report;
        if self.json {
            console::print_json(&json::report(kind.name(), &report))
        } else {
            console::print(&text::study(&report))
        }?;
        console::warn(&report.warnings);
        Ok(())
    }
}
