//! The paper's two methods.

use rustc_hash::FxHashMap;

use super::catalogue::{Catalogue, Limits, Measure, Variant};
use super::design::keeps;
use super::exact::{QUICK_STATES, with_limit};
use crate::error::Result;
use crate::numeric::least;
use crate::numeric::probability::{cumulative_hazard_of, failure_chance};
use crate::search::Monitor;
use crate::text::figures::{joined, literal, probability};

/// The share of each limit that method 2 gives to relays where `relay_limits` does not say; the paper's.
pub const RELAY_SHARE: f64 = 0.1;

/// A design as it grows, one unit or relay at a time.
struct Growth<'a> {
    catalogue: &'a Catalogue<'a>,
    /// Each subsystem's variants by their counts and relays.
    places: Vec<FxHashMap<(&'a [usize], usize), usize>>,
    picks: Vec<usize>,
}

impl Growth<'_> {
    fn variant(&self, subsystem: usize, pick: usize) -> &Variant {
        &self.catalogue.variants[subsystem][pick]
    }

    /// The hazard with as many relays as are allowed.
    fn potential(&self, subsystem: usize, pick: usize) -> f64 {
        let most = (self.variant(subsystem, pick).counts.as_slice(), self.catalogue.problem.max_relays);
        self.variant(subsystem, self.places[subsystem].get(&most).copied().unwrap_or(pick)).cumulative_hazard
    }

    /// The step that fits and gains most. A unit's gain is counted as if its relays were there.
    fn best_step(&self, limits: &Limits, adds_unit: bool) -> Option<(usize, usize, f64)> {
        let totals: Vec<f64> =
            limits.iter().map(|(measure, _)| self.catalogue.total(*measure, &self.picks)).collect();
        let steps = self.picks.iter().enumerate().flat_map(|(subsystem, &pick)| {
            let now = self.variant(subsystem, pick);
            (0..if adds_unit { now.counts.len() } else { 1 }).filter_map(move |part| {
                let mut counts = now.counts.clone();
                counts[part] += usize::from(adds_unit);
                let next = *self.places[subsystem]
                    .get(&(counts.as_slice(), now.relays + usize::from(!adds_unit)))?;
                let gain = match adds_unit {
                    true => self.potential(subsystem, pick) - self.potential(subsystem, next),
                    false => now.cumulative_hazard - self.variant(subsystem, next).cumulative_hazard,
                };
                Some((subsystem, next, gain))
            })
        });
        let is_allowed = |&(subsystem, next, gain): &(usize, usize, f64)| {
            let of = |measure: Measure, pick: usize| {
                self.catalogue.measure(measure, subsystem, self.variant(subsystem, pick))
            };
            gain > 0.0
                && limits.iter().zip(&totals).all(|(&(measure, limit), total)| {
                    keeps(total + of(measure, next) - of(measure, self.picks[subsystem]), limit)
                })
        };
        least(steps.filter(is_allowed), |step| -step.2)
    }
}

/// Method 1: add relays until the target is met; where relays cannot meet it, add the unit that
/// gains most, and go on. Without a target, add whichever gains more until nothing fits.
pub fn greedy(catalogue: &Catalogue, monitor: &dyn Monitor) -> Result<Option<Vec<usize>>> {
    let limits = catalogue.limits();
    let size = |subsystem: usize, variant: &Variant| {
        let shares = limits.iter().map(|&(measure, limit)| {
            catalogue.measure(measure, subsystem, variant) / limit.max(f64::MIN_POSITIVE)
        });
        (variant.counts.iter().sum::<usize>() == 1 && variant.relays <= 1).then(|| shares.sum())
    };
    let Some(start) =
        catalogue.knapsack(&limits, size, monitor)?.solve(None, 0.0, QUICK_STATES, monitor).best
    else {
        return Ok(None);
    };
    let places = catalogue.variants.iter().map(|variants| {
        variants.iter().zip(0..).map(|(v, place)| ((v.counts.as_slice(), v.relays), place)).collect()
    });
    let mut growth = Growth { catalogue, places: places.collect(), picks: start.picks };
    let allowed = catalogue.problem.target.as_ref().map(|target| -target.reliability.ln());
    loop {
        monitor.check()?;
        let cumulative_hazard = catalogue.total(Measure::CumulativeHazard, &growth.picks);
        if allowed.is_some_and(|allowed| keeps(cumulative_hazard, allowed)) {
            return Ok(Some(growth.picks));
        }
        let relay = growth.best_step(&limits, false);
        let unit = growth.best_step(&limits, true);
        let potential: f64 =
            growth.picks.iter().enumerate().map(|(subsystem, &pick)| growth.potential(subsystem, pick)).sum();
        let step = match allowed {
            Some(allowed) if keeps(potential, allowed) => relay.or(unit),
            Some(_) => unit.or(relay),
            None => least(relay.into_iter().chain(unit), |step| -step.2),
        };
        let Some((subsystem, next, _)) = step else { return Ok(allowed.is_none().then_some(growth.picks)) };
        growth.picks[subsystem] = next;
        let cumulative_hazard = catalogue.total(Measure::CumulativeHazard, &growth.picks);
        let name = &catalogue.problem.subsystems[subsystem].name;
        let added = if step == relay { "relay" } else { "unit" };
        monitor.log(format!(
            "a {added} for {name}: R = {}",
            probability((-cumulative_hazard).exp(), failure_chance(cumulative_hazard))
        ));
    }
}

/// Method 2: maximise Πσ within the relay limits, then choose the units with what is left.
pub fn two_stage(catalogue: &Catalogue, monitor: &dyn Monitor) -> Result<Option<Vec<usize>>> {
    let problem = catalogue.problem;
    let mut limits = catalogue.limits();
    if problem.relay_limits.is_empty() {
        for (name, limit) in &problem.limits {
            let measure = Measure::RelayResource(catalogue.resource(name));
            limits = with_limit(limits, measure, (RELAY_SHARE * limit).max(catalogue.least(measure)));
        }
    }
    let switching = |subsystem: usize, variant: &Variant| {
        let fails = problem
            .relay(&problem.subsystems[subsystem])
            .map_or(0.0, |relay| failure_chance(relay.cumulative_hazard).powi(variant.relays as i32));
        (variant.counts.iter().sum::<usize>() == 1).then(|| cumulative_hazard_of(fails).min(1e3))
    };
    let Some(first) =
        catalogue.knapsack(&limits, switching, monitor)?.solve(None, 0.0, problem.max_states, monitor).best
    else {
        return Ok(None);
    };
    let relays = catalogue.solution(&first.picks, 1.0).design.relays;
    monitor.log(format!("stage 1: relays {}, Πσ = {}", joined(&relays, ","), literal((-first.cost).exp())));
    let (objective, limits) = catalogue.goal();
    let cost = |subsystem: usize, variant: &Variant| {
        (variant.relays == relays[subsystem]).then(|| catalogue.measure(objective, subsystem, variant))
    };
    let second = catalogue.knapsack(&limits, cost, monitor)?.solve(None, 0.0, problem.max_states, monitor);
    monitor.check().map(|()| second.best.map(|best| best.picks))
}
