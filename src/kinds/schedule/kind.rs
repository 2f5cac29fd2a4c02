//! The schedule, as every front end meets it.

use super::fields::{self, Plan};
use super::report;
use super::solve::{Solved, solve};
use crate::engine::schedule::problem::MAX_TASKS;
use crate::engine::schedule::simulation;
use crate::engine::system::Curve;
use crate::error::{Error, Result};
use crate::numeric::accuracy::Accuracy;
use crate::numeric::random::Generator;
use crate::search::{Interval, Monitor, every};
use crate::study::audit::Evidence;
use crate::study::common;
use crate::study::document::{FILE_LIMIT, Inputs};
use crate::study::example::{example, starter};
use crate::study::items::ItemTable;
use crate::study::kind::{PartsTable, StudyKind};
use crate::study::observer::Observer;
use crate::study::report::{Datum, Figure, Report};
use crate::study::simulation::{Claim, Ratio, Simulation};
use crate::study::solution::{Decision, Solution, Solve};

static TASKS: ItemTable = ItemTable {
    schema: &fields::SCHEMA,
    list: "task",
    names: "task,task name,task id,name,maintenance item,job,pm,pmnum,description",
    marks: &["action", "cost.task"],
    most: MAX_TASKS,
    quantity: |_| Ok("count"),
    history: None,
};

pub static KIND: StudyKind = StudyKind {
    schema: &fields::SCHEMA,
    title: "Maintenance schedule",
    tab: "Schedule",
    source: "Barlow and Proschan (1965), Mathematical Theory of Reliability, and Christer and Waller (1984), Delay Time Models of Industrial Inspection Maintenance Problems",
    examples: &[example!("paper-mill", "A mill's tasks on one calendar, with shared stops and two crews")],
    starters: &[
        starter!("maintenance-plan", "When should I do each of many tasks, with shared stops and crews?"),
        starter!("inspection", "How often should I inspect it, given its P-F interval?"),
        starter!("hidden-failure", "How often should I test a device whose failure is hidden?"),
        starter!("calendar-replacement", "How often should I replace it on the calendar, whatever its age?"),
        starter!("overhaul", "How often should I overhaul a machine that fails more as it ages?"),
    ],
    is_idle: fields::is_idle,
    plan: |inputs| Ok(Box::new(fields::read(inputs)?)),
    apply_fit: |inputs, selected, life| {
        Ok(common::item_life_settings(common::selected_item(inputs, "task", selected)?, &[], life))
    },
    is_minimally_repaired: |inputs, selected| {
        common::selected_item(inputs, "task", selected)
            .is_ok_and(|task| inputs.given(&format!("{task}.action")) == Some("overhaul"))
    },
    outline: None,
    exchange: None,
    parts_table: Some(PartsTable {
        list: "task",
        limit: FILE_LIMIT,
        likeness: |text| TASKS.likeness(text),
        parse: |text, dialect| TASKS.parse(text, dialect),
        preview: |text, dialect| TASKS.preview(text, dialect),
    }),
};

impl Solve for Plan {
    fn solve(self: Box<Self>, observer: &dyn Observer) -> Result<Box<dyn Solution>> {
        Ok(Box::new(solve(*self, observer)?))
    }
}

impl Solution for Solved {
    fn decision(&self) -> Decision {
        match self.free_interval() {
            Some(interval) => Decision {
                choices: report::free_figures(self, interval)[..1].into(),
                words: every(interval, self.notation),
            },
            None => Decision { choices: Vec::new(), words: report::describe(self) },
        }
    }

    fn score(&self) -> Figure {
        self.free_interval().map_or_else(
            || report::cost_rate(&self.policies.answer),
            |interval| report::free_figures(self, interval)[1].clone(),
        )
    }

    fn score_under(&self, inputs: &Inputs, interval: Option<Interval>, _: &dyn Monitor) -> Result<Figure> {
        let problem = fields::read(inputs)?.problem;
        let policy = &self.policies.answer;
        let cost_rate = match self.free_interval() {
            Some(own) => problem.tasks[0].curve.cost_rate(interval.unwrap_or(own).time()),
            None => problem.evaluate_at(policy.timings.clone(), policy.intervals.clone())?.cost_rate,
        };
        Ok(Figure { value: Datum::CostRate(cost_rate), ..self.score() })
    }

    fn is_slow_to_search(&self) -> bool {
        !self.plan.is_alone
    }

    fn accuracy(&self) -> Accuracy {
        self.plan.problem.accuracy()
    }

    fn evidence(&self) -> Option<Evidence> {
        self.to_audit()
    }

    fn survival(&self, _: &dyn Monitor) -> Result<Curve> {
        Err(Error::input("a schedule gives costs and no chance of being down, so it cannot be a component"))
    }

    fn report(&self, observer: &dyn Observer) -> Result<Report> {
        Ok(report::write(self, observer))
    }

    fn simulation(&self) -> Simulation {
        let problem = self.plan.problem.clone();
        let mut policy = self.policies.answer.clone();
        if let Some(interval) = self.free_interval() {
            policy.intervals[0] = interval.time();
            policy.cost_rate = problem.tasks[0].curve.cost_rate(interval.time());
        }
        let spans = || {
            problem
                .tasks
                .iter()
                .zip(&policy.intervals)
                .map(|(task, interval)| (task, interval.min(task.curve.life.mean())))
        };
        let failures: f64 = spans()
            .zip(&policy.intervals)
            .map(|((task, span), interval)| task.curve.failure_rate(*interval) * span)
            .sum();
        let dearest = spans().map(|(task, span)| task.curve.costs.failure / span).fold(0.0, f64::max);
        let quickest = spans().map(|(_, span)| span.recip()).fold(0.0, f64::max);
        let error = |value: f64| Some(value * self.accuracy().error().max(1e-12));
        let rate = report::failure_rate(self, &policy);
        let claims = vec![
            Claim::new("Cost per hour", policy.cost_rate)
                .within(error(policy.cost_rate))
                .hinging_on(failures, dearest),
            Claim::new("Failures per hour", rate).within(error(rate)).hinging_on(failures, quickest),
        ];
        let work = 4.0 * problem.tasks.len() as f64;
        let simulator = move |rng: &mut Generator, _: &dyn Monitor| {
            let sample = simulation::plan(&problem, &policy, rng);
            vec![Ratio::mean(sample.cost), Ratio::mean(sample.failures)]
        };
        Simulation {
            subject: self.decision().words,
            claims,
            simulator: Box::new(simulator),
            work,
            notes: Vec::new(),
        }
    }
}
