//! Ever wider passes, until the best choice is proven.

use super::branching::Branching;
use super::frontier::Pass;
use super::prices;
use super::problem::{Choice, Item, Knapsack};
use super::rounding::rounded;
use crate::search::monitor::Monitor;

/// The states kept by the first pass, and the growth from one pass to the next.
const FIRST_WIDTH: usize = 32;
const WIDENING: usize = 4;
/// The work of branching after a pass, for each state that the pass may keep, and at most.
const BRANCHING: usize = 200;
const MOST_BRANCHING: usize = 200_000_000;
/// The times during that work at which a better choice is shown.
const SLICES: usize = 8;
/// A limit whose worth is below this share of all the limits' has no price to speak of.
const NO_PRICE: f64 = 1e-4;

#[derive(Debug, Clone)]
pub struct Answer {
    pub best: Option<Choice>,
    /// Nothing costs less than this. Infinite where nothing fits.
    pub bound: f64,
}

impl Answer {
    /// The share of the best cost that is not proven necessary.
    pub fn gap(&self) -> f64 {
        self.best.as_ref().map_or(1.0, |best| {
            if self.bound >= best.cost { 0.0 } else { 1.0 - self.bound.max(0.0) / best.cost }
        })
    }
}

impl Knapsack {
    /// Searches ever more widely, until the best choice is proven, `most_states` is reached or the
    /// monitor cancels. Costs that differ at all differ by at least `grain`.
    pub fn solve(
        &self,
        best: Option<Choice>,
        grain: f64,
        most_states: usize,
        monitor: &dyn Monitor,
    ) -> Answer {
        self.solve_watched(best, grain, most_states, monitor, &|_| {})
    }

    /// `seen` gets each answer on the way.
    pub fn solve_watched(
        &self,
        mut best: Option<Choice>,
        grain: f64,
        most_states: usize,
        monitor: &dyn Monitor,
        seen: &dyn Fn(&Answer),
    ) -> Answer {
        if self.groups.iter().any(Vec::is_empty) {
            return Answer { best: None, bound: f64::INFINITY };
        }
        let prices = prices::optimise(self, monitor);
        let to_beat = |cost: f64| cost * (1.0 - 1e-11) - 0.999 * grain;
        let mut bound = 0.0f64;
        let mut width = FIRST_WIDTH.min(most_states);
        if best.is_none() && self.groups.len() > prices::MOST_GROUPS {
            (best, bound) = (rounded(self, &prices), prices::lower_bound(self, &prices).max(0.0));
            seen(&Answer { best: best.clone(), bound });
        }
        // A limit without a price is set aside after the first pass, until a choice breaks it. The
        // fewer the limits, the more partial choices dominate one another.
        let mut heeded = vec![true; prices.len()];
        let mut branching = None;
        loop {
            let ceiling = best.as_ref().map_or(2.0 * self.dearest() + 1.0, |best| to_beat(best.cost));
            let relaxed = self.heeding(&heeded);
            let pass = Pass::new(&relaxed, &only(&prices, &heeded), ceiling, width, monitor);
            bound = bound.max(pass.root_bound().min(ceiling));
            let Ok((found, dropped)) = pass.run(width, monitor) else { return Answer { best, bound } };
            let broken = found.as_ref().map_or(Vec::new(), |choice| self.limits_broken_by(choice));
            if !broken.is_empty() {
                broken.into_iter().for_each(|limit| heeded[limit] = true);
                continue;
            }
            if width == FIRST_WIDTH {
                let total = prices::worth(&self.limits, &prices);
                heeded = prices
                    .iter()
                    .zip(&self.limits)
                    .map(|(price, &limit)| price * limit as f64 >= NO_PRICE * total)
                    .collect();
            }
            best = found.or(best);
            let cost = best.as_ref().map_or(f64::INFINITY, |best| best.cost);
            if dropped >= to_beat(cost) {
                return Answer { best, bound: cost };
            }
            let answer = Answer { best, bound: bound.max(dropped) };
            seen(&answer);
            let branching =
                branching.get_or_insert_with(|| Branching::new(self, &prices, answer.best.clone(), &to_beat));
            branching.offer(answer.best);
            for _ in 0..SLICES {
                let before = branching.best.as_ref().map(|best| best.cost);
                branching
                    .advance((BRANCHING * width * self.groups.len()).min(MOST_BRANCHING) / SLICES, || {
                        monitor.is_cancelled()
                    });
                if branching.best.as_ref().map(|best| best.cost) != before {
                    seen(&Answer { best: branching.best.clone(), bound: answer.bound.max(branching.bound) });
                }
            }
            if branching.is_done() {
                return Answer {
                    bound: branching.best.as_ref().map_or(f64::INFINITY, |best| best.cost),
                    best: branching.best.take(),
                };
            }
            let answer = Answer { best: branching.best.clone(), bound: answer.bound.max(branching.bound) };
            seen(&answer);
            monitor.log(format!("kept {width} partial designs: proven within {:.2e}", answer.gap()));
            if width >= most_states {
                return answer;
            }
            (best, bound, width) = (answer.best, answer.bound, (WIDENING * width).min(most_states));
        }
    }

