//! The paths of event trees, as a study states them.

use super::components::Parameters;
use crate::engine::system::sequences::Conditions;
use crate::engine::system::structure::{Item, Names};
use crate::engine::system::{Block, Connective, Rule, System};
use crate::error::{Error, Result};
use crate::numeric::range::Counts;
use crate::study::common::check_items;
use crate::study::document::Inputs;
use crate::text::names::same_name;
use crate::text::{nearest, quoted};

pub const PATHS: Counts = Counts(1, 2000);

#[derive(Debug, Clone)]
pub struct Path {
    pub initiator: String,
    pub sequence: String,
    pub conditions: Conditions,
    pub factor: f64,
    /// The words on its branches.
    pub steps: Vec<String>,
}

#[derive(Debug, Clone)]
pub struct EventTrees {
    pub paths: Vec<Path>,
    /// The sequence that the user follows.
    pub main: Option<String>,
}

fn name(system: &System, item: Item) -> &str {
    match item {
        Item::Component(place) => &system.components[place].name,
        Item::Block(place) => &system.blocks[place].name,
    }
}

fn path(
    inputs: &Inputs,
    item: &str,
    system: &System,
    names: &Names,
    parameters: &mut Parameters,
) -> Result<Path> {
    let key = |name: &str| format!("{item}.{name}");
    let items = |list: &str| {
        inputs
            .given::<Vec<String>>(&key(list))
            .unwrap_or_default()
            .iter()
            .map(|name| names.find(name, || key(list)))
            .collect::<Result<Vec<Item>>>()
    };
    let conditions = Conditions { failed: items("failed")?, working: items("working")? };
    let factor = match inputs.given::<String>(&key("formula")) {
        None => inputs.given(&key("factor")).unwrap_or(1.0),
        Some(formula) => {
            let value = parameters
                .resolve(&formula)
                .map_err(|cause| Error::at_key(key("formula"), cause))?
                .at(system.mission_time);
            value
                .filter(|factor| *factor >= 0.0 && factor.is_finite())
                .ok_or_else(|| Error::at_key(key("formula"), "a factor must be a number of 0 or more"))?
        }
    };
    let own_steps = || {
        let mut steps: Vec<(Item, &str)> = conditions
            .working
            .iter()
            .map(|item| (*item, "works"))
            .chain(conditions.failed.iter().map(|item| (*item, "fails")))
            .collect();
        steps.sort();
        steps.into_iter().map(|(item, state)| format!("{} {state}", name(system, item))).collect()
    };
    let steps = inputs.given(&key("steps")).unwrap_or_else(own_steps);
    Ok(Path {
        initiator: inputs.get(&key("initiator"))?,
        sequence: inputs.get(&key("sequence"))?,
        conditions,
        factor,
        steps,
    })
}

/// Also gives the system a top that holds all that the paths ask about.
pub fn read(inputs: &Inputs, system: &mut System, parameters: &mut Parameters) -> Result<EventTrees> {
    check_items(inputs, "path", PATHS)?;
    let is_foreign = |key: &str| {
        ["choose.", "cost.", "target.", "now.", "demand_mode", ".safe_"].iter().any(|part| key.contains(part))
    };
    if let Some(entry) = inputs.entries().iter().find(|entry| is_foreign(entry.field.key)) {
        return Err(Error::at_key(
            &entry.key,
            "this goes with one system, not with event trees; remove it, or name the system with top",
        ));
    }
    let names = Names::of(system)?;
    let paths = inputs
        .items("path")
        .iter()
        .map(|item| path(inputs, item, system, &names, parameters))
        .collect::<Result<Vec<_>>>()?;
    let main = inputs.given::<String>("sequence");
    if let Some(main) = main.as_ref().filter(|main| !paths.iter().any(|path| same_name(&path.sequence, main)))
    {
        let hint = nearest(main, paths.iter().map(|path| path.sequence.as_str()))
            .map_or(String::new(), |near| format!("; did you mean {}?", quoted(near)));
        return Err(Error::at_key("sequence", format!("no path ends in {}{hint}", quoted(main))));
    }
    let mut held: Vec<Item> = paths
        .iter()
        .flat_map(|path| path.conditions.failed.iter().chain(&path.conditions.working))
        .copied()
        .collect();
    held.sort_unstable();
    held.dedup();
    let gate = if held.is_empty() { Connective::Constant(false) } else { Connective::Or };
    // No name in a study holds a quotation mark.
    let top =
        Block::new("\"event trees\"", Rule::Gate(gate), held.into_iter().map(|item| name(system, item)));
    system.top = Some(top.name.clone());
    system.blocks.push(top);
    Ok(EventTrees { paths, main })
}
