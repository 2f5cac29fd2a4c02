//! The text of a table, from a text file or from the right sheet of a workbook.

use std::path::Path;

use super::decode::{self, Dialect, Limit};
use super::display::quoted;
use super::names::same_name;
use super::workbook::{self, Sheet};
use crate::error::{Error, Result};

pub struct TableFile {
    pub text: String,
    /// What messages call it.
    pub source: String,
    /// What was assumed in reading it.
    pub notes: Vec<String>,
}

impl TableFile {
    /// `holds` says whether a sheet has such a table as is wanted.
    pub fn read(path: &Path, limit: Limit, dialect: &Dialect, holds: impl Fn(&str) -> bool) -> Result<Self> {
        let source = decode::source_name(path);
        let read = || {
            let bytes = decode::read_bytes(path, limit)?;
            if workbook::is_workbook(&bytes) {
                let Sheet { name, text } =
                    choose(workbook::sheets(&bytes)?, dialect.sheet.as_deref(), holds)?;
                return Ok(Self {
                    text,
                    source: format!("{source}, sheet {}", quoted(&name)),
                    notes: Vec::new(),
                });
            }
            if dialect.sheet.is_some() {
                return Err(Error::input("--sheet goes with a workbook, and this is a text file"));
            }
            let decoded = decode::decode(&bytes, dialect.encoding)?;
            Ok(Self {
                notes: decoded.note().into_iter().collect(),
                text: decoded.text,
                source: source.clone(),
            })
        };
        read().map_err(|error| error.in_source(&source))
    }
}

fn choose(mut sheets: Vec<Sheet>, wanted: Option<&str>, holds: impl Fn(&str) -> bool) -> Result<Sheet> {
    let names =
        |sheets: &[Sheet]| sheets.iter().map(|sheet| quoted(&sheet.name)).collect::<Vec<_>>().join(", ");
    let all = names(&sheets);
    if let Some(wanted) = wanted {
        return sheets.into_iter().find(|sheet| same_name(&sheet.name, wanted)).ok_or_else(|| {
            Error::input(format!("there is no sheet {}; the workbook has {all}", quoted(wanted)))
        });
    }
    sheets.retain(|sheet| !sheet.text.is_empty());
    if sheets.len() > 1 {
        sheets.retain(|sheet| holds(&sheet.text));
    }
    if sheets.len() > 1 {
        return Err(Error::input(format!(
            "the sheets {} each hold such a table; choose one with --sheet",
            names(&sheets)
        )));
    }
    sheets.pop().ok_or_else(|| {
        Error::input(format!("no sheet of {all} holds such a table; --sheet names the one that should"))
    })
}
