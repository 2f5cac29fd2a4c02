//! Hours as a planner counts them.

use super::figures::{count, counted, grouped};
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

/// A planned interval is this close to the exact one.
const NEAR: f64 = 0.025;

/// A time as a planner counts it, with the exact figure beside it: "8 months (5,871 h)".
pub fn planned(hours: f64, notation: Notation) -> String {
    let exact = notation.time(hours);
    // Each is a place in `UNITS`, the step in that unit, and the most of it that people count.
    let ways =
        [(0, 1.0, 1000.0), (1, 1.0, 36.0), (0, 0.5, 30.0), (2, 1.0, 30.0), (1, 0.5, 60.0), (3, 1.0, 400.0)];
    let in_words = |(unit, step, most): (usize, f64, f64)| {
        let (size, name) = UNITS[unit];
        let number = (hours / size / step).round() * step;
        let miss = (number * size / hours - 1.0).abs();
        let words = match number as usize {
            whole if number.fract() == 0.0 => counted(whole, name),
            whole => format!("{}½ {name}s", count(whole)),
        };
        ((1.0..=most).contains(&number) && miss <= NEAR).then(|| {
            match size * notation.factor(Quantity::Time) {
                _ if miss < 1e-9 => words,
                shown if shown < 1.5 => exact.clone(),
                _ => format!("{words} ({exact})"),
            }
        })
    };
    ways.into_iter().filter(|_| notation.is_time()).find_map(in_words).unwrap_or_else(|| exact.clone())
}

/// "every 8 months (5,871 h)" or "every year".
pub fn every(hours: f64, notation: Notation) -> String {
    let planned = planned(hours, notation);
    let is_one = |rest: &&str| UNITS.iter().any(|(_, name)| rest.starts_with(name));
    format!("every {}", planned.strip_prefix("1 ").filter(is_one).unwrap_or(&planned))
}

/// The time that is lost in a year at this unavailability: "6.4 h a year".
pub fn lost_in_a_year(unavailability: f64) -> String {
    let hours = unavailability * UNITS[0].0;
    let (size, unit) = match hours {
        0.5.. => (1.0, "h"),
        0.01.. => (1.0 / 60.0, "min"),
        _ => (1.0 / 3600.0, "s"),
    };
    format!("{} {unit} a year", grouped(hours / size, 2))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn hours_read_as_a_calendar_has_them() {
        let hours = Notation::default();
        assert_eq!(
            [5871.0, 12_062.0, 2810.0, 8760.0, 29.8].map(|time| every(time, hours)),
            [
                "every 8 months (5,871 h)",
                "every 16½ months (12,062 h)",
                "every 17 weeks (2,810 h)",
                "every year",
                "every 29.8 h"
            ]
        );
        assert_eq!(planned(12_062.0, hours.with_time("mo")), "16.5 mo");
        assert_eq!(planned(8760.0, hours.with_time("km")), "8,760 km");
        assert_eq!([7.3e-4, 1e-5].map(lost_in_a_year), ["6.4 h a year", "5.3 min a year"]);
        let round = |from, to, best| RoundInterval::within(from, to, best).map(|round| round.to_string());
        assert_eq!(round(2496.0, 3158.0, 2810.0).unwrap(), "4 months");
        assert_eq!(round(7000.0, 14_000.0, 13_000.0).unwrap(), "1 year");
        assert_eq!(round(25.6, 33.7, 29.8).unwrap(), "30 hours");
        assert_eq!(round(9000.0, 9010.0, 9005.0), None);
    }
}
