//! What a study offers for verification: its claims, and the physical system to try them on.

use crate::numeric::random::Generator;
use crate::numeric::statistics::Z_95;
use crate::search::Monitor;

/// One independent run of the physical system: a numerator and a denominator for each claim.
pub type Simulator = Box<dyn Fn(&mut Generator, &dyn Monitor) -> Vec<Ratio> + Send + Sync>;

/// One run's contribution to a figure that is Σtop/Σbottom over the runs.
#[derive(Debug, Clone, Copy)]
pub struct Ratio {
    pub top: f64,
    pub bottom: f64,
}

impl Ratio {
    pub fn new(top: f64, bottom: f64) -> Self {
        Self { top, bottom }
    }

    /// For a plain mean.
    pub fn mean(value: f64) -> Self {
        Self::new(value, 1.0)
    }

    pub fn event(happened: bool) -> Self {
        Self::mean(f64::from(u8::from(happened)))
    }
}

/// A computed figure to be checked.
#[derive(Debug, Clone)]
pub struct Claim {
    pub label: String,
    pub computed: f64,
    /// The standard error of the computed figure itself.
    pub uncertainty: f64,
    pub rare: Option<RareEvent>,
}

/// An event that a simulation may never see, although it is part of the figure.
#[derive(Debug, Clone, Copy)]
pub struct RareEvent {
    /// The expected number in one run.
    pub expected: f64,
    /// The most that one of them changes a run's numerator.
    pub effect: f64,
}

impl Claim {
    pub fn new(label: impl Into<String>, computed: f64) -> Self {
        Self { label: label.into(), computed, uncertainty: 0.0, rare: None }
    }

    /// The chance of an event in one run.
    pub fn probability(label: impl Into<String>, computed: f64) -> Self {
        Self::new(label, computed).hinging_on(computed.min(1.0 - computed), 1.0)
    }

    pub fn hinging_on(self, expected: f64, effect: f64) -> Self {
        Self { rare: Some(RareEvent { expected, effect }), ..self }
    }

    /// For a computed figure that has a 95% margin of its own. That comes from 16 groups, whose far
    /// tails are half as wide again as a normal distribution's.
    pub fn within(self, margin: Option<f64>) -> Self {
        Self { uncertainty: 1.5 * margin.unwrap_or(0.0) / Z_95, ..self }
    }
}

pub struct Simulation {
    /// The policy that is simulated, in words.
    pub subject: String,
    pub claims: Vec<Claim>,
    pub simulator: Simulator,
    /// Roughly the events in one run.
    pub work: f64,
    /// Figures that cannot be simulated, and why.
    pub notes: Vec<String>,
}

impl Simulation {
    /// With the claims of a part, under its name, tried in the same runs.
    pub fn and(self, name: &str, part: Self) -> Self {
        let own = self.claims.len();
        let named = |claim: Claim| Claim { label: format!("{name}: {}", claim.label), ..claim };
        Self {
            subject: self.subject,
            claims: self.claims.into_iter().chain(part.claims.into_iter().map(named)).collect(),
            simulator: Box::new(move |rng, monitor| {
                let mut ratios = (self.simulator)(rng, monitor);
                ratios.truncate(own);
                ratios.extend((part.simulator)(rng, monitor));
                ratios
            }),
            work: self.work + part.work,
            notes: self.notes,
        }
    }
}
