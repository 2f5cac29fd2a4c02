//! `sparewise run`.

use clap::Args;

use super::console;
use super::input::Input;
use crate::Result;
use crate::export::{json, text};
use crate::study::Detail;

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
        let (study, document) = self.input.load()?;
        let report = console::watched(Detail::Figures, |observer| study.run(&document, observer))?;
        if self.json {
            console::print_json(&json::report(study.kind, &report))
        } else {
            console::print(&text::study(&report))
        }?;
        console::warn(&report.warnings);
        Ok(())
    }
}
