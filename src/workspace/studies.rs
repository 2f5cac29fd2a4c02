//! The open studies in their order, with one of them in view.

use super::open_study::{OpenStudy, StudyId};
use crate::error::{Error, Result};

/// Never empty. Each `T` is an open study with whatever a front end keeps beside it.
#[derive(Debug)]
pub struct Workspace<T> {
    studies: Vec<T>,
    current: usize,
}

impl<T: AsRef<OpenStudy>> Workspace<T> {
    /// With the first study in view.
    pub fn new(studies: Vec<T>) -> Result<Self> {
        match studies.is_empty() {
            true => Err(Error::input("there is no study to open")),
            false => Ok(Self { studies, current: 0 }),
        }
    }

    pub fn iter(&self) -> impl Iterator<Item = &T> {
        self.studies.iter()
    }

    pub fn iter_mut(&mut self) -> impl Iterator<Item = &mut T> {
        self.studies.iter_mut()
    }

    pub fn current(&self) -> &T {
        &self.studies[self.current]
    }

    pub fn current_mut(&mut self) -> &mut T {
        &mut self.studies[self.current]
    }

    pub fn current_id(&self) -> StudyId {
        self.current().as_ref().id
    }

    pub fn len(&self) -> usize {
        self.studies.len()
    }

    pub fn current_place(&self) -> usize {
        self.current
    }

    /// Opens a study after the one in view, and shows it.
    pub fn open_beside(&mut self, study: T) {
        self.current += 1;
        self.studies.insert(self.current, study);
    }

    /// Takes the study in view to another place.
    pub fn move_to(&mut self, place: usize) {
        let study = self.studies.remove(self.current);
        self.current = place.min(self.studies.len());
        self.studies.insert(self.current, study);
    }

    /// Its neighbour comes into view. The last study stays open.
    pub fn close(&mut self, id: StudyId) {
        if let Some(place) = self.place(id).filter(|_| self.studies.len() > 1) {
            self.studies.remove(place);
            self.current = (self.current - usize::from(place < self.current)).min(self.studies.len() - 1);
        }
    }

    fn place(&self, id: StudyId) -> Option<usize> {
        self.iter().position(|study| study.as_ref().id == id)
    }

    pub fn get_mut(&mut self, id: StudyId) -> Option<&mut T> {
        self.place(id).map(|place| &mut self.studies[place])
    }

    /// Counting from 0.
    pub fn id_at(&self, place: usize) -> Option<StudyId> {
        self.studies.get(place).map(|study| study.as_ref().id)
    }

    pub fn show(&mut self, id: StudyId) {
        self.current = self.place(id).unwrap_or(self.current);
    }

    /// Opens a study in the place of another, or else after the last, and shows it.
    pub fn open(&mut self, study: T, replaced: Option<StudyId>) {
        match replaced.and_then(|id| self.place(id)) {
            Some(place) => (self.studies[place], self.current) = (study, place),
            None => {
                self.current = self.studies.len();
                self.studies.push(study);
            }
        }
    }

    pub fn is_unsaved(&self) -> bool {
        self.iter().any(|study| study.as_ref().draft.is_unsaved())
    }
}
