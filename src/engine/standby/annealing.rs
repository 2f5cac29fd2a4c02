//! Annealing over designs, with a penalty for exceeding a limit.

use rand::RngExt;

use super::catalogue::{Catalogue, Measure};
use super::knapsack::{Item, Knapsack};
use crate::error::Result;
use crate::numeric::probability::failure_chance;
use crate::numeric::random::{Generator, Purpose, stream};
use crate::search::annealing::{Schedule, anneal};
use crate::search::{Monitor, Objective, Outcome, Point};
use crate::text::figures::{figure, probability};

/// The cost of exceeding a resource limit by all of it. −ln R falls about as the tenth power of a
/// budget, so this outweighs any gain.
const PENALTY: f64 = 30.0;
const USUAL_START: f64 = 0.5;
const END: f64 = 1e-4;

struct Designs<'a> {
    catalogue: &'a Catalogue<'a>,
    knapsack: Knapsack,
    limited: Vec<Measure>,
    /// The resource along the chart.
    shown: Option<usize>,
}

/// A place among each subsystem's items, with the running totals.
#[derive(Debug, Clone)]
struct Walk {
    places: Vec<usize>,
    uses: Vec<i64>,
}

impl Designs<'_> {
    fn items<'s>(&'s self, walk: &'s Walk) -> impl Iterator<Item = &'s Item> {
        self.knapsack.groups.iter().zip(&walk.places).map(|(items, &place)| &items[place])
    }

    fn picks(&self, walk: &Walk) -> Vec<usize> {
        self.items(walk).map(|item| item.tag).collect()
    }

    fn excess(&self, walk: &Walk) -> f64 {
        let over = |((&used, &limit), measure): ((&i64, &i64), &Measure)| {
            let ratio = (used as f64 / limit.max(1) as f64).max(1.0);
            if *measure == Measure::CumulativeHazard { ratio.ln() } else { PENALTY * (ratio - 1.0) }
        };
        walk.uses.iter().zip(&self.knapsack.limits).zip(&self.limited).map(over).sum()
    }
}

impl Objective for Designs<'_> {
    type State = Walk;

    fn random(&self, rng: &mut Generator) -> Walk {
        let mut walk = Walk {
            places: self.knapsack.groups.iter().map(|items| rng.random_range(0..items.len())).collect(),
            uses: Vec::new(),
        };
        walk.uses = (0..self.limited.len())
            .map(|limit| self.items(&walk).map(|item| item.uses[limit]).sum())
            .collect();
        walk
    }

    /// Changes one subsystem, or two so that one can pay for the other.
    fn neighbour(&self, walk: &Walk, _: f64, rng: &mut Generator) -> Walk {
        let mut next = walk.clone();
        for _ in 0..rng.random_range(1..=2) {
            let subsystem = rng.random_range(0..next.places.len());
            let (items, old) = (&self.knapsack.groups[subsystem], next.places[subsystem]);
            let step = (items.len() as f64).powf(rng.random()) as usize;
            let new = if rng.random() { old.saturating_sub(step) } else { (old + step).min(items.len() - 1) };
            next.uses
                .iter_mut()
                .zip(items[new].uses.iter().zip(&items[old].uses))
                .for_each(|(total, (new, old))| *total += new - old);
            next.places[subsystem] = new;
        }
        next
    }

    /// In logs, so that one schedule suits every scale.
    fn cost(&self, walk: &Walk, _: &mut Generator) -> f64 {
        self.items(walk).map(|item| item.cost).sum::<f64>().max(1e-300).ln() + self.excess(walk)
    }

    fn is_admissible(&self, walk: &Walk) -> bool {
        walk.uses.iter().zip(&self.knapsack.limits).all(|(used, limit)| used <= limit)
    }

    fn locate(&self, walk: &Walk, _: f64) -> Point {
        let picks = self.picks(walk);
        let x = self.shown.map_or(0.0, |resource| self.catalogue.total(Measure::Resource(resource), &picks));
        Point { x, y: failure_chance(self.catalogue.total(Measure::CumulativeHazard, &picks)) }
    }

    fn describe(&self, walk: &Walk, cost: f64) -> String {
        let Point { x, y } = self.locate(walk, cost);
        let spent = self.shown.map_or(String::new(), |resource| {
            format!(" for {} {}", self.catalogue.resources[resource], figure(x))
        });
        format!("R = {}{spent}", probability(1.0 - y, y))
    }
}

#[derive(Debug, Clone, Copy)]
pub struct Cooling {
    pub rate: f64,
    pub start: Option<f64>,
    pub seed: u64,
}

/// The outcome's states are picks of variants.
pub fn search(
    catalogue: &Catalogue,
    shown: Option<usize>,
    cooling: Cooling,
    monitor: &dyn Monitor,
) -> Result<Option<Outcome<Vec<usize>>>> {
    let (objective, limits) = catalogue.goal();
    let knapsack = catalogue.minimising(objective, &limits, monitor)?;
    if knapsack.groups.iter().any(Vec::is_empty) {
        return Ok(None);
    }
    let start = cooling.start.unwrap_or(USUAL_START);
    let schedule = Schedule {
        start,
        end: END.min(0.1 * start),
        cooling: cooling.rate,
        moves: (100 * knapsack.groups.len()).clamp(500, 10_000),
    };
    let designs =
        Designs { catalogue, knapsack, limited: limits.iter().map(|(measure, _)| *measure).collect(), shown };
    Ok(Some(
        anneal(&designs, schedule, &mut stream(cooling.seed, Purpose::Search, 0), monitor)
            .map(|walk| designs.picks(&walk)),
    ))
}
