//! A depot and its sites, with the exact distribution of each site's backorders. See Graves (1985),
//! *A Multi-Echelon Inventory Model for a Repairable Item with One-for-One Replenishment*.
//!
//! Each of the depot's backorders is a site's with the chance p of that site's share. In generating
//! functions, with w = 1 − p + pz, a depot stock s leaves the site P(X₀ ≤ s) + w·H(s), where
//! H(s) = P(X₀ = s + 1) + w·H(s + 1). So one pass down the depot's stocks gives them all.

use super::counts::{Counts, poisson};
use super::problem::{Level, Part, PartStock, Site};

/// Smaller chances are left out of the search.
const NEGLIGIBLE: f64 = 1e-19;

/// The best depot stock for one total.
#[derive(Debug, Clone, Copy)]
pub struct Split {
    pub depot: usize,
    pub backorders: f64,
}

/// One site's part of the pass.
struct Pipeline {
    share: f64,
    /// The chances of what it has in transit and in repair.
    own: Vec<f64>,
    /// H, already convolved with those.
    tail: Vec<f64>,
}

impl Pipeline {
    fn new(part: &Part, site: &Site, negligible: f64) -> Self {
        let time = (1.0 - part.repaired_on_site) * site.ship_time + part.repaired_on_site * part.repair_time;
        let (first, chances) = poisson(part.demand * site.share * time, negligible);
        Self { share: site.share, own: [vec![0.0; first], chances].concat(), tail: Vec::new() }
    }

    /// Makes `sum` weight·own + w·H.
    fn advance(&self, weight: f64, sum: &mut Vec<f64>) {
        sum.clear();
        sum.resize(self.own.len().max(self.tail.len() + 1), 0.0);
        sum.iter_mut().zip(&self.own).for_each(|(sum, chance)| *sum = weight * chance);
        sum.iter_mut().zip(&self.tail).for_each(|(sum, chance)| *sum += (1.0 - self.share) * chance);
        sum[1..].iter_mut().zip(&self.tail).for_each(|(sum, chance)| *sum += self.share * chance);
    }
}

fn on_order(part: &Part) -> Counts {
    Counts::poisson(part.demand * (1.0 - part.repaired_on_site) * part.lead_time)
}

/// Gives each depot stock from `top` down to `last`, with the chances of what each site then waits for.
fn descend(
    part: &Part,
    sites: &[Site],
    stocks: std::ops::RangeInclusive<usize>,
    negligible: f64,
    mut visit: impl FnMut(usize, &[Vec<f64>]),
) {
    let depot = on_order(part);
    let top = depot.least(|stock| depot.at_least(stock + 1) < negligible);
    let mut pipelines: Vec<Pipeline> =
        sites.iter().map(|site| Pipeline::new(part, site, negligible)).collect();
    let mut waiting = vec![Vec::new(); sites.len()];
    let mut next = Vec::new();
    for stock in (*stocks.start().min(&top)..=top).rev() {
        if stock <= *stocks.end() {
            pipelines
                .iter()
                .zip(&mut waiting)
                .for_each(|(own, waiting)| own.advance(depot.below(stock + 1), waiting));
            visit(stock, &waiting);
        }
        for own in &mut pipelines {
            own.advance(depot.chance(stock), &mut next);
            let largest = next.iter().copied().fold(0.0, f64::max);
            next.truncate(
                next.iter().rposition(|chance| *chance > negligible * largest).map_or(0, |last| last + 1),
            );
            std::mem::swap(&mut own.tail, &mut next);
        }
    }
}

/// The least backorders of the sites for each total stock from 0, down to `enough`.
pub fn splits(part: &Part, sites: &[Site], enough: f64) -> Vec<Split> {
    let mut best: Vec<Split> = Vec::new();
    let mut gains: Vec<f64> = Vec::new();
    descend(part, sites, 0..=usize::MAX, NEGLIGIBLE, |depot, waiting| {
        // A site's unit s lowers its backorders by P(X ≥ s), so the sites take the units in that order.
        let mut left = 0.0;
        gains.clear();
        for chances in waiting {
            let mut at_least = 0.0;
            for chance in chances[1..].iter().rev() {
                at_least += chance;
                if at_least > 1e-3 * enough { gains.push(at_least) } else { left += at_least }
            }
        }
        gains.sort_unstable_by_key(|gain| gain.to_bits());
        best.resize(best.len().max(depot + gains.len() + 1), Split { depot: 0, backorders: f64::INFINITY });
        for (total, gain) in (depot..=depot + gains.len()).rev().zip([0.0].iter().chain(&gains)) {
            left += gain;
            if left <= best[total].backorders {
                best[total] = Split { depot, backorders: left };
            }
        }
    });
    best.truncate(
        best.iter().position(|split| split.backorders <= enough).map_or(best.len(), |last| last + 1),
    );
    best
}

/// With the rest of the stock where it lowers the backorders most.
pub fn holding(part: &Part, sites: &[Site], stock: usize, depot: usize) -> PartStock {
    let mut waiting: Vec<Counts> = Vec::new();
    descend(part, sites, depot..=depot, 1e-40, |_, chances| {
        waiting = chances.iter().map(|own| Counts::new(0, own.clone())).collect()
    });
    let mut held = vec![0; sites.len()];
    for _ in depot..stock {
        let gain = |site: &usize| -waiting[*site].at_least(held[*site] + 1);
        match crate::numeric::least(0..sites.len(), gain).filter(|site| gain(site) < 0.0) {
            Some(site) => held[site] += 1,
            None => break,
        }
    }
    let sum = |of: &dyn Fn(&Site, &Counts, usize) -> f64| {
        sites.iter().zip(&waiting).zip(&held).map(|((site, own), stock)| of(site, own, *stock)).sum::<f64>()
    };
    let unused = usize::from(part.demand == 0.0);
    PartStock {
        level: Level::of(stock),
        risk: sum(&|site, own, stock| site.share * own.at_least(stock + unused)),
        fill_rate: sum(&|site, own, stock| site.share * own.below(stock + unused)),
        backorders: sum(&|_, own, stock| own.backorders(stock)),
        on_hand: on_order(part).on_hand(stock - held.iter().sum::<usize>())
            + sum(&|_, own, stock| own.on_hand(stock)),
        sites: held,
    }
}
