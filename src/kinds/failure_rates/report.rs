//! Puts a block's rates into words and figures.

use std::sync::Arc;

use super::charts;
use super::fields::Plan;
use super::picture::RatesView;
use super::solve::{Allocation, RATES, Solved};
use crate::error::Result;
use crate::search::Interval;
use crate::study::observer::{Detail, Observer};
use crate::study::report::{Datum, Figure, Report, Section};
use crate::text::figures::{hours, significant};

pub fn write(solved: &Solved, observer: &dyn Observer) -> Result<Report> {
    let (plan, measures) = (&solved.plan, solved.measures);
    let rate = |value: f64| Datum::Rate(value, plan.rate_unit);
    let factor = measures.effective_rate / measures.equivalent_rate;
    let mut figures = vec![solved.interval()];
    figures.extend(RATES.iter().map(|rate| solved.rate(rate)));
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
        sections: vec![Section::present(figures)],

        assumptions: vec![
            "Units are identical, active and independent, and all are renewed at each interval.".to_owned(),
        ],
        ..Report::default()
    };
    if let Some(allocation) = &solved.allocation {
        allocate(&mut report, plan, allocation);
    }
    if observer.detail() >= Detail::Charts {
        charts::draw(&mut report, plan, &measures, solved)?;
        report.picture = Some(Arc::new(RatesView { plan: plan.clone(), measures }));
    }
    Ok(report)
}

fn allocate(
    report: &mut Report,
    plan: &Plan,
    Allocation { target, intervals, highest_unit_rate }: &Allocation,
) {
    let [target, highest] = [target, highest_unit_rate].map(|&rate| Datum::Rate(rate, plan.rate_unit));
    let (shortest, longest) = intervals.first().map_or((0.0, 0.0), |range| (range.start, range.end));
    report.summary += &match (shortest, longest) {
        (_, 0.0) => format!(" For {target}: keep units below {highest}."),
        (0.0, f64::INFINITY) => format!(" Every interval meets {target}."),
        (_, f64::INFINITY) => {
            format!(" Every interval from {} on meets {target}, as the rate falls with age.", hours(shortest))
        }
        _ => format!(" For {target}: renew within {}, or keep units below {highest}.", hours(longest)),
    };
    report.warnings.extend(
        intervals
            .is_empty()
            .then(|| "Every interval misses the target, so the longest interval is given as 0.".to_owned()),
    );
    // Beyond here the block has long been down, and its rate is of no use.
    let again = intervals.get(1).filter(|range| plan.block.cumulative_hazard(range.start) < 30.0);
    report.warnings.extend(again.map(|range| {
        format!(
            "The rate falls again with age: intervals from {} on meet the target too.",
            hours(range.start)
        )
    }));
    let mut figures = vec![
        Figure::new("equivalent_rate", "Target rate", target),
        Figure::new("longest_interval", "Longest interval", Datum::Interval(Interval::from_time(longest))),
        Figure::new("highest_unit_rate", "Highest unit rate", highest),
    ];
    figures.extend(
        (shortest > 0.0)
            .then(|| Figure::new("shortest_interval", "Shortest interval", Datum::Time(shortest))),
    );
    report.sections.push(Section { key: "target", title: "To meet the target", figures });
}
