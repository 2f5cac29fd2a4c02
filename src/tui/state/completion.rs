//! What `KEY=VALUE` can go on as.

use crate::study::document::Inputs;
use crate::study::schema::keys;
use crate::study::schema::value_type::{Dimension, ValueType};
use crate::tui::state::form::instances;

const MOST: usize = 200;

/// The keys that a pattern stands for, as far as they agree with the start that is typed.
fn keys_of(inputs: &Inputs, done: &str, pattern: &str, typed: &str, keys: &mut Vec<String>) {
    let Some(item) = keys::item_patterns(pattern).next() else {
        return keys.extend(instances(&format!("{done}{pattern}"), inputs.all_names()));
    };
    let list = format!("{done}{}", keys::split_last(item).0.unwrap_or(""));
    let agrees = |item: &&String| item.to_lowercase().bytes().zip(typed.bytes()).all(|(a, b)| a == b);
    for own in inputs.items(&list).iter().filter(agrees).take(MOST) {
        keys_of(inputs, &format!("{own}."), &pattern[item.len() + 1..], typed, keys);
    }
}

/// Whole lines. Keys that start so come first; without any, those that hold the text.
pub fn candidates(inputs: &Inputs, line: &str) -> Vec<String> {
    if let Some((key, start)) = line.split_once('=') {
        let values: Vec<&str> = match inputs.schema.field(key.trim()).map(|field| field.value_type) {
            Some(ValueType::Choice(words)) => words.to_vec(),
            Some(ValueType::Flag) => vec!["true", "false"],
            Some(ValueType::Number(Dimension::Interval, _)) => {
                inputs.typed(key.trim()).into_iter().chain(["never"]).collect()
            }
            _ => inputs.typed(key.trim()).into_iter().collect(),
        };
        let start = start.trim().to_lowercase();
        return values
            .iter()
            .filter(|value| value.to_lowercase().starts_with(&start))
            .map(|value| format!("{key}={value}"))
            .collect();
    }
    let typed = line.trim().to_lowercase();
    let mut keys = Vec::new();
    inputs
        .schema
        .fields()
        .filter(|field| !["kind", "format", "uncertain.*"].contains(&field.key))
        .for_each(|field| keys_of(inputs, "", field.key, &typed, &mut keys));
    let any_starts = keys.iter().any(|key| key.to_lowercase().starts_with(&typed));
    keys.retain(|key| key.to_lowercase().find(&typed).is_some_and(|at| at == 0 || !any_starts));
    keys.into_iter().take(MOST).map(|key| key + "=").collect()
}

/// As far as all candidates agree, or else the first of them.
pub fn completed(inputs: &Inputs, line: &str) -> String {
    let all = candidates(inputs, line);
    let shared = all
        .iter()
        .cloned()
        .reduce(|a, b| a.chars().zip(b.chars()).take_while(|(a, b)| a == b).map(|(c, _)| c).collect());
    shared.filter(|shared| shared.len() > line.len()).or(all.first().cloned()).unwrap_or(line.to_owned())
}
