//! A document's values, each checked against its field.

use rustc_hash::FxHashMap;

use super::file::{Document, no_such_place};
use super::library::Library;
use super::setting::Setting;
use super::starter;
use super::tree::Node;
use crate::error::{Error, InputErrorKind, Result};
use crate::study::schema::declaration::{COSTS, CURRENCY, FITS, FLEET, Schema, TIME_UNIT};
use crate::study::schema::field::{Field, Requirement};
use crate::study::schema::keys::{self, Naming};
use crate::study::schema::value::{self, Value};
use crate::study::schema::value_type::ValueType;
use crate::text::amount::Amount;
use crate::text::names::same_name;
use crate::text::notation::{Notation, Quantity};
use crate::text::words::Words;
use crate::text::{clip, is_unsafe, printable, units};

/// The different names that can stand for a last `*`.
pub const MAX_NAMES: usize = 32;

/// One key of the document.
#[derive(Debug, Clone)]
pub struct Entry {
    pub key: String,
    pub field: &'static Field,
    pub value: Value,
    /// As the form shows it.
    pub typed: String,
    pub is_starter: bool,
}

#[derive(Debug, Clone)]
pub struct Inputs {
    pub schema: &'static Schema,
    pub library: Library,
    /// Whether its uncertain values have been drawn.
    pub is_draw: bool,
    entries: Vec<Entry>,
    /// Places in `entries`, by key in lower case.
    index: FxHashMap<String, usize>,
    /// The entries directly under each table of names.
    names: FxHashMap<String, Vec<usize>>,
    all_names: Vec<String>,
    /// The keys of each list's items, by the list's key in lower case.
    items: FxHashMap<String, Vec<String>>,
    /// The studies inside, by their keys, as one draw of the unknowns has them.
    drawn: Vec<(String, Inputs)>,
}

/// A value to stand in the place of a key's own.
#[derive(Debug, Clone, PartialEq)]
pub struct Change {
    pub key: String,
    pub value: Value,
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
from_value!(Numbers => Vec<f64>, Texts => Vec<String>, Links => Vec<[String; 3]>);

impl Inputs {
    fn empty(schema: &'static Schema) -> Self {
        let (index, names, items) = Default::default();
        Self {
            schema,
            library: Library::default(),
            is_draw: false,
            entries: Vec::new(),
            index,
            names,
            all_names: Vec::new(),
            items,
            drawn: Vec::new(),
        }
    }

    pub fn read(schema: &'static Schema, document: &Document) -> Result<Self> {
        let mut inputs = Self { library: document.library.clone(), ..Self::empty(schema) };
        let mut inline = None::<String>;
        document.walk(&mut |key, node| {
            if inline.as_ref().is_some_and(|study| key.starts_with(study)) {
                return Ok(());
            }
            if key.contains(is_unsafe) {
                return Err(Error::at_key(printable(key), "a key cannot hold control characters"));
            }
            match (node, schema.field(key)) {
                (Node::Value(written), Some(field)) if key != FITS.key => {
                    let key = keys::canonical(field.key, key);
                    let value = value::check(field.value_type, written)
                        .map_err(|cause| Error::at_key(&key, cause))?;
                    let typed = value::to_typed(field.value_type, written);
                    let is_starter = starter::is_marked(written);
                    inputs.add(Entry { key, field, value, typed, is_starter })
                }
                (Node::Table, Some(field)) if field.value_type == ValueType::Study => {
                    inline = Some(format!("{key}."));
                    let text = document.inline(key).map_or(String::new(), |table| table.to_string());
                    inputs.add(Entry {
                        key: keys::canonical(field.key, key),
                        field,
                        typed: printable(&text),
                        value: Value::Text(text),
                        is_starter: false,
                    })
                }
                // The way to an uncertain key that is written with bare dots.
                (Node::Table, Some(field)) if field.value_type == ValueType::Bounds => Ok(()),
                (node @ Node::List(_), Some(field)) if field.value_type == ValueType::Bounds => {
                    inputs.open(key, node)
                }
                (node, _) if key == FITS.key => inputs.open(key, node),
                (node, None) => inputs.open(key, node),
                _ => Err(schema.unknown_key(key)),
            }
        })?;
        Ok(inputs)
    }

    /// Takes note of a table or a list.
    fn open(&mut self, key: &str, node: Node) -> Result<()> {
        match (node, self.schema.below(key).map(keys::naming)) {
            (Node::Value(value), Some(Some(Naming::Numbered)))
                if value.as_array().is_some_and(|array| array.is_empty()) => {}
            (Node::List(length), Some(Some(Naming::Numbered))) => {
                let list = self.schema.spelling(key);
                self.items.insert(
                    key.to_lowercase(),
                    (1..=length).map(|place| format!("{list}.{place}")).collect(),
                );
            }
            (Node::Table, Some(Some(Naming::Numbered))) => {
                return Err(Error::at_key(
                    key,
                    "this must be a list of tables: write it in double brackets, or as [{ ... }]",
                ));
            }
            (Node::Table, Some(_)) => {
                if keys::split_last(key).0.is_some_and(|list| self.schema.naming(list) == Some(Naming::Named))
                {
                    // TOML has each table once, so there is no need to look for it.
                    let item = self.schema.spelling(key);
                    self.items
                        .entry(keys::split_last(&item).0.unwrap_or("").to_lowercase())
                        .or_default()
                        .push(item);
                }
            }
            _ => return Err(self.schema.unknown_key(key)),
        }
        Ok(())
    }

