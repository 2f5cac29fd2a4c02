//! Solves a one-shot study and puts the answer into words and figures.

use std::sync::Arc;

use super::fields::Plan;
use super::life_cycle::Policy;
use super::martinez::Martinez;
use super::picture::Timeline;
use super::problem::Problem;
use super::published::{self, PublishedPolicy, holds_goal};
use super::{charts, pieces};
use crate::Result;
use crate::numeric::probability::failure_chance;
use crate::search::{Interval, Monitor};
use crate::study::report::{Accuracy, Datum, Figure, Report, Search, Section, every, saving, your};
use crate::study::{Detail, Observer, common};
use crate::text::figures::{counted, figure, hours, probability};

/// A policy under either criterion. The life-cycle figures of its interval are always there.
#[derive(Debug, Clone, Copy)]
pub struct Answer {
    pub life_cycle: Policy,
    pub published: Option<PublishedPolicy>,
}

impl Answer {
    pub fn interval(&self) -> Interval {
        self.published.map_or(self.life_cycle.interval, |published| Interval::Every(published.interval))
    }

    pub fn cost_rate(&self) -> f64 {
        self.published.map_or(self.life_cycle.cost_rate, |published| published.cost_rate)
    }

    pub fn overhaul_every(&self) -> Option<usize> {
        self.published.map_or(self.life_cycle.overhaul_every, |published| Some(published.inspections))
    }

    pub fn describe(&self) -> String {
        let overhauls =
            self.overhaul_every().map(|count| format!("overhaul after {}", counted(count, "inspection")));
        match self.interval() {
            Interval::Never => "no inspection".to_owned(),
            interval => format!("{}, {}", every(interval), overhauls.as_deref().unwrap_or("no overhaul")),
        }
    }

    fn figures(&self) -> Vec<Figure> {
        let (policy, interval) =
            (&self.life_cycle, Figure::new("interval", "Interval", Datum::Interval(self.interval())));
        let lowest =
            Datum::Probability { value: policy.lowest_reliability, complement: policy.highest_unreliability };
        let lowest = Figure::new("lowest_reliability", "Lowest reliability", lowest);
        if let Some(published) = self.published {
            return vec![
                interval,
                Figure::new("inspections", "Inspections", Datum::Count(published.inspections)),
                Figure::new("cost_rate", "Ratio ω", Datum::Number(published.cost_rate)),
                Figure::new("cycle_cost", "Cycle cost", Datum::Number(published.cycle_cost)),
                Figure::new("cycle_length", "Cycle length", Datum::Time(published.cycle_length)),
                Figure::new("life_cycle_cost_rate", "True cost rate", Datum::CostRate(policy.cost_rate)),
                lowest,
            ];
        }
        vec![
            interval,
            Figure::new("inspections", "Inspections", Datum::Count(policy.inspections)),
            Figure::new("overhauls", "Overhauls", Datum::Count(policy.overhauls)),
            Figure::new("cost_rate", "Cost rate", Datum::CostRate(policy.cost_rate)),
            Figure::new(
                "availability",
                "Availability",
                Datum::Probability { value: policy.availability, complement: policy.unavailability },
            ),
            lowest,
            Figure::new(
                "overhaul_every",
                "Inspections per overhaul",
                policy.overhaul_every.map_or(Datum::Missing, Datum::Count),
            ),
            Figure::new("repairs", "Repairs", Datum::Number(policy.repairs)),
        ]
    }
}

/// The best policy and the present one.
pub fn answers(plan: &Plan, monitor: &dyn Monitor) -> Result<(Option<Answer>, Option<Answer>)> {
    let problem = &plan.problem;
    let Some(durations) = plan.published else {
        let answer = |life_cycle: Policy| Answer { life_cycle, published: None };
        let optimum = plan.searches.then(|| pieces::search(problem, monitor)).transpose()?;
        return Ok((
            optimum.map(answer),
            plan.present_interval.map(|interval| answer(Policy::of(problem, interval.time()))),
        ));
    };
    let answer = |policy: PublishedPolicy| {
        Ok(Answer {
            life_cycle: problem.evaluate(Interval::Every(policy.interval))?,
            published: Some(policy),
        })
    };
    let optimum = plan.searches.then(|| published::search(problem, durations, monitor).and_then(answer));
    let present = plan.present_interval.map(|interval| {
        problem.evaluate_published(durations, interval.time(), plan.present_inspections).and_then(answer)
    });
    Ok((optimum.transpose()?, present.transpose()?))
}

