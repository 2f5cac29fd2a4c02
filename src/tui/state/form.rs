//! The rows of the parameter form, which follow from a study's fields.

use crate::study::document::Inputs;
use crate::study::schema::declaration::List;
use crate::study::schema::field::Field;

#[derive(Debug, Clone, Copy)]
pub enum Subject {
    Field(&'static Field),
    List(List),
}

#[derive(Debug, Clone)]
pub struct Row {
    pub key: String,
    pub subject: Subject,
}

/// The keys that a pattern's last `*` stands for, or the pattern itself.
pub fn instances(pattern: &str, names: &[String]) -> Vec<String> {
    match pattern.strip_suffix('*') {
        Some(table) => names.iter().map(|name| format!("{table}{name}")).collect(),
        None => vec![pattern.to_owned()],
    }
}

/// Never empty, as every study has a name.
pub fn rows(inputs: &Inputs) -> Vec<Row> {
    let (schema, names, mut rows) = (inputs.schema, inputs.all_names(), Vec::<Row>::new());
    for field in schema.own_fields().chain(schema.field("name")) {
        if let Some(list) = schema.list_of(field) {
            if rows.iter().all(|row| row.key != list.key) {
                rows.push(Row { key: list.key.to_owned(), subject: Subject::List(*list) });
            }
        } else {
            let keys = instances(field.key, names).into_iter().filter(|key| inputs.applies(field, key));
            rows.extend(keys.map(|key| Row { key, subject: Subject::Field(field) }));
        }
    }
    rows
}

pub fn place(rows: &[Row], key: &str) -> usize {
    rows.iter().position(|row| row.key == key).unwrap_or(0)
}
