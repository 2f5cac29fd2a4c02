//! The one kind of result that every solver returns, and that panes and exports draw.

use std::sync::Arc;

use super::exhibit::{Chart, Exhibit};
use super::inputs::Inputs;
use super::picture::Picture;
use super::{Study, common};
use crate::numeric::statistics::TARGET_PRECISION;
use crate::search::Interval;
use crate::text::figures::{self, joined, percent, significant};

/// A figure's value, with what it takes to show it well.
#[derive(Debug, Clone, PartialEq)]
pub enum Datum {
    Number(f64),
    /// Hours.
    Time(f64),
    /// Per hour, shown in this unit.
    Rate(f64, RateUnit),
    /// Money per hour.
    CostRate(f64),
    Interval(Interval),
    /// A probability near 1 needs its complement to be shown truly.
    Probability {
        value: f64,
        complement: f64,
    },
    Count(usize),
    Sides(Vec<usize>),
    List(Vec<usize>),
    Rows(Vec<Vec<usize>>),
    Flag(bool),
    Text(String),
    Missing,
}

super::field::words! {
    pub enum RateUnit { PerHour = "per-hour", PerMillionHours = "fpmh", Fit = "fit" }
}

impl RateUnit {
    /// The unit's hours.
    pub fn scale(self) -> f64 {
        match self {
            Self::PerHour => 1.0,
            Self::PerMillionHours => 1e6,
            Self::Fit => 1e9,
        }
    }

    pub fn label(self) -> &'static str {
        match self {
            Self::PerHour => "per h",
            Self::PerMillionHours => "per million h",
            Self::Fit => "FIT",
        }
    }
}

impl Datum {
    pub fn text(text: impl Into<String>) -> Self {
        Self::Text(text.into())
    }

    /// The value in base units, where it is a number.
    pub fn number(&self) -> Option<f64> {
        match *self {
            Self::Number(x)
            | Self::Time(x)
            | Self::Rate(x, _)
            | Self::CostRate(x)
            | Self::Probability { value: x, .. } => Some(x),
            Self::Interval(interval) => Some(interval.time()),
            Self::Count(count) => Some(count as f64),
            _ => None,
        }
    }

    /// The value without its unit.
    pub fn digits(&self) -> String {
        match self {
            Self::Number(x) | Self::Time(x) | Self::CostRate(x) | Self::Interval(Interval::Every(x)) => {
                figures::figure(*x)
            }
            Self::Rate(x, unit) => figures::figure(x * unit.scale()),
            Self::Interval(Interval::Never) => "never".to_owned(),
            Self::Probability { value, complement } => figures::probability(*value, *complement),
            Self::Count(count) => figures::count(*count),
            Self::Sides(sides) => joined(sides, " × "),
            Self::List(items) => joined(items, ","),
            Self::Rows(rows) => rows.iter().map(|row| joined(row, ",")).collect::<Vec<_>>().join(" "),
            Self::Flag(flag) => if *flag { "yes" } else { "no" }.to_owned(),
            Self::Text(text) => text.clone(),
            Self::Missing => "-".to_owned(),
        }
    }

    pub fn unit(&self) -> &'static str {
        match self {
            Self::Time(_) | Self::Interval(Interval::Every(_)) => "h",
            Self::Rate(_, unit) => unit.label(),
            Self::CostRate(_) => "per h",
            _ => "",
        }
    }
}

impl std::fmt::Display for Datum {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{}{}{}", self.digits(), if self.unit().is_empty() { "" } else { " " }, self.unit())
    }
}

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

/// How figures were obtained.
#[derive(Debug, Clone, Copy, PartialEq, Default)]
#[non_exhaustive]
pub enum Accuracy {
    /// Exact, to rounding.
    #[default]
    Exact,
    /// Exact values joined by a polynomial, with the estimated relative error of that.
    Interpolated(f64),
    /// From smaller systems, with the estimated relative error.
    Extrapolated(f64),
    /// By Monte Carlo simulation.
    Simulated {
        /// The lives or cycles simulated.
        samples: usize,
        /// The widest 95% half-width, as a share of its figure.
        precision: f64,
    },
}

impl Accuracy {
    /// The estimated relative error, or the widest relative half-width.
    pub fn error(self) -> f64 {
        match self {
            Self::Exact => 0.0,
            Self::Interpolated(error)
            | Self::Extrapolated(error)
            | Self::Simulated { precision: error, .. } => error,
        }
    }

    /// The less accurate of two.
    pub(crate) fn and(self, other: Self) -> Self {
        if other.error() > self.error() { other } else { self }
    }

    /// The warning for a simulation that did not reach its precision.
    pub(crate) fn shortfall(self) -> Option<String> {
        let Self::Simulated { samples, precision } = self else { return None };
        (precision > TARGET_PRECISION).then(|| {
            let (samples, reached, target) = (figures::count(samples), percent(precision), percent(TARGET_PRECISION));
            format!("The simulation stopped short at {samples} samples: the widest 95% interval is {reached} of its figure, not {target}.")
        })
    }

    pub(crate) fn evaluator(self) -> &'static str {
        match self {
            Self::Exact | Self::Interpolated(_) => "exact",
            Self::Extrapolated(_) => "extrapolated",
            Self::Simulated { .. } => "simulation",
        }
    }

    /// For brackets after a figure.
    pub(crate) fn brief(self) -> String {
        match self {
            Self::Exact | Self::Interpolated(_) => "exact".to_owned(),
            Self::Extrapolated(error) => format!("extrapolated, error about {}", significant(error, 1)),
            Self::Simulated { precision, .. } => format!("simulated, within {}", percent(precision)),
        }
    }

    pub(crate) fn describe(self) -> String {
        match self {
            Self::Exact => "Exact, to rounding.".to_owned(),
            Self::Interpolated(error) => {
                format!("Exact, interpolated to a relative error of about {}.", significant(error, 1))
            }
            Self::Extrapolated(error) => {
                format!("Extrapolated; the relative error is estimated at {}.", significant(error, 1))
            }
            Self::Simulated { samples, precision } => {
                format!(
                    "Simulated from {} samples; the 95% intervals are within {}.",
                    figures::count(samples),
                    percent(precision)
                )
            }
        }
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
            let unit = if typed.parse::<f64>().is_ok() { field.unit() } else { "" };
            Some(Input {
                key: key.to_owned(),
                label: field.label_for(key),
                value: format!("{typed} {unit}").trim_end().to_owned(),
            })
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

/// The user's interval as [`saving`] names it.
pub fn your(interval: Interval) -> String {
    match interval {
        Interval::Every(time) => format!("your {}", figures::hours(time)),
        Interval::Never => "running to failure".to_owned(),
    }
}