    /// Makes sure that a list has this item. A numbered one can only come next.
    fn add_item(&mut self, naming: Naming, item: &str) -> Result<()> {
        let (list, segment) = keys::split_last(item);
        let items = self.items.entry(list.unwrap_or("").to_lowercase()).or_default();
        match (naming, segment.parse::<usize>()) {
            (Naming::Numbered, Ok(place)) if place <= items.len() => {}
            (Naming::Numbered, Ok(place)) if place > items.len() + 1 => return Err(no_such_place(item)),
            (Naming::Named, _) if items.iter().any(|known| same_name(known, item)) => {}
            _ => items.push(item.to_owned()),
        }
        Ok(())
    }

    /// These inputs with some values replaced or added. No text is written or read.
    pub fn with(&self, changes: &[Change]) -> Result<Self> {
        let mut varied = Self {
            items: self.items.clone(),
            library: self.library.clone(),
            drawn: self.drawn.clone(),
            is_draw: self.is_draw,
            ..Self::empty(self.schema)
        };
        let mut entries = self.entries.clone();
        for Change { key, value } in changes {
            let field = self.schema.known_field(key)?;
            let key = keys::canonical(field.key, key);
            let old = self.entry(&key).map_or("", |entry| &entry.typed);
            let typed = value::in_currency_of(field.value_type, &value.typed(field.value_type), old);
            if !value.fits(field.value_type) {
                return Err(Error::at_key(key, value::invalid(field.value_type, &typed)));
            }
            // A key that stands already has its items and no rival.
            if let Some(entry) =
                self.place(&key).and_then(|place| entries.get_mut(place)).filter(|entry| entry.key == key)
            {
                (entry.value, entry.typed, entry.is_starter) = (value.clone(), typed, false);
                continue;
            }
            for (naming, item) in keys::items(field.key, &key) {
                varied.add_item(naming, item).map_err(|_| no_such_place(&key))?;
            }
            if let Some(other) = field.alternative.map(|name| keys::sibling(&key, name)) {
                entries.retain(|entry| !same_name(&entry.key, &other));
            }
            match entries.iter_mut().find(|entry| same_name(&entry.key, &key)) {
                Some(entry) => (entry.value, entry.typed, entry.is_starter) = (value.clone(), typed, false),
                None => entries.push(Entry { key, field, value: value.clone(), typed, is_starter: false }),
            }
        }
        entries.into_iter().try_for_each(|entry| varied.add(entry)).map(|()| varied)
    }

    fn add(&mut self, entry: Entry) -> Result<()> {
        let Entry { key, field, .. } = &entry;
        if let Some(other) =
            field.alternative.map(|name| keys::sibling(key, name)).filter(|other| self.has(other))
        {
            return Err(Error::at_key(key, format!("give either this or {other}, not both")));
        }
        if self.index.insert(key.to_lowercase(), self.entries.len()).is_some() {
            return Err(Error::at_key(key, "this key is given twice, in different letter case"));
        }
        if let Some((table, name)) =
            keys::table_and_name(field.key, key).filter(|_| field.value_type != ValueType::Bounds)
        {
            if !self.all_names.iter().any(|known| same_name(known, name)) {
                if self.all_names.len() == MAX_NAMES {
                    return Err(Error::at_key(
                        key,
                        format!("there are more names than the limit of {MAX_NAMES}"),
                    ));
                }
                self.all_names.push(name.to_owned());
            }
            self.names.entry(table.to_owned()).or_default().push(self.entries.len());
        }
        self.entries.push(entry);
        Ok(())
    }

    /// In the order of the file.
    pub fn entries(&self) -> &[Entry] {
        &self.entries
    }

    pub fn entry(&self, key: &str) -> Option<&Entry> {
        self.index.get(&key.to_lowercase()).map(|&place| &self.entries[place])
    }

    /// Each key that has a range, with the entry of that range.
    pub fn ranges(&self) -> impl Iterator<Item = (&str, &Entry)> {
        let ranges = self.entries.iter().filter(|entry| entry.field.value_type == ValueType::Bounds);
        ranges.filter_map(|entry| Some((keys::split_first(&entry.key).1?, entry)))
    }

    pub fn has(&self, key: &str) -> bool {
        self.entry(key).is_some()
    }

    pub fn is_starter(&self, key: &str) -> bool {
        self.entry(key).is_some_and(|entry| entry.is_starter)
    }

