//! Reading a component, from its own keys or from a formula.

use super::plant_fields::STANDBY;
use super::safety_fields::CERTIFIED;
use crate::engine::system::problem::PartialTest;
use crate::life::Life;
use crate::study::uncertainty::Deviate;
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

/// One failure in 1e9 hours.
const FIT: f64 = 1e-9;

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

    /// Leaves a parameter open, for a value that is drawn later.
    pub fn leave_open(&mut self, name: &str, place: usize) {
        self.known.insert(name.to_lowercase(), Expression::Drawn(place));
    }

    pub fn resolve(&mut self, formula: &str) -> std::result::Result<Expression, String> {
        Expression::parse(formula)?.resolved(&mut |name| {
            let key = key_of("parameter", name);
            let stated = || self.inputs.given(&format!("{key}.value")).map(Expression::Number);
            if let Some(known) = self.known.get(&name.to_lowercase()).cloned().or_else(stated) {
                return Ok(known);
            }
            if let Some(deviate) = self.inputs.given::<String>(&format!("{key}.deviate")) {
                return Ok(Expression::Number(Deviate::parse(&deviate)?.mean()));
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
            self.known.insert(name.to_lowercase(), value.clone());
            Ok(value)
        })
    }
}

/// One that is a study has a chance of 0 until that is solved.
pub fn read(inputs: &Inputs, item: &str, mission: f64, parameters: &mut Parameters) -> Result<Component> {
    let key = |name: &str| format!("{item}.{name}");
    let number = |name: &str| inputs.given::<f64>(&key(name));
    let unit = unit(inputs, item, mission, parameters)?;
    let interval_choices: Vec<f64> = inputs.given(&key("choose.interval")).unwrap_or_default();
    let test = test(inputs, item, interval_choices.first().copied())?;
    let unit_choices: Vec<usize> = inputs.given(&key("choose.units")).unwrap_or_default();
    let required: usize = inputs.given(&key("required")).unwrap_or(1);
    let fewest = inputs.given(&key(STANDBY[0])).unwrap_or(required);
    let certified = CERTIFIED.iter().any(|name| inputs.has(&key(name))).then_some(unit.diagnostics);
    let diagnostics = certified.or(number("diagnostics"));
    // The engine takes a repair without a test or diagnostics to mean that every failure shows.
    let is_never_found = diagnostics == Some(0.0) && test.is_none() && matches!(unit.model, Model::Life(_));
    let safe_rate = match (number("safe_rate"), number("certificate.safe_fit")) {
        (Some(_), Some(_)) => {
            return Err(Error::at_key(
                key("safe_rate"),
                "give either this or certificate.safe_fit, not both",
            ));
        }
        (rate, in_fit) => rate.or(in_fit.map(|fit| fit * FIT)).unwrap_or(0.0),
    };
    Ok(Component {
        name: name_of(item).to_owned(),
        units: inputs
            .given(&key("units"))
            .or(unit_choices.iter().copied().filter(|units| *units >= fewest).min())
            .unwrap_or(1),
        required,
        count: inputs.given(&key("count")).unwrap_or(1),
        common_cause: number("common_cause").unwrap_or(0.0),
        common_cause_revealed: number("common_cause_revealed"),
        diagnostics: diagnostics.unwrap_or(0.0),
        repair_time: number("repair_time").filter(|_| !is_never_found).or(unit.repair_time),
        test: test.or(unit.test),
        unit_cost: number("cost.unit").unwrap_or(0.0),
        test_cost: number("cost.test").unwrap_or(0.0),
        unit_choices,
        interval_choices,
        safe_rate,
        ..unit
    })
}

/// λ = λDU + λDD, and the diagnostic coverage is λDD/λ.
fn certified(inputs: &Inputs, item: &str) -> Result<Component> {
    let key = |name: &str| format!("{item}.{name}");
    let [undetected, detected] = CERTIFIED.map(|name| inputs.given::<f64>(&key(name)));
    let detected = detected.unwrap_or(0.0);
    let dangerous = undetected.map_or_else(|| inputs.get(&key(CERTIFIED[0])), Ok)? + detected;
    if dangerous == 0.0 {
        return Err(Error::at_key(key(CERTIFIED[0]), "λDU and λDD cannot both be 0"));
    }
    if inputs.has(&key("diagnostics")) {
        return Err(Error::at_key(
            key("diagnostics"),
            "the certificate's λDD and λDU give this already; remove it",
        ));
    }
    Ok(Component {
        diagnostics: detected / dangerous,
        ..Component::new("", Model::Life(Life::Exponential { rate: dangerous * FIT }))
    })
}

/// How one unit fails.
fn unit(inputs: &Inputs, item: &str, mission: f64, parameters: &mut Parameters) -> Result<Component> {
    let key = |name: &str| format!("{item}.{name}");
    let is_given = |name: &&str| inputs.has(&key(name));
    let life = LIFE.iter().map(|field| field.key).find(is_given);
    let given: Vec<&str> =
        MODELS.into_iter().filter(is_given).chain(CERTIFIED.into_iter().find(is_given)).chain(life).collect();
    match given[..] {
        [first, second, ..] => Err(Error::at_key(
            key(second),
            format!(
                "a component has one of unreliability, life, certificate and study, and this has {first} too"
            ),
        )),
        [] if inputs.given("cut_sets.only") == Some(true) => Ok(Component::new("", Model::Fixed(0.0))),
        ["unreliability" | "study"] => {
            Ok(Component::new("", Model::Fixed(inputs.given(&key("unreliability")).unwrap_or(0.0))))
        }
        ["formula"] => parameters
            .resolve(&inputs.get::<String>(&key("formula"))?)
            .map(|formula| if inputs.is_draw { formula.held_as_probability() } else { formula })
            .and_then(|formula| formula_unit::unit_of(formula, mission))
            .map_err(|cause| Error::at_key(key("formula"), cause)),
        [name] if CERTIFIED.contains(&name) => certified(inputs, item),
        _ => Ok(Component::new("", Model::Life(common::read_life_under(inputs, &key(""))?))),
    }
}

fn test(inputs: &Inputs, item: &str, first_choice: Option<f64>) -> Result<Option<Test>> {
    let key = |name: &str| format!("{item}.test.{name}");
    let has_any = |names: &[&str]| names.iter().any(|name| inputs.has(&key(name)));
    let has_partial = has_any(&["partial.interval", "partial.coverage"]);
    let interval = match inputs.given(&key("interval")).or(first_choice) {
        Some(interval) => interval,
        None if has_partial || has_any(&["first", "coverage", "stagger"]) => inputs.get(&key("interval"))?,
        None => return Ok(None),
    };
    let partial = || {
        Ok::<_, Error>(PartialTest {
            interval: inputs.get(&key("partial.interval"))?,
            coverage: inputs.get(&key("partial.coverage"))?,
        })
    };
    Ok(Some(Test {
        interval,
        first: inputs.given(&key("first")),
        coverage: inputs.given(&key("coverage")).unwrap_or(1.0),
        stagger: inputs.given(&key("stagger")).unwrap_or(false),
        partial: has_partial.then(partial).transpose()?,
    }))
}
