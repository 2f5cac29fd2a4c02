//! Reports as text, JSON, CSV, SVG, HTML and Markdown.

pub mod csv;
mod html;
pub mod json;
mod markdown;
mod outline;
mod svg;
pub mod text;

use std::path::Path;

use crate::study::report::Report;
use crate::text::decode::source_name;
use crate::{Error, Result};

pub const VERSION: &str = env!("CARGO_PKG_VERSION");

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
                Err(Error::input("the name must end in .html, .md, .svg or .csv")
                    .in_source(source_name(path)))
            }
        }
    }

    pub fn render(self, report: &Report) -> String {
        match self {
            Self::Html => html::page(&outline::of(report)),
            Self::Markdown => markdown::page(&outline::of(report)),
            Self::Svg => svg::sheet(&report.exhibits),
            Self::Csv => csv::marked(csv::curves(report)),
        }
    }
}
