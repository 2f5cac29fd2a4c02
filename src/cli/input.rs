//! The arguments that say which study a command works on.

use std::path::{Path, PathBuf};

use clap::{Args, ValueEnum};

use crate::models::study_named;
use crate::store::Store;
use crate::store::source::{Source, load_parts};
use crate::study::Study;
use crate::study::document::Document;
use crate::text::decode::source_name;
use crate::text::numerals::DecimalMark;
use crate::{Error, Result};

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
    /// Change a key, as in cost.failure=200; an empty value removes it
    #[arg(long, value_name = "KEY=VALUE")]
    pub set: Vec<String>,
    /// Which study of a session to take, if not the one that was in view
    #[arg(long, value_name = "KIND")]
    pub study: Option<String>,
    /// Take a standby study's subsystems from a table of parts
    #[arg(long, value_name = "CSV")]
    pub parts: Option<PathBuf>,
    /// The decimal mark of a table, where its numbers do not show it
    #[arg(long)]
    pub decimal: Option<Decimal>,
}

impl Input {
    pub fn source(&self) -> Result<Source> {
        Source::find(Store::of_user().ok().as_ref(), &self.name, self.decimal.map(Into::into))
    }

    pub fn changes_anything(&self) -> bool {
        !self.set.is_empty() || self.parts.is_some()
    }

    /// The chosen study of a source, with the changes asked for.
    pub fn study_in(&self, source: &Source) -> Result<(&'static Study, Document)> {
        let wanted = self.study.as_deref().map(study_named).transpose()?;
        let (study, mut document) = match source {
            Source::Study { study, .. } if wanted.is_some_and(|wanted| wanted.kind != study.kind) => {
                return Err(Error::input(format!(
                    "this is a {} study; --study chooses within a session",
                    study.kind
                ))
                .in_source(source_name(&self.name)));
            }
            Source::Study { study, document, .. } => (*study, document.as_ref().clone()),
            Source::Session(session) => {
                let study = wanted.map_or_else(|| study_named(&session.view.study), Ok)?;
                (study, session.document(study)?)
            }
        };
        if let Some(parts) = &self.parts {
            load_parts(study, &mut document, parts, self.decimal.map(Into::into))?;
        }
        self.set.iter().try_for_each(|assignment| {
            document.assign(study, assignment).map_err(|error| error.in_source("--set"))
        })?;
        Ok((study, document))
    }

    pub fn load(&self) -> Result<(&'static Study, Document)> {
        self.study_in(&self.source()?)
    }

    pub fn files(&self) -> impl Iterator<Item = &Path> {
        [self.name.as_path()].into_iter().chain(self.parts.as_deref())
    }
}
