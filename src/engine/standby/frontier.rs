//! The most reliability that each budget of one resource buys.

use rayon::prelude::*;

use super::catalogue::{Catalogue, Measure};
use super::exact::{minimise, quick_states, with_limit};
use super::problem::amount;
use crate::numeric::linear_grid;
use crate::search::{Monitor, Subtask};

const BUDGETS: usize = 32;

/// The resource that is minimised, or else the first.
pub fn shown_resource(catalogue: &Catalogue) -> Option<usize> {
    let minimised = catalogue.problem.target.as_ref().map(|target| catalogue.resource(&target.minimize));
    minimised.or((!catalogue.resources.is_empty()).then_some(0))
}

/// The least −ln R at each budget of one resource, within the other limits.
pub struct Frontier {
    pub resource: String,
    pub points: Vec<(f64, f64)>,
    pub is_proven: bool,
}

impl Frontier {
    pub fn trace(catalogue: &Catalogue, monitor: &dyn Monitor) -> Option<Self> {
        monitor.progress("tracing the frontier", 0.0);
        let resource = shown_resource(catalogue)?;
        let quiet = Subtask::hidden(monitor);
        let measure = Measure::Resource(resource);
        let name = &catalogue.resources[resource];
        let least = catalogue.least(measure);
        let states = quick_states(catalogue);
        let most = amount(&catalogue.problem.limits, name).map_or(4.0 * least, |limit| 1.25 * limit);
        let at = |budget: f64| {
            let answer = minimise(
                catalogue,
                Measure::CumulativeHazard,
                &with_limit(catalogue.limits(), measure, budget),
                None,
                states,
                &quiet,
            )
            .ok()?;
            Some((budget, answer.best.as_ref()?.cost, answer.gap()))
        };
        let found: Vec<(f64, f64, f64)> =
            linear_grid(least, most, BUDGETS).collect::<Vec<_>>().into_par_iter().filter_map(at).collect();
        let points = found.iter().map(|point| (point.0, point.1)).collect();
        let is_proven = found.iter().all(|point| point.2 == 0.0);
        (found.len() > 1).then(|| Self { resource: name.clone(), points, is_proven })
    }
}
