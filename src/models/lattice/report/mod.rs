//! Solves a lattice study and puts the answer into words and figures.

mod charts;

use std::sync::Arc;

use super::assess::{Policy, assess};
use super::cycle::{Cycle, Replace};
use super::landscape::Landscape;
use super::picture::LatticeView;
use super::problem::Plan;
use super::risk::{Risk, risk};
use super::search::{Found, Method, search};
use crate::Result;
use crate::search::Interval;
use crate::study::report::{Accuracy, Datum, Figure, Report, Section, every, saving, your};
use crate::study::{Detail, Observer, common};
use crate::text::figures::{figure, hours, joined, significant};

pub fn landscapes(plan: &Plan, observer: &dyn Observer) -> Result<Vec<Landscape>> {
    plan.candidates.iter().map(|problem| Landscape::new(problem, &plan.evaluating, observer)).collect()
}

pub fn solve(plan: &Plan, observer: &dyn Observer) -> Result<Report> {
    let is_drawn = observer.detail() >= Detail::Charts;
    let landscapes = if is_drawn || plan.searching.method != Method::None {
        landscapes(plan, observer)?
    } else {
        Vec::new()
    };
    let seed = plan.evaluating.seed;
    let risk = plan
        .now
        .as_ref()
        .map(|now| risk(&plan.present.lattice, plan.present.life, now, seed, observer))
        .transpose()?;
    let present = plan
        .present_interval
        .map(|interval| assess(&plan.present, interval, &plan.evaluating, observer))
        .transpose()?;
    let picture = |candidate: usize, interval: Interval| {
        let problem = if risk.is_some() { &plan.present } else { &plan.candidates[candidate] };
        (observer.detail() == Detail::Live)
            .then(|| Arc::new(LatticeView::new(problem, interval, risk.clone(), seed)) as _)
    };
    if observer.detail() == Detail::Live
        && matches!(plan.searching.method, Method::Annealing | Method::Genetic)
    {
        observer.preview(Report {
            picture: picture(0, Interval::Never),
            ..charts::draw(&landscapes, 0, None, present.as_ref())
        });
    }
    let found = search(&landscapes, &plan.searching, seed, observer)?;
    let candidate = found.as_ref().map_or(0, |found| found.candidate);
    let problem = &plan.candidates[candidate];
    let optimum = found
        .as_ref()
        .map(|found| assess(problem, found.interval, &plan.evaluating, observer))
        .transpose()?;
    let never = assess(problem, Interval::Never, &plan.evaluating, observer)?;

    let mut report = if is_drawn {
        charts::draw(&landscapes, candidate, optimum.as_ref(), present.as_ref())
    } else {
        Report::default()
    };
    report.picture =
        picture(candidate, optimum.or(present).map_or(Interval::Never, |policy| policy.interval));
    report.accuracy = optimum
        .iter()
        .chain(&present)
        .map(|policy| policy.accuracy)
        .reduce(Accuracy::and)
        .or(Some(never.accuracy));
    report.sections.extend(optimum.map(|policy| Section::optimum(figures(&policy))));
    report.sections.extend(present.map(|policy| Section::present(figures(&policy))));
    report.sections.extend(risk.as_deref().map(|risk| risk_section(plan, risk)));
    report.sections.push(system_section(&never, found.as_ref(), optimum.zip(present)));
    word(&mut report, plan, found.as_ref().zip(optimum), present, risk.as_deref());
    if let Some((found, optimum)) = found.zip(optimum) {
        report.warnings.extend(limit_warning(&landscapes[candidate], optimum.interval));
        report.search = Some(found.search);
    }
    report.warnings.extend(
        report
            .accuracy
            .into_iter()
            .chain(risk.as_ref().map(|risk| risk.accuracy))
            .filter_map(Accuracy::shortfall),
    );
    report.assumptions = assumptions(plan);
    Ok(report.scored_by(if optimum.or(present).is_some() { "cost_rate" } else { "unreliability" }))
}

fn figures(policy: &Policy) -> Vec<Figure> {
    let margin = |of: fn(Cycle) -> f64| policy.margins.map(|(_, cycle)| of(cycle));
    let [reliability, unreliability] = Figure::chances(policy.reliability, policy.unreliability);
    vec![
        Figure::new("interval", "Interval", Datum::Interval(policy.interval)),
        Figure::new("cost_rate", "Cost rate", Datum::CostRate(policy.cost_rate))
            .within(policy.margins.map(|(cost, _)| cost)),
        reliability.within(margin(|cycle| cycle.reliability)),
        unreliability.within(margin(|cycle| cycle.unreliability)),
        Figure::new("failed_units", "Units replaced", Datum::Number(policy.failed_units))
            .within(margin(|cycle| cycle.failed_units)),
        Figure::new("cycle_length", "Cycle length", Datum::Time(policy.cycle_length))
            .within(margin(|cycle| cycle.length)),
        Figure::new("block", "Block", Datum::Sides(policy.lattice.block())),
    ]
}

