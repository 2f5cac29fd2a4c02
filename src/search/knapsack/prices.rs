//! Lagrangian prices for the limits. Any prices give a lower bound; these give about the highest.

use rayon::prelude::*;

use super::problem::{Item, Knapsack};
use super::relaxation::Relaxation;
use crate::search::monitor::Monitor;

/// Item evaluations after which the prices are taken as they are.
const MOST_WORK: usize = 300_000_000;

/// With more groups, the prices are first found on a sample of them.
pub const MOST_GROUPS: usize = 600;
/// Fewer groups are not worth a thread of their own.
const GROUPS_PER_THREAD: usize = 200;
/// The first ellipsoid holds every price up to this many times its scale.
const REACH: f64 = 20.0;

/// An item's cost with its uses priced in.
pub fn priced(item: &Item, prices: &[f64]) -> f64 {
    item.cost + worth(&item.uses, prices)
}

pub fn worth(uses: &[i64], prices: &[f64]) -> f64 {
    uses.iter().zip(prices).map(|(&used, price)| used as f64 * price).sum()
}

/// Each group's cheapest item at these prices, with its priced cost.
fn favourites<'a>(knapsack: &'a Knapsack, prices: &[f64]) -> Vec<(f64, &'a Item)> {
    let favourite = |items: &'a Vec<Item>| {
        let costs = items.iter().map(|item| (priced(item, prices), item));
        costs.reduce(|best, other| if other.0 < best.0 { other } else { best })
    };
    knapsack.groups.par_iter().with_min_len(GROUPS_PER_THREAD).filter_map(favourite).collect()
}

pub fn lower_bound(knapsack: &Knapsack, prices: &[f64]) -> f64 {
    favourites(knapsack, prices).iter().map(|(cost, _)| cost).sum::<f64>() - worth(&knapsack.limits, prices)
}

/// The places of the few items of a group that some prices favour, the cheapest first.
pub fn favoured(items: &[Item], prices: &[f64]) -> impl Iterator<Item = u32> + use<> {
    const FAVOURED: usize = 6;
    let mut ranked: Vec<(f64, u32)> = items.iter().map(|item| priced(item, prices)).zip(0..).collect();
    ranked.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
    ranked.into_iter().take(FAVOURED).map(|(_, place)| place)
}

/// The bound for prices given per whole limit, and its slope by each.
fn bound(knapsack: &Knapsack, whole: &[f64]) -> (f64, Vec<f64>) {
    let prices = per_unit(knapsack, whole);
    let mut bound = -worth(&knapsack.limits, &prices);
    let mut used = vec![0; prices.len()];
    for (cost, item) in favourites(knapsack, &prices) {
        bound += cost;
        used.iter_mut().zip(&item.uses).for_each(|(total, more)| *total += more);
    }
    (
        bound,
        used.iter()
            .zip(&knapsack.limits)
            .map(|(&used, &limit)| (used - limit) as f64 / limit.max(1) as f64)
            .collect(),
    )
}

fn per_unit(knapsack: &Knapsack, whole: &[f64]) -> Vec<f64> {
    whole.iter().zip(&knapsack.limits).map(|(price, &limit)| price / limit.max(1) as f64).collect()
}

/// Every so many of the groups, with their share of the limits.
fn sample(knapsack: &Knapsack) -> Knapsack {
    let groups: Vec<Vec<Item>> =
        knapsack.groups.iter().step_by(knapsack.groups.len().div_ceil(MOST_GROUPS)).cloned().collect();
    // They get the least that they need, and their share of what the whole has beyond that.
    let least = |groups: &[Vec<Item>], limit: usize| {
        groups.iter().filter_map(|items| items.iter().map(|item| item.uses[limit]).min()).sum::<i64>()
    };
    let own = |(limit, whole): (usize, &i64)| {
        least(&groups, limit)
            + (whole - least(&knapsack.groups, limit)) / knapsack.groups.len() as i64 * groups.len() as i64
    };
    Knapsack { limits: knapsack.limits.iter().enumerate().map(own).collect(), groups }
}

