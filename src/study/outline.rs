//! A study's items as a tree that the user rearranges.

use std::collections::BTreeSet;

use super::document::{Document, Inputs, Setting};
use super::schema::declaration::Schema;
use super::schema::nudge::Direction;
use crate::error::Result;

/// The items that are folded otherwise than they start out, by key.
pub type Folds = BTreeSet<String>;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Fold {
    Leaf,
    Open,
    Closed,
}

/// One line of an outline. An item that is shared has several.
#[derive(Debug, Clone, PartialEq)]
pub struct Branch {
    pub item: String,
    pub name: String,
    pub note: String,
    /// The item that it stands in here, with its place there.
    pub parent: Option<(String, usize)>,
    pub depth: usize,
    pub fold: Fold,
}

#[derive(Debug, Clone, PartialEq)]
pub enum Rearrangement {
    /// A new item of this name, or one that there is, again.
    Add(String),
    /// Into a new item of this name.
    Group(String),
    Rename(String),
    /// To the next sort of item.
    Retype,
    /// Among its neighbours.
    Shift(Direction),
    /// Into the neighbour above, or out of its parent.
    Nest(Direction),
    Delete,
    /// As down now, or as repaired.
    Mark,
}

/// What a rearrangement does to the document, in this order.
#[derive(Debug, Default)]
pub struct Edits {
    pub removed: Vec<String>,
    /// An item and its new name.
    pub renamed: Option<(String, String)>,
    pub settings: Vec<Setting>,
    pub starters: Vec<Setting>,
    /// The item to go to.
    pub selected: Option<String>,
}

impl Edits {
    pub fn make(self, schema: &Schema, document: &mut Document) -> Result<Option<String>> {
        self.removed.iter().for_each(|key| document.remove(key));
        self.renamed.iter().for_each(|(item, name)| _ = document.rename(item, name));
        document.set_all(schema, &self.settings)?;
        self.starters
            .iter()
            .try_for_each(|Setting { key, typed }| document.set_starter(schema, key, typed))?;
        Ok(self.selected)
    }
}

#[derive(Debug)]
pub struct Outliner {
    /// The list whose row of the form opens the outline.
    pub list: &'static str,
    pub branches: fn(&Inputs, &Folds) -> Vec<Branch>,
    pub rearrange: fn(&Inputs, &Branch, Rearrangement) -> Result<Edits>,
}
