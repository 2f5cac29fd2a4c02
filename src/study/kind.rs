//! Everything that the dashboard and the commands know of a kind of study.

use super::items::{self, PartsList};
use super::outline::Outliner;
use super::uncertainty::{self, FittedLife, Unknowns};
use std::path::{Path, PathBuf};

use super::document::{Document, Inputs, Setting};
use super::example::{Example, Starter};
use super::observer::{Detail, InNotation, Observer};
use super::report::{About, Chart, Graphic, Report, search_tables};
use super::schema::declaration::Schema;
use super::solution::{ApplyFit, Solution, Solve};
use super::{caveats, common, missing};
use crate::error::{Error, Result};

use crate::study::schema::field::Field;
use crate::text::decode::{Dialect, Limit};
use crate::text::printable;
use crate::text::table::TablePreview;
use crate::text::table_file::Likeness;

#[derive(Debug)]
pub struct StudyKind {
    pub schema: &'static Schema,
    pub title: &'static str,
    /// The first example's name on a narrow screen.
    pub tab: &'static str,
    /// The paper that it comes from.
    pub source: &'static str,
    /// The first is what a new session starts with.
    pub examples: &'static [Example],
    /// The first is what `sparewise new` prints for the kind.
    pub starters: &'static [Starter],
    /// Whether the other inputs leave a key without effect, beyond its field's own condition.
    pub is_idle: fn(&Inputs, &str) -> bool,
    /// Checks the inputs against one another, quickly.
    pub plan: fn(&Inputs) -> Result<Box<dyn Solve>>,
    /// The settings that put a fitted life into the study. The key is the one selected in the form.
    pub apply_fit: ApplyFit,
    /// Whether the item at that key is only repaired when it fails, and so stays as old as it was.
    pub is_minimally_repaired: fn(&Inputs, &str) -> bool,
    pub outline: Option<Outliner>,
    pub exchange: Option<Exchange>,
    pub parts_table: Option<PartsTable>,
}

/// A list of the study that can be read from a table.
#[derive(Debug)]
pub struct PartsTable {
    pub list: &'static str,
    pub limit: Limit,
    /// How much a sheet looks like such a table.
    pub likeness: fn(&str) -> Likeness,
    pub parse: fn(&str, &Dialect) -> Result<PartsList>,
    pub preview: fn(&str, &Dialect) -> Result<TablePreview>,
}

/// Another tool's format that the kind reads and writes.
#[derive(Debug)]
pub struct Exchange {
    pub extension: &'static str,
    /// What a file holds if we wrote it.
    pub signature: &'static str,
    /// Takes the files of one model, and the way to load one.
    pub read: fn(&[PathBuf], Load) -> Result<Document>,
    /// Gives the text, and what it does not hold.
    pub write: fn(&Inputs, &dyn Observer) -> Result<Written>,
}

pub type Load<'a> = &'a dyn Fn(&Path) -> Result<String>;

pub struct Written {
    pub text: String,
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

    /// What a study of this kind calls itself.
    pub fn name_of(&self, document: &Document) -> String {
        printable(document.get("name").and_then(toml_edit::Value::as_str).unwrap_or(self.title))
    }

    pub fn has_effect(&self, inputs: &Inputs, field: &Field, key: &str) -> bool {
        inputs.applies(field, key) && !(self.is_idle)(inputs, key)
    }

