//! All the keys that a study lacks, found by filling each in and checking again.

use super::common::name_of;
use super::document::{Change, Inputs};
use super::schema::{keys, value};
use super::solution::Solve;
use crate::error::{Error, InputError, InputErrorKind, Result};
use crate::text::figures::listed;
use crate::text::folded;

/// No kind needs more different keys.
const ROUNDS: usize = 24;
/// The items that are named for one key.
const NAMED: usize = 3;

/// The same key of every item that may lack it, the one that is known to first.
fn siblings(inputs: &Inputs, pattern: &str, key: &str) -> Vec<String> {
    let Some((list, rest)) = pattern.split_once(".*.") else { return vec![key.to_owned()] };
    // A stop or a crew is an item as soon as a task names it.
    let referring = inputs.entries().iter().filter(|entry| entry.field.key.ends_with(&format!(".*.{list}")));
    let names = inputs
        .items(list)
        .iter()
        .map(|item| name_of(item))
        .chain(referring.map(|entry| entry.typed.as_str()));
    let mut seen = std::collections::HashSet::new();
    let all =
        [key.to_owned()].into_iter().chain(names.map(|name| format!("{list}.{}.{rest}", keys::quote(name))));
    let rival = |own: &String| {
        inputs.schema.field(own).and_then(|field| field.alternative).map(|other| keys::sibling(own, other))
    };
    all.filter(|own| {
        seen.insert(folded(own)) && !inputs.has(own) && !rival(own).is_some_and(|other| inputs.has(&other))
    })
    .filter(|own| inputs.schema.field(own).is_some_and(|field| inputs.applies(field, own)))
    .collect()
}

/// Adds to the error for one missing key the others that are missing.
pub fn with_others(error: Error, inputs: &Inputs, plan: fn(&Inputs) -> Result<Box<dyn Solve>>) -> Error {
    let missing_key = |error: &Error| match error {
        Error::Input(InputError { key: Some(key), kind: InputErrorKind::MissingKey, .. }) => {
            Some(key.clone())
        }
        _ => None,
    };
    let mut next = missing_key(&error);
    let mut filled = None;
    let mut lines = Vec::new();
    while let Some((key, field)) = next.take().and_then(|key| Some((key.clone(), inputs.schema.field(&key)?)))
    {
        let so_far = filled.as_ref().unwrap_or(inputs);
        let own = siblings(so_far, field.key, &key);
        let Ok(value) = value::parse(field.value_type, field.starter()) else { break };
        let changes: Vec<Change> =
            own.iter().map(|key| Change { key: key.clone(), value: value.clone() }).collect();
        let Ok(more) = so_far.with(&changes) else { break };
        // Only one of each is known to be needed, unless no item has it.
        let is_wholly_absent = inputs.entries().iter().all(|entry| entry.field.key != field.key);
        let told = &own[usize::from(filled.is_none()).min(own.len())..if is_wholly_absent {
            own.len()
        } else {
            own.len().min(1)
        }];
        lines.extend(
            (!told.is_empty()).then(|| format!("{} ({})", listed(told, NAMED), field.label.to_lowercase())),
        );
        next = plan(&more)
            .err()
            .as_ref()
            .and_then(missing_key)
            .filter(|_| lines.len() < ROUNDS && !own.is_empty());
        filled = Some(more);
    }
    match error {
        Error::Input(mut input) if !lines.is_empty() => {
            input.message += &format!("\nAlso missing: {}", lines.join("; "));
            Error::Input(input)
        }
        other => other,
    }
}
