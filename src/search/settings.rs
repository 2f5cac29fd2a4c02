//! What the user may set of a search by moves, whatever the study.

use strum::{VariantArray, VariantNames};

use super::steering::Script;
use crate::numeric::range::Range;

pub(super) const FASTEST_COOLING: f64 = 0.5;
pub(super) const SLOWEST_COOLING: f64 = 0.999;
pub const COOLING: Range = Range::closed(FASTEST_COOLING, SLOWEST_COOLING);

/// Which moves are accepted. On the same settings, all three make the same number.
#[derive(Debug, Clone, Copy, PartialEq, Eq, VariantArray, VariantNames)]
#[strum(serialize_all = "kebab-case")]
pub enum Method {
    Annealing,
    /// Replica exchange between fixed temperatures.
    Tempering,
    /// Only moves that make nothing worse.
    Descent,
}

#[derive(Debug, Clone, PartialEq)]
pub struct Settings {
    pub method: Method,
    pub cooling: f64,
    /// The first one. The problem has its own.
    pub temperature: Option<f64>,
    /// The moves in all. Without it, they follow from the cooling.
    pub steps: Option<usize>,
    pub seed: u64,
    pub steering: Script,
}

impl Settings {
    pub fn annealing(cooling: f64, seed: u64) -> Self {
        Self {
            method: Method::Annealing,
            cooling,
            temperature: None,
            steps: None,
            seed,
            steering: Script::default(),
        }
    }
}

/// What a problem asks of its search. Temperatures are in the units of the walker's energy.
#[derive(Debug, Clone, Copy)]
pub struct Schedule {
    pub start: f64,
    pub end: f64,
    /// Those of each replica at each temperature.
    pub moves: usize,
    /// The walkers that anneal side by side.
    pub replicas: usize,
}

impl Schedule {
    /// A starting temperature set by hand does not move the final one, unless it comes near it.
    pub(super) fn starting_at(self, temperature: Option<f64>) -> Self {
        temperature.map_or(self, |start| Self { start, end: self.end.min(0.1 * start), ..self })
    }

    /// How far a temperature is from the first to the last, from 0 to 1.
    pub fn cooled(&self, temperature: f64) -> f64 {
        ((self.start / temperature).ln() / (self.start / self.end).ln()).clamp(0.0, 1.0)
    }
}
