//! A study's inputs under edit. Each value is valid at every moment, so they can always be saved.
//! Values that do not go together are kept, and solving names the conflict.

use std::path::PathBuf;
use std::sync::Arc;

use super::history::{History, Move, Patch};
use super::link::{Fingerprint, LinkedFile};
use super::revision::{Edit, Restructuring, Revision, Shelf};
use crate::error::Result;
use crate::study::document::{Document, Inputs, Library, Setting, starter};
use crate::study::kind::StudyKind;
use crate::study::schema::value;
use crate::study::schema::value_type::ValueType;
use crate::text::printable;

/// From this many bytes, reading a study again takes long enough to be noticed.
const LARGE: usize = 30_000;

pub enum Request {
    Set(Setting),
    Restructure(Restructuring),
    Retrace(Move),
}

impl Request {
    pub fn step(&self) -> Move {
        if let Self::Retrace(step) = self { *step } else { Move::Edit }
    }
}

/// What a worker needs of a draft. Copying it costs nothing.
#[derive(Debug, Clone)]
pub struct Snapshot {
    pub kind: &'static StudyKind,
    pub text: Arc<str>,
    /// What was skipped or assumed in reading its files.
    notes: Vec<String>,
    library: Library,
}

impl Snapshot {
    pub fn document(&self) -> Result<Document> {
        let mut document = Document::parse(&self.text, self.kind.name())?;
        document.notes.clone_from(&self.notes);
        document.library = self.library.clone();
        Ok(document)
    }
}

#[derive(Debug)]
pub struct Draft {
    pub kind: &'static StudyKind,
    pub inputs: Inputs,
    pub text: Arc<str>,
    pub file: Option<LinkedFile>,
    /// That of the file that it came from, even once it belongs to a session.
    pub folder: Option<PathBuf>,
    pub history: History,
    /// The other studies, as they were when it was last solved.
    pub library: Library,
    notes: Vec<String>,
    spans: Vec<std::ops::Range<usize>>,
    shelf: Shelf,
    fingerprint: Fingerprint,
    /// The text as last opened or saved.
    saved: Fingerprint,
    /// Counts the edits that may have changed which keys there are.
    revisions: u64,
}

impl Draft {
    pub fn new(kind: &'static StudyKind, document: &Document, file: Option<LinkedFile>) -> Result<Self> {
        let Revision { text, inputs, spans, shelf, .. } =
            Revision::of(kind, document, Shelf::new()).map_err(|error| document.locate(error))?;
        let fingerprint = Fingerprint::of(&text);
        let saved = Fingerprint::of(&document.unedited_text(&text));
        Ok(Self {
            kind,
            inputs,
            text,
            folder: file.as_ref().and_then(|file| file.path.parent()).map(ToOwned::to_owned),
            file,
            history: History::default(),
            library: document.library.clone(),
            notes: document.notes.clone(),
            spans,
            shelf,
            fingerprint,
            saved,
            revisions: 0,
        })
    }

    /// Refuses values that do not go together.
    pub fn checked(kind: &'static StudyKind, document: &Document, file: Option<LinkedFile>) -> Result<Self> {
        let draft = Self::new(kind, document, file)?;
        kind.check(&draft.inputs).map_err(|error| document.locate(error))?;
        Ok(draft)
    }

    pub fn snapshot(&self) -> Snapshot {
        Snapshot {
            kind: self.kind,
            text: self.text.clone(),
            notes: self.notes.clone(),
            library: self.library.clone(),
        }
    }

    /// Its own name, or else its file's or its kind's.
    pub fn name(&self) -> String {
        let of_file = || Some(printable(&self.file.as_ref()?.path.file_stem()?.to_string_lossy()));
        self.inputs
            .optional::<String>("name")
            .filter(|name| !name.trim().is_empty())
            .or_else(of_file)
            .unwrap_or(self.kind.title.to_owned())
    }

    pub fn is_large(&self) -> bool {
        self.text.len() >= LARGE
    }

    pub fn revisions(&self) -> u64 {
        self.revisions
    }

    pub fn is_unsaved(&self) -> bool {
        self.fingerprint != self.saved
    }

    pub fn mark_saved_as(&mut self, saved: Fingerprint) {
        self.saved = saved;
    }

    /// What was saved is there no longer.
    pub fn mark_lost(&mut self) {
        self.saved = Fingerprint::of("");
    }

    /// Takes what the file holds now, as a step that can be undone.
    pub fn reload(&mut self, document: &Document, file: Option<LinkedFile>) -> Result<()> {
        self.kind.validate(document)?;
        self.take(Revision::of(self.kind, document, Shelf::new())?, Move::Edit);
        (self.saved, self.file, self.notes) = (self.fingerprint(), file, document.notes.clone());
        Ok(())
    }

    pub fn fingerprint(&self) -> Fingerprint {
        self.fingerprint.clone()
    }

