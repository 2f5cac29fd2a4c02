//! The reorder point and order quantity of the least cost, after Federgruen and Zheng (1992), *An
//! Efficient Algorithm for Computing an Optimal (r, Q) Policy in Continuous Review Stochastic
//! Inventory Systems*.

use super::counts::Counts;
use super::problem::{Level, Part};
use crate::text::notation::YEAR;

/// What is free to hold would be stocked without end, so it stops at this risk, and at an order of ten years' use.
pub const LEAST_RISK: f64 = 1e-9;
const LONGEST_ORDER: f64 = 10.0 * YEAR;
pub const MAX_QUANTITY: usize = 10_000_000;

/// The economic order quantity, √(2·order·λ/holding), which the best one is never far below. 0 where holding is free.
pub fn steady_quantity(part: &Part, holding: f64) -> f64 {
    let each = holding * part.price;
    if each > 0.0 { (2.0 * part.order_cost * part.demand / each).sqrt() } else { 0.0 }
}

/// The cost of a stock position is convex, so the best Q positions are neighbours. The next
/// cheapest one is added while it lowers their mean.
pub fn least_cost(part: &Part, holding: f64, on_order: &Counts) -> Level {
    let each = holding * part.price;
    let cost =
        |stock: usize| each * on_order.on_hand(stock) + part.shortage_cost * on_order.backorders(stock);
    let risk = if each > 0.0 { each / (each + part.shortage_cost) } else { LEAST_RISK };
    let best = on_order.least(|stock| on_order.at_least(stock + 1) <= risk);
    let most = if each > 0.0 {
        MAX_QUANTITY
    } else {
        ((part.demand * LONGEST_ORDER) as usize).clamp(1, MAX_QUANTITY)
    };
    let mut level = Level::of(best);
    let mut sum = part.order_cost * part.demand + cost(best);
    while part.order_cost > 0.0 && level.quantity < most {
        let lower = level.stock.checked_sub(level.quantity).map_or(f64::INFINITY, cost);
        let upper = cost(level.stock + 1);
        if lower.min(upper) >= sum / level.quantity as f64 {
            break;
        }
        sum += lower.min(upper);
        level = Level { stock: level.stock + usize::from(upper < lower), quantity: level.quantity + 1 };
    }
    level
}