    /// The place of a key among the entries.
    pub fn place(&self, key: &str) -> Option<usize> {
        self.index.get(&key.to_lowercase()).copied()
    }

    /// Gives the entry at a place the value that its file has now.
    pub fn rewrite(&mut self, place: usize, written: &toml_edit::Value) -> Result<()> {
        let entry = &mut self.entries[place];
        entry.value = value::check(entry.field.value_type, written)
            .map_err(|cause| Error::at_key(&entry.key, cause))?;
        entry.typed = value::to_typed(entry.field.value_type, written);
        Ok(())
    }

    /// The currencies that costs are written in.
    pub fn currencies(&self) -> impl Iterator<Item = String> {
        let costs = self.entries.iter().filter(|entry| {
            matches!(entry.field.value_type.quantity(), Some(Quantity::Money | Quantity::CostRate))
        });
        costs.filter_map(|entry| Amount::read(&entry.typed)?.currency)
    }

    /// The study's own units, and the `usual` ones where it names none.
    pub fn notation(&self, usual: Notation) -> Notation {
        let times =
            self.entries.iter().filter(|entry| entry.field.value_type.quantity() == Some(Quantity::Time));
        let of_use = || {
            times
                .filter(|entry| entry.typed.ends_with(char::is_alphabetic))
                .find_map(|entry| units::of_use(&Amount::read(&entry.typed)?.unit))
        };
        let notation =
            self.optional::<&str>(TIME_UNIT).or_else(of_use).map_or(usual, |unit| usual.with_time(unit));
        let notation = notation.with_fleet(self.given(FLEET).unwrap_or(1));
        let notation = if self.given(COSTS) == Some("rate") { notation.with_cost_rates() } else { notation };
        let currency = self.optional::<String>(CURRENCY).or_else(|| self.currencies().next());
        currency.map_or(notation, |currency| notation.with_currency(&currency))
    }

    /// The key's value or its default, as the form shows it.
    pub fn typed(&self, key: &str) -> Option<&str> {
        match (self.entry(key), self.schema.field(key)?.requirement) {
            (Some(entry), _) => Some(&entry.typed),
            (None, Requirement::Default(text)) => Some(text),
            _ => None,
        }
    }

    /// The key's value or its default, if it has either.
    pub fn optional<T: FromValue>(&self, key: &str) -> Option<T> {
        let default = || value::parse(self.schema.field(key)?.value_type, self.typed(key)?).ok();
        T::from_value(self.entry(key).map(|entry| entry.value.clone()).or_else(default)?)
    }

    /// The key's value, without a look for its default.
    pub fn given<T: FromValue>(&self, key: &str) -> Option<T> {
        T::from_value(self.entry(key)?.value.clone())
    }

    pub fn drawn(&self, key: &str) -> Option<&Self> {
        self.drawn.iter().find(|(own, _)| own == key).map(|(_, inputs)| inputs)
    }

    pub fn set_drawn(&mut self, key: &str, inputs: Self) {
        self.drawn.push((key.to_owned(), inputs));
    }

    /// Says which of its values these settings would remove, if any.
    pub fn removed_by(&self, settings: &[Setting]) -> Option<String> {
        let is_removed = |entry: &&Entry| {
            let replaces = |setting: &Setting| match entry.field.alternative {
                Some(other) if !setting.typed.is_empty() => {
                    same_name(&setting.key, &keys::sibling(&entry.key, other))
                }
                _ => setting.typed.is_empty() && same_name(&setting.key, &entry.key),
            };
            !entry.is_starter && !entry.key.starts_with(FITS.key) && settings.iter().any(replaces)
        };
        let removed: Vec<String> = self
            .entries
            .iter()
            .filter(is_removed)
            .map(|entry| format!("{} = {}", entry.key, clip(&entry.typed, 40)))
            .collect();
        (!removed.is_empty()).then(|| format!("The fitted life takes the place of {}.", removed.join(", ")))
    }

    /// Whether it takes another study as a part.
    pub fn holds_studies(&self) -> bool {
        self.entries.iter().any(|entry| entry.field.value_type == ValueType::Study)
    }

    pub fn get<T: FromValue>(&self, key: &str) -> Result<T> {
        self.optional(key).ok_or_else(|| self.missing(key))
    }

    pub fn choice<T: Words>(&self, key: &str) -> Result<T> {
        T::from_word(self.get(key)?).ok_or_else(|| self.missing(key))
    }

    fn missing(&self, key: &str) -> Error {
        let expectation =
            self.schema.field(key).map_or("given".to_owned(), |field| field.value_type.expectation());
        Error::at_key(key, format!("this key is missing; it must be {expectation}"))
            .of_kind(InputErrorKind::MissingKey)
    }

    /// The keys of a list's items, such as `design.1` and `design.2`.
    pub fn items(&self, list: &str) -> &[String] {
        self.items.get(&list.to_lowercase()).map_or(&[], Vec::as_slice)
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

    /// Every name that stands for a last `*` anywhere, once, in the order of the file.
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
}