/// The simplex method from prices that are near, over the few items of each group that they favour.
fn polished(knapsack: &Knapsack, near: &[f64]) -> Vec<f64> {
    let favoured =
        |(group, items): (usize, &Vec<Item>)| favoured(items, near).map(move |place| [group as u32, place]);
    let open: Vec<_> = knapsack.groups.par_iter().enumerate().flat_map_iter(favoured).collect();
    let mut relaxation = Relaxation::default();
    let whole: Vec<f64> =
        near.iter().zip(&knapsack.limits).map(|(price, &limit)| price * limit.max(1) as f64).collect();
    relaxation.solve(knapsack, &open, &knapsack.limits, &whole, 2.0 * knapsack.dearest());
    per_unit(
        knapsack,
        if bound(knapsack, &relaxation.prices).0 > bound(knapsack, &whole).0 {
            &relaxation.prices
        } else {
            &whole
        },
    )
}

/// The price of one unit of each limit.
pub fn optimise(knapsack: &Knapsack, monitor: &dyn Monitor) -> Vec<f64> {
    let count = knapsack.limits.len();
    if knapsack.groups.len() > MOST_GROUPS && count > 1 {
        return polished(knapsack, &optimise(&sample(knapsack), monitor));
    }
    let (free, slopes) = bound(knapsack, &vec![0.0; count]);
    if slopes.iter().all(|&slope| slope <= 0.0) {
        return vec![0.0; count];
    }
    // The scale: the best common price for the limits that the cheapest items break.

    let common =
        |price: f64| slopes.iter().map(|&slope| if slope > 0.0 { price } else { 0.0 }).collect::<Vec<f64>>();
    let highest = knapsack.dearest().max(1e-300).ln() + 8.0;
    let mut low = free.max(1e-300).ln() - 20.0;
    let mut high = highest;
    while high - low > if count == 1 { 1e-7 } else { 0.5 } {
        let middle = 0.5 * (low + high);
        let rise: f64 = bound(knapsack, &common(middle.exp()))
            .1
            .iter()
            .zip(common(1.0))
            .map(|(slope, weight)| slope * weight)
            .sum();
        *(if rise > 0.0 { &mut low } else { &mut high }) = middle;
    }
    let mut scale = high.exp();
    if count == 1 {
        return per_unit(knapsack, &[scale]);
    }
    // Limits that pull against each other drive the prices far up, out of the first ellipsoid.
    loop {
        let whole = ellipsoid(knapsack, scale, monitor);
        let largest = whole.iter().copied().fold(0.0, f64::max);
        if largest < 0.5 * REACH * scale || largest.ln() > highest {
            return per_unit(knapsack, &whole);
        }
        scale = largest;
    }
}

/// Cuts an ellipsoid in half again and again, keeping the side on which the bound rises. It works
/// in units of `scale`, and needs no step size.
fn ellipsoid(knapsack: &Knapsack, scale: f64, monitor: &dyn Monitor) -> Vec<f64> {
    let count = knapsack.limits.len();
    let n = count as f64;
    let items = knapsack.groups.iter().map(Vec::len).sum::<usize>();
    let mut centre = vec![1.0; count];
    let mut shape: Vec<Vec<f64>> = (0..count)
        .map(|row| (0..count).map(|column| if row == column { REACH * REACH * n } else { 0.0 }).collect())
        .collect();
    let mut best = (f64::NEG_INFINITY, vec![0.0; count]);
    for _ in (0..MOST_WORK / (items * count + count * count))
        .take(60 * count * (count + 1))
        .take_while(|_| !monitor.is_cancelled())
    {
        let negative = centre.iter().position(|&price| price < 0.0);
        let uphill: Vec<f64> = match negative {
            Some(negative) => (0..count).map(|limit| f64::from(limit == negative)).collect(),
            None => {
                let whole: Vec<f64> = centre.iter().map(|price| price * scale).collect();
                let (value, slopes) = bound(knapsack, &whole);
                if value > best.0 {
                    best = (value, whole);
                }
                slopes
            }
        };
        let stretched: Vec<f64> =
            shape.iter().map(|row| row.iter().zip(&uphill).map(|(a, b)| a * b).sum()).collect();
        // The most that the bound can still rise within the ellipsoid.
        let room = stretched.iter().zip(&uphill).map(|(a, b)| a * b).sum::<f64>().sqrt();
        if !room.is_normal() || (negative.is_none() && room * scale < 1e-6 * best.0) {
            break;
        }
        for (row, (price, line)) in centre.iter_mut().zip(&mut shape).enumerate() {
            *price += stretched[row] / room / (n + 1.0);
            for (entry, other) in line.iter_mut().zip(&stretched) {
                *entry = n * n / (n * n - 1.0)
                    * (*entry - 2.0 / (n + 1.0) * stretched[row] * other / (room * room));
            }
        }
    }
    best.1
}
