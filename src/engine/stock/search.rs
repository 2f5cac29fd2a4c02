//! The best list for each kind of goal.

use rayon::prelude::*;

use super::allocation::{Allocation, Choosable};
use super::counts::Counts;
use super::depot;
use super::problem::{Goal, Level, PartStock, Policy, Problem};
use super::reorder::{LEAST_RISK, least_cost};
use crate::error::{Error, Result};
use crate::numeric::accuracy::Accuracy;
use crate::text::figures::count;

/// A part is not stocked further once its backorders are this few.
const ENOUGH: f64 = 1e-15;
/// The stock levels of all parts together that fit in memory.
const MAX_LEVELS: f64 = 5e6;
/// Past that, only the levels near each part's best one are kept: so many in all.
const NEAR_LEVELS: usize = 400_000;
/// The numbers on order that have a chance, over all parts.
const MAX_SPREAD: f64 = 2e8;

fn accuracy(error: f64) -> Accuracy {
    match error {
        0.0 => Accuracy::Exact,
        ..1e-6 => Accuracy::Interpolated(error),
        _ => Accuracy::Extrapolated(error),
    }
}

impl Problem {
    fn enough(&self, price: f64) -> f64 {
        let usual = if price == 0.0 {
            LEAST_RISK
        } else if self.sites.is_empty() {
            ENOUGH
        } else {
            1e3 * ENOUGH
        };
        let target = match self.goal {
            Goal::Backorders(target) => target,
            Goal::Availability(target) => 1.0 - target,
            _ => 1.0,
        };
        usual.min(1e-4 * target / self.parts.len() as f64)
    }

    /// With sites, each part's stock lies where it does most good.
    pub fn evaluate(&self, levels: &[Level]) -> (Policy, Accuracy) {
        let holding = |(part, level): (_, &Level)| {
            if self.sites.is_empty() {
                let (demand, error) = self.demand_of(part);
                return (self.holding_of(part, &demand, *level), error);
            }
            let splits = depot::splits(part, &self.sites, self.enough(part.price));
            let depot = splits.get(level.stock).or(splits.last()).map_or(0, |split| split.depot);
            (depot::holding(part, &self.sites, level.stock, depot), 0.0)
        };
        self.gathered(self.parts.par_iter().zip(levels).map(holding).collect())
    }

    fn gathered(&self, all: Vec<(PartStock, f64)>) -> (Policy, Accuracy) {
        let error = all.iter().map(|(_, error)| *error).fold(0.0, f64::max);
        (self.policy(all.into_iter().map(|(holding, _)| holding).collect()), accuracy(error))
    }

    /// The best list where each part has a goal of its own.
    pub fn solve_apart(&self) -> (Policy, Accuracy) {
        let holding = |part| {
            let (demand, error) = self.demand_of(part);
            let level = match self.goal {
                Goal::FillRate(target) | Goal::Sufficiency(target) => Level::of(demand.least(|stock| {
                    self.holding_of(part, &demand, Level::of(stock)).risk <= (1.0 - target) * (1.0 + 1e-12)
                })),
                _ => least_cost(part, self.holding.unwrap_or(0.0), &demand),
            };
            (self.holding_of(part, &demand, level), error)
        };
        self.gathered(self.parts.par_iter().map(holding).collect())
    }

    /// The greatest amount of which every price is a multiple, to a hundredth.
    fn price_grain(&self) -> f64 {
        let cents = self.parts.iter().map(|part| 100.0 * part.price);
        let are_whole = cents.clone().all(|cents| (cents - cents.round()).abs() < 1e-6 && cents < 1e15);
        let divisor = cents.map(|cents| cents.round() as usize).fold(0, crate::numeric::gcd);
        if are_whole { divisor as f64 / 100.0 } else { 0.0 }
    }

