//! A race of search settings: each runs over the same seeds, on the same number of steps.

mod entrants;
mod report;
mod running;
mod standings;

pub use running::{USUAL_SEEDS, race};
pub use standings::{Entrant, Finish, Race, Role};
