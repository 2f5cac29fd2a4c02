//! The rows of the parameter form, which follow from a study's fields.

use crate::study::common::SEED;
use crate::study::schema::declaration::{DRAWS, List, SHARED};
use crate::study::schema::field::{Field, FieldSection};
use crate::study::schema::keys;
use crate::study::schema::value_type::ValueType;
use crate::study::tuning;
use crate::workspace::draft::Draft;

#[derive(Debug, Clone, Copy)]
pub enum Subject {
    Field(&'static Field),
    List(List),
    /// Stands for this many rare fields, or folds them away again.
    Fold(usize),
}

/// The key of the row that folds and unfolds.
pub const FOLD: &str = "…";

#[derive(Debug, Clone)]
pub struct Row {
    pub key: String,
    pub subject: Subject,
    pub section: Option<FieldSection>,
}

/// The keys that a pattern's last `*` stands for, or the pattern itself.
pub fn instances(pattern: &str, names: &[String]) -> Vec<String> {
    match pattern.strip_suffix('*') {
        Some(table) => names.iter().map(|name| format!("{table}{name}")).collect(),
        None => vec![pattern.to_owned()],
    }
}

/// By section. Rare fields that are not set are folded, unless `kept` as the selected or the faulty one, and those
/// without effect are left out. With an `item`, they are that one's own. Never empty.
pub fn rows(draft: &Draft, item: Option<&str>, is_unfolded: bool, kept: [&str; 2]) -> Vec<Row> {
    let inputs = &draft.inputs;
    let schema = draft.kind.schema;
    let mut rows = Vec::<Row>::new();
    let mut rare = 0;
    let is_tuned = tuning::is_asked_for(inputs) || inputs.typed(tuning::METHOD) == Some("auto");
    for field in schema.own_fields().chain(SHARED).chain(schema.field("name")) {
        let section =
            Some(if field.section == FieldSection::Header { FieldSection::Display } else { field.section });
        let pattern = match item.map(|item| keys::below(field.key, item).map(|rest| format!("{item}.{rest}")))
        {
            Some(None) => continue,
            own => own.flatten().unwrap_or(field.key.to_owned()),
        };
        // The fields of a list's only item stand in the form itself, after the row that opens the list.
        let only = schema.list_of(field).filter(|list| {
            item.is_none()
                && draft.kind.outline.is_none()
                && schema.naming(list.key) == Some(keys::Naming::Named)
        });
        let only = only.and_then(|list| match inputs.items(list.key) {
            [only] => Some((list, format!("{only}.{}", keys::below(field.key, only)?))),
            _ => None,
        });
        if let Some((list, _)) = only.as_ref().filter(|(list, _)| rows.iter().all(|row| row.key != list.key))
        {
            rows.push(Row { key: list.key.to_owned(), subject: Subject::List(**list), section });
        }
        let is_in_list = item.is_none() && only.is_none();
        let pattern = only.map_or(pattern, |(_, key)| key);
        let own: Vec<(Row, bool)> = match schema.list_of(field).filter(|_| is_in_list) {
            Some(list)
                if schema.fields().find(|first| keys::below(first.key, list.key).is_some())
                    != Some(field) =>
            {
                continue;
            }
            Some(list) => {
                let row = Row { key: list.key.to_owned(), subject: Subject::List(*list), section };
                (!(draft.kind.is_idle)(inputs, list.key)
                    && (!list.starter.is_empty() || !inputs.items(list.key).is_empty()))
                .then(|| (row, !inputs.items(list.key).is_empty() || draft.kind.outline.is_some()))
                .into_iter()
                .collect()
            }
            None if field.value_type == ValueType::Bounds => inputs
                .ranges()
                .map(|(_, entry)| {
                    (Row { key: entry.key.clone(), subject: Subject::Field(field), section }, true)
                })
                .collect(),
            None if field.key == DRAWS
                && inputs.entries().iter().all(|entry| entry.field.section != FieldSection::Uncertainty) =>
            {
                continue;
            }
            None => {
                let keys = instances(&pattern, inputs.all_names()).into_iter().filter(|key| {
                    kept[1] == key
                        || draft.kind.has_effect(inputs, field, key)
                        || (field.section != FieldSection::Search
                            && inputs.applies(field, key)
                            && inputs.has(key)
                            && !inputs.is_starter(key))
                });
                let is_replaced =
                    |key: &str| field.alternative.is_some_and(|other| inputs.has(&keys::sibling(key, other)));
                let is_common = |key: &str| {
                    field.section != FieldSection::Header
                        && (inputs.has(key)
                            || (field.is_common && !is_replaced(key))
                            || (key == SEED.key && is_tuned))
                };
                keys.map(|key| (is_common(&key), key))
                    .map(|(is_common, key)| (Row { key, subject: Subject::Field(field), section }, is_common))
                    .collect()
            }
        };
        for (row, is_common) in own {
            let is_shown = is_common || is_unfolded || kept.contains(&row.key.as_str());
            rare += usize::from(!is_shown);
            rows.extend(is_shown.then_some(row));
        }
    }
    rows.sort_by_key(|row| row.section);
    rows.push(Row { key: FOLD.to_owned(), subject: Subject::Fold(rare), section: None });
    rows
}

pub fn place(rows: &[Row], key: &str) -> usize {
    rows.iter().position(|row| row.key == key).unwrap_or(0)
}
