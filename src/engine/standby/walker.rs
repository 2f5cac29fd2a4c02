//! The moves of standby annealing: one or two subsystems change at once, and may cross a limit.

use rand::RngExt;

use super::knapsack::prices::{optimise, priced, worth};
use super::knapsack::{Item, Knapsack, fits};
use crate::numeric::random::Generator;
use crate::search::annealing::{Schedule, Walker};
use crate::search::{Monitor, Scored};

/// The moves of one round for each subsystem, and those after which the limits return and are firm.
pub const ROUND: usize = 512;
const LIFTED: usize = ROUND / 16;
const EASED: usize = ROUND / 2;
/// A lifted limit's price is up to e to this power times its shadow price, or as much less.
const PRICE_SPREAD: f64 = 0.9;
/// What exceeding a firm limit costs beyond its price, in prices.
const SURCHARGE: f64 = 1.5;
/// With more subsystems than this, the best design lies nearer to the shadow prices, so the spread
/// shrinks and more rounds are gentle.
const FEW_SUBSYSTEMS: f64 = 30.0;
/// The share of the cooling after which the limits are no longer lifted.
const LAST_LIFT: f64 = 0.85;
/// The share of the rounds after it that are not gentle.
const LATE_ABRUPT_SHARE: f64 = 0.3;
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

/// Its energy is the cost plus a charge for exceeding each limit, in units of an average subsystem's cost.
///
/// One more unit has to be paid for by many small savings elsewhere, which single moves cannot reach.
/// So each round begins with the limits lifted and every resource at a random price near its shadow
/// price. The subsystems trade freely, and the charge then presses the design back within the limits.
/// The last rounds only ease the limits and press gently, which reaches designs that the others miss.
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
    /// The moves made in this round, and whether the next round lifts the limits.
    moves: usize,
    lifts: bool,
    /// From 0, where the charge is the shadow price on both sides of a limit, to 1, where nothing is earned below it.
    firmness: f64,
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
            moves: 0,
            lifts: true,
            firmness: 1.0,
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

    fn begin_round(&mut self, rng: &mut Generator) {
        let fewness = (FEW_SUBSYSTEMS / self.rankings.len() as f64).min(1.0);
        let is_gentle = !rng.random_bool(fewness * if self.lifts { 1.0 } else { LATE_ABRUPT_SHARE });
        self.firmness = if is_gentle { rng.random_range(0.1..0.6) } else { 1.0 };
        if !self.lifts {
            return self.impose_limits();
        }
        let spread = PRICE_SPREAD * fewness;
        let prices = self.prices.iter().map(|price| price * rng.random_range(-spread..spread).exp());
        self.charges = prices.map(|price| (price, price)).collect();
    }

    fn impose_limits(&mut self) {
        let scale = self.unit * self.rankings.len() as f64;
        // A limit that has no shadow price must still be kept.
        let charges = |(price, &limit): (&f64, &i64)| {
            (
                price * (1.0 - self.firmness),
                price + SURCHARGE * self.firmness * self.strictness * price.max(scale / limit.max(1) as f64),
            )
        };
        self.charges = self.prices.iter().zip(&self.knapsack.limits).map(charges).collect();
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

    fn is_candidate(&self) -> bool {
        self.moves > EASED * self.rankings.len()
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
        self.lifts = (schedule.start / temperature).ln() < LAST_LIFT * (schedule.start / schedule.end).ln();
        if self.moves > LIFTED * self.rankings.len() {
            self.impose_limits();
        }
        // An item whose excess alone is above the best design's can be in no better design.
        let reach = self.least - self.bound + REACH * temperature * self.unit;
        for ranking in &mut self.rankings {
            ranking.open =
                ranking.excesses.partition_point(|excess| *excess <= reach).max(2).min(ranking.places.len());
        }
    }

    fn propose(&mut self, rng: &mut Generator) -> f64 {
        let subsystems = self.rankings.len();
        if self.moves == 0 {
            self.begin_round(rng);
        } else if self.moves == LIFTED * subsystems {
            self.impose_limits();
        } else if self.moves == EASED * subsystems {
            self.firmness = 1.0;
            self.impose_limits();
        }
        self.moves = if self.moves + 1 == ROUND * subsystems { 0 } else { self.moves + 1 };
        self.changes.clear();

        self.uses.copy_from_slice(&self.here.state.uses);
        let mut rise = 0.0;
        for _ in 0..rng.random_range(1..=2) {
            let subsystem = rng.random_range(0..subsystems);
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
