//! The system study, as every front end meets it.

use super::inner::{Inner, KindOf};
use super::plan::{self, Plan};
use super::solve::{self, Policy, Solved};
use super::{bounded, fields, open_psa, rearrange, report, tree, verification};
use crate::engine::system::problem::key_of;
use crate::engine::system::{Component, Curve, Model, System, compiled};
use crate::error::Result;
use crate::numeric::accuracy::Accuracy;
use crate::search::{Interval, Monitor};
use crate::study::audit::Evidence;
use crate::study::document::FILE_LIMIT;
use crate::study::document::{Change, Inputs};
use crate::study::example::{Example, example, starter};
use crate::study::items::{Fallback, ItemTable, PartsList};
use crate::study::kind::{Exchange, PartsTable, StudyKind, Written};
use crate::study::observer::Observer;
use crate::study::outline::Outliner;
use crate::study::report::{Figure, Report};
use crate::study::schema::value::Value;
use crate::study::simulation::{Claim, Simulation};
use crate::study::solution::{Decision, Nested, Solution, Solve};
use crate::text::decode::Dialect;

const EXAMPLES: &[Example] = &[
    example!("trip-function", "The cheapest sensors, logic, valves and proof tests for SIL 3"),
    example!("remote-site", "A site whose generators, pumps and cameras are other studies"),
    example!("ring-main", "A network that feeds a plant by several ways"),
];

static COMPONENTS: ItemTable = ItemTable {
    schema: &fields::SCHEMA,
    list: "component",
    names: "component,name,equipment,tag,asset,item",
    marks: &["repair_time", "test.interval", "unreliability", "units"],
    most: 20_000,
};

fn components_of(text: &str, dialect: &Dialect) -> Result<PartsList> {
    let list = COMPONENTS.parse(text, dialect)?;
    let names: toml_edit::Array = list.items.as_table().into_iter().flatten().map(|(name, _)| name).collect();
    let series = toml_edit::Table::from_iter([("series", toml_edit::value(names))]);
    let items = toml_edit::Table::from_iter([("all components", toml_edit::Item::Table(series))]);
    let note = "The study has no blocks, so the components are taken in series: each one is needed.";
    Ok(PartsList { fallback: Some(Fallback { list: "block", items, note }), ..list })
}

pub const fn kind(
    plan: fn(&Inputs) -> Result<Box<dyn Solve>>,
    write: fn(&Inputs, &dyn Observer) -> Result<Written>,
) -> StudyKind {
    StudyKind {
        schema: &fields::SCHEMA,
        title: "System",
        tab: "Trip function",
        source: "Rauzy (1993), New Algorithms for Fault Trees Analysis, and IEC 61508-6",
        examples: EXAMPLES,
        starters: &[starter!(
            "whole-system",
            "How available is my whole system, and what should be redundant?"
        )],
        is_idle: fields::is_idle,
        plan,
        apply_fit: fields::apply_fit,
        outline: Some(Outliner {
            list: "component",
            branches: tree::branches,
            rearrange: rearrange::rearrange,
        }),
        exchange: Some(Exchange {
            extension: "xml",
            signature: open_psa::SIGNATURE,
            read: open_psa::read,
            write,
        }),
        parts_table: Some(PartsTable {
            list: "component",
            limit: FILE_LIMIT,
            likeness: |text| COMPONENTS.likeness(text),
            parse: components_of,
        }),
    }
}

pub fn plan(inputs: &Inputs, kind_of: KindOf) -> Result<Box<dyn Solve>> {
    Ok(Box::new(plan::read(inputs, kind_of)?))
}

impl Solve for Plan {
    fn solve(self: Box<Self>, observer: &dyn Observer) -> Result<Box<dyn Solution>> {
        let plan = self.with_studies(observer)?;
        let formula = plan.structure.formula(&plan.system).0;
        Ok(match compiled::diagram(&formula, plan.most_nodes, observer)? {
            Some(diagram) => Box::new(solve::solve(plan, formula, diagram, observer)?),
            None => Box::new(bounded::solve(plan, &formula, observer)?),
        })
    }
}

impl Solved {
    fn score_of(&self, policy: &Policy) -> Figure {
        if self.optimum.is_some() { policy.total_cost() } else { policy.mean() }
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
        let diagram = compiled::diagram(&plan.structure.formula(&plan.system).0, plan.most_nodes, monitor)?
            .ok_or_else(|| compiled::too_large(plan.most_nodes))?;
        Ok(self.score_of(&Policy::of(&plan, components, &diagram, monitor)?))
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
        let Policy { components, figures } = self.answer();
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
        verification::simulation(
            &self.plan,
            components,
            claims,
            format!("the system, {}", self.answer().describe(self.notation)),
        )
    }
}
