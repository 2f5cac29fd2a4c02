//! The five studies. A new one needs a folder here and a place in [`STUDIES`].

pub mod failure_rates;
pub mod lattice;
pub mod load_sharing;
pub mod one_shot;
pub mod standby;

use crate::study::document::Document;
use crate::study::{Example, Study};
use crate::text::quoted;
use crate::{Error, Result};

/// In the order of the dashboard's tabs.
pub(crate) static STUDIES: [&Study; 5] =
    [&lattice::STUDY, &load_sharing::STUDY, &one_shot::STUDY, &standby::STUDY, &failure_rates::STUDY];

pub(crate) fn study_named(kind: &str) -> Result<&'static Study> {
    let word = kind.trim().to_lowercase().replace(['_', ' '], "-");
    let unknown =
        || Error::at_key("kind", format!("{} is not a study; it must be one of {}", quoted(kind), kinds()));
    STUDIES.into_iter().find(|study| study.kind == word).ok_or_else(unknown)
}

/// The study that a file says it is for.
pub(crate) fn study_of(document: &Document) -> Result<&'static Study> {
    let study = match document.get("kind") {
        Some(kind) => study_named(kind.as_str().unwrap_or(&kind.to_string())),
        None => Err(Error::at_key("kind", format!("this key is missing; it must be one of {}", kinds()))),
    };
    study.map_err(|error| document.locate(error))
}

fn kinds() -> String {
    STUDIES.map(|study| study.kind).join(", ")
}

pub(crate) fn examples() -> impl Iterator<Item = (&'static Study, &'static Example)> {
    STUDIES.into_iter().flat_map(|study| study.examples.iter().map(move |example| (study, example)))
}
