//! Periods and intervals in words.

use crate::engine::schedule::problem::{Problem, Timing};
use crate::search::{Interval, every};
use crate::text::figures::counted;
use crate::text::notation::Notation;

/// What the calendar's periods are called.
pub fn period_noun(problem: &Problem) -> &'static str {
    [(24.0, "day"), (168.0, "week"), (730.0, "month")]
        .iter()
        .find(|(hours, _)| *hours == problem.period)
        .map_or("period", |(_, noun)| noun)
}

/// "every 13 weeks".
pub fn in_words(problem: &Problem, timing: Timing, notation: Notation) -> String {
    match (timing.every, period_noun(problem)) {
        (0, _) => "never".to_owned(),
        (_, "period") => every(Interval::Every(problem.interval_of(timing)), notation),
        (1, noun) => format!("every {noun}"),
        (periods, noun) => format!("every {}", counted(periods, noun)),
    }
}
