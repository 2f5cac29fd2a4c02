//! A first choice among many groups: each one's favourite at the best prices, made feasible by exchanges.

use rayon::prelude::*;

use super::prices::{favoured, worth};
use super::problem::{Choice, Item, Knapsack, fits};
use crate::numeric::least;

/// What use beyond a limit is charged in turn, as a multiple of its price.
const CHARGES: [f64; 4] = [2.0, 8.0, 64.0, 1e4];
/// The most exchanges at one charge.
const EXCHANGES: usize = 50;

/// None where the exchanges do not reach a choice that fits.
pub fn rounded(knapsack: &Knapsack, prices: &[f64]) -> Option<Choice> {
    let limits = &knapsack.limits;
    let offered: Vec<Vec<&Item>> = knapsack
        .groups
        .par_iter()
        .map(|items| favoured(items, prices).map(|place| &items[place as usize]).collect())
        .collect();
    let mut picked: Vec<&Item> = offered.iter().map(|items| items.first().copied()).collect::<Option<_>>()?;
    let mut used: Vec<i64> =
        (0..limits.len()).map(|limit| picked.iter().map(|item| item.uses[limit]).sum()).collect();
    // A limit with no price of its own gets a small share of the others'.
    let weights: Vec<f64> = (prices.iter().zip(limits))
        .map(|(price, &limit)| price + 0.01 * worth(limits, prices) / limit.max(1) as f64)
        .collect();
    for charge in CHARGES {
        for _ in 0..EXCHANGES {
            let loss = |&(group, item): &(usize, &Item)| {
                let over =
                    |limit: usize| used[limit] + item.uses[limit] - picked[group].uses[limit] - limits[limit];
                let excess: f64 =
                    (0..limits.len()).map(|limit| weights[limit] * over(limit).max(0) as f64).sum();
                item.cost - picked[group].cost + charge * excess
            };
            let exchanges = offered
                .iter()
                .enumerate()
                .flat_map(|(group, items)| items.iter().map(move |&item| (group, item)));
            let Some((group, item)) =
                least(exchanges, loss).filter(|best| loss(best) < loss(&(0, picked[0])))
            else {
                break;
            };
            let old = std::mem::replace(&mut picked[group], item);
            (0..limits.len()).for_each(|limit| used[limit] += item.uses[limit] - old.uses[limit]);
        }
    }
    fits(&used, limits).then(|| Choice {
        picks: picked.iter().map(|item| item.tag).collect(),
        cost: picked.iter().map(|item| item.cost).sum(),
    })
}
