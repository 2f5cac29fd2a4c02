//! Solves a load-sharing study and puts the answer into words, figures and curves.

use std::sync::Arc;

use super::chain::Chain;
use super::fields::Plan;
use super::march::{Expected, March};
use super::picture::GroupView;
use super::problem::{Policy, Problem};
use super::search::{Best, Found, Limit, search};
use crate::Result;
use crate::numeric::probability::{KOutOfN, failure_chance};
use crate::search::{Interval, Monitor};
use crate::study::exhibit::{Axis, Chart, Exhibit, Series, Stroke, Table};
use crate::study::report::{Accuracy, Datum, Figure, Report, Search, Section, every, saving};
use crate::study::{Detail, Observer, common};
use crate::text::figures::{counted, figure};

const POINTS: usize = 160;
const PREVIEWS: usize = 20;

/// The best policy and the present one.
pub fn policies(plan: &Plan, observer: &dyn Observer) -> Result<(Option<Found>, Option<Policy>)> {
    let mut shown = 0;
    let preview = |settled: &[Best]| {
        if observer.detail() == Detail::Live && (settled.len() - shown) * PREVIEWS >= plan.problem.max_units {
            shown = settled.len();
            observer.preview(Report { exhibits: vec![by_units(settled, None)], ..Report::default() });
        }
    };
    let found = plan.searches.then(|| search(&plan.problem, observer, preview)).transpose()?;
    let present =
        plan.present_units.or(found.as_ref().map(|found| found.best.units)).zip(plan.present_interval);
    Ok((found, present.map(|(units, interval)| plan.problem.assess(units, interval, observer)).transpose()?))
}

pub fn describe(policy: &Policy) -> String {
    match policy.interval {
        Interval::Never => format!("{}, no inspection", counted(policy.units, "unit")),
        interval => format!("{}, inspected {}", counted(policy.units, "unit"), every(interval)),
    }
}

pub fn solve(plan: &Plan, observer: &dyn Observer) -> Result<Report> {
    let (problem, (found, present)) = (&plan.problem, policies(plan, observer)?);
    let optimum = found.as_ref().map(|found| found.best);
    let answer = optimum.or(present).ok_or_else(|| common::nothing_to_evaluate("at.units"))?;
    let compared = optimum.zip(present).map(|(best, present)| {
        saving(best.cost_rate, present.cost_rate, &format!("your {}", describe(&present)))
    });
    let mut report = Report {
        headline: format!("{} {}", if optimum.is_some() { "Use" } else { "Your policy:" }, describe(&answer)),
        summary: format!("{} per h (exact){}.", figure(answer.cost_rate), compared.unwrap_or_default()),
        decision: describe(&answer),
        accuracy: Some(Accuracy::Exact),
        assumptions: [
            "The working units share the load equally, and a unit's rate depends only on its present load.",
            "A failed unit is found at an inspection; a system failure is noticed at once and renews every unit.",
        ]
        .map(str::to_owned)
        .into(),
        ..Report::default()
    };
    report.sections.extend(optimum.map(|policy| Section::optimum(figures(&policy))));
    report.sections.extend(present.map(|policy| Section::present(figures(&policy))));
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
        draw(&mut report, problem, &answer, optimum, present, observer)?;
    }
    if let Some(found) = found {
        found.by_units.iter().take(200).for_each(|best| {
            observer.log(format!(
                "{}: {} {}",
                counted(best.units, "unit"),
                figure(best.cost_rate),
                every(best.interval)
            ));
        });
        report.warnings.extend(limit_warnings(problem, &found));
        let best = found.by_units.iter().position(|best| best.units == answer.units);
        report.exhibits.insert(report.exhibits.len().min(1), by_units(&found.by_units, best));
        let stop = format!("searched every interval for {}", counted(found.by_units.len(), "group size"));
        report.search = Some(Search { method: "direct".to_owned(), stop, evaluations: None });
    }
    report.picture = (observer.detail() == Detail::Live)
        .then(|| Arc::new(GroupView::new(problem, &answer, plan.seed)) as _);
    Ok(report.scored_by("cost_rate"))
}

fn figures(policy: &Policy) -> Vec<Figure> {
    let [reliability, unreliability] = Figure::chances(policy.reliability, policy.unreliability);
    vec![
        Figure::new("units", "Units", Datum::Count(policy.units)),
        Figure::new("interval", "Interval", Datum::Interval(policy.interval)),
        Figure::new("cost_rate", "Cost rate", Datum::CostRate(policy.cost_rate)),
        reliability,
        unreliability,
        Figure::new("cycle_length", "Cycle length", Datum::Time(policy.cycle_length)),
        Figure::new("mttf", "MTTF", Datum::Time(policy.mttf)),
    ]
}

