//! The frontier of reliability against one budget, and the table of subsystems.

use rayon::prelude::*;

use crate::models::standby::catalogue::{Catalogue, Measure};
use crate::models::standby::exact::{QUICK_STATES, minimise, with_limit};
use crate::models::standby::problem::{Problem, Solution, Subsystem, amount, weakest};
use crate::models::standby::reliability::break_even_relay;
use crate::numeric::linear_grid;
use crate::numeric::probability::failure_chance;
use crate::search::{Monitor, Portion};
use crate::study::exhibit::{Axis, Chart, Exhibit, Mark, Scale, Series, Stroke, Table};
use crate::study::report::{Datum, Report};

const BUDGETS: usize = 32;
/// From this many subsystems on, each budget gets one narrow pass only.
const LARGE: usize = 100;

/// The resource that is minimised, or else the first.
pub fn shown_resource(catalogue: &Catalogue) -> Option<usize> {
    let minimised = catalogue.problem.target.as_ref().map(|target| catalogue.resource(&target.minimize));
    minimised.or((!catalogue.resources.is_empty()).then_some(0))
}

/// The least −ln R at each budget of one resource, within the other limits.
pub struct Frontier {
    resource: String,
    points: Vec<(f64, f64)>,
    is_proven: bool,
}

impl Frontier {
    pub fn trace(catalogue: &Catalogue, monitor: &dyn Monitor) -> Option<Self> {
        monitor.progress("tracing the frontier", 0.0);
        let (resource, quiet) = (shown_resource(catalogue)?, Portion::hidden(monitor));
        let (measure, name) = (Measure::Resource(resource), &catalogue.resources[resource]);
        let (least, states) =
            (catalogue.least(measure), if catalogue.variants.len() < LARGE { QUICK_STATES } else { 32 });
        let most = amount(&catalogue.problem.limits, name).map_or(4.0 * least, |limit| 1.25 * limit);
        let at = |budget: f64| {
            let answer = minimise(
                catalogue,
                Measure::Hazard,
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
        let (points, is_proven) = (
            found.iter().map(|point| (point.0, point.1)).collect(),
            found.iter().all(|point| point.2 == 0.0),
        );
        (found.len() > 1).then(|| Self { resource: name.clone(), points, is_proven })
    }

    /// A report with exhibits only.
    pub fn draw(&self, optimum: Option<&Solution>, present: Option<&Solution>) -> Report {
        let chart = |label: &str, scale: Scale, of_hazard: fn(f64) -> f64, of: fn(&Solution) -> f64| {
            let mark =
                |solution: &Solution| (amount(&solution.uses, &self.resource).unwrap_or(0.0), of(solution));
            let series = Series::new(
                label,
                Stroke::Line,
                self.points.iter().map(|&(budget, hazard)| (budget, of_hazard(hazard))),
            );
            let title =
                format!("{label} by {}{}", self.resource, if self.is_proven { "" } else { " (best found)" });
            let chart = Chart::new(
                title,
                Axis::new(format!("Budget of {}", self.resource), ""),
                Axis::new(label, "").scaled(scale),
                vec![series],
            );
            chart.marked(Mark::Present, present.map(mark)).marked(Mark::Best, optimum.map(mark))
        };
        let unreliability =
            chart("Unreliability", Scale::Log, failure_chance, |solution| solution.unreliability);
        let reliability =
            chart("Reliability", Scale::Linear, |hazard| (-hazard).exp(), |solution| solution.reliability);
        let sparklines = vec![Chart { title: "Reliability".to_owned(), ..reliability.clone() }];
        Report {
            exhibits: vec![Exhibit::Chart(unreliability), Exhibit::Chart(reliability)],
            sparklines,
            ..Report::default()
        }
    }
}

fn parts_in_words(subsystem: &Subsystem, counts: &[usize]) -> Datum {
    if let [count] = counts {
        return Datum::Count(*count);
    }
    let used = subsystem.parts.iter().zip(counts).zip(1..).filter(|((_, count), _)| **count > 0);
    let words = used.map(|((part, count), number)| {
        format!("{count} × {}", part.name.clone().unwrap_or(format!("type {number}")))
    });
    Datum::Text(words.collect::<Vec<_>>().join(" + "))
}

/// The weakest subsystem is highlighted.
pub fn subsystems(problem: &Problem, solution: &Solution) -> Exhibit {
    let (design, hazards) = (&solution.design, problem.hazards(&solution.design));
    let has_relays = design.relays.iter().any(|&count| count > 0);
    let row = |(place, subsystem): (usize, &Subsystem)| {
        let (counts, relays, hazard) = (&design.parts[place], design.relays[place], hazards[place]);
        let reliability = Datum::Probability { value: (-hazard).exp(), complement: failure_chance(hazard) };
        let mut row = vec![Datum::text(&subsystem.name), parts_in_words(subsystem, counts), reliability];
        if has_relays {
            let unit =
                subsystem.parts.iter().zip(counts).find(|(_, count)| **count > 0).filter(|_| relays > 0);
            let even = unit.and_then(|(part, &count)| break_even_relay(part.hazard, count, relays));
            row.extend([
                Datum::Count(relays),
                even.map_or(Datum::Missing, |value| Datum::Probability { value, complement: 1.0 - value }),
            ]);
        }
        row
    };
    let columns = ["Name", "Units", "Reliability", "Relays", "Parallel wins if a relay is below"];
    let table = Table::new(
        "Subsystems",
        &columns[..if has_relays { 5 } else { 3 }],
        problem.subsystems.iter().enumerate().map(row).collect(),
    );
    Exhibit::Table(table.highlighting(Some(weakest(&hazards))))
}
