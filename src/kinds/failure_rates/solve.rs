//! A block's rates, its cheapest interval and number of units, and what would meet a target.

use rayon::prelude::*;

use super::fields::Plan;
use super::policy::{Policy, RATES};
use crate::engine::failure_rates::Block;
use crate::engine::failure_rates::renewal::{Costs, Renewal};
use crate::error::Result;
use crate::numeric::least;
use crate::search::{Interval, Monitor, every};
use crate::study::audit::{Alternative, Evidence, Guarantee, Loss};
use crate::study::common::MIN_RELIABILITY;
use crate::study::solution::Policies;
use crate::text::figures::counted;
use crate::text::notation::Notation;

pub struct Solved {
    pub plan: Plan,
    pub policies: Policies<Policy>,
    /// The cost curve of each number of units that was searched, with its best interval.
    pub by_units: Vec<(Renewal, Interval)>,
    pub notation: Notation,
    pub allocation: Option<Allocation>,
}

/// What meets a target equivalent rate.
pub struct Allocation {
    pub target: f64,
    /// The ranges of intervals that do, in order.
    pub intervals: Vec<std::ops::Range<f64>>,
    /// At the answer's interval, if it has one.
    pub highest_unit_rate: Option<f64>,
}

pub fn solve(plan: Plan, monitor: &dyn Monitor) -> Result<Solved> {
    let notation = monitor.notation();
    let curve = |(units, costs): (usize, Costs)| {
        monitor.check()?;
        let renewal = Renewal::new(
            Block::new(plan.block.required, units, plan.block.life)?,
            costs,
            plan.min_reliability,
        );
        let best = renewal.best();
        Ok((renewal, best))
    };
    let searched: Vec<_> =
        plan.searched.clone().into_iter().flatten().zip(plan.costs.into_iter().cycle()).collect();
    let by_units: Vec<_> = searched.into_par_iter().map(curve).collect::<Result<_>>()?;
    let cheapest = least(&by_units, |(renewal, best)| renewal.cost(best.time()));
    let optimum = cheapest.map(|(renewal, best)| Policy::new(&renewal.block, *best, plan.costs));
    let own = optimum.as_ref().filter(|_| !plan.has_units).map_or(&plan.block, |optimum| &optimum.block);
    let present = plan.present.map(|interval| Policy::new(own, interval, plan.costs));
    let policies = Policies::new(optimum, present, "at.interval")?
        .preferring_present(|present| alternative(&plan, present, notation), loss);
    let Policy { block, interval, .. } = &policies.answer;
    let allocate = |target: f64| -> Result<Allocation> {
        let highest =
            (*interval != Interval::Never).then(|| block.highest_unit_rate(target, interval.time()));
        Ok(Allocation {
            target,
            intervals: block.intervals_within(target),
            highest_unit_rate: highest.transpose()?,
        })
    };
    let allocation = plan.target.map(allocate).transpose()?;
    match plan.costs {
        Some(_) => by_units.iter().take(20).for_each(|(renewal, best)| {
            monitor.log(format!(
                "{}, renewed {}: {}",
                counted(renewal.block.units, "unit"),
                every(*best, notation),
                notation.cost_rate(renewal.cost(best.time()))
            ))
        }),
        None => RATES.iter().for_each(|rate| {
            monitor.log(format!(
                "{}: {}",
                rate.label,
                policies.answer.rate(rate, plan.rate_unit).shown(notation)
            ))
        }),
    }
    Ok(Solved { plan, policies, by_units, notation, allocation })
}

fn loss(policy: &Policy) -> Loss {
    Loss::exact(policy.cost_rate.unwrap_or(0.0))
}

fn keeps_floor(plan: &Plan, policy: &Policy) -> bool {
    plan.min_reliability.is_none_or(|floor| policy.measures.reliability >= floor * (1.0 - 1e-12))
}

fn alternative(plan: &Plan, present: &Policy, notation: Notation) -> Option<Alternative> {
    let is_searched = plan.searched.as_ref()?.contains(&present.block.units);
    keeps_floor(plan, present).then(|| Alternative {
        words: format!("your {}", present.describe(notation)),
        loss: loss(present),
        excluded_by: (!is_searched).then_some("it has more units than search.max_units"),
    })
}

impl Solved {
    /// The cost curve that the optimum lies on.
    pub fn curve(&self) -> Option<&Renewal> {
        self.by_units
            .iter()
            .map(|(renewal, _)| renewal)
            .find(|renewal| renewal.block.units == self.policies.answer.block.units)
    }

    pub fn to_audit(&self) -> Option<Evidence> {
        let optimum = self.policies.optimum.as_ref()?;
        Some(Evidence {
            guarantee: Guarantee::Optimal,
            measure: "cost rate".to_owned(),
            loss: loss(optimum),
            broken: (!keeps_floor(&self.plan, optimum)).then(|| MIN_RELIABILITY.key.to_owned()),
            alternatives: self
                .policies
                .present
                .iter()
                .filter_map(|present| alternative(&self.plan, present, self.notation))
                .collect(),
        })
    }
}
