//! Every way to build each subsystem, and the knapsack of choosing one for each.

use std::ops::RangeInclusive;

use rayon::prelude::*;

use super::design::{Design, Solution};
use super::problem::{Part, Problem, Subsystem, amount};
use crate::error::{Error, Result};
use crate::search::Monitor;
use crate::search::knapsack::{Item, Knapsack};
use crate::text::figures::count;
use crate::text::names::same_name;

const MAX_VARIANTS: f64 = 2e6;

/// One way to build a subsystem.
#[derive(Debug, Clone)]
pub struct Variant {
    pub counts: Vec<usize>,
    pub relays: usize,
    pub cumulative_hazard: f64,
    /// By resource, relays included.
    pub uses: Vec<f64>,
}

/// What a limit or an objective adds up over the subsystems.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Measure {
    Resource(usize),
    RelayResource(usize),
    CumulativeHazard,
}

pub type Limits = Vec<(Measure, f64)>;

pub struct Catalogue<'a> {
    pub problem: &'a Problem,
    pub resources: Vec<String>,
    /// For each subsystem.
    pub variants: Vec<Vec<Variant>>,
    /// What one relay of each subsystem uses, by resource.
    relay_uses: Vec<Vec<f64>>,
}

fn relay_counts(problem: &Problem, subsystem: &Subsystem) -> RangeInclusive<usize> {
    if problem.relay(subsystem).is_some() { 1..=problem.max_relays } else { 0..=0 }
}

/// Refuses a problem with too many variants, without listing them.
pub fn check_size(problem: &Problem) -> Result<()> {
    let variants = |subsystem: &Subsystem| {
        let types = subsystem.parts.len() as f64;
        let units = problem.max_units as f64;
        let mixtures =
            (1..=subsystem.parts.len()).map(|k| (units + k as f64) / k as f64).product::<f64>() - 1.0;
        relay_counts(problem, subsystem).count() as f64
            * if problem.mixing { mixtures } else { types * units }
    };
    if problem.subsystems.iter().map(variants).sum::<f64>() <= MAX_VARIANTS {
        return Ok(());
    }
    let cause = format!(
        "the subsystems can be built in more than {} ways, which is the limit",
        count(MAX_VARIANTS as usize)
    );
    Err(Error::at_key("search.max_units", format!("{cause}; allow fewer units or part types")))
}

/// The numbers of units of each type that a subsystem can have.
fn mixtures(types: usize, most: usize, mixing: bool) -> Vec<Vec<usize>> {
    let extend = |partial: Vec<Vec<usize>>, _| {
        let longer = |counts: &Vec<usize>| {
            let used = counts.iter().sum::<usize>();
            let counts = counts.clone();
            (0..=if mixing || used == 0 { most - used } else { 0 })
                .map(move |more| [counts.as_slice(), &[more]].concat())
        };
        partial.iter().flat_map(longer).collect()
    };
    // The first has no unit at all.
    (0..types).fold(vec![Vec::new()], extend).split_off(1)
}

impl<'a> Catalogue<'a> {
    pub fn new(problem: &'a Problem, monitor: &dyn Monitor) -> Result<Self> {
        check_size(problem)?;
        let resources = problem.resources();
        let uses_of = |part: Option<&Part>| -> Vec<f64> {
            resources
                .iter()
                .map(|name| part.and_then(|part| amount(&part.uses, name)).unwrap_or(0.0))
                .collect()
        };
        let relay_uses: Vec<Vec<f64>> =
            problem.subsystems.iter().map(|subsystem| uses_of(problem.relay(subsystem))).collect();
        let of_subsystem = |(subsystem, relay): (&Subsystem, &Vec<f64>)| {
            let parts: Vec<Vec<f64>> = subsystem.parts.iter().map(|part| uses_of(Some(part))).collect();
            let mut own = Vec::new();
            for counts in mixtures(parts.len(), problem.max_units, problem.mixing) {
                monitor.check()?;
                own.extend(relay_counts(problem, subsystem).map(|relays| {
                    let used = |resource: usize| {
                        parts
                            .iter()
                            .zip(&counts)
                            .map(|(part, &count)| part[resource] * count as f64)
                            .sum::<f64>()
                    };
                    let uses = (0..resources.len())
                        .map(|resource| used(resource) + relay[resource] * relays as f64)
                        .collect();
                    Variant {
                        counts: counts.clone(),
                        relays,
                        cumulative_hazard: problem.cumulative_hazard(subsystem, &counts, relays),
                        uses,
                    }
                }));
            }
            Ok(own)
        };
        let variants = problem
            .subsystems
            .par_iter()
            .zip(&relay_uses)
            .with_min_len(100)
            .map(of_subsystem)
            .collect::<Result<_>>()?;
        Ok(Self { problem, resources, variants, relay_uses })
    }

