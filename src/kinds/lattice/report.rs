//! Puts a lattice solution into words and figures.

use std::sync::Arc;

use super::fields::Plan;
use super::picture::LatticeView;
use super::solve::{Solved, cost_curves};
use super::{advice, charts};
use crate::engine::lattice::cost_curve::CostCurve;
use crate::engine::lattice::cycle::Cycle;
use crate::engine::lattice::risk::Risk;
use crate::engine::lattice::search::Found;
use crate::engine::lattice::{Policy, Replace};
use crate::error::Result;
use crate::numeric::accuracy::Accuracy;
use crate::search::Interval;
use crate::study::common;
use crate::study::observer::{Detail, Observer};
use crate::study::report::{Baseline, Datum, Fact, Figure, Report, Section, cost_sentence, decision_table};
use crate::text::figures::{availability, joined, significant};

pub fn write(solved: &Solved, observer: &dyn Observer) -> Result<Report> {
    let Solved { plan, found, optimum, present, never, risk, .. } = solved;
    let mut report = match &solved.cost_curves[..] {
        _ if observer.detail() == Detail::Figures => Report::default(),
        [] => charts::draw(&cost_curves(plan, observer)?, 0, None, present.as_ref()),
        curves => charts::draw(curves, solved.candidate(), optimum.as_ref(), present.as_ref()),
    };
    if observer.detail() == Detail::Live {
        let interval = solved.answer().map_or(Interval::Never, |policy| policy.interval);
        report.picture = Some(Arc::new(LatticeView::of(
            plan,
            &[*solved.problem()],
            interval,
            risk.clone(),
            solved.notation,
        )));
    }
    report.sections.extend(optimum.map(|policy| Section::optimum(figures(&policy))));
    report.sections.extend(present.map(|policy| Section::present(figures(&policy))));
    report.sections.extend(risk.as_deref().map(|risk| risk_section(plan, risk)));
    report.sections.push(system_section(never, found.as_ref(), optimum.zip(*present)));
    word(&mut report, solved);
    if let Some(found) = found {
        report.warnings.extend(limit_warning(&solved.cost_curves[found.candidate], found.interval));
        report.search = Some(found.search.clone());
        report.warnings.extend(advice::other_replace(solved, observer)?);
    }
    let accuracies = [solved.figures_accuracy()].into_iter().chain(risk.as_ref().map(|risk| risk.accuracy));
    report.warnings.extend(accuracies.filter_map(Accuracy::shortfall));
    report.assumptions = assumptions(plan);
    report.question = "How often should we maintain this array of units?".to_owned();
    let table = decision_table(optimum.as_ref(), present.as_ref(), |policy| facts(solved, policy));
    report.key_tables.extend((!table.rows.is_empty()).then_some(table));
    Ok(report)
}

fn facts(solved: &Solved, policy: &Policy) -> Vec<Fact> {
    let notation = solved.notation;
    let mut facts = vec![Fact::interval(policy.interval, notation)];
    facts.extend(
        (solved.cost_curves.len() > 1).then(|| Fact::new("Failing block", block(policy).shown(notation))),
    );
    facts.extend([
        Fact::cost(policy.cost_rate, notation),
        Fact::frequency("System failures", policy.unreliability / policy.cycle_length, notation),
        Fact::frequency("Units replaced", policy.failed_units / policy.cycle_length, notation),
    ]);
    if policy.interval != Interval::Never {
        facts.push(Fact::new("Lasts the interval", availability(policy.unreliability)));
    }
    facts
}

pub fn interval(policy: &Policy) -> Figure {
    Figure::new("interval", "Interval", Datum::Interval(policy.interval))
}

pub fn block(policy: &Policy) -> Figure {
    Figure::new("block", "Block", Datum::Sides(policy.lattice.block()))
}

pub fn cost_rate(policy: &Policy) -> Figure {
    Figure::new("cost_rate", "Cost rate", Datum::CostRate(policy.cost_rate))
        .within(policy.margins.map(|(cost, _)| cost))
}

pub fn chance_of_failure(risk: &Risk) -> Figure {
    Figure::new("unreliability", "Chance of failure", chance(risk.unreliability)).within(risk.margin)
}

fn chance(value: f64) -> Datum {
    Datum::Probability { value, complement: 1.0 - value }
}

fn figures(policy: &Policy) -> Vec<Figure> {
    let margin = |of: fn(Cycle) -> f64| policy.margins.map(|(_, cycle)| of(cycle));
    let [reliability, unreliability] = Figure::chances(policy.reliability, policy.unreliability);
    vec![
        interval(policy),
        cost_rate(policy),
        reliability.within(margin(|cycle| cycle.reliability)),
        unreliability.within(margin(|cycle| cycle.unreliability)),
        Figure::new("failed_units", "Units replaced", Datum::Number(policy.failed_units))
            .within(margin(|cycle| cycle.failed_units)),
        Figure::new("cycle_length", "Cycle length", Datum::Time(policy.cycle_length))
            .within(margin(|cycle| cycle.length)),
        block(policy),
    ]
}

