//! `sparewise fit`.

use std::path::PathBuf;

use clap::{Args, ValueEnum};

use super::console;
use super::input::{Input, Reading};
use super::report::Output;
use crate::error::{Error, Result};
use crate::export::{json, text};
use crate::life::Status;
use crate::life::records::Hints;
use crate::study::analysis::fitting::Fitting;

#[derive(Debug, Clone, Copy, ValueEnum)]
enum Meaning {
    Failed,
    Suspended,
}

#[derive(Debug, Args)]
pub struct Fit {
    /// A table with a time column, and perhaps status and count; - reads standard input
    file: PathBuf,
    /// Print the fits as JSON
    #[arg(long, conflicts_with = "into")]
    json: bool,
    /// Print this study with the fitted life in it
    #[arg(long, value_name = "FILE|NAME")]
    into: Option<PathBuf>,
    /// The fit that --into takes, if not the best
    #[arg(long, requires = "into", ignore_case = true, value_parser = ["exponential", "weibull", "lognormal"])]
    life: Option<String>,
    /// The part or unit that --into changes, such as subsystem.2.parts.1
    #[arg(long, requires = "into", value_name = "KEY")]
    part: Option<String>,
    /// Also write a report with the probability plot: .html, .md, .svg or .csv
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
    #[command(flatten)]
    reading: Reading,
    /// What a 1 in the status column means, where its heading does not show it
    #[arg(long)]
    one_means: Option<Meaning>,
}

impl Fit {
    pub fn execute(self) -> Result<()> {
        let output = self
            .output
            .as_deref()
            .map(|path| Output::new(path, [self.file.as_path()].into_iter()))
            .transpose()?;
        let one_means = self.one_means.map(|meaning| {
            if matches!(meaning, Meaning::Failed) { Status::Failed } else { Status::Suspended }
        });
        let fitting = Fitting::of_file(&self.file, Hints { dialect: self.reading.into(), one_means })?;
        match &self.into {
            Some(name) => console::print(&self.with_fit(&fitting, name.clone())?),
            None if self.json => console::print_json(&json::report("fit", &fitting.report)),
            None => console::print(&text::graphics(&fitting.report)),
        }?;
        console::warn(&fitting.report.warnings);
        output.map_or(Ok(()), |output| output.write(&fitting.report))
    }

    fn with_fit(&self, fitting: &Fitting, name: PathBuf) -> Result<String> {
        let is_wanted = |fit: &&crate::life::Fit| {
            self.life.as_ref().is_none_or(|life| life.eq_ignore_ascii_case(fit.life.name()))
        };
        let fit = fitting.fits.iter().find(is_wanted).ok_or_else(|| {
            Error::input("these records give no such fit; run `sparewise fit` without --into to see why")
        })?;
        let (kind, mut document) = Input { name, ..Input::default() }.load()?;
        console::warn(&document.notes);
        let (inputs, part) =
            (kind.validate(&document)?, self.part.as_ref().map_or(String::new(), |part| format!("{part}.")));
        if !inputs.entries().iter().any(|entry| entry.key.starts_with(&part)) {
            return Err(Error::input(
                "--part names nothing in the study; write it like subsystem.2.parts.1 or unit.2",
            ));
        }
        document.set_all(kind.schema, &(kind.apply_fit)(&inputs, &part, fit.life)?)?;
        kind.validate(&document).map(|_| document.text())
    }
}
