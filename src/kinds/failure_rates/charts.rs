//! The paper's curves.

use super::fields::Plan;
use super::solve::RATES;
use crate::engine::failure_rates::{Block, Measures};
use crate::error::Result;
use crate::numeric::linear_grid;
use crate::search::Silent;
use crate::study::report::{Axis, Chart, Graphic, Mark, Report, Scale, Series, Stroke};
use crate::study::solution::Solution;
use crate::text::figures::counted;

const POINTS: usize = 160;

pub fn draw(report: &mut Report, plan: &Plan, measures: &Measures, solution: &dyn Solution) -> Result<()> {
    let (block, scale, unit) = (&plan.block, plan.rate_unit.scale(), plan.rate_unit.label());
    let grid = |last: f64| linear_grid(last / POINTS as f64, last, POINTS);
    let long = grid((3.0 * measures.mttf).max(1.2 * plan.interval));
    // Near the user's interval, where the rates differ most.
    let near = grid((2.0 * measures.mttf).clamp(1.2 * plan.interval, 8.0 * plan.interval));
    let interval = || Axis::new("Interval", "h");
    let mut rates: Vec<Series> = RATES
        .iter()
        .map(|rate| Series::curve(rate.label, near.clone(), |time| (rate.of)(&block.at(time)) * scale))
        .collect();
    rates.extend(
        plan.target.map(|target| {
            Series::new("Target", Stroke::Guide, near.clone().map(|time| (time, target * scale)))
        }),
    );
    let rates = Chart::new("Rates by interval", interval(), Axis::new("Rate", unit), rates);
    let mtbf = vec![
        Series::curve("Effective MTBF", long.clone(), |time| block.at(time).effective_mtbf),
        Series::new("MTTF", Stroke::Guide, long.clone().map(|time| (time, measures.mttf))),
    ];
    let height = Axis::new("Mean time", "h")
        .scaled(Scale::Log)
        .up_to((30.0 * measures.mttf).max(1.5 * measures.effective_mtbf));
    let mtbf = Chart::new("Effective MTBF approaches MTTF", interval(), height, mtbf);
    let others = (block.units.saturating_sub(1).max(block.required)
        ..=crate::engine::failure_rates::block::UNITS.1)
        .filter(|&units| units != block.units)
        .take(3);
    let hazards = [block.units].into_iter().chain(others).map(|units| {
        let other = Block::new(block.required, units, block.life)?;
        Ok(Series::curve(counted(units, "unit"), long.clone(), |time| other.at(time).hazard * scale))
    });
    let hazards = Chart::new(
        "Hazard by number of units",
        Axis::new("Time", "h"),
        Axis::new("Hazard", unit),
        hazards.collect::<Result<_>>()?,
    );
    let times: Vec<f64> = long.clone().collect();
    let survival =
        times.iter().zip(solution.cumulative_hazards(&times, &Silent)?).map(|(&time, x)| (time, (-x).exp()));
    report.sparklines = vec![
        Chart::against_time("Reliability", "", survival),
        Chart::over_time("Hazard", unit, long, |time| block.at(time).hazard * scale),
    ];
    let charts = [
        rates.marked(Mark::Present, [(plan.interval, measures.equivalent_rate * scale)]),
        mtbf.marked(Mark::Present, [(plan.interval, measures.effective_mtbf)]),
        hazards,
        report.sparklines[0].clone(),
    ];
    report.graphics = charts.map(Graphic::Chart).into();
    Ok(())
}
