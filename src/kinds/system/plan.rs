//! From a system study's inputs to the engine's problem.

use super::components::{self, KindOf, Parameters};
use super::fields::{RULES, name_of};
use crate::engine::system::structure::{Item, Names, Structure};
use crate::engine::system::{Block, Connective, Model, Rule, System};
use crate::error::{Error, Result};
use crate::search::Monitor;
use crate::study::common;
use crate::study::document::{Inputs, Library};
use crate::text::quoted;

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
    /// The place of each component that is a study, with that key and its value.
    studies: Vec<(usize, String, String)>,
    library: Library,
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
    let (names, count) = (
        |name: &str| inputs.given::<Vec<String>>(&key(name)).unwrap_or_default(),
        |name: &str| inputs.get::<usize>(&key(name)),
    );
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

pub fn read(inputs: &Inputs, kind_of: KindOf) -> Result<Plan> {
    let (mission, items, mut parameters) =
        (inputs.get("mission_time")?, inputs.items("component"), Parameters::new(inputs));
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
    let (structure, names) = (Structure::of(&system)?, Names::of(&system)?);
    let down = |name: &String| match names.find(name, || "now.failed".to_owned())? {
        Item::Component(place) => Ok(place),
        Item::Block(_) => {
            Err(Error::at_key("now.failed", format!("{} is a block; mark its components", quoted(name))))
        }
    };
    let study = |(place, item): (usize, &String)| {
        let key = format!("{item}.study");
        inputs.given(&key).map(|reference| (place, key, reference))
    };
    Ok(Plan {
        studies: items
            .iter()
            .enumerate()
            .filter(|(place, _)| structure.is_used[*place])
            .filter_map(study)
            .collect(),
        library: inputs.library.clone(),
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
        for (place, key, reference) in std::mem::take(&mut self.studies) {
            let curve = components::curve_of(
                &reference,
                &self.library,
                self.kind_of,
                self.system.mission_time,
                monitor,
            );
            self.system.components[place].model = Model::Curve(curve.map_err(|error| {
                if let Error::Input(cause) = &error { Error::at_key(key, cause.to_string()) } else { error }
            })?);
        }
        self.system.validate().map(|()| self)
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
