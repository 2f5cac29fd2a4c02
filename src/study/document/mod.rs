//! A study file as text that can be edited key by key without losing its comments or layout.

use std::sync::Arc;

use toml_edit::{ArrayOfTables, DocumentMut, InlineTable, Item, Table, TableLike, Value as Toml};

use super::keys::{self, same_name};
use super::{Study, value};
use crate::text::decode::Limit;
use crate::text::{clip, nearest, printable, quoted};
use crate::{Error, Result};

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
}

/// What stands under a key.
pub enum Node<'a> {
    Value(&'a Toml),
    Table,
    /// An array of this many tables.
    List(usize),
}

impl Document {
    pub fn parse(text: &str, source: &str) -> Result<Self> {
        let tree = text.parse().or_else(|error| tidied(text).ok_or(error));
        let tree =
            tree.map_err(|error| syntax_error(text, error.span(), error.message()).in_source(source))?;
        Ok(Self { tree, source: source.to_owned(), original: text.into(), edited: Vec::new() })
    }

    pub fn text(&self) -> String {
        self.tree.to_string()
    }

    /// What [`Self::text`] gave before any edit.
    pub fn unedited_text(&self) -> String {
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
    pub fn set(&mut self, study: &Study, key: &str, typed: &str) -> Result<()> {
        let field = study.field(key).ok_or_else(|| unknown_key(study, key))?;
        let path = keys::segments(field.key, key);
        let value = (!typed.trim().is_empty()).then(|| value::from_typed(field.kind, typed));
        if let Some(alternative) = field.alternative.filter(|_| value.is_some()) {
            put(self.tree.as_item_mut(), &keys::segments(field.key, &keys::sibling(key, alternative)), None);
        }
        put(self.tree.as_item_mut(), &path, value).ok_or_else(|| {
            Error::at_key(printable(key), "there is no such place in the list; places count from 1")
        })?;
        let key = path.join(".");
        if !self.edited.contains(&key) {
            self.edited.push(key);
        }
        Ok(())
    }

    /// Puts a copy of a list's item after it. `place` counts from 1.
    pub fn duplicate_item(&mut self, list: &str, place: usize) {
        match find_mut(self.tree.as_item_mut(), list) {
            Some(Item::ArrayOfTables(tables)) => {
                let mut all: Vec<Table> = tables.iter().cloned().collect();
                if let Some(mut copy) = all.get(place.wrapping_sub(1)).cloned() {
                    copy.decor_mut().clear();
                    all.insert(place, copy);
                }
                *tables = all.into_iter().collect();
                renumber(self.tree.as_table_mut(), &mut 0);
            }
            Some(Item::Value(Toml::Array(array))) => {
                if let Some(copy) = array.get(place.wrapping_sub(1)).cloned() {
                    array.insert_formatted(place, copy);
                }
            }
            _ => {}
        }
    }

    /// Removes a list's item. `place` counts from 1.
    pub fn remove_item(&mut self, list: &str, place: usize) {
        match find_mut(self.tree.as_item_mut(), list) {
            Some(Item::ArrayOfTables(tables)) if (1..=tables.len()).contains(&place) => {
                _ = tables.remove(place - 1)
            }
            Some(Item::Value(Toml::Array(array))) if (1..=array.len()).contains(&place) => {
                _ = array.remove(place - 1)
            }
            _ => {}
        }
    }

    /// Removes a top-level key with all that is under it.
    pub fn remove(&mut self, key: &str) {
        self.tree.retain(|name, _| !same_name(name, key));
    }

    /// Puts a list of tables in the place of whatever stood under a top-level key.
    pub fn replace_list(&mut self, key: &str, tables: ArrayOfTables) {
        self.remove(key);
        self.tree.insert(key, Item::ArrayOfTables(tables));
        renumber(self.tree.as_table_mut(), &mut 0);
    }

    /// Applies a `KEY=VALUE`.
    pub fn assign(&mut self, study: &Study, assignment: &str) -> Result<()> {
        let not_one =
            || Error::input(format!("{} is not KEY=VALUE, such as cost.failure=200", quoted(assignment)));
        let (key, typed) = assignment.split_once('=').ok_or_else(not_one)?;
        self.set(study, key.trim(), typed)
    }

    /// Adds the file and line to an error that names a key.
    pub fn locate(&self, error: Error) -> Error {
        let Error::Input(mut input) = error else { return error };
        if let Some(key) = input.key.as_deref().filter(|_| input.source.is_none()) {
            if self.edited.iter().any(|edited| same_name(edited, key)) {
                input.source = Some(format!("{}, as changed", self.source));
            } else {
                input.line = input.line.or_else(|| line_of(&self.original, key));
            }
        }
        Error::Input(input).in_source(&self.source)
    }
}

/// The error for a key that no field has, with the nearest one that exists.
pub fn unknown_key(study: &Study, key: &str) -> Error {
    let general = keys::generalise(key);
    let last = |key: &str| key.rsplit('.').next().map(str::to_owned);
    let tables =
        study.fields().flat_map(|field| field.key.match_indices('.').map(|(end, _)| &field.key[..end]));
    let known: Vec<&str> =
        study.fields().map(|field| field.key).chain(tables.filter(|table| !table.ends_with('#'))).collect();
    // A key that was put under the wrong table keeps its own name.
    let misplaced = nearest(&general, known.iter().copied().filter(|known| last(known) == last(&general)));
    let message = match misplaced.or_else(|| nearest(&general, known)).unwrap_or("kind") {
        same if same == general && study.field(key).is_some() => {
            "this takes one value, not a table".to_owned()
        }
        same if same == general => {
            let inside = study
                .fields()
                .find(|field| field.key.starts_with(&format!("{same}.")))
                .map_or(same, |field| field.key);
            format!(
                "this must be a table with keys such as {}",
                inside.replace('#', "1").replace('*', "NAME")
            )
        }
        other => format!(
            "unknown key in a {} study; did you mean {}?",
            study.kind,
            other.replace('#', "1").replace('*', "NAME")
        ),
    };
    Error::at_key(clip(&printable(key), 80), message)
}

/// A TOML parser's complaint, with the line that it is about.
pub fn syntax_error(text: &str, span: Option<std::ops::Range<usize>>, message: &str) -> Error {
    let line = line_at(text, span.map_or(0, |span| span.start));
    let content = text.lines().nth(line - 1).unwrap_or("").trim();
    let hint =
        if content.contains(['“', '”', '‘', '’']) { "; use straight quotation marks" } else { "" };
    Error::at_line(
        line,
        format!("{} is not valid TOML: {}{hint}", quoted(content), printable(message.trim())),
    )
}

fn line_at(text: &str, offset: usize) -> usize {
    text.bytes().take(offset).filter(|&byte| byte == b'\n').count() + 1
}

/// The line of a key, or of the nearest table above it that exists.
fn line_of(text: &str, key: &str) -> Option<usize> {
    let parsed = toml_edit::Document::parse(text).ok()?;
    let mut paths = std::iter::successors(Some(key), |key| key.rsplit_once('.').map(|(parent, _)| parent));
    let start = |item: &Item| {
        item.span().or_else(|| item.as_table_like()?.iter().find_map(|(_, inner)| inner.span()))
    };
    paths.find_map(|path| start(find(parsed.as_item(), path)?)).map(|span| line_at(text, span.start))
}

/// TOML wants `true` and `false` in lower case, and plain spaces; study files take any case, and
/// the no-break spaces that come with text copied from a page.
fn tidied(text: &str) -> Option<DocumentMut> {
    let lower = |line: &str| match line.split_once('=') {
        Some((key, rest)) => {
            let word = rest.split('#').next().unwrap_or("").trim();
            let is_boolean = word.eq_ignore_ascii_case("true") || word.eq_ignore_ascii_case("false");
            if is_boolean {
                format!("{key}={}", rest.replacen(word, &word.to_lowercase(), 1))
            } else {
                line.to_owned()
            }
        }
        None => line.to_owned(),
    };
    text.replace('\u{a0}', " ").split_inclusive('\n').map(lower).collect::<String>().parse().ok()
}

fn walk_table(
    table: &dyn TableLike,
    prefix: &str,
    visit: &mut dyn FnMut(&str, Node) -> Result<()>,
) -> Result<()> {
    for (name, item) in table.iter() {
        let key = format!("{prefix}{name}");
        let items: Option<Vec<&dyn TableLike>> = match item {
            Item::ArrayOfTables(tables) => Some(tables.iter().map(|table| table as &dyn TableLike).collect()),
            Item::Value(Toml::Array(array)) if !array.is_empty() => array
                .iter()
                .map(|value| value.as_inline_table().map(|table| table as &dyn TableLike))
                .collect(),
            _ => None,
        };
        if let Some(items) = items {
            visit(&key, Node::List(items.len()))?;
            for (table, place) in items.into_iter().zip(1..) {
                walk_table(table, &format!("{key}.{place}."), visit)?;
            }
        } else if let Some(table) = item.as_table_like() {
            visit(&key, Node::Table)?;
            walk_table(table, &format!("{key}."), visit)?;
        } else if let Some(value) = item.as_value() {
            visit(&key, Node::Value(value))?;
        }
    }
    Ok(())
}

/// The name as the table spells it.
fn spelling(table: &dyn TableLike, name: &str) -> Option<String> {
    table.iter().map(|(known, _)| known).find(|known| same_name(known, name)).map(str::to_owned)
}

fn find<'a>(item: &'a Item, key: &str) -> Option<&'a Item> {
    let child = |name: &str| match item.as_table_like() {
        Some(table) => table.get(&spelling(table, name)?),
        None => item.get(name.parse::<usize>().ok()?.checked_sub(1)?),
    };
    // The whole key first, since a name may hold dots.
    child(key).or_else(|| key.split_once('.').and_then(|(head, rest)| find(child(head)?, rest)))
}

