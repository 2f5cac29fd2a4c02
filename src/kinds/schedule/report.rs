//! Puts a schedule into words and figures.

use std::sync::Arc;

use super::picture::CalendarView;
use super::solve::Solved;
use super::tables;
use super::wording::period_noun;
use super::{alone, charts};
use crate::engine::schedule::problem::Policy;
use crate::engine::schedule::search::Found;
use crate::search::Interval;
use crate::study::observer::{Detail, Observer};
use crate::study::report::{
    Baseline, Datum, Doubt, DoubtKind, Fact, Figure, Graphic, Report, Section, Sheet, cost_sentence,
    decision_table,
};
use crate::text::calendar::planned;
use crate::text::figures::{count, counted, grouped, listed, significant};
use crate::text::notation::YEAR;

pub fn cost_rate(policy: &Policy) -> Figure {
    Figure::new("cost_rate", "Cost on the calendar", Datum::CostRate(policy.cost_rate))
}

/// The interval of a task on its own, and its cost.
pub fn free_figures(solved: &Solved, interval: Interval) -> [Figure; 2] {
    let cost_rate = solved.plan.problem.tasks[0].curve.cost_rate(interval.time());
    [
        Figure::new("interval", "Interval", Datum::Interval(interval)),
        Figure::new("cost_at_interval", "Cost at that interval", Datum::CostRate(cost_rate)),
    ]
}

pub fn failure_rate(solved: &Solved, policy: &Policy) -> f64 {
    solved
        .plan
        .problem
        .tasks
        .iter()
        .zip(&policy.intervals)
        .map(|(task, interval)| task.curve.failure_rate(*interval))
        .sum()
}

fn overloaded_periods(solved: &Solved, policy: &Policy) -> usize {
    let problem = &solved.plan.problem;
    let mut all: Vec<usize> =
        (0..problem.crews.len()).flat_map(|crew| problem.overloads(policy, crew)).collect();
    all.sort_unstable();
    all.dedup();
    all.len() * (problem.cycle() / policy.cycle).max(1)
}

fn add_policy(report: &mut Report, solved: &Solved, section: &str, policy: &Policy) {
    let free = solved.free_interval().map(|best| {
        if section == Section::OPTIMUM { best } else { Interval::from_time(policy.intervals[0]) }
    });
    let mut figures: Vec<Figure> =
        free.into_iter().flat_map(|interval| free_figures(solved, interval)).collect();
    figures.push(cost_rate(policy));
    let unprotected =
        free.and_then(|interval| solved.plan.problem.tasks[0].curve.unprotected(interval.time()));
    figures.extend(
        unprotected
            .map(|share| Figure::new("unprotected", "Share of the time unprotected", Datum::Number(share))),
    );
    if !solved.plan.is_alone {
        figures.extend([
            Figure::new("stop_cost_rate", "Of that, for stops", Datum::CostRate(policy.stop_cost)),
            Figure::new(
                "overloaded_periods",
                "Periods with too much work",
                Datum::Count(overloaded_periods(solved, policy)),
            ),
        ]);
    }
    report.sections.push(if section == Section::OPTIMUM {
        Section::optimum(figures)
    } else {
        Section::present(figures)
    });
    for (place, task) in solved.plan.problem.registered().iter().enumerate() {
        let timing = policy.timings[place];
        let mut figures = vec![
            Figure::new("interval", "", Datum::Interval(Interval::from_time(policy.intervals[place]))),
            Figure::new(
                "first",
                "",
                if timing.every == 0 { Datum::Missing } else { Datum::Count(timing.first + 1) },
            ),
        ];
        figures.extend(
            task.curve
                .unprotected(policy.intervals[place])
                .map(|share| Figure::new("unprotected", "", Datum::Number(share))),
        );
        report.sections.push(Section::unlisted(&[section, "task", &task.name], figures));
    }
}

