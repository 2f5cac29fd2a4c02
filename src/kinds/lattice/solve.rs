//! Solves a lattice study.

use std::sync::Arc;

use super::charts;
use super::fields::Plan;
use super::picture::LatticeView;
use crate::engine::lattice::assess::{assess, assess_answer};
use crate::engine::lattice::cost_curve::CostCurve;
use crate::engine::lattice::risk::{Risk, risk};
use crate::engine::lattice::search::{Found, Method, search};
use crate::engine::lattice::{Policy, Problem};
use crate::error::Result;
use crate::numeric::accuracy::Accuracy;
use crate::numeric::least;
use crate::search::{Interval, every};
use crate::study::audit::{Alternative, Evidence, Guarantee, Loss};
use crate::study::common::MIN_RELIABILITY;
use crate::study::observer::{Detail, Observer};
use crate::study::report::{Report, your};
use crate::text::figures::joined;
use crate::text::notation::Notation;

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
    pub notation: Notation,
}

pub fn solve(plan: Plan, observer: &dyn Observer) -> Result<Solved> {
    let seed = plan.evaluation.seed;
    let method = plan.search_settings.method;
    let cost_curves = if method == Method::None { Vec::new() } else { cost_curves(&plan, observer)? };
    let risk = plan
        .now
        .as_ref()
        .map(|now| risk(&plan.present.lattice, plan.present.life, now, seed, observer))
        .transpose()?;
    let figures =
        |problem: &Problem, interval: Interval| assess(problem, interval, &plan.evaluation, observer);
    let present = plan.present_interval.map(|interval| figures(&plan.present, interval)).transpose()?;
    if observer.detail() == Detail::Live && method.is_stepwise() {
        let picture =
            LatticeView::of(&plan, &plan.candidates, Interval::Never, risk.clone(), observer.notation());
        observer.preview(Report {
            picture: Some(Arc::new(picture)),
            ..charts::draw(&cost_curves, 0, None, present.as_ref())
        });
    }
    let found = search(&cost_curves, &plan.search_settings, observer)?;
    let answer = |found: &Found| {
        assess_answer(&cost_curves[found.candidate], found.interval, &plan.evaluation, observer)
    };
    let optimum = found.as_ref().map(answer).transpose()?;
    let never =
        figures(&plan.candidates[found.as_ref().map_or(0, |found| found.candidate)], Interval::Never)?;
    let mut solved =
        Solved { plan, cost_curves, found, optimum, present, never, risk, notation: observer.notation() };
    if method == Method::Direct {
        solved.prefer_known_policies(observer)?;
    }
    Ok(solved)
}

fn loss(policy: &Policy) -> Loss {
    Loss { value: policy.cost_rate, margin: policy.errors().0 }
}

impl Solved {
    /// The user's policy, if it keeps the floor.
    fn present_rival(&self) -> Option<Alternative> {
        let present =
            self.present.filter(|present| present.floor_excess(self.plan.present.min_reliability) <= 1.0)?;
        let is_listed = self.plan.candidates.contains(&self.plan.present);
        Some(Alternative {
            words: your(present.interval, "running to failure", self.notation),
            loss: loss(&present),
            excluded_by: (!is_listed).then_some("its block and unit cost are not among the designs"),
        })
    }

    /// A direct search on a simulated curve can lose to a policy whose figures are at hand anyway.
    fn prefer_known_policies(&mut self, observer: &dyn Observer) -> Result<()> {
        let alternative = self.present_rival();

        let Some(found) = &mut self.found else { return Ok(()) };
        let Some(optimum) = &mut self.optimum else { return Ok(()) };
        if self.plan.present.min_reliability.is_none() && self.never.cost_rate < optimum.cost_rate {
            (found.interval, *optimum) = (Interval::Never, self.never);
        }
        let candidate = self.plan.candidates.iter().position(|problem| *problem == self.plan.present);
        let better =
            self.present.filter(|_| alternative.is_some_and(|alternative| alternative.beats(loss(optimum))));
        if let Some((candidate, present)) = candidate.zip(better) {
            if candidate != found.candidate {
                self.never = assess(&self.plan.present, Interval::Never, &self.plan.evaluation, observer)?;
            }
            (found.candidate, found.interval, *optimum) = (candidate, present.interval, present);
        }
        Ok(())
    }

    /// The least of the cost curves, which a heuristic search has walked on without knowing it.
    fn direct_rival(&self, found: &Found, optimum: &Policy) -> Option<Alternative> {
        let optima = self.cost_curves.iter().map(|curve| (curve, curve.best()));
        let (curve, (interval, cost)) = least(optima, |(_, (_, cost))| *cost)?;
        // As a share of the answer's own cost on the curves, so that their noise cancels.
        let value = optimum.cost_rate * cost / self.cost_curves[found.candidate].cost(found.interval.time());
        let block = if self.cost_curves.len() > 1 {
            format!(" and block {}", joined(&curve.problem.lattice.block(), " × "))
        } else {
            String::new()
        };
        Some(Alternative {
            words: format!("maintenance {}{block}", every(interval, self.notation)),
            loss: Loss::exact(value),
            excluded_by: None,
        })
    }

    pub fn to_audit(&self) -> Option<Evidence> {
        let (found, optimum) = self.found.as_ref().zip(self.optimum.as_ref())?;
        let is_direct = self.plan.search_settings.method == Method::Direct;
        let direct = (!is_direct).then(|| self.direct_rival(found, optimum)).flatten();
        Some(Evidence {
            guarantee: if is_direct {
                Guarantee::Optimal
            } else {
                Guarantee::Heuristic { better_method: "direct" }
            },
            measure: "cost rate".to_owned(),
            loss: loss(optimum),
            broken: (optimum.floor_excess(self.plan.present.min_reliability) > 1.0)
                .then(|| MIN_RELIABILITY.key.to_owned()),
            alternatives: direct.into_iter().chain(self.present_rival()).collect(),
        })
    }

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
        self.answer()
            .map_or(String::new(), |policy| every(policy.interval, self.notation) + &self.chosen_block())
    }
}
