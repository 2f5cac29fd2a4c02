//! Phrases that several studies share.

use crate::search::Interval;
use crate::text::figures::percent;
use crate::text::notation::Notation;

/// The end of an answer sentence: how the best cost compares with the user's present one.
pub fn saving(best: f64, present: f64, policy: &str) -> String {
    let share = 1.0 - best / present;
    if !share.is_finite() || share.abs() < 5e-6 {
        format!(", the same as {policy}")
    } else {
        format!(", {} {} than {policy}", percent(share.abs()), if share > 0.0 { "less" } else { "more" })
    }
}

/// The user's interval as [`saving`] names it, with the study's own words for never.
pub fn your(interval: Interval, never: &str, notation: Notation) -> String {
    match interval {
        Interval::Every(time) => format!("your {}", notation.time(time)),
        Interval::Never => never.to_owned(),
    }
}
