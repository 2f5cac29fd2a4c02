//! Solves a load-sharing study.

use super::charts::by_units;
use super::fields::Plan;
use crate::engine::load_sharing::Policy;
use crate::engine::load_sharing::search::{Best, Found, search};
use crate::error::Result;
use crate::search::{Interval, every};
use crate::study::observer::{Detail, Observer};
use crate::study::report::Report;
use crate::study::solution::Policies;
use crate::text::figures::{counted, figure};

const PREVIEWS: usize = 20;

pub struct Solved {
    pub plan: Plan,
    pub found: Option<Found>,
    pub policies: Policies<Policy>,
}

pub fn solve(plan: Plan, observer: &dyn Observer) -> Result<Solved> {
    let mut shown = 0;
    let preview = |settled: &[Best]| {
        if observer.detail() == Detail::Live && (settled.len() - shown) * PREVIEWS >= plan.problem.max_units {
            shown = settled.len();
            observer.preview(Report { graphics: vec![by_units(settled, None)], ..Report::default() });
        }
    };
    let found = plan.searches.then(|| search(&plan.problem, observer, preview)).transpose()?;
    let present =
        plan.present_units.or(found.as_ref().map(|found| found.best.units)).zip(plan.present_interval);
    let present =
        present.map(|(units, interval)| plan.problem.assess(units, interval, observer)).transpose()?;
    for best in found.iter().flat_map(|found| &found.by_units).take(200) {
        observer.log(format!(
            "{}: {} {}",
            counted(best.units, "unit"),
            figure(best.cost_rate),
            every(best.interval)
        ));
    }
    let policies = Policies::new(found.as_ref().map(|found| found.best), present, "at.units")?;
    Ok(Solved { plan, found, policies })
}

pub fn describe(policy: &Policy) -> String {
    match policy.interval {
        Interval::Never => format!("{}, no inspection", counted(policy.units, "unit")),
        interval => format!("{}, inspected {}", counted(policy.units, "unit"), every(interval)),
    }
}
