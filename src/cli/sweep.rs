//! `sparewise sweep`.

use std::path::PathBuf;

use clap::Args;

use super::console;
use super::input::Input;
use super::report::Output;
use crate::error::{Error, Result};
use crate::export::csv;
use crate::export::{Format, json, text};
use crate::study::analysis::sweep;
use crate::study::analysis::tornado::tornado;
use crate::study::analysis::variation::Variation;
use crate::study::observer::Detail;

#[derive(Debug, Args)]
pub struct Sweep {
    #[command(flatten)]
    input: Input,
    /// A list (10,50,100), a range (10..100:10 has 10 points) or a logarithmic one (1..1000:4:log);
    /// a:b=1:10,2:20 varies keys in step
    #[arg(long, value_name = "KEY=VALUES", required_unless_present = "tornado")]
    vary: Vec<String>,
    /// Move each input 20% down and up, and rank them by their effect
    #[arg(long, conflicts_with = "vary")]
    tornado: bool,
    /// Print CSV, at full precision
    #[arg(long, conflicts_with = "json")]
    csv: bool,
    /// Print JSON
    #[arg(long)]
    json: bool,
    /// Also write a report: .html, .md, .svg or .csv
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
}

impl Sweep {
    pub fn execute(self) -> Result<()> {
        let output = self.output.as_deref().map(|path| Output::new(path, self.input.files())).transpose()?;
        let (kind, document) = self.input.load()?;
        console::warn(&document.notes);
        if self.tornado {
            let tornado = console::watched(Detail::Figures, |observer| tornado(kind, &document, observer))?;
            let report = tornado.report();
            match (self.csv, self.json) {
                (true, _) => console::print(&csv::curves(&report)),
                (_, true) => console::print_json(json::tornado(kind.name(), &tornado)),
                _ => console::print(&text::graphics(&report)),
            }?;
            console::warn(&report.warnings);
            return output.map_or(Ok(()), |output| output.write(&report));
        }
        let variations = self
            .vary
            .iter()
            .map(|text| Variation::parse(kind.schema, text))
            .collect::<Result<_>>()
            .map_err(|error| error.in_source("--vary"))?;
        let sweep = console::watched(Detail::Figures, |observer| {
            sweep::Sweep::run(kind, &document, variations, observer)
        })?;
        match (self.csv, self.json) {
            (true, _) => console::print(&csv::sweep(&sweep)),
            (_, true) => console::print_json(json::sweep(&sweep)),
            _ => console::print(&text::table(&sweep.table())),
        }?;
        let report = sweep.report();
        console::warn(&report.warnings);
        match output {
            Some(output) if output.format == Format::Csv => {
                output.write_text(&csv::marked(csv::sweep(&sweep)))
            }
            Some(output) => output.write(&report),
            None => Ok(()),
        }?;
        let faults: Option<Vec<&Error>> = sweep.rows.iter().map(|row| row.answer.as_ref().err()).collect();
        faults.and_then(|all| all.first().copied().cloned()).map_or(Ok(()), Err)
    }
}
