//! The goal only calls for overhauls, so between inspections a policy can fall below it.

use super::solve::Answer;
use crate::engine::one_shot::Problem;
use crate::engine::one_shot::constrained::{self, ConstrainedOptimum};
use crate::error::Result;
use crate::search::{Monitor, Subtask};
use crate::study::report::{Report, Section};
use crate::text::figures::{literal, percent, probability, significant};

/// Says so, with what it would cost to stay above it.
pub fn check(report: &mut Report, problem: &Problem, best: &Answer, monitor: &dyn Monitor) -> Result<()> {
    let policy = best.life_cycle;
    let notation = monitor.notation();
    if policy.lowest_reliability >= problem.goal {
        return Ok(());
    }
    // With as many digits as it takes to show that it is lower.
    let rounded = |digits: usize| significant(policy.lowest_reliability, digits);
    let lowest = (2 + (-(1.0 - problem.goal).log10()) as usize..17)
        .map(rounded)
        .find(|text| text.parse().is_ok_and(|round: f64| round < problem.goal))
        .unwrap_or_else(|| rounded(17));
    let goal = literal(problem.goal);
    let fall = format!("Between inspections the reliability falls to {lowest}, below the goal of {goal}.");
    let Some(ConstrainedOptimum { policy: held, goal: sooner }) =
        constrained::cheapest(problem, &Subtask::hidden(monitor))?
    else {
        report.warnings.push(format!("{fall} No policy that was searched holds it."));
        return Ok(());
    };
    let answer = Answer { life_cycle: held, published: None };
    let more = Some(held.cost_rate / policy.cost_rate - 1.0)
        .filter(|share| share.is_finite())
        .map(|share| format!(" ({} {})", percent(share.abs()), if share < 0.0 { "less" } else { "more" }));
    let overhauls = sooner.map(|sooner| format!(" and goal = {}", probability(sooner, 1.0 - sooner)));
    report.warnings.push(format!(
        "{fall} The cheapest policy that holds it costs {}{}: {}. For that, set search.min_reliability = \
         {goal}{}.",
        notation.yearly(held.cost_rate),
        more.unwrap_or_default(),
        answer.describe(notation),
        overhauls.unwrap_or_default()
    ));
    let kept = ["interval", "cost_rate", "lowest_reliability", "overhaul_every"];
    let figures = answer.figures().into_iter().filter(|figure| kept.contains(&figure.key.as_str())).collect();
    report.sections.push(Section::new("holding_goal", "To hold the goal throughout", figures));
    Ok(())
}
