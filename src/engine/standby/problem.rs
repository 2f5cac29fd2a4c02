//! Subsystems, their parts and the limits on resources.

use strum::{VariantArray, VariantNames};

use crate::error::{Error, Result};
use crate::numeric::range::{Counts, Range};
use crate::text::figures::count;
use crate::text::names::same_name;

pub(crate) const MAX_SUBSYSTEMS: usize = 5000;
pub(crate) const MAX_PARTS: usize = 50;
pub(crate) const MAX_RESOURCES: usize = 32;
pub(crate) const COPIES: Counts = Counts(1, 100);
pub(crate) const STATES: Counts = Counts(1, 20_000_000);
/// −ln P of a part, up to where P underflows.
const CUMULATIVE_HAZARD: Range = Range::closed(0.0, 700.0);

/// What the spare units do while they wait.
#[derive(Debug, Clone, Copy, PartialEq, Eq, VariantArray, VariantNames)]
#[strum(serialize_all = "kebab-case")]
#[non_exhaustive]
pub enum Redundancy {
    /// They rest and cannot fail, until a relay switches one in.
    Cold,
    /// They run, and need no relay.
    Active,
}

/// A unit or a relay.
#[derive(Debug, Clone, PartialEq)]
pub struct Part {
    /// −ln P, which keeps the precision of a P near 1.
    pub(crate) cumulative_hazard: f64,
    pub(crate) uses: Vec<(String, f64)>,
    pub(crate) name: Option<String>,
}

fn owned(amounts: &[(&str, f64)]) -> Vec<(String, f64)> {
    amounts.iter().map(|&(name, amount)| (name.to_owned(), amount)).collect()
}

/// The amount under a name, in any letter case.
pub(crate) fn amount(amounts: &[(String, f64)], name: &str) -> Option<f64> {
    amounts.iter().find(|(known, _)| same_name(known, name)).map(|(_, amount)| *amount)
}

impl Part {
    /// A part with its reliability over the mission, and what it uses of each resource.
    pub fn new(reliability: f64, uses: &[(&str, f64)]) -> Self {
        Self { cumulative_hazard: 0.0 - reliability.ln(), uses: owned(uses), name: None }
    }

    fn validate(&self, key: &str) -> Result<()> {
        if !CUMULATIVE_HAZARD.contains(self.cumulative_hazard) {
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

    /// The same problem over so many times the mission.
    pub(crate) fn stretched(&self, missions: f64) -> Self {
        let mut stretched = self.clone();
        let parts = stretched.subsystems.iter_mut().flat_map(|subsystem| &mut subsystem.parts);
        parts.for_each(|part| part.cumulative_hazard *= missions);
        stretched
    }

    /// The relay that a subsystem has in use.
    pub(crate) fn relay<'a>(&self, subsystem: &'a Subsystem) -> Option<&'a Part> {
        subsystem.relay.as_ref().filter(|_| self.redundancy == Redundancy::Cold)
    }

    /// Every resource that is limited or used, as first spelt.
    pub(crate) fn resources(&self) -> Vec<String> {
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

    pub(crate) fn validate(&self) -> Result<()> {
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
}
