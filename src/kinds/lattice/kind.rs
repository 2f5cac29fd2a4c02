//! The lattice study, as every front end meets it.

use super::fields::{self, Plan};
use super::solve::{Solved, solve};
use super::{report, verification};
use crate::engine::lattice::assess::assess;
use crate::engine::lattice::cost_curve::CostCurve;
use crate::engine::system::Curve;
use crate::error::{Error, Result};
use crate::numeric::accuracy::Accuracy;
use crate::search::{Interval, Monitor, Subtask};
use crate::study::audit::Evidence;
use crate::study::common;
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
    title: "Lattice",
    tab: "Lattice",
    source: "Lee, Kang and Shin (2008), A Maintenance Design of Connected-(r,s)-out-of-(m,n):F System Using Simulated Annealing",
    examples: &[
        example!("lattice-paper", "Lee, Kang and Shin's 5 × 5 lattice, by annealing"),
        example!("camera-wall", "A wall of wearing cameras, with a choice of lens"),
        example!("sensor-field", "A million sensors, and the risk with some already down"),
    ],
    starters: &[starter!("array", "How often should I service an array of cameras, lamps or sensors?")],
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
        let choices =
            self.answer().map_or(Vec::new(), |policy| vec![report::interval(policy), report::block(policy)]);
        Decision { choices, words: self.describe() }
    }

    fn score(&self) -> Figure {
        match (self.answer(), &self.risk) {
            (None, Some(risk)) => report::chance_of_failure(risk),
            (answer, _) => report::cost_rate(answer.unwrap_or(&self.never)),
        }
    }

    fn evidence(&self) -> Option<Evidence> {
        self.to_audit()
    }

    fn accuracy(&self) -> Accuracy {
        self.figures_accuracy()
    }

    fn score_under(
        &self,
        inputs: &Inputs,
        interval: Option<Interval>,
        monitor: &dyn Monitor,
    ) -> Result<Figure> {
        let plan = fields::read(inputs)?;
        let Some(own) = self.answer() else { return Ok(solve(plan, &Subtask::hidden(monitor))?.score()) };
        let problem = if self.optimum.is_some() { &plan.candidates[self.candidate()] } else { &plan.present };
        Ok(report::cost_rate(&assess(problem, interval.unwrap_or(own.interval), &plan.evaluation, monitor)?))
    }

    fn survival(&self, monitor: &dyn Monitor) -> Result<Curve> {
        let curve = CostCurve::new(
            if self.optimum.is_some() { self.problem() } else { &self.plan.present },
            &self.plan.evaluation,
            monitor,
        )?;
        if curve.renewal().is_none() {
            return Err(Error::at_key(
                "replace",
                "survivors keep their age, so no cycle starts as new and there is no one R(t)",
            ));
        }
        let hazard = move |time| curve.renewal().map_or(0.0, |renewal| renewal.cumulative_hazard(time));
        Ok(Curve {
            accuracy: self.accuracy(),
            ..Curve::new(hazard, self.answer().map(|policy| policy.interval.time()))
        })
    }

    fn report(&self, observer: &dyn Observer) -> Result<Report> {
        report::write(self, observer)
    }

    fn simulation(&self) -> Simulation {
        verification::simulation(self)
    }
}
