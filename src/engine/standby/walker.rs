//! The moves of standby annealing: one to three subsystems change at once, and may cross a limit.

use super::knapsack::fits;
use rand::RngExt;

use super::knapsack::prices::{optimise, priced, worth};
use super::knapsack::{Item, Knapsack};
use crate::numeric::random::Generator;
use crate::search::annealing::{Schedule, Walker};
use crate::search::{Monitor, Scored};

const MOST_CHANGED: usize = 3;
/// The share of its price by which a limit's charge differs on either side of it: when hot, and when cold.
const EDGE: [f64; 2] = [0.1, 0.6];
/// An item this many temperatures above what can win is still proposed.
const REACH: f64 = 5.0;

/// A place among each subsystem's items, with what they use of each limit.
#[derive(Debug, Clone)]
pub struct Allocation {
    pub places: Vec<usize>,
    pub uses: Vec<i64>,
}

/// A subsystem's items, by how much more they cost than its best when their uses are priced in.
struct Ranking {
    places: Vec<usize>,
    excesses: Vec<f64>,
    /// How many of them are proposed at this temperature.
    open: usize,
}

/// Its energy is the cost plus a charge on each limit, in units of an average subsystem's cost. The
/// charge is the limit's shadow price while hot, which lets subsystems trade freely. As the walk cools,
/// exceeding a limit gets dearer and staying below it earns less, so the walk closes in on the edge.
pub struct Trader<'a> {
    knapsack: &'a Knapsack,
    rankings: Vec<Ranking>,
    prices: Vec<f64>,
    /// The Lagrangian bound that the prices give.
    bound: f64,
    /// For each limit, the charge on a unit below it and on one above it.
    charges: Vec<(f64, f64)>,
    /// Grows while the walk finds nothing within the limits.
    strictness: f64,
    was_within: bool,
    unit: f64,
    /// The least cost seen within the limits.
    least: f64,
    here: Scored<Allocation>,
    /// The proposed subsystems and places, and the uses and cost that they lead to.
    changes: Vec<(usize, usize)>,
    uses: Vec<i64>,
    cost: f64,
}

impl<'a> Trader<'a> {
    /// Starts from a random item in each group. No group may be empty.
    pub fn new(knapsack: &'a Knapsack, rng: &mut Generator, monitor: &dyn Monitor) -> Self {
        let prices = optimise(knapsack, monitor);
        let mut bound = -worth(&knapsack.limits, &prices);
        let rank = |items: &Vec<Item>| {
            let mut ranked: Vec<(f64, usize)> =
                items.iter().map(|item| priced(item, &prices)).zip(0..).collect();
            ranked.sort_by(|a, b| a.0.total_cmp(&b.0));
            bound += ranked[0].0;
            let (excesses, places) = ranked.iter().map(|(cost, place)| (cost - ranked[0].0, *place)).unzip();
            Ranking { places, excesses, open: items.len() }
        };
        let rankings = knapsack.groups.iter().map(rank).collect();
        let places: Vec<usize> =
            knapsack.groups.iter().map(|items| rng.random_range(0..items.len())).collect();
        let items = || knapsack.groups.iter().zip(&places).map(|(items, &place)| &items[place]);
        let uses: Vec<i64> =
            (0..prices.len()).map(|limit| items().map(|item| item.uses[limit]).sum()).collect();
        let cost = items().map(|item| item.cost).sum();
        Self {
            knapsack,
            rankings,
            prices,
            bound,
            charges: Vec::new(),
            strictness: 1.0,
            was_within: true,
            unit: 1.0,
            least: f64::INFINITY,
            here: Scored { state: Allocation { places, uses: uses.clone() }, cost },
            changes: Vec::new(),
            uses,
            cost,
        }
    }

    /// The running total drifts by rounding, and this does not.
    fn recount(&mut self) {
        self.here.cost = self
            .knapsack
            .groups
            .iter()
            .zip(&self.here.state.places)
            .map(|(items, &place)| items[place].cost)
            .sum();
    }

    fn charge(&self, uses: &[i64]) -> f64 {
        let charge = |((used, limit), (below, above)): ((&i64, &i64), &(f64, f64))| {
            (used - limit) as f64 * if used > limit { above } else { below }
        };
        uses.iter().zip(&self.knapsack.limits).zip(&self.charges).map(charge).sum()
    }
}

impl Walker for Trader<'_> {
    type State = Allocation;

    fn here(&self) -> &Scored<Allocation> {
        &self.here
    }

    fn settle(&mut self, temperature: f64, schedule: &Schedule) {
        self.recount();
        let scale = [self.least, self.bound, self.here.cost]
            .into_iter()
            .find(|scale| scale.is_normal() && *scale > 0.0)
            .unwrap_or(1.0);
        self.unit = scale / self.rankings.len() as f64;
        self.strictness = if std::mem::take(&mut self.was_within) {
            (self.strictness / 1.1).max(1.0)
        } else {
            (1.5 * self.strictness).min(1e100)
        };
        let cold =
            ((schedule.start / temperature).ln() / (schedule.start / schedule.end).ln()).clamp(0.0, 1.0);
        let edge = EDGE[0] + (EDGE[1] - EDGE[0]) * cold;
        let charges = self.prices.iter().zip(&self.knapsack.limits).map(|(price, &limit)| {
            // A limit that has no shadow price must still be kept.
            let least_price = scale / limit.max(1) as f64;
            (price * (1.0 - edge), price + self.strictness * edge * price.max(least_price))
        });
        self.charges = charges.collect();
        // An item whose excess alone is above the best design's can be in no better design.
        let reach = self.least - self.bound + REACH * temperature * self.unit;
        for ranking in &mut self.rankings {
            ranking.open =
                ranking.excesses.partition_point(|excess| *excess <= reach).max(2).min(ranking.places.len());
        }
    }

    fn propose(&mut self, rng: &mut Generator) -> f64 {
        self.changes.clear();
        self.uses.copy_from_slice(&self.here.state.uses);
        let mut rise = 0.0;
        for _ in 0..rng.random_range(1..=MOST_CHANGED) {
            let subsystem = rng.random_range(0..self.rankings.len());
            let Ranking { places, open, .. } = &self.rankings[subsystem];
            // Squaring favours the first ranks.
            let rank = ((rng.random::<f64>().powi(2) * *open as f64) as usize).min(open - 1);
            let old = self.here.state.places[subsystem];
            let new = if places[rank] == old { places[(rank + 1) % open] } else { places[rank] };
            if self.changes.iter().all(|(other, _)| *other != subsystem) {
                let [old_item, new_item] = [old, new].map(|place| &self.knapsack.groups[subsystem][place]);
                self.uses
                    .iter_mut()
                    .zip(new_item.uses.iter().zip(&old_item.uses))
                    .for_each(|(total, (new, old))| *total += new - old);
                rise += new_item.cost - old_item.cost;
                self.changes.push((subsystem, new));
            }
        }
        self.cost = self.here.cost + rise;
        (rise + self.charge(&self.uses) - self.charge(&self.here.state.uses)) / self.unit
    }

    fn accept(&mut self) {
        self.changes.iter().for_each(|&(subsystem, place)| self.here.state.places[subsystem] = place);
        std::mem::swap(&mut self.here.state.uses, &mut self.uses);
        self.here.cost = self.cost;
        if fits(&self.here.state.uses, &self.knapsack.limits) {
            self.was_within = true;
            if self.here.cost < self.least {
                self.recount();
                self.least = self.least.min(self.here.cost);
            }
        }
    }
}
