//! From a system study's inputs to the engine's problem.

use std::sync::Arc;

use super::components::{self, Parameters};
use super::fields::{RULES, name_of};
use super::idle;
use super::inner::{Inner, KindOf, Reference};
use crate::engine::system::structure::{Item, Names, Structure};
use crate::engine::system::{Block, Connective, Model, Rule, System};
use crate::error::{Error, Result};
use crate::search::Monitor;
use crate::study::common;
use crate::study::document::{Change, Entry, Inputs};
use crate::study::observer::Observer;
use crate::study::schema::value::Value;
use crate::text::quoted;

pub const YEAR: f64 = 8760.0;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Method {
    /// Exact, unless the designs are too many.
    BySize,
    Exact,
    Annealing,
    None,
}

#[derive(Clone)]
pub struct Plan {
    pub system: System,
    pub structure: Structure,
    references: Vec<Reference>,
    /// Kept until the studies that they name are solved.
    inputs: Option<Arc<Inputs>>,
    pub inner: Vec<Inner>,
    /// The keys that have no effect, as warnings.
    idle: Vec<String>,
    pub is_mission_stated: bool,
    pub kind_of: KindOf,
    /// The components that are down now.
    pub down: Vec<usize>,
    pub method: Method,
    pub cooling: f64,
    pub temperature: Option<f64>,
    pub seed: u64,
    pub most_nodes: usize,
    pub cut_sets: usize,
}

pub fn read_block(inputs: &Inputs, item: &str) -> Result<Block> {
    let key = |name: &str| format!("{item}.{name}");
    let names = |name: &str| inputs.given::<Vec<String>>(&key(name)).unwrap_or_default();
    let count = |name: &str| inputs.get::<usize>(&key(name));
    let given: Vec<&str> = RULES.into_iter().filter(|name| inputs.has(&key(name))).collect();
    if given != ["vote"] && inputs.has(&key("required")) {
        return Err(Error::at_key(key("required"), "this goes with vote"));
    }
    let (rule, members) = match given[..] {
        ["series"] => (Rule::Series, names("series")),
        ["parallel"] => (Rule::Parallel, names("parallel")),
        ["vote"] => (Rule::Vote(count("required")?), names("vote")),
        ["network"] => {
            let (ends, members) = inputs
                .get::<Vec<[String; 3]>>(&key("network"))?
                .into_iter()
                .map(|[from, to, member]| ([from, to], member))
                .unzip();
            (Rule::Network(ends), members)
        }
        ["gate"] => (
            Rule::Gate(match inputs.get(&key("gate"))? {
                "and" => Connective::And,
                "or" => Connective::Or,
                "atleast" => Connective::AtLeast(count("min")?),
                "cardinality" => Connective::Cardinality(count("min")?, count("max")?),
                "not" if names("inputs").len() > 1 => {
                    return Err(Error::at_key(key("inputs"), "not takes one input"));
                }
                "not" | "nand" => Connective::Nand,
                "nor" => Connective::Nor,
                "xor" => Connective::Xor,
                "iff" => Connective::Iff,
                "imply" => Connective::Imply,
                constant => Connective::Constant(constant == "true"),
            }),
            names("inputs"),
        ),
        _ => {
            return Err(Error::at_key(
                item,
                "a block has exactly one of series, parallel, vote, network and gate",
            ));
        }
    };
    Ok(Block { name: name_of(item).to_owned(), rule, members })
}

/// A year, or the longest test interval if that is longer.
fn usual_mission(inputs: &Inputs) -> f64 {
    let intervals = inputs.entries().iter().filter(|entry| entry.field.key.ends_with(".interval"));
    let longest = |entry: &Entry| match &entry.value {
        Value::Number(interval) => *interval,
        Value::Numbers(choices) => choices.iter().copied().fold(0.0, f64::max),
        _ => 0.0,
    };
    intervals.map(longest).fold(YEAR, f64::max)
}

/// A study that several components name is one study, unless each spells it out.
fn references(inputs: &Inputs, is_used: &[bool]) -> Vec<Reference> {
    let mut references: Vec<Reference> = Vec::new();
    for (place, item) in inputs.items("component").iter().enumerate().filter(|(place, _)| is_used[*place]) {
        let key = format!("{item}.study");
        let Some(text) = inputs.given::<String>(&key) else { continue };
        match references.iter_mut().find(|known| known.text == text && !text.starts_with('{')) {
            Some(known) => known.places.push(place),
            None => references.push(Reference { key, text, places: vec![place] }),
        }
    }
    references
}

