//! The shelf itself: demands arrive, and orders are on their way. It shares no formula with the figures.

use rand::RngExt;
use rand_distr::{Exp1, Poisson};

use super::lumps::{draw_size, mean_size};
use super::problem::{Part, PartStock, Problem};
use crate::numeric::random::Generator;

/// One part at a random moment, or at the end of a last buy's horizon.
#[derive(Debug, Clone, Copy, Default)]
pub struct Shelf {
    /// Whether a demand would find none, weighted over the sites.
    pub empty: f64,
    pub backorders: f64,
    pub on_hand: f64,
}

fn demands(rate: f64, span: f64, rng: &mut Generator) -> usize {
    if rate * span > 200.0 {
        return Poisson::new(rate * span).map_or(0, |poisson| rng.sample(poisson) as usize);
    }
    let mut time = 0.0;
    let next = || {
        time += rng.sample::<f64, _>(Exp1) / rate;
        time
    };
    std::iter::repeat_with(next).take_while(|time| *time < span).count()
}

/// The parts that are drawn within a span.
fn used(part: &Part, span: f64, rng: &mut Generator) -> usize {
    let draws = demands(part.demand / mean_size(part.variance_ratio), span, rng);
    if part.variance_ratio > 1.0 {
        (0..draws).map(|_| draw_size(part.variance_ratio, rng)).sum()
    } else {
        draws
    }
}

fn shelf(stock: usize, missing: usize) -> Shelf {
    Shelf {
        empty: f64::from(missing >= stock),
        backorders: missing.saturating_sub(stock) as f64,
        on_hand: stock.saturating_sub(missing) as f64,
    }
}

pub fn observe(problem: &Problem, part: &Part, held: &PartStock, rng: &mut Generator) -> Shelf {
    if let Some(horizon) = problem.horizon {
        let gone = match part.life.filter(|life| life.constant_rate().is_none()) {
            Some(life) => {
                let ages = |_| {
                    std::iter::successors(Some(0.0), |time| Some(time + life.sample(rng)))
                        .skip(1)
                        .take_while(|time| *time < horizon)
                        .count()
                };
                (0..part.installed).map(ages).sum()
            }
            None => used(part, horizon, rng),
        };
        return Shelf { empty: f64::from(gone > held.level.stock), ..shelf(held.level.stock, gone) };
    }
    if problem.sites.is_empty() {
        // Whatever was on order a lead time ago has arrived, and nothing since.
        let found = shelf(rng.random_range(held.level.positions()), used(part, part.lead_time, rng));
        let short = (draw_size(part.variance_ratio, rng) as f64 - found.on_hand).max(0.0);
        return Shelf { empty: short / mean_size(part.variance_ratio), ..found };
    }
    let to_depot = part.demand * (1.0 - part.repaired_on_site);
    let depot = shelf(held.depot(), demands(to_depot, part.lead_time, rng));
    let mut owed = vec![0; problem.sites.len()];
    for _ in 0..depot.backorders as usize {
        let mut draw = rng.random::<f64>();
        let is_drawn = |site: &super::problem::Site| {
            draw -= site.share;
            draw < 0.0
        };
        owed[problem.sites.iter().position(is_drawn).unwrap_or(0)] += 1;
    }
    let mut sum = Shelf { on_hand: depot.on_hand, ..Shelf::default() };
    for ((site, stock), owed) in problem.sites.iter().zip(&held.sites).zip(owed) {
        let shipped = demands(to_depot * site.share, site.ship_time, rng);
        let in_repair = demands((part.demand - to_depot) * site.share, part.repair_time, rng);
        let own = shelf(*stock, owed + shipped + in_repair);
        sum = Shelf {
            empty: sum.empty + site.share * own.empty,
            backorders: sum.backorders + own.backorders,
            on_hand: sum.on_hand + own.on_hand,
        };
    }
    sum
}
