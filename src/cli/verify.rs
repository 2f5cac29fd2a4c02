//! `sparewise verify`.

use std::process::ExitCode;

use clap::Args;

use super::console;
use super::input::Input;
use crate::error::Result;
use crate::export::{json, text};
use crate::study::analysis::verification::verify;
use crate::study::observer::Detail;

#[derive(Debug, Args)]
pub struct Verify {
    #[command(flatten)]
    input: Input,
    /// The runs to simulate, from 100; by default as many as take a few seconds
    #[arg(long, value_parser = clap::value_parser!(u32).range(100..))]
    samples: Option<u32>,
    /// Print the comparison as JSON
    #[arg(long)]
    json: bool,
}

impl Verify {
    pub fn execute(self) -> Result<ExitCode> {
        let (kind, document) = self.input.load()?;
        console::warn(&document.notes);
        let verification = console::watched(Detail::Figures, |observer| {
            verify(kind, &document, self.samples.map(|samples| samples as usize), observer)
        })?;
        let report = verification.report();
        if self.json {
            console::print_json(json::verification(kind.name(), &verification))
        } else {
            console::print(&text::graphics(&report))
        }?;
        report.warnings.iter().for_each(|note| console::tell("note", note));
        Ok(ExitCode::from(u8::from(verification.disagrees())))
    }
}
