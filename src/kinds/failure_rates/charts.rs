//! The cost curve, and the paper's curves.

use super::policy::{Policy, RATES};
use super::solve::Solved;
use crate::engine::failure_rates::Block;
use crate::engine::failure_rates::block::UNITS;
use crate::engine::failure_rates::renewal::{Costs, Renewal};
use crate::numeric::{linear_grid, log_grid};
use crate::search::Interval;
use crate::study::report::{Axis, Chart, Datum, Graphic, Mark, Report, Scale, Series, Stroke, Table};
use crate::study::solution::Policies;
use crate::text::figures::counted;
use crate::text::notation::Quantity;

const POINTS: usize = 160;

pub fn draw(report: &mut Report, solved: &Solved) {
    let plan = &solved.plan;
    let answer = &solved.policies.answer;
    let block = &answer.block;
    let measures = answer.measures;
    let own = Some(answer.interval.time()).filter(|time| time.is_finite());
    let mark = if solved.policies.optimum.is_some() { Mark::Best } else { Mark::Present };
    let grid = |last: f64| linear_grid(last / POINTS as f64, last, POINTS);
    let long = grid((3.0 * measures.mttf).max(1.2 * own.unwrap_or(0.0)));
    // Near the user's interval, where the rates differ most.
    let near = grid(own.map_or(2.0 * measures.mttf, |own| (2.0 * measures.mttf).clamp(1.2 * own, 8.0 * own)));
    let interval = || Axis::of("Interval", Quantity::Time);
    let rate_axis = |label: &str| Datum::Rate(0.0, plan.rate_unit).axis(label);

    let mut rates: Vec<Series> = RATES
        .iter()
        .map(|rate| Series::curve(rate.label, near.clone(), |time| (rate.of)(&block.at(time))))
        .collect();
    rates.extend(
        plan.target
            .map(|target| Series::new("Target", Stroke::Guide, near.clone().map(|time| (time, target)))),
    );
    let rates = Chart::new("Rates by interval", interval(), rate_axis("Rate"), rates);

    let mtbf = vec![
        Series::curve("Effective MTBF", long.clone(), |time| block.at(time).effective_mtbf),
        Series::new("MTTF", Stroke::Guide, long.clone().map(|time| (time, measures.mttf))),
    ];
    let height = Axis::of("Mean time", Quantity::Time)
        .scaled(Scale::Log)
        .up_to((30.0 * measures.mttf).max(1.5 * measures.effective_mtbf));
    let mtbf = Chart::new("Effective MTBF approaches MTTF", interval(), height, mtbf);

    let others = (block.units.saturating_sub(1).max(block.required)..=UNITS.1)
        .filter(|&units| units != block.units)
        .take(3);
    let blocks = [block.units]
        .into_iter()
        .chain(others)
        .filter_map(|units| Block::new(block.required, units, block.life).ok());
    let hazards = blocks
        .map(|other| Series::curve(counted(other.units, "unit"), long.clone(), |time| other.at(time).hazard));
    let hazards = Chart::new(
        "Hazard by number of units",
        Axis::of("Time", Quantity::Time),
        rate_axis("Hazard"),
        hazards.collect(),
    );

    report.sparklines = vec![
        Chart::over_time(Axis::new("Reliability", ""), long.clone(), |time| {
            (-block.cumulative_hazard(time)).exp()
        }),
        Chart::over_time(rate_axis("Hazard"), long.clone(), |time| block.at(time).hazard),
    ];
    let charts = [
        rates.marked(mark, own.map(|own| (own, measures.equivalent_rate))),
        mtbf.marked(mark, own.map(|own| (own, measures.effective_mtbf))),
        hazards,
        report.sparklines[0].clone(),
    ];
    report.graphics = plan
        .costs
        .map(|costs| cost_curves(solved, costs))
        .into_iter()
        .chain(charts)
        .map(Graphic::Chart)
        .collect();
}

/// The answer's, the user's, and those of one unit more and less.
fn cost_curves(solved: &Solved, costs: Costs) -> Chart {
    let Policies { optimum, present, answer } = &solved.policies;
    let marked =
        || optimum.iter().chain(present).map(|policy| policy.interval.time()).filter(|time| time.is_finite());
    let last = marked().map(|time| 2.0 * time).reduce(f64::max).unwrap_or(3.0 * answer.measures.mttf);
    let first = marked().map(|time| 0.25 * time).fold(last / 12.0, f64::min);
    let neighbours = solved
        .by_units
        .iter()
        .map(|(renewal, _)| &renewal.block)
        .filter(|block| block.units.abs_diff(answer.block.units) == 1);
    let others = present
        .iter()
        .map(|policy| &policy.block)
        .filter(|block| block.units.abs_diff(answer.block.units) > usize::from(solved.by_units.len() > 1));
    let curve = |block: &Block| {
        let renewal = Renewal::new(block.clone(), costs, None);
        Series::curve(counted(block.units, "unit"), log_grid(first, last, POINTS), |interval| {
            renewal.cost(interval)
        })
    };
    let mark = |policy: &Option<Policy>| {
        policy.as_ref().and_then(|policy| Some((policy.interval.time(), policy.cost_rate?)))
    };
    Chart::cost_by_interval(
        [&answer.block].into_iter().chain(neighbours).chain(others).map(curve).collect(),
        mark(optimum),
        mark(present),
    )
}

pub fn by_units(solved: &Solved) -> Option<Graphic> {
    let row = |(renewal, best): &(Renewal, Interval)| {
        vec![
            Datum::Count(renewal.block.units),
            Datum::Interval(*best),
            Datum::CostRate(renewal.cost(best.time())),
        ]
    };
    let table = Table::new(
        "Best interval by units",
        &["Units", "Interval", "Cost"],
        solved.by_units.iter().map(row).collect(),
    );
    let best = solved
        .by_units
        .iter()
        .position(|(renewal, _)| renewal.block.units == solved.policies.answer.block.units);
    (solved.by_units.len() > 1).then(|| Graphic::Table(table.highlighting(best)))
}
