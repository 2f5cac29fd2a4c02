//! Telling a table from a study file, and what it is a table of.

use std::path::{Path, PathBuf};

use serde::Serialize;

use super::versioned::format_of;
use crate::error::{Error, Result};
use crate::kinds::{KINDS, kind_named};
use crate::life::records::{self, Hints, Preview, Recipe};
use crate::study::document::{FILE_LIMIT, error_at};
use crate::study::kind::StudyKind;
use crate::text::decode::{self, Dialect};
use crate::text::table_file::{Likeness, TableFile};
use crate::text::workbook::is_workbook;

/// The `kind` and the newest format of a file that says how to read a table.
const READING: &str = "reading";
const READING_FORMAT: u32 = 1;

/// A table, with all that has been said of how to read it.
#[derive(Debug, Clone, Default)]
pub struct TableSource {
    pub path: PathBuf,
    /// The kind of study that it is a list for. None for failure records.
    pub kind: Option<&'static StudyKind>,
    pub hints: Hints,
    /// Each as `KEY=VALUE`, for the study.
    pub settings: Vec<String>,
}

/// What a file holds, by its content.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum FileSort {
    Study,
    Table,
    /// Another tool's model.
    Markup,
}

pub fn sort_of(path: &Path, dialect: &Dialect) -> FileSort {
    let has_extension = |known: &[&str]| {
        path.extension().is_some_and(|own| known.iter().any(|known| own.eq_ignore_ascii_case(known)))
    };
    if has_extension(&["csv", "tsv", "xlsx", "xlsm", "xls", "ods"]) {
        return FileSort::Table;
    }
    let bytes = if has_extension(&["toml"]) {
        Vec::new()
    } else {
        decode::read_bytes(path, decode::LARGEST).unwrap_or_default()
    };
    if is_workbook(&bytes) {
        return FileSort::Table;
    }
    let text = decode::decode(&bytes, dialect.encoding).map_or(String::new(), |decoded| decoded.text);
    let mut lines = text.lines().map(str::trim).filter(|line| !line.is_empty() && !line.starts_with('#'));
    let is_of_study = |line: &str| {
        line.starts_with('[')
            || line
                .split_once('=')
                .is_some_and(|(key, _)| key.trim() != "sep" && !key.contains([',', ';', '\t', '(']))
    };
    match lines.clone().next() {
        Some(first) if first.starts_with('<') => FileSort::Markup,
        Some(_) if lines.clone().count() > 1 && !lines.by_ref().take(20).any(is_of_study) => FileSort::Table,
        _ => FileSort::Study,
    }
}

/// The kinds of study that take a table.
pub fn listed_kinds() -> impl DoubleEndedIterator<Item = &'static StudyKind> {
    KINDS.iter().copied().filter(|kind| kind.parts_table.is_some())
}

/// The first kind whose list a table is most like. None where it is more like failure records, or like nothing.
pub fn kind_of_table(path: &Path, dialect: &Dialect) -> Result<Option<&'static StudyKind>> {
    if let Some(name) = &dialect.study {
        return kind_named(name).map(Some);
    }
    let tables = || listed_kinds().filter_map(|kind| Some((kind, kind.parts_table.as_ref()?)));
    let of_records = |text: &str| records::likeness(text, &Hints::default());
    let most =
        |text: &str| tables().map(|(_, table)| (table.likeness)(text)).max().unwrap_or(Likeness::NoTable);
    let limit = tables().map(|(_, table)| table.limit).max_by_key(|limit| limit.0).unwrap_or(FILE_LIMIT);
    let of_lists = TableFile::read(path, limit, dialect, most);
    let text = of_lists
        .or_else(|error| TableFile::read(path, decode::LARGEST, dialect, of_records).map_err(|_| error))?
        .text;
    let states = |kind: &StudyKind, list: &str| {
        let is_own = |key: &str| kind.schema.field(&format!("{list}.any.{}", key.trim())).is_some();
        dialect.columns.iter().filter(|stated| stated.split('=').next().is_some_and(is_own)).count()
    };
    let ranked =
        tables().rev().map(|(kind, table)| (kind, (states(kind, table.list), (table.likeness)(&text))));
    Ok(ranked.max_by_key(|(_, rank)| *rank).and_then(|(kind, rank)| match rank {
        (1.., _) | (_, Likeness::Likely) => Some(kind),
        (_, Likeness::NoTable) => None,
        _ => (of_records(&text) < Likeness::Likely).then_some(kind),
    }))
}

impl TableSource {
    /// Guesses what it is a table of.
    pub fn guessed(path: &Path, dialect: Dialect) -> Self {
        let kind = kind_of_table(path, &dialect).ok().flatten();
        let mut hints = Hints::default();
        hints.dialect = dialect;
        Self { path: path.to_owned(), kind, hints, settings: Vec::new() }
    }

    pub fn preview(&self) -> Result<Preview> {
        let Some(table) = self.kind.and_then(|kind| kind.parts_table.as_ref()) else {
            return Preview::read(&self.path, &self.hints);
        };
        let file = TableFile::read(&self.path, table.limit, &self.hints.dialect, table.likeness)?;
        Ok(Preview { table: (table.preview)(&file.text, &self.hints.dialect)?, ..Preview::default() })
    }

    pub fn recipe(&self, headings: Vec<String>) -> Recipe {
        Recipe::of(headings, self.kind.map(StudyKind::name), &self.hints)
    }

    /// Takes the recipe of the last table that had the same headings, if there was one.
    pub fn remembering(self, recipes: &[Recipe]) -> Self {
        let recalled = |recipe: &Recipe| {
            let kind = recipe.study.as_deref().map(kind_named).transpose().ok()?;
            let source = Self { kind, hints: recipe.hints().ok()?, ..self.clone() };
            (source.preview().ok()?.table.headings == recipe.headings).then_some(source)
        };
        recipes.iter().find_map(recalled).unwrap_or(self)
    }
}

/// A recipe as a file of its own.
pub fn reading_text(recipe: &Recipe) -> Result<String> {
    #[derive(Serialize)]
    struct File<'a> {
        kind: &'static str,
        format: u32,
        #[serde(flatten)]
        recipe: &'a Recipe,
    }
    let text = toml::to_string_pretty(&File { kind: READING, format: READING_FORMAT, recipe });
    let command = if recipe.study.is_some() { "run" } else { "fit" };
    let head =
        format!("# How to read an export. Use it as: sparewise {command} EXPORT --reading THIS-FILE\n");
    text.map(|text| head + &text).map_err(|cause| Error::Io(cause.to_string()))
}

pub fn read_reading(path: &Path) -> Result<Recipe> {
    let read = || {
        let text = decode::read(path, FILE_LIMIT)?;
        format_of(&text, READING_FORMAT)?;
        let mut keys: toml::Table = text.parse().unwrap_or_default();
        keys.remove("format");
        if keys.remove("kind").as_ref().and_then(toml::Value::as_str) != Some(READING) {
            return Err(Error::input(
                "this file does not say how to read a table; in the dashboard's view of a table, S writes one",
            ));
        }
        let recipe: Recipe =
            keys.try_into().map_err(|error: toml::de::Error| error_at(&text, None, "", error.message()))?;
        recipe.hints().map(|_| recipe)
    };
    read().map_err(|error: Error| error.in_source(decode::source_name(path)))
}