/// Says where the longest interval offered holds tasks back, and gives whether it does. That is a doubt where it costs over 1% of the plan.
fn add_longest_offered(report: &mut Report, solved: &Solved) -> bool {
    let problem = &solved.plan.problem;
    let Some(policy) = &solved.policies.optimum else { return false };
    let longest = problem.intervals.last().map_or(0.0, |periods| *periods as f64 * problem.period);
    let gains = problem.summed(|place| {
        let task = &problem.tasks[place];
        let best = solved.alone[place].time().min(task.longest.unwrap_or(f64::INFINITY));
        let is_held = best.is_finite() && best > longest && policy.intervals[place] >= longest;
        Some(policy.task_costs[place] - task.curve.cost_rate(best))
            .filter(|gain| is_held && *gain > 1e-3 * policy.task_costs[place])
            .unwrap_or(0.0)
    });
    let names: Vec<&str> = problem
        .tasks
        .iter()
        .zip(&gains)
        .filter(|(_, gain)| **gain > 0.0)
        .map(|(task, _)| task.name.as_str())
        .collect();
    let gain: f64 = gains.iter().sum();
    let text = format!(
        "The longest interval that the calendar offers is {}, and a longer one would save about {} on {}. Add longer ones to intervals.",
        planned(longest, solved.notation),
        solved.notation.yearly(gain),
        listed(&names, 4)
    );
    match gain {
            0.0 => {}
            _ if solved.plan.is_alone => report.warnings.push(format!(
                "The best interval is longer than any that the calendar offers, so the figures on the calendar are for {}.",
                planned(longest, solved.notation)
            )),
            _ if gain > 0.01 * policy.cost_rate => report.doubts.push(Doubt::new(DoubtKind::SearchLimit, text)),
            _ => report.warnings.push(text),
        }
    gain > 0.0
}

fn gap(solved: &Solved, found: &Found) -> f64 {
    if found.is_optimal { 0.0 } else { (1.0 - found.lower_bound / solved.policies.answer.cost_rate).max(0.0) }
}

pub fn describe(solved: &Solved) -> String {
    let policy = &solved.policies.answer;
    let timings = &policy.timings[..solved.plan.problem.registered().len()];
    let done = timings.iter().filter(|timing| timing.every > 0).count();
    let stops = (policy.stop_rate > 0.0)
        .then(|| format!(", in {} stops a year", grouped(policy.stop_rate * YEAR, 2)));
    format!("{} of {}{}", count(done), counted(timings.len(), "task"), stops.unwrap_or_default())
}

fn summary(solved: &Solved, is_held_back: bool) -> String {
    let problem = &solved.plan.problem;
    let notation = solved.notation;
    let policy = &solved.policies.answer;
    let unplanned = problem.tasks.iter().map(|task| task.curve.cost_rate(f64::INFINITY)).sum();
    let today = solved.policies.present.as_ref().map(|present| Baseline::today(present.cost_rate));
    let baseline = today.or(Some(Baseline::run_to_failure(unplanned))).filter(|_| solved.found.is_some());
    let mut sentences =
        vec![cost_sentence(policy.cost_rate, baseline, &problem.accuracy().brief(), notation)];
    if let Some(found) = &solved.found {
        sentences.push(match found.is_optimal {
            true if is_held_back => "It is proven the best among the intervals offered.".to_owned(),
            true => "It is proven optimal.".to_owned(),
            // Rounded up, so that it still holds.
            false => format!(
                "It is proven within {}% of the best possible plan.",
                significant((1e4 * gap(solved, found)).ceil() / 100.0, 4)
            ),
        });
        let worth = problem.crews.iter().zip(&found.hour_worth).filter(|(_, worth)| **worth > 0.0);
        let worth: Vec<String> =
            worth.map(|(crew, worth)| format!("{} for {}", notation.yearly(*worth), crew.name)).collect();
        sentences.extend((!worth.is_empty()).then(|| {
            format!("One more hour each {} would save about {}.", period_noun(problem), listed(&worth, 3))
        }));
    }
    sentences.join(" ")
}

