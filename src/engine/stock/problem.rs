//! Parts, sites and goals, and the figures of a stock list.

use super::counts::Counts;
use super::lumps;
use crate::life::{Life, renewal_counts};

pub const MAX_PARTS: usize = 100_000;
pub const MAX_SITES: usize = 200;
/// The mean number on order, without and with sites.
pub const MAX_ON_ORDER: f64 = 1e7;
pub const MAX_ON_ORDER_WITH_SITES: f64 = 1000.0;
pub const MAX_VARIANCE_RATIO: f64 = 10_000.0;
/// The mean lives in a last buy's horizon, where the life wears.
pub const MAX_LIVES: f64 = 100.0;

/// What was used in each of some periods, the earliest first.
#[derive(Debug, Clone)]
pub struct History {
    pub used: Vec<f64>,
    pub period: f64,
}

impl History {
    fn mean(&self) -> f64 {
        self.used.iter().sum::<f64>() / self.used.len() as f64
    }

    pub fn demand(&self) -> f64 {
        self.mean() / self.period
    }

    /// The sample variance over the mean, and at least 1.
    pub fn variance_ratio(&self) -> f64 {
        let mean = self.mean();
        let squares: f64 = self.used.iter().map(|used| (used - mean).powi(2)).sum();
        (squares / (self.used.len() as f64 - 1.0) / mean).max(1.0)
    }
}

#[derive(Debug, Clone)]
pub struct Part {
    pub name: String,
    pub price: f64,
    pub lead_time: f64,
    /// Per unit of time, over all that are installed.
    pub demand: f64,
    /// The variance of the use over its mean. Above 1, parts are drawn several at a time.
    pub variance_ratio: f64,
    pub history: Option<History>,
    pub life: Option<Life>,
    pub installed: usize,
    /// For each backorder and unit of time.
    pub shortage_cost: f64,
    pub order_cost: f64,
    /// The share of demands that a site repairs itself, and how long that takes.
    pub repaired_on_site: f64,
    pub repair_time: f64,
}

#[derive(Debug, Clone)]
pub struct Site {
    pub name: String,
    pub share: f64,
    pub ship_time: f64,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Goal {
    FillRate(f64),
    Budget(f64),
    Availability(f64),
    Backorders(f64),
    LeastCost,
    /// A last buy that lasts the horizon with this chance.
    Sufficiency(f64),
}

#[derive(Debug, Clone)]
pub struct Problem {
    pub parts: Vec<Part>,
    pub sites: Vec<Site>,
    pub systems: Option<usize>,
    pub goal: Goal,
    /// A share of the price, per unit of time.
    pub holding: Option<f64>,
    /// Where there is no resupply.
    pub horizon: Option<f64>,
}

/// What is held of one part.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Level {
    /// The most on hand and on order, over the depot and all sites.
    pub stock: usize,
    pub quantity: usize,
}

impl Goal {
    /// Whether the parts compete for it, which makes the problem a knapsack.
    pub fn is_shared(self) -> bool {
        matches!(self, Self::Budget(_) | Self::Availability(_) | Self::Backorders(_))
    }
}

impl Level {
    pub fn of(stock: usize) -> Self {
        Self { stock, quantity: 1 }
    }

    pub fn reorder_point(self) -> i64 {
        self.stock as i64 - self.quantity as i64
    }

    /// Those that the stock on hand and on order passes through.
    pub fn positions(self) -> std::ops::RangeInclusive<usize> {
        (self.stock + 1).saturating_sub(self.quantity)..=self.stock
    }
}

/// One part at a level.
#[derive(Debug, Clone)]
pub struct PartStock {
    pub level: Level,
    /// The chance that a demand finds none; in a last buy, that the stock runs out.
    pub risk: f64,
    pub fill_rate: f64,
    pub backorders: f64,
    pub on_hand: f64,
    /// The stock of each site. The rest lies at the depot.
    pub sites: Vec<usize>,
}

#[derive(Debug, Clone)]
pub struct Policy {
    pub parts: Vec<PartStock>,
    pub investment: f64,
    pub backorders: f64,
    /// Weighted by demand; in a last buy, the chance that any part runs out.
    pub risk: f64,
    /// −ln of it.
    pub log_unavailability: Option<f64>,
    pub cost_rate: Option<f64>,
}

impl PartStock {
    pub fn depot(&self) -> usize {
        self.level.stock - self.sites.iter().sum::<usize>()
    }
}

impl Problem {
    /// The fill rate or the chance to last that each part must reach.
    pub fn target(&self) -> Option<f64> {
        if let Goal::FillRate(target) | Goal::Sufficiency(target) = self.goal { Some(target) } else { None }
    }

