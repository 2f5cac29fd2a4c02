//! The edits that need the whole study read again. They borrow nothing, so a large one can be made aside.

use std::collections::BTreeMap;
use std::sync::Arc;

use crate::error::{Error, InputError, InputErrorKind, Result};
use crate::study::common;
use crate::study::document::{Document, Inputs, Setting, value_spans};
use crate::study::kind::StudyKind;
use crate::study::schema::field::FieldSection;
use crate::study::schema::keys;

/// The table of the user's present policy.
const PRESENT: &str = "at";

/// A change to a document, which gives the item that it has made, if any.
pub type Restructuring = Box<dyn FnOnce(&mut Document) -> Result<Option<String>> + Send>;

/// What else an edit did.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Edit {
    Unchanged,
    Made,
    /// The present policy no longer fitted the system, and was removed.
    DroppedPresent,
}

/// A value that a choice made unused, for when it is chosen again.
#[derive(Debug, Clone)]
pub struct Shelved {
    typed: String,
    is_starter: bool,
}

pub type Shelf = BTreeMap<String, Shelved>;

/// A study's text with what has been read from it. Each value is valid, though they may not go together.
#[derive(Debug)]
pub struct Revision {
    pub text: Arc<str>,
    pub inputs: Inputs,
    /// Where each entry's value stands in the text.
    pub spans: Vec<std::ops::Range<usize>>,
    pub shelf: Shelf,
    pub edit: Edit,
    pub made_item: Option<String>,
}

/// A document's text, and where each key's value stands in it.
struct Located {
    text: String,
    values: Vec<(String, std::ops::Range<usize>)>,
}

impl Located {
    fn of(document: &Document) -> Self {
        let text = document.text();
        Self { values: value_spans(&text), text }
    }
}

impl Revision {
    pub fn of(kind: &StudyKind, document: &Document, shelf: Shelf) -> Result<Self> {
        // A thread of its own, as the pool may be busy with a solver.
        let (inputs, located) = std::thread::scope(|scope| {
            let located = std::thread::Builder::new().spawn_scoped(scope, || Located::of(document));
            (Inputs::read(kind.schema, document), located.ok().and_then(|thread| thread.join().ok()))
        });
        Ok(Self::with(inputs?, located.unwrap_or_else(|| Located::of(document)), shelf))
    }

    fn with(inputs: Inputs, Located { text, values }: Located, shelf: Shelf) -> Self {
        let mut spans = vec![0..0; inputs.entries().len()];
        for (key, span) in values {
            inputs.place(&key).into_iter().for_each(|place| spans[place] = span.clone());
        }
        Self { text: text.into(), inputs, spans, shelf, edit: Edit::Made, made_item: None }
    }

    /// Sets one field as the form does: a choice brings the values that it needs.
    pub fn setting(
        kind: &StudyKind,
        mut document: Document,
        mut shelf: Shelf,
        Setting { key, typed }: &Setting,
    ) -> Result<Self> {
        let schema = kind.schema;
        let life = (key == common::LIFE[0].key)
            .then(|| common::read_life(&Inputs::read(schema, &document).ok()?).ok())
            .flatten();
        document.set(schema, key, typed)?;
        if !schema.own_fields().any(|field| {
            field.condition.is_some_and(|condition| condition.sibling == keys::split_last(key).1)
        }) {
            return Self::completed(kind, document, shelf, Some(key));
        }
        let chosen = Inputs::read(schema, &document)?;
        let hangs_on_it = |other: &str| {
            let field = schema.field(other).filter(|field| field.section != FieldSection::Search)?;
            (keys::sibling(other, field.condition?.sibling) == *key).then(|| chosen.applies(field, other))
        };
        if let Some((life, word)) =
            life.zip(chosen.typed(key)).filter(|_| shelf.keys().all(|other| hangs_on_it(other) != Some(true)))
        {
            let alike = common::life_settings(common::life_like(word, life.mean()))
                .into_iter()
                .filter(|setting| hangs_on_it(&setting.key) == Some(true));
            shelf.extend(alike.map(|Setting { key, typed }| (key, Shelved { typed, is_starter: true })));
        }
        for entry in chosen.entries().iter().filter(|entry| hangs_on_it(&entry.key) == Some(false)) {
            document.set(schema, &entry.key, "")?;
            shelf.insert(
                entry.key.clone(),
                Shelved { typed: entry.typed.clone(), is_starter: entry.is_starter },
            );
        }
        for (other, Shelved { typed, is_starter }) in
            shelf.extract_if(.., |other, _| hangs_on_it(other) == Some(true))
        {
            match (chosen.has(&other), is_starter) {
                (true, _) => {}
                (false, true) => document.set_starter(schema, &other, &typed)?,
                (false, false) => document.set(schema, &other, &typed)?,
            }
        }
        Self::completed(kind, document, shelf, Some(key))
    }

    pub fn restructuring(
        kind: &StudyKind,
        mut document: Document,
        shelf: Shelf,
        change: Restructuring,
    ) -> Result<Self> {
        let made_item = change(&mut document)?;
        Ok(Self { made_item, ..Self::completed(kind, document, shelf, None)? })
    }

    /// Gives starter values to the keys that the study now needs, but never to the one just `edited`.
    fn completed(
        kind: &StudyKind,
        mut document: Document,
        shelf: Shelf,
        edited: Option<&str>,
    ) -> Result<Self> {
        let mut edit = Edit::Made;
        let mut filled = Vec::from_iter(edited.map(str::to_owned));
        loop {
            let inputs = Inputs::read(kind.schema, &document)?;
            let fault = if let Err(Error::Input(fault)) = (kind.plan)(&inputs) {
                fault
            } else {
                InputError::default()
            };
            let key = fault.key.unwrap_or_default();
            let field = kind.schema.field(&key);
            let starter = field.map(|field| field.starter()).filter(|starter| !starter.is_empty());
            match starter.filter(|_| fault.kind == InputErrorKind::MissingKey && !filled.contains(&key)) {
                Some(starter) => document.set_starter(kind.schema, &key, starter)?,
                None if edited.is_none()
                    && edit == Edit::Made
                    && field.is_some_and(|field| field.section == FieldSection::Present) =>
                {
                    document.remove(PRESENT);
                    edit = Edit::DroppedPresent;
                }
                None => return Ok(Self { edit, ..Self::with(inputs, Located::of(&document), shelf) }),
            }
            filled.push(key);
        }
    }
}