fn warnings(solved: &Solved) -> Vec<String> {
    let problem = &solved.plan.problem;
    let noun = period_noun(problem);
    let names = |holds: &dyn Fn(usize) -> bool| {
        let names: Vec<&str> = (0..problem.registered().len())
            .filter(|&task| holds(task))
            .map(|task| problem.tasks[task].name.as_str())
            .collect();
        (!names.is_empty()).then(|| listed(&names, 4))
    };
    let mut warnings = Vec::new();
    if let Some(present) = &solved.policies.present {
        for (place, crew) in problem.crews.iter().enumerate() {
            let periods: Vec<String> =
                problem.overloads(present, place).iter().map(|period| (period + 1).to_string()).collect();
            let most = present.loads[place].iter().copied().fold(0.0, f64::max);
            warnings.extend((!periods.is_empty()).then(|| {
                format!(
                    "Today's plan asks {} for up to {} of their {} hours, and overloads them in {noun} {}.",
                    crew.name,
                    grouped(most, 4),
                    grouped(crew.hours, 4),
                    listed(&periods, 8)
                )
            }));
        }
        warnings.extend(names(&|task| solved.plan.today[task].is_none()).map(|names| {
            format!("These tasks have no interval today, so today's plan leaves them out: {names}.")
        }));
        let is_late = |task: usize| {
            problem.tasks[task]
                .longest
                .is_some_and(|longest| present.intervals[task] > longest * (1.0 + 1e-9))
        };
        warnings.extend(names(&is_late).map(|names| {
            format!("Today these tasks are done less often than their longest interval allows: {names}.")
        }));
        let is_off = |task: usize| {
            let own = &problem.tasks[task];
            own.stop.or(own.crew).is_some()
                && (present.intervals[task] / problem.interval_of(present.timings[task]) - 1.0).abs() > 0.02
        };
        warnings.extend(names(&is_off).map(|names| format!("For the stops and the crews, today's intervals of these tasks are rounded to whole {noun}s: {names}.")));
    }
    if solved.found.is_some() {
        let is_too_long = |task: usize| {
            let own = &problem.tasks[task];
            own.crew.is_some_and(|crew| own.hours > problem.crews[crew].hours)
        };
        warnings.extend(names(&is_too_long).map(|names| format!("These tasks take more hours than their crew has in a {noun}, so they are never done: {names}.")));
        let is_too_frequent =
            |task: usize| solved.alone[task].time() < 0.6 * problem.intervals[0] as f64 * problem.period;
        warnings.extend(names(&is_too_frequent).map(|names| {
            format!("These tasks would pay at a shorter interval than the calendar has: {names}.")
        }));
    }
    let is_used = |of: fn(&crate::engine::schedule::problem::Task) -> Option<usize>| {
        problem.tasks.iter().filter_map(of).collect::<std::collections::HashSet<usize>>()
    };
    let [stops, crews] = [is_used(|task| task.stop), is_used(|task| task.crew)];
    let stops = problem
        .stops
        .iter()
        .enumerate()
        .filter(|(place, _)| !stops.contains(place))
        .map(|(_, stop)| stop.name.as_str());
    let unused: Vec<&str> = stops
        .chain(
            problem
                .crews
                .iter()
                .enumerate()
                .filter(|(place, _)| !crews.contains(place))
                .map(|(_, crew)| crew.name.as_str()),
        )
        .collect();
    warnings.extend((!unused.is_empty()).then(|| {
        format!("No task names these stops or crews, so they have no effect: {}.", listed(&unused, 4))
    }));
    warnings
}

