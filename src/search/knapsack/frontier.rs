//! One pass of dynamic programming over the groups, keeping at most so many partial choices.

use super::completion::Completion;
use super::dominance::Dominance;
use super::prices::{priced, worth};
use super::problem::{Choice, Item, Knapsack, fits};
use crate::error::Result;
use crate::search::monitor::Monitor;

/// A partial choice that has used more or less than its share is bounded better at other prices:
/// each price in turn times these, and all together times those.
const SINGLE_FACTORS: [f64; 4] = [0.0, 0.8, 1.25, 3.0];
const JOINT_FACTORS: [f64; 3] = [0.0, 0.8, 1.25];

/// One group, with the items that the bound leaves in play.
struct Stage<'a> {
    group: usize,
    /// By their priced cost, each with its excess over the least at every set of prices.
    items: Vec<(&'a Item, Vec<f64>)>,
    /// At each set of prices, the least priced cost of this and all later groups, less the worth of the limits.
    rest: Vec<f64>,
    /// What may be used up to here, leaving the least for the later groups.
    room: Vec<i64>,
    /// Of the later groups, for each limit for which they are few enough.
    completions: Vec<Completion>,
}

#[derive(Debug, Clone, Copy)]
struct State {
    cost: f64,
    bound: f64,
    parent: u32,
    item: u32,
}

pub struct Pass<'a> {
    /// The best prices first.
    price_sets: Vec<Vec<f64>>,
    stages: Vec<Stage<'a>>,
    dominance: Dominance,
    /// Only choices that cost less are of interest.
    ceiling: f64,
    limits: &'a [i64],
}

fn price_sets(knapsack: &Knapsack, best: &[f64]) -> Vec<Vec<f64>> {
    let mut sets = vec![best.to_vec()];
    sets.extend(JOINT_FACTORS.map(|factor| best.iter().map(|price| price * factor).collect()));
    // A limit with no price of its own gets a small share of the others'.
    let floor = |limit: usize| 0.1 * worth(&knapsack.limits, best) / knapsack.limits[limit].max(1) as f64;
    for (limit, factor) in (0..best.len())
        .filter(|_| best.len() > 1)
        .flat_map(|limit| SINGLE_FACTORS.map(|factor| (limit, factor)))
    {
        let mut set = best.to_vec();
        set[limit] = (best[limit] + (factor - 1.0) * best[limit].max(floor(limit))).max(0.0);
        sets.push(set);
    }
    sets
}

fn least_priced<'a>(items: impl Iterator<Item = &'a Item>, prices: &[f64]) -> f64 {
    items.map(|item| priced(item, prices)).fold(f64::INFINITY, f64::min)
}

impl<'a> Pass<'a> {
    pub fn new(
        knapsack: &'a Knapsack,
        prices: &[f64],
        ceiling: f64,
        width: usize,
        monitor: &dyn Monitor,
    ) -> Self {
        let price_sets = price_sets(knapsack, prices);
        let leasts: Vec<f64> =
            knapsack.groups.iter().map(|items| least_priced(items.iter(), prices)).collect();
        let slack = (ceiling - leasts.iter().sum::<f64>() + worth(&knapsack.limits, prices)).max(0.0);
        let stage = |(group, items): (usize, &'a Vec<Item>)| {
            let in_play: Vec<&Item> =
                items.iter().filter(|item| priced(item, prices) - leasts[group] <= slack).collect();
            let rest: Vec<f64> =
                price_sets.iter().map(|set| least_priced(in_play.iter().copied(), set)).collect();
            let excesses = |item: &Item| {
                price_sets.iter().zip(&rest).map(|(set, least)| priced(item, set) - least).collect()
            };
            let mut items: Vec<(&Item, Vec<f64>)> =
                in_play.iter().map(|&item| (item, excesses(item))).collect();
            items.sort_by(|a, b| a.1[0].total_cmp(&b.1[0]));
            Stage { group, items, rest, room: Vec::new(), completions: Vec::new() }
        };
        let mut stages: Vec<Stage> = knapsack.groups.iter().enumerate().map(stage).collect();
        // Groups with a clear favourite go first, so that the states multiply as late as possible.
        let stiffness = |stage: &Stage| stage.items.get(1).map_or(f64::INFINITY, |(_, excesses)| excesses[0]);
        stages.sort_by(|a, b| stiffness(b).total_cmp(&stiffness(a)));
        let mut rest: Vec<f64> = price_sets.iter().map(|set| -worth(&knapsack.limits, set)).collect();
        let mut room = knapsack.limits.clone();
        let mut completions: Vec<Completion> =
            (0..prices.len()).map(|limit| Completion::of_nothing(limit, prices)).collect();
        for stage in stages.iter_mut().rev() {
            // They cost no more than the pass itself, and all together no more memory than its links.
            let is_affordable = |completion: &&Completion| {
                completion.len() * prices.len() <= width && !monitor.is_cancelled()
            };

            let longer = completions
                .iter()
                .filter(is_affordable)
                .map(|completion| completion.with(&stage.items, slack))
                .collect();
            stage.completions = std::mem::replace(&mut completions, longer);
            rest.iter_mut().zip(&stage.rest).for_each(|(rest, own)| *rest += own);
            (stage.rest, stage.room) = (rest.clone(), room.clone());
            for (limit, room) in room.iter_mut().enumerate() {
                *room -= stage.items.iter().map(|(item, _)| item.uses[limit]).min().unwrap_or(0);
            }
        }
        Self { price_sets, stages, dominance: Dominance::new(knapsack), ceiling, limits: &knapsack.limits }
    }

