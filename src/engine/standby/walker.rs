//! The moves of standby annealing: one or two subsystems change at once, and may cross a limit.

use rand::RngExt;

use crate::numeric::random::Generator;
use crate::search::knapsack::prices::{priced, worth};
use crate::search::knapsack::{Item, Knapsack, fits};
use crate::search::{Proposal, Schedule, Scored, Walker};

/// The moves of one round for each subsystem, and those after which the limits return and are firm.
pub const ROUND: usize = 512;
const LIFTED: usize = ROUND / 16;
const EASED: usize = ROUND / 2;
/// At one temperature.
pub const MOST_MOVES: usize = 310_000;
/// A lifted limit's price is up to e to this power times its shadow price, or as much less.
const PRICE_SPREAD: f64 = 0.7;
/// What exceeding a firm limit costs beyond its price, in prices.
const SURCHARGE: f64 = 4.0;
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

impl Allocation {
    pub fn of(knapsack: &Knapsack, places: Vec<usize>) -> Self {
        let used = |limit: usize| {
            knapsack.groups.iter().zip(&places).map(|(items, &place)| items[place].uses[limit]).sum()
        };
        Self { uses: (0..knapsack.limits.len()).map(used).collect(), places }
    }
}

/// A subsystem's items, by how much more they cost than its best when their uses are priced in.
#[derive(Clone)]
struct Ranking {
    /// Where its items start among those of all subsystems.
    first: usize,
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
#[derive(Clone)]
pub struct PenaltyWalk<'a> {
    knapsack: &'a Knapsack,
    rankings: Vec<Ranking>,
    /// The items' costs and uses, in one piece each, which makes a move several times quicker.
    costs: Vec<f64>,
    item_uses: Vec<i64>,
    prices: Vec<f64>,
    /// The Lagrangian bound that the prices give.
    bound: f64,
    /// For each limit, the charge on a unit below it and on one above it.
    charges: Vec<(f64, f64)>,
    /// Grows while the walk finds nothing within the limits.
    strictness: f64,
    was_within: bool,
    /// The moves until the strictness is next judged.
    unjudged: usize,
    /// Whether the state keeps the limits.
    is_within: bool,
    /// The moves made in this round, and whether the next round lifts the limits.
    moves: usize,
    lifts: bool,
    /// From 0, where the charge is the shadow price on both sides of a limit, to 1, where nothing is earned below it.
    firmness: f64,
    unit: f64,
    /// The least cost seen within the limits.
    least: f64,
    here: Scored<Allocation>,
    /// What the uses are charged here.
    charged: f64,
    /// The proposed subsystems and places, and the uses, cost and charge that they lead to.
    changes: Vec<(usize, usize)>,
    uses: Vec<i64>,
    cost: f64,
    charge: f64,
}

impl<'a> PenaltyWalk<'a> {
    /// Without an allocation, starts from a random item in each group. No group may be empty.
    pub fn new(
        knapsack: &'a Knapsack,
        prices: Vec<f64>,
        from: Option<&Allocation>,
        rng: &mut Generator,
    ) -> Self {
        let mut bound = -worth(&knapsack.limits, &prices);
        let mut end = 0;
        let rank = |items: &Vec<Item>| {
            end += items.len();
            let mut ranked: Vec<(f64, usize)> =
                items.iter().map(|item| priced(item, &prices)).zip(0..).collect();
            ranked.sort_by(|a, b| a.0.total_cmp(&b.0));
            bound += ranked[0].0;
            let (excesses, places) = ranked.iter().map(|(cost, place)| (cost - ranked[0].0, *place)).unzip();
            Ranking { first: end - items.len(), places, excesses, open: items.len() }
        };
        let rankings = knapsack.groups.iter().map(rank).collect();
        let random = || {
            Allocation::of(
                knapsack,
                knapsack.groups.iter().map(|items| rng.random_range(0..items.len())).collect(),
            )
        };
        let Allocation { places, uses } = from.cloned().unwrap_or_else(random);
        let cost = knapsack.groups.iter().zip(&places).map(|(items, &place)| items[place].cost).sum();
        Self {
            unjudged: 0,
            is_within: fits(&uses, &knapsack.limits),
            knapsack,
            rankings,
            costs: knapsack.groups.iter().flatten().map(|item| item.cost).collect(),
            item_uses: knapsack.groups.iter().flatten().flat_map(|item| item.uses.iter().copied()).collect(),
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
            charged: 0.0,
            changes: Vec::new(),
            uses,
            cost,
            charge: 0.0,
        }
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
        self.charged = self.charge(&self.here.state.uses);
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
        self.charged = self.charge(&self.here.state.uses);
    }

