//! Solves a standby study and puts the answer into words and figures.

mod charts;

use std::sync::Arc;

use super::catalogue::{Catalogue, keeps};
use super::exact::{self, QUICK_STATES};
use super::fields::{Method, Plan};
use super::picture::Diagram;
use super::problem::{Problem, Redundancy, Solution, amount};
use super::{annealing, heuristics};
use crate::search::{Monitor, Portion};
use crate::study::field::Words;
use crate::study::report::{Accuracy, Datum, Figure, Report, Search, Section};
use crate::study::{Detail, Observer, common};
use crate::text::figures::{figure, joined, literal, percent, probability, significant};
use crate::{Error, Result};

/// A headline lists the units of up to this many subsystems.
const LISTED: usize = 8;

/// Runs the chosen method.
pub fn search(plan: &Plan, catalogue: &Catalogue, monitor: &dyn Monitor) -> Result<(Solution, Search)> {
    let described = |stop: &str, evaluations| Search {
        method: plan.method.word().to_owned(),
        stop: stop.to_owned(),
        evaluations,
    };
    let (picks, search) = match plan.method {
        Method::Greedy => {
            let stop = if plan.problem.target.is_some() { "met the target" } else { "nothing more fits" };
            (heuristics::greedy(catalogue, monitor)?, described(stop, None))
        }
        Method::TwoStage => {
            (heuristics::two_stage(catalogue, monitor)?, described("solved both stages", None))
        }
        Method::Annealing => {
            match annealing::search(catalogue, charts::shown_resource(catalogue), plan.cooling, monitor)? {
                Some(outcome) => (
                    outcome.best.map(|best| best.state),
                    described(outcome.stop.reason(), Some(outcome.evaluations)),
                ),
                None => (None, Search::default()),
            }
        }
        Method::Exact | Method::None => {
            let solution = exact::solve(catalogue, monitor)?;
            let stop = match () {
                () if solution.gap == 0.0 => "proved that no design is better",
                () if monitor.is_cancelled() => "stopped early",
                () => "reached search.max_states",
            };
            return Ok((solution, described(stop, None)));
        }
    };
    if let Some(picks) = picks {
        return Ok((catalogue.solution(&picks, 1.0), search));
    }
    let (objective, limits) = catalogue.goal();
    let is_infeasible =
        exact::minimise(catalogue, objective, &limits, None, QUICK_STATES, &Portion::hidden(monitor))?
            .bound
            .is_infinite();
    monitor.check()?;
    Err(match is_infeasible {
        true => exact::explain_infeasibility(catalogue, monitor)?,
        false => Error::at_key(
            "search.method",
            format!(
                "{} found no design that meets the limits and the target; use \"exact\"",
                plan.method.word()
            ),
        ),
    })
}

pub fn solve(plan: &Plan, observer: &dyn Observer) -> Result<Report> {
    let (problem, is_drawn) = (&plan.problem, observer.detail() >= Detail::Charts);
    let present = plan.present.clone().map(|design| problem.assess(design));
    let catalogue = (plan.method != Method::None).then(|| Catalogue::new(problem, observer)).transpose()?;
    let trace = || {
        catalogue
            .as_ref()
            .filter(|_| is_drawn)
            .and_then(|catalogue| charts::Frontier::trace(catalogue, observer))
    };
    // Annealing walks on the frontier, so there it comes first.
    let early = (plan.method == Method::Annealing).then(trace).flatten();
    early.iter().for_each(|frontier| observer.preview(frontier.draw(None, present.as_ref())));
    let (optimum, search) =
        catalogue.as_ref().map(|catalogue| search(plan, catalogue, observer)).transpose()?.unzip();
    let answer =
        optimum.as_ref().or(present.as_ref()).ok_or_else(|| common::nothing_to_evaluate("at.units"))?;

    let mut report = early
        .or_else(trace)
        .map_or(Report::default(), |frontier| frontier.draw(optimum.as_ref(), present.as_ref()));
    report.exhibits.insert(report.exhibits.len().min(1), charts::subsystems(problem, answer));
    report.picture = is_drawn.then(|| Arc::new(Diagram::new(problem, answer)) as _);
    report.decision = describe(answer);
    report.headline =
        format!("{} {}", if optimum.is_some() { "Use" } else { "Your design:" }, report.decision);
    report.summary = summary(plan, optimum.as_ref(), present.as_ref(), answer);
    report.sections.extend(optimum.iter().map(|solution| Section::optimum(figures(problem, solution))));
    report.sections.extend(present.iter().map(|solution| Section::present(figures(problem, solution))));
    report.sections.extend(optimum.iter().map(|solution| {
        let gap = if plan.method == Method::Exact { Datum::Number(solution.gap) } else { Datum::Missing };
        Section {
            key: "",
            title: "Proof",
            figures: vec![
                Figure::new("optimal", "Proven optimal", Datum::Flag(solution.gap == 0.0)),
                Figure::new("gap", "Proven gap", gap),
            ],
        }
    }));
    report.warnings = warnings(plan, optimum.as_ref(), present.as_ref());
    report.assumptions = vec![
        "Subsystems are in series and fail independently.".to_owned(),
        match problem.redundancy {
            Redundancy::Cold => "Units have constant failure rates, spares cannot fail while they wait, and each switch-over needs one working relay.",
            Redundancy::Active => "All units run for the whole mission, and one is enough.",
        }
        .to_owned(),
    ];
    let score = match (&problem.target, &catalogue) {
        (Some(target), Some(catalogue)) => {
            format!("uses.{}", catalogue.resources[catalogue.resource(&target.minimize)])
        }
        _ => "reliability".to_owned(),
    };
    Ok(Report { accuracy: Some(Accuracy::Exact), search, ..report }.scored_by(&score))
}