    /// The same groups under some of the limits.
    fn heeding(&self, heeded: &[bool]) -> Self {
        let items = |items: &Vec<Item>| {
            items.iter().map(|item| Item { uses: only(&item.uses, heeded), ..*item }).collect()
        };
        Self { groups: self.groups.iter().map(items).collect(), limits: only(&self.limits, heeded) }
    }

    fn limits_broken_by(&self, choice: &Choice) -> Vec<usize> {
        let picked = || {
            self.groups
                .iter()
                .zip(&choice.picks)
                .flat_map(|(items, &tag)| items.iter().find(|item| item.tag == tag))
        };
        (0..self.limits.len())
            .filter(|&limit| picked().map(|item| item.uses[limit]).sum::<i64>() > self.limits[limit])
            .collect()
    }
}

fn only<T: Copy>(values: &[T], heeded: &[bool]) -> Vec<T> {
    values.iter().zip(heeded).filter(|(_, is_heeded)| **is_heeded).map(|(value, _)| *value).collect()
}

#[cfg(test)]
mod tests {
    use std::sync::atomic::{AtomicUsize, Ordering};

    use rand::RngExt;
    use rayon::prelude::*;

    use super::super::problem::fits;
    use super::*;
    use crate::numeric::assert_close;
    use crate::numeric::random::{Purpose, stream};

    /// Counts the passes that ended without a proof.
    #[derive(Default)]
    struct Passes(AtomicUsize);

    impl Monitor for Passes {
        fn log(&self, _: String) {
            self.0.fetch_add(1, Ordering::Relaxed);
        }
    }

    fn enumerate(groups: &[Vec<Item>], left: [i64; 4]) -> f64 {
        let Some((items, rest)) = groups.split_first() else { return 0.0 };
        let fitting = items.iter().filter(|item| fits(&item.uses, &left));
        fitting
            .map(|item| {
                item.cost + enumerate(rest, std::array::from_fn(|limit| left[limit] - item.uses[limit]))
            })
            .fold(f64::INFINITY, f64::min)
    }

