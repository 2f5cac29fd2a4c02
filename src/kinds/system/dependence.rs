//! Standby, crews, spares and capacities, read into a plant.

use super::plant_fields::STANDBY;
use crate::engine::plant::design::{Subject, designed, variables};
use crate::engine::plant::estimate::{Goal, Settings};
use crate::engine::plant::evaluate::{Effort, short_output};
use crate::engine::plant::exact::MOST_STATES;
use crate::engine::plant::problem::{Crew, Distribution, Plant, Service, Shelf, Standby};
use crate::engine::system::System;
use crate::engine::system::problem::{DemandMode, UNITS, key_of};
use crate::engine::system::structure::Structure;
use crate::error::{Error, Result};
use crate::numeric::random::Purpose;
use crate::study::common::{self, Places, name_of};
use crate::study::document::Inputs;
use crate::text::figures::figure;

/// The events that reaching a precision may take: some ten seconds on two cores.
const MOST_EVENTS: usize = 150_000_000;

#[derive(Clone)]
pub struct Dependence {
    pub plant: Plant,
    pub effort: Effort,
    /// Warnings of keys that have no effect.
    pub idle: Vec<String>,
    /// Whether the study says how to simulate.
    pub sets_simulation: bool,
}

fn service(inputs: &Inputs, item: &str, required: usize, crews: &Places, spares: &Places) -> Result<Service> {
    let key = |name: &str| format!("{item}.{name}");
    let [running, dormancy, start_failure] = STANDBY.map(key);
    let standby = Standby {
        running: inputs.given(&running).unwrap_or(required),
        dormancy: inputs.given(&dormancy).unwrap_or(0.0),
        start_failure: inputs.given(&start_failure).unwrap_or(0.0),
    };
    Ok(Service {
        standby: STANDBY.iter().any(|name| inputs.has(&key(name))).then_some(standby),
        crew: crews.named_by(&key("crew"))?,
        priority: inputs.given(&key("priority")).unwrap_or(0.0),
        spare: spares.named_by(&key("spare"))?,
        capacity: inputs.given(&key("capacity")),
        repair: match inputs.given(&key("repair.distribution")) {
            Some("fixed") => Distribution::Fixed,
            Some("lognormal") => Distribution::Lognormal { sigma: inputs.get(&key("repair.sigma"))? },
            _ => Distribution::Exponential,
        },
    })
}

/// Today's number, or else the least of its choices.
fn today(inputs: &Inputs, key: &str, choices: &[usize]) -> Result<usize> {
    inputs.get(key).or_else(|missing| choices.iter().copied().min().ok_or(missing))
}

fn crew(inputs: &Inputs, item: &str) -> Result<Crew> {
    let choices: Vec<usize> = inputs.given(&format!("{item}.choose.size")).unwrap_or_default();
    Ok(Crew {
        name: name_of(item).to_owned(),
        size: today(inputs, &format!("{item}.size"), &choices)?,
        cost: inputs.get(&format!("{item}.cost"))?,
        choices,
    })
}

fn shelf(inputs: &Inputs, item: &str) -> Result<Shelf> {
    let key = |name: &str| format!("{item}.{name}");
    let choices: Vec<usize> = inputs.given(&key("choose.stock")).unwrap_or_default();
    let is_fixed = inputs.get::<&str>(&key("delivery.distribution"))? == "fixed";
    Ok(Shelf {
        name: name_of(item).to_owned(),
        stock: today(inputs, &key("stock"), &choices)?,
        lead_time: inputs.get(&key("lead_time"))?,
        delivery: if is_fixed { Distribution::Fixed } else { Distribution::Exponential },
        cost: inputs.get(&key("cost"))?,
        choices,
    })
}

/// A plant follows each unit, so a count of single units becomes so many units that are all required.
pub fn count_as_units(inputs: &Inputs, system: &mut System) -> Result<()> {
    for (item, one) in
        inputs.items("component").iter().zip(&mut system.components).filter(|(_, one)| one.count > 1)
    {
        let others = ["capacity", "choose.units", "common_cause", "common_cause_revealed", "test.stagger"];
        let is_single = one.units == 1
            && !others.iter().chain(&STANDBY).any(|name| inputs.has(&format!("{item}.{name}")));
        if !is_single || !UNITS.contains(one.count) {
            let cause = "with standby, crews, spares or capacities, a count is of single units and at most 100; put this component in a study of its own";
            return Err(Error::at_key(format!("{item}.count"), cause));
        }
        one.units = std::mem::replace(&mut one.count, 1);
        one.required = one.units;
    }
    Ok(())
}

