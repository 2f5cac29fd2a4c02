//! `sparewise examples`.

use clap::Args;

use super::console;
use crate::error::{Error, Result};
use crate::export::text;
use crate::kinds::examples;
use crate::study::example::Example;
use crate::study::report::{Datum, Table};
use crate::text::{nearest, quoted};

/// Failure records to try `fit` on.
const RECORDS: [Example; 3] = [
    Example {
        name: "pump-orders",
        about: "Made-up work orders of 40 pumps, for `fit`",
        text: include_str!(concat!(env!("CARGO_MANIFEST_DIR"), "/examples/pump-orders.csv")),
    },
    Example {
        name: "seal-records",
        about: "A maintenance export with dates, for `fit`",
        text: include_str!(concat!(env!("CARGO_MANIFEST_DIR"), "/examples/seal-records.csv")),
    },
    Example {
        name: "camera-records",
        about: "A table of failures and suspensions, for `fit`",
        text: include_str!(concat!(env!("CARGO_MANIFEST_DIR"), "/examples/camera-records.csv")),
    },
];

#[derive(Debug, Args)]
pub struct Examples {
    /// The example to print
    name: Option<String>,
}

impl Examples {
    pub fn execute(self) -> Result<()> {
        let Some(name) = self.name else {
            let studies = examples().map(|(kind, example)| [example.name, kind.name(), example.about]);
            let rows = studies
                .chain(RECORDS.iter().map(|records| [records.name, "records", records.about]))
                .map(|row| row.map(Datum::text).into());
            return console::print(&text::table(&Table::new("", &["Name", "Kind", "About"], rows.collect())));
        };
        let all = || {
            examples()
                .map(|(_, example)| (example.name, example.text))
                .chain(RECORDS.iter().map(|records| (records.name, records.text)))
        };
        let unknown = || {
            Error::input(format!(
                "there is no example {}; did you mean {}?",
                quoted(&name),
                nearest(&name, all().map(|(name, _)| name)).unwrap_or("")
            ))
        };
        console::print(all().find(|(known, _)| known.eq_ignore_ascii_case(&name)).ok_or_else(unknown)?.1)
    }
}
