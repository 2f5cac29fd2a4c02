//! Puts a block's rates into words, figures and the paper's curves.

use std::sync::Arc;

use super::block::{Block, Measures};
use super::fields::Plan;
use super::picture::RatesView;
use crate::Result;
use crate::numeric::linear_grid;
use crate::search::Interval;
use crate::study::exhibit::{Axis, Chart, Exhibit, Mark, Scale, Series, Stroke};
use crate::study::report::{Accuracy, Datum, Figure, Report, Section, every};
use crate::study::{Detail, Observer};
use crate::text::figures::{counted, hours, significant};

const POINTS: usize = 160;

/// One of the four rates.
pub struct Rate {
    pub key: &'static str,
    pub name: &'static str,
    /// For a legend.
    pub label: &'static str,
    pub of: fn(&Measures) -> f64,
}

pub const RATES: [Rate; 4] = [
    Rate {
        key: "equivalent_rate",
        name: "Equivalent rate",
        label: "Equivalent",
        of: |measures| measures.equivalent_rate,
    },
    Rate {
        key: "effective_rate",
        name: "Effective rate (1/MTTF)",
        label: "1/MTTF",
        of: |measures| measures.effective_rate,
    },
    Rate {
        key: "pre_effective_rate",
        name: "Pre-effective rate",
        label: "Pre-effective",
        of: |measures| measures.pre_effective_rate,
    },
    Rate { key: "hazard", name: "Hazard", label: "Hazard", of: |measures| measures.hazard },
];

pub fn solve(plan: &Plan, observer: &dyn Observer) -> Result<Report> {
    let measures = plan.block.measures(plan.interval)?;
    let rate = |value: f64| Datum::Rate(value, plan.rate_unit);
    let factor = measures.effective_rate / measures.equivalent_rate;
    let mut figures = vec![Figure::new("interval", "Interval", Datum::Time(plan.interval))];
    figures.extend(RATES.map(|Rate { key, name, of, .. }| Figure::new(key, name, rate(of(&measures)))));
    figures.extend(Figure::chances(measures.reliability, measures.unreliability));
    figures.extend([
        Figure::new("mttf", "MTTF", Datum::Time(measures.mttf)),
        Figure::new("effective_mtbf", "Effective MTBF", Datum::Time(measures.effective_mtbf)),
        Figure::new("effective_rate_factor", "1/MTTF over equivalent", Datum::Number(factor)),
    ]);
    let off = match factor {
        _ if !factor.is_finite() => "is far too high, as next to nothing fails this soon".to_owned(),
        _ if (factor - 1.0).abs() < 0.005 => "happens to agree".to_owned(),
        _ if factor > 1.0 => {
            format!("is {} times too high", significant(factor, 2 + usize::from(factor < 1.5)))
        }
        _ => format!("is {} times too low", significant(1.0 / factor, 3)),
    };
    let mut report = Report {
        headline: format!("Carry {} into higher-level models", rate(measures.equivalent_rate)),
        summary: format!(
            "That is the equivalent rate (exact). 1/MTTF, {}, {off}.",
            rate(measures.effective_rate)
        ),
        decision: format!(
            "{} of {}, renewed {}",
            plan.block.required,
            plan.block.units,
            every(Interval::Every(plan.interval))
        ),
        sections: vec![Section::present(figures)],
        accuracy: Some(Accuracy::Exact),
        assumptions: vec![
            "Units are identical, active and independent, and all are renewed at each interval.".to_owned(),
        ],
        ..Report::default()
    };
    RATES.iter().for_each(|Rate { label, of, .. }| observer.log(format!("{label}: {}", rate(of(&measures)))));
    if let Some(target) = plan.target {
        allocate(&mut report, plan, target)?;
    }
    if observer.detail() >= Detail::Charts {
        draw(&mut report, plan, &measures)?;
        report.picture = Some(Arc::new(RatesView { plan: plan.clone(), measures }));
    }
    Ok(report.scored_by("equivalent_rate"))
}

fn allocate(report: &mut Report, plan: &Plan, target: f64) -> Result<()> {
    let (longest, highest) =
        (plan.block.longest_interval(target), plan.block.highest_unit_rate(target, plan.interval)?);
    let (target, highest) = (Datum::Rate(target, plan.rate_unit), Datum::Rate(highest, plan.rate_unit));
    report.summary += &match &longest {
        Ok(Interval::Never) => format!(" Every interval meets {target}."),
        Ok(Interval::Every(time)) => {
            format!(" For {target}: renew within {}, or keep units below {highest}.", hours(*time))
        }
        Err(_) => format!(" For {target}: keep units below {highest}."),
    };
    report.warnings.extend(longest.is_err().then(|| {
        "Even the shortest intervals miss the target, so the longest interval is given as 0.".to_owned()
    }));
    let figures = vec![
        Figure::new("equivalent_rate", "Target rate", target),
        Figure::new(
            "longest_interval",
            "Longest interval",
            Datum::Interval(longest.unwrap_or(Interval::Every(0.0))),
        ),
        Figure::new("highest_unit_rate", "Highest unit rate", highest),
    ];
    report.sections.push(Section { key: "target", title: "To meet the target", figures });
    Ok(())
}

fn draw(report: &mut Report, plan: &Plan, measures: &Measures) -> Result<()> {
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
    let others = (block.units.saturating_sub(1).max(block.required)..=super::block::UNITS.1)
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
    report.sparklines = vec![
        Chart::over_time("Reliability", "", long.clone(), |time| block.at(time).reliability),
        Chart::over_time("Hazard", unit, long, |time| block.at(time).hazard * scale),
    ];
    let charts = [
        rates.marked(Mark::Present, [(plan.interval, measures.equivalent_rate * scale)]),
        mtbf.marked(Mark::Present, [(plan.interval, measures.effective_mtbf)]),
        hazards,
        report.sparklines[0].clone(),
    ];
    report.exhibits = charts.map(Exhibit::Chart).into();
    Ok(())
}
