//! A solved plant, as the rest of the program uses it.

use std::sync::Arc;

use super::solve::{Solved, check_seen, misses_target, roughly};
use super::{report, wording};
use crate::engine::plant::design::{Subject, Variable, variables};
use crate::engine::plant::evaluate::{Effort, Evaluated, Method, evaluate};
use crate::engine::plant::figures::Estimate;
use crate::engine::plant::verification::{Observed, Verifier};
use crate::engine::system::Curve;
use crate::engine::system::curve::{Process, TestSpan};
use crate::engine::system::problem::key_of;
use crate::error::{Error, Result};
use crate::kinds::system::inner::Inner;
use crate::kinds::system::plan::{self, Analysis};
use crate::kinds::system::verification::with_inner_studies;
use crate::numeric::accuracy::Accuracy;
use crate::numeric::random::Generator;
use crate::search::{Interval, Monitor};
use crate::study::audit::{Alternative, Evidence, Guarantee, Loss};
use crate::study::document::{Change, Inputs};
use crate::study::observer::Observer;
use crate::study::report::{Figure, Report};
use crate::study::schema::value::Value;
use crate::study::simulation::{Claim, Ratio, Simulation};
use crate::study::solution::{Decision, Nested, Solution};

fn loss_of(evaluated: &Evaluated) -> Loss {
    let cost = evaluated.figures.total_cost(&evaluated.plant);
    Loss { value: cost.value, margin: cost.margin.unwrap_or(cost.value * evaluated.figures.accuracy.error()) }
}

impl Solved {
    fn score_of(&self, evaluated: &Evaluated) -> Figure {
        if self.optimum.is_some() { report::total_cost(evaluated) } else { report::loss(evaluated) }
    }

    fn chosen(&self) -> &[Variable] {
        self.optimum.as_ref().map_or(&[], |optimum| &optimum.variables)
    }

    /// The answer's design under other inputs.
    fn score_with(
        &self,
        inputs: &Inputs,
        effort: fn(&Effort) -> Effort,
        monitor: &dyn Monitor,
    ) -> Result<Figure> {
        let Analysis::Plant(mut dependence) =
            plan::read(inputs, self.plan.kind_of)?.with_studies(monitor)?.analysis
        else {
            return Err(Error::input("with these inputs it has no standby, crew, spare or capacity"));
        };
        for Variable { subject, values } in
            variables(&dependence.plant).into_iter().filter(|_| self.optimum.is_some())
        {
            let least = if matches!(subject, Subject::Units(_)) { values[0] } else { 0.0 };
            subject.set(&mut dependence.plant, subject.value(&self.answer().plant).max(least));
        }
        Ok(self.score_of(&check_seen(evaluate(
            dependence.plant,
            &effort(&dependence.effort),
            monitor,
            &|_| {},
        )?)?))
    }
}

impl Solution for Solved {
    fn decision(&self) -> Decision {
        Decision {
            choices: self
                .optimum
                .iter()
                .flat_map(|optimum| report::choices(optimum, &optimum.best))
                .collect(),
            words: wording::design(self),
        }
    }

    fn score(&self) -> Figure {
        self.score_of(self.answer())
    }

    fn score_under(&self, inputs: &Inputs, _: Option<Interval>, monitor: &dyn Monitor) -> Result<Figure> {
        self.score_with(inputs, |effort| *effort, monitor)
    }

    fn score_of_draw(&self, inputs: &Inputs, monitor: &dyn Monitor) -> Result<Figure> {
        self.score_with(inputs, roughly, monitor)
    }

    fn accuracy(&self) -> Accuracy {
        self.answer().figures.accuracy
    }

    fn is_slow_to_search(&self) -> bool {
        true
    }

    fn evidence(&self) -> Option<Evidence> {
        let optimum = self.optimum.as_ref()?;
        let is_offered =
            optimum.variables.iter().all(|own| own.values.contains(&own.subject.value(&self.present.plant)));
        let own = Alternative {
            words: "your design".to_owned(),
            loss: loss_of(&self.present),
            excluded_by: (!is_offered).then_some("it is not among the choices"),
        };
        let is_admissible = self.present.figures.against_target(&self.present.plant) <= 1.0;
        Some(Evidence {
            guarantee: if optimum.found.is_proven {
                Guarantee::Optimal
            } else {
                Guarantee::Heuristic { better_method: "exact" }
            },
            measure: "total cost".to_owned(),
            loss: loss_of(&optimum.best),
            broken: (optimum.found.is_proven && misses_target(&optimum.best))
                .then(|| "the target".to_owned()),
            alternatives: Vec::from_iter(is_admissible.then_some(own)),
        })
    }

