//! From a system study's inputs to the engine's problem.

use super::dependence::{self, Dependence};
use super::paths::{self, EventTrees};
use super::plant_fields;
use crate::engine::system::evaluate::{groups, last_moment};
use crate::engine::system::problem::DemandMode;
use crate::numeric::accuracy::Accuracy;
use std::sync::Arc;

use super::components::{self, Parameters};
use super::fields::{RULES, name_of};
use super::idle;
use super::inner::{Inner, KindOf, Reference};
use crate::engine::system::structure::{Item, Names, Structure};
use crate::engine::system::{Block, Connective, Model, Rule, System};
use crate::error::{Error, Result};
use crate::search::Monitor;
use crate::search::Settings;
use crate::study::common;
use crate::study::document::{Change, Entry, Inputs};
use crate::study::observer::Observer;
use crate::study::schema::value::Value;
use crate::study::tuning;
use crate::text::names::same_name;
use crate::text::quoted;

pub const YEAR: f64 = 8760.0;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Method {
    /// Exact, unless the designs are too many.
    BySize,
    Exact,
    /// Annealing, tempering or descent.
    Moves,
    None,
}

/// What is asked of the components and blocks.
#[derive(Clone)]
pub enum Analysis {
    /// The figures of independent components.
    System,
    Plant(Box<Dependence>),
    EventTrees(EventTrees),
    /// The cut sets, with no probabilities.
    Qualitative,
}

#[derive(Clone)]
pub struct Plan {
    pub analysis: Analysis,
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
    pub tuning: Settings,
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

/// Open-PSA's private names lose their fault tree's where they are unique without it.
fn top(inputs: &Inputs) -> Option<String> {
    let top: String = inputs.given("top")?;
    let is_item = ["block", "component"]
        .iter()
        .any(|list| inputs.items(list).iter().any(|item| same_name(name_of(item), &top)));
    let trees = inputs.given::<Vec<String>>("fault_trees").into_iter().flatten().chain(inputs.given("name"));
    let within = trees.filter_map(|tree| top.split_once('.').filter(|(own, _)| same_name(own, &tree))).next();
    Some(within.filter(|_| !is_item).map_or(top.clone(), |(_, inner)| inner.to_owned()))
}

fn demand_mode(inputs: &Inputs) -> Result<DemandMode> {
    match (inputs.get("demand_mode")?, inputs.given("target.pfh")) {
        ("high", target) => Ok(DemandMode::High { target }),
        (_, None) => Ok(DemandMode::Low),
        (_, Some(_)) => Err(Error::at_key("target.pfh", "this goes with demand_mode = \"high\"")),
    }
}

pub fn read(inputs: &Inputs, kind_of: KindOf) -> Result<Plan> {
    let mission = inputs.given("mission_time").unwrap_or_else(|| usual_mission(inputs));
    let items = inputs.items("component");
    let mut parameters = Parameters::new(inputs);
    let mut system = System {
        demand_mode: demand_mode(inputs)?,
        mission_time: mission,
        components: items
            .iter()
            .map(|item| components::read(inputs, item, mission, &mut parameters))
            .collect::<Result<_>>()?,
        blocks: inputs.items("block").iter().map(|item| read_block(inputs, item)).collect::<Result<_>>()?,
        top: top(inputs),
        downtime_cost: inputs.get("cost.downtime")?,
        failure_cost: inputs.get("cost.failure")?,
        target: inputs.optional("target.mean_unavailability"),
    };
    system.validate()?;
    let is_qualitative: bool = inputs.get("cut_sets.only")?;
    let has_paths = !inputs.items("path").is_empty();
    let is_plant = plant_fields::is_plant(inputs);
    if is_plant {
        dependence::count_as_units(inputs, &mut system)?;
    }
    let trees = (has_paths && system.top.is_none() && !is_qualitative)
        .then(|| paths::read(inputs, &mut system, &mut parameters))
        .transpose()?;
    let structure = Structure::of(&system)?;
    if let (Some(top), Item::Block(place)) = (&mut system.top, structure.top) {
        top.clone_from(&system.blocks[place].name);
    }
    let mut idle: Vec<String> = items
        .iter()
        .zip(&system.components)
        .flat_map(|(item, one)| idle::of_component(inputs, item, one))
        .collect();
    idle.extend(
        (has_paths && trees.is_none())
            .then(|| "The event trees are left out, because top or cut_sets.only is set.".to_owned()),
    );
    idle.extend(
        (!has_paths && inputs.has("sequence"))
            .then(|| "sequence has no effect: there is no event tree.".to_owned()),
    );
    idle.extend(
        (!is_plant && dependence::sets_simulation(inputs)).then(|| dependence::NOT_SIMULATED.to_owned()),
    );
    let analysis = match trees {
        Some(_) if is_plant => {
            return Err(Error::at_key(
                "path",
                "event trees cannot be combined with standby, crews, spares, capacities or simulation; put that part in a study of its own, and name it in a component",
            ));
        }
        Some(trees) => Analysis::EventTrees(trees),
        None if is_qualitative => Analysis::Qualitative,
        None if is_plant => Analysis::Plant(Box::new(dependence::read(inputs, &system, &structure)?)),
        None => Analysis::System,
    };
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
        idle,
        analysis,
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
            Some(_) if tuning::is_asked_for(inputs) => Method::Moves,
            Some(_) => Method::None,
        },
        tuning: tuning::read(inputs)?,
        seed: common::read_seed(inputs),
        most_nodes: inputs.get("search.max_nodes")?,
        cut_sets: inputs.get("cut_sets.limit")?,
        system,
        structure,
    })
}

impl Plan {
    /// What a report says of a mission that the study does not state.
    pub fn mission_assumption(&self) -> Option<String> {
        let why = if self.system.mission_time > YEAR { "the longest test interval" } else { "a year" };
        (!self.is_mission_stated)
            .then(|| format!("No mission_time is given, so the figures are means over {why}."))
    }

    pub fn accuracy_of_components(&self) -> Accuracy {
        groups(&self.system.components, &self.structure.is_used, self.system.mission_time)
            .iter()
            .map(|group| group.accuracy())
            .fold(Accuracy::Exact, Accuracy::and)
    }

    /// Each component's chance of being failed at the mission's end.
    pub fn chances_at_end(&self) -> Vec<f64> {
        let groups = groups(&self.system.components, &self.structure.is_used, self.system.mission_time);
        let end = last_moment(&groups, self.system.mission_time);
        groups.iter().map(|group| group.at(end).down).collect()
    }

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
        self.system.validate()?;
        if let Analysis::Plant(dependence) = &mut self.analysis {
            dependence.plant.system = self.system.clone();
            dependence.plant.validate()?;
        }
        Ok(self)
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
