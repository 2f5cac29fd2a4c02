//! `sparewise keys`: the reference of a study's keys, from their declarations.

use clap::Args;

use super::console;
use crate::error::Result;
use crate::kinds::kind_named;
use crate::study::schema::declaration::SHARED;
use crate::study::schema::field::{Field, Requirement};
use crate::study::schema::keys;
use crate::text::wrap;

#[derive(Debug, Args)]
pub struct Keys {
    /// The kind of study, as `sparewise examples` lists them
    kind: String,
    /// Print a Markdown table
    #[arg(long)]
    markdown: bool,
}

/// The key, what it takes, what it is without a value, and what it means.
fn describe(field: &Field) -> [String; 4] {
    let requirement = match field.requirement {
        Requirement::Required(_) => "required".to_owned(),
        Requirement::Optional(_) => "optional".to_owned(),
        Requirement::Default(value) => format!("default {value}"),
    };
    let condition = field.condition.map(|condition| format!("; for {}", condition.words.join(", ")));
    [
        keys::shown(field.key, "N"),
        field.value_type.range_in_words(),
        requirement + &condition.unwrap_or_default(),
        field.help.to_owned(),
    ]
}

impl Keys {
    pub fn execute(self) -> Result<()> {
        // The manual has the shared keys once, so its tables leave them out.
        let rows = kind_named(&self.kind)?
            .schema
            .own_fields()
            .chain(SHARED.iter().filter(|_| !self.markdown))
            .map(describe);
        let text: String = if self.markdown {
            let lines = rows.map(|[key, takes, requirement, help]| {
                format!("| `{key}` | {takes} | {requirement} | {help} |\n")
            });
            ["| Key | Takes | If absent | Meaning |\n|---|---|---|---|\n".to_owned()]
                .into_iter()
                .chain(lines)
                .collect()
        } else {
            rows.map(|[key, takes, requirement, help]| {
                format!("{key}: {takes} ({requirement})\n    {}\n", wrap(&help, 76).join("\n    "))
            })
            .collect()
        };
        console::print(&text)
    }
}
