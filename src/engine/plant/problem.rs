//! A plant as its engineer states it.

use crate::engine::system::problem::key_of;
use crate::engine::system::structure::Structure;
use crate::engine::system::{Component, Connective, Model, Rule, System};
use crate::error::{Error, Result};
use crate::text::figures::counted;

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Standby {
    pub running: usize,
    /// The pace at which a waiting unit ages, from 0 (cold) to 1 (hot).
    pub dormancy: f64,
    pub start_failure: f64,
}

/// How a repair or a delivery varies around its mean.
#[derive(Debug, Clone, Copy, PartialEq, Default)]
pub enum Distribution {
    #[default]
    Exponential,
    Fixed,
    Lognormal {
        sigma: f64,
    },
}

/// How a component is run and repaired.
#[derive(Debug, Clone, Copy, PartialEq, Default)]
pub struct Service {
    pub standby: Option<Standby>,
    pub crew: Option<usize>,
    pub priority: f64,
    pub spare: Option<usize>,
    /// Of each running unit.
    pub capacity: Option<f64>,
    pub repair: Distribution,
}

#[derive(Debug, Clone)]
pub struct Crew {
    pub name: String,
    pub size: usize,
    /// Of one member, per hour.
    pub cost: f64,
    pub choices: Vec<usize>,
}

#[derive(Debug, Clone)]
pub struct Shelf {
    pub name: String,
    pub stock: usize,
    pub lead_time: f64,
    pub delivery: Distribution,
    /// Of one spare.
    pub cost: f64,
    pub choices: Vec<usize>,
}

#[derive(Debug, Clone)]
pub struct Plant {
    pub system: System,
    pub structure: Structure,
    /// For each component.
    pub services: Vec<Service>,
    pub crews: Vec<Crew>,
    pub shelves: Vec<Shelf>,
    pub demand: f64,
    /// The least production availability that a design may have.
    pub target: Option<f64>,
}

impl Service {
    /// Whether one unit's fate can depend on another's.
    pub fn is_dependent(&self) -> bool {
        self.standby.is_some() || self.crew.is_some() || self.spare.is_some()
    }

    /// Whether the formulas of an independent component hold for it.
    pub fn is_plain(&self) -> bool {
        !self.is_dependent() && self.repair == Distribution::Exponential
    }

    /// How many units run while none has failed.
    pub fn running(&self, component: &Component) -> usize {
        self.standby.map_or(component.units, |standby| standby.running)
    }

    fn validate(&self, component: &Component) -> Result<()> {
        let given = [
            ("standby", self.standby.is_some()),
            ("crew", self.crew.is_some()),
            ("spare", self.spare.is_some()),
            ("repair.distribution", self.repair != Distribution::Exponential),
        ];
        let mut keys = given.into_iter().filter(|(_, is_given)| *is_given).map(|(key, _)| key);
        let has_life = matches!(component.model, Model::Life(_)) && component.failed_at_start == 0.0;
        if let Some(key) = keys.clone().next().filter(|_| !has_life) {
            return Err(Error::at_key(key, "this goes with a life, not with a fixed chance or a study"));
        }
        let is_repaired = component.repair_time.is_some_and(|time| time > 0.0);
        if let Some(key) = keys.find(|key| *key != "standby").filter(|_| !is_repaired) {
            return Err(Error::at_key(key, "this needs a repair_time above 0, with failures that are found"));
        }
        let Some(Standby { running, .. }) = self.standby else { return Ok(()) };
        let is_tested = component.test.is_some();
        let (key, cause) = if running > component.units {
            (
                "standby.running",
                format!("{running} should run, but there are only {}", counted(component.units, "unit")),
            )
        } else if running < component.required {
            (
                "standby.running",
                format!("{} are required, so at least that many must run", component.required),
            )
        } else if component.unit_choices.iter().max().is_some_and(|most| *most < running) {
            ("choose.units", format!("every choice is fewer than the {running} that should run"))
        } else if component.test.is_some_and(|test| test.partial.is_some()) {
            ("test.partial.interval", "partial tests cannot be combined with standby".to_owned())
        } else if !is_repaired && (is_tested || component.repair_time.is_some()) {
            ("repair_time", "a standby that is tested or repaired needs a repair_time above 0".to_owned())
        } else if component.diagnostics > 0.0 && !is_tested {
            (
                "diagnostics",
                "with standby and no test, every failure shows at once; remove this, or add a test"
                    .to_owned(),
            )
        } else {
            return Ok(());
        };
        Err(Error::at_key(key, cause))
    }
}

impl Plant {
    /// The places of the components under the top.
    pub fn used(&self) -> impl Iterator<Item = usize> + Clone {
        (0..self.services.len()).filter(|&place| self.structure.is_used[place])
    }

    pub fn has_capacities(&self) -> bool {
        self.used().any(|place| self.services[place].capacity.is_some())
    }

    pub fn has_dependence(&self) -> bool {
        self.used().any(|place| self.services[place].is_dependent())
    }

    /// Of its units, tests, crews and stock over the mission.
    pub fn own_cost(&self) -> f64 {
        let mission = self.system.mission_time;
        let units: f64 = self.used().map(|place| self.system.components[place].cost(mission)).sum();
        let crews: f64 = self.crews.iter().map(|crew| crew.size as f64 * crew.cost * mission).sum();
        units + crews + self.shelves.iter().map(|shelf| shelf.stock as f64 * shelf.cost).sum::<f64>()
    }

    pub fn validate(&self) -> Result<()> {
        for (component, service) in self.system.components.iter().zip(&self.services) {
            let prefix = format!("{}.", key_of("component", &component.name));
            service.validate(component).map_err(|error| error.renaming("", &prefix))?;
        }
        for block in self.structure.order.iter().map(|&place| &self.system.blocks[place]) {
            if let Rule::Gate(gate) = block.rule
                && !matches!(
                    gate,
                    Connective::And | Connective::Or | Connective::AtLeast(_) | Connective::Constant(_)
                )
            {
                return Err(Error::at_key(
                    format!("{}.gate", key_of("block", &block.name)),
                    "a gate that negates cannot be combined with standby, crews, spares, capacities or simulation",
                ));
            }
        }
        Ok(())
    }
}
