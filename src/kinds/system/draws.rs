//! The mean unavailability under drawn values, on the one diagram, without reading the study again.

use super::components::Parameters;
use super::expression::Expression;
use super::formula_unit;
use super::plan::Plan;
use crate::engine::system::logic::{Chance, Diagram, Pass};
use crate::engine::system::{Component, Model};
use crate::search::NoMonitor;
use crate::study::common::name_of;
use crate::study::document::Inputs;
use crate::study::schema::keys;

pub struct Draws<'a> {
    plan: &'a Plan,
    diagram: &'a Diagram,
    /// Each component's chance of being failed, where it is a formula or is drawn itself.
    formulas: Vec<Option<Expression>>,
    /// Whether every component is one unit with a fixed chance.
    is_constant: bool,
}

impl<'a> Draws<'a> {
    /// None unless each of the drawn keys is a parameter's value or a component's unreliability.
    pub fn new(plan: &'a Plan, diagram: &'a Diagram, inputs: &Inputs, drawn: &[&str]) -> Option<Self> {
        let mut parameters = Parameters::new(inputs);
        let items = inputs.items("component");
        let mut formulas = vec![None; items.len()];
        for (slot, key) in drawn.iter().enumerate() {
            let item = keys::split_last(key).0?;
            match inputs.schema.field(key)?.key {
                "parameter.*.value" => parameters.leave_open(name_of(item), slot),
                "component.*.unreliability" => {
                    formulas[items.iter().position(|own| own.eq_ignore_ascii_case(item))?] =
                        Some(Expression::Drawn(slot))
                }
                _ => return None,
            }
        }
        for (item, own) in items.iter().zip(&mut formulas) {
            let Some(formula) = inputs.given::<String>(&format!("{item}.formula")) else { continue };
            if ["test.interval", "choose.interval", "repair_time", "diagnostics"]
                .iter()
                .any(|name| inputs.has(&format!("{item}.{name}")))
            {
                return None;
            }
            *own = Some(parameters.resolve(&formula).ok()?);
        }
        let is_constant = plan
            .system
            .components
            .iter()
            .all(|one| one.units * one.count == 1 && matches!(one.model, Model::Fixed(_)));
        Some(Self { plan, diagram, formulas, is_constant })
    }

    fn of_chances(&self, values: &[f64]) -> Option<f64> {
        let mut pass = Pass::<1>::new(self.diagram);
        for ((event, formula), one) in
            pass.events().iter_mut().zip(&self.formulas).zip(&self.plan.system.components)
        {
            let chance = match (formula, &one.model) {
                (Some(formula), _) => formula.with_drawn(values).ok()?.held_as_probability().number()?,
                (None, Model::Fixed(chance)) => *chance,
                _ => return None,
            };
            *event = Chance { down: [chance], up: [1.0 - chance] };
        }
        Some(pass.forward().down[0])
    }

    fn over_time(&self, values: &[f64]) -> Option<f64> {
        let system = &self.plan.system;
        let drawn = |(one, formula): (&Component, &Option<Expression>)| {
            let Some(formula) = formula else { return Some(one.clone()) };
            let unit = formula_unit::unit_of(
                formula.with_drawn(values).ok()?.held_as_probability(),
                system.mission_time,
            )
            .ok()?;
            Some(Component {
                model: unit.model,
                test: unit.test,
                repair_time: unit.repair_time,
                failed_at_start: unit.failed_at_start,
                ..one.clone()
            })
        };
        let components =
            system.components.iter().zip(&self.formulas).map(drawn).collect::<Option<Vec<_>>>()?;
        system.mean_unavailability(&components, &self.plan.structure.is_used, self.diagram, &NoMonitor).ok()
    }

    /// None where a value is out of range.
    pub fn mean_unavailability(&self, values: &[f64]) -> Option<f64> {
        if self.is_constant { self.of_chances(values) } else { self.over_time(values) }
    }
}