fn limit_warnings(problem: &Problem, found: &Found) -> impl Iterator<Item = String> {
    let units = (problem.fixed_units().is_none() && found.best.units == problem.max_units).then(|| {
        format!(
            "The best number of units sits on the search limit of {}; more may cost less (search.max_units).",
            problem.max_units
        )
    });
    let interval = found.limit.map(|limit| {
        if limit == Limit::Floor { common::ON_THE_FLOOR } else { common::ON_THE_SHORTEST }.to_owned()
    });
    units.into_iter().chain(interval)
}

fn by_units(settled: &[Best], highlight: Option<usize>) -> Exhibit {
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
    Exhibit::Table(table.highlighting(highlight))
}

/// The expectations of some groups at evenly spaced times up to `last`.
fn trace(
    problem: &Problem,
    groups: &[usize],
    last: f64,
    monitor: &dyn Monitor,
) -> Result<Vec<Vec<(f64, Expected)>>> {
    let most = groups.iter().copied().max().unwrap_or(problem.required);
    let chain = Chain::new(problem, most);
    let steps = (2 * most.isqrt()).max(16);
    let (length, each) = (last / steps as f64, POINTS.div_ceil(steps));
    let (mut march, mut traces) = (March::new(&chain), vec![Vec::new(); groups.len()]);
    for step in 0..steps {
        march.step(length, monitor)?;
        for (trace, &units) in traces.iter_mut().zip(groups) {
            let shares = (1..=each).map(|point| point as f64 / each as f64);
            trace.extend(
                shares.map(|share| {
                    ((step as f64 + share) * length, march.path(chain.start_of(units)).at(share))
                }),
            );
        }
    }
    Ok(traces)
}

/// R(t) if every unit kept the rate that it has while all work.
fn independent(problem: &Problem, units: usize, time: f64) -> f64 {
    let hazard = |unit: usize| problem.law(unit).rate(problem.load / units as f64) * time;
    if problem.fixed_units().is_none() {
        return (-KOutOfN::new(problem.required, units).survival(hazard(0)).cumulative_hazard).exp();
    }
    let by_failures =
        (0..units).map(|unit| failure_chance(hazard(unit))).fold(vec![1.0], |chances: Vec<f64>, q| {
            [0.0]
                .iter()
                .chain(&chances)
                .zip(chances.iter().chain(&[0.0]))
                .map(|(fewer, same)| fewer * q + same * (1.0 - q))
                .collect()
        });
    by_failures.iter().take(units - problem.required + 1).sum()
}

fn draw(
    report: &mut Report,
    problem: &Problem,
    answer: &Policy,
    optimum: Option<Policy>,
    present: Option<Policy>,
    monitor: &dyn Monitor,
) -> Result<()> {
    let n = answer.units;
    let neighbours = [n - 1, n + 1]
        .into_iter()
        .filter(|&units| problem.fixed_units().is_none() && units >= problem.required);
    let groups: Vec<usize> = [n].into_iter().chain(neighbours).collect();
    let marked =
        optimum.iter().chain(&present).map(|policy| policy.interval.time()).filter(|time| time.is_finite());
    let last = marked.map(|time| 3.0 * time).reduce(f64::max).unwrap_or(3.0 * answer.mttf);
    let costs = groups.iter().zip(trace(problem, &groups, last, monitor)?).map(|(&units, trace)| {
        let points = trace
            .into_iter()
            .skip(POINTS / 36)
            .map(|(time, expected)| (time, problem.costs.rate(units, expected)));
        Series::new(counted(units, "unit"), Stroke::Line, points)
    });
    let mark = |policy: Policy| (policy.interval.time(), policy.cost_rate);
    report.exhibits.push(Exhibit::Chart(Chart::cost_by_interval(
        costs.collect(),
        optimum.map(mark),
        present.map(mark),
    )));

    let life = trace(problem, &[n], 2.5 * answer.mttf, monitor)?.concat();
    let shared = Series::new(
        "sharing",
        Stroke::Line,
        [(0.0, 1.0)].into_iter().chain(life.iter().map(|(time, expected)| (*time, expected.reliability()))),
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
        Chart::new("Reliability", Axis::new("Time", "h"), Axis::new("Reliability", ""), vec![shared, apart]),
        Chart::new(
            "Hazard",
            Axis::new("Time", "h"),
            Axis::new("Hazard", "per h"),
            vec![Series::new("Hazard", Stroke::Line, hazard)],
        ),
    ];
    report.exhibits.extend(report.sparklines.iter().cloned().map(Exhibit::Chart));
    Ok(())
}
