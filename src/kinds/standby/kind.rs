//! The standby study, as every front end meets it.

use super::fields::{self, Plan};
use super::solve::{Solved, describe, solve};
use super::{parts_table, report, verification};
use crate::engine::system::Curve;
use crate::error::{Error, Result};
use crate::numeric::accuracy::Accuracy;
use crate::search::{Interval, Monitor};
use crate::study::audit::Evidence;
use crate::study::document::Inputs;
use crate::study::example::example;
use crate::study::example::starter;
use crate::study::kind::{PartsTable, StudyKind};
use crate::study::observer::Observer;
use crate::study::report::{Figure, Report};
use crate::study::simulation::Simulation;
use crate::study::solution::{Decision, Solution, Solve};
use crate::text::names::same_name;

pub static KIND: StudyKind = StudyKind {
    schema: &fields::SCHEMA,
    title: "Standby allocation",
    tab: "Standby",
    source: "Lee (1990), A Study on Increasing the Standby Redundant System Reliability with the Relay of Parallel Structure",
    examples: &[
        example!("standby-paper", "Lee's five subsystems with parallel relays"),
        example!("fyffe", "The 14-subsystem benchmark of Fyffe, Hines and Lee"),
        example!("buoy-power", "The lightest data buoy that meets a mission target"),
    ],
    starters: &[starter!("spares", "Which spares should a fixed budget buy?")],
    is_idle: fields::is_idle,
    plan: |inputs| Ok(Box::new(fields::read(inputs)?)),
    apply_fit: fields::apply_fit,
    is_minimally_repaired: |_, _| false,
    outline: None,
    exchange: None,
    parts_table: Some(PartsTable {
        list: "subsystem",
        limit: parts_table::FILE_LIMIT,
        parse: parts_table::parse,
        preview: parts_table::preview,
        likeness: parts_table::likeness,
    }),
};

impl Solve for Plan {
    fn solve(self: Box<Self>, observer: &dyn Observer) -> Result<Box<dyn Solution>> {
        Ok(Box::new(solve(*self, observer)?))
    }
}

impl Solution for Solved {
    fn decision(&self) -> Decision {
        Decision {
            choices: report::choices(&self.designs.answer).into(),
            words: describe(&self.designs.answer),
        }
    }

    /// What is minimised for a target, and else the reliability.
    fn score(&self) -> Figure {
        score(&self.plan.problem, &self.designs.answer, self.designs.optimum.is_some())
    }

    fn evidence(&self) -> Option<Evidence> {
        self.to_audit()
    }

    fn accuracy(&self) -> Accuracy {
        Accuracy::Exact
    }

    fn score_under(&self, inputs: &Inputs, _: Option<Interval>, _: &dyn Monitor) -> Result<Figure> {
        let problem = fields::read(inputs)?.problem;
        Ok(score(&problem, &problem.evaluate(&self.designs.answer.design)?, self.designs.optimum.is_some()))
    }

    /// Units fail at constant rates, and a relay's chance is that of one switch-over at any time.
    fn survival(&self, _: &dyn Monitor) -> Result<Curve> {
        let mission = self.plan.mission_time.ok_or_else(|| {
            Error::at_key("mission_time", "without this, the parts' reliabilities give no R(t)")
        })?;
        let problem = self.plan.problem.clone();
        let design = self.designs.answer.design.clone();
        Ok(Curve::new(
            move |time| problem.stretched(time / mission).cumulative_hazards(&design).iter().sum(),
            None,
        ))
    }

    fn report(&self, observer: &dyn Observer) -> Result<Report> {
        report::write(self, observer)
    }

    fn simulation(&self) -> Simulation {
        verification::simulation(self)
    }
}

fn score(
    problem: &crate::engine::standby::Problem,
    answer: &crate::engine::standby::Solution,
    is_optimum: bool,
) -> Figure {
    let target = problem.target.as_ref().filter(|_| is_optimum);
    let spent =
        target.and_then(|target| answer.uses.iter().find(|(name, _)| same_name(name, &target.minimize)));
    let [reliability, _] = Figure::chances(answer.reliability, answer.unreliability);
    spent.map_or(reliability, |(name, used)| report::uses(problem, name, *used))
}
