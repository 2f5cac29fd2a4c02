//! Everything that the dashboard and the commands know of a kind of study.

use super::observer::Detail;
use super::report::Chart;
use super::report::Graphic;
use toml_edit::ArrayOfTables;

use super::document::{Document, Inputs, Setting};
use super::example::Example;
use super::observer::Observer;
use super::report::{About, Report};
use super::schema::declaration::Schema;
use super::solution::{Solution, Solve};
use crate::error::Result;
use crate::life::Life;
use crate::text::decode::Limit;
use crate::text::numerals::DecimalMark;

#[derive(Debug)]
pub struct StudyKind {
    pub schema: &'static Schema,
    pub title: &'static str,
    /// The title on a narrow screen.
    pub tab: &'static str,
    /// The paper that it comes from.
    pub source: &'static str,
    /// The first is what a new session starts with.
    pub examples: &'static [Example],
    /// Checks the inputs against one another, quickly.
    pub plan: fn(&Inputs) -> Result<Box<dyn Solve>>,
    /// The settings that put a fitted life into the study. The key is the one selected in the form.
    pub apply_fit: fn(&Inputs, &str, Life) -> Result<Vec<Setting>>,
    pub parts_table: Option<PartsTable>,
}

/// A list of the study that can be read from a table.
#[derive(Debug)]
pub struct PartsTable {
    pub list: &'static str,
    pub limit: Limit,
    pub parse: fn(&str, Option<DecimalMark>) -> Result<PartsList>,
}

pub struct PartsList {
    pub items: ArrayOfTables,
    /// What the reader skipped or assumed.
    pub notes: Vec<String>,
}

pub struct SolvedStudy {
    pub solution: Box<dyn Solution>,
    pub report: Report,
}

impl std::fmt::Debug for SolvedStudy {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.report.fmt(f)
    }
}

impl StudyKind {
    /// The `kind` of its files.
    pub fn name(&self) -> &'static str {
        self.schema.kind
    }

    /// Reads and checks a document, without solving it.
    pub fn validate(&self, document: &Document) -> Result<Inputs> {
        let checked =
            Inputs::read(self.schema, document).and_then(|inputs| (self.plan)(&inputs).map(|_| inputs));
        checked.map_err(|error| document.locate(error))
    }

    /// Gives no answer that breaks a rule of the audit.
    pub fn solve(&self, inputs: &Inputs, observer: &dyn Observer) -> Result<Box<dyn Solution>> {
        self.audited(inputs, observer).map(|(solution, _)| solution)
    }

    fn audited(&self, inputs: &Inputs, observer: &dyn Observer) -> Result<(Box<dyn Solution>, Vec<String>)> {
        let solution = (self.plan)(inputs)?.solve(observer)?;
        let warnings = solution.evidence().map_or(Ok(Vec::new()), |evidence| evidence.audit())?;
        Ok((solution, warnings))
    }

    pub fn solve_and_report(&self, inputs: &Inputs, observer: &dyn Observer) -> Result<SolvedStudy> {
        let (solution, warnings) = self.audited(inputs, observer)?;
        let mut report = solution.report(observer)?;
        report.accuracy = Some(solution.accuracy());
        let history = report.search.as_ref().and_then(|search| search.history.as_deref());
        report.graphics.extend(
            history
                .filter(|_| observer.detail() >= Detail::Charts)
                .map(Chart::convergence)
                .map(Graphic::Chart),
        );
        report.warnings.splice(0..0, warnings.into_iter().chain(inputs.unused_key_warnings()));
        Ok(SolvedStudy { solution, report })
    }

    /// Reads and solves a document. The report lists its inputs.
    pub fn run(&self, document: &Document, observer: &dyn Observer) -> Result<SolvedStudy> {
        let solved = Inputs::read(self.schema, document).and_then(|inputs| {
            let mut solved = self.solve_and_report(&inputs, observer)?;
            solved.report.warnings.splice(0..0, document.notes.iter().cloned());
            solved.report.about = Some(About::new(self.title, self.source, &inputs));
            Ok(solved)
        });
        solved.map_err(|error| document.locate(error))
    }
}