fn word_calendar(report: &mut Report, solved: &Solved, is_drawn: bool) {
    let problem = &solved.plan.problem;
    let notation = solved.notation;
    let policies = &solved.policies;
    let noun = period_noun(problem);
    report.question = "When should each maintenance task be done?".to_owned();
    report.headline =
        format!("{} {}", if solved.found.is_some() { "Do" } else { "Today's plan does" }, describe(solved));
    report.warnings = warnings(solved);
    let is_held_back = add_longest_offered(report, solved);
    report.summary = summary(solved, is_held_back);
    report.assumptions = vec![
        format!(
            "The calendar repeats after {}. Tasks that need the same stop in one {noun} share its cost.",
            counted(problem.cycle(), noun)
        ),
        "Tasks do not affect one another's failures, and repairs take none of the crews' hours.".to_owned(),
    ];
    let mut actions: Vec<&str> =
        problem.tasks.iter().map(|task| alone::assumption(task.curve.action)).collect();
    actions.sort_unstable();
    actions.dedup();
    report.assumptions.extend(actions.into_iter().map(str::to_owned));
    let facts = |policy: &Policy| {
        let mut facts = vec![
            Fact::cost(policy.cost_rate, notation),
            Fact::frequency("Failures", failure_rate(solved, policy), notation),
        ];
        facts.extend(
            (!problem.stops.is_empty()).then(|| Fact::frequency("Stops", policy.stop_rate, notation)),
        );
        let overloaded =
            format!("{} of {}", overloaded_periods(solved, policy), policy.cycle.max(problem.cycle()));
        facts.extend(
            (!problem.crews.is_empty()).then(|| Fact::new(format!("Overloaded {noun}s"), overloaded)),
        );
        facts
    };
    report.key_tables = vec![decision_table(policies.optimum.as_ref(), policies.present.as_ref(), facts)];
    report.key_tables.push(tables::changes(solved).unwrap_or_else(|| tables::tasks(solved, "")));
    if is_drawn {
        let walk = solved.found.as_ref().map(|found| {
            charts::walk(
                &policies.answer,
                policies.optimum.as_ref(),
                policies.present.as_ref(),
                found.lower_bound,
            )
        });
        let loads = [("The crews' load", &policies.optimum), ("The crews' load today", &policies.present)];
        let loads = loads
            .into_iter()
            .filter_map(|(title, policy)| charts::loads(title, problem, policy.as_ref()?, noun));
        report.graphics.extend(loads.chain(walk).map(Graphic::Chart));
        let view = CalendarView::new(problem, policies.answer.timings.clone(), notation);
        report.diagram = Some(view.diagram());
        report.leads_with_diagram = true;
        report.picture = Some(Arc::new(view));
    }
    if let Some(interval) = solved.free_interval() {
        let task = &solved.plan.problem.tasks[0];
        report.sparklines.push(charts::reliability(
            &task.name,
            &[charts::Done { curve: &task.curve, interval: interval.time(), first: 0.0 }],
        ));
    }
    report.graphics.push(Graphic::Table(tables::tasks(solved, "")));
}

pub fn write(solved: &Solved, observer: &dyn Observer) -> Report {
    let problem = &solved.plan.problem;
    let mut report = Report::default();
    solved
        .policies
        .optimum
        .iter()
        .for_each(|policy| add_policy(&mut report, solved, Section::OPTIMUM, policy));
    solved
        .policies
        .present
        .iter()
        .for_each(|policy| add_policy(&mut report, solved, Section::PRESENT, policy));
    if let Some(found) = &solved.found {
        report.sections.push(Section::new(
            "",
            "Proof",
            vec![
                Figure::new("optimal", "Proven optimal", Datum::Flag(found.is_optimal)),
                Figure::new("lower_bound", "Lower bound", Datum::CostRate(found.lower_bound)),
                Figure::new("gap", "Proven gap", Datum::Number(gap(solved, found))),
            ],
        ));
        for (crew, worth) in problem.crews.iter().zip(&found.hour_worth) {
            report.sections.push(Section::unlisted(
                &["crew", &crew.name],
                vec![Figure::new("hour_worth", "", Datum::CostRate(*worth))],
            ));
        }
        report.search = Some(found.summary.clone());
    }
    let alone_costs =
        problem.summed(|place| problem.tasks[place].curve.cost_rate(solved.alone[place].time()));
    for ((task, interval), cost) in problem.tasks.iter().zip(&solved.alone).zip(alone_costs) {
        report.sections.push(Section::unlisted(
            &["alone", &task.name],
            vec![
                Figure::new("interval", "", Datum::Interval(*interval)),
                Figure::new("cost_rate", "", Datum::CostRate(cost)),
            ],
        ));
    }
    let is_drawn = observer.detail() >= Detail::Charts;
    match solved.free_interval() {
        Some(interval) => {
            alone::word(&mut report, solved, interval, is_drawn);
            add_longest_offered(&mut report, solved);
        }
        None => {
            word_calendar(&mut report, solved, is_drawn);
            if is_drawn {
                report.sheets = vec![
                    Sheet { name: "tasks", table: tables::tasks(solved, "Recommended ") },
                    Sheet { name: "calendar", table: tables::work(problem, &solved.policies.answer) },
                ];
            }
        }
    }
    report
}
