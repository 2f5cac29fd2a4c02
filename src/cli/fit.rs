//! `sparewise fit`.

use crate::life::records::{Hint, Role};
use crate::study::document::Setting;
use crate::study::observer::Detail;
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
    /// A table or a workbook of failure records; - reads standard input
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
    /// Name a column: time, status, count, last_good, found_failed, entry, installed, removed, tested,
    /// failed, suspended, passed, mode or unit. status=none says that all have failed
    #[arg(long, value_name = "ROLE=HEADING")]
    column: Vec<String>,
    /// The statuses that mean a failure, with commas between them; all others then mean none
    #[arg(long, value_name = "WORDS")]
    failed: Option<String>,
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
    /// Also fit each group of this column, and test whether they differ
    #[arg(long, value_name = "HEADING")]
    by: Option<String>,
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
        let hints = self.hints()?;
        let fitting =
            console::watched(Detail::Charts, |observer| Fitting::of_file(&self.file, &hints, observer))?;
        if self.into.is_some() {
            console::tell("note", &fitting.report.reading.join(" "));
        }
        match &self.into {
            Some(name) => console::print(&self.with_fit(&fitting, name.clone())?),
            None if self.json => console::print_json(&json::report("fit", &fitting.report)),
            None => console::print(&text::graphics(&fitting.report)),
        }?;
        console::warn(&fitting.report.warnings);
        output.map_or(Ok(()), |output| output.write(&fitting.report))
    }

    fn hints(&self) -> Result<Hints> {
        let mut hints = Hints::default();
        hints.dialect = self.reading.clone().into();
        hints.one_means = self.one_means.map(|meaning| {
            if matches!(meaning, Meaning::Failed) { Status::Failed } else { Status::Suspended }
        });
        self.column.iter().try_for_each(|assignment| hints.assign(assignment))?;
        hints.columns.extend(self.by.clone().map(|heading| (Role::Group, Some(heading))));
        let given = [
            (Hint::Failed, &self.failed),
            (Hint::Means, &self.means),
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

    /// The study with the best fit that it takes.
    fn with_fit(&self, fitting: &Fitting, name: PathBuf) -> Result<String> {
        let (kind, mut document) = Input { name, ..Input::default() }.load()?;
        console::warn(&document.notes);
        let inputs = kind.validate(&document)?;
        let part = self.part.as_ref().map_or(String::new(), |part| format!("{part}."));
        if !inputs.entries().iter().any(|entry| entry.key.starts_with(&part)) {
            return Err(Error::input(
                "--part names nothing in the study; write it like subsystem.2.parts.1, unit.2 or component.pump",
            ));
        }
        let wanted = fitting
            .fits
            .iter()
            .filter(|fit| self.life.as_ref().is_none_or(|life| life.eq_ignore_ascii_case(fit.life.name())));
        let mut refusal = None;
        for fit in wanted {
            match kind.take_fit(&inputs, &part, fit) {
                Ok(settings) => {
                    refusal.iter().for_each(|cause: &Error| {
                        console::tell(
                            "warning",
                            &format!(
                                "The {} fit went in, not the best one: {}.",
                                fit.life.name(),
                                cause.brief()
                            ),
                        )
                    });
                    console::warn(inputs.removed_by(&settings).as_slice());
                    document.set_all(
                        kind.schema,
                        &[settings, Setting::unit_of(fitting.report.notation)].concat(),
                    )?;
                    return kind.validate(&document).map(|_| document.text());
                }
                Err(cause) => _ = refusal.get_or_insert(cause),
            }
        }
        Err(refusal.unwrap_or(Error::input(
            "these records give no such fit; run `sparewise fit` without --into to see why",
        )))
    }
}