pub fn read(inputs: &Inputs, kind_of: KindOf) -> Result<Plan> {
    let mission = inputs.given("mission_time").unwrap_or_else(|| usual_mission(inputs));
    let items = inputs.items("component");
    let mut parameters = Parameters::new(inputs);
    let system = System {
        mission_time: mission,
        components: items
            .iter()
            .map(|item| components::read(inputs, item, mission, &mut parameters))
            .collect::<Result<_>>()?,
        blocks: inputs.items("block").iter().map(|item| read_block(inputs, item)).collect::<Result<_>>()?,
        top: inputs.optional("top"),
        downtime_cost: inputs.get("cost.downtime")?,
        failure_cost: inputs.get("cost.failure")?,
        target: inputs.optional("target.mean_unavailability"),
    };
    system.validate()?;
    let structure = Structure::of(&system)?;
    let names = Names::of(&system)?;
    let down = |name: &String| match names.find(name, || "now.failed".to_owned())? {
        Item::Component(place) => Ok(place),
        Item::Block(_) => {
            Err(Error::at_key("now.failed", format!("{} is a block; mark its components", quoted(name))))
        }
    };
    let references = references(inputs, &structure.is_used);
    Ok(Plan {
        inputs: (!references.is_empty()).then(|| Arc::new(inputs.clone())),
        references,
        inner: Vec::new(),
        idle: items
            .iter()
            .zip(&system.components)
            .flat_map(|(item, one)| idle::of_component(inputs, item, one))
            .collect(),
        is_mission_stated: inputs.has("mission_time"),
        kind_of,
        down: inputs
            .given::<Vec<String>>("now.failed")
            .unwrap_or_default()
            .iter()
            .map(down)
            .collect::<Result<_>>()?,
        method: match inputs.given("search.method") {
            None => Method::BySize,
            Some("exact") => Method::Exact,
            Some("annealing") => Method::Annealing,
            Some(_) => Method::None,
        },
        cooling: inputs.get(common::COOLING.key)?,
        temperature: inputs.optional(common::TEMPERATURE.key),
        seed: common::read_seed(inputs),
        most_nodes: inputs.get("search.max_nodes")?,
        cut_sets: inputs.get("cut_sets.limit")?,
        system,
        structure,
    })
}

impl Plan {
    /// Solves the studies that are its components.
    pub fn with_studies(mut self, monitor: &dyn Monitor) -> Result<Self> {
        let Some(inputs) = self.inputs.take() else { return Ok(self) };
        for reference in &self.references {
            let inner = Inner::solve(reference, &inputs, self.kind_of, self.system.mission_time, monitor)
                .map_err(|error| {
                    if let Error::Input(cause) = &error {
                        Error::at_key(&reference.key, cause.to_string())
                    } else {
                        error
                    }
                })?;
            reference
                .places
                .iter()
                .for_each(|&place| self.system.components[place].model = Model::Curve(inner.curve.clone()));
            self.inner.push(inner);
        }
        let tests = self.inner.iter().filter_map(|inner| inner.curve.tests);
        let longest = tests.map(|tests| tests.longest_interval).fold(0.0, f64::max);
        if !self.is_mission_stated && longest > self.system.mission_time {
            let longer =
                inputs.with(&[Change { key: "mission_time".to_owned(), value: Value::Number(longest) }])?;
            return Ok(Self {
                is_mission_stated: false,
                ..read(&longer, self.kind_of)?.with_studies(monitor)?
            });
        }
        self.system.validate().map(|()| self)
    }

    /// What has no effect, and what the studies inside warn of.
    pub fn warnings(&self, observer: &dyn Observer) -> Result<Vec<String>> {
        const LISTED: usize = 6;
        let more = self.idle.len().checked_sub(LISTED).filter(|more| *more > 0);
        let mut warnings: Vec<String> =
            self.unused().into_iter().chain(self.idle.iter().take(LISTED).cloned()).collect();
        warnings.extend(more.map(|more| format!("{more} more keys have no effect.")));
        for inner in &self.inner {
            warnings.extend(inner.warnings(observer)?);
        }
        Ok(warnings)
    }

    /// The warning for the components that play no part.
    pub fn unused(&self) -> Option<String> {
        const NAMED: usize = 8;
        let names: Vec<String> = self
            .system
            .components
            .iter()
            .zip(&self.structure.is_used)
            .filter(|(_, is_used)| !**is_used)
            .map(|(one, _)| quoted(&one.name))
            .collect();
        let more =
            if names.len() > NAMED { format!(" and {} more", names.len() - NAMED) } else { String::new() };
        (!names.is_empty()).then(|| {
            format!(
                "Unused, and so no part of the answer: {}{more}.",
                names[..names.len().min(NAMED)].join(", ")
            )
        })
    }
}
