//! A solved system of independent components, as the rest of the program uses it.

use super::draws::Draws;
use super::inner::Inner;
use super::solve::{Policy, Solved, diagram_of};
use super::{plan, report, verification};
use crate::engine::system::problem::key_of;
use crate::engine::system::{Component, Curve, Model, System};
use crate::error::Result;
use crate::numeric::accuracy::Accuracy;
use crate::search::{Interval, Monitor};
use crate::study::audit::Evidence;
use crate::study::document::{Change, Inputs};
use crate::study::observer::Observer;
use crate::study::report::{Datum, Figure, Report};
use crate::study::schema::value::Value;
use crate::study::simulation::{Claim, Simulation};
use crate::study::solution::{Decision, Nested, Scorer, Solution};

impl Solved {
    fn score_of(&self, policy: &Policy) -> Figure {
        if self.optimum.is_some() { policy.total_cost() } else { policy.measure() }
    }
}

impl Solution for Solved {
    fn decision(&self) -> Decision {
        Decision {
            choices: self.optimum.as_ref().map_or(Vec::new(), |optimum| optimum.policy.choices()),
            words: self.answer().describe(self.notation),
        }
    }

    fn score(&self) -> Figure {
        self.score_of(self.answer())
    }

    fn score_under(&self, inputs: &Inputs, _: Option<Interval>, monitor: &dyn Monitor) -> Result<Figure> {
        let plan = plan::read(inputs, self.plan.kind_of)?.with_studies(monitor)?;
        let mut components = plan.system.components.clone();
        for (own, chosen) in
            components.iter_mut().zip(&self.answer().components).filter(|_| self.optimum.is_some())
        {
            own.units = if own.unit_choices.is_empty() { own.units } else { chosen.units.max(own.required) };
            own.test
                .iter_mut()
                .zip(chosen.test)
                .filter(|_| !chosen.interval_choices.is_empty())
                .for_each(|(own, chosen)| own.interval = chosen.interval);
        }
        let diagram = diagram_of(&plan, &plan.system, &plan.structure, monitor)?;
        Ok(self.score_of(&Policy::of(&plan, components, &diagram, monitor)?))
    }

    fn scorer<'a>(&'a self, inputs: &Inputs, keys: &[&str]) -> Option<Scorer<'a>> {
        let is_mean = self.optimum.is_none() && self.present.pfh.is_none();
        let draws = Draws::new(&self.plan, &self.diagram, inputs, keys).filter(|_| is_mean)?;
        let stated = self.score();
        Some(Box::new(move |values| {
            let value = draws.mean_unavailability(values)?;
            Some(Figure { value: Datum::Probability { value, complement: 1.0 - value }, ..stated.clone() })
        }))
    }

    fn accuracy(&self) -> Accuracy {
        self.answer().figures.accuracy
    }

    fn evidence(&self) -> Option<Evidence> {
        self.to_audit()
    }

    /// Its own Q(t), as far as its own mission.
    fn survival(&self, _: &dyn Monitor) -> Result<Curve> {
        let system = System { components: self.answer().components.clone(), ..self.plan.system.clone() };
        Ok(Curve::of_system(system, self.plan.structure.clone(), self.diagram.clone(), self.accuracy()))
    }

    fn as_changes(&self) -> Vec<Change> {
        let of = |one: &Component| {
            let key = |name: &str| format!("{}.{name}", key_of("component", &one.name));
            let units = Change { key: key("units"), value: Value::Count(one.units) };
            let interval = one
                .test
                .map(|test| Change { key: key("test.interval"), value: Value::Number(test.interval) });
            [units].into_iter().chain(interval)
        };
        self.optimum.iter().flat_map(|optimum| optimum.policy.open()).flat_map(of).collect()
    }

    fn nested(&self) -> Result<Vec<Nested>> {
        self.plan.inner.iter().map(Inner::nested).collect()
    }

    fn report(&self, observer: &dyn Observer) -> Result<Report> {
        report::write(self, observer)
    }

    fn simulation(&self) -> Simulation {
        let Policy { components, figures, pfh, spurious_trips } = self.answer();
        let mission = self.plan.system.mission_time;
        let error = |value: f64| Some(value * figures.accuracy.error());
        // A share of a repairable curve is drawn from its chance alone, which has too few outages.
        let is_drawn = |one: &Component| {
            matches!(&one.model, Model::Curve(curve) if curve.process.is_some())
                && one.units > 1
                && one.common_cause > 0.0
        };
        let outages = figures.failure_frequency * mission;
        let mean = Claim::new("Mean unavailability", figures.mean_unavailability)
            .within(error(figures.mean_unavailability));
        let mut claims = vec![
            Claim::probability("At the mission's end", figures.unavailability)
                .within(error(figures.unavailability)),
        ];
        if outages.is_nan() || components.iter().any(is_drawn) {
            claims.push(mean.hinging_on(figures.mean_unavailability, mission));
        } else if outages > 0.0 {
            let length = figures.mean_unavailability * mission / outages;
            claims.push(mean.hinging_on(outages, length.min(mission)));
            claims.push(
                Claim::new("Outages per hour", figures.failure_frequency)
                    .hinging_on(outages, 1.0)
                    .within(error(figures.failure_frequency)),
            );
        }
        let subject = format!("the system, {}", self.answer().describe(self.notation));
        let mut simulation = verification::simulation(&self.plan, components, claims, *pfh, subject);
        if let Some(trips) = spurious_trips {
            simulation = simulation
                .and("Spurious trips", verification::of_trips(&trips.system, &trips.structure, trips.rate));
        }
        simulation
    }
}
