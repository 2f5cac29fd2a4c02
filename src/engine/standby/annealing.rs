//! Annealing over designs, from a random one.

use super::catalogue::{Catalogue, Measure};
use super::design::Design;
use super::problem::Problem;
use super::walker::{Allocation, MOST_MOVES, PenaltyWalk, ROUND};
use crate::error::Result;
use crate::numeric::probability::failure_chance;
use crate::numeric::random::Generator;
use crate::search::knapsack::prices::optimise;
use crate::search::knapsack::{Item, Knapsack, fits};
use crate::search::{
    Candidate, Monitor, Outcome, Point, Reading, Reference, Schedule, SearchSpace, Settings, anneal,
};
use crate::text::figures::{figure, probability};

/// Temperatures are shares of an average subsystem's part of the objective.
const USUAL_START: f64 = 0.2;
const END: f64 = 0.02;
/// At one temperature.
const MOST_ROUNDS: usize = 20;

struct Designs<'a> {
    catalogue: &'a Catalogue<'a>,
    knapsack: Knapsack,
    objective: Measure,
    watch: Watch,
}

/// What a watcher is shown beside the search. It has no effect on the walk.
#[derive(Debug, Clone, Copy, Default)]
pub struct Watch {
    /// The resource along the chart.
    pub resource: Option<usize>,
    /// The proven least of the objective.
    pub optimum: Option<f64>,
}

impl Designs<'_> {
    fn picks(&self, allocation: &Allocation) -> Vec<usize> {
        self.knapsack.groups.iter().zip(&allocation.places).map(|(items, &place)| items[place].tag).collect()
    }

    fn measured(&self, cost: f64) -> f64 {
        if self.objective == Measure::CumulativeHazard { failure_chance(cost) } else { cost }
    }
}

impl SearchSpace for Designs<'_> {
    type State = Allocation;

    fn reference(&self) -> Reference {
        let measure =
            self.catalogue.problem.target.as_ref().map_or("unreliability", |target| &target.minimize);
        Reference {
            is_bound: false,
            measure: measure.to_owned(),
            optimum: self.watch.optimum.map(|cost| self.measured(cost)),
        }
    }

    fn is_admissible(&self, allocation: &Allocation) -> bool {
        fits(&allocation.uses, &self.knapsack.limits)
    }

    fn reading(&self, _: &Allocation, cost: f64) -> Reading {
        Reading::exact(self.measured(cost))
    }

    fn locate(&self, allocation: &Allocation, _: f64) -> Point {
        let picks = self.picks(allocation);
        let x = self
            .watch
            .resource
            .map_or(0.0, |resource| self.catalogue.total(Measure::Resource(resource), &picks));
        Point { x, y: failure_chance(self.catalogue.total(Measure::CumulativeHazard, &picks)) }
    }

    /// As [`design_of`] reads them.
    fn choices(&self, allocation: &Allocation) -> Vec<usize> {
        let variants = self
            .catalogue
            .variants
            .iter()
            .zip(self.picks(allocation))
            .map(|(variants, pick)| &variants[pick]);
        variants.flat_map(|variant| variant.counts.iter().copied().chain([variant.relays])).collect()
    }

    fn state_of(&self, candidate: &Candidate) -> Option<Allocation> {
        let design = design_of(self.catalogue.problem, &candidate.choices)?;
        let place = |(subsystem, items): (usize, &Vec<Item>)| {
            let variants = items.iter().map(|item| &self.catalogue.variants[subsystem][item.tag]);
            variants.into_iter().position(|own| {
                own.counts[..] == design.parts[subsystem][..] && own.relays == design.relays[subsystem]
            })
        };
        let places = self.knapsack.groups.iter().enumerate().map(place).collect::<Option<_>>()?;
        Some(Allocation::of(&self.knapsack, places))
    }

    fn describe(&self, allocation: &Allocation, cost: f64) -> String {
        let Point { x, y } = self.locate(allocation, cost);
        let spent = self.watch.resource.map_or(String::new(), |resource| {
            format!(", for {} {}", self.catalogue.resources[resource], figure(x))
        });
        format!("R = {}{spent}", probability(1.0 - y, y))
    }
}

/// The design of a candidate: for each subsystem, the units of each part type and then the relays.
pub fn design_of(problem: &Problem, mut choices: &[usize]) -> Option<Design> {
    let mut design = Design { parts: Vec::new(), relays: Vec::new() };
    for subsystem in &problem.subsystems {
        let (relays, parts) = choices.split_off(..=subsystem.parts.len())?.split_last()?;
        design.parts.push(parts.to_vec());
        design.relays.push(*relays);
    }
    Some(design)
}

/// The outcome's states are picks of variants.
pub fn search(
    catalogue: &Catalogue,
    watch: Watch,
    settings: &Settings,
    monitor: &dyn Monitor,
) -> Result<Option<Outcome<Vec<usize>>>> {
    let (objective, limits) = catalogue.goal();
    let knapsack = catalogue.minimising(objective, &limits, monitor)?;
    if knapsack.groups.iter().any(Vec::is_empty) {
        return Ok(None);
    }

    let subsystems = knapsack.groups.len();
    let rounds = (subsystems * 2 / 3).clamp(1, MOST_ROUNDS);
    let schedule = Schedule {
        start: USUAL_START,
        end: END,
        replicas: 1,
        moves: (rounds * ROUND * subsystems).min(MOST_MOVES),
    };
    let designs = Designs { catalogue, knapsack, objective, watch };
    let prices = optimise(&designs.knapsack, monitor);
    let walker = |from: Option<&Allocation>, rng: &mut Generator| {
        PenaltyWalk::new(&designs.knapsack, prices.clone(), from, rng)
    };
    Ok(Some(
        anneal(&designs, walker, schedule, settings, monitor).map(|allocation| designs.picks(&allocation)),
    ))
}
