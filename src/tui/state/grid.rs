//! A study's list of tables as rows and columns. An item with lists of its own, such as a
//! subsystem with part types, takes the rows of their items, to any depth.

use super::form::instances;
use crate::study::document::Inputs;
use crate::study::schema::declaration::List;
use crate::study::schema::field::Field;
use crate::study::schema::keys;
use crate::workspace::draft::Draft;

#[derive(Debug, Clone, Copy)]
pub struct Grid {
    pub list: List,
    pub row: usize,
    pub column: usize,
}

/// One row.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Place {
    /// The keys of the items that it lies in, outermost first; never empty.
    pub items: Vec<String>,
    /// How many of those the row above has too.
    pub continued: usize,
    /// The outermost item's place, from 1.
    pub number: usize,
}

#[derive(Debug)]
pub struct Column {
    pub field: &'static Field,
    /// The field's key with its resource named.
    pub pattern: String,
}

impl Column {
    /// None where the row has no such value.
    pub fn key(&self, draft: &Draft, place: &Place) -> Option<String> {
        let (depth, pattern) = keys::item_patterns(self.field.key).enumerate().last()?;
        let item =
            place.items.get(depth).filter(|item| depth >= place.continued && keys::matches(pattern, item))?;
        Some(format!("{item}{}", &self.pattern[pattern.len()..]))
            .filter(|key| draft.kind.has_effect(&draft.inputs, self.field, key))
    }
}

/// The rows and columns of a list, at one revision of its study.
#[derive(Debug)]
pub struct Sheet {
    pub list: &'static str,
    pub revision: u64,
    pub places: Vec<Place>,
    pub columns: Vec<Column>,
}

impl Grid {
    pub fn fields(&self, inputs: &Inputs) -> impl Iterator<Item = &'static Field> + use<> {
        let list = self.list.key;
        inputs.schema.fields().filter(move |field| keys::below(field.key, list).is_some())
    }

    fn places(&self, inputs: &Inputs) -> Vec<Place> {
        let mut patterns: Vec<&str> = Vec::new();
        for pattern in self.fields(inputs).flat_map(|field| keys::item_patterns(field.key)) {
            patterns.extend((!patterns.contains(&pattern)).then_some(pattern));
        }
        let mut places = Vec::new();
        for (item, number) in inputs.items(self.list.key).iter().zip(1..) {
            descend(
                inputs,
                &patterns,
                Place { items: vec![item.clone()], continued: 0, number },
                &mut places,
            );
        }
        places
    }

    /// Moves the cursor, and keeps it inside the table.
    pub fn sheet(&self, draft: &Draft) -> Sheet {
        let places = self.places(&draft.inputs);
        let names = draft.inputs.all_names();
        let all = self.fields(&draft.inputs).flat_map(|field| {
            instances(field.key, names).into_iter().map(move |pattern| Column { field, pattern })
        });
        let columns =
            all.filter(|column| places.iter().any(|place| column.key(draft, place).is_some())).collect();
        Sheet { list: self.list.key, revision: draft.revisions(), places, columns }
    }

    /// The key under the cursor.
    pub fn key(&self, draft: &Draft, sheet: &Sheet) -> Option<String> {
        sheet.columns.get(self.column)?.key(draft, sheet.places.get(self.row)?)
    }

    /// Moves the cursor, and keeps it inside the table.
    pub fn shift(&mut self, sheet: &Sheet, rows: isize, columns: isize) {
        self.row = self.row.saturating_add_signed(rows).min(sheet.places.len().saturating_sub(1));
        self.column = self.column.saturating_add_signed(columns).min(sheet.columns.len().saturating_sub(1));
    }
}

/// Adds the rows of the innermost item of a place. `patterns` are those of all items of the table.
fn descend(inputs: &Inputs, patterns: &[&str], place: Place, places: &mut Vec<Place>) {
    let item = &place.items[place.items.len() - 1];
    let depth = place.items.len();
    let before = places.len();
    let lists = patterns.iter().filter(|pattern| keys::item_patterns(pattern).count() == depth);
    for list in lists.filter_map(|pattern| keys::split_last(keys::below(pattern, item)?).0) {
        for inner in inputs.items(&format!("{item}.{list}")) {
            let continued = if places.len() > before { depth } else { place.continued };
            let items = [place.items.as_slice(), std::slice::from_ref(inner)].concat();
            descend(inputs, patterns, Place { items, continued, ..place }, places);
        }
    }
    if places.len() == before {
        places.push(place);
    }
}
