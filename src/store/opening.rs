//! From a source to open studies, with all the reading that this takes.

use super::folder::Store;
use super::session::{Origin, Session, View};
use super::source::Source;
use crate::error::Result;
use crate::kinds::KINDS;
use crate::study::kind::StudyKind;
use crate::workspace::draft::Draft;
use crate::workspace::open_study::OpenStudy;

/// A study of a session, with the field and the chart that were in view.
#[derive(Debug)]
pub struct Restored {
    pub study: OpenStudy,
    pub field: String,
    pub chart: usize,
}

#[derive(Debug)]
pub enum Opened {
    Study(Box<OpenStudy>),
    Session { studies: Vec<Restored>, view: View, origin: Option<Origin> },
}

impl Store {
    pub fn open(&self, source: Source) -> Result<Opened> {
        match source {
            Source::Study { kind, document, file } => {
                Ok(Opened::Study(Box::new(OpenStudy::new(Draft::new(kind, *document, file)?))))
            }
            Source::Session(session) => self.open_session(*session),
        }
    }

    fn open_session(&self, session: Session) -> Result<Opened> {
        let origin = session.origin.as_ref().filter(|_| session.unsaved);
        let on_disk = origin.and_then(|origin| Session::read(&self.session_path(&origin.name).ok()?).ok());
        let restore = |&kind: &&'static StudyKind| {
            let saved = session.studies.get(kind.name()).cloned().unwrap_or_default();
            let mut study = OpenStudy::new(Draft::new(kind, session.document(kind)?, saved.file)?);
            (study.remembered, study.interrupted) = (saved.result, saved.interrupted);
            study.runs = saved.runs.into_iter().map(Into::into).collect();
            if session.unsaved {
                let there = on_disk.as_ref().and_then(|(session, _)| session.studies.get(kind.name()));
                study.draft.find_what_is_saved(there.map(|saved| saved.text.as_str()));
            }
            Ok(Restored { study, field: saved.field.unwrap_or_default(), chart: saved.chart })
        };
        let studies = KINDS.iter().map(restore).collect::<Result<_>>()?;
        Ok(Opened::Session { studies, view: session.view, origin: session.origin })
    }
}
