//! What else changes when an item of a named list gets another name.

use super::common::name_of;
use super::document::{Inputs, Setting};
use super::schema::keys;
use crate::error::{Error, Result};
use crate::text::names::same_name;
use crate::text::quoted;

/// Takes an item's ranges and fitted life along to its new key.
pub fn moved_uncertainty(inputs: &Inputs, from: &str, to: &str) -> Vec<Setting> {
    let moved = |text: &str| text.strip_prefix(&format!("{from}.")).map(|rest| format!("{to}.{rest}"));
    let ranges = inputs.ranges().filter_map(|(key, entry)| {
        Some([Setting::new(&entry.key, ""), Setting::new(format!("uncertain.{}", moved(key)?), &entry.typed)])
    });
    let parts = inputs.entries().iter().filter(|entry| entry.field.key == "uncertain.fit.#.part");
    ranges
        .flatten()
        .chain(parts.filter_map(|entry| Some(Setting::new(&entry.key, moved(&entry.typed)?))))
        .collect()
}

/// Also renames it in the keys that bear its list's name, such as a task's `crew`.
pub fn renaming(inputs: &Inputs, item: &str, name: &str) -> Result<Vec<Setting>> {
    let list = keys::split_first(item).0;
    if name.is_empty() || name.contains('"') {
        return Err(Error::input("Give a name, without quotation marks."));
    }
    if inputs.items(list).iter().any(|other| other != item && same_name(name_of(other), name)) {
        return Err(Error::input(format!("{} is taken.", quoted(name))));
    }
    let references = inputs.entries().iter().filter(|entry| {
        keys::split_last(entry.field.key).1 == list && same_name(&entry.typed, name_of(item))
    });
    Ok(references
        .map(|entry| Setting::new(&entry.key, name))
        .chain(moved_uncertainty(inputs, item, &keys::sibling(item, &keys::quote(name))))
        .collect())
}
