//! One option from each part, at the least cost within one limit.
//!
//! Marginal analysis gives the curve, a first list and a price for the limit. At that price all but
//! a few options cost more than the list is above its bound. The knapsack settles those few.

use rayon::prelude::*;

use crate::search::Monitor;
use crate::search::knapsack::{Choice, Item, Knapsack};

/// The partial lists that the knapsack may keep.
const MOST_STATES: usize = 1 << 16;

#[derive(Debug, Clone, Copy)]
pub struct Choosable {
    /// The caller's number for it.
    pub tag: usize,
    pub cost: f64,
    pub uses: f64,
}

/// A step from one option of a part to another on their convex hull.
#[derive(Debug, Clone, Copy)]
struct Step {
    part: usize,
    from: usize,
    to: usize,
    /// The cost saved for each unit of the limit.
    slope: f64,
}

pub struct Allocation {
    /// Each part's options, by rising use and falling cost.
    pub options: Vec<Vec<Choosable>>,
    pub limit: f64,
    /// Costs that differ at all differ by this much.
    grain: f64,
    /// The steepest first.
    steps: Vec<Step>,
    /// Whether some tags between the options are left out. The costs must then be convex in the tags.
    pub is_thinned: bool,
}

#[derive(Debug, Clone)]
pub struct Allocated {
    /// Places among each part's options.
    pub picks: Vec<usize>,
    pub cost: f64,
    pub bound: f64,
}

fn efficient(mut options: Vec<Choosable>) -> Vec<Choosable> {
    options.sort_by(|a, b| a.uses.total_cmp(&b.uses).then(a.cost.total_cmp(&b.cost)));
    let mut least = f64::INFINITY;
    options.retain(|option| {
        let is_cheaper = option.cost < least;
        least = least.min(option.cost);
        is_cheaper
    });
    options
}

fn hull(part: usize, options: &[Choosable]) -> Vec<Step> {
    let slope = |from: usize, to: usize| {
        (options[from].cost - options[to].cost) / (options[to].uses - options[from].uses)
    };
    let mut steps: Vec<Step> = Vec::new();
    for to in 1..options.len() {
        let mut from = to - 1;
        // Equal steps stay apart, so that a list can stop between them.
        while let Some(last) = steps.pop_if(|last| last.slope < slope(from, to) * (1.0 - 1e-9)) {
            from = last.from;
        }
        let slope = slope(from, to).min(steps.last().map_or(f64::INFINITY, |last| last.slope));
        steps.push(Step { part, from, to, slope });
    }
    steps
}

impl Allocation {
    pub fn new(options: Vec<Vec<Choosable>>, limit: f64, grain: f64) -> Self {
        let options: Vec<Vec<Choosable>> = options.into_par_iter().map(efficient).collect();
        let mut steps: Vec<Step> =
            options.par_iter().enumerate().flat_map_iter(|(part, own)| hull(part, own)).collect();
        steps.par_sort_by(|a, b| b.slope.total_cmp(&a.slope));
        Self { options, limit, grain, steps, is_thinned: false }
    }

    pub fn total(&self, picks: &[usize], of: impl Fn(&Choosable) -> f64) -> f64 {
        self.options.iter().zip(picks).map(|(own, &pick)| of(&own[pick])).sum()
    }

    /// The limit, with room for the rounding of sums.
    pub fn allowance(&self) -> f64 {
        self.limit * (1.0 + 1e-12)
    }

    /// Marginal analysis, with the price of the first step that did not fit. None where nothing fits.
    pub fn greedy(&self) -> Option<(Vec<usize>, f64)> {
        let mut picks = vec![0; self.options.len()];
        let mut left =
            Some(self.allowance() - self.total(&picks, |option| option.uses)).filter(|left| *left >= 0.0)?;
        let mut price = None;
        for &Step { part, from, to, slope } in &self.steps {
            let more = self.options[part][to].uses - self.options[part][from].uses;
            if picks[part] == from && more <= left {
                left -= more;
                picks[part] = to;
            } else {
                price.get_or_insert(slope);
            }
        }
        Some((picks, price.unwrap_or(0.0)))
    }

    /// The use and the cost after each step of marginal analysis.
    pub fn curve(&self) -> Vec<Choosable> {
        let change = |step: &Step, of: fn(&Choosable) -> f64| {
            (of(&self.options[step.part][step.to]) - of(&self.options[step.part][step.from])).abs()
        };
        let mut uses = self.options.iter().map(|own| own[0].uses).sum();
        let mut points = vec![Choosable { tag: 0, cost: 0.0, uses }];
        for step in &self.steps {
            uses += change(step, |option| option.uses);
            points.push(Choosable { tag: 0, cost: 0.0, uses });
        }
        // Costs are summed from their small end.
        let mut cost: f64 = self.options.iter().map(|own| own[own.len() - 1].cost).sum();
        for (place, point) in points.iter_mut().enumerate().rev() {
            point.cost = cost;
            cost += place.checked_sub(1).map_or(0.0, |step| change(&self.steps[step], |option| option.cost));
        }
        points
    }

