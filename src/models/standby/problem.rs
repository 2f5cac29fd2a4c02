//! Subsystems, their parts and the limits on resources; and a design for them.

use super::catalogue::Catalogue;
use super::{exact, reliability};
use crate::numeric::probability::failure_chance;
use crate::numeric::range::{Counts, Range};
use crate::search::Silent;
use crate::study::field::words;
use crate::study::keys::same_name;
use crate::text::figures::count;
use crate::{Error, Result};

pub(super) const MAX_SUBSYSTEMS: usize = 5000;
pub(super) const MAX_PARTS: usize = 50;
pub(super) const MAX_RESOURCES: usize = crate::study::inputs::MAX_NAMES;
pub(super) const COPIES: Counts = Counts(1, 100);
pub(super) const STATES: Counts = Counts(1, 20_000_000);
/// −ln P of a part, up to where P underflows.
const HAZARD: Range = Range::closed(0.0, 700.0);

words! {
    /// What the spare units do while they wait.
    #[non_exhaustive]
    pub enum Redundancy {
        /// They rest and cannot fail, until a relay switches one in.
        Cold = "cold",
        /// They run, and need no relay.
        Active = "active",
    }
}

/// A unit or a relay.
#[derive(Debug, Clone, PartialEq)]
pub struct Part {
    /// −ln P, which keeps the precision of a P near 1.
    pub(super) hazard: f64,
    pub(super) uses: Vec<(String, f64)>,
    pub(super) name: Option<String>,
}

fn owned(amounts: &[(&str, f64)]) -> Vec<(String, f64)> {
    amounts.iter().map(|&(name, amount)| (name.to_owned(), amount)).collect()
}

/// The amount under a name, in any letter case.
pub(super) fn amount(amounts: &[(String, f64)], name: &str) -> Option<f64> {
    amounts.iter().find(|(known, _)| same_name(known, name)).map(|(_, amount)| *amount)
}

/// The place of the subsystem with the highest −ln R.
pub(super) fn weakest(hazards: &[f64]) -> usize {
    crate::numeric::least(0..hazards.len(), |&place| -hazards[place]).unwrap_or(0)
}

impl Part {
    /// A part with its reliability over the mission, and what it uses of each resource.
    pub fn new(reliability: f64, uses: &[(&str, f64)]) -> Self {
        Self { hazard: 0.0 - reliability.ln(), uses: owned(uses), name: None }
    }

    fn validate(&self, key: &str) -> Result<()> {
        if !HAZARD.contains(self.hazard) {
            return Err(Error::at_key(
                key,
                "the reliability over the mission must be above 1e-304 and at most 1",
            ));
        }
        self.uses
            .iter()
            .try_for_each(|(name, amount)| Range::NON_NEGATIVE.check(&format!("{key}.uses.{name}"), *amount))
    }
}

/// One stage of the series.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Subsystem {
    /// For reports.
    pub name: String,
    /// The part types to choose from.
    pub parts: Vec<Part>,
    /// The relay of cold standby. Without one, switching never fails.
    pub relay: Option<Part>,
}

impl Subsystem {
    /// A subsystem without a relay.
    pub fn new(name: &str, parts: Vec<Part>) -> Self {
        Self { name: name.to_owned(), parts, relay: None }
    }
}

/// A reliability to reach with the least of one resource.
#[derive(Debug, Clone, PartialEq)]
pub struct Target {
    /// The system's least reliability.
    pub reliability: f64,
    /// The resource to spend least of.
    pub minimize: String,
}

/// Subsystems in series, to be given redundancy within limits.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Problem {
    /// The stages of the series.
    pub subsystems: Vec<Subsystem>,
    /// What units and relays together may use of each resource.
    pub limits: Vec<(String, f64)>,
    /// What relays alone may use; at first, no more than `limits` allow.
    pub relay_limits: Vec<(String, f64)>,
    /// At first, cold standby.
    pub redundancy: Redundancy,
    /// Whether an active subsystem may mix part types; at first, no.
    pub mixing: bool,
    /// Without a target, reliability is maximised.
    pub target: Option<Target>,
    /// The most units in a subsystem; at first, 8.
    pub max_units: usize,
    /// The most relays in a subsystem; at first, 8.
    pub max_relays: usize,
    /// The partial designs kept at each subsystem before the search settles for a gap.
    pub max_states: usize,
}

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

impl Problem {
    /// The most reliable cold-standby design within these limits.
    pub fn new(subsystems: Vec<Subsystem>, limits: &[(&str, f64)]) -> Self {
        Self {
            subsystems,
            limits: owned(limits),
            relay_limits: Vec::new(),
            redundancy: Redundancy::Cold,
            mixing: false,
            target: None,
            max_units: 8,
            max_relays: 8,
            max_states: 300_000,
        }
    }

    /// The figures of one design, whether or not it keeps the limits.
    ///
    /// # Errors
    /// A value out of range, or a design that does not match the subsystems.
    pub fn evaluate(&self, design: &Design) -> Result<Solution> {
        self.validate().and_then(|()| self.validate_design(design)).map(|()| self.assess(design.clone()))
    }

