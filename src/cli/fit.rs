//! `sparewise fit`.

use crate::life::records::{Hint, Role};

use crate::study::observer::Detail;
use std::path::PathBuf;

use clap::{Args, ValueEnum};

use super::console;
use super::input::{Changes, Input, Reading};
use super::report::Output;
use crate::error::{Error, Result};
use crate::export::{json, text};
use crate::life::Status;
use crate::life::records::Hints;
use crate::study::analysis::fitting::{Fitting, Recipient};

#[derive(Debug, Clone, Copy, ValueEnum)]
enum Meaning {
    Failed,
    Suspended,
}

#[derive(Debug, Args)]
pub struct Fit {
    /// A table or a workbook of failure records; - reads standard input
    file: PathBuf,
    /// Print the fits as JSON
    #[arg(long)]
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
    /// Change a key of the study that --into names, as in cost.failure=9000
    #[arg(long, requires = "into", value_name = "KEY=VALUE")]
    set: Vec<String>,
    /// Put the life into the study although there is reason to doubt it; the warning goes with it
    #[arg(long, requires = "into")]
    anyway: bool,
    /// Solve the study that --into names, and print its answer
    #[arg(long, requires = "into")]
    run: bool,
    /// Also write a report: .html, .md, .svg or .csv. For work orders, .csv has the ranking of the assets
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
    #[command(flatten)]
    reading: Reading,
    /// What a 1 in the status column means, where its heading does not show it
    #[arg(long)]
    one_means: Option<Meaning>,
    /// Name a column: time, status, count, last_good, found_failed, entry, installed, removed, tested,
    /// failed, suspended, passed, right_truncation, mode, unit, asset, location, class, date, finished, watched_from,
    /// watched_to, cost (several are summed) or downtime. status=none says that all have failed, and other=none
    /// that the unused columns do not matter
    #[arg(long, value_name = "ROLE=HEADING")]
    column: Vec<String>,
    /// The statuses that mean a failure, with commas between them; all others then mean none
    #[arg(long, value_name = "WORDS")]
    failed: Option<String>,
    /// The order types that are planned replacements, with commas between them
    #[arg(long, value_name = "WORDS")]
    renewed: Option<String>,
    /// The date from which work orders were recorded, if not that of the first
    #[arg(long, value_name = "DATE")]
    since: Option<String>,
    /// Whether an asset's times are its ages, or the gaps since its last repair
    #[arg(long, value_name = "ages|gaps")]
    times: Option<String>,
    /// How an asset's first stretch counts, whose age is not known: left out, as long in service, or as from new
    #[arg(long, value_name = "skip|steady|new")]
    first: Option<String>,
    /// Show the history of this asset alone
    #[arg(long, value_name = "NAME")]
    asset: Option<String>,
    /// What each code of the status column means: failed, suspended, left or interval, as in 2=left,3=interval
    #[arg(long, value_name = "CODE=MEANING,…")]
    means: Option<String>,
    /// The unit of the ages, where no heading gives it: h, d, wk, mo, y, km, mi or cycles
    #[arg(long)]
    unit: Option<String>,
    /// The date on which the units without a removal were still running
    #[arg(long, value_name = "DATE")]
    as_of: Option<String>,
    /// The order of day, month and year, where the dates do not show it
    #[arg(long, value_name = "dmy|mdy|ymd")]
    dates: Option<String>,
    /// Also fit each group of this column, or of up to three, and test whether they differ
    #[arg(long, value_name = "HEADING")]
    by: Vec<String>,
    /// Take the Weibull shape as known
    #[arg(long, value_name = "B")]
    shape: Option<String>,
    /// Add the reliability at this age
    #[arg(long, value_name = "TIME")]
    at: Option<String>,
}

impl Fit {
    pub fn execute(self) -> Result<()> {
        let output = self
            .output
            .as_deref()
            .map(|path| Output::new(path, [self.file.as_path()].into_iter()))
            .transpose()?;
        if self.json && self.into.is_some() && !self.run {
            return Err(Error::input("--into prints a study file; add --run for its answer as JSON")
                .in_source("--json"));
        }
        let hints = self.hints()?;
        let fitting =
            console::watched(Detail::Charts, |observer| Fitting::of_file(&self.file, &hints, observer))?;
        if self.into.is_some() {
            console::tell("note", &fitting.report.reading.join(" "));
        }
        match &self.into {
            Some(name) => self.put_into(&fitting, name.clone()),
            None if self.json => console::print_json(json::report("fit", &fitting.report)),
            None => console::print(&text::graphics(&fitting.report)),
        }?;
        console::warn_beside(&fitting.report, self.json && self.into.is_none());
        output.map_or(Ok(()), |output| output.write(&fitting.report))
    }

    fn hints(&self) -> Result<Hints> {
        let mut hints = self.reading.hints()?;
        if let Some(kind) = &hints.dialect.study {
            return Err(Error::input(format!(
                "it was saved for the list of a {kind} study; give it to `sparewise run`"
            ))
            .in_source("--reading"));
        }
        let one_means = self.one_means.map(|meaning| {
            if matches!(meaning, Meaning::Failed) { Status::Failed } else { Status::Suspended }
        });
        hints.one_means = one_means.or(hints.one_means);
        self.column.iter().try_for_each(|assignment| hints.assign(assignment))?;
        hints.columns.extend(self.by.iter().map(|heading| (Role::Group, Some(heading.clone()))));
        let given = [
            (Hint::Failed, &self.failed),
            (Hint::Means, &self.means),
            (Hint::Renewed, &self.renewed),
            (Hint::Since, &self.since),
            (Hint::Times, &self.times),
            (Hint::Asset, &self.asset),
            (Hint::First, &self.first),
            (Hint::Unit, &self.unit),
            (Hint::AsOf, &self.as_of),
            (Hint::Dates, &self.dates),
            (Hint::Shape, &self.shape),
            (Hint::At, &self.at),
        ];
        given
            .into_iter()
            .try_for_each(|(hint, text)| text.as_ref().map_or(Ok(()), |text| hints.set(hint, text)))?;
        Ok(hints)
    }

    /// Prints the study with the fitted lives in it, or its answer.
    fn put_into(&self, fitting: &Fitting, name: PathBuf) -> Result<()> {
        let changes = Changes { set: self.set.clone(), ..Changes::default() };
        let (kind, document) = Input { name, changes, ..Input::default() }.load()?;
        let mut study = Recipient {
            kind,
            document,
            life: self.life.as_deref(),
            takes_doubts: self.anyway,
            warnings: Vec::new(),
            carried: Vec::new(),
        };
        study.take(fitting, self.part.as_deref())?;
        kind.validate(&study.document)?;
        console::warn(&study.warnings);
        if !self.run {
            console::warn(&study.carried);
            console::warn(&study.document.notes);
            return console::print(&study.document.text());
        }
        let report =
            console::watched(Detail::Figures, |observer| kind.run(&study.document, observer))?.report;
        if self.json {
            console::print_json(json::report(kind.name(), &report))
        } else {
            console::print(&text::brief(&report))
        }?;
        console::warn_beside(&report, self.json);
        Ok(())
    }
}
