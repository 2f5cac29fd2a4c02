//! The text of a table, from a text file or from the right sheet of a workbook.

use std::path::Path;

use super::decode::{self, Dialect, Limit};
use super::display::quoted;
use super::names::same_name;
use super::workbook::{self, Workbook};
use crate::error::{Error, Result};

pub struct TableFile {
    pub text: String,
    /// What messages call it.
    pub source: String,
    pub sheet: Option<String>,
    /// What was assumed in reading it.
    pub notes: Vec<String>,
}

/// How much a sheet looks like the table that is wanted.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Likeness {
    NoTable,
    OtherTable,
    Possible,
    Likely,
}

impl TableFile {
    pub fn read(
        path: &Path,
        limit: Limit,
        dialect: &Dialect,
        judge: impl Fn(&str) -> Likeness,
    ) -> Result<Self> {
        let source = decode::source_name(path);
        let read = || {
            let bytes = decode::read_bytes(path, limit)?;
            if workbook::is_workbook(&bytes) {
                let mut workbook = Workbook::open(&bytes, dialect.decimal)?;
                return match &dialect.sheet {
                    Some(wanted) => Self::named(&mut workbook, wanted, &source),
                    None => Self::likeliest(&mut workbook, &source, judge),
                };
            }
            if dialect.sheet.is_some() {
                return Err(Error::input("--sheet goes with a workbook, and this is a text file"));
            }
            let decoded = decode::decode(&bytes, dialect.encoding)?;
            let notes = decoded.note().into_iter().collect();
            Ok(Self { notes, text: decoded.text, source: source.clone(), sheet: None })
        };
        read().map_err(|error| error.in_source(&source))
    }

    fn of_sheet(workbook: &mut Workbook, name: &str, file: &str) -> Result<Self> {
        let source = format!("{file}, sheet {}", quoted(name));
        let text = workbook.sheet(name).map_err(|error| error.in_source(&source))?;
        Ok(Self { text, source, sheet: Some(name.to_owned()), notes: Vec::new() })
    }

    fn named(workbook: &mut Workbook, wanted: &str, file: &str) -> Result<Self> {
        let names = workbook.names();
        let name = names.iter().find(|name| same_name(name, wanted)).ok_or_else(|| {
            Error::input(format!(
                "there is no sheet {}; the workbook has {}",
                quoted(wanted),
                listed(names.iter())
            ))
        })?;
        Self::of_sheet(workbook, name, file)
    }

    fn likeliest(workbook: &mut Workbook, file: &str, judge: impl Fn(&str) -> Likeness) -> Result<Self> {
        let names = workbook.names();
        let mut sheets = Vec::new();
        let mut unread = Vec::new();
        for name in &names {
            match Self::of_sheet(workbook, name, file) {
                Ok(sheet) => sheets.extend((!sheet.text.is_empty()).then_some(sheet)),
                Err(cause) => unread.push((name, cause)),
            }
        }
        if sheets.len() + unread.len() > 1 {
            let likenesses: Vec<Likeness> = sheets.iter().map(|sheet| judge(&sheet.text)).collect();
            // A sheet that only might be the one is taken where no other holds any table.
            let least = if likenesses.contains(&Likeness::Likely) {
                Likeness::Possible
            } else {
                Likeness::OtherTable
            };
            let kept = sheets.into_iter().zip(likenesses).filter(|(_, likeness)| *likeness >= least);
            sheets = kept.map(|(sheet, _)| sheet).collect();
        }
        if sheets.len() > 1 {
            let names = listed(sheets.iter().filter_map(|sheet| sheet.sheet.as_ref()));
            return Err(Error::input(format!(
                "the sheets {names} each hold a table; choose one with --sheet"
            )));
        }
        let Some(mut chosen) = sheets.pop() else {
            let none = format!(
                "no sheet of {} holds such a table; --sheet names the one that should",
                listed(names.iter())
            );
            return Err(unread.pop().map_or(Error::input(none), |(_, cause)| cause));
        };
        let note = |(name, cause): (&String, Error)| {
            format!("The sheet {} was not looked at: {}.", quoted(name), cause.brief())
        };
        chosen.notes.extend(unread.into_iter().map(note));
        Ok(chosen)
    }
}

fn listed<'a>(names: impl Iterator<Item = &'a String>) -> String {
    names.map(|name| quoted(name)).collect::<Vec<_>>().join(", ")
}
