//! The arguments that say which study a command works on.

use std::path::{Path, PathBuf};

use clap::{Args, ValueEnum};
use encoding_rs::Encoding;

use crate::error::{Error, Result};
use crate::kinds::kind_named;
use crate::life::records::{Hint, Hints, Recipe};
use crate::store::Store;
use crate::store::source::{Parts, Source};
use crate::store::tables::{FileSort, TableSource, read_reading, sort_of};
use crate::study::document::Document;
use crate::study::kind::StudyKind;
use crate::text::decode::{Dialect, column_unit, source_name};
use crate::text::encoding;
use crate::text::numerals::DecimalMark;

#[derive(Debug, Clone, Copy, ValueEnum)]
pub enum Decimal {
    Point,
    Comma,
}

impl From<Decimal> for DecimalMark {
    fn from(decimal: Decimal) -> Self {
        match decimal {
            Decimal::Point => Self::Point,
            Decimal::Comma => Self::Comma,
        }
    }
}

#[derive(Debug, Default, Args)]
pub struct Input {
    /// A study file, a table of parts, a saved session or an example; - reads standard input
    #[arg(value_name = "FILE|NAME")]
    pub name: PathBuf,
    /// Further Open-PSA files of the same model
    #[arg(value_name = "XML")]
    pub more: Vec<PathBuf>,
    #[command(flatten)]
    pub changes: Changes,
}

/// What is done to a study as it is read.
#[derive(Debug, Default, Args)]
pub struct Changes {
    /// Change a key, as in cost.failure=200; an empty value removes it
    #[arg(long, value_name = "KEY=VALUE")]
    pub set: Vec<String>,
    /// Which study of a session to take, if not the one that was in view: its name, number or kind. For a table, the kind of study
    #[arg(long, value_name = "STUDY")]
    pub study: Option<String>,
    /// Take the study's tasks, parts, components or subsystems from a spreadsheet
    #[arg(long, visible_aliases = ["tasks", "components"], value_name = "TABLE")]
    pub parts: Option<PathBuf>,
    /// Name a column of such a table, as in price=Einzelpreis; other=none confirms that the unknown ones do not matter
    #[arg(long, value_name = "KEY=HEADING")]
    pub column: Vec<String>,
    /// The unit of such a table's times, where their heading gives none: h, d, wk, mo or y
    #[arg(long)]
    pub unit: Option<String>,
    #[command(flatten)]
    pub reading: Reading,
}

/// What settles a file that could be read in two ways.
#[derive(Debug, Clone, Default, Args)]
pub struct Reading {
    /// The decimal mark of a table, where its numbers do not show it
    #[arg(long)]
    decimal: Option<Decimal>,
    /// The file's encoding, where it is guessed wrongly: utf-8, windows-1250, shift-jis, gbk, cp949 and so on
    #[arg(long, value_name = "NAME", value_parser = encoding::named)]
    encoding: Option<&'static Encoding>,
    /// The sheet of a workbook, where several hold such a table
    #[arg(long, value_name = "NAME")]
    sheet: Option<String>,
    /// Leave out a table's rows that cannot be read, and say how many
    #[arg(long)]
    skip_bad: bool,
    /// The unit of a table's column, whatever its heading says, as in "Lead time=wk" or Cost=kEUR
    #[arg(long, value_name = "HEADING=UNIT", value_parser = column_unit)]
    column_unit: Vec<(String, String)>,
    /// Read a table as this file says; S writes one in the dashboard's view of a table
    #[arg(long = "reading", value_name = "FILE")]
    recipe: Option<PathBuf>,
}

impl Reading {
    pub fn recipe(&self) -> Result<Option<Recipe>> {
        self.recipe.as_deref().map(read_reading).transpose()
    }

    /// Those of the file, if there is one, with the flags above them.
    pub fn hints(&self) -> Result<Hints> {
        let recipe = self.recipe()?;
        let mut hints = recipe.as_ref().map_or(Ok(Hints::default()), Recipe::hints)?;
        let saved = hints.dialect;
        hints.dialect = Dialect {
            encoding: self.encoding,
            decimal: self.decimal.map(Into::into).or(saved.decimal),
            sheet: self.sheet.clone().or(saved.sheet),
            skip_bad: self.skip_bad,
            units: [saved.units, self.column_unit.clone()].concat(),
            study: recipe.and_then(|recipe| recipe.study),
            ..saved
        };
        Ok(hints)
    }
}

