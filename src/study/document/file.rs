//! A study file as text that can be edited key by key without losing its comments or layout.

use std::sync::Arc;

use toml_edit::{DocumentMut, Item, Value as Toml};

use super::library::Library;
use super::setting::Setting;
use super::syntax::{self, line_of};
use super::tree::{self, Node, find, find_mut, renumber, walk_table};
use super::{comments, starter};
use crate::error::{Error, Result};
use crate::study::schema::declaration::Schema;
use crate::study::schema::{keys, value};
use crate::text::decode::Limit;
use crate::text::names::same_name;
use crate::text::{printable, quoted};

/// The file and the line that each item came from, by its key.
pub type Origins = std::collections::HashMap<String, (Arc<str>, usize)>;

/// A table as its user wrote it, to be given back with the answers beside it.
#[derive(Debug, Default)]
pub struct SourceTable {
    pub headings: Vec<String>,
    /// By the name of their item.
    pub rows: std::collections::HashMap<String, Vec<String>>,
}

/// The largest study or session file.
pub const FILE_LIMIT: Limit = Limit(8);

#[derive(Debug, Clone)]
pub struct Document {
    tree: DocumentMut,
    /// The file's name and its text as read, for the lines in error messages.
    source: String,
    original: Arc<str>,
    /// Keys that no longer come from the file.
    edited: Vec<String>,
    /// What was skipped or assumed in reading it, which every result repeats.
    pub notes: Vec<String>,
    /// What was read from a table, which every result begins with.
    pub reading: Vec<String>,
    /// The table that its items were read from.
    pub table: Option<Arc<SourceTable>>,
    pub library: Library,
    /// Where it was converted from another format.
    origins: Option<Arc<Origins>>,
}

impl Document {
    pub fn parse(text: &str, source: &str) -> Result<Self> {
        let tree = syntax::parse(text).map_err(|error| error.in_source(source))?;
        Ok(Self {
            tree,
            source: source.to_owned(),
            original: text.into(),
            edited: Vec::new(),
            notes: Vec::new(),
            reading: Vec::new(),
            table: None,
            library: Library::default(),
            origins: None,
        })
    }

    /// Errors then point into the files that it was converted from.
    pub fn converted_from(self, origins: Origins) -> Self {
        Self { origins: Some(Arc::new(origins)), ..self }
    }

    /// From a table written on one line.
    pub fn of_inline(text: &str, source: &str) -> Result<Self> {
        let table = text
            .parse::<Toml>()
            .ok()
            .and_then(|value| value.as_inline_table().cloned())
            .ok_or_else(|| Error::input("this is no table"))?;
        Ok(Self::parse(&DocumentMut::from(table.into_table()).to_string(), source)?
            .converted_from(Origins::new()))
    }

    /// A table with all that is under it, on one line.
    pub fn inline(&self, key: &str) -> Option<Toml> {
        let mut value = find(self.tree.as_item(), key)?.clone().into_value().ok()?;
        toml_edit::visit_mut::VisitMut::visit_value_mut(&mut syntax::OneLine, &mut value);
        Some(value)
    }

    /// Gives an item of a named list another name, in its place.
    pub fn rename(&mut self, item: &str, name: &str) -> Option<()> {
        let (list, old) = keys::split_last(item);
        let table = find_mut(self.tree.as_item_mut(), list?)?.as_table_like_mut()?;
        let names: Vec<String> = table.iter().map(|(own, _)| own.to_owned()).collect();
        for own in names {
            let content = table.remove(&own)?;
            table.insert(if own == keys::unquote(old) { name } else { &own }, content);
        }
        Some(())
    }

    pub fn text(&self) -> String {
        self.tree.to_string()
    }

    /// What [`Self::text`] gave before any edit. What it gives `now` may spare reading it again.
    pub fn unedited_text(&self, now: &str) -> String {
        if *now == *self.original {
            return now.to_owned();
        }
        Self::parse(&self.original, "").map_or(String::new(), |document| document.text())
    }

    /// Visits every key, tables before their contents.
    pub fn walk(&self, visit: &mut dyn FnMut(&str, Node) -> Result<()>) -> Result<()> {
        walk_table(self.tree.as_table(), "", visit)
    }

    pub fn get(&self, key: &str) -> Option<&Toml> {
        find(self.tree.as_item(), key)?.as_value()
    }

    /// Sets a field from typed text, or removes it where the text is empty.
    pub fn set(&mut self, schema: &Schema, key: &str, typed: &str) -> Result<()> {
        let field = schema.known_field(key)?;
        let old = self.get(key).and_then(Toml::as_str).unwrap_or("");
        let typed = &value::in_currency_of(field.value_type, typed, old);
        let value = (!typed.trim().is_empty()).then(|| value::from_typed(field.value_type, typed));
        // An item of an outermost list has a header, as `[[design]]` or `[component.NAME]`.
        let headers = keys::item_patterns(field.key).next().map_or(1, |item| keys::split(item).count());
        // A plain value that takes the place of another moves nothing.
        let is_in_place = value.is_some() && self.get(key).is_some_and(|old| !old.is_array());
        let edit = |tree: &mut DocumentMut| {
            if let Some(alternative) = field.alternative.filter(|_| value.is_some()) {
                let pattern = keys::sibling(field.key, alternative);
                let key = keys::sibling(key, alternative);
                tree::put(tree.as_item_mut(), &keys::path(&pattern, &key), None, headers);
            }
            tree::put(tree.as_item_mut(), &keys::path(field.key, key), value, headers)
        };
        if is_in_place { edit(&mut self.tree) } else { self.keeping_comments(edit) }
            .ok_or_else(|| no_such_place(key))?;
        self.mark_edited(keys::canonical(field.key, key));
        Ok(())
    }

