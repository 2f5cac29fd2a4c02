//! Named values, and those that belong together.

use super::datum::Datum;
use crate::text::notation::Notation;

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

    pub fn shown(&self, notation: Notation) -> String {
        self.value.within(self.margin, notation)
    }
}

/// Figures that belong together, under one JSON key.
#[derive(Debug, Clone, PartialEq)]
pub struct Section {
    /// The keys that lead to it; none for the top level.
    pub path: Vec<String>,
    /// Without one it is for JSON alone, as a table has its figures.
    pub title: String,
    pub figures: Vec<Figure>,
}

impl Section {
    pub const OPTIMUM: &str = "optimum";
    pub const PRESENT: &str = "at";

    /// An empty key is the top level.
    pub fn new(key: &str, title: impl Into<String>, figures: Vec<Figure>) -> Self {
        Self {
            path: (!key.is_empty()).then(|| key.to_owned()).into_iter().collect(),
            title: title.into(),
            figures,
        }
    }

    /// For JSON alone.
    pub fn unlisted(path: &[&str], figures: Vec<Figure>) -> Self {
        Self { path: path.iter().map(|&key| key.to_owned()).collect(), title: String::new(), figures }
    }

    pub fn is(&self, key: &str) -> bool {
        self.path == [key]
    }

    /// The figures that a person is shown.
    pub fn listed(&self) -> impl Iterator<Item = &Figure> {
        self.figures.iter().filter(|figure| !matches!(figure.value, Datum::Names(_)))
    }

    pub fn optimum(figures: Vec<Figure>) -> Self {
        Self::new(Self::OPTIMUM, "Recommended", figures)
    }

    pub fn saving(best: f64, present: f64) -> Self {
        Self::new("", "Comparison", vec![Figure::saving(best, present)])
    }

    pub fn present(figures: Vec<Figure>) -> Self {
        Self::new(Self::PRESENT, "Today", figures)
    }
}