fn child_mut<'a>(item: &'a mut Item, name: &str) -> Option<&'a mut Item> {
    if !item.is_table_like() {
        return item.get_mut(name.parse::<usize>().ok()?.checked_sub(1)?);
    }
    let table = item.as_table_like_mut()?;
    let name = spelling(table, name)?;
    table.get_mut(&name)
}

fn find_mut<'a>(item: &'a mut Item, key: &str) -> Option<&'a mut Item> {
    key.split('.').try_fold(item, child_mut)
}

/// Sets or removes the value at `path`, making the tables on the way and the next item of a list.
fn put(item: &mut Item, path: &[String], value: Option<Toml>) -> Option<()> {
    put_below(item, path, value, true)
}

fn put_below(item: &mut Item, path: &[String], value: Option<Toml>, is_root: bool) -> Option<()> {
    let (name, rest) = path.split_first()?;
    if child_mut(item, name).is_none() {
        if value.is_none() {
            return Some(());
        }
        let holds_list = rest.len() > 1 && rest[0].parse::<usize>().is_ok();
        let place = name.parse::<usize>().ok();
        match item {
            Item::ArrayOfTables(tables) if place == Some(tables.len() + 1) => tables.push(Table::new()),
            Item::Value(Toml::Array(array)) if place == Some(array.len() + 1) => {
                array.push(InlineTable::new())
            }
            _ => {
                let fresh = match (rest.is_empty(), is_root, holds_list) {
                    (true, ..) => toml_edit::value(0),
                    (false, true, true) => Item::ArrayOfTables(ArrayOfTables::new()),
                    (false, true, false) => toml_edit::table(),
                    (false, false, true) => toml_edit::value(toml_edit::Array::new()),
                    (false, false, false) => toml_edit::value(InlineTable::new()),
                };
                item.as_table_like_mut()?.insert(name, fresh);
                if let Some(inline) = item.as_inline_table_mut() {
                    inline.fmt();
                }
            }
        }
    }
    match value {
        None if rest.is_empty() => {
            let table = item.as_table_like_mut()?;
            table.remove(&spelling(table, name)?);
        }
        Some(mut value) if rest.is_empty() => {
            let slot = child_mut(item, name)?;
            if let Some(old) = slot.as_value() {
                *value.decor_mut() = old.decor().clone();
            }
            *slot = Item::Value(value);
        }
        value => put_below(child_mut(item, name)?, rest, value, false)?,
    }
    Some(())
}

/// Tables are written in the order of their positions, so a copy needs a position of its own.
fn renumber(table: &mut Table, next: &mut isize) {
    table.set_position(Some(*next));
    *next += 1;
    for (_, item) in table.iter_mut() {
        match item {
            Item::Table(inner) => renumber(inner, next),
            Item::ArrayOfTables(tables) => tables.iter_mut().for_each(|inner| renumber(inner, next)),
            _ => {}
        }
    }
}

#[cfg(test)]
mod tests;
