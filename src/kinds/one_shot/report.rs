//! Puts a one-shot solution into words and figures.

use std::sync::Arc;

use super::fields::Plan;
use super::picture::Timeline;
use super::solve::{Answer, Solved};
use super::{charts, goal};
use crate::engine::one_shot::martinez::Martinez;
use crate::engine::one_shot::published::holds_goal;
use crate::engine::one_shot::{Problem, published_optimum};
use crate::error::Result;
use crate::numeric::probability::failure_chance;
use crate::search::{Interval, SearchSummary};
use crate::study::common;
use crate::study::observer::{Detail, Observer};
use crate::study::report::{Baseline, Datum, Fact, Figure, Report, Section, cost_sentence, decision_table};
use crate::study::solution::Policies;
use crate::text::figures::{availability, counted, figure, literal, probability};
use crate::text::notation::Notation;

pub fn write(
    &Solved { ref plan, ref policies, notation }: &Solved,
    observer: &dyn Observer,
) -> Result<Report> {
    let problem = &plan.problem;
    let &Policies { optimum, present, answer } = policies;
    let today = present.as_ref().filter(|_| optimum.is_some()).map(Answer::cost_rate);
    let lowest = availability(answer.life_cycle.highest_unreliability);
    let facts = |answer: &Answer| {
        let policy = answer.life_cycle;
        let overhaul = answer
            .overhaul_every()
            .map_or("never".to_owned(), |count| format!("after {}", counted(count, "inspection")));
        let mut facts = vec![
            Fact::interval(answer.interval(), notation),
            Fact::new("Overhaul", overhaul),
            Fact::cost(policy.cost_rate, notation),
            Fact::new("Ready, on average", availability(policy.unavailability)),
            Fact::new("Ready, at worst", availability(policy.highest_unreliability)),
        ];
        facts.extend(
            answer.published.map(|published| Fact::new("The paper's ratio", figure(published.cost_rate))),
        );
        facts
    };
    let mut report = Report {
        headline: match (optimum, answer.interval()) {
            (None, _) => format!("Your policy: {}", answer.describe(notation)),
            (_, Interval::Never) => "Do not inspect".to_owned(),
            _ => format!("Inspect {}", answer.describe(notation)),
        },
        summary: match plan.published {
            Some(_) => format!(
                "The paper's cost ratio is {} (exact){}.",
                figure(answer.cost_rate()),
                today.map_or(String::new(), |today| format!(", against {} today", figure(today)))
            ),
            None => format!(
                "{} The chance that it works never falls below {lowest}.",
                cost_sentence(answer.cost_rate(), today.map(Baseline::today), "exact", notation)
            ),
        },
        question: "How often should we test and overhaul this stored device?".to_owned(),
        key_tables: vec![decision_table(optimum.as_ref(), present.as_ref(), facts)],
        sections: policies.sections(Answer::figures),
        warnings: warnings(plan, optimum, present, notation),
        assumptions: [
            "A repair leaves the device as old as it was. An overhaul makes it as it was at delivery.",
            "A failure that a test misses stays until the next overhaul. Tests and repairs take no time.",
            "The life is Weibull, and the wear of storage, transport and tests adds up.",
        ]
        .map(str::to_owned)
        .into(),
        ..Report::default()
    };

    report.sections.extend(
        optimum
            .zip(present)
            .filter(|_| plan.published.is_none())
            .map(|(best, present)| Section::saving(best.cost_rate(), present.cost_rate())),
    );
    if let Some(best) = optimum {
        let window = match plan.published.zip(best.published) {
            Some((durations, policy)) => published_optimum::window(problem, durations, &policy),
            None => crate::engine::one_shot::optimum::window(problem, &best.life_cycle),
        };
        report.add_window(best.interval(), window, notation);
        if plan.published.is_none() {
            goal::check(&mut report, problem, &best, observer)?;
        }
    }
    report.sections.push(martinez_section(problem, &answer));
    let stop = if plan.published.is_some() {
        "the ratio no longer falls"
    } else {
        "checked every interval that could be cheaper"
    };
    report.search = optimum.map(|_| SearchSummary::new("direct", stop));
    if observer.detail() >= Detail::Charts {
        charts::draw(&mut report, plan, &answer, [optimum, present], observer)?;
        report.picture = Some(Arc::new(Timeline { problem: *problem, answer, notation }));
    }
    Ok(report)
}