    /// The best list among the options whose reduced cost is at most `reach`, starting from `known`.
    fn solve_core(
        &self,
        reduced: &[Vec<f64>],
        reach: f64,
        known: &Allocated,
        monitor: &dyn Monitor,
    ) -> Allocated {
        let kept = |part: usize| {
            (0..reduced[part].len())
                .filter(move |&place| reduced[part][place] <= reach || place == known.picks[part])
        };
        let core: Vec<usize> = (0..reduced.len()).filter(|&part| kept(part).count() > 1).collect();
        let mut lightest = known.picks.clone();
        let mut cheapest = known.picks.clone();
        for &part in &core {
            lightest[part] = kept(part).min().unwrap_or(0);
            cheapest[part] = kept(part).max().unwrap_or(0);
        }
        let floor = self.total(&cheapest, |option| option.cost);
        // Uses are counted in 14 digits of the limit, or of what the core can take of it.
        let room = self.allowance() - self.total(&lightest, |option| option.uses);
        let quantise = Knapsack::quantiser(room.max(1e-3 * self.limit));
        let item = |part: usize, tag: usize| Item {
            tag,
            cost: self.options[part][tag].cost - self.options[part][cheapest[part]].cost,
            uses: vec![quantise(self.options[part][tag].uses - self.options[part][lightest[part]].uses)],
        };
        let groups = core.iter().map(|&part| kept(part).rev().map(|tag| item(part, tag)).collect()).collect();
        let knapsack = Knapsack { groups, limits: vec![quantise(room.max(0.0))] };
        let start = Choice {
            picks: core.iter().map(|&part| known.picks[part]).collect(),
            cost: (known.cost - floor).max(0.0),
        };
        if core.is_empty() {
            return Allocated { bound: known.cost, ..known.clone() };
        }
        let answer = knapsack.solve(Some(start), self.grain.max(1e-12 * known.cost), MOST_STATES, monitor);
        let mut picks = known.picks.clone();
        answer
            .best
            .iter()
            .for_each(|best| core.iter().zip(&best.picks).for_each(|(&part, &tag)| picks[part] = tag));
        let cost = self.total(&picks, |option| option.cost);
        Allocated { picks, cost, bound: if answer.gap() == 0.0 { cost } else { floor + answer.bound } }
    }

    /// None where no list keeps the limit.
    pub fn solve(&self, monitor: &dyn Monitor) -> Option<Allocated> {
        let (picks, price) = self.greedy()?;
        let priced = |option: &Choosable| option.cost + price * option.uses;
        let least: Vec<f64> =
            self.options.iter().map(|own| own.iter().map(priced).fold(f64::INFINITY, f64::min)).collect();
        let reduced: Vec<Vec<f64>> = self
            .options
            .iter()
            .zip(&least)
            .map(|(own, least)| own.iter().map(|option| priced(option) - least).collect())
            .collect();
        let relaxed = least.iter().sum::<f64>() - price * self.allowance();
        let cost = self.total(&picks, |option| option.cost);
        if self.is_thinned {
            // A convex cost is least overall where it is least among its neighbours.
            let is_least = |(own, reduced): (&Vec<Choosable>, &Vec<f64>)| {
                let is_next = |place: usize| {
                    own.get(place + 1).is_none_or(|next| next.tag.abs_diff(own[place].tag) == 1)
                };
                (0..own.len()).any(|place| {
                    reduced[place] <= 1e-9 * priced(&own[place])
                        && is_next(place)
                        && is_next(place.saturating_sub(1))
                })
            };
            let bound =
                if self.options.iter().zip(&reduced).all(is_least) { relaxed.clamp(0.0, cost) } else { 0.0 };
            return Some(Allocated { picks, cost, bound });
        }
        let mut best = Allocated { picks, cost, bound: relaxed.min(cost) };
        let mut ranked: Vec<f64> = reduced
            .iter()
            .flatten()
            .copied()
            .filter(|excess| *excess > 0.0 && *excess <= cost - relaxed)
            .collect();
        ranked.sort_by(f64::total_cmp);
        // A small core finds a better list, which keeps the last core small.
        let mut size = 32;
        loop {
            let needed = (best.cost - relaxed).max(0.0) + 1e-12 * (best.cost + price * self.limit);
            let reach = ranked.get(size).map_or(needed, |excess| excess.min(needed));
            let found = self.solve_core(&reduced, reach, &best, monitor);
            // A list with an option from outside the core costs at least `reach` above the relaxation.
            let outside = if reach >= found.cost - relaxed { f64::INFINITY } else { relaxed + reach };
            best = Allocated { bound: found.bound.min(outside).max(best.bound).min(found.cost), ..found };
            if outside.is_infinite() || reach >= needed || monitor.is_cancelled() {
                return Some(best);
            }
            size *= 4;
        }
    }
}
