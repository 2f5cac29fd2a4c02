//! A plan as tables: its tasks, its periods, and the changes that save most.

use super::alone::verb;
use super::solve::Solved;
use super::wording::{in_words, period_noun};
use crate::engine::schedule::problem::{Policy, Problem, Timing};
use crate::study::report::{Datum, Table};

fn first(timing: Timing) -> Datum {
    if timing.every == 0 { Datum::Missing } else { Datum::Count(timing.first + 1) }
}

/// What each task saves against today, or against never doing it, without its share of the stops.
fn savings(solved: &Solved) -> Vec<f64> {
    solved.plan.problem.summed(|task| {
        let otherwise = match &solved.policies.present {
            Some(present) => present.task_costs[task],
            None => solved.plan.problem.tasks[task].curve.cost_rate(f64::INFINITY),
        };
        otherwise - solved.policies.answer.task_costs[task]
    })
}

/// `prefix` marks the columns as answers, where they stand beside the user's own.
pub fn tasks(solved: &Solved, prefix: &str) -> Table {
    let problem = &solved.plan.problem;
    let policy = &solved.policies.answer;
    let noun = period_noun(problem);
    let costs = problem.summed(|task| policy.task_costs[task]);
    let savings = savings(solved);
    let row = |(place, timing): (usize, &Timing)| {
        vec![
            Datum::text(&problem.tasks[place].name),
            if timing.every == 0 { Datum::text("never") } else { Datum::Count(timing.every) },
            first(*timing),
            Datum::CostRate(costs[place]),
            Some(savings[place]).filter(|saving| saving.is_finite()).map_or(Datum::Missing, Datum::CostRate),
        ]
    };
    let saved = if solved.policies.present.is_some() { "saving" } else { "saving against never" };
    let answers =
        [format!("interval ({noun}s)"), format!("first {noun}"), "cost".to_owned(), saved.to_owned()]
            .map(|words| format!("{prefix}{words}"));
    let columns: Vec<&str> = ["Task"].into_iter().chain(answers.iter().map(String::as_str)).collect();
    Table::new("Tasks", &columns, policy.timings[..costs.len()].iter().enumerate().map(row).collect())
}

/// A row for each job of one cycle.
pub fn work(problem: &Problem, policy: &Policy) -> Table {
    let mut rows = Vec::new();
    for period in 0..problem.cycle() {
        for (task, _) in
            problem.tasks.iter().zip(&policy.timings).filter(|(_, timing)| timing.falls_in(period))
        {
            rows.push(vec![
                Datum::Count(period + 1),
                Datum::text(&task.name),
                Datum::text(verb(task.curve.action).to_lowercase()),
                task.stop.map_or(Datum::Missing, |stop| Datum::text(&problem.stops[stop].name)),
                task.crew.map_or(Datum::Missing, |crew| Datum::text(&problem.crews[crew].name)),
                task.crew.map_or(Datum::Missing, |_| Datum::Number(task.hours)),
            ]);
        }
    }
    Table::new("The work", &[period_noun(problem), "task", "action", "stop", "crew", "hours"], rows)
}

/// The largest savings against today. Sharing stops counts as one change.
pub fn changes(solved: &Solved) -> Option<Table> {
    const ROWS: usize = 5;
    let problem = &solved.plan.problem;
    let notation = solved.notation;
    let (best, present) = solved.policies.optimum.as_ref().zip(solved.policies.present.as_ref())?;
    let savings = savings(solved);
    let of_task = |task: usize| {
        let [to, from] = [best, present].map(|policy| in_words(problem, policy.timings[task], notation));
        (
            format!("{}: {to}, not {}", problem.tasks[task].name, from.trim_start_matches("every ")),
            savings[task],
        )
    };
    let stops = ("Fewer stops".to_owned(), present.stop_cost - best.stop_cost);
    let mut all: Vec<(String, f64)> = (0..savings.len())
        .map(of_task)
        .chain([stops])
        .filter(|(_, saving)| *saving > 0.0 && saving.is_finite())
        .collect();
    all.sort_by(|a, b| b.1.total_cmp(&a.1));
    let rows: Vec<_> = all
        .into_iter()
        .take(ROWS)
        .map(|(words, saving)| vec![Datum::Text(words), Datum::Text(notation.yearly(saving))])
        .collect();
    (!rows.is_empty()).then(|| Table::new("", &["The changes that save most", ""], rows))
}
