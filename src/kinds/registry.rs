//! The kinds of study. A new one needs a place in [`KINDS`].

use super::system;
use super::{failure_rates, lattice, load_sharing, one_shot, schedule, standby, stock};
use crate::error::{Error, Result};
use crate::study::document::Document;
use crate::study::example::{Example, Starter};
use crate::study::kind::StudyKind;
use crate::text::quoted;

/// The tabs of a first start.
pub static PAPERS: [&StudyKind; 5] =
    [&lattice::KIND, &load_sharing::KIND, &one_shot::KIND, &standby::KIND, &failure_rates::KIND];

pub static KINDS: &[&StudyKind] =
    &[PAPERS[0], PAPERS[1], PAPERS[2], PAPERS[3], PAPERS[4], &SYSTEM, &schedule::KIND, &stock::KIND];

/// A system takes studies of any kind as components, so it is told how to find their kinds.
static SYSTEM: StudyKind = system::kind(
    |inputs| system::plan(inputs, kind_of),
    |inputs, observer| system::write(inputs, kind_of, observer),
);

pub fn kind_named(name: &str) -> Result<&'static StudyKind> {
    let word = name.trim().to_lowercase().replace(['_', ' '], "-");
    let unknown =
        || Error::at_key("kind", format!("{} is not a study; it must be one of {}", quoted(name), kinds()));
    KINDS.iter().copied().find(|kind| kind.name() == word).ok_or_else(unknown)
}

/// The study that a file says it is for.
pub fn kind_of(document: &Document) -> Result<&'static StudyKind> {
    let kind = match document.get("kind") {
        Some(kind) => kind_named(kind.as_str().unwrap_or(&kind.to_string())),
        None => Err(Error::at_key("kind", format!("this key is missing; it must be one of {}", kinds()))),
    };
    kind.map_err(|error| document.locate(error))
}

fn kinds() -> String {
    KINDS.iter().map(|kind| kind.name()).collect::<Vec<_>>().join(", ")
}

pub fn examples() -> impl Iterator<Item = (&'static StudyKind, &'static Example)> {
    KINDS.iter().copied().flat_map(|kind| kind.examples.iter().map(move |example| (kind, example)))
}

/// The everyday questions, which a new study offers first.
const EVERYDAY: [&str; 8] = [
    "worn-part",
    "one-spare",
    "inspection",
    "hidden-failure",
    "whole-system",
    "duty-standby",
    "trip-loop",
    "maintenance-plan",
];

/// In the order in which a new study offers them.
pub fn starters() -> impl Iterator<Item = (&'static StudyKind, &'static Starter)> {
    let mut all: Vec<_> =
        KINDS.iter().flat_map(|&kind| kind.starters.iter().map(move |starter| (kind, starter))).collect();
    all.sort_by_key(|(_, starter)| {
        EVERYDAY.iter().position(|name| *name == starter.name).unwrap_or(EVERYDAY.len())
    });
    all.into_iter()
}
