//! Undo and redo, as the pieces of text that changed. They are small enough for a session to hold.

use serde::{Deserialize, Serialize};

use crate::error::{Error, Result};

const MOST_STEPS: usize = 200;
/// What a session keeps of each direction.
const MOST_SAVED_BYTES: usize = 1 << 20;

/// At this byte of a study's text, `old` gives way to `new`.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Patch {
    pub at: usize,
    pub old: String,
    pub new: String,
}

impl Patch {
    pub fn between(before: &str, after: &str) -> Self {
        let same = |a: &mut dyn Iterator<Item = char>, b: &mut dyn Iterator<Item = char>| -> usize {
            a.zip(b).take_while(|(a, b)| a == b).map(|(c, _)| c.len_utf8()).sum()
        };
        let at = same(&mut before.chars(), &mut after.chars());
        let end = same(&mut before[at..].chars().rev(), &mut after[at..].chars().rev());
        Self {
            at,
            old: before[at..before.len() - end].to_owned(),
            new: after[at..after.len() - end].to_owned(),
        }
    }

    pub fn reversed(self) -> Self {
        Self { at: self.at, old: self.new, new: self.old }
    }

    /// A session may have been edited by hand, and then its patches no longer fit.
    pub fn applied_to(&self, text: &str) -> Result<String> {
        let parts = text
            .split_at_checked(self.at)
            .and_then(|(head, rest)| Some([head, &self.new, rest.strip_prefix(&self.old)?]));
        parts
            .map(|parts| parts.concat())
            .ok_or_else(|| Error::input("The study was changed elsewhere, so that step no longer fits."))
    }
}

/// How the text came to change.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Move {
    Edit,
    Undo,
    Redo,
}

/// The last of each list is the next to be applied.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct History {
    #[serde(skip_serializing_if = "Vec::is_empty")]
    undo: Vec<Patch>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    redo: Vec<Patch>,
}

impl History {
    pub fn is_empty(&self) -> bool {
        self.undo.is_empty() && self.redo.is_empty()
    }

    pub fn next(&self, step: Move) -> Result<&Patch> {
        let (patches, word) = if step == Move::Redo { (&self.redo, "redo") } else { (&self.undo, "undo") };
        patches.last().ok_or_else(|| Error::input(format!("There is nothing to {word}.")))
    }

    /// Whether undoing from one text leads to another.
    pub fn has_had(&self, now: &str, earlier: &str) -> bool {
        let mut undone = self.undo.iter().rev().scan(now.to_owned(), |text, patch| {
            *text = patch.applied_to(text).ok()?;
            Some(text == earlier)
        });
        undone.any(|is_same| is_same)
    }

    /// Takes note of a patch that has been applied.
    pub fn record(&mut self, step: Move, patch: Patch) {
        match step {
            Move::Edit => self.redo.clear(),
            Move::Undo => _ = self.undo.pop(),
            Move::Redo => _ = self.redo.pop(),
        }
        if step == Move::Undo { &mut self.redo } else { &mut self.undo }.push(patch.reversed());
        self.undo.drain(..self.undo.len().saturating_sub(MOST_STEPS));
    }

    /// The latest steps, as far as a session has room for them.
    pub fn abridged(&self) -> Self {
        let latest = |patches: &[Patch]| {
            let mut bytes = 0;
            let fits = |patch: &&Patch| {
                bytes += patch.old.len() + patch.new.len();
                bytes <= MOST_SAVED_BYTES
            };
            patches[patches.len() - patches.iter().rev().take_while(fits).count()..].to_vec()
        };
        Self { undo: latest(&self.undo), redo: latest(&self.redo) }
    }
}
