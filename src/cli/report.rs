//! `sparewise report`, and the output files of other commands.

use std::path::{Path, PathBuf};

use clap::Args;

use super::console;
use super::input::Input;
use crate::error::{Error, Result};
use crate::export::Format;
use crate::store::disk;
use crate::study;
use crate::study::observer::Detail;
use crate::text::decode::source_name;

#[derive(Debug, Args)]
pub struct Report {
    #[command(flatten)]
    input: Input,
    /// The file to write: .html or .md for the whole report, .svg for its charts, .csv for its curves, .xml for a system as an Open-PSA fault tree
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,
    /// What a .csv holds, where the study has several tables: tasks, calendar, parts or curves
    #[arg(long, value_name = "NAME")]
    table: Option<String>,
}

impl Report {
    pub fn execute(self) -> Result<()> {
        let (kind, document) = self.input.load()?;
        if let Some(exchange) = kind.exchange_for(&self.output) {
            check_is_no_input(&self.output, self.input.files())?;
            disk::check_is_ours(&self.output, exchange.signature)?;
            let written = console::watched(Detail::Figures, |observer| {
                (exchange.write)(&kind.validate(&document)?, observer).map_err(|error| document.locate(error))
            })?;
            console::warn(&document.notes);
            console::warn(&written.notes);
            return disk::write(&self.output, &written.text)
                .map(|()| console::tell("wrote", &source_name(&self.output)));
        }
        let output = Output::new(&self.output, self.input.files())?;
        if self.table.is_some() && output.format != Format::Csv {
            return Err(Error::input("this goes with an output that ends in .csv").in_source("--table"));
        }
        let mut report = console::watched(Detail::Charts, |observer| kind.run(&document, observer))?.report;
        self.table
            .iter()
            .try_for_each(|name| report.choose_sheet(name))
            .map_err(|error| error.in_source("--table"))?;
        console::warn(&report.all_warnings());
        output.write(&report)
    }
}

/// A file to write, checked before the work starts.
pub struct Output<'a> {
    path: &'a Path,
    pub format: Format,
}

impl<'a> Output<'a> {
    pub fn new<'b>(path: &'a Path, inputs: impl Iterator<Item = &'b Path>) -> Result<Self> {
        check_is_no_input(path, inputs)?;
        Ok(Self { path, format: Format::of(path)? })
    }

    pub fn write(&self, report: &study::report::Report) -> Result<()> {
        self.write_text(&self.format.render(report))
    }

    pub fn write_text(&self, text: &str) -> Result<()> {
        disk::write(self.path, text).map(|()| console::tell("wrote", &source_name(self.path)))
    }
}

fn check_is_no_input<'a>(path: &Path, mut inputs: impl Iterator<Item = &'a Path>) -> Result<()> {
    if path
        .canonicalize()
        .is_ok_and(|path| inputs.any(|input| input.canonicalize().is_ok_and(|input| input == path)))
    {
        return Err(
            Error::input("this is an input of the command; choose another name").in_source(source_name(path))
        );
    }
    Ok(())
}
