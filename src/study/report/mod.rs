//! The one kind of result that every solver returns, and that panes and exports draw.

mod accuracy;
mod datum;

use std::sync::Arc;

pub use accuracy::Accuracy;
pub use datum::{Datum, RateUnit};

use super::exhibit::{Chart, Exhibit};
use super::inputs::Inputs;
use super::picture::Picture;
use super::{Study, common};
use crate::search::Interval;
use crate::text::figures::{self, percent, significant};

#[derive(Debug, Clone, PartialEq)]
pub struct Figure {
    /// The JSON key. Its first dot nests it, as in `uses.cost`.
    pub key: String,
    pub label: String,
    pub value: Datum,
    /// The half-width of a simulated figure's 95% interval.
    pub margin: Option<f64>,
}

impl Figure {
    pub fn new(key: impl Into<String>, label: impl Into<String>, value: Datum) -> Self {
        Self { key: key.into(), label: label.into(), value, margin: None }
    }

    /// The reliability and the unreliability.
    pub fn chances(reliability: f64, unreliability: f64) -> [Self; 2] {
        [
            Self::new(
                "reliability",
                "Reliability",
                Datum::Probability { value: reliability, complement: unreliability },
            ),
            Self::new(
                "unreliability",
                "Unreliability",
                Datum::Probability { value: unreliability, complement: reliability },
            ),
        ]
    }

    /// What the best cost rate saves against the present one.
    pub fn saving(best: f64, present: f64) -> Self {
        Self::new("saving", "Saving", Datum::CostRate(present - best))
    }

    pub fn within(self, margin: Option<f64>) -> Self {
        Self { margin, ..self }
    }

    pub fn shown(&self) -> String {
        match self.margin {
            Some(margin) => {
                format!("{} ± {} {}", self.value.digits(), significant(margin, 2), self.value.unit())
                    .trim_end()
                    .to_owned()
            }
            None => self.value.to_string(),
        }
    }
}

/// Figures that belong together, under one JSON key.
#[derive(Debug, Clone, PartialEq)]
pub struct Section {
    /// Empty for the top level.
    pub key: &'static str,
    pub title: &'static str,
    pub figures: Vec<Figure>,
}

impl Section {
    pub const OPTIMUM: &str = "optimum";
    pub const PRESENT: &str = "at";

    pub fn optimum(figures: Vec<Figure>) -> Self {
        Self { key: Self::OPTIMUM, title: "Recommended", figures }
    }

    pub fn saving(best: f64, present: f64) -> Self {
        Self { key: "", title: "Comparison", figures: vec![Figure::saving(best, present)] }
    }

    pub fn present(figures: Vec<Figure>) -> Self {
        Self { key: Self::PRESENT, title: "Yours", figures }
    }
}

/// How the answer was searched for.
#[derive(Debug, Clone, PartialEq, Default)]
pub struct Search {
    pub method: String,
    /// Why it stopped.
    pub stop: String,
    pub evaluations: Option<usize>,
}

/// One input as a report lists it.
#[derive(Debug, Clone, PartialEq)]
pub struct Input {
    pub key: String,
    pub label: String,
    /// With its unit.
    pub value: String,
}

/// The study and inputs that a report came from.
#[derive(Debug, Clone)]
pub struct About {
    pub study: &'static Study,
    pub name: Option<String>,
    pub seed: u64,
    pub inputs: Vec<Input>,
}

impl About {
    pub fn new(study: &'static Study, inputs: &Inputs) -> Self {
        let input = |field: &super::field::Field, key: &str| {
            let typed = inputs.typed(key).filter(|_| inputs.applies(field, key))?;

            Some(Input { key: key.to_owned(), label: field.label_for(key), value: field.with_unit(typed) })
        };
        let plain = study
            .field_groups
            .iter()
            .copied()
            .flatten()
            .filter_map(|field| input(field, field.key).filter(|_| !field.key.contains(['#', '*'])));
        let patterned = inputs.entries().iter().filter(|entry| entry.field.key.contains(['#', '*']));
        let listed = plain.chain(patterned.filter_map(|entry| input(entry.field, &entry.key))).collect();
        Self { study, name: inputs.optional("name"), seed: common::read_seed(inputs), inputs: listed }
    }
}

#[derive(Debug, Clone, Default)]
pub struct Report {
    /// The recommendation, in a few words.
    pub headline: String,
    /// What it costs or gives, and how that was obtained.
    pub summary: String,
    /// The one figure by which runs and variations are compared.
    pub score: Option<Figure>,
    /// What was decided, for a table of runs.
    pub decision: String,
    pub sections: Vec<Section>,
    /// The first is the main chart, on which a search walks.
    pub exhibits: Vec<Exhibit>,
    /// Curves that also fit on one line each.
    pub sparklines: Vec<Chart>,
    pub picture: Option<Arc<dyn Picture>>,
    pub warnings: Vec<String>,
    pub assumptions: Vec<String>,
    pub accuracy: Option<Accuracy>,
    pub search: Option<Search>,
    pub about: Option<About>,
}

impl Report {
    pub fn section(&self, key: &str) -> Option<&Section> {
        self.sections.iter().find(|section| section.key == key)
    }

    /// The figures of the answer: the optimum, or else the present policy.
    pub fn answer(&self) -> Option<&Section> {
        self.section(Section::OPTIMUM).or(self.section(Section::PRESENT)).or(self.sections.first())
    }

    /// Takes the score from the answer's figure with this key.
    pub fn scored_by(mut self, key: &str) -> Self {
        self.score = self
            .answer()
            .and_then(|section| section.figures.iter().find(|figure| figure.key == key))
            .cloned();
        self
    }
}

/// "every 29.8 h" or "never".
pub fn every(interval: Interval) -> String {
    match interval {
        Interval::Every(time) => format!("every {}", figures::hours(time)),
        Interval::Never => "never".to_owned(),
    }
}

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
pub fn your(interval: Interval, never: &str) -> String {
    match interval {
        Interval::Every(time) => format!("your {}", figures::hours(time)),
        Interval::Never => never.to_owned(),
    }
}
