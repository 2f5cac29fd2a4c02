//! Puts a standby solution into words and figures.

use std::sync::Arc;

use super::charts;
use super::fields::{Method, Plan};
use super::picture::Diagram;
use super::solve::{Solved, describe};
use crate::engine::standby::catalogue::Catalogue;
use crate::engine::standby::design::Overrun;
use crate::engine::standby::frontier::Frontier;
use crate::engine::standby::problem::amount;
use crate::engine::standby::{Problem, Redundancy, Solution, heuristics};
use crate::error::Result;
use crate::study::observer::{Detail, Observer};
use crate::study::report::Chart;
use crate::study::report::{Datum, Fact, Figure, Report, Section, decision_table};
use crate::study::solution::Policies;
use crate::text::figures::{availability, figure, literal, percent, significant};
use crate::text::names::{look_alikes, same_name};
use crate::text::notation::Notation;
use crate::text::quoted;

pub fn write(solved: &Solved, observer: &dyn Observer) -> Result<Report> {
    let plan = &solved.plan;
    let Policies { optimum, present, answer } = &solved.designs;
    let problem = &plan.problem;
    let is_drawn = observer.detail() >= Detail::Charts;
    // A search that was stopped still has its answer, though not its frontier.
    let trace = || Frontier::trace(&Catalogue::new(problem, observer).ok()?, observer);
    let traced = (is_drawn && optimum.is_some() && solved.frontier.is_none()).then(trace).flatten();
    let frontier = solved.frontier.as_ref().or(traced.as_ref());
    let mut report = frontier
        .map_or(Report::default(), |frontier| charts::frontier(frontier, optimum.as_ref(), present.as_ref()));
    report.graphics.insert(report.graphics.len().min(1), charts::subsystems(problem, answer));
    if report.sparklines.is_empty() && is_drawn {
        let reliabilities =
            problem.cumulative_hazards(&answer.design).into_iter().map(|hazard| (-hazard).exp());
        report.sparklines.push(Chart::by_item("Reliability", "Subsystems", reliabilities));
    }
    report.question = "Which spare units should each subsystem have?".to_owned();
    report.key_tables =
        vec![decision_table(optimum.as_ref(), present.as_ref(), |design| facts(design, observer.notation()))];
    report.key_tables.extend(charts::subsystems(problem, answer).as_table());
    report.picture = is_drawn.then(|| Arc::new(Diagram::new(problem, answer)) as _);

    report.headline =
        format!("{} {}", if optimum.is_some() { "Use" } else { "Your design:" }, describe(answer));
    report.summary = summary(plan, optimum.as_ref(), present.as_ref(), answer);
    report.sections = solved.designs.sections(|solution| figures(problem, solution));
    report.sections.extend(optimum.iter().map(|solution| {
        let gap = if plan.method == Method::Exact { Datum::Number(solution.gap) } else { Datum::Missing };
        Section::new(
            "",
            "Proof",
            vec![
                Figure::new("optimal", "Proven optimal", Datum::Flag(solution.gap == 0.0)),
                Figure::new("gap", "Proven gap", gap),
            ],
        )
    }));
    report.warnings = warnings(plan, optimum.as_ref(), present.as_ref());
    report.assumptions = vec![
        "Every subsystem is needed, and they fail independently. Nothing is repaired during the mission.".to_owned(),
        match problem.redundancy {
            Redundancy::Cold => "Units have constant failure rates, spares cannot fail while they wait, and each switch-over needs one working relay.",
            Redundancy::Active => "All units run for the whole mission, and one is enough.",
        }
        .to_owned(),
    ];
    Ok(Report { search: solved.search.clone(), ..report })
}

fn facts(design: &Solution, notation: Notation) -> Vec<Fact> {
    let fleet = notation.fleet() as f64;
    let mut facts = vec![Fact::new("Lasts the mission", availability(design.unreliability))];
    facts.extend(design.uses.iter().map(|(name, used)| Fact::new(format!("Uses {name}"), figure(*used))));
    if notation.fleet() > 1 {
        let whole = notation.for_fleet();
        facts
            .push(Fact::new(format!("Failed missions{whole}"), significant(fleet * design.unreliability, 2)));
        let money =
            design.uses.iter().filter(|(name, _)| ["cost", "price"].iter().any(|word| same_name(name, word)));
        facts.extend(money.map(|(_, used)| Fact::new(format!("Cost{whole}"), notation.sum(fleet * used))));
    }
    facts
}

