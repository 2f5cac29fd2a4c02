//! The 1% window, as figures and as a sentence.

use crate::search::{Interval, Window};
use crate::study::report::datum::Datum;
use crate::study::report::figure::Figure;
use crate::text::calendar::RoundInterval;
use crate::text::notation::Notation;

pub fn describe(best: Interval, Window { from, to }: Window, notation: Notation) -> (Vec<Figure>, String) {
    let round = RoundInterval::within(from, to, best.time())
        .filter(|_| notation.is_time() && best != Interval::Never);
    let figures = vec![
        Figure::new("window.from", "Within 1% from", Datum::Time(from)),
        Figure::new("window.to", "Within 1% up to", Datum::Interval(Interval::from_time(to))),
        Figure::new(
            "window.round",
            "Round interval",
            round.map_or(Datum::Missing, |round| Datum::Time(round.hours())),
        ),
    ];
    let stretch = match best {
        Interval::Never => format!("Any interval from {} on", notation.time(from)),
        _ if to.is_infinite() => format!("Anything from {} on", notation.time(from)),
        _ => format!("Anything from {}", notation.between(from, to)),
    };
    let example = round.map(|round| format!(", such as {round},"));
    (figures, format!("{stretch}{} costs at most 1% more.", example.unwrap_or_default()))
}
