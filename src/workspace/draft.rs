//! A study's inputs under edit. They are valid at every moment, so they can always be saved.

use crate::study::schema::keys;
use std::collections::BTreeMap;

use super::link::{Fingerprint, LinkedFile};
use crate::error::{Error, InputErrorKind, Result};
use crate::study::common;
use crate::study::document::{Document, Inputs, Setting};
use crate::study::kind::StudyKind;
use crate::study::schema::field::FieldSection;
use crate::study::schema::value_type::ValueType;

const UNDO_STEPS: usize = 200;
/// The table of the user's present policy.
const PRESENT: &str = "at";

#[derive(Debug)]
pub struct Draft {
    pub kind: &'static StudyKind,
    pub document: Document,
    pub inputs: Inputs,
    pub text: String,
    pub file: Option<LinkedFile>,
    /// The text as last opened or saved.
    saved: Fingerprint,
    undo: Vec<String>,
    redo: Vec<String>,
    /// Values that a choice made unused, for when it is chosen again.
    shelved: BTreeMap<String, String>,
}

/// What else an edit did.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Edit {
    Unchanged,
    Made,
    /// The present policy no longer fitted the system, and was removed.
    DroppedPresent,
}

impl Draft {
    pub fn new(kind: &'static StudyKind, document: Document, file: Option<LinkedFile>) -> Result<Self> {
        let (inputs, text) = (kind.validate(&document)?, document.text());
        let saved = Fingerprint::of(&document.unedited_text());
        Ok(Self {
            kind,
            document,
            inputs,
            text,
            file,
            saved,
            undo: Vec::new(),
            redo: Vec::new(),
            shelved: BTreeMap::new(),
        })
    }

    pub fn is_unsaved(&self) -> bool {
        self.fingerprint() != self.saved
    }

    pub fn mark_saved_as(&mut self, saved: Fingerprint) {
        self.saved = saved;
    }

    /// What was saved is there no longer.
    pub fn mark_lost(&mut self) {
        self.saved = Fingerprint::of("");
    }

    /// Takes what the file holds now, as a step that can be undone.
    pub fn reload(&mut self, document: Document, file: Option<LinkedFile>) -> Result<()> {
        let old = std::mem::replace(self, Self::new(self.kind, document, file)?);
        self.undo = [old.undo, vec![old.text]].concat();
        Ok(())
    }

    pub fn fingerprint(&self) -> Fingerprint {
        Fingerprint::of(&self.text)
    }

    /// A study is safe if its file, its session or an example has the same text.
    pub fn find_what_is_saved(&mut self, in_session: Option<&str>) {
        let examples = self.kind.examples;
        let example = examples.iter().map(|example| example.text).find(|text| *text == self.text);
        let known = || Fingerprint::of(example.or(in_session).unwrap_or(examples[0].text));
        self.saved = self.file.as_ref().map_or_else(known, |file| file.fingerprint.clone());
    }

    /// Sets one field as the form does: a choice brings the values that it needs.
    pub fn set(&mut self, key: &str, typed: &str) -> Result<Edit> {
        let mut document = self.document.clone();
        document.set(self.kind.schema, key, typed)?;
        if !self.kind.schema.field(key).is_some_and(|field| matches!(field.value_type, ValueType::Choice(_)))
        {
            return self.commit(document, key);
        }
        let chosen = Inputs::read(self.kind.schema, &document)?;
        let hangs_on_it = |other: &str| {
            let field =
                self.kind.schema.field(other).filter(|field| field.section != FieldSection::Search)?;
            (keys::sibling(other, field.condition?.sibling) == key).then(|| chosen.applies(field, other))
        };
        let mut shelved = self.shelved.clone();
        if let (Ok(life), Some(word)) =
            (common::read_life(&self.inputs), chosen.typed(key).filter(|_| key == common::LIFE[0].key))
        {
            let was_shelved = shelved.keys().any(|other| hangs_on_it(other) == Some(true));
            let alike = common::life_settings(common::life_like(word, life.mean()));
            shelved.extend(
                alike
                    .into_iter()
                    .map(|setting| (setting.key, setting.typed))
                    .filter(|(other, _)| !was_shelved && hangs_on_it(other) == Some(true)),
            );
        }
        for entry in chosen.entries().iter().filter(|entry| hangs_on_it(&entry.key) == Some(false)) {
            document.set(self.kind.schema, &entry.key, "")?;
            shelved.insert(entry.key.clone(), entry.typed.clone());
        }
        for (other, typed) in shelved.extract_if(.., |other, _| hangs_on_it(other) == Some(true)) {
            if !chosen.has(&other) {
                document.set(self.kind.schema, &other, &typed)?;
            }
        }
        self.commit(document, key).inspect(|_| self.shelved = shelved)
    }

    pub fn set_all(&mut self, settings: &[Setting]) -> Result<Edit> {
        let schema = self.kind.schema;
        self.change(|document| document.set_all(schema, settings))
    }

    pub fn change(&mut self, change: impl FnOnce(&mut Document) -> Result<()>) -> Result<Edit> {
        let mut document = self.document.clone();
        change(&mut document)?;
        self.commit(document, "")
    }

    /// Takes the document if it is valid, or can be made so by giving starting values to keys that
    /// it now needs. `edited` is the user's own key, which is never filled in for them.
    fn commit(&mut self, mut document: Document, edited: &str) -> Result<Edit> {
        let (mut edit, mut filled) = (Edit::Made, vec![edited.to_owned()]);
        let inputs = loop {
            let fault = match self.kind.validate(&document) {
                Ok(inputs) => break inputs,
                Err(Error::Input(fault)) => fault,
                Err(other) => return Err(other),
            };
            let key = fault.key.clone().unwrap_or_default();
            let field = self.kind.schema.field(&key);
            let is_of_present = field.is_some_and(|field| field.section == FieldSection::Present);
            let starter = field.map(|field| field.starter()).filter(|starter| !starter.is_empty());
            match starter.filter(|_| fault.kind == InputErrorKind::MissingKey && !filled.contains(&key)) {
                Some(starter) => document.set(self.kind.schema, &key, starter)?,
                None if edited.is_empty() && edit == Edit::Made && is_of_present => {
                    document.remove(PRESENT);
                    edit = Edit::DroppedPresent;
                }
                None => return Err(Error::Input(fault)),
            }
            filled.push(key);
        };
        let text = document.text();
        if text == self.text {
            return Ok(Edit::Unchanged);
        }
        self.undo.push(std::mem::replace(&mut self.text, text));
        self.undo.drain(..self.undo.len().saturating_sub(UNDO_STEPS));
        self.redo.clear();
        (self.document, self.inputs) = (document, inputs);
        Ok(edit)
    }

    pub fn undo(&mut self) -> Result<Edit> {
        let text = self.undo.pop().ok_or_else(|| Error::input("There is nothing to undo."))?;
        self.restore(text).map(|left| self.redo.push(left)).map(|()| Edit::Made)
    }

    pub fn redo(&mut self) -> Result<Edit> {
        let text = self.redo.pop().ok_or_else(|| Error::input("There is nothing to redo."))?;
        self.restore(text).map(|left| self.undo.push(left)).map(|()| Edit::Made)
    }

    /// Returns the text that it leaves.
    fn restore(&mut self, text: String) -> Result<String> {
        let document = Document::parse(&text, self.kind.name())?;
        (self.inputs, self.document) = (self.kind.validate(&document)?, document);
        Ok(std::mem::replace(&mut self.text, text))
    }
}
