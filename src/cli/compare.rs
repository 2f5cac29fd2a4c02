//! `sparewise compare`.

use std::path::{Path, PathBuf};

use clap::Args;

use crate::cli::console;
use crate::cli::input::Changes;
use crate::cli::report::Output;
use crate::error::Result;
use crate::export::{csv, json, text};
use crate::store::source::Source;
use crate::study::analysis::comparison::{Candidate, Comparison};
use crate::study::observer::Detail;
use crate::text::decode::source_name;

#[derive(Debug, Args)]
pub struct Compare {
    /// Study files, examples or sessions; a session stands for all its studies
    #[arg(value_name = "FILE|NAME", required = true)]
    names: Vec<PathBuf>,
    #[command(flatten)]
    changes: Changes,
    /// Print CSV, at full precision
    #[arg(long, conflicts_with = "json")]
    csv: bool,
    /// Print JSON
    #[arg(long)]
    json: bool,
    /// Also write a report with the curves on one chart: .html, .md, .svg or .csv
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
}

impl Compare {
    pub fn execute(self) -> Result<()> {
        let files = self.names.iter().chain(&self.changes.parts).map(PathBuf::as_path);
        let output = self.output.as_deref().map(|path| Output::new(path, files)).transpose()?;
        let mut candidates = Vec::new();
        for name in &self.names {
            candidates.extend(self.studies_in(name)?);
        }
        let comparison = console::watched(Detail::Charts, |observer| Comparison::run(&candidates, observer))?;
        let report = comparison.report();
        match (self.csv, self.json) {
            (true, _) => console::print(&csv::comparison(&comparison)),
            (_, true) => console::print_json(json::comparison(&comparison)),
            _ => console::print(&text::graphics(&report)),
        }?;
        console::warn(&report.warnings);
        output.map_or(Ok(()), |output| output.write(&report))
    }

    fn studies_in(&self, path: &Path) -> Result<Vec<Candidate>> {
        match self.changes.source(path)? {
            Source::Session(session) if self.changes.study.is_none() => {
                let candidate = |place: usize| {
                    let (kind, document) = session.study(place)?;
                    Ok(Candidate {
                        name: kind.name_of(&document),
                        kind,
                        document: self.changes.applied(kind, document)?,
                    })
                };
                (0..session.studies.len()).map(candidate).collect()
            }
            source => {
                let (kind, document) = self.changes.study_in(&source, path)?;
                Ok(vec![Candidate {
                    name: document.get("name").map_or_else(|| source_name(path), |_| kind.name_of(&document)),
                    kind,
                    document,
                }])
            }
        }
    }
}
