//! Hours as a planner counts them.

use super::figures::{count, counted};
use super::notation::{Notation, Quantity};

/// The hours in each unit, the longest first.
const UNITS: [(f64, &str); 6] = [
    (8760.0, "year"),
    (730.0, "month"),
    (168.0, "week"),
    (24.0, "day"),
    (1.0, "hour"),
    (1.0 / 60.0, "minute"),
];

/// For each of [`UNITS`], the counts that a calendar is most often set to, and then those next to them.
const ROUNDEST: [[&[u32]; 6]; 2] = [
    [&[1, 2, 3, 5, 10, 20, 50], &[1, 3, 6], &[1, 2], &[1], &[1, 8, 12], &[1, 15, 30]],
    [
        &[4, 6, 8, 12, 15, 25, 30, 40],
        &[2, 4, 9, 18, 30],
        &[3, 6, 8],
        &[2, 3, 4, 5, 10],
        &[2, 4, 6, 36],
        &[5, 10, 20],
    ],
];
/// The most of each unit that still makes a round interval.
const MOST: [u32; 6] = [100, 60, 52, 60, 72, 90];

/// A whole number of some unit of the calendar.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct RoundInterval {
    count: u32,
    unit: usize,
}

impl RoundInterval {
    /// The roundest between two times, and of equally round ones the nearest to `best`.
    pub fn within(from: f64, to: f64, best: f64) -> Option<Self> {
        let listed = ROUNDEST.map(|tier| {
            (0..UNITS.len())
                .flat_map(|unit| tier[unit].iter().map(move |&count| Self { count, unit }))
                .collect::<Vec<_>>()
        });
        let whole = (0..UNITS.len()).map(|unit| (1..=MOST[unit]).map(|count| Self { count, unit }).collect());
        let distance = |round: &Self| (round.hours() / best).ln().abs();
        listed.into_iter().chain(whole).find_map(|tier| {
            tier.into_iter()
                .filter(|round| (from..=to).contains(&round.hours()))
                .min_by(|a, b| distance(a).total_cmp(&distance(b)))
        })
    }

    pub fn hours(self) -> f64 {
        f64::from(self.count) * UNITS[self.unit].0
    }
}

impl std::fmt::Display for RoundInterval {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&counted(self.count as usize, UNITS[self.unit].1))
    }
}

/// A time in the longest unit that it has three of, to a half. None where that is the unit shown.
pub fn reading(hours: f64, notation: Notation) -> Option<String> {
    let (size, name) = UNITS[..4].iter().find(|(size, _)| hours >= 3.0 * size)?;
    let halves = (2.0 * hours / size).round() as usize;
    let number = if halves > 60 {
        count((hours / size).round() as usize)
    } else {
        format!("{}{}", halves / 2, ["", "½"][halves % 2])
    };
    (notation.is_time() && size * notation.factor(Quantity::Time) > 1.5 && hours < 1e7)
        .then(|| format!("about {number} {name}s"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn hours_read_as_a_calendar_has_them() {
        let hours = Notation::default();
        assert_eq!(reading(12_062.0, hours).unwrap(), "about 16½ months");
        assert_eq!(
            [
                reading(30.0, hours),
                reading(12_062.0, hours.with_time("mo")),
                reading(9e3, hours.with_time("km"))
            ],
            [None, None, None]
        );
        let round = |from, to, best| RoundInterval::within(from, to, best).map(|round| round.to_string());
        assert_eq!(round(2496.0, 3158.0, 2810.0).unwrap(), "4 months");
        assert_eq!(round(7000.0, 14_000.0, 13_000.0).unwrap(), "1 year");
        assert_eq!(round(25.6, 33.7, 29.8).unwrap(), "30 hours");
        assert_eq!(round(9000.0, 9010.0, 9005.0), None);
    }
}
