//! The answer for one task that shares nothing.

use super::charts;
use super::solve::Solved;
use crate::engine::schedule::task::{Action, CostCurve};
use crate::search::{Interval, every};
use crate::study::report::{Baseline, Fact, Graphic, Report, cost_sentence, decision_table};
use crate::text::figures::percent;

pub fn verb(action: Action) -> &'static str {
    match action {
        Action::Replace => "Replace",
        Action::Overhaul => "Overhaul",
        Action::Inspect { .. } => "Inspect",
        Action::Test { .. } => "Test",
    }
}

pub fn assumption(action: Action) -> &'static str {
    match action {
        Action::Replace => {
            "The part is replaced on the calendar whatever its age, and also when it fails. It is then as good as new."
        }
        Action::Overhaul => {
            "An overhaul makes it as good as new. A repair between overhauls leaves it as old as it was."
        }
        Action::Inspect { .. } => {
            "Defects arise at random. One that an inspection finds is repaired before it causes a failure."
        }
        Action::Test { .. } => {
            "A failure stays hidden until the next test, and costs only if a demand comes first. A test makes the device as good as new."
        }
    }
}

/// Why no interval pays.
pub fn why_never(curve: &CostCurve) -> &'static str {
    let wears = curve.life.hazard(curve.life.age_at(1.0)) > curve.life.hazard(curve.life.age_at(0.1)) * 1.001;
    match curve.action {
        Action::Replace | Action::Overhaul if !wears => {
            "it does not wear out, so a new one is no better than the old"
        }
        Action::Overhaul => {
            "its failure rate falls again with age, so in the very long run an overhaul does not pay"
        }
        Action::Replace => "planned work costs too much against a failure",
        Action::Inspect { .. } => {
            "inspecting often enough would cost more than the failures that it prevents"
        }
        Action::Test { .. } => "the tests would cost more than the risk that they remove",
    }
}

pub fn word(report: &mut Report, solved: &Solved, interval: Interval, is_drawn: bool) {
    let task = &solved.plan.problem.tasks[0];
    let curve = &task.curve;
    let notation = solved.notation;
    let best = solved.found.as_ref().map(|_| interval);
    let today = solved.policies.present.as_ref().map(|present| Interval::from_time(present.intervals[0]));
    let cost = |interval: Interval| curve.cost_rate(interval.time());
    let verb = verb(curve.action);
    report.question = format!("How often should we {} it?", verb.to_lowercase());
    report.headline = match (best, interval) {
        (None, _) => format!("Today: {} it {}", verb.to_lowercase(), every(interval, notation)),
        (_, Interval::Never) => "Run to failure".to_owned(),
        _ => format!("{verb} it {}", every(interval, notation)),
    };
    let unplanned = (interval != Interval::Never).then(|| Baseline::run_to_failure(cost(Interval::Never)));
    let baseline = today.filter(|_| best.is_some()).map(|today| Baseline::today(cost(today))).or(unplanned);
    report.summary =
        cost_sentence(cost(interval), baseline, &solved.plan.problem.accuracy().brief(), notation);
    match best {
        Some(Interval::Never) => report.summary += &format!(" The task does not pay: {}.", why_never(curve)),
        Some(best) => report.add_window(best, curve.window(best, task.longest), notation),
        None => {}
    }
    if best.is_some() && interval.time() < solved.alone[0].time() * (1.0 - 1e-6) {
        report.warnings.push(
            "A longer interval would cost less, but the task's longest interval does not allow it."
                .to_owned(),
        );
    }
    report.warnings.extend(
        (interval.time() <= curve.range()[0] * 1.001)
            .then(|| crate::study::common::ON_THE_SHORTEST.to_owned()),
    );
    let failures =
        if matches!(curve.action, Action::Test { .. }) { "Unprotected demands" } else { "Failures" };
    let facts = |interval: &Interval| {
        let mut facts = vec![
            Fact::interval(*interval, notation),
            Fact::cost(cost(*interval), notation),
            Fact::frequency(failures, curve.failure_rate(interval.time()), notation),
        ];
        facts.extend(
            curve
                .unprotected(interval.time())
                .map(|share| Fact::new("Protection lost", format!("{} of the time", percent(share)))),
        );
        facts
    };
    report.key_tables = vec![decision_table(best.as_ref(), today.as_ref(), facts)];
    report.assumptions =
        vec![assumption(curve.action).to_owned(), "The task and any repair take no time.".to_owned()];
    report.graphics.extend(is_drawn.then(|| Graphic::Chart(charts::cost_curve(curve, best, today))));
}