    /// A study is safe if its file, its session, an example or a starter has the same text.
    pub fn find_what_is_saved<'a>(&mut self, in_session: impl Iterator<Item = &'a str>) {
        let built_in = self
            .kind
            .examples
            .iter()
            .map(|example| example.text)
            .chain(self.kind.starters.iter().map(|starter| starter.text));
        let is_known = built_in.into_iter().any(|text| *text == *self.text)
            || in_session.into_iter().any(|text| *text == *self.text);
        let known = if is_known { self.fingerprint() } else { Fingerprint::of("") };
        self.saved = self.file.as_ref().map_or(known, |file| file.fingerprint.clone());
    }

    /// Makes an edit that only puts one value in the place of another, however large the study.
    /// None where it takes a [`Self::reviser`].
    pub fn edit_in_place(&mut self, request: &Request) -> Option<Result<Edit>> {
        let (place, written) = match request {
            Request::Set(Setting { key, typed }) => {
                let place = self
                    .inputs
                    .place(key)
                    .filter(|_| !typed.trim().is_empty() && !self.inputs.is_starter(key))?;
                (place, value::from_typed(self.inputs.entries()[place].field.value_type, typed).to_string())
            }
            Request::Retrace(step) => {
                let patch = self.history.next(*step).ok()?;
                let place = self
                    .spans
                    .iter()
                    .position(|span| span.start <= patch.at && patch.at + patch.old.len() <= span.end)?;
                let within = Patch { at: patch.at - self.spans[place].start, ..patch.clone() };
                (place, within.applied_to(&self.text[self.spans[place].clone()]).ok()?)
            }
            Request::Restructure(_) => return None,
        };
        let span = self.spans[place].clone();
        let entry = &self.inputs.entries()[place];
        let value = written.parse::<toml_edit::Value>().ok().filter(|_| written.trim() == written)?;
        // A choice brings other keys with it, and a value may be or become a starter by the comment after it.
        if span.is_empty()
            || matches!(entry.field.value_type, ValueType::Choice(_))
            || starter::is_mark(self.text[span.end..].trim_start_matches(' '))
        {
            return None;
        }
        if self.text[span.clone()] == written {
            return Some(Ok(Edit::Unchanged));
        }
        Some(self.inputs.rewrite(place, &value).map(|()| {
            let patch = Patch { at: span.start, old: self.text[span.clone()].to_owned(), new: written };
            let shift = |offset: usize| {
                if offset >= span.end { offset + patch.new.len() - span.len() } else { offset }
            };
            self.spans.iter_mut().for_each(|other| *other = shift(other.start)..shift(other.end));
            self.text = [&self.text[..span.start], &patch.new, &self.text[span.end..]].concat().into();
            self.fingerprint = Fingerprint::of(&self.text);
            self.history.record(request.step(), patch);
            Edit::Made
        }))
    }

    /// The work of any edit, whose result is for [`Self::take`].
    pub fn reviser(&self, request: Request) -> impl FnOnce() -> Result<Revision> + Send + use<> {
        let snapshot = self.snapshot();
        let shelf = self.shelf.clone();
        let patch = self.history.next(request.step()).cloned();
        move || match request {
            Request::Set(setting) => Revision::setting(snapshot.kind, snapshot.document()?, shelf, &setting),
            Request::Restructure(change) => {
                Revision::restructuring(snapshot.kind, snapshot.document()?, shelf, change)
            }
            Request::Retrace(_) => Revision::of(
                snapshot.kind,
                &Snapshot { text: patch?.applied_to(&snapshot.text)?.into(), ..snapshot.clone() }
                    .document()?,
                shelf,
            ),
        }
    }

    pub fn take(&mut self, revision: Revision, step: Move) -> Edit {
        if revision.text == self.text {
            return Edit::Unchanged;
        }
        self.history.record(step, Patch::between(&self.text, &revision.text));
        (self.text, self.inputs, self.spans, self.shelf) =
            (revision.text, revision.inputs, revision.spans, revision.shelf);
        (self.fingerprint, self.revisions) = (Fingerprint::of(&self.text), self.revisions + 1);
        revision.edit
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    proptest::proptest! {
        #![proptest_config(crate::numeric::property_cases(60))]
        #[test]
        fn edits_in_place_are_those_of_a_whole_revision(
            steps in proptest::collection::vec((0..60usize, 0..9usize), 1..14),
        ) {
            let kind = &crate::kinds::standby::KIND;
            let [mut quick, mut slow] =
                [0, 1].map(|_| Draft::new(kind, &kind.examples[2].document().unwrap(), None).unwrap());
            for (place, choice) in steps {
                let key = quick.inputs.entries()[1 + place % (quick.inputs.entries().len() - 1)].key.clone();
                let request = || match ["0.5", "1,000", "é 7", "-1", "3", ""].get(choice) {
                    Some(typed) => Request::Set(Setting::new(&key, *typed)),
                    None => Request::Retrace(if choice == 6 { Move::Redo } else { Move::Undo }),
                };
                let whole = |draft: &mut Draft| {
                    draft.reviser(request())().map(|revision| draft.take(revision, request().step()))
                };
                // Only a whole revision fills in a key that an earlier edit has left missing.
                if (kind.plan)(&quick.inputs).is_err() {
                    break;
                }
                let edit = quick.edit_in_place(&request()).unwrap_or_else(|| whole(&mut quick));
                assert_eq!((edit, &quick.text), (whole(&mut slow), &slow.text));
                assert_eq!((&quick.spans, quick.inputs.typed(&key)), (&slow.spans, slow.inputs.typed(&key)));
            }
        }
    }
}
