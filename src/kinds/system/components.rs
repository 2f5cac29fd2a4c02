//! Reading a component, from its own keys or from a formula.

use std::collections::HashMap;

use super::expression::{DEEPEST, Expression};
use super::fields::{MODELS, name_of};
use super::formula_unit;
use crate::engine::system::problem::key_of;
use crate::engine::system::{Component, Model, Test};
use crate::error::{Error, Result};
use crate::study::common::{self, LIFE};
use crate::study::document::Inputs;
use crate::text::quoted;

/// The study's parameters, each worked out once.
pub struct Parameters<'a> {
    inputs: &'a Inputs,
    known: HashMap<String, Expression>,
    /// Those that are being worked out.
    open: Vec<String>,
}

impl<'a> Parameters<'a> {
    pub fn new(inputs: &'a Inputs) -> Self {
        Self { inputs, known: HashMap::new(), open: Vec::new() }
    }

    fn resolve(&mut self, formula: &str) -> std::result::Result<Expression, String> {
        Expression::parse(formula)?.resolved(&mut |name| {
            let key = key_of("parameter", name);
            if let Some(known) = self
                .inputs
                .given(&format!("{key}.value"))
                .map(Expression::Number)
                .or(self.known.get(name).cloned())
            {
                return Ok(known);
            }
            if self.open.iter().any(|open| open == name) || self.open.len() > DEEPEST / 4 {
                return Err(format!("the parameter {} needs itself, or nests too deeply", quoted(name)));
            }
            let formula: String = self
                .inputs
                .given(&format!("{key}.formula"))
                .ok_or_else(|| format!("{} is no parameter", quoted(name)))?;
            self.open.push(name.to_owned());
            let value = self.resolve(&formula)?;
            self.open.pop();
            self.known.insert(name.to_owned(), value.clone());
            Ok(value)
        })
    }
}

/// One that is a study has a chance of 0 until that is solved.
pub fn read(inputs: &Inputs, item: &str, mission: f64, parameters: &mut Parameters) -> Result<Component> {
    let key = |name: &str| format!("{item}.{name}");
    let number = |name: &str| inputs.given::<f64>(&key(name));
    let given: Vec<&str> = MODELS
        .into_iter()
        .chain(LIFE.iter().map(|field| field.key).find(|name| inputs.has(&key(name))))
        .filter(|name| inputs.has(&key(name)))
        .collect();
    let unit = match given[..] {
        [first, second, ..] => {
            return Err(Error::at_key(
                key(second),
                format!("a component has one of unreliability, life and study, and this has {first} too"),
            ));
        }
        ["unreliability" | "study"] => {
            Component::new("", Model::Fixed(number("unreliability").unwrap_or(0.0)))
        }
        ["formula"] => parameters
            .resolve(&inputs.get::<String>(&key("formula"))?)
            .and_then(|formula| formula_unit::unit_of(formula, mission))
            .map_err(|cause| Error::at_key(key("formula"), cause))?,
        _ => Component::new("", Model::Life(common::read_life_under(inputs, &key(""))?)),
    };
    let interval_choices: Vec<f64> = inputs.given(&key("choose.interval")).unwrap_or_default();
    let test = number("test.interval").or(interval_choices.first().copied()).map(|interval| Test {
        interval,
        first: number("test.first"),
        coverage: number("test.coverage").unwrap_or(1.0),
        stagger: inputs.given(&key("test.stagger")).unwrap_or(false),
    });
    if test.is_none()
        && ["test.first", "test.coverage", "test.stagger"].iter().any(|name| inputs.has(&key(name)))
    {
        inputs.get::<f64>(&key("test.interval"))?;
    }
    let unit_choices: Vec<usize> = inputs.given(&key("choose.units")).unwrap_or_default();
    let required: usize = inputs.given(&key("required")).unwrap_or(1);
    // The engine takes a repair without a test or diagnostics to mean that every failure shows.
    let is_never_found =
        number("diagnostics") == Some(0.0) && test.is_none() && matches!(unit.model, Model::Life(_));
    Ok(Component {
        name: name_of(item).to_owned(),
        units: inputs
            .given(&key("units"))
            .or(unit_choices.iter().copied().filter(|units| *units >= required).min())
            .unwrap_or(1),
        required,
        common_cause: number("common_cause").unwrap_or(0.0),
        common_cause_revealed: number("common_cause_revealed"),
        diagnostics: number("diagnostics").unwrap_or(0.0),
        repair_time: number("repair_time").filter(|_| !is_never_found).or(unit.repair_time),
        test: test.or(unit.test),
        unit_cost: number("cost.unit").unwrap_or(0.0),
        test_cost: number("cost.test").unwrap_or(0.0),
        unit_choices,
        interval_choices,
        ..unit
    })
}
