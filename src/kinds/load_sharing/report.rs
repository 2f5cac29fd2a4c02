//! Puts a load-sharing solution into words and figures.

use std::sync::Arc;

use super::charts::{self, by_units};
use super::picture::GroupView;
use super::solve::{Solved, describe};
use crate::engine::load_sharing::search::{Found, Limit, window};
use crate::engine::load_sharing::{Policy, Problem};
use crate::error::Result;
use crate::search::SearchSummary;
use crate::study::common;
use crate::study::observer::{Detail, Observer};
use crate::study::report::{Baseline, Datum, Fact, Figure, Report, Section, cost_sentence, decision_table};
use crate::study::solution::Policies;
use crate::text::figures::counted;

pub fn write(
    &Solved { ref plan, ref found, ref policies, notation }: &Solved,
    observer: &dyn Observer,
) -> Result<Report> {
    let problem = &plan.problem;
    let &Policies { optimum, present, answer } = policies;
    let baseline =
        present.as_ref().filter(|_| optimum.is_some()).map(|present| Baseline::today(present.cost_rate));
    let facts = |policy: &Policy| {
        vec![
            Fact::new("Units", policy.units.to_string()),
            Fact::interval(policy.interval, notation),
            Fact::cost(policy.cost_rate, notation),
            Fact::frequency("System failures", policy.unreliability / policy.cycle_length, notation),
        ]
    };
    let mut report = Report {
        headline: format!("{} {}", if optimum.is_some() { "Use" } else { "Your policy:" }, describe(&answer, notation)),
        summary: cost_sentence(answer.cost_rate, baseline, "exact", notation),
question: "How many units should share the load, and how often should we inspect them?".to_owned(),
key_tables: vec![decision_table(optimum.as_ref(), present.as_ref(), facts)],
sections: policies.sections(figures),
        assumptions: [
            "The working units share the load equally, and a unit's rate depends only on its present load.",
            "A failed unit is found at the next inspection. A system failure shows at once, and all units are then replaced.",
        ]
        .map(str::to_owned)
        .into(),
        ..Report::default()
    };

    report.sections.extend(
        optimum.zip(present).map(|(best, present)| Section::saving(best.cost_rate, present.cost_rate)),
    );
    if (problem.required..=answer.units).any(|working| {
        (0..answer.units).take(16).any(|unit| problem.law(unit).is_held(problem.load / working as f64))
    }) {
        report
            .warnings
            .push("The law gives a rate beyond 1e±150 per hour, which is held at that limit.".to_owned());
    }
    if observer.detail() >= Detail::Charts {
        charts::draw(&mut report, problem, policies, observer)?;
    }
    if let Some(found) = found {
        report.add_window(answer.interval, window(problem, found, &answer, observer)?, notation);
        report.warnings.extend(limit_warnings(problem, found).filter(|_| found.best == answer));
        let best = found.by_units.iter().position(|best| best.units == answer.units);
        report.graphics.insert(report.graphics.len().min(1), by_units(&found.by_units, best));
        let stop = format!("searched every interval for {}", counted(found.by_units.len(), "group size"));
        report.search = Some(SearchSummary::new("direct", stop));
    }
    report.picture = (observer.detail() == Detail::Live)
        .then(|| Arc::new(GroupView::new(problem, &answer, plan.seed, notation)) as _);
    Ok(report)
}

pub fn choices(policy: &Policy) -> [Figure; 2] {
    [
        Figure::new("units", "Units", Datum::Count(policy.units)),
        Figure::new("interval", "Interval", Datum::Interval(policy.interval)),
    ]
}

pub fn cost_rate(policy: &Policy) -> Figure {
    Figure::new("cost_rate", "Cost rate", Datum::CostRate(policy.cost_rate))
}

fn figures(policy: &Policy) -> Vec<Figure> {
    let [reliability, unreliability] = Figure::chances(policy.reliability, policy.unreliability);
    let [units, interval] = choices(policy);
    vec![
        units,
        interval,
        cost_rate(policy),
        reliability,
        unreliability,
        Figure::new("cycle_length", "Cycle length", Datum::Time(policy.cycle_length)),
        Figure::new("mttf", "MTTF", Datum::Time(policy.mttf)),
    ]
}

fn limit_warnings(problem: &Problem, found: &Found) -> impl Iterator<Item = String> {
    let units = (problem.fixed_units().is_none() && found.best.units == problem.max_units).then(|| {
        format!(
            "The search stopped at its limit of {} units, and more may cost less. Raise search.max_units to see.{}", problem.max_units,
if problem.owning == 0.0 { " Spare units are free until cost.owning says what one costs." } else { "" }
        )
    });
    let interval = found.limit.map(|limit| {
        if limit == Limit::Floor { common::ON_THE_FLOOR } else { common::ON_THE_SHORTEST }.to_owned()
    });
    units.into_iter().chain(interval)
}