    pub fn root_bound(&self) -> f64 {
        self.stages.first().map_or(0.0, |stage| stage.rest[0])
    }

    /// The best choice below the ceiling, and the least bound of any state dropped for want of room.
    pub fn run(&self, width: usize, monitor: &dyn Monitor) -> Result<(Option<Choice>, f64)> {
        let limits = self.price_sets[0].len();
        let mut states = vec![State { cost: 0.0, bound: 0.0, parent: 0, item: 0 }];
        let mut uses = vec![0; limits];
        let mut trail: Vec<Vec<[u32; 2]>> = Vec::new();
        let mut dropped = f64::INFINITY;
        for (place, stage) in self.stages.iter().enumerate() {
            monitor.progress("proving", place as f64 / self.stages.len() as f64);
            let mut children = self.expand(stage, &states, &uses, width, &mut dropped, monitor)?;
            let used = |state: &State| {
                let before = &uses[state.parent as usize * limits..][..limits];
                before
                    .iter()
                    .zip(&stage.items[state.item as usize].0.uses)
                    .map(|(before, more)| before + more)
            };
            if stage.items.len() > 1 {
                let used_of = |place: usize, limit: usize| {
                    let State { parent, item, .. } = children[place];
                    uses[parent as usize * limits + limit] + stage.items[item as usize].0.uses[limit]
                };
                let survivors = self.dominance.survivors(children.iter().map(|state| state.cost), used_of);
                children = survivors.into_iter().map(|place| children[place]).collect();
                dropped = dropped.min(narrow(&mut children, width));
            }
            uses = children.iter().flat_map(used).collect();
            trail.push(children.iter().map(|state| [state.parent, state.item]).collect());
            states = children;
        }
        let best = crate::numeric::least(0..states.len(), |&place| states[place].cost).map(|mut place| {
            let mut choice = Choice { picks: vec![0; self.stages.len()], cost: states[place].cost };
            for (stage, links) in self.stages.iter().zip(&trail).rev() {
                let [parent, item] = links[place].map(|index| index as usize);
                (choice.picks[stage.group], place) = (stage.items[item].0.tag, parent);
            }
            choice
        });
        Ok((best, dropped))
    }

    fn expand(
        &self,
        stage: &Stage,
        states: &[State],
        uses: &[i64],
        width: usize,
        dropped: &mut f64,
        monitor: &dyn Monitor,
    ) -> Result<Vec<State>> {
        let limits = stage.room.len();
        let mut children = Vec::new();
        let mut cutoff = self.ceiling;
        let mut bounds = vec![0.0; self.price_sets.len()];
        let mut left = vec![0; limits];
        for (parent, state) in states.iter().enumerate() {
            monitor.check()?;
            let used = &uses[parent * limits..][..limits];
            bounds
                .iter_mut()
                .zip(&self.price_sets)
                .zip(&stage.rest)
                .for_each(|((bound, set), rest)| *bound = state.cost + worth(used, set) + rest);
            left.iter_mut().zip(&stage.room).zip(used).for_each(|((left, room), used)| *left = room - used);
            for (place, (item, excesses)) in stage.items.iter().enumerate() {
                if bounds[0] + excesses[0] >= cutoff {
                    break;
                }
                let bound = bounds
                    .iter()
                    .zip(excesses)
                    .map(|(bound, excess)| bound + excess)
                    .fold(f64::NEG_INFINITY, f64::max);
                if bound >= cutoff || !fits(&item.uses, &left) {
                    continue;
                }
                let spare = |limit: usize| self.limits[limit] - used[limit] - item.uses[limit];
                let penalty =
                    stage.completions.iter().map(|completion| completion.penalty(spare)).fold(0.0, f64::max);
                let bound = bound.max(bounds[0] + excesses[0] + penalty);
                if bound < cutoff {
                    children.push(State {
                        cost: state.cost + item.cost,
                        bound,
                        parent: parent as u32,
                        item: place as u32,
                    });
                }
            }
            if children.len() > 4 * width {
                cutoff = narrow(&mut children, 2 * width);
                *dropped = dropped.min(cutoff);
            }
        }
        Ok(children)
    }
}

/// Keeps the states with the lowest bounds, and returns the least bound of the others.
fn narrow(states: &mut Vec<State>, width: usize) -> f64 {
    if states.len() <= width {
        return f64::INFINITY;
    }
    let first_dropped = states.select_nth_unstable_by(width, |a, b| a.bound.total_cmp(&b.bound)).1.bound;
    states.truncate(width);
    first_dropped
}
