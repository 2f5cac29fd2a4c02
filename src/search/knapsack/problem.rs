//! Groups of items, and the limits that a choice must keep.

use crate::error::Result;
use crate::search::monitor::Monitor;
use rayon::prelude::*;

#[derive(Debug, Clone)]
pub struct Item {
    /// The caller's number for it.
    pub tag: usize,
    pub cost: f64,
    /// By limit, from [`Knapsack::quantiser`].
    pub uses: Vec<i64>,
}

#[derive(Debug, Clone)]
pub struct Knapsack {
    /// The items that fit and that no other beats, cheapest first.
    pub groups: Vec<Vec<Item>>,
    pub limits: Vec<i64>,
}

#[derive(Debug, Clone)]
pub struct Choice {
    /// The tag picked from each group.
    pub picks: Vec<usize>,
    pub cost: f64,
}

pub fn fits(uses: &[i64], limits: &[i64]) -> bool {
    uses.iter().zip(limits).all(|(used, limit)| used <= limit)
}

impl Knapsack {
    /// Gives an amount in units of the limit's 14th digit, so that decimal amounts add up exactly.
    pub fn quantiser(limit: f64) -> impl Fn(f64) -> i64 {
        let decade = 10f64.powf(limit.log10().floor().max(-300.0));
        move |amount| {
            if limit <= 0.0 {
                i64::from(amount > 0.0)
            } else {
                (amount.min(2.0 * limit) / decade * 1e13).round() as i64
            }
        }
    }

    pub fn new(
        groups: impl ParallelIterator<Item = Vec<Item>>,
        limits: impl Iterator<Item = f64>,
        monitor: &dyn Monitor,
    ) -> Result<Self> {
        // The allowance covers amounts such as 2/3, which are rounded up.
        let limits: Vec<i64> =
            limits.map(|limit| Self::quantiser(limit)(limit)).map(|limit| limit + (limit >> 40)).collect();
        let prune = |mut items: Vec<Item>| -> Result<Vec<Item>> {
            items.sort_by(|a, b| a.cost.total_cmp(&b.cost).then_with(|| a.uses.cmp(&b.uses)));
            let mut kept: Vec<Item> = Vec::new();
            for item in items {
                monitor.check()?;
                if fits(&item.uses, &limits)
                    && !kept.iter().rev().take(2000).any(|cheaper| fits(&cheaper.uses, &item.uses))
                {
                    kept.push(item);
                }
            }
            Ok(kept)
        };
        Ok(Self { groups: groups.map(prune).collect::<Result<_>>()?, limits })
    }

    /// The most that any choice costs.
    pub fn dearest(&self) -> f64 {
        self.groups.iter().filter_map(|items| items.last()).map(|item| item.cost).sum()
    }
}
