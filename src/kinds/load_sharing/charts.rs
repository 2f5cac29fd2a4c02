//! The curves and the table of a load-sharing study.

use crate::engine::load_sharing::curves::{POINTS, independent, trace};
use crate::engine::load_sharing::search::Best;
use crate::engine::load_sharing::{Policy, Problem};
use crate::error::Result;
use crate::search::Monitor;
use crate::study::report::{Axis, Chart, Datum, Graphic, Report, Series, Stroke, Table};
use crate::study::solution::Policies;
use crate::text::figures::counted;
use crate::text::notation::Quantity;

pub fn by_units(settled: &[Best], highlight: Option<usize>) -> Graphic {
    let row = |best: &Best| {
        vec![
            Datum::Count(best.units),
            Datum::Interval(best.interval),
            Datum::CostRate(best.cost_rate),
            Datum::Time(best.mttf),
        ]
    };
    let table = Table::new(
        "Best interval by units",
        &["Units", "Interval", "Cost", "MTTF"],
        settled.iter().map(row).collect(),
    );
    Graphic::Table(table.highlighting(highlight))
}

pub fn draw(
    report: &mut Report,
    problem: &Problem,
    policies: &Policies<Policy>,
    monitor: &dyn Monitor,
) -> Result<()> {
    let &Policies { optimum, present, answer } = policies;
    let n = answer.units;
    let neighbours = [n - 1, n + 1]
        .into_iter()
        .filter(|&units| problem.fixed_units().is_none() && units >= problem.required);
    let groups: Vec<usize> = [n].into_iter().chain(neighbours).collect();
    let marked =
        optimum.iter().chain(&present).map(|policy| policy.interval.time()).filter(|time| time.is_finite());
    let last = marked.map(|time| 3.0 * time).reduce(f64::max).unwrap_or(3.0 * answer.mttf);
    let costs = groups.iter().zip(trace(problem, &groups, last, monitor)?).map(|(&units, trace)| {
        let points =
            trace.into_iter().skip(POINTS / 36).map(|(time, means)| (time, problem.cost_rate(units, means)));
        Series::new(counted(units, "unit"), Stroke::Line, points)
    });
    let mark = |policy: Policy| (policy.interval.time(), policy.cost_rate);
    report.graphics.push(Graphic::Chart(Chart::cost_by_interval(
        costs.collect(),
        optimum.map(mark),
        present.map(mark),
    )));

    let life = trace(problem, &[n], 2.5 * answer.mttf, monitor)?.concat();
    let shared = Series::new(
        "sharing",
        Stroke::Line,
        [(0.0, 1.0)].into_iter().chain(life.iter().map(|(time, means)| (*time, means.reliability()))),
    );
    let apart = Series::curve("independent", shared.points.iter().map(|point| point.x), |time| {
        independent(problem, n, time)
    });
    let seen = life.windows(2).filter(|pair| pair[1].1.reliability() > 1e-4);
    let hazard = seen.map(|pair| {
        (
            pair[1].0,
            ((pair[0].1.reliability() / pair[1].1.reliability()).ln() / (pair[1].0 - pair[0].0)).max(0.0),
        )
    });
    report.sparklines = vec![
        Chart::new(
            "Reliability",
            Axis::of("Time", Quantity::Time),
            Axis::new("Reliability", ""),
            vec![shared, apart],
        ),
        Chart::new(
            "Hazard",
            Axis::of("Time", Quantity::Time),
            Axis::of("Hazard", Quantity::Rate),
            vec![Series::new("Hazard", Stroke::Line, hazard)],
        ),
    ];
    report.graphics.extend(report.sparklines.iter().cloned().map(Graphic::Chart));
    Ok(())
}
