//! Named values, and those that belong together.

use super::datum::Datum;
use crate::text::figures::significant;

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

    /// The figures that a person is shown.
    pub fn listed(&self) -> impl Iterator<Item = &Figure> {
        self.figures.iter().filter(|figure| !matches!(figure.value, Datum::Names(_)))
    }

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