    fn keeping_comments<T>(&mut self, edit: impl FnOnce(&mut DocumentMut) -> T) -> T {
        let before = self.text();
        let result = edit(&mut self.tree);
        let restored = before.contains('#').then(|| comments::restored(&before, &self.text())).flatten();
        if let Some(tree) = restored.and_then(|text| text.parse().ok()) {
            self.tree = tree;
        }
        result
    }

    pub fn set_all(&mut self, schema: &Schema, settings: &[Setting]) -> Result<()> {
        settings.iter().try_for_each(|setting| self.set(schema, &setting.key, &setting.typed))
    }

    /// Sets a value that the user has not chosen, and marks it so.
    pub fn set_starter(&mut self, schema: &Schema, key: &str, typed: &str) -> Result<()> {
        self.set(schema, key, typed)?;
        // The mark is a comment, for which an inline table has no room.
        if self.keeping_comments(|tree| tree::expand(tree.as_item_mut(), key)) {
            renumber(self.tree.as_table_mut(), &mut 0);
            // The new headers are written after the table's other keys, and must be walked so too.
            self.tree = syntax::parse(&self.text())?;
        }
        let root = self.tree.as_item_mut();
        let (table, name) = keys::split_last(key);
        let table = match table {
            Some(table) => find_mut(root, table),
            None => Some(root),
        };
        let value =
            table.filter(|table| table.is_table()).and_then(|table| find_mut(table, name)?.as_value_mut());
        value.into_iter().for_each(starter::mark);
        Ok(())
    }

    /// An error about this key will not point at the file's line.
    pub fn mark_edited(&mut self, key: String) {
        if !self.edited.contains(&key) {
            self.edited.push(key);
        }
    }

    /// Puts a copy of a list's item after it, and gives the copy's key.
    pub fn duplicate_item(&mut self, item: &str) -> Option<String> {
        let (list, segment) = keys::split_last(item);
        let copy = tree::duplicate(find_mut(self.tree.as_item_mut(), list?)?, segment)?;
        renumber(self.tree.as_table_mut(), &mut 0);
        Some(keys::sibling(item, &copy))
    }

    /// Removes a key with all that is under it, but for the comments.
    pub fn remove(&mut self, key: &str) {
        let (parent, segment) = keys::split_last(key);
        self.keeping_comments(|tree| match parent {
            Some(parent) => tree::remove(find_mut(tree.as_item_mut(), parent)?, segment),
            None => tree::remove(tree.as_item_mut(), segment),
        });
    }

    /// Puts a list of tables in the place of whatever stood under a top-level key.
    pub fn replace_list(&mut self, key: &str, tables: Item) {
        self.remove(key);
        self.tree.insert(key, tables);
        renumber(self.tree.as_table_mut(), &mut 0);
    }

    /// Adds those items to a named list that it does not have.
    pub fn extend_list(&mut self, key: &str, items: toml_edit::Table) {
        match find_mut(self.tree.as_item_mut(), key).and_then(Item::as_table_like_mut) {
            Some(list) => items.into_iter().for_each(|(name, item)| {
                if !list.iter().any(|(own, _)| same_name(own, &name)) {
                    list.insert(&name, item);
                }
            }),
            None => _ = self.tree.insert(key, Item::Table(items)),
        }
        renumber(self.tree.as_table_mut(), &mut 0);
    }

    pub fn has(&self, key: &str) -> bool {
        find(self.tree.as_item(), key).is_some()
    }

    /// Applies a `KEY=VALUE`.
    pub fn assign(&mut self, schema: &Schema, assignment: &str) -> Result<()> {
        let not_one =
            || Error::input(format!("{} is not KEY=VALUE, such as cost.failure=200", quoted(assignment)));
        let (key, typed) = assignment.split_once('=').ok_or_else(not_one)?;
        self.set(schema, key.trim(), typed)
    }

    /// Adds the file and line to an error that names a key.
    pub fn locate(&self, error: Error) -> Error {
        let Error::Input(mut input) = error else { return error };
        if let Some(key) = input.key.as_deref().filter(|_| input.source.is_none()) {
            if self.edited.iter().any(|edited| same_name(edited, key)) {
                input.source = Some(format!("{}, as changed", self.source));
            } else if let Some(origins) = &self.origins {
                let origin = std::iter::successors(Some(key), |key| keys::split_last(key).0)
                    .find_map(|key| origins.get(key));
                (input.source, input.line) = origin.map(|(file, line)| (file.to_string(), *line)).unzip();
            } else {
                input.line = input.line.or_else(|| line_of(&self.original, key));
            }
        }
        Error::Input(input).in_source(&self.source)
    }
}

pub fn no_such_place(key: &str) -> Error {
    Error::at_key(printable(key), "there is no such place in the list; places count from 1")
}
