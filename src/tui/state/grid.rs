//! A study's list of tables as rows and columns. An item with a list of its own, such as a
//! subsystem with part types, takes one row for each of them.

use super::form::instances;
use crate::study::List;
use crate::study::field::Field;
use crate::study::inputs::Inputs;

#[derive(Debug, Clone, Copy)]
pub struct Grid {
    pub list: List,
    pub row: usize,
    pub column: usize,
}

/// Both count from 1.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Place {
    pub item: usize,
    pub part: usize,
}

#[derive(Debug)]
pub struct Column {
    pub field: &'static Field,
    /// The field's key with its resource named.
    pub pattern: String,
}

impl Column {
    /// None where the row has no such value.
    pub fn key(&self, inputs: &Inputs, place: Place) -> Option<String> {
        let depth = self.field.key.matches('#').count();
        let key = [place.item, place.part][..depth]
            .iter()
            .fold(self.pattern.clone(), |key, number| key.replacen('#', &number.to_string(), 1));
        ((depth > 1 || place.part == 1) && inputs.applies(self.field, &key)).then_some(key)
    }
}

impl Grid {
    pub fn fields(&self, inputs: &Inputs) -> impl Iterator<Item = &'static Field> + use<> {
        let list = self.list.key;
        inputs.study.fields().filter(move |field| field.key.split('.').next() == Some(list))
    }

    /// The key of an item's own list, where items have one.
    pub fn parts_key(&self, inputs: &Inputs, item: usize) -> Option<String> {
        let inner = self
            .fields(inputs)
            .find_map(|field| field.key.split('#').nth(2).and(field.key.split('.').nth(2)))?;
        Some(format!("{}.{item}.{inner}", self.list.key))
    }

    pub fn places(&self, inputs: &Inputs) -> Vec<Place> {
        let parts =
            |item: usize| self.parts_key(inputs, item).map_or(1, |key| inputs.items(&key).len().max(1));
        (1..=inputs.items(self.list.key).len())
            .flat_map(|item| (1..=parts(item)).map(move |part| Place { item, part }))
            .collect()
    }

    pub fn columns(&self, inputs: &Inputs, places: &[Place]) -> Vec<Column> {
        let names = inputs.all_names();
        let all = self.fields(inputs).flat_map(|field| {
            instances(field.key, names).into_iter().map(move |pattern| Column { field, pattern })
        });
        all.filter(|column| places.iter().any(|&place| column.key(inputs, place).is_some())).collect()
    }

    pub fn place(&self, inputs: &Inputs) -> Option<Place> {
        self.places(inputs).get(self.row).copied()
    }

    /// The key under the cursor.
    pub fn key(&self, inputs: &Inputs) -> Option<String> {
        let places = self.places(inputs);
        self.columns(inputs, &places).get(self.column)?.key(inputs, *places.get(self.row)?)
    }

    /// Moves the cursor, and keeps it inside the table.
    pub fn shift(&mut self, inputs: &Inputs, rows: isize, columns: isize) {
        let places = self.places(inputs);
        self.row = self.row.saturating_add_signed(rows).min(places.len().saturating_sub(1));
        self.column = self
            .column
            .saturating_add_signed(columns)
            .min(self.columns(inputs, &places).len().saturating_sub(1));
    }
}
