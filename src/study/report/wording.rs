//! Phrases and tables that several studies share.

use super::datum::Datum;
use super::table::Table;
use crate::search::Interval;
use crate::text::calendar::planned;
use crate::text::notation::Notation;

/// What a recommendation's cost is compared with.
#[derive(Debug, Clone, Copy)]
pub struct Baseline {
    pub cost_rate: f64,
    pub words: &'static str,
}

impl Baseline {
    pub fn today(cost_rate: f64) -> Self {
        Self { cost_rate, words: "today" }
    }

    pub fn run_to_failure(cost_rate: f64) -> Self {
        Self { cost_rate, words: "running to failure" }
    }
}

/// "That costs €2,980 a year, €1,160 less than today (exact)." `how` says how it was obtained.
pub fn cost_sentence(cost_rate: f64, baseline: Option<Baseline>, how: &str, notation: Notation) -> String {
    let compared = baseline.filter(|baseline| baseline.cost_rate.is_finite()).map(
        |Baseline { cost_rate: other, words }| {
            let saved = other - cost_rate;
            if saved.abs() <= 5e-6 * other {
                format!(", the same as {words}")
            } else {
                let direction = if saved > 0.0 { "less" } else { "more" };
                format!(", {} {direction} than {words}", notation.yearly_sum(saved.abs()))
            }
        },
    );
    let cost = notation.yearly(cost_rate);
    format!("That costs {cost}{}{} ({how}).", notation.for_fleet(), compared.unwrap_or_default())
}

/// The user's interval in a sentence, with the study's own words for never.
pub fn your(interval: Interval, never: &str, notation: Notation) -> String {
    match interval {
        Interval::Every(time) => format!("your {}", notation.time(time)),
        Interval::Never => never.to_owned(),
    }
}

/// One row of a key table.
#[derive(Debug, Clone)]
pub struct Fact {
    label: String,
    words: String,
}

impl Fact {
    pub fn new(label: impl Into<String>, words: impl Into<String>) -> Self {
        Self { label: label.into(), words: words.into() }
    }

    pub fn interval(interval: Interval, notation: Notation) -> Self {
        let words = match interval {
            Interval::Every(time) => planned(time, notation),
            Interval::Never => "never".to_owned(),
        };
        Self::new("Interval", words)
    }

    pub fn cost(cost_rate: f64, notation: Notation) -> Self {
        Self::new("Cost", notation.yearly(cost_rate))
    }

    pub fn frequency(label: &str, per_hour: f64, notation: Notation) -> Self {
        Self::new(label, notation.frequency(per_hour))
    }
}

/// The recommended policy beside today's, as far as there are both.
pub fn decision_table<P>(optimum: Option<&P>, present: Option<&P>, facts: impl Fn(&P) -> Vec<Fact>) -> Table {
    let policies = [("Recommended", optimum), ("Today", present)];
    let (titles, columns): (Vec<&str>, Vec<Vec<Fact>>) =
        policies.into_iter().filter_map(|(title, policy)| Some((title, facts(policy?)))).unzip();
    let row = |fact: &Fact| {
        let cell = |column: &Vec<Fact>| {
            column
                .iter()
                .find(|own| own.label == fact.label)
                .map_or(Datum::Missing, |own| Datum::text(&own.words))
        };
        [Datum::text(&fact.label)].into_iter().chain(columns.iter().map(cell)).collect()
    };
    let rows = columns.first().into_iter().flatten().map(row).collect();
    Table::new("", &[&[""], &titles[..]].concat(), rows)
}
