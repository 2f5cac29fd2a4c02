//! A bound that sees whole items: the last groups solved exactly under one limit, with the other
//! limits priced. Prices alone take a limit to be filled to the brim, which coarse items cannot do.

use super::problem::Item;

/// The ways to choose from some groups that no other way beats, by rising use and falling cost.
#[derive(Debug, Clone)]
pub struct Completion {
    limit: usize,
    price: f64,
    uses: Vec<i64>,
    /// How far each way's priced cost lies above the least.
    excesses: Vec<f64>,
}

impl Completion {
    pub fn of_nothing(limit: usize, prices: &[f64]) -> Self {
        Self { limit, price: prices[limit], uses: vec![0], excesses: vec![0.0] }
    }

    pub fn len(&self) -> usize {
        self.uses.len()
    }

    /// With one more group, whose items have their excess at these prices first. Ways whose excess
    /// exceeds `slack` cannot be part of a better choice.
    pub fn with(&self, items: &[(&Item, Vec<f64>)], slack: f64) -> Self {
        let mut ways: Vec<(i64, f64)> = Vec::new();
        for (item, excesses) in items {
            let more = item.uses[self.limit];
            let own = excesses[0];
            let joined =
                self.uses.iter().zip(&self.excesses).map(|(used, excess)| (used + more, excess + own));
            ways.extend(joined.filter(|(_, excess)| *excess <= slack));
        }
        // One sorted run for each item, which the stable sort merges.
        ways.sort_by(|a, b| a.0.cmp(&b.0).then_with(|| a.1.total_cmp(&b.1)));
        ways.dedup_by(|next, kept| next.1 >= kept.1 + self.price * (next.0 - kept.0) as f64);
        let (uses, excesses) = ways.into_iter().unzip();
        Self { uses, excesses, ..*self }
    }

    /// What must be added to the bound by prices, given what is left of each limit.
    pub fn penalty(&self, left: impl Fn(usize) -> i64) -> f64 {
        let left = left(self.limit);
        let best = self.uses.partition_point(|&used| used <= left).checked_sub(1);
        best.map_or(f64::INFINITY, |way| self.excesses[way] + self.price * (left - self.uses[way]) as f64)
    }
}
