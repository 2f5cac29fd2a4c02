//! Solves a lattice study.

use std::sync::Arc;

use super::charts;
use super::fields::Plan;
use super::picture::LatticeView;
use crate::engine::lattice::assess::assess;
use crate::engine::lattice::cost_curve::CostCurve;
use crate::engine::lattice::risk::{Risk, risk};
use crate::engine::lattice::search::{Found, Method, search};
use crate::engine::lattice::{Policy, Problem};
use crate::error::Result;
use crate::numeric::accuracy::Accuracy;
use crate::search::{Interval, every};
use crate::study::observer::{Detail, Observer};
use crate::study::report::Report;
use crate::text::figures::joined;

pub fn cost_curves(plan: &Plan, observer: &dyn Observer) -> Result<Vec<CostCurve>> {
    plan.candidates.iter().map(|problem| CostCurve::new(problem, &plan.evaluation, observer)).collect()
}

pub struct Solved {
    pub plan: Plan,
    /// One for each candidate, where there was a search.
    pub cost_curves: Vec<CostCurve>,
    pub found: Option<Found>,
    pub optimum: Option<Policy>,
    pub present: Option<Policy>,
    /// Running to failure, which gives the MTTF.
    pub never: Policy,
    pub risk: Option<Arc<Risk>>,
}

pub fn solve(plan: Plan, observer: &dyn Observer) -> Result<Solved> {
    let (seed, method) = (plan.evaluation.seed, plan.search_settings.method);
    let cost_curves = if method == Method::None { Vec::new() } else { cost_curves(&plan, observer)? };
    let risk = plan
        .now
        .as_ref()
        .map(|now| risk(&plan.present.lattice, plan.present.life, now, seed, observer))
        .transpose()?;
    let figures =
        |problem: &Problem, interval: Interval| assess(problem, interval, &plan.evaluation, observer);
    let present = plan.present_interval.map(|interval| figures(&plan.present, interval)).transpose()?;
    if observer.detail() == Detail::Live && matches!(method, Method::Annealing | Method::Genetic) {
        let picture = LatticeView::of(&plan, 0, Interval::Never, risk.clone());
        observer.preview(Report {
            picture: Some(Arc::new(picture)),
            ..charts::draw(&cost_curves, 0, None, present.as_ref())
        });
    }
    let found = search(&cost_curves, &plan.search_settings, seed, observer)?;
    let problem = &plan.candidates[found.as_ref().map_or(0, |found| found.candidate)];
    let optimum = found.as_ref().map(|found| figures(problem, found.interval)).transpose()?;
    let never = figures(problem, Interval::Never)?;
    Ok(Solved { plan, cost_curves, found, optimum, present, never, risk })
}

impl Solved {
    pub fn candidate(&self) -> usize {
        self.found.as_ref().map_or(0, |found| found.candidate)
    }

    /// The design that the answer is for.
    pub fn problem(&self) -> &Problem {
        &self.plan.candidates[self.candidate()]
    }

    /// None where only today's risk was asked for.
    pub fn answer(&self) -> Option<&Policy> {
        self.optimum.as_ref().or(self.present.as_ref())
    }

    pub fn figures_accuracy(&self) -> Accuracy {
        let policies = self.optimum.iter().chain(&self.present);
        policies.map(|policy| policy.accuracy).reduce(Accuracy::and).unwrap_or(self.never.accuracy)
    }

    /// The block, where it was open to choice.
    pub fn chosen_block(&self) -> String {
        match self.plan.candidates.len() {
            1 => String::new(),
            _ => format!(", block {}", joined(&self.problem().lattice.block(), " × ")),
        }
    }

    pub fn describe(&self) -> String {
        self.answer().map_or(String::new(), |policy| every(policy.interval) + &self.chosen_block())
    }
}
