//! `sparewise tune`.

use std::path::PathBuf;

use clap::Args;

use super::console;
use super::input::Input;
use super::report::Output;
use crate::error::Result;
use crate::export::{json, text};
use crate::study::analysis::race::{USUAL_SEEDS, race};
use crate::study::analysis::variation::Variation;
use crate::study::observer::Detail;

#[derive(Debug, Args)]
pub struct Tune {
    #[command(flatten)]
    input: Input,
    /// The settings to race, like search.cooling=0.9,0.99 or search.method=annealing,tempering; without it, some are proposed
    #[arg(long, value_name = "KEY=VALUES")]
    vary: Vec<String>,
    /// Run each setting on the seeds from 1 to N
    #[arg(long, value_name = "N", default_value_t = USUAL_SEEDS)]
    seeds: usize,
    /// Print JSON
    #[arg(long)]
    json: bool,
    /// Also write a report: .html, .md, .svg or .csv
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
}

impl Tune {
    pub fn execute(self) -> Result<()> {
        let output = self.output.as_deref().map(|path| Output::new(path, self.input.files())).transpose()?;
        let (kind, document) = self.input.load()?;
        console::warn(&document.notes);
        let variations = self.vary.iter().map(|text| Variation::parse(kind.schema, text));
        let variations: Vec<_> =
            variations.collect::<Result<_>>().map_err(|error| error.in_source("--vary"))?;
        let race = console::watched(Detail::Figures, |observer| {
            race(kind, &document, &variations, self.seeds, observer)
        })?;
        let report = race.report();
        if self.json {
            console::print_json(json::race(kind.name(), &race))?;
        } else {
            let set = race.winner().filter(|winner| !winner.is_own).map(|winner| {
                let flags: String = winner
                    .set
                    .iter()
                    .map(|varied| format!(" --set {}={}", varied.key, varied.typed))
                    .collect();
                format!("\nTo use it, pass{flags}\n")
            });
            console::print(&(text::graphics(&report) + &set.unwrap_or_default()))?;
        }
        output.map_or(Ok(()), |output| output.write(&report))
    }
}
