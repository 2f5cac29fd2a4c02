//! `sparewise new`.

use clap::Args;

use crate::cli::console;
use crate::error::Result;
use crate::export::text;
use crate::kinds::{kind_named, starters};
use crate::study::report::{Datum, Table};

#[derive(Debug, Args)]
pub struct New {
    /// A kind of study, or a question's name. Without one, the questions are listed
    #[arg(value_name = "KIND")]
    name: Option<String>,
}

impl New {
    pub fn execute(self) -> Result<()> {
        let Some(name) = self.name else {
            let rows = starters()
                .map(|(kind, starter)| [starter.name, kind.name(), starter.question].map(Datum::text).into());
            return console::print(&text::table(&Table::new(
                "",
                &["Name", "Kind", "What do you want to decide?"],
                rows.collect(),
            )));
        };
        let starter = match starters().find(|(_, starter)| starter.name.eq_ignore_ascii_case(&name)) {
            Some((_, starter)) => starter,
            None => &kind_named(&name)?.starters[0],
        };
        console::print(&format!(
            "# {}\n# Each value marked \"starter\" is made up. Write your own over it.\n{}",
            starter.question, starter.text
        ))
    }
}
