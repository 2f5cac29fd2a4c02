//! The one-shot study, as every front end meets it.

use super::fields::{self, Plan};
use super::solve::{Solved, solve};
use super::{curve, report, verification};
use crate::engine::system::Curve;
use crate::error::Result;
use crate::numeric::accuracy::Accuracy;

use crate::search::{Interval, Monitor};
use crate::study::audit::Evidence;
use crate::study::document::{Change, Inputs};
use crate::study::example::example;
use crate::study::example::starter;
use crate::study::kind::StudyKind;
use crate::study::observer::Observer;
use crate::study::report::{Figure, Report};
use crate::study::schema::value::Value;
use crate::study::simulation::Simulation;
use crate::study::solution::{Decision, Solution, Solve};

pub static KIND: StudyKind = StudyKind {
    schema: &fields::SCHEMA,
    title: "One-shot storage",
    tab: "One-shot",
    source: "Jeong and Chung (2017), Optimal Inspection Policy for One-Shot Systems Considering Reliability Goal",
    examples: &[
        example!("stored-beacons", "Rescue beacons kept for 15 years, by their true cost"),
        example!("one-shot-paper", "Jeong and Chung's missile, by their criterion"),
    ],
    starters: &[starter!("stored-device", "How often should I test something that waits in store?")],
    is_idle: fields::is_idle,
    plan: |inputs| Ok(Box::new(fields::read(inputs)?)),
    apply_fit: fields::apply_fit,
    is_minimally_repaired: |_, _| false,
    outline: None,
    exchange: None,
    parts_table: None,
};

impl Solve for Plan {
    fn solve(self: Box<Self>, observer: &dyn Observer) -> Result<Box<dyn Solution>> {
        Ok(Box::new(solve(*self, observer)?))
    }
}

impl Solution for Solved {
    fn decision(&self) -> Decision {
        Decision {
            choices: self.policies.answer.choices(),
            words: self.policies.answer.describe(self.notation),
        }
    }

    fn score(&self) -> Figure {
        self.policies.answer.score()
    }

    fn evidence(&self) -> Option<Evidence> {
        self.to_audit()
    }

    fn accuracy(&self) -> Accuracy {
        Accuracy::Exact
    }

    fn score_under(
        &self,
        inputs: &Inputs,
        interval: Option<Interval>,
        monitor: &dyn Monitor,
    ) -> Result<Figure> {
        let own = &self.policies.answer;
        let time = interval.unwrap_or(own.interval()).time();
        let inspections = own
            .published
            .filter(|_| interval.is_none())
            .map(|policy| ("at.inspections", Value::Count(policy.inspections)));
        let changes = [("at.interval", Value::Number(time)), ("search.method", Value::Word("none"))]
            .into_iter()
            .chain(inspections);
        let changes: Vec<Change> =
            changes.map(|(key, value)| Change { key: key.to_owned(), value }).collect();
        Ok(solve(fields::read(&inputs.with(&changes)?)?, monitor)?.score())
    }

    /// The chance that the device works so long after delivery, which inspections raise again.
    fn survival(&self, _: &dyn Monitor) -> Result<Curve> {
        Ok(curve::of(self.plan.problem, &self.policies.answer.life_cycle))
    }

    fn report(&self, observer: &dyn Observer) -> Result<Report> {
        let mut report = report::write(self, observer)?;
        report.warnings.extend(self.plan.unpaired.iter().cloned());
        Ok(report)
    }

    fn simulation(&self) -> Simulation {
        verification::simulation(self)
    }
}