    /// The knapsack of a budget or of a target. Any other goal gets that of an unlimited budget, for its curve.
    pub fn allocation(&self) -> Result<Allocation> {
        let sum = |of: &dyn Fn(f64, f64) -> f64| {
            self.parts.iter().map(|part| of(part.demand * part.lead_time, part.variance_ratio)).sum::<f64>()
        };
        let lumpy =
            |mean: f64, ratio: f64| if ratio > 1.0 { 0.5 * Counts::spread(mean, ratio) } else { 20.0 };
        if sum(&|mean, ratio| mean + lumpy(mean, ratio)) <= MAX_LEVELS {
            return Ok(self.allocation_among(|_, top| (0..=top).collect()));
        }
        let limit = match () {
            () if !self.sites.is_empty() => {
                format!("{} stock levels to choose from, with sites", count(MAX_LEVELS as usize))
            }
            () if sum(&Counts::spread) > MAX_SPREAD => {
                format!("{} possible numbers on order", count(MAX_SPREAD as usize))
            }
            () => return Ok(self.thinned_allocation()),
        };
        Err(Error::input(format!(
            "the parts have more than the limit of {limit}; count the fastest movers in packs"
        )))
    }

    /// With every level near each part's best one and ever fewer further off. The best ones are found by turns.
    fn thinned_allocation(&self) -> Allocation {
        const TURNS: usize = 40;
        let near = (NEAR_LEVELS / self.parts.len() / 2).max(4);
        let mut centres: Vec<usize> =
            self.parts.iter().map(|part| (part.demand * part.lead_time) as usize).collect();
        let around = |centres: &[usize]| {
            let mut allocation = self.allocation_among(|place, top| {
                let offsets = (0..near).chain(
                    std::iter::successors(Some(near), |offset| Some(offset + offset.div_ceil(2)))
                        .take_while(|offset| *offset < 2 * top),
                );
                let centre = centres[place].min(top);
                let mut levels: Vec<usize> = offsets
                    .flat_map(|offset| [centre.saturating_sub(offset), (centre + offset).min(top)])
                    .chain([0, top])
                    .collect();
                levels.sort_unstable();
                levels.dedup();
                levels
            });
            allocation.is_thinned = true;
            allocation
        };
        let mut allocation = around(&centres);
        for _ in 0..if self.goal.is_shared() { TURNS } else { 0 } {
            let Some((picks, _)) = allocation.greedy() else { break };
            let picked: Vec<usize> =
                allocation.options.iter().zip(picks).map(|(own, pick)| own[pick].tag).collect();
            if picked.iter().zip(&centres).all(|(picked, centre)| picked.abs_diff(*centre) <= near / 2) {
                break;
            }
            centres = picked;
            allocation = around(&centres);
        }
        allocation
    }

    /// `levels` gives those of the part at a place, up to the highest that is of any use.
    fn allocation_among(&self, levels: impl Fn(usize, usize) -> Vec<usize> + Sync) -> Allocation {
        let target = match self.goal {
            Goal::Backorders(target) => Some(target),
            Goal::Availability(target) => Some(-target.ln()),
            _ => None,
        };
        let options = |(place, part): (usize, &super::problem::Part)| {
            let enough = self.enough(part.price);
            let backorders: Vec<(usize, f64)> = if self.sites.is_empty() {
                let demand = self.demand_of(part).0;
                let top = demand.least(|stock| demand.backorders(stock) <= enough);
                levels(place, top).into_iter().map(|stock| (stock, demand.backorders(stock))).collect()
            } else {
                depot::splits(part, &self.sites, enough)
                    .iter()
                    .map(|split| split.backorders)
                    .enumerate()
                    .collect()
            };
            let option = |(tag, backorders): (usize, f64)| {
                let spent = part.price * tag as f64;
                let loss = self.loss(part, backorders);
                if target.is_some() {
                    Choosable { tag, cost: spent, uses: loss }
                } else {
                    Choosable { tag, cost: loss, uses: spent }
                }
            };
            backorders.into_iter().map(option).collect()
        };
        let options = self.parts.par_iter().enumerate().map(options).collect();
        let grain = self.price_grain();
        match (target, self.goal) {
            (Some(target), _) => Allocation::new(options, target, grain),
            // What no list can spend would only weaken the bound.
            (_, Goal::Budget(budget)) if grain > 0.0 => {
                Allocation::new(options, (budget / grain + 1e-9).floor() * grain, 0.0)
            }
            (_, Goal::Budget(budget)) => Allocation::new(options, budget, 0.0),
            _ => Allocation::new(options, f64::MAX / 2.0, 0.0),
        }
    }
}
