//! The load-sharing study, as every front end meets it.

use super::fields::{self, Plan};
use super::solve::{Solved, describe, solve};
use super::{report, verification};
use crate::engine::system::Curve;
use crate::error::Result;
use crate::numeric::accuracy::Accuracy;
use crate::numeric::probability::cumulative_hazard_of;
use crate::numeric::range::Counts;
use crate::search::{Interval, Monitor, NoMonitor};
use crate::study::audit::Evidence;
use crate::study::document::Inputs;
use crate::study::example::example;
use crate::study::example::starter;
use crate::study::kind::StudyKind;
use crate::study::observer::Observer;
use crate::study::report::{Figure, Report};
use crate::study::simulation::Simulation;
use crate::study::solution::{Decision, Solution, Solve};

pub static KIND: StudyKind = StudyKind {
    schema: &fields::SCHEMA,
    title: "Load sharing",
    tab: "Load",
    source: "Yun and Kim, Optimal Redundant Units and Inspection Interval in Load-Sharing Parallel System",
    examples: &[
        example!("load-sharing-paper", "Yun and Kim's worked example"),
        example!("size-a-pump-station", "How many pumps, from a data sheet and what each costs to own"),
        example!("cooling-pumps", "Pumps that wear faster as their neighbours stop"),
    ],
    starters: &[starter!("pumps", "How many pumps, fans or drives should share a load?")],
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
            choices: report::choices(&self.policies.answer).into(),
            words: describe(&self.policies.answer, self.notation),
        }
    }

    fn score(&self) -> Figure {
        report::cost_rate(&self.policies.answer)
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
        let problem = fields::read(inputs)?.problem;
        let own = &self.policies.answer;
        Counts(1, own.units).check("required", problem.required)?;
        Ok(report::cost_rate(&problem.assess(own.units, interval.unwrap_or(own.interval), monitor)?))
    }

    fn survival(&self, _: &dyn Monitor) -> Result<Curve> {
        let problem = self.plan.problem.clone();
        let units = self.policies.answer.units;
        let hazard = move |time: f64| match problem.assess(units, Interval::from_time(time), &NoMonitor) {
            Ok(policy) if time > 0.0 => {
                if policy.reliability < 0.5 {
                    -policy.reliability.ln()
                } else {
                    cumulative_hazard_of(policy.unreliability)
                }
            }
            _ => 0.0,
        };
        Ok(Curve::new(hazard, Some(self.policies.answer.interval.time())))
    }

    fn report(&self, observer: &dyn Observer) -> Result<Report> {
        report::write(self, observer)
    }

    fn simulation(&self) -> Simulation {
        verification::simulation(self)
    }
}
