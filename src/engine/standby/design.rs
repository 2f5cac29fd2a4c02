//! A design for the subsystems, and its figures.

use super::problem::{COPIES, Problem, Redundancy, Subsystem, Target, amount};
use super::reliability;
use crate::error::{Error, Result};
use crate::numeric::probability::failure_chance;

/// The units and relays of every subsystem.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Design {
    /// For each subsystem, the number of units of each part type.
    pub parts: Vec<Vec<usize>>,
    /// For each subsystem, the number of relays.
    pub relays: Vec<usize>,
}

impl Design {
    /// The number of units in each subsystem.
    pub fn units(&self) -> Vec<usize> {
        self.parts.iter().map(|counts| counts.iter().sum()).collect()
    }
}

/// A design with its exact figures.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Solution {
    /// The units and relays.
    pub design: Design,
    /// The chance that the system lasts the mission.
    pub reliability: f64,
    /// The chance that it does not, with full relative precision.
    pub unreliability: f64,
    /// What the design uses of each resource.
    pub uses: Vec<(String, f64)>,
    /// The share by which −ln R, or the resource minimised, is proven to be at most above the
    /// optimum: 0 for an optimum, and 1 where nothing is proven.
    pub gap: f64,
}

/// The place of the subsystem with the highest −ln R.
pub(crate) fn weakest(cumulative_hazards: &[f64]) -> usize {
    crate::numeric::least(0..cumulative_hazards.len(), |&place| -cumulative_hazards[place]).unwrap_or(0)
}

impl Problem {
    /// −ln R of one subsystem.
    pub(crate) fn cumulative_hazard(&self, subsystem: &Subsystem, counts: &[usize], relays: usize) -> f64 {
        let mut chosen = subsystem
            .parts
            .iter()
            .map(|part| part.cumulative_hazard)
            .zip(counts.iter().copied())
            .filter(|(_, count)| *count > 0);
        match self.redundancy {
            Redundancy::Active => reliability::active(chosen),
            Redundancy::Cold => {
                let switch_fails = self
                    .relay(subsystem)
                    .map_or(0.0, |relay| failure_chance(relay.cumulative_hazard).powi(relays as i32));
                chosen.next().map_or(f64::INFINITY, |(cumulative_hazard, units)| {
                    reliability::cold(cumulative_hazard, units, switch_fails)
                })
            }
        }
    }

    pub(crate) fn cumulative_hazards(&self, design: &Design) -> Vec<f64> {
        let stages = self.subsystems.iter().zip(&design.parts).zip(&design.relays);
        stages
            .map(|((subsystem, counts), &relays)| self.cumulative_hazard(subsystem, counts, relays))
            .collect()
    }

    /// What a design's relays use of a resource.
    pub(crate) fn relay_use(&self, design: &Design, resource: &str) -> f64 {
        let each = |(subsystem, &relays): (&Subsystem, &usize)| {
            Some(amount(&self.relay(subsystem)?.uses, resource)? * relays as f64)
        };
        self.subsystems.iter().zip(&design.relays).filter_map(each).sum()
    }

    pub(crate) fn assess(&self, design: Design) -> Solution {
        let used = |resource: String| {
            let units = self
                .subsystems
                .iter()
                .zip(&design.parts)
                .flat_map(|(subsystem, counts)| subsystem.parts.iter().zip(counts));
            let total = units
                .filter_map(|(part, &count)| Some(amount(&part.uses, &resource)? * count as f64))
                .sum::<f64>()
                + self.relay_use(&design, &resource);
            // To 13 digits, so that decimal amounts add up to a decimal total.
            (resource, format!("{total:.12e}").parse().unwrap_or(total) + 0.0)
        };
        let cumulative_hazard = self.cumulative_hazards(&design).iter().sum::<f64>();
        let uses = self.resources().into_iter().map(used).collect();
        Solution {
            design,
            reliability: (-cumulative_hazard).exp(),
            unreliability: failure_chance(cumulative_hazard),
            uses,
            gap: 1.0,
        }
    }