pub fn solve(plan: &Plan, observer: &dyn Observer) -> Result<Report> {
    let (problem, (optimum, present)) = (&plan.problem, answers(plan, observer)?);
    let answer = optimum.or(present).ok_or_else(|| common::nothing_to_evaluate("at.interval"))?;
    let compared = optimum.zip(present).map_or(String::new(), |(best, present)| {
        saving(best.cost_rate(), present.cost_rate(), &your(present.interval(), "never inspecting"))
    });
    let lowest = probability(answer.life_cycle.lowest_reliability, answer.life_cycle.highest_unreliability);
    let mut report = Report {
        headline: match (optimum, answer.interval()) {
            (None, _) => format!("Your policy: {}", answer.describe()),
            (_, Interval::Never) => "Do not inspect".to_owned(),
            _ => format!("Inspect {}", answer.describe()),
        },
        summary: match plan.published {
            Some(_) => format!("The paper's ratio is {} (exact){compared}.", figure(answer.cost_rate())),
            None => format!(
                "{} per h (exact){compared}. Reliability never falls below {lowest}.",
                figure(answer.cost_rate())
            ),
        },
        decision: answer.describe(),
        accuracy: Some(Accuracy::Exact),
        warnings: warnings(plan, optimum, present),
        assumptions: [
            "Life is Weibull under cumulative exposure, and a repair leaves the age as it was.",
            "An overhaul restores the state at delivery.",
            "In the life-cycle figures a missed failure stays until an overhaul, and work takes no time.",
        ]
        .map(str::to_owned)
        .into(),
        ..Report::default()
    };
    report.sections.extend(optimum.map(|answer| Section::optimum(answer.figures())));
    report.sections.extend(present.map(|answer| Section::present(answer.figures())));
    report.sections.extend(
        optimum
            .zip(present)
            .filter(|_| plan.published.is_none())
            .map(|(best, present)| Section::saving(best.cost_rate(), present.cost_rate())),
    );
    report.sections.push(martinez_section(problem, &answer));
    let stop = if plan.published.is_some() {
        "ω no longer falls"
    } else {
        "searched every piece that could be cheaper"
    };
    report.search =
        optimum.map(|_| Search { method: "direct".to_owned(), stop: stop.to_owned(), evaluations: None });
    if observer.detail() >= Detail::Charts {
        charts::draw(&mut report, plan, &answer, [optimum, present], observer)?;
        report.picture = Some(Arc::new(Timeline { problem: *problem, answer }));
    }
    Ok(report.scored_by("cost_rate"))
}

fn martinez_section(problem: &Problem, answer: &Answer) -> Section {
    let (model, interval) = (Martinez(problem), answer.interval().time().min(problem.service_life));
    let (periods, longest) = (problem.inspections(interval) + 1, model.longest_interval());
    let chance =
        |hazard: f64| Datum::Probability { value: (-hazard).exp(), complement: failure_chance(hazard) };
    let mut figures = vec![
        Figure::new(
            "max_reliability",
            "Start of the last period",
            chance(model.hazard_at_start(periods, interval)),
        ),
        Figure::new(
            "min_reliability",
            "End of the last period",
            chance(model.hazard_at_end(periods, interval)),
        ),
    ];
    figures.push(match longest {
        Ok(interval) => {
            Figure::new("longest_interval", "Longest interval for the goal", Datum::Interval(interval))
        }
        Err(hazard) => Figure::new("best_reachable", "No interval holds the goal; at best", chance(hazard)),
    });
    Section { key: "martinez", title: "Martinez's exponential model, without overhauls", figures }
}

fn warnings(plan: &Plan, optimum: Option<Answer>, present: Option<Answer>) -> Vec<String> {
    let (problem, mut warnings) = (&plan.problem, Vec::new());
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
        let at = format!("At {whose} interval of {}", hours(policy.interval));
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
                "The answer sits on the search limit of {} (search.max_inspections).",
                counted(inspections, "inspection")
            )
        }));
        let is_on_floor =
            problem.min_reliability.is_some_and(|floor| best.life_cycle.lowest_reliability - floor < 1e-9);
        warnings.extend(is_on_floor.then(|| common::ON_THE_FLOOR.to_owned()));
    }
    warnings
}
