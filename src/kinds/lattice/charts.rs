//! The curves and tables of a lattice study.

use crate::engine::lattice::Policy;
use crate::engine::lattice::cost_curve::CostCurve;
use crate::numeric::probability::cumulative_hazard_of;
use crate::numeric::{linear_grid, log_grid};
use crate::study::report::{Axis, Chart, Datum, Graphic, Report, Series, Table};
use crate::text::figures::joined;
use crate::text::notation::Quantity;

const POINTS: usize = 160;

/// A report with graphics only. Without an optimum it is what a search is watched on.
pub fn draw(
    cost_curves: &[CostCurve],
    chosen: usize,
    optimum: Option<&Policy>,
    present: Option<&Policy>,
) -> Report {
    let optima: Vec<_> = cost_curves.iter().map(CostCurve::best).collect();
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
        cost_curves.iter().map(|cost_curve| cost_curve.age_at(if shown.is_empty() { 4.0 } else { 0.7 }));
    let last = failing.chain(shown.iter().map(|time| 1.3 * time)).fold(0.0, f64::max);
    let first = shown.iter().map(|time| 0.25 * time).fold(last / 12.0, f64::min);
    let label =
        |cost_curve: &CostCurve| format!("block {}", joined(&cost_curve.problem.lattice.block(), " × "));
    // The chosen design is drawn first, in the first colour.
    let in_order = cost_curves[chosen..].iter().chain(&cost_curves[..chosen]);
    let costs = in_order.map(|cost_curve| {
        let mut intervals: Vec<f64> = log_grid(first, last, POINTS).collect();
        if optimum.is_none() {
            // A zoomed view follows the search into the valley, so the points close in on it too.
            let best = cost_curve.best().0.time();
            let near = (0..80)
                .map(|place| 0.2 * 0.88f64.powi(place))
                .flat_map(|share| [best * (1.0 - share), best * (1.0 + share)]);
            intervals.extend(near.filter(|interval| (first..last).contains(interval)));
            intervals.sort_by(f64::total_cmp);
        }
        Series::curve(label(cost_curve), intervals, |interval| cost_curve.cost(interval))
    });
    let sparklines = survival(&cost_curves[chosen]);
    let mut graphics =
        vec![Graphic::Chart(Chart::cost_by_interval(costs.collect(), optimum.map(mark), present.map(mark)))];
    graphics.extend(sparklines.iter().cloned().map(Graphic::Chart));
    if cost_curves.len() > 1 && optimum.is_some() {
        let row = |(cost_curve, &(interval, cost)): (&CostCurve, _)| {
            let problem = &cost_curve.problem;
            vec![
                Datum::Sides(problem.lattice.block()),
                Datum::Number(problem.costs.unit),
                Datum::Interval(interval),
                Datum::CostRate(cost),
            ]
        };
        let rows = cost_curves.iter().zip(&optima).map(row).collect();
        let table = Table::new(
            "Best interval for each block",
            &["Block", "Unit cost", "Interval", "Cost rate"],
            rows,
        );
        graphics.push(Graphic::Table(table.highlighting(Some(chosen))));
    }
    Report { graphics, sparklines, ..Report::default() }
}

fn survival(cost_curve: &CostCurve) -> Vec<Chart> {
    let end = cost_curve.age_at(4.0);
    let times = linear_grid(0.0, end, POINTS);
    let cumulative = |time: f64| cumulative_hazard_of(cost_curve.cycle(time).unreliability);
    // A step wide enough to smooth over the ripples of a simulated curve.
    let step = end / if cost_curve.problem.renews() { 100.0 } else { 12.0 };
    let hazard =
        |time: f64| (cumulative(time + step) - cumulative((time - step).max(0.0))) / (step + time.min(step));
    vec![
        Chart::over_time(Axis::new("Reliability", ""), times.clone(), |time| {
            cost_curve.cycle(time).reliability
        }),
        Chart::over_time(Axis::of("Hazard", Quantity::Rate), times, hazard),
    ]
}
