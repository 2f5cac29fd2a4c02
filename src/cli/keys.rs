//! `sparewise keys`: the reference of a study's keys, from their declarations.

use clap::Args;

use super::console;
use crate::Result;
use crate::models::study_named;
use crate::study::field::{Absence, Field};
use crate::text::wrap;

#[derive(Debug, Args)]
pub struct Keys {
    /// lattice, load-sharing, one-shot, standby or failure-rates
    kind: String,
    /// Print a Markdown table
    #[arg(long)]
    markdown: bool,
}

/// The key, what it takes, what it is without a value, and what it means.
fn describe(field: &Field) -> [String; 4] {
    let absence = match field.absence {
        Absence::Required(_) => "required".to_owned(),
        Absence::Optional(_) => "optional".to_owned(),
        Absence::Default(value) => format!("default {value}"),
    };
    let condition = field.condition.map(|condition| format!("; for {}", condition.words.join(", ")));
    [
        field.key.replace('#', "N").replace('*', "NAME"),
        field.kind.range_in_words(),
        absence + &condition.unwrap_or_default(),
        field.help.to_owned(),
    ]
}

impl Keys {
    pub fn execute(self) -> Result<()> {
        let rows = study_named(&self.kind)?.field_groups.iter().copied().flatten().map(describe);
        let text: String = if self.markdown {
            let lines = rows
                .map(|[key, takes, absence, help]| format!("| `{key}` | {takes} | {absence} | {help} |\n"));
            ["| Key | Takes | If absent | Meaning |\n|---|---|---|---|\n".to_owned()]
                .into_iter()
                .chain(lines)
                .collect()
        } else {
            rows.map(|[key, takes, absence, help]| {
                format!("{key}: {takes} ({absence})\n    {}\n", wrap(&help, 76).join("\n    "))
            })
            .collect()
        };
        console::print(&text)
    }
}
