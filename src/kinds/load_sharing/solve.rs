//! Solves a load-sharing study.

use super::charts::by_units;
use super::fields::Plan;
use crate::engine::load_sharing::search::{Best, Found, search};
use crate::engine::load_sharing::{Policy, Problem};
use crate::error::Result;
use crate::search::{Interval, every};
use crate::study::audit::{Alternative, Evidence, Guarantee, Loss};
use crate::study::common::MIN_RELIABILITY;
use crate::study::observer::{Detail, Observer};
use crate::study::report::Report;
use crate::study::solution::Policies;
use crate::text::figures::counted;
use crate::text::notation::Notation;

const PREVIEWS: usize = 20;

pub struct Solved {
    pub plan: Plan,
    pub found: Option<Found>,
    pub policies: Policies<Policy>,
    pub notation: Notation,
}

pub fn solve(plan: Plan, observer: &dyn Observer) -> Result<Solved> {
    let mut shown = 0;
    let notation = observer.notation();
    let preview = |settled: &[Best]| {
        if observer.detail() == Detail::Live && (settled.len() - shown) * PREVIEWS >= plan.problem.max_units {
            shown = settled.len();
            observer.preview(Report { graphics: vec![by_units(settled, None)], ..Report::default() });
        }
    };
    let found = plan.searches.then(|| search(&plan.problem, observer, preview)).transpose()?;
    let present =
        plan.present_units.or(found.as_ref().map(|found| found.best.units)).zip(plan.present_interval);
    let present =
        present.map(|(units, interval)| plan.problem.assess(units, interval, observer)).transpose()?;
    let mut least = f64::INFINITY;
    for best in found.iter().flat_map(|found| &found.by_units) {
        if best.cost_rate < least {
            least = best.cost_rate;
            observer.log(format!(
                "new best: {}, {}, at {}",
                counted(best.units, "unit"),
                every(best.interval, notation),
                notation.cost_rate(least)
            ));
        }
    }
    let policies = Policies::new(found.as_ref().map(|found| found.best), present, "at.units")?
        .preferring_present(|policy| alternative(&plan.problem, policy, notation), loss);
    Ok(Solved { plan, found, policies, notation })
}

pub fn describe(policy: &Policy, notation: Notation) -> String {
    match policy.interval {
        Interval::Never => format!("{}, no inspection", counted(policy.units, "unit")),
        interval => format!("{}, inspected {}", counted(policy.units, "unit"), every(interval, notation)),
    }
}

fn loss(policy: &Policy) -> Loss {
    Loss::exact(policy.cost_rate)
}

fn keeps_floor(problem: &Problem, policy: &Policy) -> bool {
    problem.min_reliability.is_none_or(|floor| policy.reliability >= floor * (1.0 - 1e-12))
}

fn alternative(problem: &Problem, present: &Policy, notation: Notation) -> Option<Alternative> {
    let is_too_many = problem.fixed_units().is_none() && present.units > problem.max_units;
    keeps_floor(problem, present).then(|| Alternative {
        words: format!("your {}", describe(present, notation)),
        loss: loss(present),
        excluded_by: is_too_many.then_some("it has more units than search.max_units"),
    })
}

impl Solved {
    pub fn to_audit(&self) -> Option<Evidence> {
        let problem = &self.plan.problem;
        let optimum = self.policies.optimum.as_ref()?;
        Some(Evidence {
            guarantee: Guarantee::Optimal,
            measure: "cost rate".to_owned(),
            loss: loss(optimum),
            broken: (!keeps_floor(problem, optimum)).then(|| MIN_RELIABILITY.key.to_owned()),
            alternatives: self
                .policies
                .present
                .iter()
                .filter_map(|present| alternative(problem, present, self.notation))
                .collect(),
        })
    }
}