    #[test]
    fn hard_knapsacks_match_enumeration() {
        let passes = Passes::default();
        for seed in 0..60 {
            let rng = &mut stream(seed, Purpose::Search, 0);
            // Costs that nearly mirror the uses leave the prices little to rule out.
            let mut item = |tag: usize| {
                let uses: Vec<i64> = [40, 40, 4, 4].map(|most| rng.random_range(0..most)).into();
                Item {
                    tag,
                    cost: 200.0 - (uses[0] + uses[1] + 5 * uses[2]) as f64 + rng.random_range(0.0..3.0),
                    uses,
                }
            };
            let groups: Vec<Vec<Item>> = (0..8).map(|_| (0..5).map(&mut item).collect()).collect();
            let limits = [140, 150, 10, 9 + seed as i64 % 6];
            let quantised = |items: &Vec<Item>| {
                let uses = |item: &Item| {
                    item.uses
                        .iter()
                        .zip(limits)
                        .map(|(&used, limit)| Knapsack::quantiser(limit as f64)(used as f64))
                        .collect()
                };
                items.iter().map(|item| Item { uses: uses(item), ..*item }).collect()
            };
            let knapsack = Knapsack::new(
                groups.par_iter().map(quantised),
                limits.into_iter().map(|limit| limit as f64),
                &passes,
            )
            .unwrap();
            let answer = knapsack.solve(None, 0.0, 1 << 20, &passes);
            let least = enumerate(&groups, limits);
            assert_eq!(answer.best.is_some(), least.is_finite());
            if let Some(best) = &answer.best {
                assert_close(best.cost, least, 1e-10);
                assert!(answer.gap() == 0.0 && knapsack.limits_broken_by(best).is_empty());
                assert!(
                    knapsack.solve(None, 0.0, 4, &crate::search::NoMonitor).bound <= least * (1.0 + 1e-10)
                );
            }
        }
        assert!(passes.0.into_inner() > 30, "the cases must need the wider passes");
    }

    #[test]
    fn the_first_choice_among_many_groups_fits_and_is_near_the_optimum() {
        let rng = &mut stream(1, Purpose::Search, 0);
        let mut group = |_| {
            let chance = rng.random_range(0.02..0.3_f64);
            let uses = [(); 2].map(|()| rng.random_range(100..900));
            let item = |units: i64| Item {
                tag: units as usize,
                cost: chance.powi(units as i32),
                uses: uses.map(|one| one * units).into(),
            };
            (1..6).rev().map(item).collect()
        };
        let knapsack = Knapsack { groups: (0..700).map(&mut group).collect(), limits: vec![1_000_000; 2] };
        let first = std::cell::OnceCell::new();
        let last = knapsack.solve_watched(None, 0.0, 1 << 16, &crate::search::NoMonitor, &|answer| {
            first.get_or_init(|| answer.clone());
        });
        let first = first.into_inner().unwrap();
        let least = last.best.as_ref().unwrap().cost;
        let choice = first.best.as_ref().unwrap();
        assert!(last.gap() == 0.0 && knapsack.limits_broken_by(choice).is_empty());
        assert!(first.bound <= least && least <= choice.cost && first.gap() < 0.02);
    }

    #[test]
    fn branching_alone_finds_what_enumeration_does() {
        use rand::RngExt;
        for seed in 0..300 {
            let rng = &mut crate::numeric::random::stream(seed, crate::numeric::random::Purpose::Search, 0);
            let limits = rng.random_range(1..5);
            let top = [3, 1000][seed as usize % 2];
            let mut item = |tag: usize| Item {
                tag,
                cost: f64::from(rng.random_range(0..top)),
                uses: (0..limits).map(|_| rng.random_range(0..top).into()).collect(),
            };
            let knapsack = Knapsack {
                groups: (0..6)
                    .map(|_| {
                        let mut items: Vec<Item> = (0..4).map(&mut item).collect();
                        items.sort_by(|a, b| a.cost.total_cmp(&b.cost));
                        items
                    })
                    .collect(),
                limits: vec![i64::from(top) * 2 + i64::from(top) / 4; limits],
            };
            let picked = |code: usize| {
                knapsack.groups.iter().enumerate().map(move |(group, items)| &items[code >> (2 * group) & 3])
            };
            let fitting = (0..1 << 12).filter(|&code| {
                (0..limits).all(|limit| {
                    picked(code).map(|item| item.uses[limit]).sum::<i64>() <= knapsack.limits[limit]
                })
            });
            let least = fitting.map(|code| picked(code).map(|item| item.cost).sum::<f64>()).reduce(f64::min);
            let mut branching = Branching::new(&knapsack, &vec![0.1; limits], None, &|cost| cost - 0.999);
            branching.advance(100_000_000, || false);
            assert_eq!((branching.is_done(), branching.best.map(|best| best.cost)), (true, least), "{seed}");
        }
    }
}