    /// The joint optimum of parts, units and relays, or the best design found with its proven gap.
    ///
    /// # Errors
    /// A value out of range, or limits or a target that no design meets.
    pub fn optimise(&self) -> Result<Solution> {
        self.validate()?;
        exact::solve(&Catalogue::new(self, &Silent)?, &Silent)
    }

    /// The relay that a subsystem has in use.
    pub(super) fn relay<'a>(&self, subsystem: &'a Subsystem) -> Option<&'a Part> {
        subsystem.relay.as_ref().filter(|_| self.redundancy == Redundancy::Cold)
    }

    /// Every resource that is limited or used, as first spelt.
    pub(super) fn resources(&self) -> Vec<String> {
        let parts =
            self.subsystems.iter().flat_map(|subsystem| subsystem.parts.iter().chain(&subsystem.relay));
        let mut names: Vec<String> = Vec::new();
        for (name, _) in self.limits.iter().chain(&self.relay_limits).chain(parts.flat_map(|part| &part.uses))
        {
            if names.len() <= MAX_RESOURCES && !names.iter().any(|known| same_name(known, name)) {
                names.push(name.clone());
            }
        }
        names
    }

    /// −ln R of one subsystem.
    pub(super) fn hazard(&self, subsystem: &Subsystem, counts: &[usize], relays: usize) -> f64 {
        let mut chosen = subsystem
            .parts
            .iter()
            .map(|part| part.hazard)
            .zip(counts.iter().copied())
            .filter(|(_, count)| *count > 0);
        match self.redundancy {
            Redundancy::Active => reliability::active(chosen),
            Redundancy::Cold => {
                let switch_fails = self
                    .relay(subsystem)
                    .map_or(0.0, |relay| failure_chance(relay.hazard).powi(relays as i32));
                chosen
                    .next()
                    .map_or(f64::INFINITY, |(hazard, units)| reliability::cold(hazard, units, switch_fails))
            }
        }
    }

    pub(super) fn hazards(&self, design: &Design) -> Vec<f64> {
        let stages = self.subsystems.iter().zip(&design.parts).zip(&design.relays);
        stages.map(|((subsystem, counts), &relays)| self.hazard(subsystem, counts, relays)).collect()
    }

    /// What a design's relays use of a resource.
    pub(super) fn relay_use(&self, design: &Design, resource: &str) -> f64 {
        let each = |(subsystem, &relays): (&Subsystem, &usize)| {
            Some(amount(&self.relay(subsystem)?.uses, resource)? * relays as f64)
        };
        self.subsystems.iter().zip(&design.relays).filter_map(each).sum()
    }

    pub(super) fn assess(&self, design: Design) -> Solution {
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
        let (hazard, uses) =
            (self.hazards(&design).iter().sum::<f64>(), self.resources().into_iter().map(used).collect());
        Solution {
            design,
            reliability: (-hazard).exp(),
            unreliability: failure_chance(hazard),
            uses,
            gap: 1.0,
        }
    }

    pub(super) fn validate(&self) -> Result<()> {
        let within = |key: &str, what: &str, found: usize, most: usize| match found {
            1.. if found <= most => Ok(()),
            _ => Err(Error::at_key(
                key,
                format!("there are {} {what}; there must be from 1 to {}", count(found), count(most)),
            )),
        };
        within("subsystem", "subsystems", self.subsystems.len(), MAX_SUBSYSTEMS)?;
        for (subsystem, place) in self.subsystems.iter().zip(1..) {
            within(&format!("subsystem.{place}.parts"), "part types", subsystem.parts.len(), MAX_PARTS)?;
            subsystem
                .parts
                .iter()
                .zip(1..)
                .try_for_each(|(part, number)| part.validate(&format!("subsystem.{place}.parts.{number}")))?;
            subsystem
                .relay
                .iter()
                .try_for_each(|relay| relay.validate(&format!("subsystem.{place}.relay")))?;
        }
        let resources = self.resources();
        if resources.len() > MAX_RESOURCES {
            return Err(Error::at_key(
                "limits",
                format!("there are more resources than the limit of {MAX_RESOURCES}"),
            ));
        }
        for (table, limits) in [("limits", &self.limits), ("relay_limits", &self.relay_limits)] {
            limits.iter().try_for_each(|(name, limit)| {
                Range::NON_NEGATIVE.check(&format!("{table}.{name}"), *limit)
            })?;
        }
        if self.mixing && self.redundancy == Redundancy::Cold {
            return Err(Error::at_key(
                "mixing",
                "part types can be mixed only where redundancy is \"active\"",
            ));
        }
        if let Some(Target { reliability, minimize }) = &self.target {
            Range::OPEN_PROBABILITY.check("target.reliability", *reliability)?;
            if !resources.iter().any(|name| same_name(name, minimize)) {
                return Err(Error::at_key(
                    "target.minimize",
                    format!("there is no such resource; it must be one of: {}", resources.join(", ")),
                ));
            }
        }
        COPIES.check("search.max_units", self.max_units)?;
        COPIES
            .check("search.max_relays", self.max_relays)
            .and(STATES.check("search.max_states", self.max_states))
    }

    pub(super) fn validate_design(&self, design: &Design) -> Result<()> {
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
            let (types, used) = (subsystem.parts.len(), counts.iter().filter(|&&count| count > 0).count());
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