fn system_section(never: &Policy, found: Option<&Found>, both: Option<(Policy, Policy)>) -> Section {
    let mttf = Figure::new("mttf", "MTTF", Datum::Time(never.cycle_length))
        .within(never.margins.map(|(_, cycle)| cycle.length));
    let estimate = found
        .and_then(|found| found.own_estimate)
        .map(|cost| Figure::new("search_estimate", "The search's own estimate", Datum::CostRate(cost)));
    let saved = both.map(|(optimum, present)| Figure::saving(optimum.cost_rate, present.cost_rate));
    Section {
        key: "",
        title: "System",
        figures: [Some(mttf), saved, estimate].into_iter().flatten().collect(),
    }
}

fn risk_section(plan: &Plan, risk: &Risk) -> Section {
    let chance = |value: f64| Datum::Probability { value, complement: 1.0 - value };
    let first =
        risk.replace_first.map_or(Datum::Missing, |cell| Datum::List(plan.present.lattice.label(cell)));
    let ranking = if risk.margin.is_some() { "first order" } else { "exact" };
    let figures = vec![
        Figure::new("unreliability", "Chance of failure", chance(risk.unreliability)).within(risk.margin),
        Figure::new("replace_first", "Replace first", first),
        Figure::new(
            "unreliability_after",
            "Chance after that",
            risk.after_replacing.map_or(Datum::Missing, chance),
        ),
        Figure::new("evaluator", "Chance obtained", Datum::text(risk.accuracy.evaluator())),
        Figure::new("importance", "Ranking obtained", Datum::text(ranking)),
    ];
    Section { key: "now", title: "Today's risk", figures }
}

/// The headline, the summary and the decision.
fn word(
    report: &mut Report,
    plan: &Plan,
    optimum: Option<(&Found, Policy)>,
    present: Option<Policy>,
    risk: Option<&Risk>,
) {
    let cost =
        |policy: &Policy| format!("{} per h ({})", figure(policy.cost_rate), policy.cost_accuracy().brief());
    let mut sentences = Vec::new();
    if let Some((found, optimum)) = optimum {
        let block = if plan.candidates.len() > 1 {
            format!(", block {}", joined(&optimum.lattice.block(), " × "))
        } else {
            String::new()
        };
        report.decision = format!("{}{block}", every(optimum.interval));
        report.headline = match optimum.interval {
            Interval::Never => format!("Run to failure{block}"),
            Interval::Every(_) => format!("Maintain {}", report.decision),
        };
        let compared = present.map_or(String::new(), |present| {
            saving(optimum.cost_rate, present.cost_rate, &your(present.interval, "running to failure"))
        });
        sentences.push(format!("{}{compared}.", cost(&optimum)));
        sentences.extend(
            found
                .own_estimate
                .map(|estimate| format!("The search's own noisy estimate was {}.", figure(estimate))),
        );
    } else if let Some(present) = present {
        report.decision = every(present.interval);
        report.headline = format!("Your policy: maintain {}", report.decision);
        sentences.push(format!("{}.", cost(&present)));
    } else {
        report.headline = "Today's risk".to_owned();
    }
    sentences.extend(risk.map(|risk| {
        let first = risk
            .replace_first
            .map(|cell| format!("; replace {} first", joined(&plan.present.lattice.label(cell), ",")));
        let (chance, horizon) = (significant(risk.unreliability, 3), hours(risk.now.horizon));
        format!(
            "Now: {chance} chance of failure within {horizon} ({}){}.",
            risk.accuracy.brief(),
            first.unwrap_or_default()
        )
    }));
    report.summary = sentences.join(" ");
}

fn limit_warning(landscape: &Landscape, interval: Interval) -> Option<String> {
    let is_at = |limit: f64| (interval.time() / limit - 1.0).abs() < 1e-4;
    if is_at(landscape.longest) && !landscape.allows_never() {
        Some(common::ON_THE_FLOOR.to_owned())
    } else {
        is_at(landscape.shortest).then(|| common::ON_THE_SHORTEST.to_owned())
    }
}

fn assumptions(plan: &Plan) -> Vec<String> {
    let renewal = match plan.present.replace {
        Replace::All => "Every unit is renewed at a visit or after a system failure.",
        Replace::Failed if plan.present.renews() => {
            "Failed units are replaced; with a constant rate, the survivors are as good as new."
        }
        Replace::Failed => {
            "Failed units are replaced and survivors keep their age, so the figures are long-run means."
        }
    };
    [
        "Units are identical and fail independently.",
        "A system failure is noticed at once, and maintenance takes no time.",
        renewal,
    ]
    .map(str::to_owned)
    .into()
}
