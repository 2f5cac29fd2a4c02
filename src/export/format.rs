//! The files that a report can be written as.

use super::csv;
use super::svg;
use std::path::Path;

use super::{html, markdown, outline};
use crate::error::{Error, Result};
use crate::study::report::Report;
use crate::text::decode::source_name;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Format {
    Html,
    Markdown,
    Svg,
    Csv,
}

impl Format {
    pub fn of(path: &Path) -> Result<Self> {
        match path.extension().map(|extension| extension.to_string_lossy().to_lowercase()).as_deref() {
            Some("html" | "htm") => Ok(Self::Html),
            Some("md" | "markdown") => Ok(Self::Markdown),
            Some("svg") => Ok(Self::Svg),
            Some("csv") => Ok(Self::Csv),
            _ => {
                Err(Error::input("the name must end in .html, .md, .svg or .csv; a system's may end in .xml")
                    .in_source(source_name(path)))
            }
        }
    }

    pub fn render(self, report: &Report) -> String {
        match self {
            Self::Html => html::page(&outline::of(report)),
            Self::Markdown => markdown::page(&outline::of(report)),
            Self::Svg => svg::sheet(report),
            Self::Csv => csv::marked(
                report
                    .sheets
                    .first()
                    .map_or_else(|| csv::curves(report), |sheet| csv::sheet(&sheet.table, report.notation)),
            ),
        }
    }
}
