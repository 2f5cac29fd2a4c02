//! Annealing a stock list, to watch beside the exact method.

use rand::RngExt;

use super::allocation::Allocation;
use crate::numeric::random::Generator;
use crate::search::{
    Candidate, Monitor, Outcome, Point, Proposal, Reference, Schedule, SearchSpace, Settings, Walker, anneal,
};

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

    fn is_admissible(&self, picks: &Vec<usize>) -> bool {
        self.allocation.total(picks, |option| option.uses) <= self.allocation.allowance()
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

    fn state_of(&self, Candidate { choices, .. }: &Candidate) -> Option<Vec<usize>> {
        let options = Some(&self.allocation.options).filter(|options| options.len() == choices.len())?;
        let nearest = options.iter().zip(choices);
        nearest
            .map(|(own, stock)| (0..own.len()).min_by_key(|&pick| own[pick].tag.abs_diff(*stock)))
            .collect()
    }
}

#[derive(Debug, Clone, Copy)]
struct Totals {
    cost: f64,
    uses: f64,
}

#[derive(Debug, Clone, Copy, Default)]
struct Change {
    part: usize,
    pick: usize,
}

/// Its energy is the cost with the limit at its price, and a charge for missing the limit by any amount.
#[derive(Clone)]
struct Walk<'a> {
    allocation: &'a Allocation,
    allowance: f64,
    price: f64,
    picks: Vec<usize>,
    totals: Totals,
    /// What has been proposed. A move of one part has it twice.
    changes: [Change; 2],
    trial: Totals,
}

impl Walk<'_> {
    fn energy_of(&self, Totals { cost, uses }: Totals) -> f64 {
        let over = uses - self.allocation.limit;
        cost + self.price * if over > 0.0 { 1.5 * over } else { 0.8 * over }
    }
}

impl Walker for Walk<'_> {
    type State = Vec<usize>;

    const LEAST_GAIN: f64 = 1e-6;

    fn moves(&self) -> &'static [&'static str] {
        &["add", "remove", "trade"]
    }

    fn state(&self) -> &Vec<usize> {
        &self.picks
    }

    fn cost(&self) -> f64 {
        self.totals.cost
    }

    fn energy(&self) -> f64 {
        self.energy_of(self.totals)
    }

    fn is_admissible(&self) -> bool {
        self.totals.uses <= self.allowance
    }

    fn recount(&mut self) {
        self.totals = Totals {
            cost: self.allocation.total(&self.picks, |option| option.cost),
            uses: self.allocation.total(&self.picks, |option| option.uses),
        };
    }

    fn settle(&mut self, _: f64, _: &Schedule) {
        self.recount();
    }

    /// One part goes up, one goes down, or both. A long list of levels is crossed in strides.
    #[inline]
    fn propose(&mut self, rng: &mut Generator) -> Proposal {
        let options = &self.allocation.options;
        let bits = rng.random::<u64>();
        let part = |shift: u32| (((bits >> shift & 0xff_ffff) * options.len() as u64) >> 24) as usize;
        let stride = |part: usize, shift: u32| 1 + (options[part].len() >> (4 + (bits >> shift & 15)));
        let [raised, lowered] = [part(0), part(24)];
        let up = Change {
            part: raised,
            pick: (self.picks[raised] + stride(raised, 48)).min(options[raised].len() - 1),
        };
        let down = Change { part: lowered, pick: self.picks[lowered].saturating_sub(stride(lowered, 52)) };
        let kind = (((bits >> 56) * if raised == lowered { 2 } else { 3 }) >> 8) as usize;
        self.changes = [[up, up], [down, down], [up, down]][kind];
        self.trial = self.totals;
        for Change { part, pick } in &self.changes[..1 + kind / 2] {
            let [before, after] = [self.picks[*part], *pick].map(|pick| &options[*part][pick]);
            self.trial.cost += after.cost - before.cost;
            self.trial.uses += after.uses - before.uses;
        }
        Proposal { kind, rise: self.energy_of(self.trial) - self.energy() }
    }

    fn accept(&mut self) -> bool {
        let has_moved = self.changes.iter().any(|change| self.picks[change.part] != change.pick);
        self.changes.iter().for_each(|change| self.picks[change.part] = change.pick);
        self.totals = self.trial;
        has_moved
    }
}

/// `typical` is the cost of a good list, which sets the temperatures.
pub fn search(
    space: &Space,
    typical: f64,
    settings: &Settings,
    monitor: &dyn Monitor,
) -> Outcome<Vec<usize>> {
    let allocation = space.allocation;
    let parts = allocation.options.len();
    let price = allocation.greedy().map_or(0.0, |(_, price)| price);
    let start = (typical / parts as f64).max(1e-200);
    let schedule =
        Schedule { start, end: 1e-4 * start, moves: (60 * parts).clamp(2000, 100_000), replicas: 2 };
    let walker = |picks: Option<&Vec<usize>>, _: &mut Generator| {
        let totals = Totals { cost: 0.0, uses: 0.0 };
        let mut walk = Walk {
            allocation,
            allowance: allocation.allowance(),
            price,
            picks: picks.cloned().unwrap_or_else(|| vec![0; parts]),
            totals,
            changes: Default::default(),
            trial: totals,
        };
        walk.recount();
        walk
    };
    anneal(space, walker, schedule, settings, monitor)
}