    /// Each limit that a design exceeds.
    pub(crate) fn overruns(&self, solution: &Solution) -> Vec<Overrun> {
        let totals =
            self.limits.iter().map(|limit| (false, limit, amount(&solution.uses, &limit.0).unwrap_or(0.0)));
        let relays =
            self.relay_limits.iter().map(|limit| (true, limit, self.relay_use(&solution.design, &limit.0)));
        let over = totals.chain(relays).filter(|(_, (_, limit), used)| !keeps(*used * (1.0 - 1e-12), *limit));
        over.map(|(is_of_relays, (name, limit), used)| Overrun {
            is_of_relays,
            resource: name.clone(),
            amount: used - limit,
        })
        .collect()
    }

    /// The key of a limit or a target that a design does not keep.
    pub(crate) fn broken_by(&self, solution: &Solution) -> Option<String> {
        let limit = self.overruns(solution).into_iter().next();
        let key = limit.map(|over| {
            format!("{}.{}", if over.is_of_relays { "relay_limits" } else { "limits" }, over.resource)
        });
        let misses =
            |target: &Target| self.cumulative_hazard_of(solution) > -target.reliability.ln() * (1.0 + 1e-9);
        key.or(self.target.as_ref().is_some_and(misses).then(|| "target.reliability".to_owned()))
    }

    fn cumulative_hazard_of(&self, solution: &Solution) -> f64 {
        self.cumulative_hazards(&solution.design).iter().sum()
    }

    /// What a search minimises: the target's resource, or else −ln R.
    pub(crate) fn objective(&self, solution: &Solution) -> f64 {
        let spent = self.target.as_ref().and_then(|target| amount(&solution.uses, &target.minimize));
        spent.unwrap_or_else(|| self.cumulative_hazard_of(solution))
    }

    /// Why no search would choose a design, if none would.
    pub(crate) fn exclusion(&self, design: &Design) -> Option<&'static str> {
        let mut relays = self
            .subsystems
            .iter()
            .zip(&design.relays)
            .filter(|(subsystem, _)| self.relay(subsystem).is_some())
            .map(|(_, &count)| count);
        let is_mixed = |counts: &Vec<usize>| counts.iter().filter(|&&count| count > 0).count() > 1;
        match () {
            () if design.units().iter().any(|&units| units > self.max_units) => {
                Some("it has more units than search.max_units")
            }
            () if relays.clone().any(|count| count > self.max_relays) => {
                Some("it has more relays than search.max_relays")
            }
            () if relays.any(|count| count == 0) => Some("it leaves a subsystem without its relay"),
            () => (!self.mixing && design.parts.iter().any(is_mixed))
                .then_some("it mixes part types, and mixing is false"),
        }
    }

    pub(crate) fn validate_design(&self, design: &Design) -> Result<()> {
        for (key, length) in [("at.units", design.parts.len()), ("at.relays", design.relays.len())] {
            if length != self.subsystems.len() {
                return Err(Error::at_key(
                    key,
                    format!(
                        "there are {length} numbers; it takes one for each of the {} subsystems",
                        self.subsystems.len()
                    ),
                ));
            }
        }
        for (((subsystem, counts), &relays), place) in
            self.subsystems.iter().zip(&design.parts).zip(&design.relays).zip(1..)
        {
            let types = subsystem.parts.len();
            let used = counts.iter().filter(|&&count| count > 0).count();
            let fault = match () {
                () if counts.len() != types => {
                    Some(("at.parts", format!("needs a number for each of its {types} part types")))
                }
                () if used == 0 || counts.iter().any(|&count| count > COPIES.1) => {
                    Some(("at.units", format!("needs {COPIES} units")))
                }
                () if used > 1 && self.redundancy == Redundancy::Cold => {
                    Some(("at.parts", "cannot mix part types in cold standby".to_owned()))
                }
                () if relays > COPIES.1 => Some(("at.relays", format!("takes at most {} relays", COPIES.1))),
                () => None,
            };
            if let Some((key, cause)) = fault {
                return Err(Error::at_key(key, format!("subsystem {place} {cause}")));
            }
        }
        Ok(())
    }
}

pub(crate) struct Overrun {
    /// Whether it is one of the relay limits.
    pub is_of_relays: bool,
    pub resource: String,
    pub amount: f64,
}

/// Whether a total keeps a limit. One that meets it exactly does, whatever binary rounding says.
pub fn keeps(total: f64, limit: f64) -> bool {
    total <= limit * (1.0 + 1e-12)
}