fn check_safety(plant: &Plant) -> Result<()> {
    let with = "cannot be combined with standby, crews, spares, capacities or simulation";
    if plant.system.demand_mode != DemandMode::Low {
        return Err(Error::at_key("demand_mode", format!("the PFH {with}")));
    }
    let tripping = plant.used().map(|place| &plant.system.components[place]).find(|one| one.safe_rate > 0.0);
    tripping.map_or(Ok(()), |one| {
        Err(Error::at_key(key_of("component", &one.name), format!("safe failures (safe_rate, λS) {with}")))
    })
}

fn check_demand(plant: &Plant, is_searched: bool) -> Result<()> {
    let mut open = variables(plant);
    open.retain(|variable| is_searched && matches!(variable.subject, Subject::Units(_)));
    let most: Vec<usize> = open.iter().map(|variable| variable.values.len() - 1).collect();
    short_output(&designed(plant, &open, &most)).map_or(Ok(()), |output| {
        Err(Error::at_key("demand", format!("the plant can never meet a demand of {}: with nothing failed it passes {}; check the capacities and how many units run", figure(plant.demand), figure(output))))
    })
}

fn idle(inputs: &Inputs, plant: &Plant) -> Vec<String> {
    let services = || plant.used().map(|place| &plant.services[place]);
    let crews =
        plant.crews.iter().enumerate().filter(|(place, _)| services().all(|own| own.crew != Some(*place)));
    let shelves =
        plant.shelves.iter().enumerate().filter(|(place, _)| services().all(|own| own.spare != Some(*place)));
    let unused = crews
        .map(|(_, crew)| key_of("crew", &crew.name))
        .chain(shelves.map(|(_, shelf)| key_of("spare", &shelf.name)));
    let mut warnings: Vec<String> =
        unused.map(|key| format!("No component names {key}, so only its cost counts.")).collect();
    warnings.extend(
        (inputs.has("demand") && !plant.has_capacities())
            .then(|| "demand has no effect: no component has a capacity.".to_owned()),
    );
    let of_trees = inputs.given::<usize>("cut_sets.limit").is_some_and(|limit| limit > 0);
    warnings.extend(of_trees.then(|| {
        "cut_sets.limit has no effect: this plant's losses are split by component and cause instead."
            .to_owned()
    }));
    warnings
}

pub fn read(inputs: &Inputs, system: &System, structure: &Structure) -> Result<Dependence> {
    let crews = Places::of(inputs, "crew");
    let spares = Places::of(inputs, "spare");
    let components = inputs.items("component").iter().zip(&system.components);
    let plant = Plant {
        services: components
            .map(|(item, one)| service(inputs, item, one.required, &crews, &spares))
            .collect::<Result<_>>()?,
        crews: inputs.items("crew").iter().map(|item| crew(inputs, item)).collect::<Result<_>>()?,
        shelves: inputs.items("spare").iter().map(|item| shelf(inputs, item)).collect::<Result<_>>()?,
        demand: inputs.get("demand")?,
        target: inputs.optional("target.production_availability"),
        system: system.clone(),
        structure: structure.clone(),
    };
    plant.validate()?;
    check_safety(&plant)?;
    check_demand(&plant, !common::only_evaluates(inputs))?;
    let goal = inputs
        .given("simulation.runs")
        .map_or(Goal::Precision(inputs.get("simulation.precision")?), Goal::Runs);
    let simulation = Settings {
        goal,
        most_events: MOST_EVENTS,
        seed: common::read_seed(inputs),
        purpose: Purpose::Evaluation,
    };
    Ok(Dependence {
        idle: idle(inputs, &plant),
        plant,
        effort: Effort { evaluator: inputs.choice("evaluator")?, most_states: MOST_STATES, simulation },
        sets_simulation: sets_simulation(inputs),
    })
}

pub fn sets_simulation(inputs: &Inputs) -> bool {
    inputs.has("simulation.runs") || inputs.has("simulation.precision")
}

pub const NOT_SIMULATED: &str = "The keys under simulation have no effect: the figures are exact. Set evaluator = \"simulation\" to simulate.";
