//! Groups of items, and the limits that a choice must keep.

use crate::error::Result;
use crate::search::Monitor;
use rayon::prelude::*;

#[derive(Debug, Clone)]
pub struct Item {
    /// The caller's number for it.
    pub tag: usize,
    pub cost: f64,
    /// By limit, from [`Knapsack::quantise`].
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
    /// An amount in units of the limit's 14th digit, so that decimal amounts add up exactly.
    pub fn quantise(amount: f64, limit: f64) -> i64 {
        if limit <= 0.0 {
            return i64::from(amount > 0.0);
        }
        let leading = amount.min(2.0 * limit) / 10f64.powf(limit.log10().floor().max(-300.0));
        (leading * 1e13).round() as i64
    }

    pub fn new(
        groups: impl Iterator<Item = Vec<Item>>,
        limits: impl Iterator<Item = f64>,
        monitor: &dyn Monitor,
    ) -> Result<Self> {
        // The allowance covers amounts such as 2/3, which are rounded up.
        let limits: Vec<i64> =
            limits.map(|limit| Self::quantise(limit, limit)).map(|limit| limit + (limit >> 40)).collect();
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
        Ok(Self {
            groups: groups.collect::<Vec<_>>().into_par_iter().map(prune).collect::<Result<_>>()?,
            limits,
        })
    }

    /// The most that any choice costs.
    pub fn dearest(&self) -> f64 {
        self.groups.iter().filter_map(|items| items.last()).map(|item| item.cost).sum()
    }
}
