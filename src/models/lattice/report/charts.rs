//! The curves and tables of a lattice study.

use crate::models::lattice::assess::Policy;
use crate::models::lattice::landscape::Landscape;
use crate::numeric::probability::hazard_of;
use crate::numeric::{linear_grid, log_grid};
use crate::study::exhibit::{Chart, Exhibit, Series, Table};
use crate::study::report::{Datum, Report};
use crate::text::figures::joined;

const POINTS: usize = 160;

/// A report with exhibits only. Without an optimum it is what a search is watched on.
pub fn draw(
    landscapes: &[Landscape],
    chosen: usize,
    optimum: Option<&Policy>,
    present: Option<&Policy>,
) -> Report {
    let optima: Vec<_> = landscapes.iter().map(Landscape::best).collect();
    let mark = |policy: &Policy| (policy.interval.time(), policy.cost_rate);
    let marked = optimum.into_iter().chain(present).map(|policy| policy.interval);
    let shown: Vec<f64> = optima
        .iter()
        .map(|(interval, _)| *interval)
        .chain(marked)
        .map(|interval| interval.time())
        .filter(|time| time.is_finite())
        .collect();
    let failing =
        landscapes.iter().map(|landscape| landscape.age_at(if shown.is_empty() { 4.0 } else { 0.7 }));
    let last = failing.chain(shown.iter().map(|time| 1.3 * time)).fold(0.0, f64::max);
    let first = shown.iter().map(|time| 0.25 * time).fold(last / 12.0, f64::min);
    let label =
        |landscape: &Landscape| format!("block {}", joined(&landscape.problem.lattice.block(), " × "));
    // The chosen design is drawn first, in the accent colour.
    let in_order = landscapes[chosen..].iter().chain(&landscapes[..chosen]);
    let costs = in_order.map(|landscape| {
        Series::curve(label(landscape), log_grid(first, last, POINTS), |interval| landscape.cost(interval))
    });
    let sparklines = survival(&landscapes[chosen]);
    let mut exhibits =
        vec![Exhibit::Chart(Chart::cost_by_interval(costs.collect(), optimum.map(mark), present.map(mark)))];
    exhibits.extend(sparklines.iter().cloned().map(Exhibit::Chart));
    if landscapes.len() > 1 && optimum.is_some() {
        let row = |(landscape, &(interval, cost)): (&Landscape, _)| {
            let problem = &landscape.problem;
            vec![
                Datum::Sides(problem.lattice.block()),
                Datum::Number(problem.costs.unit),
                Datum::Interval(interval),
                Datum::CostRate(cost),
            ]
        };
        let rows = landscapes.iter().zip(&optima).map(row).collect();
        let table = Table::new(
            "Best interval for each block",
            &["Block", "Unit cost", "Interval", "Cost rate"],
            rows,
        );
        exhibits.push(Exhibit::Table(table.highlighting(Some(chosen))));
    }
    Report { exhibits, sparklines, ..Report::default() }
}

fn survival(landscape: &Landscape) -> Vec<Chart> {
    let end = landscape.age_at(4.0);
    let times = linear_grid(0.0, end, POINTS);
    let cumulative = |time: f64| hazard_of(landscape.cycle(time).unreliability);
    // A step wide enough to smooth over the ripples of a simulated curve.
    let step = end / if landscape.problem.renews() { 100.0 } else { 12.0 };
    let hazard =
        |time: f64| (cumulative(time + step) - cumulative((time - step).max(0.0))) / (step + time.min(step));
    vec![
        Chart::over_time("Reliability", "", times.clone(), |time| landscape.cycle(time).reliability),
        Chart::over_time("Hazard", "per h", times, hazard),
    ]
}
