//! Evaluates today's plan, and searches for the best one.

use std::sync::Arc;

use rayon::prelude::*;

use super::charts;
use super::fields::{Plan, Today};
use super::picture::CalendarView;
use crate::engine::schedule::problem::{Policy, Problem, Timing};
use crate::engine::schedule::search::{self, Found};
use crate::error::Result;
use crate::search::Interval;
use crate::study::audit::{Alternative, Evidence, Guarantee, Loss};
use crate::study::observer::{Detail, Observer};
use crate::study::report::{Graphic, Report};
use crate::study::solution::Policies;
use crate::text::notation::Notation;

pub struct Solved {
    pub plan: Plan,
    pub policies: Policies<Policy>,
    pub found: Option<Found>,
    /// Each task's best interval, without the calendar.
    pub alone: Vec<Interval>,
    pub notation: Notation,
}

/// An interval that is no whole number of periods keeps its own cost, and takes the nearest place.
fn present(plan: &Plan) -> Result<Option<Policy>> {
    let timing = |today: &Option<Today>| match today.filter(|today| today.interval.is_finite()) {
        Some(Today { interval, first }) => {
            let every = ((interval / plan.problem.period).round() as usize).max(1);
            Timing { every, first: (first - 1) % every }
        }
        None => Timing::NEVER,
    };
    let intervals =
        plan.today.iter().map(|today| today.map_or(f64::INFINITY, |today| today.interval)).collect();
    let is_given = plan.today.iter().any(Option::is_some);
    is_given.then(|| plan.problem.evaluate_at(plan.today.iter().map(timing).collect(), intervals)).transpose()
}

/// Whether the search could have chosen a plan.
pub fn is_allowed(problem: &Problem, policy: &Policy) -> bool {
    let is_kept = |place: usize| {
        let task = &problem.tasks[place];
        let timing = policy.timings[place];
        let interval = policy.intervals[place];
        (timing.every == 0
            || (problem.intervals.contains(&timing.every) && problem.interval_of(timing) == interval))
            && task.longest.is_none_or(|longest| interval <= longest * (1.0 + 1e-9))
            && task.pin.is_none_or(|pin| timing.falls_in(pin))
    };
    (0..problem.tasks.len()).all(is_kept)
        && (0..problem.crews.len()).all(|crew| problem.overloads(policy, crew).is_empty())
}

pub fn solve(plan: Plan, observer: &dyn Observer) -> Result<Solved> {
    let problem = &plan.problem;
    let notation = observer.notation();
    let present = present(&plan)?;
    let preview = |bound: f64, timings: Vec<Timing>| {
        if let Some(start) =
            (observer.detail() == Detail::Live).then(|| problem.evaluate(timings).ok()).flatten()
        {
            observer.preview(Report {
                graphics: vec![Graphic::Chart(charts::walk(&start, None, present.as_ref(), bound))],
                picture: Some(Arc::new(CalendarView::new(problem, start.timings, notation))),
                ..Report::default()
            });
        }
    };
    let today = present.as_ref().map(|present| &present.timings[..]);
    let found = plan
        .settings
        .as_ref()
        .map(|settings| search::search(problem, today, settings, observer, &preview))
        .transpose()?;
    let optimum = found.as_ref().map(|found| problem.evaluate(found.timings.clone())).transpose()?;
    let alone = problem.tasks.par_iter().map(|task| task.curve.best(None)).collect();
    Ok(Solved {
        policies: Policies::new(optimum, present, "task.NAME.interval")?,
        plan,
        found,
        alone,
        notation,
    })
}

impl Solved {
    /// The interval that a task on its own is given, off the calendar.
    pub fn free_interval(&self) -> Option<Interval> {
        let task = self.plan.problem.tasks.first().filter(|_| self.plan.is_alone)?;
        Some(match self.found {
            Some(_) => task.curve.best(task.longest),
            None => Interval::from_time(self.policies.answer.intervals[0]),
        })
    }

    pub fn to_audit(&self) -> Option<Evidence> {
        let problem = &self.plan.problem;
        let optimum = self.policies.optimum.as_ref()?;
        let today = self.policies.present.iter().filter(|present| is_allowed(problem, present));
        Some(Evidence {
            guarantee: if self.found.as_ref()?.is_optimal {
                Guarantee::Optimal
            } else {
                Guarantee::Heuristic { better_method: "exact" }
            },
            measure: "cost".to_owned(),
            loss: Loss::exact(optimum.cost_rate),
            broken: (!is_allowed(problem, optimum))
                .then(|| "the crews' hours and the tasks' limits".to_owned()),
            alternatives: today
                .map(|present| Alternative {
                    words: "today's plan".to_owned(),
                    loss: Loss::exact(present.cost_rate),
                    excluded_by: None,
                })
                .collect(),
        })
    }
}