    /// What the stock must cover, with the error of that: the units on order, or those used in the horizon.
    pub fn demand_of(&self, part: &Part) -> (Counts, f64) {
        match (self.horizon, part.life.filter(|life| life.constant_rate().is_none())) {
            (Some(horizon), Some(life)) => {
                let (chances, error) = renewal_counts(&life, horizon);
                (Counts::sum_of(&chances, part.installed), error * (part.installed as f64).sqrt())
            }
            (horizon, _) => (
                Counts::with_variance_ratio(
                    part.demand * horizon.unwrap_or(part.lead_time),
                    part.variance_ratio,
                ),
                0.0,
            ),
        }
    }

    /// A part is missed where those on order and those ahead of it in its draw take all the stock. Over the
    /// positions, P(X ≥ s) sums to a difference of backorders.
    fn risk_in_lumps(part: &Part, demand: &Counts, level: Level) -> f64 {
        let backorders = |stock: i64| demand.backorders(stock.max(0) as usize) + (-stock).max(0) as f64;
        let with_ahead = |(others, chance): (usize, f64)| {
            let [low, high] = [level.reorder_point(), level.stock as i64].map(|stock| stock - others as i64);
            chance
                * if level.quantity == 1 {
                    demand.at_least(high.max(0) as usize)
                } else {
                    (backorders(low) - backorders(high)) / level.quantity as f64
                }
        };
        lumps::ahead(part.variance_ratio).into_iter().enumerate().map(with_ahead).sum::<f64>().min(1.0)
    }

    /// Without sites.
    pub fn holding_of(&self, part: &Part, demand: &Counts, level: Level) -> PartStock {
        let mean = |of: &dyn Fn(usize) -> f64| demand.mean_over(level.positions(), of);
        // A last buy may be used up to its last unit, and a part that is never used is never missed.
        let more = usize::from(self.horizon.is_some() || part.demand == 0.0);
        let (risk, fill_rate) = if part.variance_ratio > 1.0 && more == 0 {
            let risk = Self::risk_in_lumps(part, demand, level);
            (risk, 1.0 - risk)
        } else {
            (mean(&|stock| demand.at_least(stock + more)), mean(&|stock| demand.below(stock + more)))
        };
        PartStock {
            level,
            risk,
            fill_rate,
            backorders: mean(&|stock| demand.backorders(stock)),
            on_hand: mean(&|stock| demand.on_hand(stock)),
            sites: Vec::new(),
        }
    }

    /// A part's share of −ln availability, (1 − backorders/installed)^(installed/systems). Near an
    /// availability of 0 it goes on along its tangent, so that such levels can still be compared.
    pub fn log_unavailability(part: &Part, systems: usize, backorders: f64) -> f64 {
        const EDGE: f64 = 1e-6;
        let missing = backorders / part.installed as f64;
        let each = if missing < 1.0 - EDGE {
            -(-missing).ln_1p()
        } else {
            -EDGE.ln() + (missing - 1.0 + EDGE) / EDGE
        };
        each * part.installed as f64 / systems as f64
    }

    /// What a budget minimises, or a target limits.
    pub fn loss(&self, part: &Part, backorders: f64) -> f64 {
        match (self.goal, self.systems) {
            (Goal::Backorders(_), _) | (_, None) => backorders,
            (_, Some(systems)) => Self::log_unavailability(part, systems, backorders),
        }
    }

    pub fn cost_rate(&self, part: &Part, holding: &PartStock) -> Option<f64> {
        let ordering = part.order_cost * part.demand / holding.level.quantity as f64;
        Some(
            self.holding? * part.price * holding.on_hand + part.shortage_cost * holding.backorders + ordering,
        )
    }

    pub fn policy(&self, parts: Vec<PartStock>) -> Policy {
        let sum = |of: &dyn Fn(&Part, &PartStock) -> f64| {
            self.parts.iter().zip(&parts).map(|(part, own)| of(part, own)).sum::<f64>()
        };
        let risk = match self.horizon {
            Some(_) => -sum(&|_, own| (-own.risk).ln_1p()).exp_m1(),
            None => {
                sum(&|part, own| part.demand * own.risk) / sum(&|part, _| part.demand).max(f64::MIN_POSITIVE)
            }
        };
        let is_resupplied = self.horizon.is_none();
        Policy {
            investment: sum(&|part, own| part.price * own.level.stock as f64),
            backorders: sum(&|_, own| own.backorders),
            risk,
            log_unavailability: self.systems.filter(|_| is_resupplied).map(|systems| {
                let own = |part: &Part, own: &PartStock| match own.backorders < part.installed as f64 {
                    true => Self::log_unavailability(part, systems, own.backorders),
                    false => f64::INFINITY,
                };
                sum(&own)
            }),
            cost_rate: self
                .holding
                .filter(|_| is_resupplied)
                .map(|_| sum(&|part, own| self.cost_rate(part, own).unwrap_or(0.0))),
            parts,
        }
    }
}
