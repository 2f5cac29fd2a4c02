//! Finding, setting and removing keys in a TOML tree, in any letter case.

use toml_edit::{ArrayOfTables, InlineTable, Item, Table, TableLike, Value as Toml};

use crate::error::Result;
use crate::study::document::starter;
use crate::study::schema::keys::{self, Segment};
use crate::text::names::same_name;

/// What stands under a key.
pub enum Node<'a> {
    Value(&'a Toml),
    Table,
    /// An array of this many tables.
    List(usize),
}

pub fn walk_table(
    table: &dyn TableLike,
    prefix: &str,
    visit: &mut dyn FnMut(&str, Node) -> Result<()>,
) -> Result<()> {
    for (name, item) in table.iter() {
        let key =
            format!("{prefix}{}", if item.is_table_like() { keys::quote(name) } else { name.to_owned() });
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

pub fn find<'a>(item: &'a Item, key: &str) -> Option<&'a Item> {
    let child = |name: &str| match item.as_table_like() {
        Some(table) => table.get(&spelling(table, name)?),
        None => item.get(name.parse::<usize>().ok()?.checked_sub(1)?),
    };
    // The whole key first, since a name may hold dots.
    child(keys::unquote(key)).or_else(|| {
        let (first, rest) = keys::split_first(key);
        find(child(keys::unquote(first))?, rest?)
    })
}

fn child_mut<'a>(item: &'a mut Item, name: &str) -> Option<&'a mut Item> {
    if !item.is_table_like() {
        return item.get_mut(name.parse::<usize>().ok()?.checked_sub(1)?);
    }
    let table = item.as_table_like_mut()?;
    let name = spelling(table, name)?;
    table.get_mut(&name)
}

pub fn find_mut<'a>(item: &'a mut Item, key: &str) -> Option<&'a mut Item> {
    keys::split(key).map(keys::unquote).try_fold(item, child_mut)
}

/// Gives a key a line of its own, by writing out the inline tables on the way. Says whether a header was added.
pub fn expand(item: &mut Item, key: &str) -> bool {
    let (first, Some(rest)) = keys::split_first(key) else { return false };
    let name = keys::unquote(first);
    let Some(child) = child_mut(item, name) else { return false };
    let is_list = child.is_array();
    if child.is_value() {
        *child = match std::mem::take(child).into_table() {
            Ok(mut table) => {
                table.set_dotted(true);
                Item::Table(table)
            }
            Err(list) => list.into_array_of_tables().map_or_else(|other| other, Item::ArrayOfTables),
        };
        let spelled = item.as_table_like().and_then(|table| spelling(table, name));
        let key = item.as_table_like_mut().zip(spelled).and_then(|(table, name)| table.key_mut(&name));
        key.into_iter().for_each(|mut key| key.fmt());
    }
    child_mut(item, name).is_some_and(|child| expand(child, rest)) || is_list
}

/// Tables are written in the order of their positions, so a copy needs a position of its own.
pub fn renumber(table: &mut Table, next: &mut isize) {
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

/// Sets or removes the value at `path`, making the tables on the way and the next item of a list.
/// A table is written with a header of its own down to `headers` levels, and inline below.
pub fn put(item: &mut Item, path: &[Segment], value: Option<Toml>, headers: usize) -> Option<()> {
    let (segment, rest) = path.split_first()?;
    let name = match segment {
        Segment::Name(name) => name.clone(),
        Segment::Place(place) => place.to_string(),
    };
    if child_mut(item, &name).is_none() {
        if value.is_none() {
            return Some(());
        }
        make(item, segment, rest.first(), headers)?;
    }
    match value {
        None if rest.is_empty() => {
            let table = item.as_table_like_mut()?;
            table.remove(&spelling(table, &name)?);
        }
        Some(mut value) if rest.is_empty() => {
            let slot = child_mut(item, &name)?;
            if let Some(old) = slot.as_value() {
                *value.decor_mut() = old.decor().clone();
                starter::unmark(&mut value);
            }
            *slot = Item::Value(value);
        }
        value => put(child_mut(item, &name)?, rest, value, headers.saturating_sub(1))?,
    }
    Some(())
}

/// Adds a child that can hold `next`.
fn make(item: &mut Item, segment: &Segment, next: Option<&Segment>, headers: usize) -> Option<()> {
    match (segment, item) {
        (&Segment::Place(place), Item::ArrayOfTables(tables)) if place == tables.len() + 1 => {
            tables.push(Table::new())
        }
        (&Segment::Place(place), Item::Value(Toml::Array(array))) if place == array.len() + 1 => {
            array.push(InlineTable::new())
        }
        (Segment::Place(_), _) => return None,
        (Segment::Name(name), item) => {
            let fresh = match (next, headers > 0 && item.is_table()) {
                (None, _) => toml_edit::value(0),
                (Some(Segment::Place(_)), true) => Item::ArrayOfTables(ArrayOfTables::new()),
                (Some(Segment::Place(_)), false) => toml_edit::value(toml_edit::Array::new()),
                (Some(Segment::Name(_)), true) => {
                    let mut table = Table::new();
                    // A table of named items needs no header of its own.
                    table.set_implicit(headers > 1);
                    Item::Table(table)
                }
                (Some(Segment::Name(_)), false) => toml_edit::value(InlineTable::new()),
            };
            item.as_table_like_mut()?.insert(name, fresh);
            item.as_inline_table_mut().into_iter().for_each(InlineTable::fmt);
        }
    }
    Some(())
}

/// Puts a copy of a list's item after it, and gives the copy's segment.
pub fn duplicate(list: &mut Item, segment: &str) -> Option<String> {
    let mut copy = child_mut(list, keys::unquote(segment))?.clone();
    if let Some(table) = copy.as_table_mut() {
        table.decor_mut().clear();
    }
    if let Some(table) = list.as_table_like_mut() {
        let copies = std::iter::successors(Some(keys::unquote(segment).to_owned()), |name| {
            Some(format!("{name} copy"))
        });
        let name = copies.into_iter().find(|name| spelling(table, name).is_none())?;
        table.insert(&name, copy);
        return Some(keys::quote(&name));
    }
    let place: usize = segment.parse().ok()?;
    match (list, copy) {
        (Item::ArrayOfTables(tables), Item::Table(copy)) => {
            let mut all: Vec<Table> = tables.iter().cloned().collect();
            all.insert(place, copy);
            *tables = all.into_iter().collect();
        }
        (Item::Value(Toml::Array(array)), Item::Value(copy)) => array.insert_formatted(place, copy),
        _ => return None,
    }
    Some((place + 1).to_string())
}

/// Removes a child with all that is under it.
pub fn remove(parent: &mut Item, segment: &str) -> Option<()> {
    let name = keys::unquote(segment);
    child_mut(parent, name)?;
    match parent {
        Item::ArrayOfTables(tables) => _ = tables.remove(name.parse::<usize>().ok()? - 1),
        Item::Value(Toml::Array(array)) => _ = array.remove(name.parse::<usize>().ok()? - 1),
        parent => {
            let table = parent.as_table_like_mut()?;
            table.remove(&spelling(table, name)?);
        }
    }
    Some(())
}
