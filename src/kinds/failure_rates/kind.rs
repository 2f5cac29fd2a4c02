//! The failure-rates study, as every front end meets it.

use super::fields::{self, Plan};
use super::solve::{RATES, Solved, solve};
use super::{report, verification};
use crate::error::Result;
use crate::numeric::accuracy::Accuracy;
use crate::search::{Interval, Monitor, every};
use crate::study::audit::Evidence;
use crate::study::common;
use crate::study::example::example;
use crate::study::kind::StudyKind;
use crate::study::observer::Observer;
use crate::study::report::{Figure, Report};
use crate::study::simulation::Simulation;
use crate::study::solution::{Decision, Solution, Solve};

pub static KIND: StudyKind = StudyKind {
    schema: &fields::SCHEMA,
    title: "Failure rates",
    tab: "Rates",
    source: "Cho, A Comparative Analysis of Failure Rate, Effective Failure Rate and Equivalent Failure Rate of a System Composed of Identical Parallel Units",
    examples: &[
        example!("failure-rates-paper", "Cho's pair of generators"),
        example!("voting-sensors", "Two-out-of-three sensors that wear, held to a target rate"),
    ],
    plan: |inputs| Ok(Box::new(fields::read(inputs)?)),
    apply_fit: common::apply_fitted_life,
    parts_table: None,
};

impl Solve for Plan {
    fn solve(self: Box<Self>, observer: &dyn Observer) -> Result<Box<dyn Solution>> {
        Ok(Box::new(solve(*self, observer)?))
    }
}

impl Solution for Solved {
    fn decision(&self) -> Decision {
        let Plan { block, interval, .. } = &self.plan;
        let words =
            format!("{} of {}, renewed {}", block.required, block.units, every(Interval::Every(*interval)));
        Decision { choices: vec![self.interval()], words }
    }

    fn score(&self) -> Figure {
        self.rate(&RATES[0])
    }

    fn evidence(&self) -> Option<Evidence> {
        None
    }

    fn accuracy(&self) -> Accuracy {
        Accuracy::Exact
    }

    fn cumulative_hazards(&self, times: &[f64], _: &dyn Monitor) -> Result<Vec<f64>> {
        Ok(times.iter().map(|&time| self.plan.block.cumulative_hazard(time)).collect())
    }

    fn report(&self, observer: &dyn Observer) -> Result<Report> {
        report::write(self, observer)
    }

    fn simulation(&self) -> Simulation {
        verification::simulation(self)
    }
}