impl Changes {
    fn dialect(&self) -> Result<Dialect> {
        let saved = self.reading.hints()?.dialect;
        let study = saved.study.clone().or(self.study.clone().filter(|name| kind_named(name).is_ok()));
        Ok(Dialect {
            columns: [self.column.clone(), saved.columns.clone()].concat(),
            time_unit: self.unit.clone().or(saved.time_unit.clone()),
            study,
            ..saved
        })
    }

    /// A table as the dashboard first shows it.
    pub fn table(&self, path: &Path) -> Result<Option<TableSource>> {
        let dialect = self.dialect()?;
        let is_file = path == Path::new("-") || (path.exists() && !path.is_dir());
        if !is_file || sort_of(path, &dialect) != FileSort::Table {
            return Ok(None);
        }
        let mut source = TableSource { settings: self.set.clone(), ..TableSource::guessed(path, dialect) };
        if source.kind.is_none() || self.reading.recipe()?.is_some_and(|recipe| recipe.study.is_none()) {
            source.kind = None;
            source.hints = self.reading.hints()?;
            self.column.iter().try_for_each(|assignment| source.hints.assign(assignment))?;
            self.unit.iter().try_for_each(|unit| source.hints.set(Hint::Unit, unit))?;
            if !self.set.is_empty() {
                return Err(Error::input(
                    "this table holds failure records, which are no study to set a key of",
                )
                .in_source("--set"));
            }
        }
        Ok(Some(source))
    }

    pub fn source(&self, name: &Path) -> Result<Source> {
        Source::find(Store::of_user().ok().as_ref(), name, self.dialect()?)
    }

    /// With `more`, the files are one model.
    pub fn source_with(&self, name: &Path, more: &[PathBuf]) -> Result<Source> {
        if more.is_empty() {
            self.source(name)
        } else {
            Source::exchanged(&[&[name.to_owned()], more].concat(), &self.reading.hints()?.dialect)
        }
    }

    pub fn are_any(&self) -> bool {
        !self.set.is_empty() || self.parts.is_some()
    }

    /// The chosen study of a source, with the changes asked for.
    pub fn study_in(&self, source: &Source, name: &Path) -> Result<(&'static StudyKind, Document)> {
        let (kind, document) = match source {
            Source::Study { kind, .. }
                if self
                    .study
                    .as_deref()
                    .map(kind_named)
                    .transpose()?
                    .is_some_and(|wanted| wanted.name() != kind.name()) =>
            {
                return Err(Error::input(format!(
                    "this is a {} study; --study chooses within a session",
                    kind.name()
                ))
                .in_source(source_name(name)));
            }
            Source::Study { kind, document, .. } => (*kind, document.as_ref().clone()),
            Source::Session(session) => {
                session.find(self.study.as_deref()).and_then(|place| session.study(place))?
            }
        };
        Ok((kind, self.applied(kind, document)?))
    }

    pub fn applied(&self, kind: &StudyKind, mut document: Document) -> Result<Document> {
        if let Some(parts) = &self.parts {
            Parts::read(kind, parts, self.dialect()?)?.put_into(&mut document);
        }
        if document.table.is_none() && (!self.column.is_empty() || self.unit.is_some()) {
            return Err(Error::input("--column and --unit go with a table of tasks, parts or components"));
        }
        if document.reading.is_empty()
            && (self.reading.recipe.is_some() || !self.reading.column_unit.is_empty())
        {
            return Err(Error::input("--reading and --column-unit go with a table"));
        }
        if self.reading.recipe()?.is_some_and(|recipe| recipe.study.as_deref() != Some(kind.name())) {
            return Err(Error::input(format!("it was not saved for the list of a {} study", kind.name()))
                .in_source("--reading"));
        }
        self.set.iter().try_for_each(|assignment| {
            document.assign(kind.schema, assignment).map_err(|error| error.in_source("--set"))
        })?;
        Ok(document)
    }
}

impl Input {
    pub fn load(&self) -> Result<(&'static StudyKind, Document)> {
        self.changes.study_in(&self.changes.source_with(&self.name, &self.more)?, &self.name)
    }

    pub fn files(&self) -> impl Iterator<Item = &Path> {
        [self.name.as_path()]
            .into_iter()
            .chain(self.more.iter().map(PathBuf::as_path))
            .chain(self.changes.parts.as_deref())
    }
}