fn summary(plan: &Plan, optimum: Option<&Solution>, present: Option<&Solution>, answer: &Solution) -> String {
    let reliability = |solution: &Solution| availability(solution.unreliability);
    let spent: Vec<String> =
        answer.uses.iter().take(3).map(|(name, used)| format!("{name} {}", figure(*used))).collect();
    let proof = match optimum.map(|optimum| optimum.gap) {
        None => String::new(),
        Some(0.0) => " It is proven optimal.".to_owned(),
        Some(gap) if plan.method == Method::Exact => {
            format!(" It is the best design found, and proven within {} of the best.", percent(gap))
        }
        Some(_) => " This search does not prove that it is the best.".to_owned(),
    };
    let spent = if spent.is_empty() { String::new() } else { format!(" It uses {}.", spent.join(", ")) };
    let compared = optimum.and(present).map(|present| format!(", against {} today", reliability(present)));
    format!(
        "It lasts the mission with a chance of {} (exact){}.{proof}{spent}",
        reliability(answer),
        compared.unwrap_or_default()
    )
}

pub fn choices(solution: &Solution) -> [Figure; 3] {
    [
        Figure::new("units", "Units", Datum::List(solution.design.units())),
        Figure::new("relays", "Relays", Datum::List(solution.design.relays.clone())),
        Figure::new("parts", "Units by part type", Datum::Rows(solution.design.parts.clone())),
    ]
}

pub fn uses(problem: &Problem, name: &str, used: f64) -> Figure {
    let limit =
        amount(&problem.limits, name).map_or(String::new(), |limit| format!(" (limit {})", literal(limit)));
    Figure::new(format!("uses.{name}"), format!("Uses {name}{limit}"), Datum::Number(used))
}

fn figures(problem: &Problem, solution: &Solution) -> Vec<Figure> {
    let [units, relays, parts] = choices(solution);
    let mut figures = vec![units, relays];
    figures.extend(Figure::chances(solution.reliability, solution.unreliability));
    figures.extend(solution.uses.iter().map(|(name, used)| uses(problem, name, *used)));
    let names = problem.subsystems.iter().map(|subsystem| subsystem.name.clone()).collect();
    figures.extend([parts, Figure::new("subsystems", "Subsystems", Datum::Names(names))]);
    figures
}

fn warnings(plan: &Plan, optimum: Option<&Solution>, present: Option<&Solution>) -> Vec<String> {
    let problem = &plan.problem;
    let mut warnings = Vec::new();
    let parts =
        || problem.subsystems.iter().flat_map(|subsystem| subsystem.parts.iter().chain(&subsystem.relay));
    for (name, _) in problem
        .limits
        .iter()
        .chain(&problem.relay_limits)
        .filter(|(name, _)| parts().all(|part| amount(&part.uses, name).is_none()))
    {
        let used: std::collections::BTreeSet<String> =
            parts().flat_map(|part| &part.uses).map(|(own, _)| quoted(own)).collect();
        let others = if used.is_empty() {
            String::new()
        } else {
            format!(" They use {}.", crate::text::figures::listed(&Vec::from_iter(used), 8))
        };
        warnings.push(format!("No part uses {name}, so its limit has no effect.{others}"));
    }
    if plan.is_mission_idle {
        warnings.push("mission_time has no effect, since no part has a rate; it counts where this study is part of a system.".to_owned());
    }
    let names = problem
        .subsystems
        .iter()
        .map(|subsystem| subsystem.name.as_str())
        .filter(|name| name.contains(char::is_alphabetic));
    for [first, second] in look_alikes(names).into_iter().take(5) {
        let how = if same_name(first, second) { "have the same name" } else { "differ only in punctuation" };
        warnings.push(format!(
            "The subsystems {} and {} {how}, and are taken as two in series.",
            quoted(first),
            quoted(second)
        ));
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
            let what = if problem.target.is_some() { "spend" } else { "have a chance of failure" };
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
                    .then(|| format!("The design reaches the search limit search.{key} = {most}. Raise it to see whether more would be better.")),
            );
        }
    }
    if let Some(present) = present {
        let stages = problem.subsystems.iter().zip(present.design.units()).zip(&present.design.relays);
        let unswitched = stages.filter(|((subsystem, units), relays)| {
            problem.relay(subsystem).is_some() && *units > 1 && **relays == 0
        });
        warnings.extend(unswitched.take(1).map(|((subsystem, _), _)| {
            format!(
                "Your design has no relay in subsystem {}, so its spares are never switched in.",
                subsystem.name
            )
        }));
        for Overrun { is_of_relays, resource, amount } in problem.overruns(present) {
            let whose = if is_of_relays { "relays exceed" } else { "design exceeds" };
            warnings.push(format!("Your {whose} the limit on {resource} by {}.", significant(amount, 6)));
        }
    }
    warnings
}