    fn survival(&self, _: &dyn Monitor) -> Result<Curve> {
        let Evaluated { plant, figures, method } = self.answer();
        if plant.has_capacities() {
            return Err(Error::input(
                "a plant with capacities cannot be a component, since a component is either up or down; put its components in this study",
            ));
        }
        let Method::Exact(exact) = method.clone() else {
            return Err(Error::input(format!(
                "only a plant that is solved exactly can be a component; put its components in this study. {}",
                wording::method(self.answer()).trim_end_matches('.')
            )));
        };
        let verifier = Verifier::new(plant.clone());
        let jumps = exact.edges.clone();
        let process = Process {
            work: verifier.work(),
            quickest: exact.quickest(),
            is_unattended: false,
            play: Arc::new(move |rng| verifier.mission(rng).outages),
            state: Arc::new(move |moment| exact.state(moment)),
        };
        let spans = plant.used().filter_map(|place| plant.system.components[place].test_span());
        let tests = spans.reduce(TestSpan::and).filter(|_| wording::band(self.answer()).is_some());
        Ok(Curve {
            end: plant.system.mission_time,
            accuracy: figures.accuracy,
            tests,
            ..Curve::of_process(process, jumps)
        })
    }

    fn as_changes(&self) -> Vec<Change> {
        let plant = &self.answer().plant;
        let change = |&Variable { subject, .. }: &Variable| {
            let number = subject.value(plant);
            let count = Value::Count(number as usize);
            let (item, name, value) = match subject {
                Subject::Units(place) => {
                    (key_of("component", &plant.system.components[place].name), "units", count)
                }
                Subject::Interval(place) => (
                    key_of("component", &plant.system.components[place].name),
                    "test.interval",
                    Value::Number(number),
                ),
                Subject::Crew(place) => (key_of("crew", &plant.crews[place].name), "size", count),
                Subject::Stock(place) => (key_of("spare", &plant.shelves[place].name), "stock", count),
            };
            Change { key: format!("{item}.{name}"), value }
        };
        self.chosen().iter().map(change).collect()
    }

    fn nested(&self) -> Result<Vec<Nested>> {
        self.plan.inner.iter().map(Inner::nested).collect()
    }

    fn report(&self, observer: &dyn Observer) -> Result<Report> {
        report::write(self, observer)
    }

    fn simulation(&self) -> Simulation {
        let Evaluated { plant, figures, .. } = self.answer();
        let mission = plant.system.mission_time;
        let margin = |own: Estimate| own.margin.or(Some(own.value * figures.accuracy.error()));
        let down = figures.mean_unavailability;
        let outages = figures.failure_frequency.value * mission;
        let events = outages.max(down.value);
        let claim = |label: &str, own: Estimate| Claim::new(label, own.value).within(margin(own));
        let mut claims = vec![
            claim("Mean unavailability", down)
                .hinging_on(events, (down.value * mission / events.max(f64::MIN_POSITIVE)).min(mission)),
            claim("Outages per hour", figures.failure_frequency).hinging_on(outages, 1.0),
        ];
        let lost = figures.lost_production;
        let losses = events.max(lost.value) * (lost.value / down.value.max(f64::MIN_POSITIVE)).max(1.0);
        claims.extend(plant.has_capacities().then(|| {
            claim("Lost production", lost)
                .hinging_on(losses, lost.value * mission / losses.max(f64::MIN_POSITIVE))
        }));
        let verifier = Verifier::new(plant.clone());
        let work = verifier.work();
        let simulator = move |rng: &mut Generator, _: &dyn Monitor| {
            let Observed { outages, lost } = verifier.mission(rng);
            let downtime =
                outages.iter().map(|[from, to]| to.clamp(0.0, mission) - from.clamp(0.0, mission)).sum();
            let begun = outages.iter().filter(|[from, _]| *from > 0.0).count() as f64;
            [downtime, begun, lost].map(|total| Ratio::new(total, mission)).into()
        };
        let subject = format!("the plant, {}", wording::design(self));
        with_inner_studies(
            &self.plan,
            Simulation { subject, claims, simulator: Box::new(simulator), work, notes: Vec::new() },
        )
    }
}