    pub fn resource(&self, name: &str) -> usize {
        self.resources.iter().position(|known| same_name(known, name)).unwrap_or(0)
    }

    /// The limits on resources.
    pub fn limits(&self) -> Limits {
        let on = |limits: &'a [(String, f64)], measure: fn(usize) -> Measure| {
            limits.iter().map(move |(name, limit)| (measure(self.resource(name)), *limit))
        };
        on(&self.problem.limits, Measure::Resource)
            .chain(on(&self.problem.relay_limits, Measure::RelayResource))
            .collect()
    }

    /// What is minimised, and every limit on it, the target included.
    pub fn goal(&self) -> (Measure, Limits) {
        match &self.problem.target {
            Some(target) => (
                Measure::Resource(self.resource(&target.minimize)),
                [self.limits(), vec![(Measure::CumulativeHazard, -target.reliability.ln())]].concat(),
            ),
            None => (Measure::CumulativeHazard, self.limits()),
        }
    }

    pub fn measure(&self, measure: Measure, subsystem: usize, variant: &Variant) -> f64 {
        match measure {
            Measure::Resource(resource) => variant.uses[resource],
            Measure::RelayResource(resource) => self.relay_uses[subsystem][resource] * variant.relays as f64,
            Measure::CumulativeHazard => variant.cumulative_hazard,
        }
    }

    /// The sum over the variants picked, one for each subsystem.
    pub fn total(&self, measure: Measure, picks: &[usize]) -> f64 {
        picks
            .iter()
            .enumerate()
            .map(|(subsystem, &pick)| self.measure(measure, subsystem, &self.variants[subsystem][pick]))
            .sum()
    }

    /// The least that any design has of a measure.
    pub fn least(&self, measure: Measure) -> f64 {
        let least = |(subsystem, variants): (usize, &Vec<Variant>)| {
            variants.iter().map(|v| self.measure(measure, subsystem, v)).fold(f64::INFINITY, f64::min)
        };
        self.variants.iter().enumerate().map(least).sum()
    }

    /// The choice among the variants to which `cost` gives a cost.
    pub fn knapsack(
        &self,
        limits: &[(Measure, f64)],
        cost: impl Fn(usize, &Variant) -> Option<f64> + Sync,
        monitor: &dyn Monitor,
    ) -> Result<Knapsack> {
        let quantisers: Vec<_> = limits.iter().map(|&(_, limit)| Knapsack::quantiser(limit)).collect();
        let groups = self.variants.par_iter().enumerate().map(|(subsystem, variants)| {
            let item = |(tag, variant): (usize, &Variant)| {
                let uses = limits
                    .iter()
                    .zip(&quantisers)
                    .map(|(&(measure, _), quantise)| quantise(self.measure(measure, subsystem, variant)));
                Some(Item { tag, cost: cost(subsystem, variant)?, uses: uses.collect() })
            };
            variants.iter().enumerate().filter_map(item).collect()
        });
        Knapsack::new(groups, limits.iter().map(|&(_, limit)| limit), monitor)
    }

    pub fn minimising(
        &self,
        objective: Measure,
        limits: &[(Measure, f64)],
        monitor: &dyn Monitor,
    ) -> Result<Knapsack> {
        self.knapsack(limits, |subsystem, variant| Some(self.measure(objective, subsystem, variant)), monitor)
    }

    pub fn solution(&self, picks: &[usize], gap: f64) -> Solution {
        let picked = || self.variants.iter().zip(picks).map(|(variants, &pick)| &variants[pick]);
        let design = Design {
            parts: picked().map(|variant| variant.counts.clone()).collect(),
            relays: picked().map(|variant| variant.relays).collect(),
        };
        Solution { gap, ..self.problem.assess(design) }
    }
}
