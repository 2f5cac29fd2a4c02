//! Drops the partial choices that another beats in cost and in the use of every limit.

use std::hash::BuildHasher;

use rayon::prelude::*;
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::problem::Knapsack;

/// Two limits are compared in full. Choices are compared only where they use the same of the others,
/// as those that differ in relays alone do.
pub struct Dominance {
    compared: [Option<usize>; 2],
    matched: Vec<usize>,
}

struct PartialChoice {
    class: u64,
    cost: f64,
    uses: [i64; 2],
    place: usize,
}

impl Dominance {
    /// Compares the limits whose uses take the most values.
    pub fn new(knapsack: &Knapsack) -> Self {
        let values = |limit: usize| -> usize {
            let distinct = |items: &Vec<crate::search::knapsack::problem::Item>| {
                items.iter().map(|item| item.uses[limit]).collect::<FxHashSet<_>>().len()
            };
            knapsack.groups.iter().map(distinct).sum()
        };
        let mut limits: Vec<usize> = (0..knapsack.limits.len()).collect();
        limits.sort_by_cached_key(|&limit| values(limit));
        Self { compared: [limits.pop(), limits.pop()], matched: limits }
    }

    /// The places of the choices that stay. `used` gives a choice's use of a limit.
    pub fn survivors(
        &self,
        costs: impl Iterator<Item = f64>,
        used: impl Fn(usize, usize) -> i64,
    ) -> Vec<usize> {
        let other = |(place, cost): (usize, f64)| PartialChoice {
            class: self
                .matched
                .iter()
                .fold(0, |class, &limit| FxBuildHasher.hash_one((class, used(place, limit)))),
            cost,
            uses: self.compared.map(|limit| limit.map_or(0, |limit| used(place, limit))),
            place,
        };
        let mut others: Vec<PartialChoice> = costs.enumerate().map(other).collect();
        others.par_sort_unstable_by(|a, b| {
            a.class
                .cmp(&b.class)
                .then_with(|| a.cost.total_cmp(&b.cost))
                .then_with(|| (a.uses, a.place).cmp(&(b.uses, b.place)))
        });
        let are_alike = |a: &PartialChoice, b: &PartialChoice| {
            a.class == b.class
                && self.matched.iter().all(|&limit| used(a.place, limit) == used(b.place, limit))
        };
        // The least uses among the cheaper others: the first rises along it, and the second falls.
        let mut stairs: Vec<[i64; 2]> = Vec::new();
        let mut kept = Vec::new();
        for class in others.chunk_by(are_alike) {
            stairs.clear();
            for &PartialChoice { uses, place, .. } in class {
                let next = stairs.partition_point(|step| step[0] <= uses[0]);
                if next == 0 || stairs[next - 1][1] > uses[1] {
                    let first = next - usize::from(next > 0 && stairs[next - 1][0] == uses[0]);
                    let beaten = stairs[next..].iter().take_while(|step| step[1] >= uses[1]).count();
                    stairs.splice(first..next + beaten, [uses]);
                    kept.push(place);
                }
            }
        }
        kept
    }
}