pub fn describe(solution: &Solution) -> String {
    let (units, relays) = (solution.design.units(), &solution.design.relays);
    let listed = |noun: &str, counts: &[usize]| match counts.len() {
        ..=LISTED => format!("{noun} {}", joined(counts, ",")),
        _ => format!("{} {noun}", counts.iter().sum::<usize>()),
    };
    let relays = relays.iter().any(|&count| count > 0).then(|| format!(" with {}", listed("relays", relays)));
    format!("{}{}", listed("units", &units), relays.unwrap_or_default())
}

fn summary(plan: &Plan, optimum: Option<&Solution>, present: Option<&Solution>, answer: &Solution) -> String {
    let reliability = |solution: &Solution| probability(solution.reliability, solution.unreliability);
    let spent: Vec<String> =
        answer.uses.iter().take(3).map(|(name, used)| format!("{name} {}", figure(*used))).collect();
    let proof = match optimum.map(|optimum| optimum.gap) {
        None => String::new(),
        Some(0.0) => ", proven optimal".to_owned(),
        Some(gap) if plan.method == Method::Exact => format!(", best found, proven within {}", percent(gap)),
        Some(_) => ", a heuristic answer".to_owned(),
    };
    let spent = if spent.is_empty() { String::new() } else { format!(" for {}", spent.join(", ")) };
    let compared = optimum.and(present).map(|present| format!(" Yours: {}.", reliability(present)));
    format!("Reliability {} (exact){spent}{proof}.{}", reliability(answer), compared.unwrap_or_default())
}

fn figures(problem: &Problem, solution: &Solution) -> Vec<Figure> {
    let mut figures = vec![
        Figure::new("units", "Units", Datum::List(solution.design.units())),
        Figure::new("relays", "Relays", Datum::List(solution.design.relays.clone())),
    ];
    figures.extend(Figure::chances(solution.reliability, solution.unreliability));
    figures.extend(solution.uses.iter().map(|(name, used)| {
        let limit = amount(&problem.limits, name)
            .map_or(String::new(), |limit| format!(" (limit {})", literal(limit)));
        Figure::new(format!("uses.{name}"), format!("Uses {name}{limit}"), Datum::Number(*used))
    }));
    figures.push(Figure::new("parts", "Units by part type", Datum::Rows(solution.design.parts.clone())));
    figures
}

fn warnings(plan: &Plan, optimum: Option<&Solution>, present: Option<&Solution>) -> Vec<String> {
    let (problem, mut warnings) = (&plan.problem, Vec::new());
    let parts =
        || problem.subsystems.iter().flat_map(|subsystem| subsystem.parts.iter().chain(&subsystem.relay));
    for (name, _) in problem
        .limits
        .iter()
        .chain(&problem.relay_limits)
        .filter(|(name, _)| parts().all(|part| amount(&part.uses, name).is_none()))
    {
        warnings.push(format!("No part uses {name}, so its limit has no effect."));
    }
    let has_relays = problem.subsystems.iter().any(|subsystem| subsystem.relay.is_some());
    if has_relays && problem.redundancy == Redundancy::Active {
        warnings.push("Active redundancy needs no relays, so they are left out.".to_owned());
    } else if has_relays && plan.method == Method::TwoStage && problem.relay_limits.is_empty() {
        warnings.push(format!(
            "Without relay_limits, two-stage gives the relays {} of each limit, as the paper does.",
            percent(heuristics::RELAY_SHARE)
        ));
    }
    if let Some(optimum) = optimum {
        if plan.method == Method::Exact && optimum.gap > 0.0 {
            let what = if problem.target.is_some() { "spend" } else { "have a -ln R" };
            warnings.push(format!("The search stopped before its proof was complete; the best design may {what} up to {} lower.", percent(optimum.gap)));
        }
        let design = &optimum.design;
        for (key, counts, most) in [
            ("max_units", &design.units(), problem.max_units),
            ("max_relays", &design.relays, problem.max_relays),
        ] {
            warnings.extend(
                counts
                    .contains(&most)
                    .then(|| format!("The design sits on the search limit search.{key} = {most}.")),
            );
        }
    }
    if let Some(present) = present {
        let totals = problem
            .limits
            .iter()
            .map(|(name, limit)| ("design passes", name, amount(&present.uses, name).unwrap_or(0.0), *limit));
        let relays = problem
            .relay_limits
            .iter()
            .map(|(name, limit)| ("relays pass", name, problem.relay_use(&present.design, name), *limit));
        for (whose, name, used, limit) in
            totals.chain(relays).filter(|(_, _, used, limit)| !keeps(*used, *limit))
        {
            warnings.push(format!("Your {whose} the limit on {name} by {}.", significant(used - limit, 6)));
        }
    }
    warnings
}
