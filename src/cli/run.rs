//! `sparewise run`.

use super::report::Output;
use crate::error::Error;
use crate::export::Format;
use crate::export::csv;
use clap::Args;
use std::path::Path;
use std::path::PathBuf;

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
    /// Show every figure and the method, not only those that bear on the decision
    #[arg(long)]
    all: bool,
    /// Write the course of annealing or the genetic search to this file
    #[arg(long, value_name = "OUT.csv")]
    trace: Option<PathBuf>,
}

impl Run {
    fn trace_file<'a>(&self, path: &'a Path) -> Result<Output<'a>> {
        if Format::of(path).is_ok_and(|format| format == Format::Csv) {
            return Output::new(path, self.input.files());
        }
        Err(Error::input("a trace is a table, so its name must end in .csv").in_source("--trace"))
    }

    pub fn execute(self) -> Result<()> {
        let trace = self.trace.as_deref().map(|path| self.trace_file(path)).transpose()?;
        let (kind, document) = self.input.load()?;
        let report = console::watched(Detail::Figures, |observer| kind.run(&document, observer))?.report;
        if let Some(output) = trace {
            let history = report.search.as_ref().and_then(|search| search.history.as_deref()).ok_or_else(|| {
Error::input("this search takes no steps to trace; a study that can anneal does with --set search.method=annealing").in_source("--trace")
})?;
            output.write_text(&csv::trace(history))?;
        }
        if self.json {
            console::print_json(json::report(kind.name(), &report))
        } else {
            console::print(&if self.all { text::study(&report) } else { text::brief(&report) })
        }?;
        console::warn_beside(&report, self.json);
        Ok(())
    }
}
