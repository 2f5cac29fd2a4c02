//! Annealing over designs. The walk may cross the target, for a charge.

use std::sync::Mutex;

use rand::RngExt;
use rustc_hash::FxHashMap;

use super::space::{Design, Space};
use crate::numeric::random::Generator;
use crate::search::{
    Candidate, Monitor, Neighbour, Neighbours, Objective, Outcome, Point, Reading, Reference, Schedule,
    SearchSpace, Settings, anneal,
};
use crate::text::figures::significant;
use crate::text::notation::{Notation, Quantity};

/// The charge on ln(cost) for each e-fold above the target.
const CHARGE: f64 = 0.8;
/// Temperatures, as shares of one open component's part of the cost.
const HOT: f64 = 0.5;
const COLD: f64 = 0.004;

struct Designs<'a> {
    space: &'a Space<'a>,
    /// The components that have a choice.
    open: Vec<usize>,
    optimum: Option<f64>,
    notation: Notation,
    seen: Mutex<FxHashMap<Vec<usize>, Design>>,
}

impl Designs<'_> {
    fn assess(&self, choices: Vec<usize>) -> Design {
        let seen = || self.seen.lock().unwrap_or_else(std::sync::PoisonError::into_inner);
        if let Some(known) = seen().get(&choices) {
            return known.clone();
        }
        let design = self.space.assess(choices.clone());
        let mut seen = seen();
        if seen.len() * choices.len() > 5_000_000 {
            seen.clear();
        }
        seen.insert(choices, design.clone());
        design
    }
}

impl SearchSpace for Designs<'_> {
    type State = Design;

    fn reference(&self) -> Reference {
        Reference { is_bound: false, measure: "total cost".to_owned(), optimum: self.optimum }
    }

    fn is_admissible(&self, design: &Design) -> bool {
        self.space.system.target.is_none_or(|target| design.unavailability <= target)
            && self.space.system.pfh_target().is_none_or(|target| design.pfh <= target)
    }

    fn reading(&self, design: &Design, _: f64) -> Reading {
        Reading::exact(design.total_cost)
    }

    fn locate(&self, design: &Design, _: f64) -> Point {
        Point { x: design.own_cost, y: design.unavailability }
    }

    fn choices(&self, design: &Design) -> Vec<usize> {
        design.choices.clone()
    }

    fn state_of(&self, Candidate { choices, .. }: &Candidate) -> Option<Design> {
        let options = &self.space.options;
        let is_own = choices.len() == options.len()
            && choices.iter().zip(options).all(|(choice, own)| *choice < own.len());
        is_own.then(|| self.assess(choices.clone()))
    }

    fn describe(&self, design: &Design, _: f64) -> String {
        format!(
            "total cost {}, mean unavailability {}",
            self.notation.write(Quantity::Money, design.total_cost, 5),
            significant(design.unavailability, 3)
        )
    }
}

impl Objective for Designs<'_> {
    const MOVES: &'static [&'static str] = &["one_component", "two_components", "three_components"];
    fn random(&self, rng: &mut Generator) -> Design {
        self.assess(self.space.options.iter().map(|options| rng.random_range(0..options.len())).collect())
    }

    /// Changes up to three components, so that one can pay for another.
    fn neighbour(&self, design: &Design, _: f64, rng: &mut Generator) -> Neighbour<Design> {
        let mut choices = design.choices.clone();
        let changes = [1, 1, 2, 2, 2, 3][rng.random_range(0..6)].min(self.open.len());
        for _ in 0..changes {
            let component = self.open[rng.random_range(0..self.open.len())];
            let own = choices[component];
            let count = self.space.options[component].len();
            choices[component] = match rng.random_range(0..3) {
                0 => rng.random_range(0..count),
                _ if own == 0 || (own + 1 < count && rng.random()) => own + 1,
                _ => own - 1,
            };
        }
        Neighbour { kind: changes.saturating_sub(1), state: self.assess(choices) }
    }

    fn cost(&self, design: &Design, _: &mut Generator) -> f64 {
        let excess =
            self.space.system.target.map_or(0.0, |target| (design.unavailability / target).ln().max(0.0));
        let pfh_excess =
            self.space.system.pfh_target().map_or(0.0, |target| (design.pfh / target).ln().max(0.0));
        (design.total_cost + design.tie).ln() + CHARGE * (excess + pfh_excess)
    }
}

/// `optimum` is only shown; the search never looks at it.
pub fn search(
    space: &Space,
    settings: &Settings,
    optimum: Option<f64>,
    monitor: &dyn Monitor,
) -> Outcome<Design> {
    let open: Vec<usize> =
        (0..space.options.len()).filter(|&component| space.options[component].len() > 1).collect();
    let part = 1.0 / open.len().max(1) as f64;
    let moves = (5 * open.len() * open.len()).clamp(40, 1000);
    let designs = Designs { space, open, optimum, notation: monitor.notation(), seen: Mutex::default() };
    let schedule = Schedule { start: HOT * part, end: COLD * part, moves, replicas: 1 };
    anneal(&designs, |from, rng| Neighbours::new(&designs, from, rng), schedule, settings, monitor)
}