fn martinez_section(problem: &Problem, answer: &Answer) -> Section {
    let model = Martinez(problem);
    let interval = answer.interval().time().min(problem.service_life);
    let periods = problem.inspections(interval) + 1;
    let longest = model.longest_interval();
    let chance = |cumulative_hazard: f64| Datum::Probability {
        value: (-cumulative_hazard).exp(),
        complement: failure_chance(cumulative_hazard),
    };
    let mut figures = vec![
        Figure::new(
            "max_reliability",
            "Start of the last period",
            chance(model.cumulative_hazard_at_start(periods, interval)),
        ),
        Figure::new(
            "min_reliability",
            "End of the last period",
            chance(model.final_cumulative_hazard(periods, interval)),
        ),
    ];
    figures.push(match longest {
        Ok(interval) => {
            Figure::new("longest_interval", "Longest interval for the goal", Datum::Interval(interval))
        }
        Err(cumulative_hazard) => {
            Figure::new("best_reachable", "No interval holds the goal; at best", chance(cumulative_hazard))
        }
    });
    let shape = problem.device.shape;
    figures.extend(
        (shape != 1.0).then(|| {
            Figure::new("note", "Wear", Datum::Text(format!("it ignores shape = {}", literal(shape))))
        }),
    );
    Section::new("martinez", "Martinez's exponential model, without overhauls", figures)
}

fn warnings(
    plan: &Plan,
    optimum: Option<Answer>,
    present: Option<Answer>,
    notation: Notation,
) -> Vec<String> {
    let problem = &plan.problem;
    let mut warnings = Vec::new();
    if let Some(durations) = plan.published {
        warnings.push("The published criterion forgets undetected failures, adds hours to money and does not divide by calendar time; life-cycle gives the true cost.".to_owned());
        if problem.costs.inspection + problem.costs.repair
            > problem.costs.downtime * (durations.inspection + durations.repair)
        {
            warnings.push("(c1 + c3)/(μ1 + μ3) is above c2, against the paper's equation 23.".to_owned());
        }
    } else if plan.present_inspections.is_some() {
        warnings.push("at.inspections is not used unless criterion is published.".to_owned());
    }
    for (whose, policy) in [("the best", optimum), ("your", present)]
        .into_iter()
        .filter_map(|(whose, answer)| Some((whose, answer?.published?)))
    {
        let at = format!("At {whose} interval of {}", notation.time(policy.interval));
        if !(holds_goal(problem, 1, policy.interval)
            && holds_goal(problem, policy.inspections, policy.interval))
        {
            warnings.push(format!("{at}, the goal is missed by inspection {}.", policy.inspections));
        } else if (whose != "your" || plan.present_inspections.is_none())
            && holds_goal(problem, policy.inspections + 1, policy.interval)
        {
            warnings.push(format!("{at}, the reliability never falls to the goal, so the service life sets the number of inspections."));
        }
        warnings.extend(
            (policy.cycle_length <= 0.0)
                .then(|| format!("{at}, the cycle length is not positive, so the ratio means nothing.")),
        );
    }
    let dead = problem.device.dead_on_arrival();
    if 1.0 - dead <= problem.goal {
        let best = probability(1.0 - dead, dead);
        warnings.push(format!("The goal cannot be met: failures missed at acceptance leave a new device at {best}, the best that can be reached."));
    }
    if let Some(best) = optimum {
        let inspections =
            best.published.map_or(best.life_cycle.inspections, |published| published.inspections);
        warnings.extend((inspections >= problem.max_inspections).then(|| {
            format!(
                "The search stopped at its limit of {}. Raise search.max_inspections to try more.",
                counted(inspections, "inspection")
            )
        }));
        let is_on_floor =
            problem.min_reliability.is_some_and(|floor| best.life_cycle.lowest_reliability - floor < 1e-9);
        warnings.extend(is_on_floor.then(|| common::ON_THE_FLOOR.to_owned()));
    }
    warnings
}
