//! Reading a component: from its own keys, from a formula, or from another study.

use std::collections::HashMap;

use super::expression::{DEEPEST, Expression};
use super::fields::{MODELS, name_of};
use crate::engine::system::problem::key_of;
use crate::engine::system::{Component, Curve, Model, Test};
use crate::error::{Error, Result};
use crate::search::{Monitor, Subtask};
use crate::study::common::{self, LIFE};
use crate::study::document::{Change, Document, Inputs, Library};
use crate::study::kind::StudyKind;
use crate::study::schema::value::Value;
use crate::text::quoted;

pub type KindOf = fn(&Document) -> Result<&'static StudyKind>;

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

/// One that is a study has a chance of 0 until [`curve_of`] has solved that.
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
            .and_then(|formula| formula.into_unit(mission))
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
    let (unit_choices, required): (Vec<usize>, usize) =
        (inputs.given(&key("choose.units")).unwrap_or_default(), inputs.given(&key("required")).unwrap_or(1));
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
        repair_time: number("repair_time").or(unit.repair_time),
        test: test.or(unit.test),
        unit_cost: number("cost.unit").unwrap_or(0.0),
        test_cost: number("cost.test").unwrap_or(0.0),
        unit_choices,
        interval_choices,
        ..unit
    })
}

/// R(t) of a study under the user's own policy, or else under its best.
pub fn curve_of(
    reference: &str,
    library: &Library,
    kind_of: KindOf,
    mission: f64,
    monitor: &dyn Monitor,
) -> Result<Curve> {
    let (mut document, library) = match reference.starts_with('{') {
        true => (Document::of_inline(reference, "the study")?, library.clone()),
        false => library
            .open(reference)
            .and_then(|found| Ok((Document::parse(&found.text, &found.source)?, found.library)))?,
    };
    document.library = library;
    let kind = kind_of(&document)?;
    let solve = || {
        let inputs = Inputs::read(kind.schema, &document)?;
        let has_own = inputs.has("at.interval")
            || (inputs.has("at.units") && kind.schema.field("at.interval").is_none());
        let method = kind.schema.known_field("search.method")?;
        let change = Change {
            key: method.key.to_owned(),
            value: Value::Word(if has_own { "none" } else { method.starter() }),
        };
        let inputs = if has_own || inputs.typed(method.key).is_some_and(|word| word != "none") {
            inputs.with(&[change])?
        } else {
            inputs
        };
        kind.solve(&inputs, &Subtask::new(monitor, 0.0, 1.0))?.survival(monitor)
    };
    let curve = solve().map_err(|error| document.locate(error))?;
    if curve.end < mission * (1.0 - 1e-12) {
        return Err(Error::input(format!(
            "that study ends at {}, before this mission does",
            monitor.notation().time(curve.end)
        )));
    }
    Ok(curve)
}
