//! The user's own table, given back with the answers beside it.

use crate::study::common::name_of;
use crate::study::document::{Inputs, SourceTable};
use crate::study::report::{Datum, Report};

/// A list of a study file, as a table that reads back in.
fn of_inputs(list: &str, inputs: &Inputs) -> SourceTable {
    let items = inputs.items(list);
    let keys =
        inputs.schema.own_fields().filter_map(|field| field.key.strip_prefix(list)?.strip_prefix(".*."));
    let keys: Vec<&str> =
        keys.filter(|key| items.iter().any(|item| inputs.has(&format!("{item}.{key}")))).collect();
    let cell = |item: &str, key: &str| {
        let entry = inputs.entry(&format!("{item}.{key}"))?;
        let is_bare = entry.typed.parse::<f64>().is_ok();
        // A heading without a dot or an underscore is not known as a key, so its cells carry their unit.
        let unit = entry.field.value_type.quantity().filter(|_| is_bare && !key.contains(['.', '_'])).map_or(
            "",
            |quantity| match quantity {
                crate::text::notation::Quantity::Time => " h",
                crate::text::notation::Quantity::Money => "",
                _ => " /h",
            },
        );
        Some(format!("{}{unit}", entry.typed))
    };
    let row = |item: &String| {
        let name = name_of(item).to_owned();
        (
            name.clone(),
            [name].into_iter().chain(keys.iter().map(|key| cell(item, key).unwrap_or_default())).collect(),
        )
    };
    SourceTable {
        headings: [list]
            .iter()
            .chain(&keys)
            .map(|&key| if key == "quantity" { "order quantity" } else { key }.to_owned())
            .collect(),
        rows: items.iter().map(row).collect(),
    }
}

/// The first sheet of the report has the items' names in its first column, and then their answers.
pub fn put_beside(report: &mut Report, list: &str, inputs: &Inputs, source: Option<&SourceTable>) {
    let Some(answers) = report.sheets.first_mut().map(|sheet| &mut sheet.table) else { return };
    let own;
    let source = match source {
        Some(source) => source,
        None => {
            own = of_inputs(list, inputs);
            &own
        }
    };
    // The answers of an earlier round give way to these.
    let kept: Vec<usize> = (0..source.headings.len())
        .filter(|&place| !source.headings[place].starts_with("Recommended"))
        .collect();
    answers.columns.splice(..1, kept.iter().map(|&place| source.headings[place].clone()));
    for row in &mut answers.rows {
        let name = row[0].digits(report.notation);
        let cells = source.rows.get(&name);
        let cell = |&place: &usize| {
            Datum::text(cells.map_or(if place == 0 { &name } else { "" }, |cells| &cells[place]))
        };
        row.splice(..1, kept.iter().map(cell));
    }
}