    fn charge(&self, uses: &[i64]) -> f64 {
        let charge = |((used, limit), (below, above)): ((&i64, &i64), &(f64, f64))| {
            let excess = (used - limit) as f64;
            // The charge above is the steeper.
            let gentle = excess * below;
            let steep = excess * above;
            if steep > gentle { steep } else { gentle }
        };
        uses.iter().zip(&self.knapsack.limits).zip(&self.charges).map(charge).sum()
    }
}

impl Walker for PenaltyWalk<'_> {
    type State = Allocation;

    fn moves(&self) -> &'static [&'static str] {
        &["one_subsystem", "two_subsystems"]
    }

    fn state(&self) -> &Allocation {
        &self.here.state
    }

    fn cost(&self) -> f64 {
        self.here.cost
    }

    fn energy(&self) -> f64 {
        (self.here.cost + self.charged) / self.unit
    }

    fn is_admissible(&self) -> bool {
        self.is_within
    }

    fn recount(&mut self) {
        let items = self.knapsack.groups.iter().zip(&self.here.state.places);
        self.here.cost = items.map(|(items, &place)| items[place].cost).sum();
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
        if self.unjudged == 0 {
            self.unjudged = (ROUND * self.rankings.len()).min(MOST_MOVES);
            self.strictness = if std::mem::take(&mut self.was_within) {
                (self.strictness / 1.1).max(1.0)
            } else {
                (1.5 * self.strictness).min(1e100)
            };
        }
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

    #[inline]
    fn propose(&mut self, rng: &mut Generator) -> Proposal {
        self.unjudged = self.unjudged.saturating_sub(1);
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

        let limits = self.uses.len();
        let mut rise = 0.0;
        let mut draw = rng.random::<u64>();
        for change in 0..=draw & 1 {
            if change > 0 {
                draw = rng.random();
            }
            // The upper half of the bits picks the subsystem, and the lower its item.
            let subsystem = (((draw >> 32) * subsystems as u64) >> 32) as usize;
            let Ranking { first, ref places, open, .. } = self.rankings[subsystem];
            // Squaring favours the first ranks.
            let rank = ((((draw & 0xffff_ffff).pow(2) >> 32) * open as u64) >> 32) as usize;
            let old = self.here.state.places[subsystem];
            let new = if places[rank] != old {
                places[rank]
            } else {
                places[if rank + 1 < open { rank + 1 } else { 0 }]
            };
            if self.changes.first().is_some_and(|(other, _)| *other == subsystem) {
                break;
            }
            let [before, after] =
                [old, new].map(|place| &self.item_uses[(first + place) * limits..][..limits]);
            for (limit, (total, held)) in self.uses.iter_mut().zip(&self.here.state.uses).enumerate() {
                *total = if change == 0 { *held } else { *total } + after[limit] - before[limit];
            }
            rise += self.costs[first + new] - self.costs[first + old];
            self.changes.push((subsystem, new));
        }
        (self.cost, self.charge) = (self.here.cost + rise, self.charge(&self.uses));
        Proposal { kind: self.changes.len() - 1, rise: (rise + self.charge - self.charged) / self.unit }
    }

    fn accept(&mut self) -> bool {
        self.changes.iter().for_each(|&(subsystem, place)| self.here.state.places[subsystem] = place);
        std::mem::swap(&mut self.here.state.uses, &mut self.uses);
        (self.here.cost, self.charged) = (self.cost, self.charge);
        self.is_within = fits(&self.here.state.uses, &self.knapsack.limits);
        if self.is_within {
            self.was_within = true;
            if self.here.cost < self.least {
                self.recount();
                self.least = self.least.min(self.here.cost);
            }
        }
        true
    }
}
