//! The failure-rates study, as every front end meets it.

use super::fields::{self, Plan};
use super::policy::Policy;
use super::policy::RATES;
use super::solve::{Solved, solve};
use super::{report, verification};
use crate::engine::failure_rates::Block;
use crate::engine::system::Curve;
use crate::error::Result;
use crate::numeric::accuracy::Accuracy;
use crate::search::{Interval, Monitor};
use crate::study::audit::Evidence;
use crate::study::common;
use crate::study::document::Inputs;
use crate::study::example::{example, starter};
use crate::study::kind::StudyKind;
use crate::study::observer::Observer;
use crate::study::report::{Figure, Report};
use crate::study::simulation::Simulation;
use crate::study::solution::{Decision, Solution, Solve};

pub static KIND: StudyKind = StudyKind {
    schema: &fields::SCHEMA,
    title: "Failure rates",
    tab: "Rates",
    source: "Cho (2015), A Comparative Analysis of Failure Rate, Effective Failure Rate and Equivalent Failure Rate of a System Composed of Identical Parallel Units",
    examples: &[
        example!("failure-rates-paper", "Cho's pair of generators"),
        example!("replace-a-bearing", "The age at which to replace a part that wears"),
        example!("voting-sensors", "Two-out-of-three sensors that wear, held to a target rate"),
    ],
    starters: &[
        starter!("worn-part", "When should I replace it?"),
        starter!("redundant-block", "How many redundant units, and when should I replace them?"),
        starter!("block-rate", "What failure rate does a maintained redundant block have?"),
    ],
    is_idle: fields::is_idle,
    plan: |inputs| Ok(Box::new(fields::read(inputs)?)),
    apply_fit: common::apply_fitted_life,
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
        let answer = &self.policies.answer;
        Decision { choices: answer.choices(), words: answer.describe(self.notation) }
    }

    fn score(&self) -> Figure {
        let answer = &self.policies.answer;
        answer.score().unwrap_or_else(|| answer.rate(&RATES[0], self.plan.rate_unit))
    }

    fn evidence(&self) -> Option<Evidence> {
        self.to_audit()
    }

    fn accuracy(&self) -> Accuracy {
        self.policies.answer.block.accuracy()
    }

    fn score_under(&self, inputs: &Inputs, interval: Option<Interval>, _: &dyn Monitor) -> Result<Figure> {
        let plan = fields::read(inputs)?;
        let own = &self.policies.answer;
        let block = if self.by_units.len() > 1 {
            Block::new(plan.block.required, own.block.units, plan.block.life)?
        } else {
            plan.block
        };
        let policy = Policy::new(&block, interval.unwrap_or(own.interval), plan.costs);
        Ok(policy.score().unwrap_or_else(|| policy.rate(&RATES[0], plan.rate_unit)))
    }

    fn survival(&self, _: &dyn Monitor) -> Result<Curve> {
        let Policy { block, interval, .. } = self.policies.answer.clone();
        Ok(Curve::new(move |time| block.cumulative_hazard(time), Some(interval.time())))
    }

    fn report(&self, observer: &dyn Observer) -> Result<Report> {
        report::write(self, observer)
    }

    fn simulation(&self) -> Simulation {
        verification::simulation(self)
    }
}
