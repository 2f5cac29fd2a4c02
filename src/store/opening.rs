//! From a source to open studies, with all the reading that this takes.

use std::time::SystemTime;

use super::autosave::is_newer;
use super::disk::Expect;
use super::folder::Store;
use super::saved_study::SavedStudy;
use super::session::{Origin, Session, View};
use super::source::Source;
use crate::error::{Error, Result};
use crate::text::decode::{Dialect, source_name};
use crate::text::quoted;
use crate::workspace::draft::Draft;
use crate::workspace::link::LinkedFile;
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
    Session {
        studies: Vec<Restored>,
        view: View,
        origin: Option<Origin>,
        recipes: Vec<crate::life::records::Recipe>,
        /// Whether studies have been opened, closed or moved since it was saved.
        is_rearranged: bool,
        /// What has become of its files since it was saved.
        news: Vec<String>,
    },
}

impl Store {
    pub fn open(&self, source: Source) -> Result<Opened> {
        match source {
            Source::Study { kind, document, file } => {
                Ok(Opened::Study(Box::new(OpenStudy::new(Draft::checked(kind, &document, file)?))))
            }
            Source::Session(session) => self.open_session(*session),
        }
    }

    fn open_session(&self, session: Session) -> Result<Opened> {
        let on_disk = session.origin.as_ref().map(|origin| Session::read(&self.session_path(&origin.name)?));
        let mut news: Vec<String> = Vec::new();
        match session.origin.as_ref().zip(on_disk.as_ref()) {
            Some((origin, Ok((_, now)))) if *now != origin.fingerprint => news.push(format!(
                "The session {} was changed elsewhere; this is how you left it, and o opens the other.",
                quoted(&origin.name)
            )),
            Some((origin, Err(_))) => news.push(format!(
                "The session {} is gone or cannot be read, so this is the only copy; Ctrl-S saves it.",
                quoted(&origin.name)
            )),
            _ => {}
        }
        let may_be_unsaved = session.unsaved || !news.is_empty();
        let on_disk = on_disk.and_then(Result::ok);
        let is_rearranged = session.unsaved
            && on_disk.as_ref().is_some_and(|(there, _)| {
                !there
                    .studies
                    .iter()
                    .map(|saved| &saved.text)
                    .eq(session.studies.iter().map(|saved| &saved.text))
            });
        let restore = |(place, saved): (usize, SavedStudy)| {
            let (kind, document) = saved.read(place)?;
            let folder = saved.folder().map(ToOwned::to_owned);
            let mut study = OpenStudy::new(Draft::new(kind, &document, saved.file)?);
            study.draft.folder = folder;
            study.draft.history = saved.history;
            (study.remembered, study.interrupted) = (saved.result, saved.interrupted);
            study.runs = saved.runs.into_iter().map(Into::into).collect();
            if may_be_unsaved {
                let there = on_disk.iter().flat_map(|(session, _)| &session.studies);
                study.draft.find_what_is_saved(there.map(|saved| saved.text.as_str()));
            }
            news.extend(follow_file(&mut study, session.taken));
            Ok(Restored { study, field: saved.field.unwrap_or_default(), chart: saved.chart })
        };
        let studies = session.studies.into_iter().enumerate().map(restore).collect::<Result<_>>()?;
        Ok(Opened::Session {
            studies,
            view: session.view,
            origin: session.origin,
            recipes: session.recipes,
            is_rearranged,
            news,
        })
    }
}

/// Holds a study against its file, and says what it found unless all is as it was.
fn follow_file(study: &mut OpenStudy, taken: Option<SystemTime>) -> Option<String> {
    let LinkedFile { path, fingerprint } = study.draft.file.clone()?;
    let name = source_name(&path);
    if !path.is_file() {
        study.draft.mark_lost();
        return Some(format!("{name} is gone, so this is the only copy; Ctrl-S writes it again."));
    }
    if Expect::Text(fingerprint).holds(&path) {
        return None;
    }
    // Whichever is newer wins, and undo has the other.
    if study.draft.is_unsaved() && !taken.is_some_and(|taken| is_newer(&path, taken)) {
        return Some(format!(
            "{name} was changed elsewhere. This is your unsaved version; Ctrl-S asks before it replaces that one."
        ));
    }
    let reread = Source::read(&path, Dialect::default()).and_then(|source| match source {
        Source::Study { kind, document, file } if kind.name() == study.draft.kind.name() => {
            study.draft.reload(&document, file)
        }
        _ => Err(Error::input("it holds another kind of study now")),
    });
    Some(match reread {
        Ok(()) => {
            study.start_afresh("reading the file");
            format!("{name} has been saved since, and was read again; u brings the old version back.")
        }
        Err(error) => {
            study.draft.mark_lost();
            format!(
                "{name} was changed elsewhere and cannot be used ({}), so this is the old version.",
                error.brief()
            )
        }
    })
}
