//! Annealing a stock list, to watch beside the exact method.

use rand::RngExt;

use super::allocation::Allocation;
use crate::numeric::random::Generator;
use crate::search::annealing::{Schedule, is_accepted};
use crate::search::ensemble::{self, Replica};
use crate::search::{Monitor, Outcome, Point, Reference, Scored, SearchSpace};

/// How a list is shown, from its cost and its use.
pub struct Space<'a> {
    pub allocation: &'a Allocation,
    pub reference: Reference,
    pub place: &'a (dyn Fn(f64, f64) -> Point + Sync),
    pub words: &'a (dyn Fn(f64) -> String + Sync),
}

impl SearchSpace for Space<'_> {
    type State = Vec<usize>;

    fn reference(&self) -> Reference {
        self.reference.clone()
    }

    fn locate(&self, picks: &Vec<usize>, _: f64) -> Point {
        (self.place)(
            self.allocation.total(picks, |option| option.cost),
            self.allocation.total(picks, |option| option.uses),
        )
    }

    /// Each part's stock.
    fn choices(&self, picks: &Vec<usize>) -> Vec<usize> {
        self.allocation.options.iter().zip(picks).map(|(own, &pick)| own[pick].tag).collect()
    }

    fn describe(&self, _: &Vec<usize>, cost: f64) -> String {
        (self.words)(cost)
    }
}

/// Its energy is the cost with the limit at its price, and a charge for missing the limit by any amount.
#[derive(Clone)]
struct Walk<'a> {
    allocation: &'a Allocation,
    price: f64,
    picks: Vec<usize>,
    cost: f64,
    uses: f64,
    best: Option<Scored<Vec<usize>>>,
}

impl Walk<'_> {
    fn energy_of(&self, cost: f64, uses: f64) -> f64 {
        let over = uses - self.allocation.limit;
        cost + self.price * if over > 0.0 { 1.5 * over } else { 0.8 * over }
    }
}

impl Replica for Walk<'_> {
    type State = Vec<usize>;

    fn run(&mut self, temperature: f64, moves: usize, rng: &mut Generator) -> usize {
        let options = &self.allocation.options;
        self.cost = self.allocation.total(&self.picks, |option| option.cost);
        self.uses = self.allocation.total(&self.picks, |option| option.uses);
        let mut accepted = 0;
        for _ in 0..moves {
            // One part goes up, one goes down, or both. A long list of levels is crossed in strides.
            let parts = [(); 2].map(|()| rng.random_range(0..options.len()));
            let mut stride = |part: usize| {
                rng.random_range(0..=1) * (1 + (options[part].len() >> rng.random_range(4..20)))
            };
            let up = (self.picks[parts[0]] + stride(parts[0])).min(options[parts[0]].len() - 1);
            let down = self.picks[parts[1]].saturating_sub(stride(parts[1]));
            let changes = &[(parts[0], up), (parts[1], down)]
                [usize::from(parts[0] == parts[1] && up == self.picks[parts[0]])..]
                [..1 + usize::from(parts[0] != parts[1])];
            let mut cost = self.cost;
            let mut uses = self.uses;
            for &(part, pick) in changes {
                cost += options[part][pick].cost - options[part][self.picks[part]].cost;
                uses += options[part][pick].uses - options[part][self.picks[part]].uses;
            }
            if cost != self.cost
                && is_accepted((self.energy_of(cost, uses) - self.energy()) / temperature, rng)
            {
                changes.iter().for_each(|&(part, pick)| self.picks[part] = pick);
                (self.cost, self.uses) = (cost, uses);
                accepted += 1;
                let is_better = uses <= self.allocation.allowance()
                    && self.best.as_ref().is_none_or(|best| cost < best.cost * (1.0 - 1e-6));
                if is_better
                    && self.allocation.total(&self.picks, |option| option.uses) <= self.allocation.allowance()
                {
                    self.best = Some(Scored {
                        state: self.picks.clone(),
                        cost: self.allocation.total(&self.picks, |option| option.cost),
                    });
                }
            }
        }
        accepted
    }

    fn here(&self) -> Scored<Vec<usize>> {
        Scored { state: self.picks.clone(), cost: self.energy().max(self.cost) }
    }

    fn best(&self) -> Option<Scored<Vec<usize>>> {
        self.best.clone()
    }

    fn energy(&self) -> f64 {
        self.energy_of(self.cost, self.uses)
    }
}

/// `typical` is the cost of a good list, which sets the temperatures.
pub fn search(
    space: &Space,
    typical: f64,
    cooling: f64,
    temperature: Option<f64>,
    seed: u64,
    monitor: &dyn Monitor,
) -> Outcome<Vec<usize>> {
    let allocation = space.allocation;
    let parts = allocation.options.len();
    let price = allocation.greedy().map_or(0.0, |(_, price)| price);
    let start = temperature.unwrap_or((typical / parts as f64).max(1e-200));
    let schedule = Schedule { start, end: 1e-4 * start, cooling, moves: (60 * parts).clamp(2000, 100_000) };
    let walk = Walk { allocation, price, picks: vec![0; parts], cost: typical, uses: 0.0, best: None };
    ensemble::anneal(space, &mut vec![walk; 2], schedule, start, seed, monitor)
}