    /// None unless the path names the kind's exchange format.
    pub fn exchange_for(&self, path: &Path) -> Option<&Exchange> {
        self.exchange.as_ref().filter(|exchange| {
            path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case(exchange.extension))
        })
    }

    fn unknowns<'a>(&self, inputs: &'a Inputs) -> Result<Unknowns<'a>> {
        Unknowns::read(inputs, self.apply_fit, |field, key| self.has_effect(inputs, field, key))
    }

    /// The settings that put a fit into a study with its uncertainty. `part` is the key that is selected.
    pub fn take_fit(&self, inputs: &Inputs, part: &str, fit: &FittedLife) -> Result<Vec<Setting>> {
        fit.life.validate().map_err(|error| {
            Error::input(format!("this fit is past what a study takes; {}", error.brief()))
        })?;
        let own = (self.apply_fit)(inputs, part, fit.life)?;
        Ok([uncertainty::fit_settings(inputs, self.apply_fit, part, fit, &own), own].concat())
    }

    /// Reads and checks a document, without solving it.
    pub fn validate(&self, document: &Document) -> Result<Inputs> {
        let checked = Inputs::read(self.schema, document).and_then(|inputs| {
            self.check(&inputs)
                .map_err(|error| missing::with_others(error, &inputs, self.plan))
                .map(|()| inputs)
        });
        checked.map_err(|error| document.locate(error))
    }

    /// Whether the values go together.
    pub fn check(&self, inputs: &Inputs) -> Result<()> {
        caveats::check_prices(inputs)?;
        (self.plan)(inputs).and_then(|_| self.unknowns(inputs).map(drop))
    }

    /// Gives no answer that breaks a rule of the audit.
    pub fn solve(&self, inputs: &Inputs, observer: &dyn Observer) -> Result<Box<dyn Solution>> {
        self.audited(inputs, &in_notation(inputs, observer)).map(|(solution, _)| solution)
    }

    fn audited(&self, inputs: &Inputs, observer: &dyn Observer) -> Result<(Box<dyn Solution>, Vec<String>)> {
        caveats::check_prices(inputs)?;
        let solution = (self.plan)(inputs)?.solve(observer)?;
        let warnings = solution.evidence().map_or(Ok(Vec::new()), |evidence| evidence.audit())?;
        Ok((solution, warnings))
    }

    pub fn solve_and_report(&self, inputs: &Inputs, observer: &dyn Observer) -> Result<SolvedStudy> {
        let observer = &in_notation(inputs, observer);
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
        report.graphics.extend(history.map(search_tables).into_iter().flatten().map(Graphic::Table));
        let caveats = caveats::of(inputs, |entry| self.has_effect(inputs, entry.field, &entry.key));
        report.warnings.splice(0..0, warnings.into_iter().chain(caveats));
        report.doubts.splice(0..0, uncertainty::inherited_doubts(inputs, self.apply_fit));
        let defaults =
            caveats::defaults(inputs, |field, key| self.has_effect(inputs, field, key), observer.notation);
        let third = report.assumptions.len().min(2);
        report.assumptions.splice(third..third, defaults);
        Ok(SolvedStudy { solution, report: report.shown_in(observer.notation) })
    }

    /// All that a solution's report would warn of.
    pub fn warnings(
        &self,
        inputs: &Inputs,
        solution: &dyn Solution,
        observer: &dyn Observer,
    ) -> Result<Vec<String>> {
        let audit = solution.evidence().map_or(Ok(Vec::new()), |evidence| evidence.audit())?;
        // A part's choices are set aside by its holder, which is no mistake of the user's.
        let is_set_aside = |field: &Field| field.is_listed() && common::only_evaluates(inputs);
        let caveats = caveats::of(inputs, |entry| {
            is_set_aside(entry.field) || self.has_effect(inputs, entry.field, &entry.key)
        });
        let inherited =
            uncertainty::inherited_doubts(inputs, self.apply_fit).into_iter().map(|doubt| doubt.text);
        Ok([
            inherited.collect(),
            audit,
            caveats,
            solution.report(&in_notation(inputs, observer))?.all_warnings(),
        ]
        .concat())
    }

    /// Reads and solves a document. The report lists its inputs.
    pub fn run(&self, document: &Document, observer: &dyn Observer) -> Result<SolvedStudy> {
        let solved = Inputs::read(self.schema, document).and_then(|inputs| {
            let unknowns = self.unknowns(&inputs)?;
            let mut solved = self
                .solve_and_report(&inputs, observer)
                .map_err(|error| missing::with_others(error, &inputs, self.plan))?;
            let nested = solved.solution.nested()?;
            let unknowns = unknowns.and(&nested)?;
            let solve = |inputs: &Inputs, observer: &dyn Observer| (self.plan)(inputs)?.solve(observer);
            uncertainty::add_to(
                &mut solved.report,
                &*solved.solution,
                &unknowns,
                &solve,
                &in_notation(&inputs, observer),
            )?;
            drop(unknowns);
            solved.report.warnings.splice(0..0, document.notes.iter().cloned());
            solved.report.reading.clone_from(&document.reading);
            self.parts_table.iter().for_each(|table| {
                items::put_beside(&mut solved.report, table.list, &inputs, document.table.as_deref())
            });
            solved.report.about = Some(About::new(self.title, self.source, &inputs, solved.report.notation));
            Ok(solved)
        });
        solved.map_err(|error| document.locate(error))
    }
}

fn in_notation<'a>(inputs: &Inputs, observer: &'a dyn Observer) -> InNotation<'a> {
    InNotation { observer, notation: inputs.notation(observer.notation()) }
}