fn system_section(never: &Policy, found: Option<&Found>, both: Option<(Policy, Policy)>) -> Section {
    let mttf = Figure::new("mttf", "MTTF", Datum::Time(never.cycle_length))
        .within(never.margins.map(|(_, cycle)| cycle.length));
    let estimate = found
        .and_then(|found| found.own_estimate)
        .map(|cost| Figure::new("search_estimate", "The search's own estimate", Datum::CostRate(cost)));
    let saved = both.map(|(optimum, present)| Figure::saving(optimum.cost_rate, present.cost_rate));
    Section::new("", "System", [Some(mttf), saved, estimate].into_iter().flatten().collect())
}

fn risk_section(plan: &Plan, risk: &Risk) -> Section {
    let first =
        risk.replace_first.map_or(Datum::Missing, |cell| Datum::List(plan.present.lattice.label(cell)));
    let ranking = if risk.margin.is_some() { "first order" } else { "exact" };
    let figures = vec![
        chance_of_failure(risk),
        Figure::new("replace_first", "Replace first", first),
        Figure::new(
            "unreliability_after",
            "Chance after that",
            risk.after_replacing.map_or(Datum::Missing, chance),
        ),
        Figure::new("evaluator", "Chance obtained", Datum::text(risk.accuracy.evaluator())),
        Figure::new("importance", "Ranking obtained", Datum::text(ranking)),
    ];
    Section::new("now", "Today's risk", figures)
}

/// The headline and the summary.
fn word(report: &mut Report, solved: &Solved) {
    let plan = &solved.plan;
    let present = solved.present;
    let risk = solved.risk.as_deref();
    let notation = solved.notation;
    let cost = |policy: &Policy, baseline: Option<Baseline>| {
        cost_sentence(policy.cost_rate, baseline, &policy.cost_accuracy().brief(), notation)
    };
    let mut sentences = Vec::new();
    if let Some((found, optimum)) = solved.found.as_ref().zip(solved.optimum) {
        report.headline = match optimum.interval {
            Interval::Never => format!("Run to failure{}", solved.chosen_block()),
            Interval::Every(_) => format!("Maintain {}", solved.describe()),
        };
        let unplanned =
            (optimum.interval != Interval::Never).then_some(Baseline::run_to_failure(solved.never.cost_rate));
        sentences
            .push(cost(&optimum, present.map(|present| Baseline::today(present.cost_rate)).or(unplanned)));
        sentences.extend(found.own_estimate.map(|estimate| {
            format!("The search's own noisy estimate was {}.", notation.cost_rate(estimate))
        }));
    } else if let Some(present) = present {
        report.headline = format!("Your policy: maintain {}", solved.describe());
        sentences.push(cost(&present, None));
    } else {
        report.headline = "Today's risk".to_owned();
    }
    report.summary = sentences.join(" ");
    if let Some((found, optimum)) = solved.found.as_ref().zip(solved.optimum) {
        report.add_window(
            optimum.interval,
            solved.cost_curves[found.candidate].window(optimum.interval),
            notation,
        );
    }
    let today = risk.map(|risk| {
        let first = risk
            .replace_first
            .map(|cell| format!("; replace {} first", joined(&plan.present.lattice.label(cell), ",")));
        let chance = significant(risk.unreliability, 3);
        let horizon = notation.time(risk.now.horizon);
        format!(
            "Now: {chance} chance of failure within {horizon} ({}){}.",
            risk.accuracy.brief(),
            first.unwrap_or_default()
        )
    });
    report.summary = format!("{} {}", report.summary, today.unwrap_or_default()).trim().to_owned();
}

fn limit_warning(cost_curve: &CostCurve, interval: Interval) -> Option<String> {
    let is_at = |limit: f64| (interval.time() / limit - 1.0).abs() < 1e-4;
    if is_at(cost_curve.longest) && !cost_curve.allows_never() {
        Some(common::ON_THE_FLOOR.to_owned())
    } else {
        is_at(cost_curve.shortest).then(|| common::ON_THE_SHORTEST.to_owned())
    }
}

fn assumptions(plan: &Plan) -> Vec<String> {
    let renewal = match plan.present.replace {
        Replace::All => "Every unit is replaced at each maintenance and after each system failure.",
        Replace::Failed if plan.present.renews() => {
            "Only failed units are replaced. The others do not wear, so they are as good as new."
        }
        Replace::Failed => {
            "Only failed units are replaced, and the others keep their age. The figures are long-run averages."
        }
    };
    [
        "The units are alike and fail independently. A system failure shows at once, and maintenance takes no time.", renewal,
    ]
    .map(str::to_owned)
    .into()
}
