//! A document's values, each checked against its field.

use std::collections::HashMap;

use super::document::{Document, Node, unknown_key};
use super::field::{Absence, Field, Words};
use super::value::{self, Value};
use super::{Study, keys};
use crate::text::{is_unsafe, printable};
use crate::{Error, Result};

/// How the error for a key that must be given starts.
pub const MISSING: &str = "this key is missing";

/// The different names that can stand for a `*`.
pub const MAX_NAMES: usize = 32;

/// One key of the document.
#[derive(Debug, Clone)]
pub struct Entry {
    pub key: String,
    pub field: &'static Field,
    pub value: Value,
    /// As the form shows it.
    pub typed: String,
}

#[derive(Debug, Clone)]
pub struct Inputs {
    pub study: &'static Study,
    entries: Vec<Entry>,
    /// Places in `entries`, by key in lower case.
    index: HashMap<String, usize>,
    /// The entries directly under each table of names.
    names: HashMap<String, Vec<usize>>,
    all_names: Vec<String>,
    list_lengths: HashMap<String, usize>,
}

/// A type that a [`Value`] can be taken as.
pub trait FromValue: Sized {
    fn from_value(value: Value) -> Option<Self>;
}

macro_rules! from_value {
    ($($variant:ident => $type:ty),+) => {$(
        impl FromValue for $type {
            fn from_value(value: Value) -> Option<Self> {
                if let Value::$variant(inner) = value { Some(inner) } else { None }
            }
        }
    )+};
}
from_value!(Number => f64, Count => usize, Word => &'static str, Flag => bool, Text => String);
from_value!(List => Vec<usize>, Rows => Vec<Vec<usize>>);

impl Inputs {
    pub fn read(study: &'static Study, document: &Document) -> Result<Self> {
        let mut inputs = Self {
            study,
            entries: Vec::new(),
            index: HashMap::new(),
            names: HashMap::new(),
            all_names: Vec::new(),
            list_lengths: HashMap::new(),
        };
        let opens = |key: &str, ending: &str| {
            let start = keys::generalise(key) + ending;
            study.fields().any(|field| field.key.starts_with(&start))
        };
        document.walk(&mut |key, node| match (node, study.field(key)) {
            _ if key.contains(is_unsafe) => {
                Err(Error::at_key(printable(key), "a key cannot hold control characters"))
            }
            (Node::Value(value), Some(field)) => inputs.add(field, key, value),
            (Node::Value(value), None)
                if value.as_array().is_some_and(|array| array.is_empty()) && opens(key, ".#") =>
            {
                Ok(())
            }
            (Node::List(length), None) if opens(key, ".#") => {
                inputs.list_lengths.insert(key.to_lowercase(), length);
                Ok(())
            }
            (Node::Table, None) if opens(key, ".#") => Err(Error::at_key(
                key,
                "this must be a list of tables: write it in double brackets, or as [{ ... }]",
            )),
            (Node::Table, None) if opens(key, ".") => Ok(()),
            _ => Err(unknown_key(study, key)),
        })?;
        Ok(inputs)
    }

    fn add(&mut self, field: &'static Field, key: &str, written: &toml_edit::Value) -> Result<()> {
        let mut path = keys::segments(field.key, key);
        let key = path.join(".");
        let value = value::check(field.kind, written).map_err(|cause| Error::at_key(&key, cause))?;
        if let Some(other) =
            field.alternative.map(|name| keys::sibling(&key, name)).filter(|other| self.has(other))
        {
            return Err(Error::at_key(key, format!("give either this or {other}, not both")));
        }
        if self.index.insert(key.to_lowercase(), self.entries.len()).is_some() {
            return Err(Error::at_key(key, "this key is given twice, in different letter case"));
        }
        if field.key.ends_with('*') {
            let name = path.pop().unwrap_or_default();
            if !self.all_names.iter().any(|known| keys::same_name(known, &name)) {
                if self.all_names.len() == MAX_NAMES {
                    return Err(Error::at_key(
                        key,
                        format!("there are more names than the limit of {MAX_NAMES}"),
                    ));
                }
                self.all_names.push(name);
            }
            self.names.entry(path.join(".")).or_default().push(self.entries.len());
        }
        self.entries.push(Entry { key, field, value, typed: value::to_typed(field.kind, written) });
        Ok(())
    }

    /// In the order of the file.
    pub fn entries(&self) -> &[Entry] {
        &self.entries
    }

    pub fn entry(&self, key: &str) -> Option<&Entry> {
        self.index.get(&key.to_lowercase()).map(|&place| &self.entries[place])
    }

    pub fn has(&self, key: &str) -> bool {
        self.entry(key).is_some()
    }

    /// The key's value or its default, as the form shows it.
    pub fn typed(&self, key: &str) -> Option<&str> {
        match (self.entry(key), self.study.field(key)?.absence) {
            (Some(entry), _) => Some(&entry.typed),
            (None, Absence::Default(text)) => Some(text),
            _ => None,
        }
    }

    /// The key's value or its default, if it has either.
    pub fn optional<T: FromValue>(&self, key: &str) -> Option<T> {
        let default = || {
            let kind = self.study.field(key)?.kind;
            value::check(kind, &value::from_typed(kind, self.typed(key)?)).ok()
        };
        T::from_value(self.entry(key).map(|entry| entry.value.clone()).or_else(default)?)
    }

    pub fn get<T: FromValue>(&self, key: &str) -> Result<T> {
        self.optional(key).ok_or_else(|| self.missing(key))
    }

    pub fn choice<T: Words>(&self, key: &str) -> Result<T> {
        T::from_word(self.get(key)?).ok_or_else(|| self.missing(key))
    }

    fn missing(&self, key: &str) -> Error {
        let expectation = self.study.field(key).map_or("given".to_owned(), |field| field.kind.expectation());
        Error::at_key(key, format!("{MISSING}; it must be {expectation}"))
    }

    /// The keys of a list's items, such as `design.1` and `design.2`.
    pub fn items(&self, list: &str) -> Vec<String> {
        (1..=self.list_lengths.get(list).copied().unwrap_or(0))
            .map(|place| format!("{list}.{place}"))
            .collect()
    }

    /// The names and numbers under a table such as `limits`.
    pub fn named_numbers(&self, table: &str) -> Vec<(String, f64)> {
        let entries = self.names.get(table).into_iter().flatten().map(|&place| &self.entries[place]);
        entries
            .filter_map(|entry| {
                Some((entry.key[table.len() + 1..].to_owned(), f64::from_value(entry.value.clone())?))
            })
            .collect()
    }

    /// Every name that stands for a `*` anywhere, once, in the order of the file.
    pub fn all_names(&self) -> &[String] {
        &self.all_names
    }

    /// Whether the choices made elsewhere give this key a meaning.
    pub fn applies(&self, field: &Field, key: &str) -> bool {
        field.condition.is_none_or(|condition| {
            self.optional::<&str>(&keys::sibling(key, condition.sibling))
                .is_some_and(|word| condition.words.contains(&word))
        })
    }

    pub fn unused_key_warnings(&self) -> Vec<String> {
        let unused = self.entries.iter().filter(|entry| !self.applies(entry.field, &entry.key));
        // Settings of a search that is not chosen are no sign of a mistake.
        let warning = |entry: &Entry| {
            let condition = entry.field.condition.filter(|_| !entry.key.starts_with("search."))?;
            let choice = keys::sibling(&entry.key, condition.sibling);
            Some(format!("{} is not used unless {choice} is {}.", entry.key, condition.words.join(" or ")))
        };
        unused.filter_map(warning).collect()
    }
}
